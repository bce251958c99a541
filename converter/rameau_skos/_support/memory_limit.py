"""Ends this process if it takes too much memory, on every system."""

import os
import sys
import threading
import time
from pathlib import Path

_SECONDS_BETWEEN_LOOKS = 0.1


def limit_memory(most_bytes: int) -> None:
    # macOS refuses the limit or does not hold to it, and Windows has no such call.
    if not (_set_system_limit(most_bytes) and sys.platform == "linux"):
        threading.Thread(target=_watch_memory, args=(most_bytes,), daemon=True).start()


def _set_system_limit(most_bytes: int) -> bool:
    if sys.platform == "win32":
        return False
    import resource

    try:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        soft = most_bytes if hard == resource.RLIM_INFINITY else min(most_bytes, hard)
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))
    except (ValueError, OSError):
        return False
    return True


def _watch_memory(most_bytes: int) -> None:
    # This thread gets its turn, since Oxigraph and SQLite let others run while they work.
    while _bytes_in_use() <= most_bytes:
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    os._exit(1)


def _bytes_in_use() -> int:
    # `getrusage` gives a peak, which can be that of the process that started this one.
    if sys.platform == "linux":
        pages = int(Path("/proc/self/statm").read_text("ascii").split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE")
    import psutil

    return int(psutil.Process().memory_info().rss)
