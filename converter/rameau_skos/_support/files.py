"""Writes a file whole or not at all."""

import gzip
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from rameau_skos._support.errors import UsageError
from rameau_skos._support.file_names import of_any_length
from rameau_skos._support.language import tr
from rameau_skos._support.open_elsewhere import is_open_elsewhere, open_elsewhere_error, rename
from rameau_skos._support.temporary import staging_beside


def format_by_suffix(path: Path | None, formats: Mapping[str, str], flag: str) -> str | None:
    """Return the format that the extension names, if any: that of ".nt" for "Places.NT.gz"."""
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix if path else ""
    if suffix and suffix not in formats:
        raise UsageError(
            tr(
                'The extension "{suffix}" names no format. '
                "Use one of {choices}, or name the format with {flag}.",
                suffix=suffix,
                choices=", ".join(formats),
                flag=flag,
            )
        )
    return formats.get(suffix)


def link_or_copy(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Open a stream whose content replaces `path` on success. ".gz" compresses."""
    with _staged(path) as file:
        if path.suffix.lower() != ".gz":
            yield file
            return
        # No name and no time in the header, so that equal content gives equal bytes.
        with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as compressed:
            yield cast(IO[bytes], compressed)


@contextmanager
def _staged(path: Path) -> Iterator[IO[bytes]]:
    if path.exists() and not path.is_file():
        # A device or a pipe, such as /dev/stdout, must not be renamed over.
        with path.open("wb") as file:
            yield file
        return
    target = of_any_length(path.resolve())
    # Checked before writing too, so that of two files written together neither is replaced alone.
    if is_open_elsewhere(target):
        raise open_elsewhere_error(path)
    with staging_beside(target) as staging:
        try:
            with staging.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            # Windows has only the mode "read-only", with which this file could not be removed.
            if target.exists() and sys.platform != "win32":
                shutil.copymode(target, staging)
            rename(staging, target)
        except OSError as error:
            if error.filename2 and is_open_elsewhere(target):
                raise open_elsewhere_error(path) from None
            if error.filename in (None, str(staging)):
                error.filename, error.filename2 = str(path), None
            raise
