"""Reads the fields that a row maps to a property: those of vocab/fields.csv, and a user's."""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from rameau_skos._marc.dialects.values import (
    CONTROL_CODES,
    Subfields,
    clean_subfields,
    clean_value,
    first,
)
from rameau_skos._marc.records import Record
from rameau_skos._model.authority import Authority, FieldValue
from rameau_skos._model.countries import country_in, country_of_area
from rameau_skos._rdf.iris import is_absolute
from rameau_skos._rdf.terms import RS, Literal
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import message
from rameau_skos._support.resources import code_list

# In place of a language tag.
OF_THE_HEADING = "*"


class FieldRow(NamedTuple):
    dialect: str  # empty for any
    tag: str
    subfield: str  # empty for a control field
    property: str
    form: str = "text"  # a key of _FORMS
    is_public: bool = True
    language: str | None = None


def _dewey_number(text: str, subfields: Subfields) -> str:
    """Read a Dewey number, with the end of its span if it has one."""
    return f"{text}-{end}" if (end := first(subfields, "b")) else text


# Each gives the value of a subfield, or None if its text is not of that form.
_FORMS: dict[str, Callable[[str, Subfields], str | None]] = {
    "text": lambda text, _: text,
    "iri": lambda text, _: text if is_absolute(text) else None,
    "country": lambda text, _: country_in(text),
    "area": lambda text, _: country_of_area(text),
    "dewey": _dewey_number,
}


@cache
def built_in_rows() -> tuple[FieldRow, ...]:
    return tuple(
        FieldRow(row["dialect"], row["tag"], row["subfield"], RS + row["property"], row["form"])
        for row in code_list("fields")
    )


@lru_cache(maxsize=16)
def _by_tag(own: tuple[FieldRow, ...], dialect: str) -> dict[str, list[FieldRow]]:
    return grouped((r.tag, r) for r in (*built_in_rows(), *own) if r.dialect in ("", dialect))


def with_plain_fields(authority: Authority, record: Record, own: tuple[FieldRow, ...]) -> Authority:
    """Add the values that the rows map, and no longer count their fields as unread."""
    rows = _by_tag(own, authority.dialect)
    if not (fields := list(_fields_with(rows, record)) if rows else []):
        return authority
    values, unread, remarks = [], list(authority.unmapped), list(authority.remarks)
    for rank, tag, subfields in fields:
        read, is_sound = [], True
        for row in rows[tag]:
            for position, (code, text) in enumerate(subfields):
                if code != row.subfield or not text:
                    continue
                if value := _FORMS[row.form](text, subfields):
                    read.append(code)
                    values.append(_value(row, value, authority, (rank, position)))
                    continue
                is_sound = False
                if row.form == "iri":
                    name = f"{tag} ${code}" if code else tag
                    remarks.append(message("{field} holds no IRI, and is left out", field=name))
        if read and is_sound and tag in unread:
            unread.remove(tag)
            if any(row in own for row in rows[tag]):
                codes = (code for code, text in subfields if text and code not in read)
                unread += [f"{tag} ${code}" for code in codes if code not in CONTROL_CODES]
        else:
            # The dialect reads the field, and may have counted these subfields of it.
            unread = [each for each in unread if each not in [f"{tag} ${code}" for code in read]]
    coded = authority.coded
    # A user who maps a field knows that the format lacks it.
    if coded.unknown_tags:
        coded = replace(coded, unknown_tags=tuple(t for t in coded.unknown_tags if t not in rows))
    return replace(
        authority, values=tuple(values), unmapped=tuple(unread), remarks=tuple(remarks), coded=coded
    )


def _fields_with(
    rows: dict[str, list[FieldRow]], record: Record
) -> Iterator[tuple[int, str, Subfields]]:
    """Yield the rank, tag and subfields of each field that has a row. A control field has one."""
    for tag, text in record.controls:
        if tag in rows:
            yield 0, tag, [("", clean_value(tag, text))]
    for rank, field in enumerate(record.fields):
        if field.tag in rows:
            yield rank, field.tag, clean_subfields(field)


def _value(row: FieldRow, text: str, authority: Authority, place: tuple[int, int]) -> FieldValue:
    language = authority.heading.language if row.language == OF_THE_HEADING else row.language
    term = text if row.form == "iri" else Literal(text, language)
    return FieldValue(row.property, term, row.is_public, row.tag, place if row.subfield else None)
