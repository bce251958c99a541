"""Tells a bibliographic record's dialect, and hands it to that dialect."""

from collections.abc import Iterable

from rameau_skos._marc.dialects.authorities import dialect_of
from rameau_skos._marc.dialects.intermarc import bibliographic as intermarc
from rameau_skos._marc.dialects.unimarc import bibliographic as unimarc
from rameau_skos._marc.dialects.values import Subfields
from rameau_skos._marc.records import Field, Record
from rameau_skos._model.authority import Skipped
from rameau_skos._model.catalogue import Bibliographic, Correction, Subject


def interpret(record: Record, dialect: str | None) -> Bibliographic | Skipped:
    tags = {field.tag for field in record.fields}
    if tags.isdisjoint(("607", "617")):
        if dialect_of(record) and not _is_plainly_a_document(record, tags):
            return Skipped("an authority record")
        if "245" in tags and "200" not in tags and (record.leader or "").endswith("4500"):
            return Skipped("a MARC 21 record, whose subjects are not read")
    is_intermarc = dialect == "intermarc" if dialect else _is_intermarc(record, tags)
    return intermarc.read(record) if is_intermarc else unimarc.read(record)


def _is_plainly_a_document(record: Record, tags: set[str]) -> bool:
    """Without a leader, a title alone is all there is to go by."""
    return not record.leader and "200" in tags and not any(tag[:2] == "16" for tag in tags)


def _is_intermarc(record: Record, tags: set[str]) -> bool:
    if record.leader and record.leader[6].isdigit():
        return True
    if ("245" in tags) != ("200" in tags):
        return "245" in tags
    if record.leader and record.leader[6].isalpha():
        return False
    typed = [pair for field in record.fields if field.tag == "607" for pair in field.subfields]
    codes = {code for code, _ in typed}
    is_keyed = any(text.lstrip().startswith("+*") for _, text in typed)
    return not codes & {"2", "j"} and (is_keyed or bool(codes & set("gosn7")))


def corrected(field: Field, subject: Subject, corrections: Iterable[Correction]) -> Subfields:
    if subject.format == "IntermarcHeading":
        return intermarc.corrected(field, subject, corrections)
    return unimarc.corrected(field, subject, corrections)


def declares_iso5426(record: Record) -> bool:
    return unimarc.declares_iso5426(record)
