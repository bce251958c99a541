"""Temporary folders, named after their process so that those of a killed run can be cleared."""

import os
import re
import shutil
import socket
import tempfile
import weakref
import zlib
from pathlib import Path

from rameau_skos._support.files import is_running


class TemporaryFolder:
    """It is removed when it is closed or dropped, and only by the process that made it."""

    def __init__(self) -> None:
        remove_abandoned()
        self.path = Path(tempfile.mkdtemp(prefix=f"{_prefix()}{os.getpid()}-"))
        self._remove = weakref.finalize(self, _remove, self.path, os.getpid())

    def close(self) -> None:
        self._remove()


def remove_abandoned(*, ended: int | None = None) -> None:
    """`ended` is a process that is known to have gone, although the system may still list it."""
    for path in Path(tempfile.gettempdir()).glob(f"{_prefix()}*"):
        owner = re.match("([0-9]{1,9})-", path.name.removeprefix(_prefix()))
        if not owner or int(owner[1]) == os.getpid():
            continue
        if int(owner[1]) == ended or not is_running(int(owner[1])):
            shutil.rmtree(path, ignore_errors=True)


def _prefix() -> str:
    # Containers can share one temporary folder, and each has process numbers of its own.
    return f"rameau-skos-{zlib.crc32(os.fsencode(socket.gethostname())):08x}-"


def _remove(path: Path, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)
