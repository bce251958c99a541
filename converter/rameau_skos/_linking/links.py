"""Which authority each element of a subject stands for."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, cast, get_args

from rameau_skos._model.catalogue import Element, Level, Role, Subject
from rameau_skos._model.identifiers import official_iri
from rameau_skos._vocabulary.concepts import Concept
from rameau_skos._vocabulary.matching.homonyms import by_hierarchy
from rameau_skos._vocabulary.matching.lexicon import Lexicon, Match, Method, Wanted, distinct

Fate = Literal["linked", "unlinked", "other_vocabulary"]

_LEVELS: tuple[Level, ...] = get_args(Level)


class Link(NamedTuple):
    """Some elements in a row, and the authority that they spell together, if any."""

    start: int
    size: int
    role: Role
    text: str
    number: str | None  # as typed
    uri: str | None = None
    method: Method | None = None
    concept: Concept | None = None  # None too where the authorities do not have that number
    candidates: tuple[Concept, ...] = ()

    @property
    def is_by_number(self) -> bool:
        return self.method in ("Number", "FormerNumber", "UncheckedNumber")


class Linked(NamedTuple):
    subject: Subject
    links: tuple[Link, ...]
    is_rameau: bool

    @property
    def place(self) -> Link | None:
        """The link that the document is about."""
        for link in self.links:
            if link.role == "head" or self.subject.is_hierarchy or len(self.subject.elements) == 1:
                is_place = not link.concept or link.concept.may_be_place
                return link if link.uri and is_place else None
        return None

    @property
    def fate(self) -> Fate:
        return "linked" if self.place else "unlinked" if self.is_rameau else "other_vocabulary"


def link(subject: Subject, lexicon: Lexicon, *, assume_rameau: bool) -> Linked:
    is_rameau = assume_rameau if subject.is_rameau is None else subject.is_rameau
    if not is_rameau or not subject.elements:
        return Linked(subject, (), is_rameau)
    if subject.is_hierarchy:
        return Linked(subject, (_most_specific(subject.elements, lexicon),), True)
    return Linked(subject, tuple(_links(subject.elements, lexicon)), True)


def _links(elements: Sequence[Element], lexicon: Lexicon) -> Iterator[Link]:
    start = 0
    while start < len(elements):
        # A number covers the elements up to the next one, at most.
        later = (rank for rank in range(start + 1, len(elements)) if elements[rank].number)
        run = elements[start : next(later, None)]
        found = _by_number(start, run, lexicon) or _by_text(start, run, lexicon)
        yield found
        start += found.size


def _by_number(start: int, run: Sequence[Element], lexicon: Lexicon) -> Link | None:
    number, key = run[0].number, run[0].key
    match = lexicon.by_number(number, key) if number else None
    if not match or not match.concept:
        uri = official_iri(key) if key else None
        return _link(start, run)._replace(uri=uri, method="UncheckedNumber") if uri else None
    concept = match.concept
    spelt = (
        size
        for size in range(len(run), 0, -1)
        if any(form.concept == concept for form in lexicon.forms(_text(run[:size])))
    )
    size = len(concept.components) or 1
    # With a variant "France -- Histoire", the record France still covers its heading alone.
    sizes = list(spelt) if len(run) > 1 else []
    return _link(start, run[: size if size in sizes or not sizes else sizes[0]], match)


def _by_text(start: int, run: Sequence[Element], lexicon: Lexicon) -> Link:
    wanted = _wanted(run[0].role)
    for size in range(len(run), 0, -1):
        if match := lexicon.by_text(_text(run[:size]), wanted):
            return _link(start, run[:size], match)
    is_place = run[0].role in ("head", "place")
    namesakes = distinct(lexicon.named(run[0].text)) if is_place else ()
    return _link(start, run[:1], Match(None, None, namesakes))


def _wanted(role: Role) -> Wanted:
    if role == "head":
        return lambda concept: concept.may_be_place or concept.kind == "Reference"
    if role == "place":
        return lambda concept: concept.may_be_place
    if role == "period":
        return lambda concept: concept.kind in ("Period", "TopicOrPeriod")
    return lambda concept: concept.kind in ("Topic", "Period", "TopicOrPeriod")


def _most_specific(elements: Sequence[Element], lexicon: Lexicon) -> Link:
    named = [rank for rank, element in enumerate(elements) if element.role != "missing"] or [0]
    ranks = [rank for rank in named if elements[rank].role != "continent"] or named
    if elements[ranks[-1]].role not in ("feature", "space", "missing"):
        ranks = sorted(ranks, key=lambda rank: _depth(elements[rank].role))
    start = ranks[-1]
    numbered = next((element for element in elements if element.number), elements[start])
    element = elements[start]._replace(number=numbered.number, key=numbered.key)
    if found := _by_number(start, [element], lexicon):
        return found
    larger = [elements[rank].text for rank in named if rank != start]
    match = by_hierarchy(lexicon, element.text, cast(Level, element.role), larger)
    return _link(start, [element], match)


def _depth(role: Role) -> int:
    return -1 if role in ("feature", "space") else _LEVELS.index(cast(Level, role))


def _link(start: int, elements: Sequence[Element], match: Match | None = None) -> Link:
    concept, method, candidates = match or Match(None)
    known = concept if concept and not concept.is_stub else None
    first = elements[0]
    return Link(
        *(start, len(elements), first.role, _text(elements), first.number),
        *(concept.uri if concept else None, method, known, candidates),
    )


def _text(elements: Sequence[Element]) -> str:
    return " -- ".join([element.text for element in elements])
