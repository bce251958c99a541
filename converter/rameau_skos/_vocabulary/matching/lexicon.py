"""The concepts by their numbers, headings, variants and bare names."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from rameau_skos._model.identifiers import (
    Key,
    control_number,
    sought_keys,
    split_key,
    unbracketed,
    uri_key,
)
from rameau_skos._model.name_keys import bare_name_key, has_subdivision, match_key, spelling_key
from rameau_skos._model.sources import Source, SourceTable, built_in
from rameau_skos._rdf.terms import RS
from rameau_skos._vocabulary.concepts import StoredConcept, texts
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.matching.spellings import Spellings

Method = Literal[
    "Number", "FormerNumber", "UncheckedNumber", "Heading", "Variant", "Hierarchy", "Decision"
]
Wanted = Callable[[StoredConcept], bool]  # whether a concept is of a kind that is looked for

_KEYS_REMEMBERED = 20_000


class Form(NamedTuple):
    """A heading or a variant, with its concept."""

    text: str
    concept: StoredConcept
    is_heading: bool


class Lookup(NamedTuple):
    """One concept and how it was found, or else the concepts that the name could stand for."""

    concept: StoredConcept | None
    method: Method | None = None
    candidates: tuple[StoredConcept, ...] = ()

    @staticmethod
    def among(found: Sequence[StoredConcept], method: Method) -> "Lookup":
        """Settle on a concept only if no other was found."""
        return Lookup(found[0], method) if len(found) == 1 else Lookup(None, None, tuple(found))


class Lexicon:
    def __init__(self, index: Index, sources: SourceTable | None = None) -> None:
        self.index = index
        self.sources = sources or built_in()
        self.spellings = Spellings(index)
        self._forms = lru_cache(_KEYS_REMEMBERED)(self._forms_with_key)

    def __reduce__(self) -> tuple[type, tuple[Index, SourceTable]]:
        return Lexicon, (self.index, self.sources)

    def current(self, concept: StoredConcept) -> StoredConcept | None:
        """Return the concept, or the one that has taken its place, or None if none has."""
        seen = set()
        while concept.is_deprecated:
            seen.add(concept.uri)
            later = (self.index.concept(uri) for uri in concept.successors if uri not in seen)
            if not (successor := next(filter(None, later), None)):
                return None
            concept = successor
        return concept

    def identified(self, typed: str) -> StoredConcept | None:
        """Find a concept by its short name, its URI, or its number in any spelling."""
        return next(self._identified(unbracketed(typed)), None)

    def all_identified(self, typed: str) -> list[StoredConcept]:
        """Find all that `identified` could: nine digits can be a PPN and a number of the BnF."""
        return list(dict.fromkeys(self._identified(unbracketed(typed))))

    def _identified(self, typed: str) -> Iterator[StoredConcept]:
        if named := self.index.by_short_name(typed) or self.index.concept(typed):
            yield named
        keys = sought_keys(typed)
        of_rows = [source for source in self.index.facts.naming.sources if not source.agency]
        if (key := self.sources.key(typed, of_rows)) and key not in keys:
            keys.append(key)
        if (own := self._own(typed, None)) and not (keys and own.is_stub):
            yield own
        yield from filter(None, map(self.found_by, keys))

    def found_by(self, key: Key) -> StoredConcept | None:
        """Find the concept for a person who looks a number up. `by_number` asks more proof."""
        own = self._own(key, None)
        if own and own.is_deprecated:
            return own
        if match := self.by_number(key, key):
            return match.concept
        citing = self._numbered(key, "cited")
        return citing[0] if len(citing) == 1 else None

    def all_current(self, typed: str) -> set[StoredConcept]:
        """Return the concepts that a number or a URI names, or those that have replaced them."""
        found = self.all_identified(typed) if looks_like_identifier(typed) else []
        return set(filter(None, map(self.current, found)))

    def by_number(self, typed: str, key: Key | None) -> Lookup | None:
        """Find the concept to link a number to: its own, its exact match, or a successor.

        Through exact matches, a record of the BnF stands for IdRef's, and the reverse.
        """
        found = self._own(typed, key)
        if key and (not found or found.is_stub):
            matching = self._numbered(key, "match")
            matching = [concept for concept in matching if not concept.is_stub] or matching
            if len(matching) == 1 and not (found and matching[0].is_stub):
                found = matching[0]
        if key and (not found or found.state != "live"):
            for successor in self._numbered(key, "former"):
                return Lookup(self.current(successor) or successor, "FormerNumber")
        if not found:
            return None
        current = self.current(found) or found
        if current.is_stub:
            return Lookup(current, "UncheckedNumber")
        return Lookup(current, "Number" if current == found else "FormerNumber")

    def with_number(self, key: Key) -> StoredConcept | None:
        """Find the concept that has this number or is its exact match, even if withdrawn."""
        own = self._own(control_number(key), key)
        matching = [] if own else self._numbered(key, "match")
        return own or (matching[0] if len(matching) == 1 else None)

    def _own(self, typed: str, key: Key | None) -> StoredConcept | None:
        found = self._numbered(typed, "own") or (self._numbered(key, "own") if key else [])
        if not found and key and key.startswith("uri:"):
            return self.index.concept(split_key(key)[1])
        return found[0] if found else None

    def _numbered(self, number: str, role: str) -> list[StoredConcept]:
        query = "SELECT uri FROM number WHERE number = ? AND role = ? ORDER BY uri DESC"
        uris = (uri for (uri,) in self.index.rows(query, number, role))
        return list(filter(None, map(self.index.concept, uris)))

    def labelled(self, text: str) -> list[StoredConcept]:
        """Find the concepts, in any state, with exactly this heading, or else this variant."""
        query = "SELECT uri, is_heading FROM form WHERE key = ? AND text = ? AND NOT is_equivalent"
        rows = self.index.rows(query, match_key(text), text)
        headed = [uri for uri, is_heading in rows if is_heading]
        return self.index.among(headed or [uri for uri, _ in rows])

    def forms(self, text: str) -> list[Form]:
        """Return the headings and variants that have the `match_key` of this text."""
        return self._forms(match_key(text))

    def has_subdivisions(self, text: str) -> bool:
        """Tell whether a heading or variant opens with this text and goes on to a subdivision."""
        return self._opens_a_key(text, "form")

    def is_larger_place(self, text: str) -> bool:
        """Tell whether a subdivision form goes through a place of this name."""
        return self.has_subdivision_forms and self._opens_a_key(text, "subdivision_form")

    def _opens_a_key(self, text: str, table: str) -> bool:
        opening = match_key(f"{text} -- ")
        query = f"SELECT 1 FROM {table} WHERE key BETWEEN ? AND ? LIMIT 1"
        # After the dashes a key ends or has a space, which comes just before "!".
        return bool(self.index.rows(query, opening, opening + "!"))

    @cached_property
    def has_subdivision_forms(self) -> bool:
        return bool(self.index.rows("SELECT 1 FROM subdivision_form LIMIT 1"))

    def with_subdivision_form(self, text: str) -> list[StoredConcept]:
        """Find the places whose subdivision form is this text, as "Pennsylvania -- Lebanon"."""
        if not self.has_subdivision_forms:
            return []
        rows = self.index.rows("SELECT uri FROM subdivision_form WHERE key = ?", match_key(text))
        return self.index.among(uri for (uri,) in rows)

    def source_of(self, concept: StoredConcept) -> Source:
        """Return the concept's source, with the subfield by which its own library links to it."""
        source = self._vocabulary_of(concept)
        system, _ = self.local_number(concept) or (source, "")
        return source._replace(link_subfield=system.link_subfield)

    def local_number(self, concept: StoredConcept) -> tuple[Source, str] | None:
        """Return the number by which a library system links to the concept, with that system."""
        for text in texts(self.index.about(concept.uri), RS + "localNumber"):
            code, number = split_key(Key(text))
            if code in self.sources.by_code:
                return self.sources[code], number
        return None

    def _vocabulary_of(self, concept: StoredConcept) -> Source:
        """Return the file whose number is the concept's own, or else that of the local records."""
        if source := self.sources.holding(concept.uri):
            return source
        for agency, number in numbers_of(concept):
            is_own = number in concept.uri or number in concept.identifier
            if is_own and (source := self.sources.by_agency.get(agency)):
                return source
        naming = self.index.facts.naming
        return next((each for each in naming.sources if each == naming.local), naming.sources[0])

    def _forms_with_key(self, key: str) -> list[Form]:
        query = """
            SELECT uri, text, is_heading FROM form WHERE key = ? AND NOT is_equivalent
            ORDER BY uri, text
        """
        return [
            Form(text, current, bool(is_heading) and current.uri == uri)
            for uri, text, is_heading in self.index.rows(query, key)
            if (current := self._standing_for(uri))
        ]

    def _standing_for(self, uri: str) -> StoredConcept | None:
        """Return the current concept, unless it is a stub.

        A stub is known only by a link's copy of its heading, and many stubs are topics.
        """
        concept = self.index.concept(uri)
        current = self.current(concept) if concept else None
        return current if current and not current.is_stub else None

    def by_text(self, text: str, wanted: Wanted) -> Lookup | None:
        """Find the concept that has this text as its heading or as a variant.

        An exact spelling outweighs a loose one, and a heading a variant that is spelt the same.
        Nothing else breaks a tie.
        """
        forms = [form for form in self.forms(text) if wanted(form.concept)]
        if len(forms) > 1:
            typed = spelling_key(text)
            forms = [form for form in forms if spelling_key(form.text) == typed] or forms
            headings = {spelling_key(form.text) for form in forms if form.is_heading}
            forms = [f for f in forms if f.is_heading or spelling_key(f.text) not in headings]
        if not forms:
            return None
        concepts = [form.concept for form in forms]
        is_heading = any(form.is_heading for form in forms)
        if not is_heading and "(" not in text and not has_subdivision(match_key(text)):
            # One place can have "Vienne" as a variant, which does not make it the only Vienne.
            concepts += filter(wanted, self.named(text))
        return Lookup.among(distinct(concepts), "Heading" if is_heading else "Variant")

    def named(self, text: str) -> list[StoredConcept]:
        """Find the places that have this name, whatever their qualifiers."""
        query = """
            SELECT uri, min(is_subdivided) FROM form WHERE name = ? AND NOT is_equivalent
            GROUP BY uri
        """
        found = {}
        for uri, is_subdivision in self.index.rows(query, bare_name_key(text)):
            current = self._standing_for(uri)
            # A subdivision is a name only for a spot in a town.
            if current and current.may_be_place and (current.is_place_itself or not is_subdivision):
                found[current.uri] = current
        return list(found.values())


def looks_like_identifier(typed: str) -> bool:
    """Tell a number or a URI from a word, which a short name of letters alone more likely is."""
    return bool(re.search("[0-9/]", typed))


def distinct(concepts: Iterable[StoredConcept]) -> tuple[StoredConcept, ...]:
    """Drop repeats and, of two records for one place, keep the BnF's."""
    kept: dict[str, StoredConcept] = {}
    covered: set[str] = set()
    for concept in sorted(concepts, key=lambda c: ("/ark:/12148/" not in c.uri, c.uri)):
        if concept.uri not in covered and kept.keys().isdisjoint(concept.matches):
            kept[concept.uri] = concept
            covered.update(concept.matches)
    return tuple(kept.values())


def numbers_of(concept: StoredConcept) -> Iterator[tuple[str, str]]:
    """Yield each agency that has a record of the concept, with its number, its own first."""
    keys = (uri_key(uri, known_only=True) for uri in (concept.uri, *concept.matches))
    return map(split_key, filter(None, keys))
