"""Keeps two runs from writing one folder, on every system."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr


@contextmanager
def locked(lock_file: Path, folder: Path, command: str) -> Iterator[None]:
    """Hold the lock on a folder, or raise `UsageError` if another run has it.

    The system lets go of the lock if the run is killed, so a file that is left means nothing.
    """
    lock = FileLock(lock_file, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise UsageError(
            tr("Another {command} is writing to {folder}.", command=command, folder=folder)
        ) from None
    except OSError as error:
        error.filename = str(folder)
        raise
    try:
        yield
    finally:
        # It goes while it is held, so that nobody locks a file that is about to go. Windows removes
        # no file that is open, so there it goes afterwards, unless another run has it by then.
        if os.name == "nt":
            lock.release()
        with suppress(OSError):
            lock_file.unlink()
        lock.release()
