"""Writes an edited record in its file's carrier, and reads it back strictly before it is kept."""

import io
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from functools import cached_property, partial
from itertools import chain, islice
from operator import itemgetter
from typing import IO

from msgspec.structs import replace

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Damage, Notice
from rameau_skos._documents.streams import HEAD_BYTES
from rameau_skos._marc.carriers import detect, marc8, other_content
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.encoding import (
    LATIN1,
    MARC8,
    UTF8,
    WINDOWS,
    Decoder,
    marc_set_of,
)
from rameau_skos._marc.carriers.patches import Patch
from rameau_skos._marc.carriers.reader import (
    decoder_for,
    encoding_declared_in,
    read_frames,
    without_records,
)
from rameau_skos._marc.dialects.record_codes import dated, declared_set
from rameau_skos._marc.records import DamagedError, Frame, MarcField, Record, parsed
from rameau_skos._marc.write_back.copies import DocumentCopy

_BEYOND_ASCII = re.compile(b"[\x80-\xff]")
_ONLY_IN_WINDOWS = re.compile(b"[\x80-\x9f]")  # where Latin-1 has control characters
_RECORDS_SAMPLED = 200


class RecordFile(DocumentCopy):
    """A copy of a file of records. Writing one that it cannot hold as intended gives None."""

    def __init__(
        self,
        document: Document,
        carrier: Carrier,
        spool: IO[bytes],
        companions: "list[RecordFile]",
        date: datetime | None,
    ) -> None:
        """Copy a file. `companions` are all those of the run, and `date` is for changed records."""
        super().__init__(document, spool)
        self.carrier = carrier
        line_end = re.search(rb"\r\n?|\n", document.head)
        self.line_end = line_end[0] if line_end else b"\n"
        self._companions, self._date = companions, date
        self._decoder = decoder_for(document, carrier)

    def edited(self, old: Record, new: Record) -> bytes | None:
        """Return the bytes to put at the extent of `old`, one of this file's records."""
        if not old.extent:
            return None
        data, new = self.read(old.extent), _decomposed_like(old, new)
        encoding = self._encoding_of(old, data) or self._encoding_for(old)
        wanted = dated(new, self._date) if self._date else new
        try:
            data = self.carrier.patched(data, Patch(old, wanted, encoding, self.line_end))
        except (ValueError, LookupError, DamagedError):
            return None
        candidates = _with_status(data, _status(old), _status(wanted))
        return next((each for each in candidates if self._reads_as(wanted, each, encoding)), None)

    def added(self, record: Record) -> bytes | None:
        """Return the bytes of a changed record from another file, to stand among this one's."""
        encoding = self._encoding_for(record)
        wanted = dated(record, self._date) if self._date else record
        try:
            data = self.carrier.write_record(_without_typed_blanks(wanted), encoding, self.line_end)
        except (ValueError, LookupError):
            return None
        return data if self._reads_as(wanted, data, encoding) else None

    @cached_property
    def habits(self) -> dict[str | None, str]:
        """For each character set that records declare, or None, the one that they are really in.

        Some systems declare the same set whatever they export. One truthful record disproves it.
        """
        if self.carrier.encoding_declared_by != "record":
            encoding = self._encoding_of_whole()
            return {None: encoding} if encoding else {}
        found: dict[str | None, Counter[str]] = defaultdict(Counter)
        for record, encoding in islice(self._records_beyond_ascii(), _RECORDS_SAMPLED):
            found[declared_set(record)][encoding] += 1
        return {
            declared: declared if declared and declared in counts else counts.most_common(1)[0][0]
            for declared, counts in found.items()
        }

    def _encoding_of_whole(self) -> str | None:
        if self.original.byte_order_mark or self.original.wide_encoding:
            return UTF8
        offset = 0
        for block in self.blocks():
            if not block.isascii() and (first := _BEYOND_ASCII.search(block)):
                start = max(0, offset + first.start() - 100)
                sample = self.read((start, min(start + HEAD_BYTES, self.size)))
                return self._decoder.encoding_of(sample)
            offset += len(block)
        return None

    def _records_beyond_ascii(self) -> Iterator[tuple[Record, str]]:
        for item in read_frames([self.document()], self.carrier.name):
            if not (isinstance(item, Frame | Record) and item.extent):
                continue
            data = self.read(item.extent)
            for record in () if data.isascii() else parsed([item]):
                if isinstance(record, Record) and (encoding := self._encoding_of(record, data)):
                    yield record, encoding

    def _encoding_of(self, record: Record, data: bytes) -> str | None:
        """Return the character set that a record's bytes are in, or None if they do not tell."""
        by_record = self.carrier.encoding_declared_by == "record"
        marc_set = marc_set_of(record.leader) if by_record and record.leader else None
        encoding = self._decoder.encoding_of(data, marc_set)
        # The reader need not tell these two apart, but a writer must: Latin-1 has no "œ".
        may_be_latin1 = encoding == WINDOWS and not _ONLY_IN_WINDOWS.search(data)
        return LATIN1 if may_be_latin1 and self._declared(record) == LATIN1 else encoding

    def _encoding_for(self, record: Record) -> str:
        """Choose the character set of a record that has no bytes here yet, or only ASCII."""
        declared = self._declared(record)
        key = declared if self.carrier.encoding_declared_by == "record" else None
        files = chain([self], self._companions)
        alike = (file for file in files if file.carrier is self.carrier)
        usual = next((file.habits[key] for file in alike if key in file.habits), None)
        return self._decoder.forced or self.carrier.encoding_for(declared, usual)

    def _declared(self, record: Record) -> str | None:
        if self.carrier.encoding_declared_by == "file":
            return encoding_declared_in(self.original)
        return declared_set(record)

    def _reads_as(self, wanted: Record, data: bytes, encoding: str) -> bool:
        """Read a record in its character set, with no guess, and tell whether it is as wanted."""
        decoders = [Decoder(b"", forced=encoding, prefers_marc_set=False)]
        if encoding != UTF8:
            decoders.append(self._decoder)  # which guesses, and will read the result again
        for decoder in decoders:
            items = parsed(self.carrier.read(io.BytesIO(data), "", decoder))
            read = [item for item in items if isinstance(item, Record)]
            if len(read) != 1 or not _are_alike(read[0], wanted, encoding):
                return False
        return True


def copied(
    opened: Iterable[Document | Record | Damage],
    forced: str | None,
    spool: IO[bytes],
    date: datetime | None,
    other_names: Iterable[str] = (),
) -> Iterator[DocumentCopy | Damage | Notice]:
    """Copy each file of records or of RDF to `spool`, and say what is wrong with any other.

    A record is known by its file and its rank, so no two files of records get one name, and none
    gets one of `other_names`.
    """
    files: list[RecordFile] = []
    names = set(other_names)
    for source, carrier in _with_pymarc_as_file(opened, forced):
        if isinstance(source, Damage):
            yield source
        elif (content := detect.content_of(source.head)) is other_content.RDF:
            yield DocumentCopy(source, spool)
        elif isinstance(content := detect.carrier_named(carrier) or content, Carrier):
            if source.name in names:
                source = source._replace(name=f"{source.name} ({len(files) + 1})")
            names.add(source.name)
            files.append(RecordFile(source, content, spool, files, date))
            yield files[-1]
        else:
            yield without_records(source, content)


def _with_pymarc_as_file(
    opened: Iterable[Document | Record | Damage], forced: str | None
) -> Iterator[tuple[Document | Damage, str | None]]:
    """Pair each file with the carrier forced on it. pymarc's records get a file, in MARCXML."""
    written = []
    for source in opened:
        if isinstance(source, Record):
            written.append(detect.CARRIERS["xml"].write_record(source, UTF8, b"\n"))
        else:
            yield source, forced
    if written:
        opening = b'<collection xmlns="http://www.loc.gov/MARC21/slim">'
        data = b"\n".join([opening, *written, b"</collection>\n"])
        yield Document("<pymarc>", data[:4096], io.BytesIO(data), True, UTF8), "xml"


def _status(record: Record) -> str:
    return (record.leader or "")[5:6]


def _with_status(data: bytes, old: str, new: str) -> Iterator[bytes]:
    """Yield each way to change a record's status. Leaders are printed in too many to find one."""
    if old == new:
        yield data
        return
    for letter in re.finditer(b"(?i)(?<![a-z])" + old.encode(), data):
        yield data[: letter.start()] + new.encode() + data[letter.end() :]


def _decomposed_like(old: Record, new: Record) -> Record:
    """Set the accents of the new fields apart from their letters, if the record has all so."""
    text = " ".join(text for field in old.fields for _, text in field.subfields)
    if unicodedata.is_normalized("NFC", text) or not unicodedata.is_normalized("NFD", text):
        return new
    return _with_values(new, partial(unicodedata.normalize, "NFD"))


def _without_typed_blanks(record: Record) -> Record:
    """Drop the blanks that typed text has around a value. A run of them is coded data."""
    if not record.typed:
        return record
    return _with_values(record, lambda text: text if "  " in text else text.strip())


def _with_values(record: Record, change: Callable[[str], str]) -> Record:
    fields = [
        replace(field, subfields=[(code, change(text)) for code, text in field.subfields])
        for field in record.fields
    ]
    return replace(record, fields=fields)


def _are_alike(read: Record, wanted: Record, encoding: str) -> bool:
    """Compare two records, but for what means nothing: typed blanks, and how accents are coded."""

    def plain(text: str) -> str:
        text = marc8.without_references(text) if encoding == MARC8 else text
        return unicodedata.normalize("NFC", text.strip() if read.typed or wanted.typed else text)

    def opening(record: Record) -> object:
        controls = sorted(record.controls, key=itemgetter(0))
        return (record.leader or "")[5:10], [(tag, plain(text)) for tag, text in controls]

    def content(field: MarcField) -> object:
        return field.tag, field.indicators, [(code, plain(text)) for code, text in field.subfields]

    return (
        opening(read) == opening(wanted)
        and len(read.fields) == len(wanted.fields)
        and all(
            one == other or content(one) == content(other)
            for one, other in zip(read.fields, wanted.fields, strict=True)
        )
    )
