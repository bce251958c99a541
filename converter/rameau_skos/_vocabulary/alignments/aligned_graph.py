"""A graph with reviewed matches merged into it, and what they bring."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.intake import problem_at
from rameau_skos._mapping.naming import Helpers
from rameau_skos._mapping.places import add_coordinates
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._mapping.resource import Resource, once
from rameau_skos._mapping.term_labels import describe_terms
from rameau_skos._model.authority import Box
from rameau_skos._model.identifiers import Key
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
from rameau_skos._support.progress import Progress
from rameau_skos._vocabulary.alignments.files import read_alignments
from rameau_skos._vocabulary.alignments.resolving import Resolved, resolve
from rameau_skos._vocabulary.alignments.stated import AlignmentFile, StatedMatch
from rameau_skos._vocabulary.blocks import Batch, Render
from rameau_skos._vocabulary.graph import Graph, Piece

_COORDINATES = (GEO + "lat", GEO + "long", GEOSPARQL + "hasGeometry")
_TERMS_OF_COORDINATES = (*_COORDINATES, GEOSPARQL + "Geometry", GEOSPARQL + "asWKT")
_Noting = Render[tuple[Piece, set[str]]]


def read_files(paths: Iterable[Path]) -> list[AlignmentFile]:
    return [file for path in paths for file in read_alignments(path)]


def aligned(
    graph: Graph, files: list[AlignmentFile], jobs: int, progress: Progress | None
) -> Graph:
    return AlignedGraph(graph, resolve(files, graph, jobs, progress))


class AlignedGraph(Graph):
    def __init__(self, graph: Graph, resolved: Resolved) -> None:
        self._graph, self._resolved = graph, resolved
        self.options, self.naming, self.rdf_names = graph.options, graph.naming, graph.rdf_names
        self.has_confidential_notes = graph.has_confidential_notes
        notices = (problem_at(notice.origin, notice.text) for notice in resolved.notices)
        self.summary = replace(graph.summary, notices=(*notices, *graph.summary.notices))
        self._merger = _Merger(resolved, graph)

    def rendered(
        self, render: Render[Piece], jobs: int = 1, progress: Progress | None = None
    ) -> Iterator[Piece]:
        return self._merged(render, lambda noting: self._graph.rendered(noting, jobs, progress))

    def rendered_to_check(
        self, render: Render[Piece], size: int, jobs: int, progress: Progress | None
    ) -> Iterator[Piece]:
        return self._merged(
            render, lambda noting: self._graph.rendered_to_check(noting, size, jobs, progress)
        )

    def _merged(
        self,
        render: Render[Piece],
        pieces: Callable[[_Noting[Piece]], Iterator[tuple[Piece, set[str]]]],
    ) -> Iterator[Piece]:
        missing = dict(self._merger.others)
        for piece, described in pieces(partial(self._merger.render, render)):
            for subject in described:
                missing.pop(subject, None)
            yield piece
        yield render(Batch([[Description(*each)] for each in sorted(missing.items())], {}))

    def audited(self, *, unchecked_details: bool) -> Graph:
        return AlignedGraph(
            self._graph.audited(unchecked_details=unchecked_details), self._resolved
        )

    def for_the_public(self) -> Graph:
        public = self._graph.for_the_public()
        return self if public is self._graph else AlignedGraph(public, self._resolved)

    def origins(self, subjects: Iterable[str]) -> dict[str, tuple[Origin | None, str | None]]:
        return self._graph.origins(subjects)

    def catalogued(self, subject: str) -> Catalogued | None:
        return self._graph.catalogued(subject)

    def iri_of(self, key: Key) -> str | None:
        return self._graph.iri_of(key)

    def key_labelled(self, label: str) -> Key | None:
        return self._graph.key_labelled(label)


class _Merger:
    """It is sent to the workers."""

    def __init__(self, resolved: Resolved, graph: Graph) -> None:
        self._matches = resolved.matches
        self._base_uri = graph.options.base_uri
        self._is_full = graph.options.profile != "skos"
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

    def render(self, render: Render[Piece], batch: Batch) -> tuple[Piece, set[str]]:
        """Also tells which of the other subjects the batch describes."""
        described = self.others.keys() & {block[0].subject for block in batch.blocks}
        return render(Batch(list(map(self._block, batch.blocks)), batch.implied)), described

    def _block(self, block: Block) -> Block:
        (subject, stated), *helpers = block
        if subject in self.others:
            return [Description(subject, once([*stated, *self.others[subject]])), *helpers]
        if subject not in self._matches:
            return block
        name = hashlib.sha256(subject.encode()).hexdigest()[:16]
        resource = Resource(subject, Helpers(self._base_uri, name))
        resource.statements, resource.nodes = list(stated), helpers
        matches = sorted(self._matches[subject], key=lambda match: match[:3])
        # data.bnf.fr spells GeoNames' URIs with http, and one link is enough.
        known = {(p, registered_uri(v)) for p, v in stated if isinstance(v, str) and "Match" in p}
        for match in matches:
            if (statement := (f"{SKOS}{match.relation}Match", match.object)) not in known:
                resource.add(*statement)
        if self._is_full:
            _add_facts(resource, [match for match in matches if match.relation == "exact"])
        return resource.block()


def _add_facts(resource: Resource, exact: list[StatedMatch]) -> None:
    """What the record itself says outweighs them."""
    predicates = {predicate for predicate, _ in resource.statements}
    positions = [match.position for match in exact if match.position]
    if positions and predicates.isdisjoint(_COORDINATES):
        latitude, longitude = positions[0]
        add_coordinates(resource, [Box(longitude, longitude, latitude, latitude)])
    if RS + "inseeCode" not in predicates:
        for code in sorted({match.insee for match in exact if match.insee}):
            resource.add(RS + "inseeCode", Literal(code))
