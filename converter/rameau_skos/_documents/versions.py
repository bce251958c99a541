"""Tells which version of each file was read, since a file can change between two looks at it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import IO, NamedTuple


class Version(NamedTuple):
    """What the system changes whenever a file's bytes do, or another file takes its name."""

    size: int
    modified: int
    changed: int
    inode: int


_read: ContextVar[set[Version] | None] = ContextVar("versions", default=None)


def version_of(file: IO[bytes]) -> Version:
    status = os.fstat(file.fileno())
    return Version(status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)


@contextmanager
def noting_versions(versions: set[Version]) -> Iterator[None]:
    """Add to `versions` those of the inputs that are opened meanwhile."""
    token = _read.set(versions)
    try:
        yield
    finally:
        _read.reset(token)


@contextmanager
def open_input(path: Path) -> Iterator[IO[bytes]]:
    """Open a file, and note its version before and after it is read."""
    versions = _read.get()
    with path.open("rb") as file:
        first = version_of(file)
        try:
            yield file
        finally:
            if versions is not None:
                versions.update([first] if file.closed else [first, version_of(file)])
