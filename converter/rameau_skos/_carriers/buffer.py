"""A window on a stream, for the readers that frame records by pattern."""

import re
from typing import IO

# Far above any real record: a concept with 50,000 narrower terms takes 15 MB of XML.
MAX_RECORD_BYTES = 64 << 20
_BLOCK = 1 << 18
_LONGEST_MATCH = 4096


class OverlongError(Exception):
    def __init__(self) -> None:
        super().__init__(f"no record ends within {MAX_RECORD_BYTES >> 20} MB")


class Buffer:
    """Positions count from the first byte that has not been taken yet."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._data = b""
        self._start = 0
        self.offset = 0
        self.line = 1

    def find(self, pattern: re.Pattern[bytes], after: int = 0) -> tuple[int, bytes] | None:
        """The position and text of the next match, reading on as far as it takes."""
        while True:
            if match := pattern.search(self._data, self._start + after):
                return match.start() - self._start, match.group()
            held = len(self._data) - self._start
            if held > MAX_RECORD_BYTES:
                raise OverlongError
            after = max(after, held - _LONGEST_MATCH)
            # Doubling keeps the copying linear on a very long record.
            block = self._stream.read(max(_BLOCK, held))
            if not block:
                return None
            self._data = self._data[self._start :] + block
            self._start = 0

    def peek(self, size: int) -> bytes:
        return self._data[self._start : self._start + size]

    def take(self, size: int | None = None) -> bytes:
        """Consume `size` bytes, or all that has been read."""
        taken = self._data[self._start :] if size is None else self.peek(size)
        self._start += len(taken)
        self.offset += len(taken)
        self.line += taken.count(b"\n")
        return taken
