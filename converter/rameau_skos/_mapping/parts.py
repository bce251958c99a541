"""A heading's parts and periods, in MADS/RDF and as direct properties."""

from rameau_skos._mapping.periods import describe_period
from rameau_skos._mapping.resource import Resource, list_cells
from rameau_skos._model.authority import Authority
from rameau_skos._model.heading import HeadingPart, PartKind, spell
from rameau_skos._model.kinds import MADS_TYPES
from rameau_skos._model.record_periods import periods_in
from rameau_skos._rdf.terms import (
    DCTERMS,
    MADS,
    RS,
    TYPE,
    Literal,
    Statement,
)

PROPERTIES: dict[PartKind, str] = {
    "entry": RS + "entryElement",
    "inversion": RS + "inversion",
    "qualifier": RS + "qualifier",
    "complement": RS + "complement",
    "forename": RS + "complement",
    "subordinate": RS + "complement",
    "topic": RS + "topicalSubdivision",
    "place": RS + "geographicSubdivision",
    "period": RS + "chronologicalSubdivision",
    "form": RS + "formSubdivision",
}
_SUBDIVISION_TYPES: dict[PartKind, str] = {
    "topic": "Topic",
    "place": "Geographic",
    "period": "Temporal",
    "form": "GenreForm",
}
_FIRST_ELEMENTS = {"PersonalName": "Name", "CorporateName": "Name"}
# MADS has no element for these, so ours extend madsrdf:Element.
_OUR_ELEMENTS: dict[PartKind, str] = {"inversion": "Inversion", "qualifier": "Qualifier"}


def add_parts(resource: Resource, authority: Authority) -> None:
    for part in authority.heading.parts:
        resource.add(PROPERTIES[part.kind], Literal(part.text, authority.heading.language))
    resource.add(RS + "headType", MADS + _head_type(authority))


def _head_type(authority: Authority) -> str:
    return MADS_TYPES.get(authority.kind, "Topic")


def add_ordered_parts(resource: Resource, authority: Authority) -> None:
    heading = authority.heading
    language = heading.language
    head, *subdivisions = heading.components()
    head_type = _head_type(authority)
    if not subdivisions:
        resource.add(TYPE, MADS + head_type)
        resource.add(MADS + "elementList", _elements(resource, head, head_type, language))
        return
    components = [_component(resource, head, head_type, language)]
    components += [
        _component(resource, c, _SUBDIVISION_TYPES[c[0].kind], language) for c in subdivisions
    ]
    resource.add(TYPE, MADS + "ComplexSubject")
    resource.add(MADS + "componentList", _list(resource, components))


def _component(resource: Resource, parts: list[HeadingPart], mads_type: str, language: str) -> str:
    statements: list[Statement] = [
        (TYPE, MADS + mads_type),
        (MADS + "authoritativeLabel", Literal(spell(parts), language)),
    ]
    iri = resource.node("part", statements)
    if len(parts) > 1:
        statements.append((MADS + "elementList", _elements(resource, parts, mads_type, language)))
    return iri


def _elements(resource: Resource, parts: list[HeadingPart], mads_type: str, language: str) -> str:
    nodes, first = [], MADS + _FIRST_ELEMENTS.get(mads_type, mads_type)
    for rank, part in enumerate(parts):
        name = RS + _OUR_ELEMENTS.get(part.kind, "Complement") if rank else first
        value = (MADS + "elementValue", Literal(part.text, language))
        nodes.append(resource.node("part", [(TYPE, name + "Element"), value]))
    return _list(resource, nodes)


def _list(resource: Resource, members: list[str]) -> str:
    """Add an RDF list. Its cells are named after their members."""
    cells = [resource.helpers.iri("list", member.rpartition("-")[2]) for member in members]
    resource.nodes += list_cells(cells, members)
    return cells[0]


def add_periods(resource: Resource, authority: Authority) -> None:
    for period in periods_in(authority):
        label = Literal(period.text, authority.heading.language)
        resource.add(
            DCTERMS + "temporal", resource.node("period", describe_period(label, period.years))
        )
