"""Looks up what the other records tell of each one, so that the mapper needs no database."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from rameau_skos._mapping import containment, place_kinds, places
from rameau_skos._mapping.options import Coverage, TopConcepts
from rameau_skos._mapping.record_index import Edge, Outside, RecordIndex
from rameau_skos._marc.dialects.brackets import parts_in_label
from rameau_skos._model.authority import Authority
from rameau_skos._model.heading import HasParts, Heading, spell
from rameau_skos._model.identifiers import Key
from rameau_skos._support.gathering import grouped

_FEW_NAMESAKES = 10


class Neighbours(NamedTuple):
    """The records around one record. Those that its triples will not name are not looked up."""

    edges: list[Edge]  # its own, and the inverses of those that lead to it
    is_top: bool
    not_live: Mapping[Key, str]  # the status of each record that is deleted or a general reference
    base: Key | None = None  # the record of its head alone, if its heading is subdivided
    countries: Sequence[str] = ()  # ISO codes
    within: Sequence[Key] = ()  # the nearest places that it lies in
    derived_from: tuple[Key, ...] = ()  # the headings that its own adds something to


class Cited(NamedTuple):
    """A record that is not converted, but that the graph names."""

    key: Key
    outside: Outside | None  # None for a topic that only an audit names, for its own links
    neighbours: Neighbours
    is_in_input: bool
    stated_links: list[Edge]  # to converted records


class NeighbourFinder:
    def __init__(self, index: RecordIndex, coverage: Coverage, top_concepts: TopConcepts) -> None:
        self._index = index
        self._coverage = coverage
        self._are_places: dict[Key, bool] = {}
        tops = index.top_concepts(with_narrower=True) if top_concepts == "with-narrower" else []
        self.tops = dict.fromkeys(tops or index.top_concepts(with_narrower=False))

    def records(self, first: Key, last: Key) -> list[tuple[Authority, Neighbours]]:
        """Return the converted records between two keys, each with its neighbours."""
        edges = self._index.edges(first, last)
        return [
            (authority, self._around(authority, edges.get(authority.key, [])))
            for authority in self._index.authorities(first, last)
        ]

    def cited(self) -> Iterator[Cited]:
        """Yield the stubs, then the other targets of links, then topics that link to concepts."""
        index, is_audited = self._index, self._coverage.audit
        stated = index.links_from_topics() if is_audited else {}
        for outside in index.outside():
            key = outside.key
            edges = index.edges(key, key).get(key, []) if outside.is_stub else []
            neighbours = Neighbours(edges, key in self.tops, {})
            if self._coverage.unchecked_details and (heading := self._place_stubs.get(key)):
                within = self._within(key, heading, containment.countries_of(heading), edges)
                neighbours = neighbours._replace(within=within)
            yield Cited(
                key, outside, neighbours, is_audited and index.has(key), stated.pop(key, [])
            )
        for key, links in stated.items():
            yield Cited(key, None, Neighbours([], False, {}), True, links)

    def _around(self, authority: Authority, edges: list[Edge]) -> Neighbours:
        key, heading = authority.key, authority.heading
        base = None
        countries: Sequence[str] = ()
        within: Sequence[Key] = ()
        derived_from: tuple[Key, ...] = ()
        if not authority.is_deleted:
            if self._coverage.unchecked_details:
                base = self._base(authority)
                if authority.is_place or authority.countries:
                    countries = containment.countries_of(heading, authority.countries)
                if place_kinds.is_place_itself(authority):
                    within = self._within(key, heading, countries, edges)
            if self._coverage.audit and authority.variants and authority.is_place:
                derived_from = self._derived_from(authority)
        not_live = self._index.not_live
        return Neighbours(edges, key in self.tops, not_live, base, countries, within, derived_from)

    def _base(self, authority: Authority) -> Key | None:
        heading = authority.heading
        if not heading.is_subdivided:
            return None
        return self._index.concept_labelled(spell(heading.components()[0]), authority.key)

    def _derived_from(self, authority: Authority) -> tuple[Key, ...]:
        """Find the headings that this one adds a subdivision, a generic term or an area to."""
        heading = authority.heading
        if heading.is_subdivided:
            base = self._base(authority)
        elif len(heading.parts) > 1 and place_kinds.is_area(heading.parts[-1].text):
            base = self._index.concept_labelled(spell(heading.parts[:-1]), authority.key)
        elif heading.is_inverted:
            return self._named_after(heading)
        else:
            base = None
        return (base,) if base else ()

    def _named_after(self, heading: Heading) -> tuple[Key, ...]:
        """Find the places of this name. Among many, only those in its location can be meant."""
        keys = self._index.namesakes(heading.entry, _FEW_NAMESAKES + 1)
        if len(keys) <= _FEW_NAMESAKES:
            return tuple(keys)
        opening = f"{heading.entry} ({places.location_of(heading) or ''}"
        found = (self._index.places_opening_with(opening + end, _FEW_NAMESAKES) for end in ") ")
        return tuple(key for near in found for key, _ in near)

    def _within(
        self, key: Key, heading: HasParts, countries: Sequence[str], edges: list[Edge]
    ) -> list[Key]:
        """Find the places that a place's location names, and those that are broader than it."""
        others = containment.Headings(
            lambda label: self._index.concept_labelled(label, key),
            self._stubs_by_label.get,
            lambda text: (label for _, label in self._index.places_opening_with(text)),
        )
        found = containment.located_in(heading, countries, others)
        for relation, other in edges:
            if relation == "broader" and self._is_place(other):
                found.append(other)
        return [other for other in dict.fromkeys(found) if other != key]

    def _is_place(self, key: Key) -> bool:
        if key not in self._are_places:
            self._are_places[key] = self._index.is_place_itself(key) or key in self._place_stubs
        return self._are_places[key]

    @cached_property
    def _place_stubs(self) -> dict[Key, Heading]:
        """The stubs that are places, by the tag of a link to them or else by their words."""
        found = {}
        for key, label, language, is_stub, kind in self._index.outside():
            # The BnF's UNIMARC links to places, too, with the tag for topics.
            if is_stub and kind in ("Place", "Topic", "Unknown") and " -- " not in label:
                heading = Heading(label, language, parts_in_label(label))
                if kind == "Place" or containment.shows_a_place(heading):
                    found[key] = heading
        return found

    @cached_property
    def _stubs_by_label(self) -> dict[str, Key]:
        keys = grouped((heading.label, key) for key, heading in self._place_stubs.items())
        return {label: key for label, (key, *others) in keys.items() if not others}
