"""Has the standard streams and the temporary folder behave on Windows as they do elsewhere."""

import errno
import io
import os
import stat
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class _Pipe(io.FileIO):
    def write(self, data: "ReadableBuffer") -> int:
        try:
            return super().write(data)
        except OSError as error:
            # This is how Windows says that the reader has gone.
            if error.errno == errno.EINVAL:
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
            raise


def set_up() -> None:
    """Have files and pipes get UTF-8 and not the local code page, and SQLite follow TMPDIR."""
    if sys.stdout and stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode):
        pipe = _Pipe(sys.stdout.fileno(), "w", closefd=False)
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(pipe), "utf-8")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    if isinstance(sys.stderr, io.TextIOWrapper) and not os.environ.get("PYTHONIOENCODING"):
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Python reads TMPDIR on every system, but here SQLite reads only TMP.
    if os.path.isdir(folder := os.environ.get("TMPDIR", "")):  # noqa: PTH112
        os.environ["TMP"] = os.path.abspath(folder)  # noqa: PTH100
