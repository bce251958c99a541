"""A window on a stream, for the readers that frame records by pattern."""

import re
from typing import IO

from rameau_skos._documents import limits

_BLOCK = 1 << 18
_LONGEST_MATCH = 4096


class Buffer:
    """What has been read and not yet taken. Positions count from its first byte."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._data = b""
        self._start = 0
        self.offset = 0
        self.line = 1

    def find(self, pattern: re.Pattern[bytes], after: int = 0) -> tuple[int, bytes] | None:
        """Return the position and text of the next match, reading on as far as it takes."""
        while True:
            if match := pattern.search(self._data, self._start + after):
                return match.start() - self._start, match.group()
            held = len(self._data) - self._start
            if held >= limits.RECORD_BYTES:
                raise limits.overlong_record()
            after = max(after, held - _LONGEST_MATCH)
            block = self._read(held)
            if not block:
                return None
            self._data = self._data[self._start :] + block
            self._start = 0

    def match(self, pattern: re.Pattern[bytes]) -> re.Match[bytes] | None:
        """Match a pattern at the first byte, without reading on."""
        return pattern.match(self._data, self._start)

    def position_of(self, text: bytes, after: int) -> int:
        """Find a text without reading on. Return 0 if it is not there."""
        return max(self._data.find(text, self._start + after) - self._start, 0)

    def _read(self, held: int) -> bytes:
        if held < _BLOCK:
            return self._stream.read(_BLOCK)
        # Doubling keeps the copying linear on a very long record. A read can come back short.
        wanted, blocks = min(held, limits.RECORD_BYTES - held), []
        while wanted > 0 and (block := self._stream.read(min(wanted, _BLOCK))):
            blocks.append(block)
            wanted -= len(block)
        return b"".join(blocks)

    def peek(self, size: int) -> bytes:
        return self._data[self._start : self._start + size]

    def take(self, size: int | None = None) -> bytes:
        """Consume `size` bytes, or all that has been read."""
        taken = self._data[self._start : None if size is None else self._start + size]
        self._start += len(taken)
        self.offset += len(taken)
        self.line += taken.count(b"\n")
        return taken
