"""Streams that can be looked into before they are read, and whose growth is watched."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import IO, TYPE_CHECKING, cast

from rameau_skos._documents import limits
from rameau_skos._support.language import message

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

# What a stream raises when its compression or its UTF-16 is broken, or it is over a limit.
STREAM_ERRORS = (OSError, EOFError, UnicodeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
HEAD_BYTES = 1 << 16


def peek(stream: IO[bytes]) -> tuple[bytes, IO[bytes]]:
    """Return the first bytes, and a stream that still has them."""
    head, stream = b"", replay(stream)
    try:
        while len(head) < HEAD_BYTES and (block := stream.read(HEAD_BYTES - len(head))):
            head += block
    except STREAM_ERRORS:
        if not head:
            raise
    return head, replay(stream, head)


def replay(
    rest: IO[bytes] | IO[str], head: bytes = b"", count: Callable[[int], None] = lambda _: None
) -> IO[bytes]:
    """Join `head` and the rest, with text as UTF-8. `count` is told the size of each block."""
    return cast(IO[bytes], _Replay(head, rest, count))


def of_blocks(blocks: Iterator[bytes]) -> IO[bytes]:
    """Make a stream of these blocks, none of which may be empty."""
    return replay(cast(IO[bytes], SimpleNamespace(read=lambda _: next(blocks, b""))))


class Expansion:
    """How far a file has grown, with all the archives inside it."""

    def __init__(self) -> None:
        self._packed = self._unpacked = self._depth = 0

    def packed(self, stream: IO[bytes]) -> IO[bytes]:
        def count(size: int) -> None:
            self._packed += size

        return replay(stream, count=count)

    def unpacked(self, stream: IO[bytes]) -> IO[bytes]:
        def count(size: int) -> None:
            self._unpacked += size
            self.check()

        return replay(stream, count=count)

    def check(self) -> None:
        if self._unpacked > max(limits.EXPANSION_FREE_BYTES, limits.EXPANSION * self._packed):
            raise limits.LimitError(
                message(
                    "it expands over the limit of {limit} times its size. "
                    "If you trust it, unpack it first",
                    limit=limits.EXPANSION,
                )
            )

    @contextmanager
    def one_deeper(self) -> Iterator[None]:
        if self._depth == limits.ARCHIVE_DEPTH:
            raise limits.LimitError(
                message("archives are nested over the limit of {depth} deep", depth=self._depth)
            )
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1


class _Replay(io.RawIOBase):
    def __init__(
        self, head: bytes, rest: IO[bytes] | IO[str], count: Callable[[int], None]
    ) -> None:
        self._count = count
        self._pending = memoryview(head)
        # read1 hands over what a broken archive still held before it raises.
        self._read = getattr(rest, "read1", rest.read)
        self._error: Exception | None = None

    def readable(self) -> bool:
        return True

    def readinto(self, target: "WriteableBuffer") -> int:
        view = memoryview(target)
        if not self._pending:
            block = self._next_block(len(view))
            if isinstance(block, str):
                block = block.encode(errors="surrogateescape")
            self._pending = memoryview(block)
        size = min(len(view), len(self._pending))
        view[:size] = self._pending[:size]
        self._pending = self._pending[size:]
        return size

    def _next_block(self, size: int) -> bytes | str:
        # An error met while peeking is raised again when the reader gets that far.
        if self._error:
            raise self._error
        try:
            block: bytes | str = self._read(size)
            self._count(len(block))
        except STREAM_ERRORS as error:
            self._error = error
            raise
        return block
