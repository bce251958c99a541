"""The graph of RDF inputs, and of any records that come with them, sorted on disk."""

import copy
import os.path
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import Any

from rameau_skos._documents.origins import Notice, Origin
from rameau_skos._mapping.account import Account, graph_counts
from rameau_skos._mapping.naming import prefixes_for
from rameau_skos._mapping.options import Options, Profile
from rameau_skos._model.sources import LOCAL
from rameau_skos._rdf.terms import DCTERMS, RS, SKOSXL, VANN, Description
from rameau_skos._support import database
from rameau_skos._support.database import SharedDatabase
from rameau_skos._support.language import message, plural_message, tr
from rameau_skos._support.run import Run
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._vocabulary import blocks
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.concepts import texts
from rameau_skos._vocabulary.graph import Graph, Naming, Passage, RdfSource, Sink, View
from rameau_skos._vocabulary.rdf_sorting import CONFIDENTIAL_LINKS, RdfSorter
from rameau_skos._vocabulary.record_graph import RecordGraph

_ON_PROPERTY, _VALUE = RS + "onProperty", RS + "value"
_OF_A_NOTE = (RS + "text", RS + "previous", _ON_PROPERTY, _VALUE)
_WITHHELD = message(
    "the confidential notes of an audit dump are left out. convert --profile audit keeps them"
)


class RdfGraph(Graph):
    def __init__(
        self,
        rdf: Sequence[RdfSource],
        records: RecordGraph | None,
        options: Options,
        account: Account,
        cleanup: ExitStack,
        run: Run,
        view: View = View.DUMP,
    ) -> None:
        """Sort the statements on disk. Those of the records are stored as `view` has them."""
        self.options, self.language = options, run.language
        self.rdf_names = [source.name for source in rdf]
        self.records = records.records if records else None
        self._rdf, self._record_graph, self._view = rdf, records, view
        self._record_account, self._cleanup = account, cleanup
        folder = cleanup.enter_context(closing(TemporaryFolder()))
        self._database = SharedDatabase(folder.path / "rdf.sqlite", is_new=True)
        cleanup.callback(self._database.close)
        notices: list[Notice] = []
        with closing(database.create()) as scratch:
            sorter = RdfSorter(scratch)
            if records:
                sorter.add(Passage(*each, Origin("")) for each in records.descriptions(view))
            for source in rdf:
                sorter.add(run.counted(source.passages(notices), tr("Reading RDF")))
            self._store(run.counted(sorter.batches(), tr("Sorting RDF")))
            self.unkept = [notice for source in rdf for notice in source.unkept]
            self._notes = sorter.confidential_nodes()
            self._has_notes = sorter.has_confidential_links or bool(self._notes)
            self.naming = self._naming(sorter)
            self._whole_account = self._account(sorter.reader.counts(), notices)
        self._withhold_notes()

    def _withhold_notes(self) -> None:
        """Keep the confidential notes out of a dump that is no audit, and say so."""
        self.has_confidential_notes = self._has_notes and self.options.profile != "audit"
        notices = [Notice(Origin(self.rdf_names[0]), _WITHHELD)] * self.has_confidential_notes
        self.account = self._whole_account.with_notices_first(notices)
        self.summary = self.account.summary(self.language)

    def _store(self, batches: Iterable[tuple[Batch, Origin | None]]) -> None:
        connection = self._database.connection
        connection.execute(blocks.BLOCK_TABLE)
        connection.execute("CREATE TABLE origin (block INTEGER PRIMARY KEY, file, line)")
        for rank, (batch, origin) in enumerate(batches, 1):
            connection.executemany("INSERT INTO block VALUES (?, ?, ?)", batch.rows())
            if origin:
                row = (rank, origin.file, origin.line)
                connection.execute("INSERT INTO origin VALUES (?, ?, ?)", row)
        connection.execute(blocks.BLOCK_INDEX)
        connection.commit()

    def _naming(self, sorter: RdfSorter) -> Naming:
        options = self.options
        if self._record_graph:
            scheme, namespace, sources, _, local = self._record_graph.naming
        else:
            stated = sorter.reader.main_scheme()
            scheme = stated or options.scheme_uri or f"{options.base_uri}scheme/local"
            first, last = sorter.reader.extreme_uris()
            shared = os.path.commonprefix([first, last])  # noqa: RUF071
            shared = shared[: max(shared.rfind("/"), shared.rfind("#")) + 1]
            namespace = self._text(scheme, VANN + "preferredNamespaceUri")
            namespace = namespace or ("" if shared.endswith("//") else shared)
            known = (row for row in options.known_sources if row.namespace == namespace)
            sources, local = [next(known, options.known_sources[LOCAL])], None
        prefixes = prefixes_for(replace(options, profile="full"), sources) | {"skosxl": SKOSXL}
        if namespace.endswith(("/", "#")) and namespace not in prefixes.values():
            prefixes["concept"] = namespace
        usable = {
            name: iri for name, iri in prefixes.items() if name not in sorter.clashing_prefixes
        }
        return Naming(scheme, namespace, sources, usable, local)

    def _account(self, counts: Counter[str], notices: list[Notice]) -> Account:
        first = Origin(self.rdf_names[0])
        if counts["blank"]:
            text = plural_message(
                counts["blank"],
                "{count:,} concept has no URI, so only dumps, SPARQL and validation see it",
                "{count:,} concepts have no URI, so only dumps, SPARQL and validation see them",
            )
            notices.append(Notice(first, text))
        account = self._record_account.with_notices_first(notices)
        of_graph = graph_counts(counts, deprecated=counts["deprecated"])
        damaged = [*account.damaged, *(entry for source in self._rdf for entry in source.damaged)]
        return replace(account, counts=account.counts | of_graph, damaged=damaged)

    def _text(self, subject: str, predicate: str) -> str:
        rows = self._database.rows("SELECT stated FROM block WHERE subject = ?", subject)
        statements = blocks.decode_block(rows[0][0])[0].statements if rows else []
        return min(texts(blocks.by_predicate(statements), predicate), default="")

    def traverse(self, sinks: Sequence[Sink], run: Run) -> Iterator[list[Any]]:
        # Each view of records is sorted with the RDF anew, and gone through in its turn.
        views = dict.fromkeys(sink.view for sink in sinks) if self.records else [self._view]
        size = min(sink.batch_size for sink in sinks)
        for view in views:
            stored = self if view is self._view else self._sorted_anew(self.options, view)
            fed = [sink.view is view or not self.records for sink in sinks]
            withheld = stored._notes if self.has_confidential_notes else None
            work = partial(_feed, sinks, fed, withheld)
            yield from blocks.map_batches(work, stored._database, run, tr("Reading subjects"), size)

    def in_profile(self, profile: Profile) -> Graph:
        if profile == self.options.profile:
            return self
        options = replace(self.options, profile=profile)
        if self.records:
            return self._sorted_anew(options, View.DUMP)
        # RDF alone is the same in any profile, but for its confidential notes.
        graph = copy.copy(self)
        graph.options = options
        graph._withhold_notes()
        return graph

    def _sorted_anew(self, options: Options, view: View) -> "RdfGraph":
        records = self._record_graph and self._record_graph.in_profile(options.profile)
        run = Run(language=self.language)
        return RdfGraph(self._rdf, records, options, self._record_account, self._cleanup, run, view)

    def origins(self, subjects: Iterable[str]) -> dict[str, tuple[Origin | None, str | None]]:
        wanted = set(subjects)
        found = self._record_graph.origins(wanted) if self._record_graph else {}
        only_file = Origin(self.rdf_names[0]) if len(self.rdf_names) == 1 else None
        query = "SELECT file, line FROM block JOIN origin ON block.rowid = block WHERE subject = ?"
        for subject in wanted - found.keys():
            rows = self._database.rows(query, subject)
            origin = Origin(rows[0][0], line=rows[0][1]) if rows else only_file
            found[subject] = origin, self._text(subject, DCTERMS + "identifier") or None
        return found


def _feed(
    sinks: Sequence[Sink], fed: list[bool], withheld: frozenset[str] | None, batch: Batch
) -> list[Any]:
    """Give the batch to the sinks that are `fed`, and to a dump without the `withheld` notes."""
    results = []
    for sink, is_fed in zip(sinks, fed, strict=True):
        seen = batch if is_fed else Batch([], {})
        if sink.view is View.DUMP and withheld is not None:
            seen = _without_notes(withheld, seen)
        results.append(sink.work(seen))
    return results


def _without_notes(notes: frozenset[str], batch: Batch) -> Batch:
    def public(description: Description) -> Description:
        subject, statements = description
        hidden = (*CONFIDENTIAL_LINKS, *_OF_A_NOTE) if subject in notes else CONFIDENTIAL_LINKS
        return Description(subject, [pair for pair in statements if pair[0] not in hidden])

    kept = []
    for block in batch.blocks:
        first, *helpers = map(public, block)
        nodes = (dict(statements) for subject, statements in block if subject in notes)
        if private := {(about.get(_ON_PROPERTY), about.get(_VALUE)) for about in nodes}:
            first = Description(first.subject, [s for s in first.statements if s not in private])
        if first.statements or first.subject in batch.implied:
            kept.append([first, *(helper for helper in helpers if helper.statements)])
    return Batch(kept, batch.implied)
