"""Reads the values that several dialects spell alike: subfields, dates and coordinates."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from itertools import chain

from rameau_skos._documents import limits
from rameau_skos._marc.dialects.marks import needs_no_cleaning, plain_value
from rameau_skos._marc.records import DamagedError, MarcField, Record
from rameau_skos._model.authority import Box
from rameau_skos._model.spelling import UnwritableError
from rameau_skos._support.language import message

Subfields = list[tuple[str, str]]

# In all three formats these hold numbers and codes, and never words of a heading or a note.
CONTROL_CODES = frozenset("w0123456789")
LETTER_CODES = frozenset("abcdefghijklmnopqrstuvwxyz")

_SEXAGESIMAL = re.compile(
    r"([NSEW+-]|(?=[0-9]{5,7}\.)) ?([0-9]{3})"
    r" ?([0-5][0-9](?:\.[0-9]+)?) ?([0-5][0-9](?:\.[0-9]+)?)?",
    re.IGNORECASE,
)
_DECIMAL = re.compile(r"([NSEW+-]?)([0-9]{1,3}(?:[.,][0-9]+)?)", re.IGNORECASE)


def clean_value(tag: str, value: str, *, is_coded: bool = False) -> str:
    _check_length(tag, value)
    try:
        return plain_value(value, is_coded=is_coded)
    except UnwritableError as error:
        tag = ascii(tag).replace("'", "")
        raise DamagedError(message("field {tag} holds {error}", tag=tag, error=error)) from None


def control_value(record: Record, tag: str) -> str:
    return clean_value(tag, record.control(tag) or "")


def cleaned_fields(record: Record, tag: str) -> list[Subfields]:
    return [clean_subfields(field) for field in record.fields if field.tag == tag]


def is_plain(fields: Iterable[MarcField]) -> bool:
    """Tell whether no value is empty or needs cleaning, which one search does for most records."""
    words = [""]
    for field in fields:
        words.append(field.tag + field.indicators.strip(" "))
        for subfield in field.subfields:
            words += subfield
    # An empty value, or a blank at the end of one, makes two blanks in a row.
    text = " ".join([*words, ""])
    # A subfield takes four characters or more, so this is within the limits too.
    return len(text) < 4 * limits.SUBFIELDS and needs_no_cleaning(text)


def clean_subfields(field: MarcField) -> Subfields:
    tag, subfields = field.tag, field.subfields
    whole = "".join(chain.from_iterable(subfields))
    _check_length(tag, whole)
    if len(subfields) > limits.SUBFIELDS:
        raise DamagedError(
            message(
                "field {tag} is over the limit of {limit:,} subfields",
                tag=tag[:3],
                limit=limits.SUBFIELDS,
            )
        )
    if needs_no_cleaning(whole) and (tag + field.indicators).isprintable():
        return [(code, value.strip()) for code, value in subfields]
    if not (tag + field.indicators + "".join(code for code, _ in subfields)).isprintable():
        raise DamagedError(message("a tag, an indicator or a subfield code is a control character"))
    return [
        (code, clean_value(tag, value, is_coded=code in CONTROL_CODES)) for code, value in subfields
    ]


def _check_length(tag: str, text: str) -> None:
    if len(text) > limits.FIELD_CHARACTERS:
        most = limits.FIELD_CHARACTERS
        raise DamagedError(
            message(
                "field {tag} is over the limit of {limit:,} characters", tag=tag[:3], limit=most
            )
        )


def may_be_a_note(tag: str) -> bool:
    """Tell whether a tag is in a block where some format has confidential notes."""
    return tag[:1] in ("6", "8", "9")


def values(subfields: Subfields, wanted: str) -> list[str]:
    return [value for code, value in subfields if code == wanted and value]


def first(subfields: Subfields, wanted: str) -> str | None:
    for code, value in subfields:
        if code == wanted and value:
            return value
    return None


def raw_subfield(record: Record, tag: str, wanted: str) -> str:
    """Return the first such subfield with its blanks, which count in coded data."""
    for field in record.fields:
        if field.tag == tag:
            for code, text in field.subfields:
                if code == wanted:
                    return text
    return ""


@lru_cache(maxsize=4096)
def calendar_date(digits: str) -> date | None:
    """Read YYYYMMDD."""
    if len(digits) != 8 or not (digits.isascii() and digits.isdigit()):
        return None
    try:
        return date(int(digits[:4]), int(digits[4:6]), int(digits[6:]))
    except ValueError:
        return None


def short_date(digits: str, first_year: str) -> date | None:
    """Read YYMMDD, as a day in the hundred years that start with 19 and `first_year`."""
    return calendar_date(("19" if digits >= first_year else "20") + digits)


def bounding_box(subfields: Subfields, codes: str) -> Box | None:
    """Read west, east, north and south from these four codes, as hDDDMMSS or in degrees."""
    west, east = (_degrees(first(subfields, code), "EW", 180) for code in codes[:2])
    north, south = (_degrees(first(subfields, code), "NS", 90) for code in codes[2:])
    if west is None or east is None or north is None or south is None:
        return None
    # Cataloguers swap the two. Only the short way round is a box across the 180th meridian.
    if 0 < west - east < 180:
        west, east = east, west
    return Box(west, east, max(north, south), min(north, south))


def _degrees(text: str | None, hemispheres: str, limit: int) -> float | None:
    if match := _SEXAGESIMAL.fullmatch(text or ""):
        degrees = int(match[2]) + float(match[3]) / 60 + float(match[4] or 0) / 3600
    elif match := _DECIMAL.fullmatch(text or ""):
        degrees = float(match[2].replace(",", "."))
    else:
        return None
    sign = {"": 1, "+": 1, "-": -1, hemispheres[0]: 1, hemispheres[1]: -1}.get(match[1].upper())
    return sign * degrees if sign and degrees <= limit else None
