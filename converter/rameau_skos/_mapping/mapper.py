"""Puts the whole graph together, one subject after the other, in a fixed order."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from rameau_skos._mapping import details, parts, places, skos
from rameau_skos._mapping.audit import Audit, stated_link
from rameau_skos._mapping.audit_forms import Territories, describe_territories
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
from rameau_skos._support.language import tr
from rameau_skos._support.progress import Progress, counted
from rameau_skos._support.workers import in_order

_Piece = TypeVar("_Piece")
_Checked = TypeVar("_Checked")
# It runs in the workers, so it has to be picklable.
Render = Callable[[list[Block]], _Piece]

_BATCH = 100
_LINKS_LIKE_A_RECORD = 12


class _Span(NamedTuple):
    """A batch of records, by their keys."""

    first: Key
    last: Key


class _Subject(NamedTuple):
    public: Block  # nothing if only the audit profile describes it
    whole: Block  # with the audit's facts, in that profile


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
        used: set[str] = set()
        territories: Territories = {}
        for piece, terms, named in self._pieces(
            partial(self._noting_terms, render), _BATCH, jobs, progress
        ):
            used |= terms
            territories |= named
            yield piece
        described = [[territory] for territory in describe_territories(territories)]
        yield render(described)
        yield render(_term_blocks(used | self._terms_in(described)))

    def whole_batches(
        self, render: Render[_Piece], size: int, jobs: int, progress: Progress | None
    ) -> Iterator[_Piece]:
        """Pieces that can be checked alone, since each has the territories that it names."""
        # Like the unchecked details, the labels of terms are read only by a user's own shapes.
        checking = partial(self._with_territories, render, self._options.unchecked_details)
        used: set[str] = set()
        for piece, terms in self._pieces(checking, size, jobs, progress):
            used |= terms
            yield piece
        yield render(_term_blocks(used))

    def public_and_whole_batches(
        self,
        render: Render[_Piece],
        check: Render[_Checked],
        jobs: int,
        progress: Progress | None,
        *,
        checks_terms: bool,
    ) -> Iterator[tuple[_Piece, _Checked]]:
        """`render` gets the pieces of the full profile, and `check` those of `whole_batches`."""
        both = partial(self._public_and_whole, render, check, checks_terms)
        public_terms: set[str] = set()
        checked_terms: set[str] = set()
        for piece, terms, checked, more_terms in self._pieces(both, _BATCH, jobs, progress):
            public_terms |= terms
            checked_terms |= more_terms
            yield piece, checked
        yield render(_term_blocks(public_terms)), check(_term_blocks(checked_terms))

    def _noting_terms(
        self, render: Render[_Piece], subjects: list[_Subject]
    ) -> tuple[_Piece, set[str], Territories]:
        blocks = [subject.whole for subject in subjects]
        return render(blocks), self._terms_in(blocks), self._take_territories()

    def _with_territories(
        self, render: Render[_Piece], notes_terms: bool, subjects: list[_Subject]
    ) -> tuple[_Piece, set[str]]:
        blocks = [subject.whole for subject in subjects]
        blocks += [[territory] for territory in describe_territories(self._take_territories())]
        return render(blocks), terms_in(blocks) if notes_terms else set()

    def _public_and_whole(
        self,
        render: Render[_Piece],
        check: Render[_Checked],
        checks_terms: bool,
        subjects: list[_Subject],
    ) -> tuple[_Piece, set[str], _Checked, set[str]]:
        public = [subject.public for subject in subjects if subject.public]
        checked, checked_terms = self._with_territories(check, checks_terms, subjects)
        return render(public), terms_in(public), checked, checked_terms

    def _terms_in(self, blocks: list[Block]) -> set[str]:
        return set() if self._options.profile == "skos" else terms_in(blocks)

    def _take_territories(self) -> Territories:
        return self._audit.take_territories() if self._audit else {}

    def _pieces(
        self,
        render: Callable[[list[_Subject]], _Piece],
        size: int,
        jobs: int,
        progress: Progress | None,
    ) -> Iterator[_Piece]:
        scheme = [describe_scheme(self._options, self._names, list(self._tops))]
        yield render([_Subject(scheme, scheme)])
        link_counts = counted(self._index.link_counts(), tr("Converting records"), progress)
        others = self._others()
        batches: Iterator[_Span | list[_Subject]] = chain(
            _spans(link_counts, size), iter(lambda: list(islice(others, size)), [])
        )
        yield from in_order(
            partial(self._render_batch, render),
            batches,
            jobs,
            # A few stubs are no reason to start workers.
            is_worth_sending=lambda batch: isinstance(batch, _Span) or len(batch) == size,
        )

    def _render_batch(
        self, render: Callable[[list[_Subject]], _Piece], batch: _Span | list[_Subject]
    ) -> _Piece:
        if not isinstance(batch, _Span):
            return render(batch)
        edges = self._index.edges(*batch)
        authorities = self._index.authorities(*batch)
        return render([self._record(each, edges.get(each.key, [])) for each in authorities])

    def _others(self) -> Iterator[_Subject]:
        stated_by_topics = self._stated_by_topics()
        for outside in self._index.outside():
            subject, statements = public = self._outside(outside)
            stated = stated_by_topics.pop(outside.key, [])
            if self._audit and self._index.has(outside.key):
                statements = [*statements, (RS + "inInput", TRUE), *stated]
            yield _Subject([public], [Description(subject, statements)])
        for key, stated in stated_by_topics.items():
            topic = Description(self._names.outside(key), [(RS + "inInput", TRUE), *stated])
            yield _Subject([], [topic])

    def _record(self, authority: Authority, edges: list[tuple[str, Key]]) -> _Subject:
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
        public = resource.block()
        if not self._audit:
            return _Subject(public, public)
        # Apart, so that no fact of the audit can reach the public block.
        facts = Resource(resource.iri, resource.helpers)
        self._audit.add(facts, authority)
        return _Subject(public, _joined(public, facts.block()))

    def _add_details(self, resource: Resource, authority: Authority) -> None:
        has_all = self._options.unchecked_details
        # The code lists of territories and generic terms are French.
        is_french_place = authority.is_place and authority.heading.language == "fr"
        if authority.is_reference:
            resource.statements.insert(0, (TYPE, RS + "GeneralReference"))
        else:
            parts.add_parts(resource, authority)
            if has_all:
                parts.add_ordered_parts(resource, authority)
                parts.add_periods(resource, authority)
                if not authority.is_deleted and (base := places.base_of(authority, self._index)):
                    resource.add(RS + "subdivides", self._names.record(base))
            if is_french_place:
                places.add_kind(resource, authority)
            if is_french_place and has_all:
                places.add_location(resource, authority, self._names, self._index)
            if has_all:
                places.add_coordinates(resource, authority.boxes)
        details.add_usage(resource, authority)
        if has_all:
            details.add_codes(resource, authority)
        details.add_equivalents(resource, authority)
        details.add_sources(resource, authority)
        details.add_link_details(resource, authority, self._names)

    def _position(self, key: Key, edges: list[tuple[str, Key]]) -> list[Statement]:
        names = self._names
        top: list[Statement] = [(SKOS + "topConceptOf", names.scheme)] if key in self._tops else []
        return top + [(SKOS + predicate, names.record(other)) for predicate, other in edges]

    def _outside(self, outside: Outside) -> Description:
        key, names = outside.key, self._names
        # A link can give a number and no heading.
        label = Literal(outside.label or control_number(key), outside.language)
        iri, official = names.record(key), official_iri(key)
        if not outside.is_stub:
            return Description(names.outside(key), [(LABEL, label)])
        statements: list[Statement] = [
            (TYPE, SKOS + "Concept"),
            (SKOS + "prefLabel", label),
            (SKOS + "inScheme", names.scheme),
            (RS + "stub", TRUE),
            *self._position(key, self._index.edges(key, key).get(key, [])),
        ]
        if official and official != iri:
            statements.append((SKOS + "exactMatch", official))
        return Description(iri, statements)

    def _stated_by_topics(self) -> dict[Key, list[Statement]]:
        stated: dict[Key, list[Statement]] = {}
        if self._audit:
            for source, relation, target in self._index.topics_linked_with_concepts():
                stated.setdefault(source, []).append(
                    stated_link(relation, self._names.record(target))
                )
        return stated


def _joined(block: Block, more: Block) -> Block:
    """Two blocks of one subject."""
    description = Description(block[0].subject, block[0].statements + more[0].statements)
    return [description, *block[1:], *more[1:]]


def _term_blocks(used: set[str]) -> list[Block]:
    return [[term] for term in describe_terms(used)]


def _spans(link_counts: Iterable[tuple[Key, int]], size: int) -> Iterator[_Span]:
    """The oldest records are hubs, and count for more."""
    first, weight = None, 0
    for key, links in link_counts:
        first, weight = first or key, weight + 1 + links // _LINKS_LIKE_A_RECORD
        if weight >= size:
            yield _Span(first, key)
            first, weight = None, 0
    if first:
        yield _Span(first, key)
