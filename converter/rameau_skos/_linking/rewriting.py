"""Gives the catalogue back with its subject fields corrected, and lists the changes."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Damage
from rameau_skos._linking.corrections import corrected_field
from rameau_skos._linking.links import Linked
from rameau_skos._marc.carriers import detect
from rameau_skos._marc.carriers.copy import Copy
from rameau_skos._marc.carriers.editor import check_suffix
from rameau_skos._marc.carriers.reader import READERS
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
        self._copy: Copy | None = None
        self._carrier: str | None = None
        columns = [tr("File"), tr_context("in a file", "Position"), tr("Record number")]
        columns += [tr("Before"), tr("After"), tr("Written")]
        changes.write(("\ufeff" + line_for_excel(columns)).encode())

    def copying(
        self, opened: Iterable[Document | Record | Damage], forced: str | None
    ) -> Iterator[Document | Record | Damage]:
        for source in opened:
            carrier = isinstance(source, Document) and (forced or detect.content_of(source.head))
            if (
                not isinstance(source, Document)
                or not isinstance(carrier, str)
                or carrier not in READERS
            ):
                yield source
                continue
            self._open(source, carrier)
            with Copy(source, carrier, self._catalogue) as self._copy:
                yield self._copy.document
                self._copy.finish()

    def _open(self, document: Document, carrier: str) -> None:
        check_suffix(self._name, document, carrier, "--write-marc")
        if self._carrier and (carrier != self._carrier or carrier in ("xml", "json")):
            raise UsageError(
                tr(
                    "--write-marc cannot join {name} to the file before it. Only ISO 2709 or text "
                    "files of one kind can be joined: give the others a run each.",
                    name=document.name,
                )
            )
        if self._carrier and carrier != "iso2709":
            self._catalogue.write(b"\n\n")
        self._carrier = carrier

    def take(
        self, record: Record, content: Bibliographic, subjects: list[Linked], lexicon: Lexicon
    ) -> None:
        fields = {}
        for (rank, _), linked in zip(content.subjects, subjects, strict=True):
            if field := corrected_field(record.fields[rank], linked, content, lexicon):
                fields[rank] = field
        if not fields or not self._copy:
            return
        is_done = self._copy.replace(record, fields, is_iso5426=declares_iso5426(record))
        self.written += len(fields) * is_done
        self.unwritten += len(fields) * (not is_done)
        for rank, field in fields.items():
            place = (record.origin.file, record.origin.position, content.number)
            change = (
                _shown(record.fields[rank]),
                _shown(field),
                tr("yes") if is_done else tr("no"),
            )
            self._changes.write(line_for_excel((*place, *change)).encode())


def _shown(field: Field) -> str:
    subfields = " ".join(f"${code} {clean(text)}" for code, text in field.subfields)
    return f"{field.tag} {field.indicators.replace(' ', '#')} {subfields}"
