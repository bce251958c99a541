"""Finds the authority that each element of a subject stands for."""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import lru_cache, partial
from itertools import takewhile
from typing import cast, get_args

from rameau_skos._linking.decisions import Decisions, Position, Question
from rameau_skos._linking.links import TOPIC_ROLES, Link, is_allowed, wanted_for
from rameau_skos._linking.vocabularies import NAMES_REMEMBERED, Vocabulary
from rameau_skos._model.catalogue import Element, Level, Role, Subject
from rameau_skos._model.identifiers import Key, official_iri, split_key
from rameau_skos._model.name_keys import match_key
from rameau_skos._model.sources import LOCAL
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching import homonyms
from rameau_skos._vocabulary.matching.candidates import RankedConcept, candidates, namesakes
from rameau_skos._vocabulary.matching.lexicon import (
    Lexicon,
    Lookup,
    Wanted,
    distinct,
    numbers_of,
)

_LEVELS: tuple[Level, ...] = get_args(Level)


class ElementMatcher:
    """Links one vocabulary's subjects by their numbers, then by their text, then by decisions."""

    def __init__(self, vocabulary: Vocabulary, decisions: Decisions, topics: bool) -> None:
        self._vocabulary = vocabulary
        self._all = vocabulary.among.lexicon  # in which a number is looked up
        self._lexicon = lexicon = vocabulary.lexicon()
        self._decisions = decisions
        self._topics = topics
        self._candidates = lru_cache(NAMES_REMEMBERED)(self._find_candidates)
        self._numbered = lru_cache(NAMES_REMEMBERED)(partial(numbered, self._all))
        self._has_subdivisions = lru_cache(NAMES_REMEMBERED)(lexicon.has_subdivisions)
        # Most fields are new as a whole, but not their elements.
        self._first_link = lru_cache(NAMES_REMEMBERED)(self._find_first_link)

    def for_record(self, key: str) -> "ElementMatcher":
        """Return a matcher for a record that has decisions of its own."""
        matcher = copy(self)
        matcher._decisions = self._decisions.for_record(key)
        matcher._first_link = lru_cache(maxsize=0)(matcher._find_first_link)
        return matcher

    def link(self, subject: Subject) -> tuple[tuple[Link, ...], tuple[Link, ...]]:
        """Return the links that cover the elements, and those of the places inside them."""
        elements = subject.elements
        if subject.is_hierarchy:
            return (self._placed(self._most_specific(elements), ""),), ()
        links = tuple(self._links(elements))
        return links, () if len(links) == len(elements) else tuple(self._covered(elements, links))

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
        if found and not found.concept and (found.is_for_place or self._is_topic(found.role)):
            spelt = self._spelt(found, larger)
            if len(spelt) == 1 and self._is_only_local(spelt[0]):
                return self._find_first_link(start, [run[0]._replace(numbers=()), *run[1:]], larger)
            found = self._doubted(found, spelt)
        return self._placed(found or self._by_text(start, run, larger), larger)

    def _is_topic(self, role: Role) -> bool:
        """Tell whether an element is no place, and needs an authority all the same."""
        return self._topics and role in TOPIC_ROLES

    def _is_only_local(self, concept: StoredConcept) -> bool:
        """Tell whether a record is of a library's system, and so cited by no agency's number."""
        return bool(self._vocabulary.among.file_of(concept).link_subfield) and not any(
            numbers_of(concept)
        )

    def _placed(self, link: Link, larger: str) -> Link:
        """Add what the way to write a link depends on."""
        vocabulary, concept = self._vocabulary, link.concept
        if not concept:
            return link._replace(larger=larger, is_foreign=not vocabulary.files)
        way, is_foreign = vocabulary.way_of(concept), not vocabulary.has(concept)
        return link._replace(larger=larger, way=way, is_foreign=is_foreign)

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
        number, system_codes = run[0].number, self._vocabulary.among.system_codes
        key = number.key if number else None
        match = self._numbered(key) if key else None
        if not match and run[0].role == "name" and number and number.code in system_codes:
            return _link(start, run)  # it is for the whole field, and names are not among ours
        if not match or not match.concept:
            uri = official_iri(key) if key else None
            return _link(start, run)._replace(uri=uri, method="UncheckedNumber") if uri else None
        concept = match.concept
        if concept.subdivision_forms and run[0].role == "place":
            # Its number can stand before the larger places of its form, too.
            places = len(list(takewhile(lambda element: element.role == "place", run)))
            size = 1 if larger else min(places, len(concept.subdivision_forms[0]))
            return _link(start, run[:size], match)
        size = len(concept.components) or 1
        # With a variant "France -- Histoire", the record France still covers its heading alone.
        sizes = list(sizes_that_spell(self._all, concept, run)) if len(run) > 1 else []
        return _link(start, run[: size if size in sizes or not sizes else sizes[-1]], match)

    def _spelt(self, link: Link, larger: str) -> tuple[StoredConcept, ...]:
        """Return the authorities that have this very text as a heading or a variant."""
        text, role = link.text, link.role
        if role == "place" and (own := homonyms.by_subdivision_form(self._lexicon, text, larger)):
            return (own.concept,) if own.concept else own.candidates
        if larger:
            inside = homonyms.after_larger_place(self._lexicon, text, larger)
            key = match_key(text)
            if found := [
                c for c in inside if match_key(homonyms.without_location(c, larger)) == key
            ]:
                return tuple(found)
        wanted = self._wanted_at(link.start, role, text, larger)
        return distinct(form.concept for form in self._lexicon.forms(text) if wanted(form.concept))

    def _wanted_at(self, start: int, role: Role, text: str, larger: str) -> Wanted:
        """Return a test for the authorities whose heading or variant can stand in this place.

        In "$z Pennsylvania $z Lebanon", the last is no country, whichever towns are known.
        """
        wanted = wanted_for(role, self._topics)
        if self._is_topic(role):
            return lambda concept: wanted(concept) and is_allowed(concept, start)
        if not larger:
            return wanted
        return lambda concept: (
            wanted(concept)
            and not concept.subdivision_forms
            and (not self._is_indirect(concept) or ("(" in text and not concept.is_subdivided))
        )

    def _is_indirect(self, concept: StoredConcept) -> bool:
        return self._lexicon.source_of(concept).subdivisions == "indirect"

    def _doubted(self, link: Link, spelt: Sequence[StoredConcept]) -> Link:
        """Undo the link of an unchecked number if its text is that of another record.

        Either the number or the text could then be the mistake.
        """
        stub = self._lexicon.index.concept(link.uri or "") if spelt else None
        key = link.number and link.number.key
        if not spelt or not key or (stub and match_key(stub.label) == match_key(link.text)):
            return link
        link = link._replace(candidates=namesakes(spelt))
        (agency, number), source = split_key(key), self._vocabulary.among.sources.of_key(key)
        # A record with no number of that agency may well be the very one.
        if not all(
            agency in dict(numbers_of(concept))
            or (source and concept.uri.startswith(source.namespace))
            for concept in spelt
        ):
            return link
        link = link._replace(uri=None, method=None, has_unknown_number=True)
        return self._decided(link, _question(link)._replace(number=number))

    def _by_text(self, start: int, run: Sequence[Element], larger: str) -> Link:
        role, text = run[0].role, run[0].text
        wanted = self._wanted_at(start, role, text, larger)
        match, size = None, len(run)
        while size and not (match := self._lexicon.by_text(_text(run[:size]), wanted)):
            size -= 1
        if match and self._is_misleading(match, start, role, _text(run[:size])):
            match, size = None, 0
        if self._is_topic(role):
            return self._as_topic(start, run[: size or 1], match, wanted)
        if role not in ("head", "place"):
            return _link(start, run[: size or 1], match)
        if role == "place" and size <= 1:
            own = homonyms.by_subdivision_form(self._lexicon, text, larger)
            match = own or (self._indirectly(text, larger, match) if larger else match)
        link = _link(start, run[: size or 1], match)
        return self._asked(link, Question(link.text, larger), (larger,) if larger else ())

    def _as_topic(
        self, start: int, run: Sequence[Element], match: Lookup | None, wanted: Wanted
    ) -> Link:
        """Link a topic, a period or a form, given what its text finds among the allowed ones."""
        role, text = run[0].role, _text(run)
        if match and not match.concept:
            # A genre and the topic of studies on it can have the same heading.
            is_form = role == "form"
            own = self._lexicon.by_text(
                text, lambda c: wanted(c) and (c.kind == "Genre") == is_form
            )
            match = own if own and own.concept else match
        elif not match:
            # A heading that may not stand here is linked all the same, for a rule to say so.
            other = self._lexicon.by_text(text, wanted_for(role, topics=True))
            match = other if other and other.method == "Heading" else None
        link = _link(start, run, match)
        return self._asked(link, _question(link), ())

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
        element = elements[start]._replace(numbers=sum((each.numbers for each in elements), ()))
        found = self._by_number(start, [element])
        if found and found.concept:
            return found
        larger = tuple(elements[rank].text for rank in named if rank != start)
        level = cast(Level, element.role)
        match = homonyms.by_hierarchy(self._lexicon, element.text, level, larger)
        if found:
            return self._doubted(found, [match.concept] if match.concept else [])
        link = _link(start, [element], match)
        if not link.is_for_place:
            return link
        return self._asked(link, Question(link.text, " -- ".join(larger), level), larger)

    def _asked(self, link: Link, question: Question, larger: tuple[str, ...]) -> Link:
        """Look for candidates if the text has found nothing, and then for a decision."""
        if not (link.uri or link.candidates):
            role = "place" if link.is_for_place else link.role
            link = link._replace(candidates=self._candidates(role, link.text, larger))
        return self._decided(link, question)

    def _decided(self, link: Link, question: Question) -> Link:
        """Apply a librarian's choice. It outweighs the text, lest a new namesake undo it."""
        if not self._vocabulary.files:
            return link
        if (name := self._vocabulary.name) and not question.number:
            question = question._replace(larger=" -- ".join(filter(None, (name, question.larger))))
        # The choice for "LOIRE" is none for "Loiré", which its spelling settles.
        if link.uri and question not in self._decisions.as_spelt:
            return link
        choice = self._decisions.choice_for(question)
        if isinstance(choice, StoredConcept):
            if not self._vocabulary.has(choice):
                return link._replace(question=question)
            return link._replace(
                uri=choice.uri, method="Decision", concept=choice, question=question
            )
        return link if link.uri else link._replace(question=question, is_left_unlinked=bool(choice))

    def _find_candidates(
        self, role: Role, text: str, larger: Sequence[str]
    ) -> tuple[RankedConcept, ...]:
        is_wanted, has = wanted_for(role, self._topics), self._vocabulary.has
        found = candidates(
            self._lexicon, text, larger, lambda c: is_wanted(c) and has(c), all_kinds=False
        )
        return tuple(found)


def numbered(lexicon: Lexicon, key: Key) -> Lookup | None:
    """Find the authority that a key names: by its number in any file, or by its URI."""
    agency, number = split_key(key)
    return lexicon.by_number(number if agency == LOCAL else key, key)


def sizes_that_spell(
    lexicon: Lexicon, concept: StoredConcept, run: Sequence[Element]
) -> Iterator[int]:
    """Yield how many of the first elements spell a form of the concept, the fewest first."""
    for size in range(1, len(run) + 1):
        if any(form.concept == concept for form in lexicon.forms(_text(run[:size]))):
            yield size


def _question(link: Link) -> Question:
    """Ask which authority a text stands for, with what it is if it is no place."""
    if link.is_for_place:
        return Question(link.text)
    return Question(link.text, level="subdivision" if link.start else cast(Position, link.role))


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
