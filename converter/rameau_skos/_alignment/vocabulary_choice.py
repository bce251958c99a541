"""Chooses, among the concepts of another vocabulary, the one that is the same as ours."""

import re
from collections.abc import Callable, Iterable
from typing import Literal

from rameau_skos._alignment.places import Place, Places
from rameau_skos._alignment.proposals import (
    HOMONYMS,
    NAME,
    UNCHECKED,
    VARIANT,
    Aligned,
    Pairing,
    Target,
    left_open,
    once_for_namesakes,
    one_for_each_target,
)
from rameau_skos._mapping.locations import Location, listed_territories, location_in
from rameau_skos._model.kinds import may_be_same
from rameau_skos._model.name_keys import alignment_key, spelling_key
from rameau_skos._rdf.labels import TITLES
from rameau_skos._rdf.terms import DCTERMS
from rameau_skos._support.gathering import grouped, reachable
from rameau_skos._support.language import Message, message
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.blocks import by_predicate
from rameau_skos._vocabulary.concepts import nodes, text_in
from rameau_skos._vocabulary.graph import Graph

_TOWNS = ("town", "untold")


def with_vocabulary(places: Places, graph: Graph, run: Run, *, topics: bool) -> Aligned:
    others = list(Places(graph, run, topics=topics))
    pairings = one_for_each_target(map(_OtherVocabulary(others, topics).pair, places))
    scheme = graph.naming.scheme
    about = by_predicate(next((s for node, s in graph.descriptions() if node == scheme), []))
    title = text_in(about, "fr", *TITLES) or scheme
    license = min(nodes(about, DCTERMS + "license"), default="")
    return Aligned(list(pairings), len(others), title, license)


class _OtherVocabulary:
    """The places of another vocabulary, by all that they can be looked up by."""

    def __init__(self, others: list[Place], topics: bool) -> None:
        self._by_uri = {other.uri: other for other in others}
        self._by_identity = _grouped(others, lambda other: other.identities)
        self._by_label = _grouped(others, lambda other: [alignment_key(other.label)])
        self._by_key = _grouped(others, lambda other: other.keys + other.variant_keys)
        self._by_form = _grouped(others, lambda other: _forms(other) if topics else ())
        self._topics = topics
        self._with_narrower = {uri for other in others for uri in other.broader}
        self._by_words_once = once_for_namesakes(self._by_words)

    def pair(self, place: Place) -> Pairing | None:
        """Look for the place by identifier, then by heading, then by name and location."""
        if place.uri in self._by_uri:
            return None
        if found := _looked_up(self._by_identity, place.identities):
            return _paired(place, found, message("a shared identifier"), 1, "MappingChaining")
        return self._by_words_once(place)

    def _by_words(self, place: Place) -> Pairing | None:
        found = _of_its_kind(place, _looked_up(self._by_label, [alignment_key(place.label)]))
        # A bare name is the same heading only in a file that follows the same rules.
        is_bare = not place.location and place.nature != "nameless"
        is_bare |= not (_may_be_place(place) or re.search(r"\(|--", place.label))
        found = [other for other in found if not is_bare or _share_a_language(place, other)]
        if found := [other for other in found if _are_alike(place, other)]:
            confidence = 0.85 if is_bare else 0.99
            return _paired(place, found, message("the same heading"), confidence, "LexicalMatching")
        if found := _of_its_kind(
            place, _looked_up(self._by_label, map(alignment_key, place.equivalents))
        ):
            reason = message("the equivalent heading in the record")
            return _paired(place, found, reason, 0.9, "LexicalMatching", "close")
        by_name = self._by_name(place, place.keys, NAME)
        by_name = by_name or self._by_name(place, place.variant_keys, VARIANT)
        return by_name or self._by_any_form(place)

    def _by_any_form(self, subject: Place) -> Pairing | None:
        """Offer candidates alone: a topic's variant is often a narrower or a nearby thing."""
        if not self._topics or subject.kind == "Place" or subject.location:
            return None
        found = _of_its_kind(subject, _looked_up(self._by_form, _forms(subject)))
        reason = message("a variant, a plural, or the same word in another language")
        return left_open(subject, map(_target, found), reason) if found else None

    def _by_name(self, place: Place, keys: tuple[str, ...], way: Message) -> Pairing | None:
        if not (location := place.location):
            return None
        found = [
            other
            for other in _looked_up(self._by_key, keys)
            if _are_alike(place, other) and location.agrees_with(self._location(other) or location)
        ]
        by_heading = [other for other in found if not set(keys).isdisjoint(other.keys)]
        if not (found := by_heading or found):
            return None
        targets = list(map(_target, found))
        if len(found) > 1:
            return left_open(place, targets, HOMONYMS)
        [other] = found
        theirs = self._location(other)
        is_leaf = bool(other.broader) and other.uri not in self._with_narrower
        if not other.location and theirs != location and is_leaf:
            # A vocabulary of one region has its villages, and not their homonyms elsewhere.
            return left_open(place, targets, message("it may be a small place of the same name"))
        confidence = 0.95 if by_heading and way is NAME else 0.85
        if not theirs:
            reason = message("{way} alone: the other concept has no location", way=way)
            return Pairing(place, targets, (reason,), round(confidence - 0.25, 2), kind="close")
        if location.inner and not theirs.inner:
            return left_open(place, targets, UNCHECKED)
        confidence -= 0.1 * (theirs != location)
        return Pairing(place, targets, (way, message("location")), round(confidence, 2))

    def _location(self, other: Place) -> Location | None:
        """Return the location in its label, or else the nearest territory above it."""
        if other.location:
            return other.location
        for uri in reachable(
            other.broader, lambda uri: self._by_uri[uri].broader if uri in self._by_uri else ()
        ):
            if upper := self._by_uri.get(uri):
                territory = listed_territories().get(upper.label) or location_in(upper.label)
                if found := territory or upper.location:
                    return found
        return Location(other.countries[0]) if len(other.countries) == 1 else None


def _may_be_place(subject: Place) -> bool:
    return may_be_same(subject.kind, "Place")


def _share_a_language(subject: Place, other: Place) -> bool:
    if _may_be_place(subject) and _may_be_place(other):
        return subject.is_french == other.is_french
    stated = subject.languages and other.languages
    return not stated or bool(subject.languages & other.languages)


def _of_its_kind(subject: Place, found: list[Place]) -> list[Place]:
    """Keep those of the same kind or, if there is none, those that may be."""
    same = [other for other in found if other.kind == subject.kind]
    return same or [other for other in found if may_be_same(subject.kind, other.kind)]


def _forms(subject: Place) -> set[str]:
    """Return the keys of a heading and its variants, without the ends of plurals."""
    texts = (subject.label, *subject.variants)
    return {alignment_key(re.sub(r"(?<=\w{3})[sx]\b", "", text)) for text in texts}


def _are_alike(place: Place, other: Place) -> bool:
    """Tell whether two concepts of one name can be the same thing."""
    if not (_may_be_place(place) and _may_be_place(other)):
        # "Pêche" is not "Péché".
        return len({spelling_key(each.label).lower().rstrip(".") for each in (place, other)}) == 1
    if alignment_key(place.label) == alignment_key(other.label):
        natures = {place.nature, other.nature}
        return "town" not in natures or natures <= set(_TOWNS)
    if "feature" in (place.nature, other.nature):
        return bool(place.codes & other.codes)
    # In RAMEAU "Mayenne (France)" is no town, and "Mayenne (Mayenne)" is.
    return _is_larger_than_town(place) == _is_larger_than_town(other)


def _is_larger_than_town(place: Place) -> bool:
    is_unlocated = place.location in (Location("FR"), Location("US")) and place.keys != ("paris",)
    is_listed = place.label in listed_territories()
    return place.nature not in _TOWNS or is_listed or (place.is_french and is_unlocated)


def _paired(
    place: Place,
    found: list[Place],
    reason: Message,
    confidence: float,
    justification: str,
    kind: Literal["exact", "close"] = "exact",
) -> Pairing:
    targets = list(map(_target, found))
    if len(targets) > 1:
        return left_open(place, targets, HOMONYMS)
    return Pairing(place, targets, (reason,), confidence, justification, kind)


def _target(other: Place) -> Target:
    return Target(other.uri, other.label, other.position)


def _grouped(
    places: list[Place], keys_of: Callable[[Place], Iterable[str]]
) -> dict[str, list[Place]]:
    return grouped((key, place) for place in places for key in keys_of(place) if key)


def _looked_up(groups: dict[str, list[Place]], keys: Iterable[str]) -> list[Place]:
    found = {place.uri: place for key in keys for place in groups.get(key, ())}
    return [found[uri] for uri in sorted(found)]
