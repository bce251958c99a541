"""The one way from an edited record to its bytes, for `fix` and for `link --write-marc`."""

import codecs
import copy
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from html import unescape
from pathlib import Path
from typing import IO, Self

from msgspec.structs import replace

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Extent
from rameau_skos._documents.streams import HEAD_BYTES, STREAM_ERRORS, of_blocks
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.detect import CARRIERS
from rameau_skos._marc.carriers.encoding import ISO5426, MARC8, UTF8, marc_set_of
from rameau_skos._marc.carriers.patches import Patch, with_new_controls
from rameau_skos._marc.carriers.reader import decoder_for
from rameau_skos._marc.records import Field, Record, parsed
from rameau_skos._model.spelling import clean
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

_BLOCK = 1 << 18
_ARCHIVE_SUFFIXES = (".zip", ".tar", ".tgz", ".bz2", ".xz")
_RDF_SUFFIXES = (".ttl", ".nt", ".rdf", ".jsonld")


class DocumentCopy:
    """A private copy, which can be read again even if the document came by pipe."""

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


class RecordFile(DocumentCopy):
    """A copy of a file of records, which writes them in its carrier and its character set.

    Each is read back first. What the carrier or the character set cannot hold gives None.
    """

    def __init__(self, document: Document, carrier: Carrier, spool: IO[bytes]) -> None:
        super().__init__(document, spool)
        self.carrier = carrier
        line_end = re.search(rb"\r\n?|\n", document.head)
        self.line_end = line_end[0] if line_end else b"\n"
        self._decoder = decoder_for(document, carrier)

    def edited(self, old: Record, new: Record, *, is_iso5426: bool) -> bytes | None:
        """Return the bytes to put at the extent of `old`, one of this file's records.

        `is_iso5426` says that the record declares that character set.
        """
        if not old.extent:
            return None
        data = self.read(old.extent)
        patch = Patch(old, new, self._encoding(data, old, is_iso5426), self.line_end)
        try:
            data = self.carrier.patched(with_new_controls(data, patch), patch)
            read = self._read_back(data)
        except (ValueError, LookupError):
            return None
        return data if read and read.controls == new.controls and _has_fields(read, new) else None

    def added(self, record: Record, *, is_iso5426: bool, is_unicode: bool) -> bytes | None:
        """Return the bytes of a record from another file, to stand among this one's."""
        encoding = self._encoding(b"", record, is_iso5426)
        if is_unicode and self.carrier.encoding_declared_by == "record":
            encoding = UTF8  # a library system goes by what each record declares
        try:
            data = self.carrier.write_record(_without_typed_blanks(record), encoding, self.line_end)
            read = self._read_back(data)
        except (ValueError, LookupError):
            return None
        return data if read and _has_fields(read, record) else None

    def check_suffix(self, output: Path, command: str) -> None:
        """Refuse a name for the edited file that promises something else than its carrier."""
        suffix = Path(output.name.lower().removesuffix(".gz")).suffix
        others = (each for each in CARRIERS.values() if each is not self.carrier)
        misleads = suffix in _RDF_SUFFIXES or any(suffix in each.suffixes for each in others)
        if suffix in _ARCHIVE_SUFFIXES or (misleads and not self.name.lower().endswith(suffix)):
            raise UsageError(
                tr(
                    "{command} keeps the carrier of {name}, which is {carrier}. "
                    "Name the file with another extension than {suffix}.",
                    command=command,
                    name=self.name,
                    carrier=self.carrier.name,
                    suffix=suffix,
                )
            )

    def _encoding(self, data: bytes, record: Record, is_iso5426: bool) -> str:
        leader = record.leader or " " * 24
        marc_set, declared = marc_set_of(leader), UTF8
        if self.carrier.encoding_declared_by == "record":
            if is_iso5426:
                declared = ISO5426
            elif marc_set == MARC8 and leader[9] == " ":
                declared = MARC8
        return self._decoder.encoding_of(data, marc_set, declared)

    def _read_back(self, data: bytes) -> Record | None:
        items = parsed(self.carrier.read(io.BytesIO(data), "", self._decoder))
        return next((item for item in items if isinstance(item, Record)), None)


def _without_typed_blanks(record: Record) -> Record:
    """Drop the blanks that typed text has around a value. A run of them is coded data."""

    def stripped(field: Field) -> Field:
        values = [(code, text if "  " in text else text.strip()) for code, text in field.subfields]
        return replace(field, subfields=values)

    return replace(record, fields=list(map(stripped, record.fields))) if record.typed else record


def _has_fields(read: Record, wanted: Record) -> bool:
    return len(read.fields) == len(wanted.fields) and all(
        found == field or _comparable(found) == _comparable(field)
        for found, field in zip(read.fields, wanted.fields, strict=True)
    )


def _comparable(field: Field) -> object:
    # MARC-8 writes a character that it lacks as a reference.
    texts = [(code, clean(unescape(text))) for code, text in field.subfields]
    return field.tag, field.indicators, texts
