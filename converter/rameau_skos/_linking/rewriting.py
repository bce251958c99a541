"""Gives the catalogue back with its subject fields corrected, and lists the changes."""

import re
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from msgspec.structs import replace

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Damage
from rameau_skos._documents.xml_root import declared_encoding
from rameau_skos._linking.corrections import corrected_field
from rameau_skos._linking.links import Linked
from rameau_skos._marc.carriers import detect
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.write_back import RecordFile, Splice
from rameau_skos._marc.dialects.bibliographic import declares_iso5426
from rameau_skos._marc.records import Field, Record
from rameau_skos._model.catalogue import Bibliographic
from rameau_skos._model.spelling import clean
from rameau_skos._support.errors import UsageError
from rameau_skos._support.excel_csv import line_for_excel
from rameau_skos._support.language import tr, tr_context
from rameau_skos._vocabulary.matching.lexicon import Lexicon


class Rewriter:
    def __init__(self, name: Path, catalogue: IO[bytes], changes: IO[bytes]) -> None:
        self.written = 0
        self.unwritten = 0
        self._name = name
        self._catalogue = catalogue
        self._changes = changes
        # The file that is being read, and its way into the corrected catalogue.
        self._current: tuple[RecordFile, Splice] | None = None
        columns = [tr("File"), tr_context("in a file", "Position"), tr("Record number")]
        columns += [tr("Before"), tr("After"), tr("Written")]
        changes.write(("\ufeff" + line_for_excel(columns)).encode())

    def copying(
        self, opened: Iterable[Document | Record | Damage], forced: str | None
    ) -> Iterator[Document | Record | Damage]:
        """Pass the sources on, and copy each file of records to the catalogue while it is read."""
        for source in opened:
            if not isinstance(source, Document):
                yield source
                continue
            carrier = detect.carrier_named(forced) or detect.content_of(source.head)
            if not isinstance(carrier, Carrier):
                yield source
                continue
            with tempfile.TemporaryFile() as spool:
                file = RecordFile(source, carrier, spool)
                splice = self._start(file)
                self._current = file, splice
                yield file.document()
                splice.finish()

    def _start(self, file: RecordFile) -> Splice:
        file.check_suffix(self._name, "--write-marc")
        if self._current:
            if file.carrier is not self._current[0].carrier or file.carrier.has_one_root:
                raise UsageError(
                    tr(
                        "--write-marc cannot join {name} to the file before it. Only ISO 2709 or "
                        "text files of one kind can be joined: give the others a run each.",
                        name=file.name,
                    )
                )
            self._catalogue.write(file.carrier.between_files(b"", b"\n"))
        splice = Splice(file, self._catalogue.write)
        declared = declared_encoding(file.original.head)
        if declared and re.match(rb"(?i)utf-?(?:16|32)", declared[1]):
            splice.replace(declared.span(1), b"UTF-8")  # which it was turned into on its way in
        return splice

    def take(
        self, record: Record, content: Bibliographic, subjects: list[Linked], lexicon: Lexicon
    ) -> None:
        """Correct the subjects of the record that has just been read, and list the changes."""
        fields = {}
        for (rank, _), linked in zip(content.subjects, subjects, strict=True):
            if field := corrected_field(record.fields[rank], linked, content, lexicon):
                fields[rank] = field
        if not fields or not self._current:
            return
        file, splice = self._current
        edited = [fields.get(rank, field) for rank, field in enumerate(record.fields)]
        new = replace(record, fields=edited)
        data = file.edited(record, new, is_iso5426=declares_iso5426(record))
        if data and record.extent:
            splice.replace(record.extent, data)
            self.written += len(fields)
        else:
            self.unwritten += len(fields)
        place = (record.origin.file, record.origin.position, content.number)
        for rank, field in fields.items():
            change = (_shown(record.fields[rank]), _shown(field), tr("yes") if data else tr("no"))
            self._changes.write(line_for_excel((*place, *change)).encode())


def _shown(field: Field) -> str:
    subfields = " ".join(f"${code} {clean(text)}" for code, text in field.subfields)
    return f"{field.tag} {field.indicators.replace(' ', '#')} {subfields}"
