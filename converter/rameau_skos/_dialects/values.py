"""Subfield values that several dialects spell alike."""

import re
from datetime import date

from rameau_skos._carriers.record import DamagedError, Field
from rameau_skos._model.authority import Box
from rameau_skos._model.text import UnwritableError, clean

Subfields = list[tuple[str, str]]

_SEXAGESIMAL = re.compile(r"([NSEW])([0-9]{3})([0-5][0-9])([0-5][0-9])", re.IGNORECASE)


def clean_value(tag: str, value: str) -> str:
    try:
        return clean(value)
    except UnwritableError as error:
        raise DamagedError(f"field {tag!a} holds {error}".replace("'", "")) from None


def clean_subfields(field: Field) -> Subfields:
    if not (field.tag + field.indicators + "".join(c for c, _ in field.subfields)).isprintable():
        raise DamagedError("a tag, an indicator or a subfield code is a control character")
    return [(code, clean_value(field.tag, value)) for code, value in field.subfields]


def values(subfields: Subfields, wanted: str) -> list[str]:
    return [value for code, value in subfields if code == wanted and value]


def first(subfields: Subfields, wanted: str) -> str | None:
    for code, value in subfields:
        if code == wanted and value:
            return value
    return None


def calendar_date(digits: str) -> date | None:
    """Read YYYYMMDD."""
    if len(digits) != 8 or not (digits.isascii() and digits.isdigit()):
        return None
    try:
        return date(int(digits[:4]), int(digits[4:6]), int(digits[6:]))
    except ValueError:
        return None


def bounding_box(subfields: Subfields) -> Box | None:
    """Read west, east, north and south from $d, $e, $f and $g, as hDDDMMSS."""
    west, east = (_degrees(first(subfields, code), "EW", 180) for code in "de")
    north, south = (_degrees(first(subfields, code), "NS", 90) for code in "fg")
    if west is None or east is None or north is None or south is None:
        return None
    return Box(west, east, max(north, south), min(north, south))


def _degrees(text: str | None, hemispheres: str, limit: int) -> float | None:
    match = _SEXAGESIMAL.fullmatch(text or "")
    if not match or match[1].upper() not in hemispheres:
        return None
    degrees = int(match[2]) + int(match[3]) / 60 + int(match[4]) / 3600
    if degrees > limit:
        return None
    return degrees if match[1].upper() == hemispheres[0] else -degrees
