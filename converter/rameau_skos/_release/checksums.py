"""Lists the checksum of every file of a release."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from rameau_skos._documents.release_folder import CHECKSUMS, checksum
from rameau_skos._support.file_names import entries_of, files_under
from rameau_skos._support.files import replacing


class Checksums:
    """Hashes a folder's files, and forces those at its top to the disk before it is published."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._sums: dict[Path, str] = {}

    @contextmanager
    def meanwhile(self, hasher: Executor) -> Iterator[None]:
        """Hash the files that are there now, which must not change, while others are written."""
        paths = [p for p in entries_of(self._folder) if p.is_file() and p not in self._sums]
        # Threads will do, since hashing and waiting for the disk both let the others run.
        with ThreadPoolExecutor(1) as flusher:
            sums, flushed = hasher.map(checksum, paths), flusher.map(_flush, paths)
            yield
            self._sums.update(zip(paths, sums, strict=True))
            list(flushed)

    def write(self) -> None:
        with ThreadPoolExecutor(1) as hasher, self.meanwhile(hasher):
            deeper = (path for path in files_under(self._folder) if path.parent != self._folder)
            self._sums |= {path: checksum(path) for path in deeper}
        named = {path.relative_to(self._folder).as_posix(): sum for path, sum in self._sums.items()}
        with replacing(self._folder / CHECKSUMS) as file:
            file.writelines(f"{named[name]}  {name}\n".encode() for name in sorted(named))


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())
