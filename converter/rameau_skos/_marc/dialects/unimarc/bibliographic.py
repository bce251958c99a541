"""Reads and corrects a UNIMARC record's subjects (600 to 608, 617, and any $y)."""

import re
from collections.abc import Iterable
from functools import lru_cache

from rameau_skos._marc.dialects import documents, subjects
from rameau_skos._marc.dialects.unimarc import numbers, winibw
from rameau_skos._marc.dialects.unimarc.headings import read_heading
from rameau_skos._marc.dialects.unimarc.record import NAME
from rameau_skos._marc.dialects.values import (
    Subfields,
    clean_subfields,
    clean_value,
    control_value,
    first,
    raw_subfield,
)
from rameau_skos._marc.records import MarcField, Record
from rameau_skos._model.catalogue import Bibliographic, Citing, Element, Subject, SubjectCorrection
from rameau_skos._model.identifiers import official_iri, split_key

_HEADING, _HIERARCHY = "607", "617"
_ROLES: subjects.Roles = {"a": "head", "x": "topic", "y": "place", "z": "period", "j": "form"}
_LEVELS: subjects.Roles = {
    "o": "continent",
    "a": "country",
    "b": "state",
    "c": "county",
    "d": "city",
    "k": "quarter",
    "e": "venue",
    "m": "feature",
    "n": "space",
}
# The tag of the heading that each field for a name or a title copies.
_NAMES = {"600": "200", "601": "210", "602": "220", "604": "240", "605": "230"}
_FIELDS = subjects.SubjectFields(
    places={_HEADING: ("UnimarcHeading", _ROLES), _HIERARCHY: ("UnimarcHierarchy", _LEVELS)},
    heads={**dict.fromkeys(_NAMES, "name"), "606": "topic", "608": "form"},
    roles=_ROLES,
    place_code="y",
    text_of=lambda subfields: ", ".join([text for _, text in subfields]),
    number_code="3",
)
_TYPED_SEPARATOR = re.compile(r"(?<=[^\s*-]) ?(?:--|\*\*) ?(?=[^\s*-])")
_UNCONTROLLED = "610"
_BARE = ("bnf", "idref")  # whose numbers need no URI


def read(record: Record, topics: bool) -> Bibliographic:
    key = numbers.document_key(record)
    agency, number = split_key(key) if key else (None, "")
    coded = raw_subfield(record, "100", "a")
    found, unread = _FIELDS.read_all(record, _subject, topics)
    return Bibliographic(
        NAME,
        control_value(record, "001") or None,
        f"http://www.sudoc.fr/{number}/id" if agency == "idref" else key and official_iri(key),
        agency,
        clean_value("200", raw_subfield(record, "200", "a")) or None,
        None,
        found,
        unread=unread,
        issued=documents.issued(coded[9:13], coded[13:17] if coded[8:9] == "f" else ""),
        languages=documents.languages(record, "101"),
    )


@lru_cache(maxsize=subjects.FIELDS_REMEMBERED)
def _subject(
    tag: str, indicators: str, typed: tuple[tuple[str, str], ...], topics: bool
) -> Subject:
    subfields = clean_subfields(MarcField(tag, indicators, _coded_in_full(tag, list(typed))))
    system = first(subfields, "2")
    citing = Citing("" if tag == _UNCONTROLLED else subjects.code_of(system), "3")
    subject = _FIELDS.read(tag, indicators, subfields, system, citing, topics)
    if topics and tag in _NAMES:
        spelt = [_as_heading(each, _NAMES[tag], subfields) for each in subject.elements]
        subject = subject._replace(elements=tuple(spelt))
    if len(subfields) <= len(typed):
        return subject
    positions = (at for at, each in enumerate(typed) for _ in _coded_in_full(tag, [each]))
    return subject._replace(typed_positions=tuple(positions))


def _as_heading(element: Element, tag: str, subfields: Subfields) -> Element:
    """Punctuate a name or a title as the heading of its authority is punctuated."""
    if element.role != "name":
        return element
    own = [subfields[at] for at in element.positions]
    return element._replace(text=read_heading(tag, own, "", [], 0).label)


def _coded_in_full(tag: str, subfields: Subfields) -> Subfields:
    """Give each element a subfield, where a display or a cataloguer has run them together."""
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


def corrected(
    field: MarcField, subject: Subject, corrections: Iterable[SubjectCorrection]
) -> Subfields:
    if subject.is_hierarchy:
        # Its one number is for the whole field, and comes last.
        new = {n.code: subjects.spelt(n.key, _BARE) for each in corrections if (n := each.number)}
        return [subfield for subfield in field.subfields if subfield[0] not in new] + [*new.items()]
    subfields = _coded_in_full(field.tag, field.subfields)
    write = _FIELDS.in_one_subfield
    return subjects.corrected(subfields, subject, corrections, write, _ROLES, _BARE)
