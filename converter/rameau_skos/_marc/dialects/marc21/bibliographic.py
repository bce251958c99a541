"""Reads and corrects the places in a MARC 21 record's subjects (651, 662, and any $z)."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

from rameau_skos._marc.dialects import documents, subjects
from rameau_skos._marc.dialects.marc21.headings import with_qualifier_codes
from rameau_skos._marc.dialects.marc21.numbers import target_key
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
from rameau_skos._model.catalogue import Bibliographic, Element, Subject, SubjectCorrection
from rameau_skos._model.heading import HeadingPart, without_final_stop
from rameau_skos._model.identifiers import Key, official_iri, split_key, typed_key
from rameau_skos._model.sources import Source, named_by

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
    topic_tags=("650", "655"),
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
_AGENCY = re.compile(r"(?i)^\((?:FrPBN|FR-751131015|IdRef|PPN|Sudoc|uri)\) ?")


def read(record: Record) -> Bibliographic:
    title = clean_value("245", raw_subfield(record, "245", "a"))
    coded = record.control("008") or ""
    periods = (first(subfields, "a") for subfields in cleaned_fields(record, "648"))
    found, unread = _FIELDS.read_all(record, _subject)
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
def _subject(tag: str, indicators: str, typed: tuple[tuple[str, str], ...]) -> Subject:
    subfields = with_qualifier_codes(clean_subfields(MarcField(tag, indicators, list(typed))))
    system = first(subfields, "2") or _SYSTEMS.get(indicators[1])
    is_rameau = False if tag == _UNCONTROLLED else subjects.names_rameau(system)
    fields = _FIELDS
    if tag in _QUALIFIED_TAGS and first(subfields, _QUALIFIER) and _may_qualify(system):
        fields = _QUALIFIED_FIELDS
        subfields = [(code, _as_in_a_label(code, text)) for code, text in subfields]
    subject = fields.read(tag, indicators, subfields, system, is_rameau)
    key_of = _other_key if is_rameau is False else _rameau_key
    return subject._replace(elements=_numbered(list(subject.elements), subfields, key_of))


def _may_qualify(system: str | None) -> bool:
    """Tell whether a $g can be a qualifier. Beside brackets it is only further information."""
    source = named_by(system or "")
    return not source or source.qualifiers != "brackets"


def _as_in_a_label(code: str, text: str) -> str:
    return f"({text.rstrip(',')})" if code == _QUALIFIER and text else text


def _other_key(number: str) -> Key | None:
    key = target_key(number)
    return key if key and split_key(key)[0] in ("lcsh", "lcnaf", "gnd") else None


def _rameau_key(number: str) -> Key | None:
    return subjects.authority_key(_AGENCY.sub("", number), ("bnf", "idref"))


def _numbered(
    elements: list[Element], subfields: Subfields, key_of: Callable[[str], Key | None]
) -> tuple[Element, ...]:
    """Give each $0 to its element: it follows them, unless the field opens with one."""
    positions = [at for at, (code, text) in enumerate(subfields) if code == "0" and text]
    if not (positions and elements):
        return tuple(elements)
    starts = [element.positions[0] for element in elements]
    ranks: dict[int, int] = {}
    for at in positions:
        if positions[0] < starts[0]:
            rank = min(sum(start < at for start in starts), len(starts) - 1)
        else:
            last_start = max(start for start in starts if start < at)
            earlier = max((other for other in positions if other < last_start), default=-1)
            rank = sum(start < earlier for start in starts)
        # A library's own number often stands beside the agency's.
        if rank not in ranks or (
            key_of(subfields[at][1]) and not key_of(subfields[ranks[rank]][1])
        ):
            ranks[rank] = at
    trailing = [at for at in positions if at > starts[-1] and key_of(subfields[at][1])]
    if positions[0] > starts[-1] and len(trailing) == len(elements):
        ranks = dict(enumerate(trailing))  # one for each element, all at the end
    for rank, at in ranks.items():
        number = subfields[at][1]
        elements[rank] = elements[rank]._replace(
            number=number, key=key_of(number), number_position=at
        )
    return tuple(elements)


def corrected(
    field: MarcField,
    subject: Subject,
    corrections: Sequence[SubjectCorrection],
    omits_punctuation: bool,
) -> Subfields:
    """Apply corrections. Add a $0 only for the whole field: among elements it is ambiguous."""
    subfields, added, headings = list(field.subfields), [], []
    for correction in corrections:
        element = subject.elements[correction.start]
        if subject.is_hierarchy:
            element = next((each for each in subject.elements if each.number), element)
        if correction.number and element.number_position is not None:
            subfields[element.number_position] = ("0", _as_uri(correction.number))
        elif correction.number and (
            subject.is_hierarchy or correction.size == len(subject.elements)
        ):
            added.append(("0", _as_uri(correction.number)))
        headings.append(correction._replace(number=None))
    ending = [each for each in headings if each.start + each.size == len(subject.elements)]
    if not (ending and ending[0].parts):
        return subjects.corrected(subfields, subject, headings, _written) + added

    # The closing mark belongs to the field, so it moves to whatever now ends the heading.
    element = subject.elements[-1]
    last = element.positions[-1]
    code, text = subfields[last]
    mark = _closing_mark(text.strip(), subfields[last + 1 :], ending[0], omits_punctuation)
    if not element.text.endswith("."):
        subfields[last] = code, text.rstrip(" .,")
    subfields = subjects.corrected(subfields, subject, headings, _written)
    codes = {*_ROLES, _QUALIFIER} if ending[0].source.qualifiers == "subfield" else _ROLES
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
    is_usual = correction.source.closing_stop and not omits_punctuation
    return usual if is_usual and typed.endswith(_ENDINGS_WITHOUT[usual]) else ""


def _written(parts: list[HeadingPart], source: Source) -> Subfields:
    apart = [part for part in parts if part.kind == "qualifier" and source.qualifiers == "subfield"]
    name = _FIELDS.in_one_subfield([part for part in parts if part not in apart] or parts, source)
    return name + [(_QUALIFIER, text) for _, text in apart]


def _as_uri(number: str) -> str:
    """Write a number as a URI where it has one, since a bare one would not say whose it is."""
    key = typed_key(number)
    is_known = key and split_key(key)[0] in ("bnf", "idref")
    return (key and is_known and official_iri(key)) or number
