"""Tells places of one name apart by the larger places around them."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from rameau_skos._mapping import gazetteer, locations, place_kinds
from rameau_skos._mapping.locations import Location
from rameau_skos._model.catalogue import Level
from rameau_skos._model.heading import HeadingPart, spell
from rameau_skos._model.name_keys import bare_name_key, fold, match_key
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Form, Lexicon, Lookup, Method, distinct

_DIVISIONS: tuple[Level, ...] = ("state", "county")
# Places at these levels have no location in their headings.
_UNLOCATED: tuple[Level, ...] = ("continent", "country", "feature", "space")
_CITIES = ("Paris (France)", "Jérusalem", "Monaco", "Singapour")  # that are territories too
_OF_A_TOWN = ("ville ancienne", "commune", "village", "hameau", "ville")


def by_hierarchy(lexicon: Lexicon, name: str, level: Level, larger: Sequence[str]) -> Lookup:
    """Find the place that has this name at this level, within the larger places."""
    named = namesakes = distinct(lexicon.named(name))
    if "(" in name:
        named = distinct(form.concept for form in lexicon.forms(name) if form.concept in named)
    fitting = [concept for concept in named if _can_be(concept, level)]
    if level in _DIVISIONS:
        fitting = [concept for concept in fitting if _is_division(concept)] or fitting
    found = located_in(lexicon, fitting, larger)
    if not found and ("(" in name or level in _UNLOCATED):
        # Nothing confirms it, so it has to be the only one, and not to lie elsewhere.
        needs_none = level in ("continent", "country") or not larger
        unlocated = [concept for concept in fitting if not is_located(lexicon, concept)]
        found = fitting if needs_none and "(" in name else unlocated
        found = found if len(fitting) == 1 or level == "country" else []
    return Lookup.among(found, "Hierarchy") if found else Lookup(None, None, namesakes)


def by_subdivision_form(lexicon: Lexicon, name: str, larger: str) -> Lookup | None:
    """Find the place of a geographic subdivision by its authority's own form for one."""
    if not lexicon.has_subdivision_forms:
        return None
    if larger and not lexicon.is_larger_place(larger):
        # It may be a variant of one that is.
        match = lexicon.by_text(larger, lambda concept: concept.may_be_place)
        larger = match.concept.label if match and match.concept else larger
    found = distinct(lexicon.with_subdivision_form(f"{larger} -- {name}" if larger else name))
    if not found:
        return _by_other_form(lexicon, name, larger) if larger else None
    # Of two names that differ only in accents, the exact spelling finds one.
    spelt = [c for c in found if any(form[-1] == name for form in c.subdivision_forms)]
    return Lookup.among(spelt if len(spelt) == 1 else found, "Heading")


def _by_other_form(lexicon: Lexicon, name: str, larger: str) -> Lookup | None:
    """Find a place in a larger one by its whole heading, or by a variant, whole or shortened."""
    bare, qualifier = _name_and_qualifier(name)
    forms: list[Form] = []
    for concept in lexicon.named(name):
        for *above, own in concept.subdivision_forms:
            if not above or match_key(above[-1]) != match_key(larger):
                continue
            # Only what the subdivision form leaves out of the heading may be missing.
            is_shortened = match_key(qualifier) == match_key(_name_and_qualifier(own)[1])
            whole = bare + _name_and_qualifier(concept.label)[1] if is_shortened else name
            forms += [form for form in lexicon.forms(whole) if form.concept == concept]
    method: Method = "Heading" if any(form.is_heading for form in forms) else "Variant"
    return Lookup.among(distinct(form.concept for form in forms), method) if forms else None


def _name_and_qualifier(text: str) -> tuple[str, str]:
    name, bracket, rest = text.partition(" (")
    return name, bracket + rest


def after_larger_place(lexicon: Lexicon, name: str, larger: str) -> list[StoredConcept]:
    """Find the places that a subdivision could be, if it omits the location before it.

    Nothing is inferred of a place that has a subdivision form of its own.
    """
    named = [
        c for c in distinct(lexicon.named(name)) if not (c.is_subdivided or c.subdivision_forms)
    ]
    if "(" not in name:
        return located_in(lexicon, named, [larger]) if named else []
    key = match_key(name)
    return [concept for concept in named if match_key(without_location(concept, larger)) == key]


def without_location(concept: StoredConcept, larger: str) -> str:
    """Spell a heading as it stands after a larger place.

    After "Grèce", the BnF's UNIMARC has "Rhodes (île)" for "Rhodes (Grèce ; île)".
    """
    parts = []
    for part in concept.parts:
        if part.kind != "qualifier":
            parts.append(part)
        elif part.text != larger:
            parts.append(HeadingPart(part.kind, part.text.removesuffix(f", {larger}")))
    return spell(parts)


def located_in(
    lexicon: Lexicon, concepts: Iterable[StoredConcept], larger: Iterable[str]
) -> list[StoredConcept]:
    """Keep the concepts that lie in the most of the larger places, and contradict none."""
    places = _larger_places(lexicon, larger)
    scores: dict[StoredConcept, int] = {}
    for concept in concepts:
        around = _surroundings(lexicon, concept)
        fits = [_fit(around, place) for place in places]
        if _Fit.ELSEWHERE not in fits:
            scores[concept] = sum(max(fit, 0) for fit in fits)
    best = max(scores.values(), default=0)
    return [concept for concept, score in scores.items() if score == best > 0]


def can_lie_in(lexicon: Lexicon, concept: StoredConcept, larger: Iterable[str]) -> bool:
    """Tell whether each of the larger places is understood, and none speaks against the concept."""
    around = _surroundings(lexicon, concept)
    return all(_fit(around, place) >= _Fit.POSSIBLE for place in _larger_places(lexicon, larger))


def is_located(lexicon: Lexicon, concept: StoredConcept) -> bool:
    around = _surroundings(lexicon, concept)
    return bool(around.locations or (around.names and not around.itself))


class _Fit(IntEnum):
    ELSEWHERE = -2
    DOUBTFUL = -1
    POSSIBLE = 0
    ITSELF = 1  # which counts for less, since "Mayenne" in "Mayenne" is the town
    INSIDE = 2


class _Larger(NamedTuple):
    """A larger place, as someone has typed it."""

    names: set[str]  # "England" and "GB" also go by their headings
    meanings: list[Location]  # in the code lists
    is_concept: bool


class _Surroundings(NamedTuple):
    """All the places that a concept lies in."""

    names: set[str]
    locations: set[Location]
    itself: set[Location]  # if it is a country, a département or a state


def _fit(around: _Surroundings, place: _Larger) -> _Fit:
    def is_among(known: set[Location]) -> bool:
        return any(m in (own, Location(own.country)) for m in place.meanings for own in known)

    known = around.locations | around.itself
    divided = {own.country for own in known if own.division}
    divided.update(code for own in known for code in locations.with_sovereign(own.country)[1:])
    precise = [own for own in known if own.division or own.country not in divided]
    agrees = any(meaning.agrees_with(own) for meaning in place.meanings for own in precise)
    if is_among(around.locations) or not place.names.isdisjoint(around.names):
        return _Fit.INSIDE
    if is_among(around.itself):
        return _Fit.ITSELF
    if place.meanings:
        return _Fit.POSSIBLE if agrees or not known else _Fit.ELSEWHERE
    for name in place.names & locations.continents().keys():
        is_in_it = any(own.country in locations.continents()[name] for own in known)
        return _Fit.POSSIBLE if is_in_it or not known else _Fit.DOUBTFUL
    return _Fit.POSSIBLE if place.is_concept and not around.names else _Fit.DOUBTFUL


def places_in(text: str) -> list[str]:
    """Cut a text such as "Lyon, France" or "Vienne (Autriche)" into a name and its locations."""
    return [piece.strip(" )") for piece in re.split("[,(;]", text)]


def _larger_places(lexicon: Lexicon, texts: Iterable[str]) -> list[_Larger]:
    """Read the larger places. The location in "Vienne (Autriche)" is one more."""
    places = []
    for text in texts:
        name, *rest = places_in(text)
        outer = [piece for piece in rest if locations.location_in(piece)]
        places.append(_larger_place(lexicon, name if outer and "(" not in text else text))
        places += [_larger_place(lexicon, piece) for piece in outer]
    return places


def _larger_place(lexicon: Lexicon, text: str) -> _Larger:
    names = {key := bare_name_key(text)}
    for territory in gazetteer.territories_folded(key):
        names.update(map(bare_name_key, territory.headings))
    meanings = locations.meanings_of(text) or locations.meanings_of(key)
    match = lexicon.by_text(text, lambda concept: concept.may_be_place)
    concepts = [match.concept] if match and match.concept else distinct(lexicon.named(text))
    if len(concepts) == 1:
        names.add(bare_name_key(concepts[0].label))
        meanings = meanings or list(locations.headed(concepts[0].label))
    return _Larger(names, meanings, bool(concepts))


def _surroundings(lexicon: Lexicon, concept: StoredConcept) -> _Surroundings:
    """Gather the places around a concept, and those that have no record but that headings name."""
    around = lexicon.index.around(concept)
    itself = locations.headed(concept.label)
    names = {bare_name_key(place.label) for place in around + [concept] * concept.is_subdivided}
    found = {location for place in around for location in locations.headed(place.label)}
    for place in (concept, *around):
        names.update(map(fold, _locations(place)))
        if location := locations.location_of(place):
            found.add(location._replace(inner=""))
    for code in {*concept.countries, *(location.country for location in found)}:
        found.update(map(Location, locations.with_sovereign(code)))
    return _Surroundings(names, found - itself, itself)


def _locations(concept: StoredConcept) -> list[str]:
    located = filter(gazetteer.locates, concept.head_qualifiers())
    return [name for text in located for name in text.split(", ")]


def _is_division(concept: StoredConcept) -> bool:
    qualifiers = concept.head_qualifiers()
    return gazetteer.is_heading(concept.label) or any(map(place_kinds.is_division, qualifiers))


def _can_be(concept: StoredConcept, level: Level) -> bool:
    """Tell whether nothing in the heading shows it to be another kind of place."""
    terms = [text for text in concept.head_qualifiers() if not gazetteer.locates(text)]
    is_spot = concept.is_subdivided
    if level in ("quarter", "venue", "feature", "space"):
        if _is_division(concept) or any(map(place_kinds.is_area, terms)):
            return False
        # A located name with nothing more is a town's.
        is_inverted = any(part.kind == "inversion" for part in concept.head)
        return is_spot or bool(terms) or is_inverted or not _locations(concept)
    if is_spot or concept.place_kind.endswith("/physical-feature"):
        return False
    if level == "city":
        is_territory = gazetteer.is_heading(concept.label) and concept.label not in _CITIES
        return not is_territory and all(term in _OF_A_TOWN for term in terms)
    within = {t.kind for name in _locations(concept) for t in gazetteer.territories_named(name)}
    if level in _DIVISIONS:
        return "Departement" not in within and all(map(place_kinds.is_division, terms))
    return not within and not terms
