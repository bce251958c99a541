"""Tells each record's dialect from its own content, and hands it to that dialect."""

from collections.abc import Callable

from rameau_skos._marc.dialects.intermarc import record as intermarc
from rameau_skos._marc.dialects.marc21 import record as marc21
from rameau_skos._marc.dialects.unimarc import record as unimarc
from rameau_skos._marc.dialects.values import calendar_date, raw_subfield
from rameau_skos._marc.records import DamagedError, Record, Withdrawal
from rameau_skos._model.authority import Authority, Deletion, Skipped
from rameau_skos._model.identifiers import bnf_document_key, key_in

DIALECTS: dict[str, Callable[[Record], Authority | Deletion | Skipped]] = {
    intermarc.NAME: intermarc.read,
    unimarc.NAME: unimarc.read,
    marc21.NAME: marc21.read,
}

# UNIMARC has a 160 too, and MARC 21 a 162.
_ONLY_INTERMARC = intermarc.HEADING_TAGS - {"160", "162"}
_OF_A_DOCUMENT = {"606", "607", "617"}


def interpret(record: Record, dialect: str | None = None) -> Authority | Deletion | Skipped:
    dialect = dialect or dialect_of(record)
    if not dialect:
        return Skipped("a bibliographic record")
    number = record.control("001")
    for tag, value in record.controls:
        if tag == "001" and value != number:
            raise DamagedError("it has two numbers (001), as if two records had run together")
    return DIALECTS[dialect](record)


def interpret_withdrawal(withdrawal: Withdrawal) -> Deletion | Skipped:
    key = key_in(withdrawal.identifier)
    if not key:
        return Skipped("a deletion of a record from another source")
    return Deletion(key, calendar_date(withdrawal.datestamp[:10].replace("-", "")))


def dialect_of(record: Record) -> str | None:
    """None for a record that is no authority."""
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
    if record_type not in "z " or tags & _OF_A_DOCUMENT or {"200", "215"} <= tags:
        return None
    if tags & {"215", "250"} or raw_subfield(record, "100", "a").strip()[:8].isdigit():
        return unimarc.NAME
    return marc21.NAME if record_type == "z" or tags & {"150", "151", "010"} else intermarc.NAME
