"""The located places as GeoJSON that is also in the Linked Places format."""

import re
from collections.abc import Iterable
from functools import cache
from typing import IO, Any

from msgspec import json

from rameau_skos._mapping.features import feature_of
from rameau_skos._model.countries import country_rows
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._rdf.labels import TITLES
from rameau_skos._rdf.terms import DCTERMS, SKOS, Literal
from rameau_skos._release.geometries import geometry_of
from rameau_skos._release.place_table import row_of
from rameau_skos._vocabulary.blocks import Properties, by_predicate
from rameau_skos._vocabulary.concepts import StoredConcept, nodes, text_in, texts
from rameau_skos._vocabulary.credits import credits_in
from rameau_skos._vocabulary.index import Index

_CONTEXT = (
    "https://raw.githubusercontent.com/LinkedPasts/linked-places/master/"
    "linkedplaces-context-v1.1.jsonld"
)
# The format wants one or more classes, so a place has all those that its kind allows.
_CLASSES = {
    "physical-feature": "HT",
    "jurisdiction": "A",
    **dict.fromkeys(["territory", "climatic-zone", "collective", "myth", "imaginary-place"], "L"),
    "locality": "P",
    **dict.fromkeys(["archaeological-site", "ancient-city", "building", "engineering-work"], "S"),
    **dict.fromkeys(["route", "street"], "R"),
}
_TOWN_OR_AREA = "LP"
_YEAR = re.compile("[0-9]{4}")


def write_geojson(concepts: Iterable[StoredConcept], index: Index, file: IO[bytes]) -> None:
    """Write a feature for each of these concepts that has coordinates."""
    scheme = index.about(index.facts.naming.scheme)
    title = text_in(scheme, "fr", *TITLES)
    title, year = title or index.facts.naming.scheme, _year_of(scheme)
    opening: dict[str, Any] = {"type": "FeatureCollection", "@context": _CONTEXT}
    if credits := credits_in(index):
        opening["sources"] = [credit._asdict() for credit in credits]
    file.write(json.encode(opening)[:-1] + b',"features":[')
    separator = b"\n"
    for concept in concepts:
        block = index.block(concept.uri)
        about = by_predicate(block[0].statements)
        if geometry := geometry_of(about, block):
            row = row_of(concept, block, index, "fr")
            citation = {"label": _on_one_line(title), "@id": concept.uri}
            citation["year"] = _year_of(about) or year
            feature = _feature(concept, about, row, citation) | {"geometry": geometry}
            file.write(separator + json.encode(feature))
            separator = b",\n"
    file.write(b"\n]}\n")


def _feature(
    concept: StoredConcept, about: Properties, row: dict[str, Any], citation: dict[str, Any]
) -> dict[str, Any]:
    labels = [*about.get(SKOS + "prefLabel", ()), *about.get(SKOS + "altLabel", ())]
    forms = [label for label in labels if isinstance(label, Literal)] or [Literal(concept.uri)]
    forms.sort(key=lambda form: (form.text != row["heading"], form.text, form.language or ""))
    names: list[dict[str, Any]] = [
        # The gazetteer's schema takes no private-use subtag.
        {"toponym": _on_one_line(form.text), "lang": (form.language or "und").partition("-x-")[0]}
        for form in forms
    ]
    # The year of a citation stands for the "when" that the format otherwise requires.
    names[0]["citations"] = [{key: value for key, value in citation.items() if value}]
    # The format knows no exact match.
    links = filter(is_web_address, [*concept.matches, *nodes(about, SKOS + "closeMatch")])
    codes = [code for code in row["countries"] if code in _country_codes()]
    of_the_format = {
        "title": names[0]["toponym"],
        **({"ccodes": codes} if codes else {}),
        "fclasses": list(_classes(concept, row)),
    }
    # With empty lists among them, GDAL would take a column of lists for text.
    properties = {column: None if value == [] else value for column, value in row.items()}
    return {
        "type": "Feature",
        # With no "id" beside it, since the context makes that another name of "@id".
        "@id": concept.uri,
        "properties": properties | {"name": row["heading"]} | of_the_format,
        "names": names,
        "links": [{"type": "closeMatch", "identifier": uri} for uri in links],
    }


@cache
def _country_codes() -> set[str]:
    """Return the codes that the World Historical Gazetteer takes. Any other voids the file."""
    return (country_rows().keys() | {"BQ", "HK", "MF", "MO", "SJ", "SX", "UM"}) - {"GS", "PS", "XK"}


def _classes(concept: StoredConcept, row: dict[str, Any]) -> str:
    """Return the letters of the GeoNames feature classes that a place can be of."""
    if not concept.is_subdivided and (feature := feature_of(concept.parts)):
        return feature.letter
    return _CLASSES.get(row["kind"]) or ("P" if row["insee"] else _TOWN_OR_AREA)


def _year_of(about: Properties) -> str:
    dates = (texts(about, DCTERMS + name) for name in ("modified", "issued", "created"))
    return max((d[:4] for found in dates for d in found if _YEAR.match(d)), default="")


def _on_one_line(text: str) -> str:
    return " ".join(text.splitlines())
