"""The one way from an edited record to its bytes, for `fix` and for `link --write-marc`."""

import io
import re
from html import unescape
from pathlib import Path
from typing import IO

from msgspec.structs import replace

from rameau_skos._documents.copies import DocumentCopy
from rameau_skos._documents.opening import Document
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.detect import CARRIERS
from rameau_skos._marc.carriers.encoding import ISO5426, MARC8, UTF8, marc_set_of
from rameau_skos._marc.carriers.patches import Patch, with_new_controls
from rameau_skos._marc.carriers.reader import decoder_for
from rameau_skos._marc.records import Field, Record, parsed
from rameau_skos._model.spelling import clean
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

_ARCHIVE_SUFFIXES = (".zip", ".tar", ".tgz", ".bz2", ".xz")
_RDF_SUFFIXES = (".ttl", ".nt", ".rdf", ".jsonld")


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
