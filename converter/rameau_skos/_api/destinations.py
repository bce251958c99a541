"""Where results are written: a binary stream, or a file that is replaced whole."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias

from rameau_skos._documents.opening import Document, open_path
from rameau_skos._marc.carriers import detect
from rameau_skos._marc.carriers.reader import read_items
from rameau_skos._marc.records import Record
from rameau_skos._support.errors import UsageError
from rameau_skos._support.file_names import comparable
from rameau_skos._support.files import replacing
from rameau_skos._support.language import tr
from rameau_skos._support.open_elsewhere import is_open_elsewhere
from rameau_skos._tables.writing import check_table_destination

FilePath: TypeAlias = str | os.PathLike[str]
Destination: TypeAlias = FilePath | IO[bytes]


def path_of(place: object) -> Path | None:
    return Path(place) if isinstance(place, str | os.PathLike) else None


def changes_beside(catalogue: FilePath) -> Path:
    """Return the file in which `link` lists its corrections by default."""
    return Path(f"{Path(catalogue)}.changes.csv")


@contextmanager
def writing(destination: Destination) -> Iterator[IO[bytes]]:
    if isinstance(destination, str | os.PathLike):
        check_table_destination(Path(destination))
        with replacing(Path(destination)) as file:
            yield file
    else:
        yield destination
        destination.flush()


def check_destinations(sources: object, *destinations: object, rdf_too: bool = False) -> None:
    """Refuse a destination before the work, rather than after it."""
    # Any other iterable would be used up by looking at it.
    listed: Iterable[object] = sources if isinstance(sources, list | tuple) else [sources]
    in_use = {comparable(path) for path in map(path_of, listed) if path}
    for path in filter(None, map(path_of, destinations)):
        if path.is_char_device():
            continue
        if sys.platform == "win32":
            _check_windows_allows(path)
        if not path.resolve().parent.is_dir():
            raise UsageError(
                tr(
                    "{path} cannot be written: there is no folder {parent}.",
                    path=path,
                    parent=path.parent,
                )
            )
        place = comparable(path)
        if place in in_use or (not in_use.isdisjoint(place.parents) and _is_data(path, rdf_too)):
            raise UsageError(
                tr("{path} is also an input or another output, and would be lost.", path=path)
            )
        check_table_destination(path)
        in_use.add(place)


def _check_windows_allows(path: Path) -> None:
    if re.search('[<>:"|?*]', path.name):
        raise UsageError(
            tr('{path} cannot be written: Windows allows none of <>:"|?* in a name.', path=path)
        )
    if not path.is_file():
        return
    if not os.access(path, os.W_OK):
        raise UsageError(tr("{path} cannot be written: it is read-only.", path=path))
    if is_open_elsewhere(path):
        raise UsageError(
            tr(
                "{path} is open in another program. Close it there, and run the command again.",
                path=path,
            )
        )


def _is_data(path: Path, rdf_too: bool) -> bool:
    """Tell whether a file in an input folder is input, or what an earlier run wrote."""
    for source in open_path(path, None) if path.is_file() else ():
        if isinstance(source, Document) and detect.holds_rdf(source.head):
            return rdf_too and b"sh:ValidationReport" not in source.head
        if any(isinstance(item, Record) for item in read_items([source])):
            return True
    return False
