"""Tells each record's dialect from its own content, and hands it to that dialect."""

import re
from collections.abc import Callable

from rameau_skos._carriers.record import Record, Withdrawal
from rameau_skos._dialects.intermarc import record as intermarc
from rameau_skos._dialects.values import calendar_date
from rameau_skos._model.authority import Authority, Deletion, Skipped
from rameau_skos._model.identifiers import bnf_key

DIALECTS: dict[str, Callable[[Record], Authority | Deletion | Skipped]] = {
    intermarc.NAME: intermarc.read,
}

_BIBLIOGRAPHIC = "a bibliographic record"
_UNIMARC = "a UNIMARC authority, which cannot be converted"
_MARC21 = "a MARC 21 authority, which cannot be converted"
_BNF_DOCUMENT_NUMBER = re.compile(r"FRBNF\d{14}[\dX]")


def interpret(record: Record, dialect: str | None = None) -> Authority | Deletion | Skipped:
    dialect = dialect or _dialect_of(record)
    return DIALECTS[dialect](record) if dialect in DIALECTS else Skipped(dialect)


def interpret_withdrawal(withdrawal: Withdrawal) -> Deletion | Skipped:
    ark = re.search(r"ark:/\S+", withdrawal.identifier)
    key = bnf_key(ark[0] if ark else withdrawal.identifier.rpartition(":")[2])
    if not key:
        return Skipped("a deletion of a record from another source")
    return Deletion(key, calendar_date(withdrawal.datestamp[:10].replace("-", "")))


def _dialect_of(record: Record) -> str:
    """A dialect's name, or else words for what the record is."""
    tags = {field.tag for field in record.fields}
    # INTERMARC has a digit here, where the other formats have a letter for the type of record.
    record_type = record.leader[6] if record.leader else " "
    if "245" in tags or _BNF_DOCUMENT_NUMBER.fullmatch(record.control("001") or ""):
        return _BIBLIOGRAPHIC
    if tags & (intermarc.HEADING_TAGS - {"160", "162"}) or record_type.isdigit():
        return intermarc.NAME
    if record_type in "xy" or (record_type in "z " and any(map(_is_unimarc_heading, tags))):
        return _UNIMARC
    if record_type == "z" or tags & {"150", "151"}:
        return _MARC21
    return intermarc.NAME if record_type == " " and "607" not in tags else _BIBLIOGRAPHIC


def _is_unimarc_heading(tag: str) -> bool:
    return tag in ("215", "250")
