"""Finds the authority that each element of a subject stands for."""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import lru_cache
from itertools import takewhile
from typing import cast, get_args

from rameau_skos._linking.decisions import Decisions, Question
from rameau_skos._linking.links import Link, Linked
from rameau_skos._model.catalogue import Element, Level, Role, Subject
from rameau_skos._model.identifiers import official_iri, split_key
from rameau_skos._model.name_keys import match_key
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching import homonyms
from rameau_skos._vocabulary.matching.candidates import RankedConcept, candidates, namesakes
from rameau_skos._vocabulary.matching.lexicon import (
    Lexicon,
    Lookup,
    Wanted,
    distinct,
    numbers_of,
    source_of_number,
)

_LEVELS: tuple[Level, ...] = get_args(Level)
_NAMES_REMEMBERED = 20_000


class SubjectMatcher:
    """Links subjects by their numbers, then by their text, then by a librarian's decisions."""

    def __init__(
        self, lexicon: Lexicon, decisions: Decisions | None = None, *, assume_rameau: bool = True
    ) -> None:
        self._lexicon = lexicon
        self._decisions = decisions or Decisions()
        self._assume_rameau = assume_rameau
        self.other_systems = _other_systems(lexicon)
        self._candidates = lru_cache(_NAMES_REMEMBERED)(self._find_candidates)
        self._numbered = lru_cache(_NAMES_REMEMBERED)(lexicon.by_number)
        self._has_subdivisions = lru_cache(_NAMES_REMEMBERED)(lexicon.has_subdivisions)
        # Most fields are new as a whole, but not their elements.
        self._first_link = lru_cache(_NAMES_REMEMBERED)(self._find_first_link)

    def for_record(self, key: str) -> "SubjectMatcher":
        """Return a matcher for a record that has decisions of its own."""
        matcher = copy(self)
        matcher._decisions = self._decisions.for_record(key)
        matcher._first_link = lru_cache(maxsize=0)(matcher._find_first_link)
        return matcher

    def link(self, subject: Subject) -> Linked:
        elements, is_ours = subject.elements, self._is_of_the_authorities(subject)
        if not is_ours or not elements:
            return Linked(subject, (), is_ours)
        if subject.is_hierarchy:
            return Linked(subject, (self._most_specific(elements),), True)
        links = tuple(self._links(elements))
        if len(links) == len(elements):
            return Linked(subject, links, True)
        return Linked(subject, links, True, tuple(self._covered(elements, links)))

    def _is_of_the_authorities(self, subject: Subject) -> bool:
        if self.other_systems:
            return (subject.system or "").lower() in self.other_systems
        return self._assume_rameau if subject.is_rameau is None else subject.is_rameau

    def _links(self, elements: tuple[Element, ...]) -> Iterator[Link]:
        start = 0
        while start < len(elements):
            found = self._first_link(start, self._run(elements, start), _larger(elements, start))
            yield found
            start += found.size

    def _run(self, elements: tuple[Element, ...], start: int) -> tuple[Element, ...]:
        """Return the longest run of elements from `start` that one link could cover."""
        for end in range(start + 1, len(elements)):
            run = elements[start:end]
            # A number covers the elements up to the next one, at most.
            if elements[end].number or not (run[0].number or self._has_subdivisions(_text(run))):
                return run
        return elements[start:]

    def _find_first_link(self, start: int, run: Sequence[Element], larger: str) -> Link:
        found = self._by_number(start, run, larger)
        if found and not found.concept and found.is_for_place:
            found = self._doubted(found, run[0], self._spelt(found.text, found.role, larger))
        return self._placed(found or self._by_text(start, run, larger), larger)

    def _placed(self, link: Link, larger: str) -> Link:
        """Add what the way to write a link depends on."""
        if link.concept:
            return link._replace(larger=larger, source=self._lexicon.source_of(link.concept).code)
        return link._replace(larger=larger) if larger else link

    def _covered(self, elements: Sequence[Element], links: Sequence[Link]) -> Iterator[Link]:
        """Link by its text each geographic subdivision that is inside one of these links."""
        for link in links:
            for rank in range(link.start + 1, link.start + link.size):
                if elements[rank].role != "place":
                    continue
                larger = _larger(elements, rank)
                found = self._placed(self._by_text(rank, elements[rank : rank + 1], larger), larger)
                if link.concept:
                    yield found._replace(covered_by="known", question=None)
                else:
                    yield found._replace(covered_by="unchecked")

    def _by_number(self, start: int, run: Sequence[Element], larger: str = "") -> Link | None:
        number, key = run[0].number, run[0].key
        match = self._numbered(number, key) if number else None
        if not match or not match.concept:
            uri = official_iri(key) if key else None
            return _link(start, run)._replace(uri=uri, method="UncheckedNumber") if uri else None
        concept = match.concept
        if concept.subdivision_forms and run[0].role == "place":
            # Its number can stand before the larger places of its form, too.
            places = len(list(takewhile(lambda element: element.role == "place", run)))
            size = 1 if larger else min(places, len(concept.subdivision_forms[0]))
            return _link(start, run[:size], match)
        spelt = (
            size
            for size in range(len(run), 0, -1)
            if any(form.concept == concept for form in self._lexicon.forms(_text(run[:size])))
        )
        size = len(concept.components) or 1
        # With a variant "France -- Histoire", the record France still covers its heading alone.
        sizes = list(spelt) if len(run) > 1 else []
        return _link(start, run[: size if size in sizes or not sizes else sizes[0]], match)

    def _spelt(self, text: str, role: Role, larger: str) -> tuple[StoredConcept, ...]:
        """Return the authorities that have this very text as a heading or a variant."""
        if role == "place" and (own := homonyms.by_subdivision_form(self._lexicon, text, larger)):
            return (own.concept,) if own.concept else own.candidates
        if larger:
            inside = homonyms.after_larger_place(self._lexicon, text, larger)
            key = match_key(text)
            if found := [
                c for c in inside if match_key(homonyms.without_location(c, larger)) == key
            ]:
                return tuple(found)
        wanted = self._wanted_at(role, text, larger)
        return distinct(form.concept for form in self._lexicon.forms(text) if wanted(form.concept))

    def _wanted_at(self, role: Role, text: str, larger: str) -> Wanted:
        """Return a test for the authorities whose heading or variant can stand in this place.

        In "$z Pennsylvania $z Lebanon", the last is no country, whichever towns are known.
        """
        wanted = _wanted(role)
        if not larger:
            return wanted
        return lambda concept: (
            wanted(concept)
            and not concept.subdivision_forms
            and (not self._is_indirect(concept) or ("(" in text and not concept.is_subdivided))
        )

    def _is_indirect(self, concept: StoredConcept) -> bool:
        return self._lexicon.source_of(concept).subdivisions == "indirect"

    def _doubted(self, link: Link, element: Element, spelt: Sequence[StoredConcept]) -> Link:
        """Undo the link of an unchecked number if its text is that of another record.

        Either the number or the text could then be the mistake.
        """
        stub = self._lexicon.index.concept(link.uri or "") if spelt else None
        if not spelt or not element.key or (stub and match_key(stub.label) == match_key(link.text)):
            return link
        link = link._replace(candidates=namesakes(spelt))
        agency, number = split_key(element.key)
        # A record with no number of that agency may well be the very one.
        if not all(agency in dict(numbers_of(concept)) for concept in spelt):
            return link
        link = link._replace(uri=None, method=None, has_unknown_number=True)
        return self._decided(link, Question(link.text, number=number))

    def _by_text(self, start: int, run: Sequence[Element], larger: str) -> Link:
        role, text = run[0].role, run[0].text
        wanted = self._wanted_at(role, text, larger)
        match, size = None, len(run)
        while size and not (match := self._lexicon.by_text(_text(run[:size]), wanted)):
            size -= 1
        if match and self._is_misleading(match, start, role, _text(run[:size])):
            match, size = None, 0
        if role not in ("head", "place"):
            return _link(start, run[: size or 1], match)
        if role == "place" and size <= 1:
            own = homonyms.by_subdivision_form(self._lexicon, text, larger)
            match = own or (self._indirectly(text, larger, match) if larger else match)
        link = _link(start, run[: size or 1], match)
        if not match:
            link = link._replace(candidates=self._candidates(text, (larger,) if larger else ()))
        return self._decided(link, Question(link.text, larger))

    def _is_misleading(self, match: Lookup, start: int, role: Role, text: str) -> bool:
        """Tell whether a text that is one authority's variant may be right for something else."""
        if not match.concept or match.method != "Variant":
            return False
        if role in ("head", "place"):
            return self._lexicon.is_larger_place(text)
        # The LC's subdivision "Economic conditions" is a variant of its heading "Economic history".
        return start > 0 and self._is_indirect(match.concept)

    def _indirectly(self, text: str, larger: str, direct: Lookup | None) -> Lookup | None:
        """Look a place up inside the subdivision before it, as in "$y France $y Lyon".

        `direct` is what its text alone finds. After "Italie", "Rome" is the town or the Empire.
        """
        if direct and direct.concept and "(" in text:
            return direct
        inside = homonyms.after_larger_place(self._lexicon, text, larger)
        if not inside and direct and direct.concept and direct.method == "Variant":
            # After "Canada", "London" is not the variant of "Londres (GB)".
            return Lookup(None, None, (direct.concept,)) if "(" in direct.concept.label else direct
        if not inside or (direct and inside == [direct.concept]):
            return direct
        if len(inside) == 1 and not (direct and direct.concept):
            return Lookup(inside[0], "Hierarchy")
        return Lookup(None, None, distinct(filter(None, [*inside, direct and direct.concept])))

    def _most_specific(self, elements: Sequence[Element]) -> Link:
        """Link the smallest place of a hierarchy, which the others only serve to tell apart."""
        named = [rank for rank, element in enumerate(elements) if element.role != "missing"] or [0]
        ranks = [rank for rank in named if elements[rank].role != "continent"] or named
        if elements[ranks[-1]].role not in ("feature", "space", "missing"):
            ranks = sorted(ranks, key=lambda rank: _depth(elements[rank].role))
        start = ranks[-1]
        numbered = next((element for element in elements if element.number), elements[start])
        element = elements[start]._replace(number=numbered.number, key=numbered.key)
        found = self._by_number(start, [element])
        if found and found.concept:
            return found
        larger = tuple(elements[rank].text for rank in named if rank != start)
        level = cast(Level, element.role)
        match = homonyms.by_hierarchy(self._lexicon, element.text, level, larger)
        if found:
            return self._doubted(found, element, [match.concept] if match.concept else [])
        link = _link(start, [element], match)
        if not link.is_for_place:
            return link
        if not (match.concept or match.candidates):
            link = link._replace(candidates=self._candidates(element.text, larger))
        return self._decided(link, Question(link.text, " -- ".join(larger), level))

    def _decided(self, link: Link, question: Question) -> Link:
        """Apply a librarian's choice. It outweighs the text, lest a new namesake undo it."""
        # The choice for "LOIRE" is none for "Loiré", which its spelling settles.
        if link.uri and question not in self._decisions.as_spelt:
            return link
        choice = self._decisions.choice_for(question)
        if isinstance(choice, StoredConcept):
            return link._replace(
                uri=choice.uri, method="Decision", concept=choice, question=question
            )
        return link if link.uri else link._replace(question=question, is_left_unlinked=bool(choice))

    def _find_candidates(self, text: str, larger: Sequence[str]) -> tuple[RankedConcept, ...]:
        return tuple(candidates(self._lexicon, text, larger, _wanted("place"), all_kinds=False))


def _other_systems(lexicon: Lexicon) -> frozenset[str]:
    """Return the codes of the authorities' vocabularies, or none if a place could be RAMEAU's."""
    systems: set[str] = set()
    for concept in lexicon.index.concepts():
        if concept.state == "live" and concept.may_be_place:
            source = source_of_number(*next(numbers_of(concept), ("", "")))
            if not source or source.family == "rameau":
                return frozenset()
            systems.update(source.subject_codes)
    return frozenset(systems)


def _wanted(role: Role) -> Wanted:
    """Return a test for the kinds of authority that an element with this role can stand for."""
    if role == "head":
        return lambda concept: concept.may_be_place or concept.kind == "Reference"
    if role == "place":
        return lambda concept: concept.may_be_place
    if role == "period":
        return lambda concept: concept.may_be_period
    if role == "name":
        return lambda _: False
    return lambda concept: concept.kind in ("Topic", "Period", "Genre", "Person", "Body", "Title")


def _larger(elements: Sequence[Element], rank: int) -> str:
    """Return the geographic subdivision just before this one, or "" if there is none."""
    is_indirect = rank and elements[rank - 1].role == elements[rank].role == "place"
    return elements[rank - 1].text if is_indirect else ""


def _depth(role: Role) -> int:
    return -1 if role in ("feature", "space") else _LEVELS.index(cast(Level, role))


def _link(start: int, elements: Sequence[Element], match: Lookup | None = None) -> Link:
    concept, method, others = match or Lookup(None)
    known = concept if concept and not concept.is_stub else None
    first = elements[0]
    text, uri = _text(elements), concept.uri if concept else None
    ranked = namesakes(others) if others else ()
    return Link(start, len(elements), first.role, text, first.number, uri, method, known, ranked)


def _text(elements: Sequence[Element]) -> str:
    return " -- ".join([element.text for element in elements])
