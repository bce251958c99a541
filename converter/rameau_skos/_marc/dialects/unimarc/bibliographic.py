"""A bibliographic record in UNIMARC, and its place subjects (607, 617)."""

import re
from collections.abc import Iterable
from functools import lru_cache

from rameau_skos._marc.dialects import subjects
from rameau_skos._marc.dialects.unimarc import numbers, winibw
from rameau_skos._marc.dialects.unimarc.record import NAME
from rameau_skos._marc.dialects.values import (
    Subfields,
    clean_subfields,
    clean_value,
    first,
    raw_subfield,
)
from rameau_skos._marc.records import Field, Record
from rameau_skos._model.catalogue import Bibliographic, Correction, Role, Subject
from rameau_skos._model.heading import Part, spell
from rameau_skos._model.identifiers import official_iri, split_key

_HEADING, _HIERARCHY = "607", "617"
_ROLES: dict[str, dict[str, Role]] = {
    _HEADING: {"a": "head", "x": "topic", "y": "place", "z": "period", "j": "form"},
    _HIERARCHY: {
        "o": "continent",
        "a": "country",
        "b": "state",
        "c": "county",
        "d": "city",
        "k": "quarter",
        "e": "venue",
        "m": "feature",
        "n": "space",
    },
}
_TYPED_SEPARATOR = re.compile(r"(?<=[^\s*-]) ?(?:--|\*\*) ?(?=[^\s*-])")
_CODES = {"form": "j", **subjects.SUBDIVISION_CODES}
# UNIMARC's code, and that of the Library of Congress's list, which 617 follows.
_RAMEAU = ("rameau", "ram")


def read(record: Record) -> Bibliographic:
    key = numbers.document_key(record)
    agency, number = split_key(key) if key else (None, "")
    return Bibliographic(
        NAME,
        clean_value("001", record.control("001") or "") or None,
        f"http://www.sudoc.fr/{number}/id" if agency == "idref" else key and official_iri(key),
        agency,
        clean_value("200", raw_subfield(record, "200", "a")) or None,
        None,
        tuple(
            (rank, _subject(field.tag, field.indicators, tuple(field.subfields)))
            for rank, field in enumerate(record.fields)
            if field.tag in _ROLES
        ),
    )


@lru_cache(maxsize=subjects.FIELDS_REMEMBERED)
def _subject(tag: str, indicators: str, typed: tuple[tuple[str, str], ...]) -> Subject:
    subfields = clean_subfields(Field(tag, indicators, _coded_in_full(tag, list(typed))))
    system = first(subfields, "2")
    return Subject(
        "UnimarcHeading" if tag == _HEADING else "UnimarcHierarchy",
        subjects.read_elements(subfields, _ROLES[tag], "", _text, ("bnf", "idref")),
        system=system,
        is_rameau=system.lower().rstrip(".") in _RAMEAU if system else None,
        subfield_codes=subjects.codes_of(subfields),
        indicators=indicators.replace(" ", "#"),
    )


def _coded_in_full(tag: str, subfields: Subfields) -> Subfields:
    """With a subfield for each element, where a display or a cataloguer has run them together."""
    if tag != _HEADING:
        return subfields
    result = []
    for code, text in winibw.with_links_apart(subfields, "3"):
        head, *subdivisions = _TYPED_SEPARATOR.split(text) if code == "a" else [text]
        result.append((code, head))
        result += [("z" if each[0].isdigit() else "x", each) for each in subdivisions]
    return result


def _text(subfields: Subfields) -> str:
    return subfields[0][1] if subfields else ""


def corrected(field: Field, subject: Subject, corrections: Iterable[Correction]) -> Subfields:
    if subject.is_hierarchy:
        # Its one $3 is for the whole field.
        others = [subfield for subfield in field.subfields if subfield[0] != "3"]
        return others + [("3", found.number) for found in corrections if found.number]

    def write(parts: list[Part]) -> Subfields:
        return [(_CODES.get(parts[0].kind, "a"), spell(parts))]

    return subjects.corrected(
        _coded_in_full(field.tag, field.subfields), subject, corrections, write
    )


def declares_iso5426(record: Record) -> bool:
    return raw_subfield(record, "100", "a")[26:30] == "0103"
