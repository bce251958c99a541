"""The graph to check: converted records and RDF files, in one store."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, cast

import pyoxigraph
from pyoxigraph import NamedNode, Quad, QuerySolutions, Store

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.inputs import Inputs, as_ntriples, bulk_load
from rameau_skos._model.authority import CONFIDENTIAL
from rameau_skos._model.identifiers import control_number
from rameau_skos._rdf import libraries
from rameau_skos._rdf.reading import RdfFile
from rameau_skos._rdf.terms import DCTERMS, OWL, RS, SKOS, Description, Literal
from rameau_skos._shacl.fast import Rewritten
from rameau_skos._shacl.shapes import Node
from rameau_skos._support.progress import Progress
from rameau_skos._validation.batch_checks import BatchChecks

if TYPE_CHECKING:
    import rdflib


# Past these sizes the store is kept on disk, where it is slower but its memory is bounded.
RECORDS_IN_MEMORY = 30_000
BATCHED_IN_MEMORY = 150_000
RDF_BYTES_IN_MEMORY = 120 << 20

# Some publishers do not type their concepts. A bare target of a link is not counted.
_CONCEPTS = f"""
PREFIX skos: <{SKOS}>
SELECT (COUNT(?node) AS ?all) (SUM(IF(EXISTS {{ ?node <{RS}stub> true }}, 1, 0)) AS ?stubs) {{
    SELECT DISTINCT ?node {{
        {{ ?node a skos:Concept }} UNION {{
            {{ SELECT DISTINCT ?node {{
                ?node skos:broader|skos:narrower|skos:related|skos:exactMatch|skos:prefLabel
                    |skos:inScheme|skos:topConceptOf|skos:altLabel|skos:hiddenLabel ?x
            }} }}
            FILTER NOT EXISTS {{ ?node a ?type }}
        }}
    }}
}}"""
# In memory, each look at a concept walks through all its links. On disk there is an index.
_CROWDING = f"""
PREFIX skos: <{SKOS}>
SELECT (SUM(?links * ?links) / (COUNT(*) + 1000) AS ?crowding) {{
    SELECT (COUNT(*) AS ?links) {{
        ?node skos:broader|^skos:broader|skos:narrower|^skos:narrower|skos:related ?other
    }} GROUP BY ?node
}}"""
_CROWDING_IN_MEMORY = 2000


class Dataset:
    def __init__(
        self,
        inputs: Inputs,
        cleanup: ExitStack,
        *,
        ordered_parts: bool = False,
        sieve: BatchChecks | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.sieve = sieve
        self._inputs = inputs
        self._options = replace(inputs.options, profile="audit", ordered_parts=ordered_parts)
        self._index, self._names = inputs.index, inputs.names
        self.files, self.summary = inputs.files, inputs.summary
        self.rewritten = Rewritten()
        self._subjects = cleanup.enter_context(closing(sqlite3.connect("")))
        self._subjects.execute("CREATE TABLE subject (name TEXT PRIMARY KEY, file, line)")
        is_large = self._load() > 1
        self.store = self._store_on_disk(cleanup) if is_large else Store()
        if sieve:
            bulk_load(self.store, sieve.ntriples(inputs.mapper(self._options), progress))
        else:
            bulk_load(self.store, self._noted_pieces())
        for file in self.files:
            self.store.bulk_extend(self._noted_quads(file))
        if not is_large and self._is_crowded():
            in_memory, self.store = self.store, self._store_on_disk(cleanup)
            self.store.bulk_extend(in_memory)

    def _is_crowded(self) -> bool:
        [[crowding]] = cast(QuerySolutions, self.store.query(_CROWDING))
        return float(crowding.value) > _CROWDING_IN_MEMORY

    def _load(self) -> float:
        load = self.summary.converted / (BATCHED_IN_MEMORY if self.sieve else RECORDS_IN_MEMORY)
        return load + sum(file.size for file in self.files) / RDF_BYTES_IN_MEMORY

    def _store_on_disk(self, cleanup: ExitStack) -> Store:
        folder = tempfile.TemporaryDirectory(prefix="rameau-skos-", ignore_cleanup_errors=True)
        store = Store(cleanup.enter_context(folder))
        # A store has no close(): dropping it lets go of its files before the folder is removed.
        cleanup.callback(lambda: self.__dict__.pop("store", None))
        return store

    def _noted_pieces(self) -> Iterator[bytes]:
        for piece, rewritten in self._inputs.rendered(_noted, self._options):
            self.rewritten.include(rewritten)
            yield piece

    def _noted_quads(self, file: RdfFile) -> Iterator[Quad]:
        last = None
        for (subject, predicate, value, _), line in file.quads():
            if subject != last:
                last = subject
                row = (str(subject), file.name, line or None)
                self._subjects.execute("INSERT OR IGNORE INTO subject VALUES (?, ?, ?)", row)
            if isinstance(value, pyoxigraph.Literal):
                self.rewritten.note(
                    predicate.value, value.value, value.language, value.datatype.value
                )
            yield Quad(subject, predicate, value)

    @cached_property
    def graph(self) -> "rdflib.Graph":
        """The same data for pySHACL, read again so that the store has rewritten none of it."""
        graph = libraries.to_rdflib(self._inputs.descriptions(self._options), {})
        for file in self.files:
            file.add_to(graph)
        return graph

    def counts(self) -> dict[str, int]:
        [row] = cast(QuerySolutions, self.store.query(_CONCEPTS))
        nodes, stubs = (int(term.value) if term else 0 for term in row)
        places = self.store.quads_for_pattern(None, None, NamedNode(RS + "PlaceAuthority"))
        # An audit dump stands for its records.
        documents = self.store.quads_for_pattern(None, NamedNode(RS + "subjectField"), None)
        records = self.summary.converted or sum(1 for _ in places)
        records += len({quad.subject for quad in documents})
        return {"concepts": nodes - stubs, "stubs": stubs, "records": records}

    def imports(self) -> list[str]:
        quads = self.store.quads_for_pattern(None, NamedNode(OWL + "imports"), None)
        return sorted(str(quad.object) for quad in quads)

    def values(self, node: Node, predicate: str) -> list[Node]:
        if not isinstance(node, NamedNode | pyoxigraph.BlankNode):
            return []
        return [
            quad.object for quad in self.store.quads_for_pattern(node, NamedNode(predicate), None)
        ]

    def is_confidential(self, node: Node) -> bool:
        predicates = (NamedNode(f"{RS}{kind}Note") for kind in CONFIDENTIAL)
        return any(
            True
            for predicate in predicates
            for _ in self.store.quads_for_pattern(None, predicate, node)
        )

    def whereabouts(self, nodes: set[Node]) -> dict[Node, tuple[Origin | None, str | None]]:
        """Where each node is described, and its record number."""
        iris = {node.value for node in nodes if isinstance(node, NamedNode)}
        keys = {
            NamedNode(iri): key
            for key in (self._index.keys() if iris else ())
            for iri in {self._names.record(key), self._names.outside(key)} & iris
        }
        found: dict[Node, tuple[Origin | None, str | None]] = {}
        for node in nodes:
            if isinstance(node, NamedNode) and node in keys:
                found[node] = self._index.origin(keys[node]), control_number(keys[node])
                continue
            query = "SELECT file, line FROM subject WHERE name = ?"
            row = self._subjects.execute(query, (str(node),)).fetchone()
            numbers = self.values(node, DCTERMS + "identifier")
            number = min(
                (n.value for n in numbers if isinstance(n, pyoxigraph.Literal)), default=None
            )
            found[node] = Origin(row[0], line=row[1]) if row else self._only_file(), number
        return found

    def _only_file(self) -> Origin | None:
        return Origin(self.files[0].name) if len(self.files) == 1 else None


def _noted(descriptions: list[Description]) -> tuple[bytes, Rewritten]:
    rewritten = Rewritten()
    for predicate, value in {pair for _, statements in descriptions for pair in statements}:
        if isinstance(value, Literal):
            rewritten.note(predicate, value.text, value.language, value.datatype)
    return as_ntriples(descriptions), rewritten
