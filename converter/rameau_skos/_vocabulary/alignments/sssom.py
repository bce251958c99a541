"""Reads SSSOM/TSV, also as a spreadsheet saves it again."""

import re
from typing import Any

import yaml

from rameau_skos._rdf.iris import is_web_address
from rameau_skos._rdf.terms import OWL, SKOS
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import message, quoted, tr
from rameau_skos._support.plain_text import printable
from rameau_skos._tables.cells import Row
from rameau_skos._vocabulary.alignments.stated import RELATIONS, AlignmentFile, StatedMatch
from rameau_skos._vocabulary.whereabouts import position_in

UNSPECIFIED_LICENSE = "https://w3id.org/sssom/license/unspecified"
# The confidence that the candidates for one concept share, and that no match has.
OPEN = 0.5
USUAL_PREFIXES = {
    "bnf": "http://data.bnf.fr/ark:/12148/",
    "idref": "http://www.idref.fr/",
    "geonames": "https://sws.geonames.org/",
    "wd": "http://www.wikidata.org/entity/",
    "viaf": "http://viaf.org/viaf/",
    "gnd": "https://d-nb.info/gnd/",
    "lcsh": "http://id.loc.gov/authorities/subjects/",
    "lcnaf": "http://id.loc.gov/authorities/names/",
    "owl": OWL,
    "skos": SKOS,
}

_REQUIRED = ("subject_id", "predicate_id", "object_id")
_INSEE = re.compile("[0-9][0-9AB][0-9]{3}")


def column_names(cells: list[str]) -> list[str]:
    return [cell.lower().replace(" ", "_") for cell in cells]


def is_header(cells: list[str]) -> bool:
    return not {"subject_id", "object_id"}.isdisjoint(column_names(cells))


def read_sssom(name: str, comments: list[str], header: Row, lines: list[Row]) -> AlignmentFile:
    metadata, columns = _metadata(name, comments), column_names(header.cells)
    for column in _REQUIRED:
        if column not in columns:
            raise InputError(
                tr(
                    "{name}:{line}: SSSOM needs the column {column}.",
                    name=name,
                    line=header.line,
                    column=column,
                )
            )
    declared = metadata.get("curie_map")
    prefixes = USUAL_PREFIXES | (declared if isinstance(declared, dict) else {})
    matches = []
    for line, cells in lines:
        row = dict(zip(columns, cells, strict=False))
        if "sssom:NoTermFound" in (row.get("subject_id"), row.get("object_id")):
            continue
        try:
            if len(cells) > len(columns):
                raise ValueError(message("it has more cells than there are columns"))
            matches.append(_match(row, prefixes, line))
        except ValueError as error:
            raise InputError(
                tr("{file}:{line}: {cause}.", file=name, line=line, cause=error)
            ) from None
    title, license, uri = (
        value if isinstance(value := metadata.get(key), str) else ""
        for key in ("mapping_set_title", "license", "mapping_set_id")
    )
    if license and not is_web_address(license):
        raise InputError(
            tr('{name}: its license "{license}" must be a web address.', name=name, license=license)
        )
    license = "" if license == UNSPECIFIED_LICENSE else license
    return AlignmentFile(name, matches, title, license, uri if is_web_address(uri) else "")


def _metadata(name: str, comments: list[str]) -> dict[str, Any]:
    try:
        # This loader makes nothing but texts, lists and tables.
        metadata = yaml.load("\n".join(line[1:] for line in comments), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        cause = str(quoted(" ".join(str(error).split())))
        if isinstance(error, yaml.MarkedYAMLError) and error.problem and error.problem_mark:
            line = comments[min(error.problem_mark.line, len(comments) - 1)]
            cause = f"{quoted(error.problem)}.\n  {printable(line[:100])}"
        raise InputError(
            tr("{name}: its lines that start with # are not YAML: {cause}", name=name, cause=cause)
        ) from None
    return metadata if isinstance(metadata, dict) else {}


def _match(row: dict[str, str], prefixes: dict[str, Any], line: int) -> StatedMatch:
    subject, predicate, target = (_expanded(row, column, prefixes) for column in _REQUIRED)
    if predicate not in RELATIONS:
        raise ValueError(
            message(
                '"{predicate_id}" is not a SKOS match, such as skos:exactMatch',
                predicate_id=row["predicate_id"],
            )
        )
    modifier = row.get("predicate_modifier", "")
    if modifier.lower() not in ("", "not"):
        raise ValueError(
            message(
                'predicate_modifier is "{modifier}", and can only be Not or empty',
                modifier=modifier,
            )
        )
    pairs = (pair.partition("=") for pair in row.get("other", "").split("|"))
    other = {key.strip(): value.strip() for key, _, value in pairs}
    latitude, longitude = (
        other.get(key, "").replace(",", ".") for key in ("latitude", "longitude")
    )
    position, insee = position_in(latitude, longitude), other.get("insee", "")
    if (latitude or longitude) and not position:
        raise ValueError(
            message(
                '"{latitude}" and "{longitude}" are no latitude and longitude',
                latitude=latitude,
                longitude=longitude,
            )
        )
    if insee and not _INSEE.fullmatch(insee):
        raise ValueError(message('"{insee}" is no INSEE code', insee=insee))
    is_candidate = _confidence(row.get("confidence", "")) <= OPEN
    relation = RELATIONS[predicate]
    return StatedMatch(
        subject, relation, target, line, position, insee, bool(modifier), is_candidate
    )


def _confidence(text: str) -> float:
    try:
        return float(text.replace(",", ".") or 1)
    except ValueError:
        raise ValueError(message('the confidence "{text}" is no number', text=text)) from None


def _expanded(row: dict[str, str], column: str, prefixes: dict[str, Any]) -> str:
    """Return a cell with its CURIE expanded. A URI or a record number is left as it is."""
    if not (text := row.get(column, "")):
        raise ValueError(message("{column} is empty", column=column))
    prefix, colon, rest = text.partition(":")
    if colon and prefix in prefixes:
        return f"{prefixes[prefix]}{rest}"
    if colon and not rest.startswith("/") and prefix != "urn":
        raise ValueError(message('the prefix "{prefix}" is not in curie_map', prefix=prefix))
    return text
