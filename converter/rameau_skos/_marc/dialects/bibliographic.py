"""Recognises a bibliographic record's dialect, and has that dialect read or correct it."""

from collections.abc import Sequence

from rameau_skos._marc.dialects.authorities import dialect_of
from rameau_skos._marc.dialects.intermarc import bibliographic as intermarc
from rameau_skos._marc.dialects.marc21 import bibliographic as marc21
from rameau_skos._marc.dialects.unimarc import bibliographic as unimarc
from rameau_skos._marc.records import MarcField, Record
from rameau_skos._model.authority import Skipped
from rameau_skos._model.catalogue import Bibliographic, Subject, SubjectCorrection
from rameau_skos._support.language import message

# No other data field has a bearing on what `interpret` gives.
TAGS_READ = frozenset(
    f"{tag:03}" for tag in (41, 100, 101, *range(160, 170), 200, 215, 245, *range(600, 663), 801)
)
_AUTHORITY = Skipped(message("an authority record"))


def interpret(record: Record, dialect: str | None, topics: bool = False) -> Bibliographic | Skipped:
    """Read a record, with the subjects that have a place or, with `topics`, with all."""
    tags = {field.tag for field in record.fields}
    if tags.isdisjoint(("607", "617")):
        has_place = not tags.isdisjoint(("651", "662"))
        # Without a leader, a title is all there is to go by.
        is_titled = not record.leader and "200" in tags and not any(t[:2] == "16" for t in tags)
        if not has_place and not is_titled and dialect_of(record):
            return _AUTHORITY
        if not dialect and _is_marc21(record, tags):
            return marc21.read(record, topics)
    if dialect == "marc21":
        return marc21.read(record, topics)
    is_intermarc = dialect == "intermarc" if dialect else _is_intermarc(record, tags)
    return intermarc.read(record, topics) if is_intermarc else unimarc.read(record, topics)


def _is_marc21(record: Record, tags: set[str]) -> bool:
    if "200" in tags or (record.leader and record.leader[6].isdigit()):
        return False
    if "245" in tags and (record.leader or "").endswith("4500"):
        return True
    return not tags.isdisjoint(("650", "651", "655", "662"))


def _is_intermarc(record: Record, tags: set[str]) -> bool:
    if record.leader and record.leader[6].isdigit():
        return True
    if ("245" in tags) != ("200" in tags):
        return "245" in tags
    if record.leader and record.leader[6].isalpha():
        return False
    tag = "607" if "607" in tags else "606"
    typed = [pair for field in record.fields if field.tag == tag for pair in field.subfields]
    codes = {code for code, _ in typed}
    is_keyed = any(text.lstrip().startswith("+*") for _, text in typed)
    return not codes & {"2", "j"} and (is_keyed or bool(codes & set("gosn7")))


def corrected(
    record: Bibliographic,
    field: MarcField,
    subject: Subject,
    corrections: Sequence[SubjectCorrection],
) -> MarcField:
    if record.dialect == "marc21":
        subfields = marc21.corrected(field, subject, corrections, record.omits_punctuation)
    else:
        dialect = intermarc if record.dialect == "intermarc" else unimarc
        subfields = dialect.corrected(field, subject, corrections)
    return MarcField(field.tag, field.indicators, subfields)
