"""Copes with Windows, which replaces no file that a program such as Excel has open."""

import errno
import sys
import time
from pathlib import Path

from rameau_skos._support.language import message

_ACCESS_DENIED, _SHARING_VIOLATION = 5, 32
# A virus scanner or the search index opens each new file for a moment.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)


def is_open_elsewhere(path: Path) -> bool:
    """Tell whether a program has this file open, or has this folder as its working folder."""
    if sys.platform == "win32":
        try:
            # Renaming it to its own name needs the same right as replacing it, and changes nothing.
            _patiently_replace(path.resolve(), path.resolve(), (_SHARING_VIOLATION,))
        except OSError as error:
            return error.winerror == _SHARING_VIOLATION
    return False


def open_elsewhere_error(path: Path) -> PermissionError:
    reason = message("It is open in another program. Close it there, and run the command again")
    error = PermissionError(errno.EACCES, str(reason), str(path))
    error.args = (reason,)  # Otherwise `cause_of` would word the errno: "Permission denied".
    return error


def rename(source: Path, target: Path) -> None:
    """Rename as `Path.replace` does, but wait a moment for a program to let go of either path."""
    _patiently_replace(source, target, (_ACCESS_DENIED, _SHARING_VIOLATION))


def _patiently_replace(source: Path, target: Path, passing_errors: tuple[int, ...]) -> None:
    for pause in _PAUSES:
        try:
            source.replace(target)
        except OSError as error:
            if getattr(error, "winerror", None) not in passing_errors:
                raise
            time.sleep(pause)
        else:
            return
    source.replace(target)
