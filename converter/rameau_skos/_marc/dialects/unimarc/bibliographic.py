"""A bibliographic record in UNIMARC, and the places in its subjects (607, 617, and any $y)."""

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
from rameau_skos._model.catalogue import (
    Bibliographic,
    Role,
    Subject,
    SubjectCorrection,
    SubjectFormat,
)
from rameau_skos._model.heading import HeadingPart, spell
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
_FORMATS: dict[str, SubjectFormat] = {_HEADING: "UnimarcHeading", _HIERARCHY: "UnimarcHierarchy"}
_TYPED_SEPARATOR = re.compile(r"(?<=[^\s*-]) ?(?:--|\*\*) ?(?=[^\s*-])")
_CODES = {"form": "j", **subjects.SUBDIVISION_CODES}
_TOPICS = ("606", "608")
_UNCONTROLLED = "610"


def read(record: Record) -> Bibliographic:
    key = numbers.document_key(record)
    agency, number = split_key(key) if key else (None, "")
    found, unread = subjects.read_subjects(record, _ROLES, "y", _subject)
    return Bibliographic(
        NAME,
        clean_value("001", record.control("001") or "") or None,
        f"http://www.sudoc.fr/{number}/id" if agency == "idref" else key and official_iri(key),
        agency,
        clean_value("200", raw_subfield(record, "200", "a")) or None,
        None,
        found,
        unread=unread,
    )


@lru_cache(maxsize=subjects.FIELDS_REMEMBERED)
def _subject(tag: str, indicators: str, typed: tuple[tuple[str, str], ...]) -> Subject:
    subfields = clean_subfields(Field(tag, indicators, _coded_in_full(tag, list(typed))))
    system = first(subfields, "2")
    if tag in _ROLES:
        roles, continuing = _ROLES[tag], frozenset[str]()
    else:
        head: Role = "topic" if tag in _TOPICS else "name"
        roles, continuing = subjects.roles_under(head, _ROLES[_HEADING])
    return Subject(
        _FORMATS.get(tag, "OtherSubject"),
        subjects.read_elements(subfields, roles, continuing, _text, ("bnf", "idref")),
        system=system,
        is_rameau=False if tag == _UNCONTROLLED else subjects.names_rameau(system),
        subfield_codes=subjects.codes_of(subfields),
        indicators=indicators.replace(" ", "#"),
        typed_positions=_typed_positions(tag, typed) if len(subfields) > len(typed) else (),
    )


def _typed_positions(tag: str, typed: Iterable[tuple[str, str]]) -> tuple[int, ...]:
    return tuple(at for at, each in enumerate(typed) for _ in _coded_in_full(tag, [each]))


def _coded_in_full(tag: str, subfields: Subfields) -> Subfields:
    """With a subfield for each element, where a display or a cataloguer has run them together."""
    if tag == _HIERARCHY:
        return subfields
    result = []
    split = ("a",) if tag == _HEADING else ()
    for code, text in winibw.with_links_apart(subfields, "3"):
        if not (code in split and ("--" in text or "**" in text)):
            result.append((code, text))
            continue
        head, *subdivisions = _TYPED_SEPARATOR.split(text)
        result.append((code, head))
        result += [("z" if each[0].isdigit() else "x", each) for each in subdivisions]
    return result


def _text(subfields: Subfields) -> str:
    return ", ".join([text for _, text in subfields])


def corrected(
    field: Field, subject: Subject, corrections: Iterable[SubjectCorrection]
) -> Subfields:
    if subject.is_hierarchy:
        # Its one $3 is for the whole field.
        others = [subfield for subfield in field.subfields if subfield[0] != "3"]
        return others + [("3", found.number) for found in corrections if found.number]

    def write(parts: list[HeadingPart]) -> Subfields:
        return [(_CODES.get(parts[0].kind, "a"), spell(parts))]

    return subjects.corrected(
        _coded_in_full(field.tag, field.subfields), subject, corrections, write
    )


def declares_iso5426(record: Record) -> bool:
    return raw_subfield(record, "100", "a")[26:30] == "0103"
