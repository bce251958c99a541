"""Gives the catalogue back with its subject fields corrected, and lists the changes."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Damage, Notice
from rameau_skos._linking.corrections import corrected_field
from rameau_skos._linking.links import Linked
from rameau_skos._marc.records import Item, MarcField, Record
from rameau_skos._marc.write_back import joining
from rameau_skos._marc.write_back.copies import DocumentCopy, Splice
from rameau_skos._marc.write_back.record_file import RecordFile, copied
from rameau_skos._model.catalogue import Bibliographic
from rameau_skos._model.spelling import clean
from rameau_skos._support.files import replacing
from rameau_skos._support.language import tr, tr_context
from rameau_skos._tables.writing import table_writer
from rameau_skos._vocabulary.matching.lexicon import Lexicon


class Rewriter:
    def __init__(self, name: Path, changes: Path, cleanup: ExitStack) -> None:
        """Start the catalogue and its list of changes, which take their places if all ends well."""
        self.written = 0
        self.unwritten = 0
        self._name = name
        self._catalogue = cleanup.enter_context(replacing(name))
        self._splice: Splice[RecordFile] | None = None  # of the file that is being read
        columns = [tr("File"), tr_context("in a file", "Position"), tr("Record number")]
        columns += [tr("Before"), tr("After"), tr("Written")]
        file = cleanup.enter_context(replacing(changes))
        self._add_change = cleanup.enter_context(table_writer(file, changes, columns))

    def copying(
        self,
        opened: Iterable[Document | Record | Damage],
        forced: str | None,
        date: datetime | None,
        cleanup: ExitStack,
    ) -> Iterator[Document | Item]:
        """Copy the sources, refuse them if they cannot be one file, and return them to be read."""
        spool = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        sources = list(copied(opened, forced, spool, date))
        if files := [source for source in sources if isinstance(source, RecordFile)]:
            joining.check_writable(files, self._name, "--write-marc")
        return self._reading(sources)

    def _reading(self, sources: list[DocumentCopy | Damage | Notice]) -> Iterator[Document | Item]:
        """Yield each source, and write the catalogue once the last has been read."""
        corrected = []
        for source in sources:
            self._splice = Splice(source) if isinstance(source, RecordFile) else None
            yield source.document() if isinstance(source, DocumentCopy) else source
            if self._splice:
                corrected.append(self._splice.finish())
        if corrected:
            joining.write_whole(corrected, self._catalogue)

    def take(
        self, record: Record, content: Bibliographic, subjects: list[Linked], lexicon: Lexicon
    ) -> None:
        """Correct the subjects of the record that has just been read, and list the changes."""
        fields = {}
        for (rank, _), linked in zip(content.subjects, subjects, strict=True):
            if field := corrected_field(record.fields[rank], linked, content, lexicon):
                fields[rank] = field
        if not fields or not self._splice:
            return
        edited = [fields.get(rank, field) for rank, field in enumerate(record.fields)]
        data = self._splice.source.edited(record, replace(record, fields=edited))
        if data and record.extent:
            self._splice.replace(record.extent, data)
            self.written += len(fields)
        else:
            self.unwritten += len(fields)
        place = (record.origin.file, record.origin.position, content.number)
        for rank, field in fields.items():
            change = (_shown(record.fields[rank]), _shown(field), tr("yes") if data else tr("no"))
            self._add_change((*place, *change))


def _shown(field: MarcField) -> str:
    subfields = " ".join(f"${code} {clean(text)}" for code, text in field.subfields)
    return f"{field.tag} {field.indicators.replace(' ', '#')} {subfields}"
