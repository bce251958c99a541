"""Writes a file whole or not at all."""

import gzip
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast


def format_suffix(path: Path) -> str:
    """The extension that names the format: ".nt" for "Places.NT.gz"."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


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
    target = path.resolve()
    staging = target.with_name(f".rameau-skos-{secrets.token_hex(6)}.part")
    try:
        with staging.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, staging)
        staging.replace(target)
    except OSError as error:
        if error.filename in (None, str(staging)):
            error.filename = str(path)
        raise
    finally:
        staging.unlink(missing_ok=True)
