"""What it takes to move around a vocabulary: short names, the hierarchy and the alphabet."""

import hashlib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from rameau_skos._model.identifiers import typed_key
from rameau_skos._model.spelling import fold
from rameau_skos._rdf.terms import SKOS, TYPE, Term
from rameau_skos._vocabulary import concepts
from rameau_skos._vocabulary.concepts import Concept, Fact
from rameau_skos._vocabulary.matching.lexicon import Form, Lexicon
from rameau_skos._vocabulary.matching.search import Search

PREDICATES = concepts.PREDICATES | {SKOS + "broader", SKOS + "narrower"}
# All that the graph says about a subject, by predicate.
About = Callable[[str], dict[str, list[Term]]]

_LAST_SEGMENT = re.compile(r"[/#:]([A-Za-z0-9_-]{1,64})(?:/id|/)?$")
_ELEMENTS = re.compile(r" -- | \(|, ")
_DIGITS = re.compile("[0-9]+")
_STEPS_SHOWN = 20


class Atlas:
    def __init__(self, facts: Iterable[Fact], about: About) -> None:
        self.about = about
        self.scheme: str | None = None
        self._edges: set[tuple[str, str]] = set()
        self.lexicon = Lexicon(self._noting(facts))
        self.concepts = self.lexicon.concepts
        self.in_order = sorted(self.concepts.values(), key=_filing_key)
        self.ids = _short_names(self.in_order)
        self.by_id = {name: concept for concept, name in self.ids.items()}
        self.broader: dict[Concept, list[Concept]] = defaultdict(list)
        self.narrower: dict[Concept, list[Concept]] = defaultdict(list)
        self.within: dict[str, list[Concept]] = defaultdict(list)  # by the container's URI
        self.subdivided: dict[str, list[Concept]] = defaultdict(list)  # by the head's text
        self.letters: dict[str, list[Concept]] = defaultdict(list)
        self._arrange()
        self._way_up: dict[Concept, Concept | None] = {}
        self.tops = self._find_tops()
        self.search = Search(self.lexicon.live)
        self.search_others = Search(c for c in self.in_order if c.is_stub or c.is_deprecated)

    def _noting(self, facts: Iterable[Fact]) -> Iterator[Fact]:
        for fact in facts:
            subject, predicate, value, _ = fact
            if predicate == SKOS + "broader":
                self._edges.add((subject, value))
            elif predicate == SKOS + "narrower":
                self._edges.add((value, subject))
            elif predicate == TYPE and value == SKOS + "ConceptScheme":
                self.scheme = min(subject, self.scheme or subject)
            else:
                yield fact

    def _arrange(self) -> None:
        self._ranks = {concept.uri: rank for rank, concept in enumerate(self.in_order)}
        known = (edge for edge in self._edges if all(uri in self._ranks for uri in edge))
        for lower, upper in sorted(tuple(self._ranks[uri] for uri in edge) for edge in known):
            self.broader[self.in_order[lower]].append(self.in_order[upper])
            self.narrower[self.in_order[upper]].append(self.in_order[lower])
        self._edges.clear()
        for concept in self.in_order:
            if concept.is_stub or concept.is_deprecated:
                continue
            self.within[concept.container].append(concept)
            head, is_subdivided, _ = concept.label.partition(" -- ")
            if is_subdivided:
                self.subdivided[head].append(concept)
            initial = fold(concept.label)[:1].upper()
            self.letters[initial if "A" <= initial <= "Z" else "0"].append(concept)

    def _find_tops(self) -> list[Concept]:
        """The concepts with nothing above them, and one of each cycle that is under none."""
        tops = [c for c in self.in_order if c in self.narrower and c not in self.broader]
        self._descend(tops)
        for concept in self.in_order:
            if concept in self.broader and concept not in self._way_up:
                climbed = set()
                while concept not in climbed:
                    climbed.add(concept)
                    concept = self.broader[concept][0]
                tops.append(concept)
                self._descend([concept])
        return self.filed(tops)

    def _descend(self, tops: list[Concept]) -> None:
        self._way_up.update(dict.fromkeys(tops))
        reached = list(tops)
        for concept in reached:
            for lower in self.narrower.get(concept, ()):
                if lower not in self._way_up:
                    self._way_up[lower] = concept
                    reached.append(lower)

    def filed(self, found: Iterable[Concept]) -> list[Concept]:
        return sorted(found, key=lambda concept: self._ranks[concept.uri])

    def path_from_top(self, concept: Concept) -> list[Concept | None]:
        """The shortest one. None stands for the steps that are left out of a very long one."""
        path: list[Concept | None] = [concept]
        step = concept
        while (upper := self._way_up.get(step)) and len(path) < _STEPS_SHOWN:
            path.append(step := upper)
        return [*([None] if upper else []), *reversed(path)]

    def identified(self, typed: str) -> Concept | None:
        """By its short name, its URI, or its number in any spelling."""
        typed = typed.strip()
        match = self.lexicon.by_number(typed, typed_key(typed)) if typed else None
        return self.by_id.get(typed) or self.concepts.get(typed) or (match and match.concept)

    def find(self, typed: str, limit: int) -> list[Form]:
        if concept := self.identified(typed) if re.search("[0-9/]", typed) else None:
            return [Form(concept.label, concept, True)]
        return list(islice(chain(self.search.find(typed), self.search_others.find(typed)), limit))


def _filing_key(concept: Concept) -> tuple[object, ...]:
    """Word by word and element by element. Accents only break ties, from the end as in French."""
    padded = _DIGITS.sub(lambda number: number[0].zfill(4), concept.label)
    accents = unicodedata.normalize("NFD", concept.label.casefold())[::-1]
    return [fold(element) for element in _ELEMENTS.split(padded)], accents


def _short_names(every: list[Concept]) -> dict[Concept, str]:
    """For addresses and file names, even where case does not count."""
    names = {c: match[1] if (match := _LAST_SEGMENT.search(c.uri)) else "" for c in every}
    counts = Counter(name.lower() for name in names.values())
    return {
        concept: name
        if name and counts[name.lower()] == 1
        else hashlib.sha256(concept.uri.encode()).hexdigest()[:16]
        for concept, name in names.items()
    }
