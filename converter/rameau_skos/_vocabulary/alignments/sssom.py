"""Reads SSSOM/TSV 1.0 and 1.1 (https://w3id.org/sssom/), also as a spreadsheet saves it again."""

import math
import re
from difflib import get_close_matches
from typing import Any

import yaml

from rameau_skos._model.sources import built_in
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._rdf.terms import OWL, RDF, RDFS, SKOS, XSD
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import message, quoted, tr
from rameau_skos._support.plain_text import printable
from rameau_skos._tables.cells import Row
from rameau_skos._vocabulary.alignments.rows import at_line, refuse_predicates
from rameau_skos._vocabulary.alignments.stated import RELATIONS, AlignmentFile, Reason, StatedMatch
from rameau_skos._vocabulary.whereabouts import required_position

SSSOM = "https://w3id.org/sssom/"
SEMAPV = "https://w3id.org/semapv/vocab/"
UNSPECIFIED_LICENSE = SSSOM + "license/unspecified"
# The confidence that the candidates for one concept share, and that no match has.
OPEN = 0.5
USUAL_PREFIXES = {
    **{row.prefix or row.code: row.namespace for row in built_in() if row.namespace},
    "geonames": "https://sws.geonames.org/",
    "wd": "http://www.wikidata.org/entity/",
    "viaf": "http://viaf.org/viaf/",
    "owl": OWL,
    "skos": SKOS,
}
REVIEW_COLUMNS = ("predicate_modifier", "reviewer_agreement", "confidence")

_BUILT_IN_PREFIXES = {
    "linkml": "https://w3id.org/linkml/",
    "owl": OWL,
    "rdf": RDF,
    "rdfs": RDFS,
    "semapv": SEMAPV,
    "skos": SKOS,
    "sssom": SSSOM,
    "xsd": XSD,
}
_TRIPLE = ("subject_id", "predicate_id", "object_id")
# Of the slots that a set can state for all its rows, only these bear on what is merged.
_TYPES = ("subject_type", "object_type")
_SKOS_MATCHES = {f"skos:{relation}match" for relation in RELATIONS.values()}
_NO_TERM = {"sssom:NoTermFound", SSSOM + "NoTermFound"}
_INSEE = re.compile("[0-9][0-9AB][0-9]{3}")

Metadata = dict[str, Any]


def column_names(cells: list[str]) -> list[str]:
    return [re.sub(r"[\s-]+", "_", cell.strip().lower()) for cell in cells]


def is_header(cells: list[str]) -> bool:
    names = set(filter(None, column_names(cells)))
    return len(names) > 2 and not names.isdisjoint(_TRIPLE)


def parse_metadata(name: str, lines: list[str]) -> Metadata:
    try:
        # This loader makes nothing but texts, lists and tables.
        metadata = yaml.load("\n".join(lines), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        cause = str(quoted(" ".join(str(error).split())))
        if isinstance(error, yaml.MarkedYAMLError) and error.problem and error.problem_mark:
            line = lines[min(error.problem_mark.line, len(lines) - 1)]
            cause = f"{quoted(error.problem)}.\n  {printable(line[:100])}"
        raise InputError(
            tr("{name}: its lines of metadata are not YAML: {cause}", name=name, cause=cause)
        ) from None
    return metadata if isinstance(metadata, dict) else {}


def read_sssom(
    name: str, metadata: Metadata, above: list[Row], header: Row, lines: list[Row]
) -> AlignmentFile:
    refuse_predicates(name, above)  # as when the header was sorted with the rows
    with at_line(name, header.line):
        columns = checked_columns(header.cells)
        if "predicate_id" not in columns:
            raise ValueError(message("SSSOM needs the column {column}", column="predicate_id"))
    slots = _texts(metadata)
    declared = metadata.get("curie_map") or {}
    # Or a usual prefix would silently stand in for the one that was meant.
    if declared != _texts(declared):
        raise InputError(
            tr('{name}: each line of its curie_map must read "prefix: address".', name=name)
        )
    prefixes = USUAL_PREFIXES | _BUILT_IN_PREFIXES | declared
    records = [dict(zip(columns, cells, strict=False)) for _, cells in lines]
    propagated = {
        slot: slots.get(slot, "") for slot in _TYPES if not any(row.get(slot) for row in records)
    }
    has_no_confidence = re.fullmatch("0*[.,]?0+", slots.get("mapping_set_confidence", ""))
    rows = []
    for (line, cells), row in zip(lines, records, strict=True):
        with at_line(name, line):
            if len(cells) > len(columns):
                raise ValueError(message("it has more cells than there are columns"))
            if has_no_confidence and not row.get("confidence"):
                row["confidence"] = "0"
            rows.append(_read_row(row | propagated, prefixes, line))
    title, license, uri = (
        slots.get(key, "") for key in ("mapping_set_title", "license", "mapping_set_id")
    )
    if license and not is_web_address(license):
        raise InputError(
            tr('{name}: its license "{license}" must be a web address.', name=name, license=license)
        )
    license = "" if license == UNSPECIFIED_LICENSE else license
    return AlignmentFile(name, rows, title, license, uri if is_web_address(uri) else "")


def _texts(mapping: object) -> dict[str, str]:
    pairs = mapping.items() if isinstance(mapping, dict) else ()
    return {key: value for key, value in pairs if isinstance(value, str)}


def checked_columns(header: list[str]) -> list[str]:
    """Name the columns, and refuse a header under which a rejection would go unread."""
    columns = column_names(header)
    for column in columns:
        if column in (*_TRIPLE, *REVIEW_COLUMNS):
            if columns.count(column) > 1:
                raise ValueError(message("two columns are named {column}", column=column))
        elif meant := get_close_matches(column, set(REVIEW_COLUMNS) - set(columns), cutoff=0.85):
            raise ValueError(
                message(
                    'is the column "{column}" meant as {meant}? Rename it',
                    column=column,
                    meant=meant[0],
                )
            )
    return columns


def _read_row(row: dict[str, str], prefixes: dict[str, str], line: int) -> StatedMatch:
    for end, other_end in (("subject", "object"), ("object", "subject")):
        if re.fullmatch("rdfs[ :]literal", row.get(f"{end}_type", ""), re.IGNORECASE):
            return StatedMatch(line, row.get(f"{end}_label", ""), objection=Reason.LITERAL)
        if row.get(f"{end}_id") in _NO_TERM:
            return StatedMatch(line, row.get(f"{other_end}_id", ""), objection=Reason.NO_MATCH)
    # Any predicate is allowed, and one that is not merged needs no prefix to be declared.
    predicate = _expanded(_required(row, "predicate_id"), prefixes)
    if predicate not in RELATIONS:
        # A slip is refused, or the rejection of a match could be lost with it.
        is_slip = get_close_matches(row["predicate_id"].lower(), _SKOS_MATCHES, cutoff=0.9)
        if ":" in row["predicate_id"] and not is_slip:
            return StatedMatch(line, row["predicate_id"], objection=Reason.OTHER_PREDICATE)
        raise ValueError(
            message(
                '"{predicate_id}" is not a SKOS match, such as skos:exactMatch',
                predicate_id=row["predicate_id"],
            )
        )
    subject, target = (
        _entity(_required(row, end), prefixes) for end in ("subject_id", "object_id")
    )
    match = StatedMatch(line, subject, RELATIONS[predicate], target)
    return reviewed(_with_facts(match, row.get("other", "")), row)


def reviewed(match: StatedMatch, row: dict[str, str]) -> StatedMatch:
    """Give a match what the `REVIEW_COLUMNS` of its row say of it."""
    modifier = row.get("predicate_modifier", "")
    if modifier.lower() not in ("", "not"):
        raise ValueError(
            message(
                'predicate_modifier is "{modifier}", and can only be Not or empty',
                modifier=modifier,
            )
        )
    confidence, agreement = _score(row, "confidence", 0), _score(row, "reviewer_agreement", -1)
    objection = None
    if agreement < 0:
        objection = Reason.DISPUTED if modifier else Reason.REJECTED
    elif modifier:
        objection = Reason.REJECTED
    elif agreement == 0:
        objection = Reason.UNSURE
    elif confidence == 0:
        objection = Reason.NO_CONFIDENCE
    is_chosen = agreement > 0 and bool(row.get("reviewer_agreement"))
    return match._replace(objection=objection, is_candidate=confidence <= OPEN and not is_chosen)


def _score(row: dict[str, str], column: str, lowest: int) -> float:
    """Read a number between `lowest` and 1. An empty cell stands for 1."""
    text = row.get(column) or "1"
    try:
        score = float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        score = math.nan
    if not lowest <= score <= 1:
        raise ValueError(
            message(
                '{column} is "{text}", and must be a number from {lowest} to 1',
                column=column,
                text=text,
                lowest=lowest,
            )
        )
    return score


def _with_facts(match: StatedMatch, cell: str) -> StatedMatch:
    """Give a match the position and the INSEE code that `align` writes in the column `other`."""
    pairs = (pair.partition("=") for pair in cell.split("|"))
    other = {key.strip(): value.strip() for key, _, value in pairs}
    latitude, longitude = (
        other.get(key, "").replace(",", ".") for key in ("latitude", "longitude")
    )
    position = required_position(latitude, longitude) if latitude or longitude else None
    insee = other.get("insee", "")
    if insee and not _INSEE.fullmatch(insee):
        raise ValueError(message('"{insee}" is no INSEE code', insee=insee))
    return match._replace(position=position, insee=insee)


def _required(row: dict[str, str], column: str) -> str:
    if not (text := row.get(column, "")):
        raise ValueError(message("{column} is missing", column=column))
    return text


def _entity(text: str, prefixes: dict[str, str]) -> str:
    """Expand a CURIE, whose prefix must be known. A URI or a record number is left as it is."""
    prefix, colon, rest = text.partition(":")
    if colon and prefix not in prefixes and not rest.startswith("/") and prefix != "urn":
        raise ValueError(
            message(
                'the prefix "{prefix}" is not in curie_map, above the table or in a .sssom.yml '
                "file of the same name",
                prefix=prefix,
            )
        )
    return _expanded(text, prefixes)


def _expanded(text: str, prefixes: dict[str, str]) -> str:
    prefix, colon, rest = text.partition(":")
    if not (colon and prefix in prefixes):
        return text
    if (built_in := _BUILT_IN_PREFIXES.get(prefix)) not in (None, prefixes[prefix]):
        raise ValueError(
            message(
                'in curie_map, "{prefix}" can only stand for {uri}', prefix=prefix, uri=built_in
            )
        )
    return prefixes[prefix] + rest
