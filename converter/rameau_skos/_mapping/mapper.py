"""Turns a batch of authorities, whose neighbours are known, into blocks of statements."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from rameau_skos._mapping import audit, details, parts, places, skos
from rameau_skos._mapping.audit_forms import Territories
from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.neighbours import Cited, Neighbours
from rameau_skos._mapping.options import Coverage
from rameau_skos._mapping.record_index import Outside
from rameau_skos._mapping.resource import Resource
from rameau_skos._model.authority import Authority
from rameau_skos._model.identifiers import control_number, official_iri
from rameau_skos._rdf.terms import (
    LABEL,
    RS,
    SKOS,
    TRUE,
    TYPE,
    Block,
    Description,
    Literal,
    Statement,
)


class Mapped(NamedTuple):
    """A batch of subjects, with and without the audit's facts."""

    public: list[Block]
    audited: list[Block]  # empty unless the audit is asked for
    territories: Territories  # those that the audit's facts name


@dataclass(frozen=True)
class Mapper:
    """It keeps no state and reads no file, so any process maps a batch the same way."""

    names: Names
    coverage: Coverage

    def map_records(self, records: Iterable[tuple[Authority, Neighbours]]) -> Mapped:
        mapped = Mapped([], [], {})
        for authority, neighbours in records:
            resource = self._public_resource(authority, neighbours)
            mapped.public.append(public := resource.block())
            if self.coverage.audit:
                # A resource apart, so that no fact of the audit can reach the public block.
                facts = Resource(resource.iri, resource.helpers)
                audit.add_facts(facts, authority, neighbours, self.names, mapped.territories)
                audit.add_private_values(facts, authority, public[0].statements)
                mapped.audited.append(_joined(public, facts.block()))
        return mapped

    def map_cited(self, records: Iterable[Cited]) -> Mapped:
        """Describe the stubs, and the other records that are named but not converted."""
        mapped = Mapped([], [], {})
        for key, outside, neighbours, is_in_input, stated_links in records:
            public = Description(self.names.outside(key), [])
            if outside:
                public = self._outside(outside, neighbours)
                mapped.public.append([public])
            if self.coverage.audit:
                facts = audit.facts_of_topic(stated_links, self.names) if is_in_input else []
                mapped.audited.append([Description(public.subject, public.statements + facts)])
        return mapped

    def _public_resource(self, authority: Authority, neighbours: Neighbours) -> Resource:
        names = self.names
        resource = Resource(names.record(authority.key), names.helpers(authority.key))
        skos.add_identity(resource, authority, names)
        resource.statements += skos.place_in_hierarchy(neighbours, names)
        skos.add_links(resource, authority, neighbours, names)
        skos.add_matches(resource, authority, names)
        skos.add_notes(resource, authority)
        skos.add_provenance(resource, authority, names)
        if self.coverage.details:
            self._add_details(resource, authority, neighbours)
        for value in authority.values:
            if value.is_public and (self.coverage.details or value.predicate.startswith(SKOS)):
                resource.add(value.predicate, value.term)
        return resource

    def _add_details(
        self, resource: Resource, authority: Authority, neighbours: Neighbours
    ) -> None:
        with_unchecked = self.coverage.unchecked_details
        if authority.is_reference:
            resource.statements.insert(0, (TYPE, RS + "GeneralReference"))
        else:
            parts.add_parts(resource, authority)
            if with_unchecked:
                parts.add_ordered_parts(resource, authority)
                parts.add_periods(resource, authority)
            if neighbours.base:
                resource.add(RS + "subdivides", self.names.record(neighbours.base))
            places.add_kind(resource, authority)
            if with_unchecked:
                places.add_location(resource, authority)
                resource.statements += places.whereabouts(
                    neighbours.countries, neighbours.within, self.names
                )
                places.add_coordinates(resource, authority.boxes)
        if with_unchecked:
            details.add_usage(resource, authority)
        details.add_domains(resource, authority)
        if with_unchecked:
            details.add_codes(resource, authority)
        details.add_equivalents(resource, authority)
        details.add_sources(resource, authority)
        details.add_link_details(resource, authority, self.names)

    def _outside(self, outside: Outside, neighbours: Neighbours) -> Description:
        key, names = outside.key, self.names
        # A link can give a number and no heading.
        label = Literal(outside.label or control_number(key), outside.language)
        if not outside.is_stub:
            return Description(names.outside(key), [(LABEL, label)])
        statements: list[Statement] = [
            (TYPE, SKOS + "Concept"),
            (SKOS + "prefLabel", label),
            (SKOS + "inScheme", names.scheme),
            (RS + "stub", TRUE),
            *skos.place_in_hierarchy(neighbours, names),
            *places.whereabouts((), neighbours.within, names),
        ]
        iri, official = names.record(key), official_iri(key)
        if official and official != iri:
            statements.append((SKOS + "exactMatch", official))
        return Description(iri, statements)


def _joined(block: Block, more: Block) -> Block:
    """Join two blocks of one subject."""
    description = Description(block[0].subject, block[0].statements + more[0].statements)
    return [description, *block[1:], *more[1:]]
