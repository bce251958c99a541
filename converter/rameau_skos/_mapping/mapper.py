"""Puts the whole graph together, one subject after the other, in a fixed order."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import TypeVar

from rameau_skos._mapping import details, parts, places, skos
from rameau_skos._mapping.audit import Audit, Territories, describe_territories, stated_link
from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.options import Options
from rameau_skos._mapping.record_index import Outside, RecordIndex
from rameau_skos._mapping.resource import Resource
from rameau_skos._mapping.scheme import describe_scheme
from rameau_skos._mapping.term_labels import describe_terms, terms_in
from rameau_skos._model.authority import Authority
from rameau_skos._model.identifiers import Key, control_number, official_iri
from rameau_skos._rdf.terms import (
    LABEL,
    RS,
    SKOS,
    TRUE,
    TYPE,
    Block,
    Description,
    Literal,
    Statement,
)
from rameau_skos._support.progress import Progress, counted
from rameau_skos._support.workers import in_order

_Piece = TypeVar("_Piece")
# It runs in the workers, so it has to be picklable.
Render = Callable[[list[Block]], _Piece]

_BATCH = 100
_LINKS_LIKE_A_RECORD = 12


class Mapper:
    def __init__(self, index: RecordIndex, options: Options, names: Names) -> None:
        self._index = index
        self._options = options
        self._names = names
        self._audit = Audit(names, index) if options.profile == "audit" else None
        with_narrower = options.top_concepts == "with-narrower"
        tops = index.top_concepts(with_narrower=True) if with_narrower else []
        self._tops = dict.fromkeys(tops or index.top_concepts(with_narrower=False))

    def rendered(
        self, render: Render[_Piece], jobs: int, progress: Progress | None
    ) -> Iterator[_Piece]:
        """The graph in pieces, which are the same however many processes make them."""
        noting = partial(self._noting_terms, render)
        used: set[str] = set()
        territories: Territories = {}
        for piece, terms, named in self._pieces(noting, _BATCH, jobs, progress):
            used |= terms
            territories |= named
            yield piece
        piece, terms, _ = noting([[territory] for territory in describe_territories(territories)])
        yield piece
        yield render([[term] for term in describe_terms(used | terms)])

    def whole_batches(
        self, render: Render[_Piece], size: int, jobs: int, progress: Progress | None
    ) -> Iterator[_Piece]:
        """Pieces that can be checked alone, since each has the territories that it names."""
        used: set[str] = set()
        for piece, terms in self._pieces(
            partial(self._with_territories, render), size, jobs, progress
        ):
            used |= terms
            yield piece
        yield render([[term] for term in describe_terms(used)])

    def _noting_terms(
        self, render: Render[_Piece], blocks: list[Block]
    ) -> tuple[_Piece, set[str], Territories]:
        terms = set() if self._options.profile == "skos" else terms_in(blocks)
        return render(blocks), terms, self._take_territories()

    def _with_territories(
        self, render: Render[_Piece], blocks: list[Block]
    ) -> tuple[_Piece, set[str]]:
        territories = describe_territories(self._take_territories())
        blocks = [*blocks, *([territory] for territory in territories)]
        # Like the ordered parts, the labels of terms are read only by a user's own shapes.
        return render(blocks), terms_in(blocks) if self._options.ordered_parts else set()

    def _take_territories(self) -> Territories:
        return self._audit.take_territories() if self._audit else {}

    def _pieces(
        self, render: Render[_Piece], size: int, jobs: int, progress: Progress | None
    ) -> Iterator[_Piece]:
        yield render([[describe_scheme(self._options, self._names, list(self._tops))]])
        link_counts = counted(self._index.link_counts(), "Converting records", progress)
        yield from in_order(partial(self._render_span, render), _spans(link_counts, size), jobs)
        others = self._others()
        while batch := [[description] for description in islice(others, size)]:
            yield render(batch)

    def _render_span(self, render: Render[_Piece], span: tuple[Key, Key]) -> _Piece:
        edges = self._index.edges(*span)
        authorities = self._index.authorities(*span)
        return render([self._record(each, edges.get(each.key, [])) for each in authorities])

    def _others(self) -> Iterator[Description]:
        stated_by_topics = self._stated_by_topics()
        for outside in self._index.outside():
            yield from self._outside(outside, stated_by_topics.pop(outside.key, []))
        for key, statements in stated_by_topics.items():
            yield Description(self._names.outside(key), [(RS + "inInput", TRUE), *statements])

    def _record(self, authority: Authority, edges: list[tuple[str, Key]]) -> Block:
        names, index = self._names, self._index
        resource = Resource(names.record(authority.key), names.helpers(authority.key))
        skos.add_identity(resource, authority, names)
        resource.statements += self._position(authority.key, edges)
        skos.add_links(resource, authority, names, index)
        skos.add_matches(resource, authority, names)
        skos.add_notes(resource, authority)
        skos.add_provenance(resource, authority, names)
        if self._options.profile != "skos":
            self._add_details(resource, authority)
        if self._audit:
            self._audit.add(resource, authority)
        return resource.block()

    def _add_details(self, resource: Resource, authority: Authority) -> None:
        if authority.is_reference:
            resource.statements.insert(0, (TYPE, RS + "GeneralReference"))
        else:
            parts.add_parts(resource, authority)
            if self._options.ordered_parts:
                parts.add_ordered_parts(resource, authority)
            parts.add_periods(resource, authority)
            if not authority.is_deleted and (base := places.base_of(authority, self._index)):
                resource.add(RS + "subdivides", self._names.record(base))
            # The code lists of territories and generic terms are French.
            if authority.is_place and authority.heading.language == "fr":
                places.add_place(resource, authority, self._names, self._index)
            places.add_coordinates(resource, authority)
        details.add_usage(resource, authority)
        details.add_equivalents(resource, authority)
        details.add_sources(resource, authority)
        details.add_link_details(resource, authority, self._names)

    def _position(self, key: Key, edges: list[tuple[str, Key]]) -> list[Statement]:
        names = self._names
        top: list[Statement] = [(SKOS + "topConceptOf", names.scheme)] if key in self._tops else []
        return top + [(SKOS + predicate, names.record(other)) for predicate, other in edges]

    def _outside(self, outside: Outside, stated: list[Statement]) -> Iterator[Description]:
        key, names = outside.key, self._names
        # A link can give a number and no heading.
        label = Literal(outside.label or control_number(key), outside.language)
        iri, official = names.record(key), official_iri(key)
        facts = [(RS + "inInput", TRUE), *stated] if self._audit and self._index.has(key) else []
        if not outside.is_stub:
            yield Description(names.outside(key), [(LABEL, label), *facts])
            return
        statements: list[Statement] = [
            (TYPE, SKOS + "Concept"),
            (SKOS + "prefLabel", label),
            (SKOS + "inScheme", names.scheme),
            (RS + "stub", TRUE),
            *self._position(key, self._index.edges(key, key).get(key, [])),
        ]
        if official and official != iri:
            statements.append((SKOS + "exactMatch", official))
        yield Description(iri, statements + facts)

    def _stated_by_topics(self) -> dict[Key, list[Statement]]:
        stated: dict[Key, list[Statement]] = {}
        if self._audit:
            for source, relation, target in self._index.topics_linked_with_concepts():
                stated.setdefault(source, []).append(
                    stated_link(relation, self._names.record(target))
                )
        return stated


def _spans(link_counts: Iterable[tuple[Key, int]], size: int) -> Iterator[tuple[Key, Key]]:
    """The first and last key of each batch. The oldest records are hubs, and count for more."""
    first, weight = None, 0
    for key, links in link_counts:
        first, weight = first or key, weight + 1 + links // _LINKS_LIKE_A_RECORD
        if weight >= size:
            yield first, key
            first, weight = None, 0
    if first:
        yield first, key
