"""A bibliographic record in INTERMARC, and the places in its subjects (607, and any $y)."""

from collections.abc import Iterable
from functools import lru_cache

from rameau_skos._marc.dialects import subjects
from rameau_skos._marc.dialects.intermarc.headings import read_heading
from rameau_skos._marc.dialects.intermarc.record import NAME
from rameau_skos._marc.dialects.marks import without_filing_bar
from rameau_skos._marc.dialects.values import (
    Subfields,
    clean_subfields,
    clean_value,
    raw_subfield,
    values,
)
from rameau_skos._marc.records import Field, Record
from rameau_skos._model.catalogue import Bibliographic, Role, Subject, SubjectCorrection
from rameau_skos._model.heading import HeadingPart
from rameau_skos._model.identifiers import bnf_document_key, bnf_key, official_iri

_TAG = "607"
_TOPICS = ("606", "608")
# Those of persons, titles and bodies too. The others, such as 619, have terms of their own.
_IN_RAMEAU = (*_TOPICS, "600", "601", "602", "603", "604", "605", "610")
_ROLES: dict[str, Role] = {"a": "head", "x": "topic", "y": "place", "z": "period"}
_CODES = {"entry": "a", "inversion": "o", "qualifier": "g", **subjects.SUBDIVISION_CODES}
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


def read(record: Record) -> Bibliographic:
    number = clean_value("001", record.control("001") or "")
    key = bnf_document_key(number) or bnf_key(record.control("003") or "")
    key = key or (None if number.isdigit() else bnf_key(number))
    title = clean_value("245", raw_subfield(record, "245", "a"))
    ark = official_iri(key) if key else None
    # An analytic sub-record has its parent's ARK, and its own rank after the parent's number.
    is_part = bool(bnf_document_key(number)) and number[13:19] != "000000"
    found, unread = subjects.read_subjects(record, (_TAG,), "y", _subject)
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
    )


@lru_cache(maxsize=subjects.FIELDS_REMEMBERED)
def _subject(tag: str, indicators: str, typed: tuple[tuple[str, str], ...]) -> Subject:
    subfields = clean_subfields(Field(tag, indicators, list(typed)))
    roles, continuing = _ROLES, frozenset("gos")
    if tag != _TAG:
        roles, continuing = subjects.roles_under("topic" if tag in _TOPICS else "name", _ROLES)
        continuing -= {"n"}
    return Subject(
        "IntermarcHeading" if tag == _TAG else "OtherSubject",
        subjects.read_elements(subfields, roles, continuing, _text, ("bnf",)),
        system=None,
        is_rameau=tag == _TAG or tag in _IN_RAMEAU,
        subfield_codes=subjects.codes_of(subfields),
        indicators=indicators.replace(" ", "#"),
        is_iconographic=indicators[0] == "1" and tag in (_TAG, *_TOPICS),
        complements=tuple(values(subfields, "7")),
        locations=tuple(values(subfields, "n")),
    )


def _text(subfields: Subfields) -> str:
    return read_heading(_TAG, subfields).label


def corrected(
    field: Field, subject: Subject, corrections: Iterable[SubjectCorrection]
) -> Subfields:
    # The graph has no period's sort key, so the field's own is kept where it fits.
    keyed = {_text([("z", text.strip())]): text for _, text in field.subfields if "+*" in text}

    def write(parts: list[HeadingPart]) -> Subfields:
        return [(_CODES.get(kind, "s"), keyed.get(text, text)) for kind, text in parts]

    return subjects.corrected(field.subfields, subject, corrections, write)
