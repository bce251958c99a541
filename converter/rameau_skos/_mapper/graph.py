"""Puts the whole graph together, one subject after the other, in a fixed order."""

from collections.abc import Iterator

from rameau_skos._mapper import details, parts, places, skos
from rameau_skos._mapper.audit import Audit, stated_link
from rameau_skos._mapper.index import Index, Outside
from rameau_skos._mapper.names import Names
from rameau_skos._mapper.resource import Resource
from rameau_skos._mapper.scheme import describe_scheme
from rameau_skos._mapper.vocab import labelled_terms
from rameau_skos._model.authority import Authority
from rameau_skos._model.identifiers import Key, control_number, official_iri
from rameau_skos._options import Options
from rameau_skos._rdf.terms import LABEL, RS, SKOS, TRUE, TYPE, Description, Literal, Statement


class Mapper:
    def __init__(self, index: Index, options: Options, names: Names) -> None:
        self._index = index
        self._options = options
        self._names = names
        self._audit = Audit(names, index) if options.profile == "audit" else None
        with_narrower = options.top_concepts == "with-narrower"
        tops = index.top_concepts(with_narrower=True) if with_narrower else []
        self._tops = dict.fromkeys(tops or index.top_concepts(with_narrower=False))

    def descriptions(self) -> Iterator[Description]:
        if self._options.profile == "skos":
            yield from self._data()
            return
        terms = labelled_terms()
        unused = set(terms)
        for description in self._data():
            for statement in description.statements:
                unused.difference_update(statement)
            yield description
        # The values of code lists have classes of their own.
        unused -= {value for iri in terms.keys() - unused for _, value in terms[iri]}
        for iri in sorted(terms.keys() - unused):
            yield Description(iri, terms[iri])

    def _data(self) -> Iterator[Description]:
        yield describe_scheme(self._options, self._names, list(self._tops))
        for authority in self._index.authorities():
            yield from self._record(authority)
        stated_by_topics = self._stated_by_topics()
        for outside in self._index.outside():
            yield from self._outside(outside, stated_by_topics.pop(outside.key, []))
        for key, statements in stated_by_topics.items():
            yield Description(self._names.outside(key), [(RS + "inInput", TRUE), *statements])
        if self._audit:
            yield from self._audit.territories()

    def _record(self, authority: Authority) -> list[Description]:
        names, index = self._names, self._index
        resource = Resource(names.record(authority.key), names.helpers(authority.key))
        skos.add_identity(resource, authority, names)
        resource.statements += self._position(authority.key)
        skos.add_links(resource, authority, names, index)
        skos.add_matches(resource, authority, names)
        skos.add_notes(resource, authority)
        skos.add_provenance(resource, authority, names)
        if self._options.profile != "skos":
            self._add_details(resource, authority)
        if self._audit:
            self._audit.add(resource, authority)
        return resource.descriptions()

    def _add_details(self, resource: Resource, authority: Authority) -> None:
        if authority.is_reference:
            resource.statements.insert(0, (TYPE, RS + "GeneralReference"))
        else:
            parts.add_parts(resource, authority)
            if self._options.ordered_parts:
                parts.add_ordered_parts(resource, authority)
            parts.add_periods(resource, authority)
            if not authority.is_deleted and (base := places.base_of(authority, self._index)):
                resource.add(RS + "subdivides", self._names.record(base))
            # The code lists of territories and generic terms are French.
            if authority.is_place and authority.heading.language == "fr":
                places.add_place(resource, authority, self._names, self._index)
            places.add_coordinates(resource, authority)
        details.add_usage(resource, authority)
        details.add_equivalents(resource, authority)
        details.add_sources(resource, authority)
        details.add_link_details(resource, authority, self._names)

    def _position(self, key: Key) -> list[Statement]:
        names = self._names
        top: list[Statement] = [(SKOS + "topConceptOf", names.scheme)] if key in self._tops else []
        return top + [(SKOS + verb, names.record(other)) for verb, other in self._index.edges(key)]

    def _outside(self, outside: Outside, stated: list[Statement]) -> Iterator[Description]:
        key, names = outside.key, self._names
        # A link can give a number and no heading.
        label = Literal(outside.label or control_number(key), outside.language)
        iri, official = names.record(key), official_iri(key)
        facts = [(RS + "inInput", TRUE), *stated] if self._audit and self._index.stored(key) else []
        if not outside.is_stub:
            yield Description(names.outside(key), [(LABEL, label), *facts])
            return
        statements: list[Statement] = [
            (TYPE, SKOS + "Concept"),
            (SKOS + "prefLabel", label),
            (SKOS + "inScheme", names.scheme),
            (RS + "stub", TRUE),
            *self._position(key),
        ]
        if official and official != iri:
            statements.append((SKOS + "exactMatch", official))
        yield Description(iri, statements + facts)

    def _stated_by_topics(self) -> dict[Key, list[Statement]]:
        stated: dict[Key, list[Statement]] = {}
        if self._audit:
            for source, relation, target in self._index.topics_linked_with_concepts():
                stated.setdefault(source, []).append(
                    stated_link(relation, self._names.record(target))
                )
        return stated
