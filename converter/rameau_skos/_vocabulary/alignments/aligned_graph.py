"""A graph with reviewed matches merged into it, and what they bring."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.naming import Helpers
from rameau_skos._mapping.options import Profile
from rameau_skos._mapping.places import add_coordinates
from rameau_skos._mapping.resource import Resource, once
from rameau_skos._mapping.term_labels import describe_terms
from rameau_skos._model.authority import Box
from rameau_skos._model.registers import registered_uri
from rameau_skos._rdf.terms import (
    DCTERMS,
    GEO,
    GEOSPARQL,
    LABEL,
    RS,
    SKOS,
    Block,
    Description,
    Literal,
    Statement,
)
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.alignments.resolving import Resolved
from rameau_skos._vocabulary.alignments.stated import RELATIONS, StatedMatch, target_uri
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.graph import Graph, Sink, View

_COORDINATES = (GEO + "lat", GEO + "long", GEOSPARQL + "hasGeometry")
_TERMS_OF_COORDINATES = (*_COORDINATES, GEOSPARQL + "Geometry", GEOSPARQL + "asWKT")


class AlignedGraph(Graph):
    def __init__(self, graph: Graph, resolved: Resolved) -> None:
        self._graph, self._resolved = graph, resolved
        self.options, self.naming, self.language = graph.options, graph.naming, graph.language
        self.records, self.rdf_names = graph.records, graph.rdf_names
        self.has_confidential_notes = graph.has_confidential_notes
        self.account = graph.account.with_notices_first(resolved.notices)

    def traverse(self, sinks: Sequence[Sink], run: Run) -> Iterator[list[Any]]:
        """Merge the matches into each batch, and end with the subjects that none described."""
        mergers = [_Merger(self._resolved, self._graph, sink) for sink in sinks]
        merging = [merger.sink._replace(work=merger.merge_and_work) for merger in mergers]
        missing = [dict(merger.others) for merger in mergers]
        for results in self._graph.traverse(merging, run):
            for others, (_, described) in zip(missing, results, strict=True):
                for subject in described:
                    others.pop(subject, None)
            yield [result for result, _ in results]
        yield [
            sink.work(Batch([[Description(*each)] for each in sorted(others.items())], {}))
            for sink, others in zip(sinks, missing, strict=True)
        ]

    def in_profile(self, profile: Profile) -> Graph:
        graph = self._graph.in_profile(profile)
        return self if graph is self._graph else AlignedGraph(graph, self._resolved)

    def origins(self, subjects: Iterable[str]) -> dict[str, tuple[Origin | None, str | None]]:
        return self._graph.origins(subjects)


class _Merger:
    """Adds the matches to the batches of one sink. It is sent to the workers."""

    def __init__(self, resolved: Resolved, graph: Graph, sink: Sink) -> None:
        self.sink = sink
        self._matches, self._rejected = resolved.matches, resolved.rejected
        self._base_uri = graph.options.base_uri
        self._is_full = graph.options.profile != "skos" or sink.view is not View.DUMP
        # What is said of other subjects than concepts.
        self.others: dict[str, list[Statement]] = {}
        for uri, title, license in sorted(set(resolved.credits)):
            self.others.setdefault(graph.naming.scheme, []).append((DCTERMS + "source", uri))
            statements = self.others.setdefault(uri, [(LABEL, Literal(title))])
            statements += [(DCTERMS + "license", license)] if license else []
        self.others = {subject: once(statements) for subject, statements in self.others.items()}
        if self._is_full and not graph.rdf_names:
            self.others.update(describe_terms(self._terms_used()))

    def _terms_used(self) -> set[str]:
        used: set[str] = set()
        for matches in self._matches.values():
            used.update(_TERMS_OF_COORDINATES if any(m.position for m in matches) else ())
            used.update([RS + "inseeCode"] if any(m.insee for m in matches) else ())
        return used

    def merge_and_work(self, batch: Batch) -> tuple[Any, set[str]]:
        """Return the sink's result, and which of the other subjects the batch describes."""
        described = self.others.keys() & {block[0].subject for block in batch.blocks}
        return self.sink.work(Batch(list(map(self._block, batch.blocks)), batch.implied)), described

    def _block(self, block: Block) -> Block:
        (subject, stated), *helpers = block
        if subject in self.others:
            return [Description(subject, once([*stated, *self.others[subject]])), *helpers]
        if rejected := self._rejected.get(subject):
            stated = [statement for statement in stated if _as_match(statement) not in rejected]
            block = [Description(subject, stated), *helpers]
        if subject not in self._matches:
            return block
        name = hashlib.sha256(subject.encode()).hexdigest()[:16]
        resource = Resource(subject, Helpers(self._base_uri, name))
        resource.statements, resource.nodes = list(stated), helpers
        matches = sorted(self._matches[subject], key=attrgetter("relation", "object"))
        # data.bnf.fr spells GeoNames' URIs with http, and one link is enough.
        known = {(p, registered_uri(v)) for p, v in stated if isinstance(v, str) and "Match" in p}
        for match in matches:
            if (statement := (f"{SKOS}{match.relation}Match", match.object)) not in known:
                resource.add(*statement)
        if self._is_full:
            _add_facts(resource, [match for match in matches if match.relation == "exact"])
        return resource.block()


def _as_match(statement: Statement) -> tuple[str, str | None] | None:
    """Return the relation and the target of a statement, spelled as a reviewed match has them."""
    predicate, value = statement
    if predicate in RELATIONS and isinstance(value, str):
        return RELATIONS[predicate], target_uri(value)
    return None


def _add_facts(resource: Resource, exact: list[StatedMatch]) -> None:
    """Add the coordinates and INSEE codes of the matches, unless the record has its own."""
    predicates = {predicate for predicate, _ in resource.statements}
    positions = [match.position for match in exact if match.position]
    if positions and predicates.isdisjoint(_COORDINATES):
        latitude, longitude = positions[0]
        add_coordinates(resource, [Box(longitude, longitude, latitude, latitude)])
    if RS + "inseeCode" not in predicates:
        for code in sorted({match.insee for match in exact if match.insee}):
            resource.add(RS + "inseeCode", Literal(code))
