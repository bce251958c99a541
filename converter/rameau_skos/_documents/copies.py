"""Private copies of documents, which can be read again and spliced even if they came by pipe."""

import codecs
import copy
import io
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import IO, Self

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Extent
from rameau_skos._documents.streams import HEAD_BYTES, STREAM_ERRORS, of_blocks

_BLOCK = 1 << 18


class DocumentCopy:
    def __init__(self, document: Document, spool: IO[bytes]) -> None:
        """Copy a document to the end of `spool`, a temporary file that hundreds can share."""
        self.name = document.name
        self.original = document
        self.error: Exception | None = None  # at which the original broke off
        self._spool = spool
        self._start = spool.seek(0, io.SEEK_END)
        try:
            while block := document.stream.read(_BLOCK):
                spool.write(block)
        except STREAM_ERRORS as error:
            self.error = error
        self._size = spool.tell() - self._start

    def document(self) -> Document:
        """Open the copy at its start. It breaks off where the original did, with its error."""

        def blocks() -> Iterator[bytes]:
            yield from self.blocks()
            if self.error:
                raise self.error

        head = self.read((0, min(self._size, HEAD_BYTES)))
        return self.original._replace(head=head, stream=of_blocks(blocks()))

    def read(self, extent: Extent) -> bytes:
        self._spool.seek(self._start + extent[0])
        return self._spool.read(extent[1] - extent[0])

    def blocks(self, start: int = 0, end: int | None = None) -> Iterator[bytes]:
        end = self._size if end is None else end
        return (self.read((at, min(at + _BLOCK, end))) for at in range(start, end, _BLOCK))

    def with_records(self, records: Mapping[Extent, bytes]) -> Self:
        """Return another copy, with these bytes in place of those that were at their extents."""
        if not records:
            return self
        changed = copy.copy(self)
        changed._start, changed._size = self._spool.seek(0, io.SEEK_END), 0
        splice = Splice(self, changed._append)
        for extent, data in sorted(records.items()):
            splice.replace(extent, data)
        splice.finish()
        return changed

    def _append(self, block: bytes) -> None:
        self._spool.seek(0, io.SEEK_END)
        self._size += self._spool.write(block)

    def write_alike(self, blocks: Iterable[bytes], file: IO[bytes]) -> None:
        """Write with the byte order mark of the original, and in its UTF-16 or UTF-32."""
        file.write(self.original.byte_order_mark)
        if wide := self.original.wide_encoding:
            blocks = (text.encode(wide) for text in codecs.iterdecode(blocks, "utf-8"))
        for block in blocks:
            file.write(block)


class Splice:
    """Writes a copy out byte for byte, but for the extents that are replaced along the way."""

    def __init__(self, source: DocumentCopy, write: Callable[[bytes], object]) -> None:
        self._source = source
        self._write = write
        self._done = 0

    def replace(self, extent: Extent, data: bytes) -> None:
        """Write up to an extent, which comes after all the earlier ones, and then `data`."""
        for block in self._source.blocks(self._done, extent[0]):
            self._write(block)
        self._write(data)
        self._done = extent[1]

    def finish(self) -> None:
        for block in self._source.blocks(self._done):
            self._write(block)
