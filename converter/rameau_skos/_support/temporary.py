"""Temporary files and folders, named after their process so that a killed run's can be cleared."""

import os
import re
import shutil
import socket
import sys
import tempfile
import weakref
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rameau_skos._support.file_names import of_any_length

_unfinished: set[Path] = set()


class TemporaryFolder:
    """A folder that is removed when it is closed or dropped, by the process that made it alone."""

    def __init__(self) -> None:
        remove_abandoned()
        self.path = Path(tempfile.mkdtemp(prefix=f"{_prefix()}{os.getpid()}-"))
        _unfinished.add(self.path)
        self._remove = weakref.finalize(self, _remove_own, self.path, os.getpid())

    def close(self) -> None:
        self._remove()


@contextmanager
def staging_beside(target: Path) -> Iterator[Path]:
    """Give a hidden path beside `target`, and remove whatever is left there in the end."""
    target = of_any_length(target)  # since this name can be longer than the user's
    _remove_abandoned_in(target.parent, f".{_prefix()}", None)
    path = target.with_name(f".{_prefix()}{os.getpid()}-{os.urandom(4).hex()}.part")
    _unfinished.add(path)
    try:
        yield path
    finally:
        _remove_own(path, os.getpid())


def remove_unfinished() -> None:
    """Remove this process's temporary files, when it has to end without unwinding."""
    for path in list(_unfinished):
        remove(path)


def remove_abandoned(*, ended: int | None = None) -> None:
    """Remove the temporary folders of the processes that have gone.

    `ended` is one that is known to have gone, although the system may still list it.
    """
    _remove_abandoned_in(Path(tempfile.gettempdir()), _prefix(), ended)


def _remove_abandoned_in(folder: Path, prefix: str, ended: int | None) -> None:
    for path in folder.glob(f"{prefix}*"):
        owner = re.match("([0-9]{1,9})-", path.name.removeprefix(prefix))
        if owner and (int(owner[1]) == ended or not _is_running(int(owner[1]))):
            remove(path)


def _is_running(process: int) -> bool:
    if sys.platform == "win32":
        import psutil  # there, the test below would end the process

        return psutil.pid_exists(process)
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


def _prefix() -> str:
    # Containers can share one folder, and each has process numbers of its own.
    return f"rameau-skos-{zlib.crc32(os.fsencode(socket.gethostname())):08x}-"


def _remove_own(path: Path, owner: int) -> None:
    if os.getpid() == owner:
        remove(path)
        _unfinished.discard(path)


def remove(path: Path) -> None:
    """Remove a file or a folder, as far as that can be done."""
    with suppress(OSError):
        path.unlink()
    shutil.rmtree(path, ignore_errors=True)
