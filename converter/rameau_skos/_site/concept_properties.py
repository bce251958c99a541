"""The properties that OpenRefine can reconcile on, or add as columns."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from rameau_skos._rdf.terms import DCTERMS, GEO, LABEL, RS, SKOS, XSD, Literal, Term
from rameau_skos._site.concept_page import ConceptPage
from rameau_skos._support.language import Message, message
from rameau_skos._vocabulary.concepts import StoredConcept, text_in
from rameau_skos._vocabulary.index import Index

_NUMBER = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]+)?")


class Property(NamedTuple):
    name: Message | str
    # The predicates that lead from the concept to its values, or what reads them in the index.
    path: tuple[str, ...] | Callable[[Index, StoredConcept], list[Term]]


def _around(index: Index, concept: StoredConcept) -> list[Term]:
    return [place.uri for place in index.around(concept)]


PROPERTIES = {
    "containedInPlace": Property(message("Containing place"), _around),
    "uri": Property("URI", ()),
    "identifier": Property(message("Record number"), (DCTERMS + "identifier",)),
    "prefLabel": Property(message("Heading"), (SKOS + "prefLabel",)),
    "altLabel": Property(message("Variants"), (SKOS + "altLabel",)),
    "location": Property(message("Location in the heading"), (RS + "location",)),
    "placeKind": Property(message("Kind of place"), (RS + "placeKind",)),
    "lat": Property("Latitude", (GEO + "lat",)),
    "long": Property("Longitude", (GEO + "long",)),
    "broader": Property(message("Broader terms"), (SKOS + "broader",)),
    "narrower": Property(message("Narrower terms"), (SKOS + "narrower",)),
    "related": Property(message("Related terms"), (SKOS + "related",)),
    "exactMatch": Property(message("Exact matches"), (SKOS + "exactMatch",)),
    "closeMatch": Property(message("Close matches"), (SKOS + "closeMatch",)),
    "equivalent": Property(message("Equivalent headings"), (RS + "equivalent", LABEL)),
    "domain": Property(message("Domains"), (RS + "domain",)),
    "startYear": Property(message("Start year"), (DCTERMS + "temporal", RS + "startYear")),
    "endYear": Property(message("End year"), (DCTERMS + "temporal", RS + "endYear")),
    "country": Property(message("Country"), lambda _, concept: [*map(Literal, concept.countries)]),
}


def cells(index: Index, concept: StoredConcept, name: str) -> list[dict[str, Any]]:
    """Return a concept's values of one property, as the cells of the Reconciliation API."""
    path = PROPERTIES[name].path
    if callable(path):
        return [_cell(index, value, name) for value in path(index, concept)]
    page = ConceptPage(index, concept, "fr")
    values: list[Term] = [concept.uri]
    for predicate in path:
        nodes = [node for node in values if isinstance(node, str)]
        values = [value for node in nodes for value in page.about_node(node).get(predicate, ())]
    return [_cell(index, value, name) for value in sorted(values, key=repr)]


def _cell(index: Index, value: Term, name: str) -> dict[str, Any]:
    if isinstance(value, Literal):
        if value.datatype == XSD + "integer" and _NUMBER.fullmatch(value.text):
            return {"int": int(float(value.text))}
        if value.datatype == XSD + "decimal" and _NUMBER.fullmatch(value.text):
            return {"float": float(value.text)}
        return {"str": value.text}
    if name in ("uri", "exactMatch", "closeMatch"):
        return {"str": value}
    if concept := index.concept(value):
        label = concept.label
        return {"str": label} if concept.is_stub else {"id": concept.short_name, "name": label}
    return {"str": text_in(index.about(value), "fr", LABEL) or value}
