"""Reads and writes the $w of a heading or a variant: ten positions, of which 04 is the script."""

import re

from rameau_skos._marc.records import MarcField
from rameau_skos._model.heading import Heading

LENGTH = 10
ORIGIN, LANGUAGE = slice(2, 3), slice(6, 9)

_LATIN = "....b....."
_LANGUAGE_IN_MISTYPED_FORM = re.compile(r"[. ]*+2?[. ]*+b.([a-z]{3})[. \d]*")
# Around the script, each code has one position that it can be meant for.
_MISCOUNTED = re.compile(
    r"(?:(?P<opening>[.\d]{4})|\.*(?P<origin>2?)\.*)b"
    r"(?P<transliteration>[a-z](?=[a-z]{3}|\.|$))?\.*(?P<language>[a-z]{3})?\.*"
)


def read_coded_form(value: str, typed: bool) -> str:
    """Return the ten positions of a $w. Its blanks count, except those typed around it."""
    if not typed:
        return value
    if "." in value or len(value) < LENGTH:
        return value.strip()
    return value[1:11] if len(value) > 11 else value[:10]


def language_code_in(coded_form: str) -> str | None:
    if len(coded_form) == LENGTH:
        return coded_form[LANGUAGE].strip(". #").lower() or None
    match = _LANGUAGE_IN_MISTYPED_FORM.fullmatch(coded_form)
    return match[1] if match else None


def latin_form(*, like: Heading) -> str:
    return _with_fill_of(like, _LATIN)


def _with_fill_of(form: Heading, text: str) -> str:
    """Fill a $w as the form's own is: with dots in a display, or blanks in an export."""
    return text.replace(".", " ") if "  " in (form.coded_form or "") else text


def in_full(form: Heading) -> str | None:
    """Return a form's $w with ten positions, or None if it is unclear where a code belongs."""
    typed = form.coded_form or ""
    if len(typed) == LENGTH:
        return typed
    if not typed.strip(". #"):
        return latin_form(like=form)
    if not (codes := _MISCOUNTED.fullmatch(re.sub("[ #]", ".", typed))):
        return None
    opening = codes["opening"] or f"..{codes['origin'] or '.'}."
    closing = f"{codes['transliteration'] or '.'}{codes['language'] or '...'}."
    return _with_fill_of(form, f"{opening}b{closing}")


def without(form: Heading, positions: slice) -> str | None:
    """Return a form's $w with these positions emptied."""
    if not (text := in_full(form)):
        return None
    fill = _with_fill_of(form, "." * (positions.stop - positions.start))
    return text[: positions.start] + fill + text[positions.stop :]


def typed_in(field: MarcField) -> set[str]:
    return {text.strip() for code, text in field.subfields if code == "w"}


def put_first(field: MarcField, text: str) -> MarcField:
    others = [subfield for subfield in field.subfields if subfield[0] != "w"]
    return MarcField(field.tag, field.indicators, [("w", text), *others])
