"""Private copies of documents, and copies of those in which some bytes are replaced."""

import codecs
import copy
import io
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, Generic, Self, TypeVar

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Extent
from rameau_skos._documents.streams import HEAD_BYTES, STREAM_ERRORS, of_blocks
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr

_BLOCK = 1 << 18


class DocumentCopy:
    """A private copy, which can be read again even if the document came by pipe."""

    def __init__(self, document: Document, spool: IO[bytes]) -> None:
        """Copy a document to the end of `spool`, a temporary file that hundreds can share."""
        self.name = document.name
        self.original = document
        self._spool = spool
        self._start, self.size = spool.seek(0, io.SEEK_END), 0
        self.append(_blocks_of(document))

    def document(self) -> Document:
        """Open the copy at its start."""
        head = self.read((0, min(self.size, HEAD_BYTES)))
        return self.original._replace(head=head, stream=of_blocks(self.blocks()))

    def read(self, extent: Extent) -> bytes:
        self._spool.seek(self._start + extent[0])
        return self._spool.read(extent[1] - extent[0])

    def blocks(self, start: int = 0, end: int | None = None) -> Iterator[bytes]:
        end = self.size if end is None else end
        return (self.read((at, min(at + _BLOCK, end))) for at in range(start, end, _BLOCK))

    def emptied(self) -> Self:
        """Return a copy with nothing in it yet, which can grow until another one is made."""
        empty = copy.copy(self)
        empty._start, empty.size = self._spool.seek(0, io.SEEK_END), 0
        return empty

    def append(self, blocks: Iterable[bytes]) -> None:
        for block in blocks:
            self._spool.seek(self._start + self.size)
            self.size += self._spool.write(block)

    def with_records(self, records: Mapping[Extent, bytes]) -> Self:
        """Return a copy with these bytes in place of those that were at their extents."""
        splice = Splice(self)
        for extent, data in sorted(records.items()):
            splice.replace(extent, data)
        return splice.finish()

    def write_alike(self, blocks: Iterable[bytes], file: IO[bytes]) -> None:
        """Write with the byte order mark of the original, and in its UTF-16 or UTF-32."""
        file.write(self.original.byte_order_mark)
        if wide := self.original.wide_encoding:
            blocks = (text.encode(wide) for text in codecs.iterdecode(blocks, "utf-8"))
        for block in blocks:
            file.write(block)


def _blocks_of(document: Document) -> Iterator[bytes]:
    try:
        yield from iter(lambda: document.stream.read(_BLOCK), b"")
    except STREAM_ERRORS as error:
        raise InputError(
            tr(
                "{name} cannot be read to its end, so it cannot be given back: {error}.",
                name=document.name,
                error=error,
            )
        ) from None


_Copy = TypeVar("_Copy", bound=DocumentCopy)


class Splice(Generic[_Copy]):
    """Copies a copy byte for byte, but for the extents that are replaced along the way."""

    def __init__(self, source: _Copy) -> None:
        self.source = source
        self._result = source.emptied()
        self._done = 0

    def replace(self, extent: Extent, data: bytes) -> None:
        """Copy up to an extent, which comes after all the earlier ones, and then add `data`."""
        self._result.append(self.source.blocks(self._done, extent[0]))
        self._result.append([data])
        self._done = extent[1]

    def finish(self) -> _Copy:
        if not self._done:
            return self.source
        self._result.append(self.source.blocks(self._done))
        return self._result
