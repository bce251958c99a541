"""The graph of RDF inputs, and of any records that come with them, sorted on disk."""

import copy
import os.path
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial

from rameau_skos._documents.origins import Notice, Origin
from rameau_skos._mapping.intake import problem_at
from rameau_skos._mapping.naming import prefixes_for
from rameau_skos._mapping.options import Options
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._mapping.summary import Summary
from rameau_skos._model import sources
from rameau_skos._model.identifiers import Key
from rameau_skos._rdf.terms import DCTERMS, RS, SKOSXL, VANN, Description, Literal
from rameau_skos._support import database
from rameau_skos._support.database import SharedDatabase
from rameau_skos._support.language import english, tr, tr_plural, translated
from rameau_skos._support.progress import Progress, counted
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._vocabulary import blocks
from rameau_skos._vocabulary.blocks import Batch, Render
from rameau_skos._vocabulary.graph import Graph, Naming, Piece, RdfSource, Run
from rameau_skos._vocabulary.rdf_sorting import CONFIDENTIAL_LINKS, RdfSorter

_OF_A_NOTE = (RS + "text", RS + "previous")
_WITHHELD = english(
    "the confidential notes of an audit dump are left out. convert --profile audit keeps them"
)


class RdfGraph(Graph):
    def __init__(
        self,
        rdf: Sequence[RdfSource],
        records: Graph | None,
        options: Options,
        summary: Summary,
        cleanup: ExitStack,
        progress: Progress | None = None,
    ) -> None:
        self.options = options
        self.rdf_names = [source.name for source in rdf]
        self._rdf, self._records, self._cleanup = rdf, records, cleanup
        self._record_summary = summary
        folder = TemporaryFolder()
        cleanup.callback(folder.close)
        self._database = SharedDatabase(folder.path / "rdf.sqlite", is_new=True)
        cleanup.callback(self._database.close)
        notices: list[Notice] = []
        with closing(database.create()) as scratch:
            sorter = RdfSorter(scratch)
            if records:
                sorter.add(Run(*description, Origin("")) for description in records.descriptions())
            for source in rdf:
                sorter.add(counted(source.runs(notices), tr("Reading RDF"), progress))
            self._store(counted(sorter.batches(), tr("Sorting RDF"), progress))
            self._confidential = sorter.confidential_nodes()
            self._has_notes = sorter.has_confidential_links or bool(self._confidential)
            self.naming = self._naming(sorter)
            self._whole_summary = self._summary(sorter.reader.counts(), notices)
        self._set_withheld(options.profile != "audit")

    def _set_withheld(self, is_withheld: bool) -> None:
        self.has_confidential_notes = is_withheld and self._has_notes
        self.summary = self._whole_summary
        if self.has_confidential_notes:
            notice = problem_at(Origin(self.rdf_names[0]), translated(_WITHHELD))
            self.summary = replace(self.summary, notices=(notice, *self.summary.notices))

    def _view(self, options: Options) -> Graph:
        """The same statements on disk, with or without the confidential notes."""
        view = copy.copy(self)
        view.options = options
        view._set_withheld(options.profile != "audit")
        return view

    def _store(self, batches: Iterable[tuple[Batch, Origin | None]]) -> None:
        connection = self._database.connection
        connection.execute(blocks.BLOCK_TABLE)
        connection.execute("CREATE TABLE origin (block INTEGER PRIMARY KEY, file, line)")
        for rank, (batch, origin) in enumerate(batches, 1):
            blocks.add_blocks(self._database, batch.rows())
            if origin:
                row = (rank, origin.file, origin.line)
                connection.execute("INSERT INTO origin VALUES (?, ?, ?)", row)
        connection.execute(blocks.BLOCK_INDEX)
        connection.commit()

    def _naming(self, sorter: RdfSorter) -> Naming:
        options = self.options
        if self._records:
            scheme, namespace, codes, _ = self._records.naming
        else:
            stated = sorter.reader.main_scheme()
            scheme = stated or options.scheme_uri or f"{options.base_uri}scheme/local"
            first, last = sorter.reader.extreme_uris()
            shared = os.path.commonprefix([first, last])  # noqa: RUF071
            shared = shared[: max(shared.rfind("/"), shared.rfind("#")) + 1]
            namespace = self._text(scheme, VANN + "preferredNamespaceUri")
            namespace = namespace or ("" if shared.endswith("//") else shared)
            known = (source.code for source in sources.known() if source.namespace == namespace)
            codes = [next(known, "local")]
        prefixes = prefixes_for(replace(options, profile="full"), codes) | {"skosxl": SKOSXL}
        if namespace.endswith(("/", "#")) and namespace not in prefixes.values():
            prefixes["concept"] = namespace
        usable = {
            name: iri for name, iri in prefixes.items() if name not in sorter.clashing_prefixes
        }
        return Naming(scheme, namespace, codes, usable)

    def _summary(self, counts: Counter[str], notices: list[Notice]) -> Summary:
        first = Origin(self.rdf_names[0])
        if counts["blank"]:
            text = tr_plural(
                counts["blank"],
                "{count:,} concept has no URI, so only dumps, SPARQL and validation see it",
                "{count:,} concepts have no URI, so only dumps, SPARQL and validation see them",
            )
            notices.append(Notice(first, text))
        if self.naming.namespace.startswith("file:"):
            text = tr("its concepts have file: URIs, as relative ones get where there is no @base")
            notices.append(Notice(first, text))
        problems = tuple(problem_at(notice.origin, notice.text) for notice in notices)
        return replace(
            self._record_summary,
            notices=problems + self._record_summary.notices,
            concepts=counts["live"],
            deprecated=counts["deprecated"],
            general_references=counts["reference"],
            stubs=counts["stub"],
            broader=counts["broader"],
            narrower=counts["narrower"],
            related=counts["related"],
        )

    def _text(self, subject: str, predicate: str) -> str:
        rows = self._database.rows("SELECT stated FROM block WHERE subject = ?", subject)
        statements = blocks.decode_block(rows[0][0])[0].statements if rows else []
        values = (value for candidate, value in statements if candidate == predicate)
        return min((value.text for value in values if isinstance(value, Literal)), default="")

    def rendered(
        self, render: Render[Piece], jobs: int = 1, progress: Progress | None = None
    ) -> Iterator[Piece]:
        return self.rendered_to_check(render, blocks.BLOCKS_IN_BATCH, jobs, progress)

    def rendered_to_check(
        self, render: Render[Piece], size: int, jobs: int, progress: Progress | None
    ) -> Iterator[Piece]:
        if self.has_confidential_notes:
            render = partial(_without_notes, self._confidential, render)
        return blocks.render_blocks(
            self._database, render, size, jobs, progress, tr("Reading subjects")
        )

    def audited(self, *, unchecked_details: bool) -> Graph:
        options = replace(self.options, profile="audit", unchecked_details=unchecked_details)
        if self._records and options != self.options:
            records = self._records.audited(unchecked_details=unchecked_details)
            return RdfGraph(self._rdf, records, options, self._record_summary, self._cleanup)
        return self._view(options)

    def for_the_public(self) -> Graph:
        options = replace(self.options, profile="full", unchecked_details=True)
        if options == self.options:
            return self
        if self._records:
            records = self._records.for_the_public()
            return RdfGraph(self._rdf, records, options, self._record_summary, self._cleanup)
        return self._view(options)

    def origins(self, subjects: Iterable[str]) -> dict[str, tuple[Origin | None, str | None]]:
        wanted = set(subjects)
        found = self._records.origins(wanted) if self._records else {}
        only_file = Origin(self.rdf_names[0]) if len(self.rdf_names) == 1 else None
        query = "SELECT file, line FROM block JOIN origin ON block.rowid = block WHERE subject = ?"
        for subject in wanted - found.keys():
            rows = self._database.rows(query, subject)
            origin = Origin(rows[0][0], line=rows[0][1]) if rows else only_file
            found[subject] = origin, self._text(subject, DCTERMS + "identifier") or None
        return found

    def catalogued(self, subject: str) -> Catalogued | None:
        return self._records.catalogued(subject) if self._records else None

    def key_labelled(self, label: str) -> Key | None:
        return self._records.key_labelled(label) if self._records else None

    def iri_of(self, key: Key) -> str | None:
        return self._records.iri_of(key) if self._records else None


def _without_notes(notes: frozenset[str], render: Render[Piece], batch: Batch) -> Piece:
    def public(description: Description) -> Description:
        subject, statements = description
        hidden = (*CONFIDENTIAL_LINKS, *_OF_A_NOTE) if subject in notes else CONFIDENTIAL_LINKS
        return Description(subject, [pair for pair in statements if pair[0] not in hidden])

    kept = []
    for block in batch.blocks:
        first, *helpers = map(public, block)
        if first.statements or first.subject in batch.implied:
            kept.append([first, *(helper for helper in helpers if helper.statements)])
    return render(Batch(kept, batch.implied))
