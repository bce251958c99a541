"""Recognises an authority record's dialect by its content, and has that dialect read it."""

from collections.abc import Callable

from rameau_skos._marc.dialects.intermarc import record as intermarc
from rameau_skos._marc.dialects.marc21 import record as marc21
from rameau_skos._marc.dialects.unimarc import record as unimarc
from rameau_skos._marc.dialects.values import calendar_date, raw_subfield
from rameau_skos._marc.records import DamagedError, Record, Withdrawal
from rameau_skos._model.authority import CONFIDENTIAL, Authority, Deletion, Skipped
from rameau_skos._model.identifiers import Key, bnf_document_key, control_number, key_in, split_key
from rameau_skos._model.provenance import SourceChoice
from rameau_skos._model.sources import built_in
from rameau_skos._support.language import message

DIALECTS: dict[
    str, Callable[[Record, SourceChoice, Key | None], Authority | Deletion | Skipped]
] = {
    intermarc.NAME: intermarc.read,
    unimarc.NAME: unimarc.read,
    marc21.NAME: marc21.read,
}

_NOTES = {dialect.NAME: dialect.NOTES for dialect in (intermarc, unimarc, marc21)}
# An address can have a nonpublic note, and MARC 21's 880 can repeat a 667 in another script.
_ALSO_CONFIDENTIAL = {unimarc.NAME: {"856 $x"}, marc21.NAME: {"856 $x", "880"}}

# UNIMARC has a 160 too, and MARC 21 a 162.
_ONLY_INTERMARC = intermarc.HEADING_TAGS - {"160", "162"}
_ONLY_UNIMARC = {"215", "250", "280"}
_OF_MARC21 = {"148", "150", "151", "155", "010"}
_TITLE_AND_EXTENT = {"200", "215"}
_OF_A_DOCUMENT = {"606", "607", "617"}
_NO_AUTHORITY = Skipped(message("a bibliographic record"))


def interpret(
    record: Record,
    dialect: str | None = None,
    key: Key | None = None,
    sources: SourceChoice | None = None,
) -> Authority | Deletion | Skipped:
    """Read an authority record. A draft needs a `key`, since no agency has numbered it."""
    dialect = dialect or dialect_of(record)
    if not dialect:
        return _NO_AUTHORITY
    number = record.control("001")
    for tag, value in record.controls:
        if tag == "001" and value != number:
            raise DamagedError(
                message("it has two numbers (001), as if two records had run together")
            )
    return DIALECTS[dialect](record, sources or SourceChoice(built_in()), key)


def interpret_withdrawal(withdrawal: Withdrawal) -> Deletion | Skipped:
    key = key_in(withdrawal.identifier)
    if not key:
        return Skipped(message("a deletion of a record from another source"))
    return Deletion(key, calendar_date(withdrawal.datestamp[:10].replace("-", "")))


def confidential_in(tag: str, subfield: str, dialect: str = "") -> list[str]:
    """List the dialects in which a subfield is not for the public: among all, or that one."""
    return [
        name
        for name, notes in _NOTES.items()
        if dialect in ("", name)
        if notes.get(tag) in CONFIDENTIAL
        or {tag, f"{tag} ${subfield}"} & _ALSO_CONFIDENTIAL.get(name, set())
    ]


def can_cite(dialect: str, target: Key) -> bool:
    """Tell whether a link can give this record's number. A draft may have none yet."""
    return (
        split_key(target)[0] == "bnf" if dialect == intermarc.NAME else bool(control_number(target))
    )


def dialect_of(record: Record) -> str | None:
    """Return the name of a record's dialect, or None if it is no authority record."""
    tags = {field.tag for field in record.fields}
    # INTERMARC has a digit here, where the other formats have a letter for the type of record.
    record_type = record.leader[6] if record.leader else " "
    if bnf_document_key(record.control("001") or ""):
        return None
    if "245" in tags and record_type not in "xy":
        return None
    if tags & _ONLY_INTERMARC or record_type.isdigit():
        return intermarc.NAME
    if record_type in "xy":
        return unimarc.NAME
    if record_type not in "z " or tags & _OF_A_DOCUMENT or tags >= _TITLE_AND_EXTENT:
        return None
    if tags & _ONLY_UNIMARC or ("100" in tags and _has_coded_100(record)):
        return unimarc.NAME
    return marc21.NAME if record_type == "z" or tags & _OF_MARC21 else intermarc.NAME


def _has_coded_100(record: Record) -> bool:
    """Tell UNIMARC's 100, which opens with a date, from MARC 21's, which names a person."""
    return raw_subfield(record, "100", "a").strip()[:8].isdigit()
