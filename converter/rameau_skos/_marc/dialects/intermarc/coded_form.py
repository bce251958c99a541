"""Writes the $w of a heading or a variant: ten positions, of which 04 is the script."""

import re

from rameau_skos._marc.records import Field
from rameau_skos._model.heading import Heading

LENGTH = 10
ORIGIN, LANGUAGE = slice(2, 3), slice(6, 9)

_LATIN = "....b....."
# Around the script, each code has one position that it can be meant for.
_MISCOUNTED = re.compile(
    r"(?:(?P<opening>[.\d]{4})|\.*(?P<origin>2?)\.*)b"
    r"(?P<transliteration>[a-z](?=[a-z]{3}|\.|$))?\.*(?P<language>[a-z]{3})?\.*"
)


def latin_form(*, like: Heading) -> str:
    return _with_fill_of(like, _LATIN)


def _with_fill_of(form: Heading, text: str) -> str:
    """Displays have dots where the BnF's exports have blanks."""
    return text.replace(".", " ") if "  " in (form.coded_form or "") else text


def in_full(form: Heading) -> str | None:
    """Its $w with ten positions, if each of its codes has a plain place."""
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
    if not (text := in_full(form)):
        return None
    fill = _with_fill_of(form, "." * (positions.stop - positions.start))
    return text[: positions.start] + fill + text[positions.stop :]


def typed_in(field: Field) -> set[str]:
    return {text.strip() for code, text in field.subfields if code == "w"}


def put_first(field: Field, text: str) -> Field:
    others = [subfield for subfield in field.subfields if subfield[0] != "w"]
    return Field(field.tag, field.indicators, [("w", text), *others])
