"""One row for each concept: the columns of the table, and the properties in GeoJSON."""

from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from rameau_skos._rdf.terms import MATCHES, RS, SKOS, Block
from rameau_skos._release.geometries import geometry_of
from rameau_skos._support.language import Message, current_language, message
from rameau_skos._tables.cells import CELL_CHARACTERS, Number, Verbatim
from rameau_skos._tables.writing import write_table
from rameau_skos._vocabulary.blocks import by_predicate
from rameau_skos._vocabulary.concepts import StoredConcept, nodes, periods_of, texts
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.whereabouts import position_of

# The heading of each column of the table. GeoJSON has the keys, in any language.
_COLUMNS: dict[str, Message | str] = {
    "uri": "uri",
    "identifier": message("identifier"),
    "heading": message("heading"),
    "kind": message("kind"),
    "location": message("location"),
    "countries": message("countries"),
    "within": message("within"),
    "broader": message("broader"),
    "broader_uris": message("broader_uris"),
    "narrower": message("narrower"),
    "narrower_uris": message("narrower_uris"),
    "variants": message("variants"),
    "period": message("period"),
    "start_year": message("start_year"),
    "end_year": message("end_year"),
    "latitude": "latitude",
    "longitude": "longitude",
    "insee": "insee",
    "dewey": "dewey",
    "exact_matches": message("exact_matches"),
    "other_matches": message("other_matches"),
    "translations": message("translations"),
    "all_within": message("all_within"),
    "subject_kind": message("subject_kind"),
}
_OTHER_MATCHES = [match for match in MATCHES if match != SKOS + "exactMatch"]
_BETWEEN_VALUES = " | "


def row_of(concept: StoredConcept, block: Block, index: Index, language: str) -> dict[str, Any]:
    about = by_predicate(block[0].statements)
    broader, narrower = nodes(about, SKOS + "broader"), nodes(about, SKOS + "narrower")
    periods = periods_of(block) if concept.has_period or concept.kind == "Period" else []
    period, start, end = periods[0] if periods else (None, None, None)
    latitude, longitude = position_of(about) or _point(geometry_of(about, block))
    forms = {*texts(about, SKOS + "prefLabel"), *texts(about, SKOS + "altLabel")}
    label = concept.label_in(language)

    def heading(uri: str) -> str:
        other = index.concept(uri)
        return (other and other.label_in(language)) or uri

    around = [heading(place.uri) for place in index.around(concept)]
    return {
        "uri": concept.uri,
        "identifier": concept.identifier or None,
        "heading": label,
        "kind": concept.place_kind.rpartition("/")[2] or None,
        "location": min(texts(about, RS + "location"), default=None),
        "countries": list(concept.countries),
        "within": around[0] if around else None,
        "broader": list(map(heading, broader)),
        "broader_uris": list(broader),
        "narrower": list(map(heading, narrower)),
        "narrower_uris": list(narrower),
        "variants": sorted(forms - {label, *concept.labels.values()}),
        "period": period,
        "start_year": start,
        "end_year": end,
        "latitude": latitude,
        "longitude": longitude,
        "insee": min(texts(about, RS + "inseeCode"), default=None),
        "dewey": sorted(texts(about, RS + "deweyNumber")),
        "exact_matches": list(concept.matches),
        "other_matches": sorted({uri for match in _OTHER_MATCHES for uri in nodes(about, match)}),
        "translations": sorted(set(concept.labels.values()) - {label}),
        "all_within": around,
        "subject_kind": None if concept.kind == "Unknown" else concept.kind,
    }


def _point(geometry: dict[str, Any] | None) -> tuple[float | None, float | None]:
    """Return the latitude and the longitude of a geometry that is a point."""
    if not geometry or geometry["type"] != "Point":
        return None, None
    return geometry["coordinates"][1], geometry["coordinates"][0]


def write_places(
    concepts: Iterable[StoredConcept], index: Index, file: IO[bytes], path: Path | None
) -> None:
    header = [str(heading).replace(" ", "_") for heading in _COLUMNS.values()]
    language = current_language()
    rows = (row_of(concept, index.block(concept.uri), index, language) for concept in concepts)
    write_table(file, path, header, ([_cell(row[column]) for column in _COLUMNS] for row in rows))


def _cell(value: object) -> object:
    if isinstance(value, float):
        return Number(f"{value:.6f}".rstrip("0").rstrip("."))
    if isinstance(value, list):
        value = _joined(value)
    # Such a code loses nothing if Excel takes it for a number, and needs no apostrophe.
    is_code = isinstance(value, str) and value.isdecimal() and value[0] != "0" and len(value) < 12
    return Verbatim(value) if is_code else value


def _joined(values: list[str]) -> str:
    """Join as many values as fit in a cell, since Excel would spill the rest into the next row.

    A hub has thousands of narrower terms.
    """
    text = _BETWEEN_VALUES.join(values)
    if len(text) < CELL_CHARACTERS:
        return text
    shown = text[: CELL_CHARACTERS - 100].split(_BETWEEN_VALUES)[:-1]
    return _BETWEEN_VALUES.join([*shown, f"(+{len(values) - len(shown)})"])
