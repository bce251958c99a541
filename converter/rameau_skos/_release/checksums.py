"""Lists the checksum of every file of a release."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from rameau_skos._documents.release_folder import CHECKSUMS, checksum
from rameau_skos._support.files import replacing


def write_checksums(folder: Path, jobs: int) -> None:
    """The files at its top are also forced to the disk, before the folder takes its place."""
    at_top = sorted(path for path in folder.iterdir() if path.is_file())
    # Threads will do, since hashing and waiting for the disk both let the others run.
    with ThreadPoolExecutor(jobs) as hashers, ThreadPoolExecutor(1) as flusher:
        flushed = flusher.map(_flush, at_top)
        sums = dict(zip(at_top, hashers.map(checksum, at_top), strict=True))
        sums |= {path: checksum(path) for path in folder.glob("*/**/*") if path.is_file()}
        list(flushed)
    named = {path.relative_to(folder).as_posix(): digest for path, digest in sums.items()}
    with replacing(folder / CHECKSUMS) as file:
        file.writelines(f"{named[name]}  {name}\n".encode() for name in sorted(named))


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())
