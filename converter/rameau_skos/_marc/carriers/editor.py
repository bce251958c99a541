"""Edits the records of one document, in its carrier and character set, and reads each one back."""

import io
import re
from html import unescape
from pathlib import Path

from rameau_skos._documents.opening import Document
from rameau_skos._marc.carriers.encoding import ISO5426, MARC8, UTF8, marc_set_of
from rameau_skos._marc.carriers.patches import Patch, patched
from rameau_skos._marc.carriers.reader import decoder_for, read_as
from rameau_skos._marc.carriers.whole_records import whole_record
from rameau_skos._marc.records import Field, Record, parsed
from rameau_skos._model.spelling import clean
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

_SUFFIXES = {
    **dict.fromkeys([".mrc", ".iso", ".iso2709"], "iso2709"),
    **dict.fromkeys([".zip", ".tar", ".tgz", ".bz2", ".xz"], "archive"),
    **dict.fromkeys([".ttl", ".nt", ".rdf", ".jsonld"], "RDF"),
    ".xml": "xml",
    ".json": "json",
    ".mrk": "marcmaker",
}


def check_suffix(output: Path, document: Document, carrier: str, command: str) -> None:
    """That the name of an edited copy does not promise another carrier."""
    suffix = Path(output.name.lower().removesuffix(".gz")).suffix
    promised = _SUFFIXES.get(suffix, carrier)
    is_as_the_input = promised != "archive" and document.name.lower().endswith(suffix)
    if promised != carrier and not is_as_the_input:
        raise UsageError(
            tr(
                "{command} keeps the carrier of {name}, which is {carrier}. "
                "Name the file with another extension than {suffix}.",
                command=command,
                name=document.name,
                carrier=carrier,
                suffix=suffix,
            )
        )


class Editor:
    """Its methods give None for what the carrier or the character set cannot hold."""

    def __init__(self, document: Document, carrier: str) -> None:
        self.carrier = carrier
        line_end = re.search(rb"\r\n?|\n", document.head)
        self.line_end = line_end[0] if line_end else b"\n"
        self._decoder = decoder_for(document, carrier)

    def edited(self, data: bytes, old: Record, new: Record, *, is_iso5426: bool) -> bytes | None:
        """`data` is the old record's. `is_iso5426` if that is the character set it declares."""
        patch = Patch(old, new, self._encoding(data, old, is_iso5426), self.line_end)
        try:
            data = patched(self.carrier, data, patch)
            read = self._read(data)
            is_right = read and read.controls == new.controls and _has_fields(read, new)
        except (ValueError, LookupError):
            return None
        return data if is_right else None

    def whole(self, record: Record, *, is_iso5426: bool, is_unicode: bool) -> bytes | None:
        encoding = self._encoding(b"", record, is_iso5426)
        if is_unicode and self.carrier == "iso2709":
            encoding = UTF8  # a library system goes by what each record declares
        try:
            data = whole_record(self.carrier, record, encoding, self.line_end)
            read = self._read(data)
            return data if read and _has_fields(read, record) else None
        except ValueError:
            return None

    def _encoding(self, data: bytes, record: Record, is_iso5426: bool) -> str:
        leader = record.leader or " " * 24
        marc_set, declared = marc_set_of(leader), UTF8
        if self.carrier == "iso2709" and is_iso5426:
            declared = ISO5426
        elif self.carrier == "iso2709" and marc_set == MARC8 and leader[9] == " ":
            declared = MARC8
        return self._decoder.encoding_of(data, marc_set, declared)

    def _read(self, data: bytes) -> Record | None:
        items = parsed(read_as(self.carrier, io.BytesIO(data), "", self._decoder))
        return next((item for item in items if isinstance(item, Record)), None)


def _has_fields(read: Record, wanted: Record) -> bool:
    return len(read.fields) == len(wanted.fields) and all(
        found == field or _tidy(found) == _tidy(field)
        for found, field in zip(read.fields, wanted.fields, strict=True)
    )


def _tidy(field: Field) -> object:
    # MARC-8 writes a character that it lacks as a reference.
    texts = [(code, clean(unescape(text))) for code, text in field.subfields]
    return field.tag, field.indicators, texts
