"""Looks up what the other records tell of each one, so that the mapper needs no database."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from rameau_skos._mapping import gazetteer, place_kinds, places
from rameau_skos._mapping.options import Coverage, TopConcepts
from rameau_skos._mapping.record_index import Edge, Outside, RecordIndex
from rameau_skos._model.authority import Authority
from rameau_skos._model.heading import Heading, spell
from rameau_skos._model.identifiers import Key


class Neighbours(NamedTuple):
    """The records around one record. Those that its triples will not name are not looked up."""

    edges: list[Edge]  # its own, and the inverses of those that lead to it
    is_top: bool
    not_live: Mapping[Key, str]  # the status of each record that is deleted or a general reference
    base: Key | None = None  # the record of its head alone, if its heading is subdivided
    container: Key | None = None  # the place that it lies in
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
            yield Cited(
                key, outside, neighbours, is_audited and index.has(key), stated.pop(key, [])
            )
        for key, links in stated.items():
            yield Cited(key, None, Neighbours([], False, {}), True, links)

    def _around(self, authority: Authority, edges: list[Edge]) -> Neighbours:
        base = container = None
        derived_from: tuple[Key, ...] = ()
        if not authority.is_deleted:
            if self._coverage.unchecked_details:
                base, container = self._base(authority), self._container(authority)
            if self._coverage.audit and authority.variants and authority.is_place:
                derived_from = self._derived_from(authority)
        is_top = authority.key in self.tops
        return Neighbours(edges, is_top, self._index.not_live, base, container, derived_from)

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
        else:
            namesakes = self._index.namesakes(heading.entry) if heading.texts("inversion") else []
            return tuple(key for key, _ in namesakes)
        return (base,) if base else ()

    def _container(self, authority: Authority) -> Key | None:
        heading = authority.heading
        if authority.is_reference or not places.is_french_place(authority):
            return None
        # A period or a subject of a place is not itself inside anything.
        if heading.is_subdivided and not place_kinds.is_spot_in_town(authority):
            return None
        location = places.location_of(heading)
        for label in chain(_shortened(heading), self._labels_of(location) if location else ()):
            key = self._index.concept_labelled(label, authority.key)
            if key and key != authority.key:
                return key
        return None

    def _labels_of(self, location: str) -> Iterator[str]:
        """Yield the labels that the containing place can have, the most precise first."""
        inner, _, outer = location.rpartition(", ")
        if inner:
            known = [label for label in gazetteer.headings_of(inner) if f"({outer}" in label]
            yield from known
            # "Liège, Belgique" could mean the town or its province; Belgium is certain.
            if not known and not self._is_also_a_division(inner, outer):
                yield f"{inner} ({outer})"
        yield from gazetteer.headings_of(outer)
        # For want of a record of the département or the state.
        yield from gazetteer.headings_of_country(outer)

    def _is_also_a_division(self, name: str, location: str) -> bool:
        opening = f"{name} ({location} ; "
        return any(
            label.startswith(opening) and place_kinds.is_division(label[len(opening) : -1])
            for _, label in self._index.namesakes(name)
        )


def _shortened(heading: Heading) -> Iterator[str]:
    """Yield the heading without its last subdivision, then without the last two, and so on."""
    components = heading.components()
    for size in range(len(components) - 1, 0, -1):
        yield spell([part for component in components[:size] for part in component])
