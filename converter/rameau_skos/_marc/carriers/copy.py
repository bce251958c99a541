"""Copies a document as it is read, byte for byte, but for the fields that are replaced."""

import io
import re
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from typing import IO, TYPE_CHECKING, cast

from msgspec import structs

from rameau_skos._documents.opening import Document
from rameau_skos._documents.streams import STREAM_ERRORS
from rameau_skos._marc.carriers.editor import Editor
from rameau_skos._marc.records import Field, Record

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_WIDE_DECLARATION = re.compile(rb"""(\s*<\?xml[^>]*encoding=["'])(?i:utf-?(?:16|32)[\w-]*)""")
_BLOCK = 1 << 20


class Copy(io.RawIOBase):
    def __init__(self, document: Document, carrier: str, target: IO[bytes]) -> None:
        self._source = document.stream
        self._editor = Editor(document, carrier)
        self._target = target
        # All that has been read, since the reader is ahead of the copy by an unknown amount.
        self._seen = tempfile.TemporaryFile()  # noqa: SIM115
        self._copied = 0
        self.document = document._replace(stream=cast(IO[bytes], self))
        if declared := _WIDE_DECLARATION.match(document.head):
            # It has been turned into UTF-8 on its way in.
            target.write(declared[1] + b"UTF-8")
            self._copied = declared.end()

    def readinto(self, target: "WriteableBuffer") -> int:
        view = memoryview(target)
        block = self._source.read(len(view))
        view[: len(block)] = block
        self._seen.seek(0, io.SEEK_END)
        self._seen.write(block)
        return len(block)

    def replace(self, record: Record, fields: Mapping[int, Field], *, is_iso5426: bool) -> bool:
        """Put in these fields, by their rank. If that fails, the record stays as it was."""
        if not record.extent:
            return False
        start, end = record.extent
        self._seen.seek(start)
        old = self._seen.read(end - start)
        edited = [fields.get(rank, field) for rank, field in enumerate(record.fields)]
        new = structs.replace(record, fields=edited)
        if not (data := self._editor.edited(old, record, new, is_iso5426=is_iso5426)):
            return False
        self._seen.seek(self._copied)
        while self._copied < start:
            self._copied += self._target.write(self._seen.read(min(_BLOCK, start - self._copied)))
        self._target.write(data)
        self._copied = end
        return True

    def finish(self) -> None:
        # A reader gives up on an overlong record. A broken stream has been reported by it.
        with suppress(*STREAM_ERRORS):
            while self.read(_BLOCK):
                pass
        self._seen.seek(self._copied)
        shutil.copyfileobj(self._seen, self._target)

    def close(self) -> None:
        self._seen.close()
        super().close()
