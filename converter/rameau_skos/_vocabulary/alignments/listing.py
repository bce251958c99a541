"""Lists the files that `--alignments` stands for, and pairs each table with its metadata."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from rameau_skos._documents.release_folder import is_release
from rameau_skos._support.errors import InputError
from rameau_skos._support.file_names import entries_of
from rameau_skos._support.language import tr

_METADATA_ENDINGS = (".sssom.yml", ".sssom.yaml", ".yml", ".yaml")
_ENDINGS = re.compile(r"(\.sssom)?(\.\w+)?(\.gz|\.bz2|\.xz)?$", re.IGNORECASE)


def alignment_files(paths: Iterable[Path]) -> tuple[Path, ...]:
    """List the files, those in the folders, and the metadata that SSSOM can have beside it.

    All are inputs, which the cache watches and no output may replace.
    """
    try:
        return tuple(dict.fromkeys(_files(paths)))
    except OSError as error:
        raise InputError(tr("{place}: {cause}.", place=error.filename, cause=error)) from None


def _files(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            beside = (Path(set_name(str(path)) + ending) for ending in _METADATA_ENDINGS)
            yield from (path, *filter(Path.is_file, beside))
        elif is_release(path):
            yield path
        else:
            yield from _files(each for each in entries_of(path) if not each.name.startswith("."))


def is_metadata(name: str) -> bool:
    return name.lower().endswith(_METADATA_ENDINGS)


def set_name(name: str) -> str:
    """Return what the names of a table and of its metadata share: "a" for "a.sssom.tsv"."""
    return _ENDINGS.sub("", name, count=1)
