"""The concepts by their numbers, headings, variants and bare names."""

from collections.abc import Callable, Iterable, Iterator
from typing import Literal, NamedTuple

from rameau_skos._model.identifiers import Key, key_in, split_key, uri_key
from rameau_skos._vocabulary.concepts import Concept, Fact, gather
from rameau_skos._vocabulary.matching.keys import match_key, name_key, spelling

Method = Literal["Number", "FormerNumber", "UncheckedNumber", "Heading", "Variant", "Hierarchy"]
Wanted = Callable[[Concept], bool]


class Form(NamedTuple):
    text: str
    concept: Concept
    is_heading: bool


class Match(NamedTuple):
    """One concept and how it was found, or else those that it could be."""

    concept: Concept | None
    method: Method | None = None
    candidates: tuple[Concept, ...] = ()


class Lexicon:
    def __init__(self, facts: Iterable[Fact]) -> None:
        self.concepts = gather(facts)
        # Stubs are known only by a link's copy of their heading, and many are topics.
        self.live = [c for c in self.concepts.values() if not (c.is_stub or c.is_deprecated)]
        self._forms: dict[str, list[Form]] = {}
        self._names: dict[str, list[Concept]] = {}
        self._own: dict[str, Concept] = {}
        self._matched: dict[Key, list[Concept]] = {}
        self._former: dict[Key, Concept] = {}
        for concept in self.concepts.values():
            self._add_numbers(concept)
            if (current := self.current(concept)) and not current.is_stub:
                self._add_forms(concept, current)

    def _add_numbers(self, concept: Concept) -> None:
        own = uri_key(concept.uri, known_only=True)
        self._own.update(dict.fromkeys(filter(None, (own, concept.identifier)), concept))
        for key in filter(None, (uri_key(uri, known_only=True) for uri in concept.matches)):
            self._matched.setdefault(key, []).append(concept)
        for uri in concept.replaces:
            if former := uri_key(uri, known_only=True) or key_in(uri):
                self._former[former] = concept

    def _add_forms(self, concept: Concept, current: Concept) -> None:
        headings = list(filter(None, (concept.label, concept.as_the_bnf_exports_it())))
        for text in dict.fromkeys([*headings, *concept.variants]):
            form = Form(text, current, concept is current and text in headings)
            self._forms.setdefault(match_key(text), []).append(form)
            _, is_subdivided, last = text.rpartition(" -- ")
            # A subdivision is a name only for a spot in a town.
            if current.may_be_place and (current.container or not is_subdivided):
                named = self._names.setdefault(name_key(last), [])
                if current not in named[-1:]:
                    named.append(current)

    def current(self, concept: Concept) -> Concept | None:
        """Itself, or the live concept that has taken its place."""
        seen = set()
        while concept.is_deprecated:
            seen.add(concept.uri)
            if concept.successor in seen or concept.successor not in self.concepts:
                return None
            concept = self.concepts[concept.successor]
        return concept

    def by_number(self, typed: str, key: Key | None) -> Match | None:
        """A record of the BnF stands for IdRef's exact match, and the reverse."""
        found = self._own.get(typed) or self._own.get(key or "")
        if key and (not found or found.is_stub):
            matching = self._matched.get(key, [])
            matching = [concept for concept in matching if not concept.is_stub] or matching
            if len(matching) == 1 and not (found and matching[0].is_stub):
                found = matching[0]
        if key in self._former and (not found or found.is_stub or found.is_deprecated):
            successor = self._former[key]
            return Match(self.current(successor) or successor, "FormerNumber")
        if not found:
            return None
        current = self.current(found) or found
        if current.is_stub:
            return Match(current, "UncheckedNumber")
        return Match(current, "Number" if current is found else "FormerNumber")

    def forms(self, text: str) -> list[Form]:
        return self._forms.get(match_key(text), [])

    def by_text(self, text: str, wanted: Wanted) -> Match | None:
        """A heading outweighs a variant that is spelt the same. Nothing else breaks a tie."""
        forms = [form for form in self.forms(text) if wanted(form.concept)]
        if len(forms) > 1:
            typed = spelling(text)
            forms = [form for form in forms if spelling(form.text) == typed] or forms
            headings = {spelling(form.text) for form in forms if form.is_heading}
            forms = [f for f in forms if f.is_heading or spelling(f.text) not in headings]
        if not forms:
            return None
        concepts = [form.concept for form in forms]
        is_heading = any(form.is_heading for form in forms)
        if not is_heading and "(" not in text and " -- " not in text:
            # One place can have "Vienne" as a variant, which does not make it the only Vienne.
            concepts += filter(wanted, self.named(text))
        found = distinct(concepts)
        if len(found) > 1:
            return Match(None, None, found)
        return Match(found[0], "Heading" if is_heading else "Variant")

    def named(self, text: str) -> list[Concept]:
        """The places that have this name, whatever their qualifiers."""
        return self._names.get(name_key(text), [])


def distinct(concepts: Iterable[Concept]) -> tuple[Concept, ...]:
    """Of two records for one place, one from each agency, the BnF's."""
    kept: dict[str, Concept] = {}
    covered: set[str] = set()
    for concept in sorted(concepts, key=lambda c: ("/ark:/12148/" not in c.uri, c.uri)):
        if concept.uri not in covered and kept.keys().isdisjoint(concept.matches):
            kept[concept.uri] = concept
            covered.update(concept.matches)
    return tuple(kept.values())


def numbers_of(concept: Concept) -> Iterator[tuple[str, str]]:
    """Agencies and their numbers for it, its own first."""
    keys = (uri_key(uri, known_only=True) for uri in (concept.uri, *concept.matches))
    return map(split_key, filter(None, keys))
