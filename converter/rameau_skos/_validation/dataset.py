"""The graph to check: converted records and RDF files, in one store."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, cast

import pyoxigraph
from pyoxigraph import NamedNode, QuerySolutions, Store

from rameau_skos._documents.origins import Origin
from rameau_skos._model.authority import CONFIDENTIAL
from rameau_skos._rdf import libraries
from rameau_skos._rdf.libraries import bulk_load
from rameau_skos._rdf.syntaxes import as_ntriples
from rameau_skos._rdf.terms import OWL, RS, SKOS, Description, Literal
from rameau_skos._shacl.fast import Rewritten
from rameau_skos._shacl.shapes import Node
from rameau_skos._support.progress import Progress
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._validation.batch_checks import BatchChecks
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.graph import Graph

if TYPE_CHECKING:
    import rdflib


# Past these sizes the store is kept on disk, where it is slower but its memory is bounded.
RECORDS_IN_MEMORY = 30_000
BATCHED_IN_MEMORY = 150_000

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
        source: Graph,
        cleanup: ExitStack,
        batch_checks: BatchChecks | None = None,
        jobs: int = 1,
        progress: Progress | None = None,
    ) -> None:
        self.source = source
        self.batch_checks = batch_checks
        self.rewritten = Rewritten()
        size = source.summary.concepts + source.summary.deprecated
        is_large = size > (BATCHED_IN_MEMORY if batch_checks else RECORDS_IN_MEMORY)
        self.store = self._store_on_disk(cleanup) if is_large else Store()
        if batch_checks:
            bulk_load(self.store, batch_checks.ntriples(source, jobs, progress))
        else:
            bulk_load(self.store, self._noted_pieces(jobs, progress))
        if not is_large and self._is_crowded():
            in_memory, self.store = self.store, self._store_on_disk(cleanup)
            self.store.bulk_extend(in_memory)

    def _is_crowded(self) -> bool:
        [[crowding]] = cast(QuerySolutions, self.store.query(_CROWDING))
        return float(crowding.value) > _CROWDING_IN_MEMORY

    def _store_on_disk(self, cleanup: ExitStack) -> Store:
        folder = TemporaryFolder()
        cleanup.callback(folder.close)
        store = Store(folder.path)
        # A store has no close(): dropping it lets go of its files before the folder is removed.
        cleanup.callback(lambda: self.__dict__.pop("store", None))
        return store

    def _noted_pieces(self, jobs: int, progress: Progress | None) -> Iterator[bytes]:
        for piece, rewritten in self.source.rendered(_noted, jobs, progress):
            self.rewritten.include(rewritten)
            yield piece

    @cached_property
    def graph(self) -> "rdflib.Graph":
        """The same data for pySHACL, read again so that the store has rewritten none of it."""
        return libraries.to_rdflib(chain.from_iterable(self.source.rendered(_as_judged)), {})

    def counts(self) -> dict[str, int]:
        summary = self.source.summary
        places = self.store.quads_for_pattern(None, None, NamedNode(RS + "PlaceAuthority"))
        # An audit dump stands for its records.
        documents = self.store.quads_for_pattern(None, NamedNode(RS + "subjectField"), None)
        records = summary.converted or sum(1 for _ in places)
        records += len({quad.subject for quad in documents})
        return {
            "concepts": summary.concepts + summary.deprecated,
            "stubs": summary.stubs,
            "records": records,
        }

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
        names = {node: node.value if isinstance(node, NamedNode) else str(node) for node in nodes}
        found = self.source.origins(names.values())
        return {node: found.get(name, (None, None)) for node, name in names.items()}


def _as_judged(batch: Batch) -> list[Description]:
    """What the input states, in plain SKOS too. A missing inverse stays missing."""
    respelled = (Description(subject, more.respelled) for subject, more in batch.implied.items())
    return [*batch.stated(), *respelled]


def _noted(batch: Batch) -> tuple[bytes, Rewritten]:
    descriptions, rewritten = _as_judged(batch), Rewritten()
    for predicate, value in {pair for _, statements in descriptions for pair in statements}:
        if isinstance(value, Literal):
            rewritten.note(predicate, value.text, value.language, value.datatype)
    return as_ntriples(descriptions), rewritten
