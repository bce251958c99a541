"""Private copies of the documents of records, which can be read again even if they came by pipe."""

import io
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from itertools import chain
from typing import IO

from rameau_skos._documents.opening import Document
from rameau_skos._documents.streams import STREAM_ERRORS, of_blocks, peek
from rameau_skos._marc.carriers.editor import Editor
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr

Extent = tuple[int, int]

_BLOCK = 1 << 20


class CopyFile:
    """One temporary file for all the copies, since a harvest has hundreds of documents."""

    def __init__(self, cleanup: ExitStack) -> None:
        self.file: IO[bytes] = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115

    def append(self, block: bytes) -> int:
        """Returns where it starts."""
        start = self.file.seek(0, io.SEEK_END)
        self.file.write(block)
        return start

    def read(self, start: int, end: int) -> bytes:
        self.file.seek(start)
        return self.file.read(end - start)


class InputCopy:
    def __init__(
        self, document: Document, editor: Editor, copies: CopyFile, extent: Extent
    ) -> None:
        self.name = document.name
        self.editor = editor
        self.original = document
        self._copies = copies
        self._start, self._end = extent

    @classmethod
    def of(cls, document: Document, carrier: str, copies: CopyFile) -> "InputCopy":
        start = copies.append(b"")
        try:
            shutil.copyfileobj(document.stream, copies.file)
        except STREAM_ERRORS as error:
            raise InputError(
                tr(
                    "{name} cannot be read to its end, so it cannot be given back: {error}.",
                    name=document.name,
                    error=error,
                )
            ) from None
        return cls(document, Editor(document, carrier), copies, (start, copies.append(b"")))

    def document(self) -> Document:
        """To read from its start."""
        head, stream = peek(of_blocks(self.blocks()))
        return self.original._replace(head=head, stream=stream)

    def read(self, extent: Extent) -> bytes:
        return self._copies.read(self._start + extent[0], self._start + extent[1])

    def blocks(self, start: int = 0, end: int | None = None) -> Iterator[bytes]:
        end = self._end - self._start if end is None else end
        return (self.read((at, min(at + _BLOCK, end))) for at in range(start, end, _BLOCK))

    def with_records(self, records: Mapping[Extent, bytes]) -> "InputCopy":
        """Another copy, with these in place of the bytes that were there."""
        if not records:
            return self
        first, copied = self._copies.append(b""), 0
        for (start, end), data in sorted(records.items()):
            for block in chain(self.blocks(copied, start), [data]):
                self._copies.append(block)
            copied = end
        for block in self.blocks(copied):
            self._copies.append(block)
        return InputCopy(
            self.original, self.editor, self._copies, (first, self._copies.append(b""))
        )
