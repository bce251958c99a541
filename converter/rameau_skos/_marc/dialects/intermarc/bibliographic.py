"""Reads and corrects an INTERMARC record's subjects (600 to 610, and any $y)."""

from collections.abc import Iterable
from functools import lru_cache

from rameau_skos._marc.dialects import documents, subjects
from rameau_skos._marc.dialects.intermarc.headings import read_heading
from rameau_skos._marc.dialects.intermarc.record import NAME
from rameau_skos._marc.dialects.marks import without_filing_bar
from rameau_skos._marc.dialects.values import (
    LETTER_CODES,
    Subfields,
    clean_subfields,
    clean_value,
    control_value,
    raw_subfield,
    values,
)
from rameau_skos._marc.records import MarcField, Record
from rameau_skos._model.catalogue import (
    Bibliographic,
    Citing,
    Element,
    Role,
    Subject,
    SubjectCorrection,
    Way,
)
from rameau_skos._model.heading import HeadingPart
from rameau_skos._model.identifiers import bnf_document_key, bnf_key, official_iri

_TAG = "607"
_HEADS: dict[str, Role] = {
    **dict.fromkeys(("600", "601", "602", "603", "604", "605", "610"), "name"),
    "606": "topic",
    "608": "form",
}
_ICONOGRAPHIC = ("606", _TAG, "608")
# The format has no $2: those fields are RAMEAU's, and the others, such as 619, have free terms.
_CONTROLLED, _FREE = Citing("rameau", "3", agency="bnf"), Citing("", "3", agency="bnf")
_ROLES: dict[str, Role] = {"a": "head", "x": "topic", "y": "place", "z": "period"}
_FIELDS = subjects.SubjectFields(
    places={_TAG: ("IntermarcHeading", _ROLES)},
    heads=_HEADS,
    roles=_ROLES,
    place_code="y",
    text_of=lambda subfields: read_heading(_TAG, subfields).label,
    continuing=frozenset("gos"),
    letters=LETTER_CODES - {"n"},
    number_code="3",
)
_SUBDIVISION_CODES = {"topic": "x", "form": "x", "place": "y", "period": "z"}
_CODES = {"entry": "a", "inversion": "o", "qualifier": "g", **_SUBDIVISION_CODES}
# By leader/22. We have seen no record with "o" or "v".
_DOCUMENT_TYPES = {
    "a": "IMP",
    "c": "MUS",
    "e": "CP",
    "g": "SON",
    "h": "IA",
    "i": "IF",
    "r": "MM",
    "s": "INF",
    "t": "MSM",
    "o": "OBJ",
    "v": "SPE",
}


def read(record: Record, topics: bool) -> Bibliographic:
    number = control_value(record, "001")
    key = bnf_document_key(number) or bnf_key(record.control("003") or "")
    key = key or (None if number.isdigit() else bnf_key(number))
    title = clean_value("245", raw_subfield(record, "245", "a"))
    ark = official_iri(key) if key else None
    # An analytic sub-record has its parent's ARK, and its own rank after the parent's number.
    is_part = bool(bnf_document_key(number)) and number[13:19] != "000000"
    coded = record.control("008") or ""
    found, unread = _FIELDS.read_all(record, _subject, topics)
    return Bibliographic(
        NAME,
        number or None,
        None if is_part else ark,
        "bnf",
        (without_filing_bar(title) if "|" in title else title) or None,
        _DOCUMENT_TYPES.get(record.leader[22]) if record.leader else None,
        found,
        ark if is_part else None,
        unread,
        issued=documents.issued(coded[8:12], coded[13:17] if coded[6:7] == "q" else ""),
        languages=documents.languages(record, "041", coded[31:34]),
    )


@lru_cache(maxsize=subjects.FIELDS_REMEMBERED)
def _subject(
    tag: str, indicators: str, typed: tuple[tuple[str, str], ...], topics: bool
) -> Subject:
    subfields = clean_subfields(MarcField(tag, indicators, list(typed)))
    citing = _CONTROLLED if tag == _TAG or tag in _HEADS else _FREE
    subject = _FIELDS.read(tag, indicators, subfields, None, citing, topics)
    return subject._replace(
        elements=tuple([_with_key(element, subfields) for element in subject.elements]),
        is_iconographic=indicators[0] == "1" and tag in _ICONOGRAPHIC,
        complements=tuple(values(subfields, "7")),
        locations=tuple(values(subfields, "n")),
    )


def _with_key(element: Element, subfields: Subfields) -> Element:
    """Give a period the span of its sort key."""
    opening = [subfields[at] for at in element.positions[:1] if subfields[at][1].startswith("+*")]
    periods = read_heading(_TAG, opening).periods if opening else ()
    return element._replace(span=periods[0].span) if periods else element


def corrected(
    field: MarcField, subject: Subject, corrections: Iterable[SubjectCorrection]
) -> Subfields:
    # The graph has no period's sort key, so the field's own is kept where it fits.
    periods = (text for _, text in field.subfields if "+*" in text)
    keyed = {_FIELDS.text_of([("z", text.strip())]): text for text in periods}

    def write(parts: list[HeadingPart], _: Way) -> Subfields:
        return [(_CODES.get(part.kind, "s"), keyed.get(part.text, part.text)) for part in parts]

    return subjects.corrected(field.subfields, subject, corrections, write, "axyzgos", ("bnf",))
