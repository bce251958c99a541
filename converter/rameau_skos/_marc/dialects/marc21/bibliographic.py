"""Reads and corrects a MARC 21 record's subjects (600 to 655, 662, and any $z)."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from rameau_skos._marc.dialects import documents, subjects
from rameau_skos._marc.dialects.marc21.headings import with_qualifier_codes
from rameau_skos._marc.dialects.marc21.record import NAME
from rameau_skos._marc.dialects.values import (
    LETTER_CODES,
    Subfields,
    clean_subfields,
    clean_value,
    cleaned_fields,
    control_value,
    first,
    raw_subfield,
)
from rameau_skos._marc.records import MarcField, Record
from rameau_skos._model.catalogue import Bibliographic, Citing, Subject, SubjectCorrection, Way
from rameau_skos._model.heading import HeadingPart, without_final_stop
from rameau_skos._model.sources import built_in

_QUALIFIER, _RELATOR = "g", "e"
_ROLES: subjects.Roles = {"a": "head", "x": "topic", "z": "place", "y": "period", "v": "form"}
_LEVELS: subjects.Roles = {
    "a": "country",
    "b": "state",
    "c": "county",
    "d": "city",
    "f": "quarter",
    "g": "feature",
    "h": "space",
}
_FIELDS = subjects.SubjectFields(
    places={"651": ("Marc21Heading", _ROLES), "662": ("Marc21Hierarchy", _LEVELS)},
    heads={
        **dict.fromkeys(("600", "610", "611", "630", "647"), "name"),
        "648": "period",
        "650": "topic",
        "655": "form",
    },
    roles=_ROLES,
    place_code="z",
    text_of=lambda subfields: without_final_stop(" ".join([t for _, t in subfields]).rstrip(",")),
    letters=LETTER_CODES - {_RELATOR},
)
_QUALIFIED_FIELDS = replace(_FIELDS, continuing=frozenset(_QUALIFIER))
_QUALIFIED_TAGS = ("650", "651")  # elsewhere the same code is a level, or part of a name
# After these endings a mark is left out.
_ENDINGS_WITHOUT = {".": (".", ")", "-", "?", "!"), ",": (",", "-")}
_UNCONTROLLED = "653"
# By the second indicator. With 4 the field does not say, and with 7 its $2 does.
_SYSTEMS = {"0": "lcsh", "1": "cyac", "2": "mesh", "3": "nal", "5": "cash", "6": "rvm"}


def read(record: Record, topics: bool) -> Bibliographic:
    title = clean_value("245", raw_subfield(record, "245", "a"))
    coded = record.control("008") or ""
    periods = (first(subfields, "a") for subfields in cleaned_fields(record, "648"))
    found, unread = _FIELDS.read_all(record, _subject, topics)
    return Bibliographic(
        NAME,
        control_value(record, "001") or None,
        None,
        None,
        without_final_stop(title.rstrip(" /:;=")) or None,
        None,
        found,
        unread=unread,
        omits_punctuation=(record.leader or "")[18:19] in ("c", "n"),
        issued=documents.issued(coded[7:11], coded[11:15] if coded[6:7] == "q" else ""),
        languages=documents.languages(record, "041", coded[35:38]),
        periods=tuple(dict.fromkeys(without_final_stop(text) for text in periods if text)),
    )


@lru_cache(maxsize=subjects.FIELDS_REMEMBERED)
def _subject(
    tag: str, indicators: str, typed: tuple[tuple[str, str], ...], topics: bool
) -> Subject:
    subfields = with_qualifier_codes(clean_subfields(MarcField(tag, indicators, list(typed))))
    system = first(subfields, "2") or _SYSTEMS.get(indicators[1])
    citing = Citing(subjects.code_of(system), "0", "" if first(subfields, "2") else indicators[1])
    if tag == _UNCONTROLLED:
        citing = Citing("", "0")
    fields = _FIELDS
    if tag in _QUALIFIED_TAGS and first(subfields, _QUALIFIER) and _may_qualify(system):
        fields = _QUALIFIED_FIELDS
        subfields = [(code, _as_in_a_label(code, text)) for code, text in subfields]
    return fields.read(tag, indicators, subfields, system, citing, topics)


def _may_qualify(system: str | None) -> bool:
    """Tell whether a $g can be a qualifier. Beside brackets it is only further information."""
    source = built_in().named_by(system or "")
    return not source or source.qualifiers != "brackets"


def _as_in_a_label(code: str, text: str) -> str:
    return f"({text.rstrip(',')})" if code == _QUALIFIER and text else text


def corrected(
    field: MarcField,
    subject: Subject,
    corrections: Sequence[SubjectCorrection],
    omits_punctuation: bool,
) -> Subfields:
    """Apply corrections. Add a number only for the whole field: among elements it is ambiguous."""
    subfields, added, headings = list(field.subfields), [], []
    for correction in corrections:
        if number := correction.number:
            new = number.code, subjects.spelt(number.key)
            if number.position is not None:
                subfields[number.position] = new
            elif subject.is_hierarchy or correction.size == len(subject.elements):
                added.append(new)
        headings.append(correction._replace(number=None))
    is_apart = any(each.way.qualifiers == "subfield" for each in headings)
    codes = {*_ROLES, _QUALIFIER} if is_apart else _ROLES
    text_codes = {*codes, "9"}  # which is text only as the "$9 g:" of the GND's older exports
    ending = [each for each in headings if each.start + each.size == len(subject.elements)]
    typed = subjects.corrected(subfields, subject, headings, _written, text_codes)
    if not (ending and ending[0].parts) or typed == subfields:
        return typed + added

    # The closing mark belongs to the field, so it moves to whatever now ends the heading.
    element = subject.elements[-1]
    last = element.positions[-1]
    code, text = subfields[last]
    mark = _closing_mark(text.strip(), subfields[last + 1 :], ending[0], omits_punctuation)
    if not element.text.endswith("."):
        subfields[last] = code, text.rstrip(" .,")
    subfields = subjects.corrected(subfields, subject, headings, _written, text_codes)
    last = max(at for at, (code, text) in enumerate(subfields) if code in codes and text.strip())
    code, text = subfields[last]
    if mark and not text.endswith(_ENDINGS_WITHOUT[mark]):
        subfields[last] = code, text + mark
    return subfields + added


def _closing_mark(
    typed: str, after: Subfields, correction: SubjectCorrection, omits_punctuation: bool
) -> str:
    """Return the mark that was typed or, if that text could take none, the vocabulary's own."""
    if typed.endswith((",", ").")) or (typed.endswith(".") and not correction.ends_in_abbreviation):
        return typed[-1]
    usual = "," if first(after, _RELATOR) else "."
    is_usual = correction.way.closing_stop and not omits_punctuation
    return usual if is_usual and typed.endswith(_ENDINGS_WITHOUT[usual]) else ""


def _written(parts: list[HeadingPart], way: Way) -> Subfields:
    apart = [part for part in parts if part.kind == "qualifier" and way.qualifiers == "subfield"]
    name = _FIELDS.in_one_subfield([part for part in parts if part not in apart] or parts, way)
    return name + [(_QUALIFIER, part.text) for part in apart]
