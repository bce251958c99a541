"""Windows replaces no file that a program has open, and Excel keeps open what it shows."""

import errno
import sys
import time
from pathlib import Path

from rameau_skos._support.language import tr

_ACCESS_DENIED, _SHARING_VIOLATION = 5, 32
# A virus scanner or the search index opens each new file for a moment.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)


def is_open_elsewhere(path: Path) -> bool:
    """A folder is open if a console or a program has it as its working folder."""
    if sys.platform == "win32":
        try:
            # To its own name, which needs the same right as replacing it, and changes nothing.
            _patiently_replace(path.resolve(), path.resolve(), (_SHARING_VIOLATION,))
        except OSError as error:
            return error.winerror == _SHARING_VIOLATION
    return False


def open_elsewhere_error(path: Path) -> PermissionError:
    reason = tr("It is open in another program. Close it there, and run the command again")
    return PermissionError(errno.EACCES, reason, str(path))


def rename(source: Path, target: Path) -> None:
    """As `Path.replace`, but it waits a moment for a program to let go of either."""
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
