"""An SQLite file that one process writes, and that its workers then read."""

import os
import sqlite3
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

# Every database of ours is derived, so none has to survive a crash.
_FOR_WRITING = """
PRAGMA page_size = 16384;
PRAGMA journal_mode = OFF;
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -32000;
"""


def create(path: Path | None = None) -> sqlite3.Connection:
    """Open a new database. With no path, its file has no name and goes with the connection."""
    connection = sqlite3.connect(path or "", check_same_thread=False)
    connection.executescript(_FOR_WRITING)
    return connection


def spare_memory(connection: sqlite3.Connection) -> None:
    """Shrink the cache, which is of little use to tables that are filled and read in order."""
    connection.execute("PRAGMA cache_size = -2000")


class SharedDatabase:
    """A database that can be sent to a worker, which opens a connection of its own."""

    def __init__(self, path: Path, *, is_new: bool = False) -> None:
        self.path = path.absolute()
        # By process. A forked one must neither use nor close the connection that it inherits.
        self._connections = {os.getpid(): create(path)} if is_new else {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        return SharedDatabase, (self.path,)

    @property
    def connection(self) -> sqlite3.Connection:
        if (process := os.getpid()) not in self._connections:
            self._connections[process] = _open_for_reading(self.path)
        return self._connections[process]

    def rows(self, query: str, *parameters: object) -> list[Any]:
        """Run a query from any thread, and return all its rows."""
        with self._lock:
            return self.connection.execute(query, parameters).fetchall()

    def close(self) -> None:
        with suppress(KeyError):
            self._connections[os.getpid()].close()


def _open_for_reading(path: Path) -> sqlite3.Connection:
    address = path.as_uri()
    if not address.startswith("file:///"):
        # SQLite wants the server of a Windows share in the path, and not as a host.
        address = address.replace("file://", "file:////")
    return sqlite3.connect(f"{address}?immutable=1", uri=True, check_same_thread=False)
