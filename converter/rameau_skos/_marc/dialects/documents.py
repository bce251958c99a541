"""Reads a document's date and languages from the coded data of its record."""

import re
from functools import lru_cache

from rameau_skos._marc.records import Record
from rameau_skos._model.languages import UNDETERMINED, plain_language

_YEAR = re.compile(r"[0-9]+[u.? x-]*")


@lru_cache(maxsize=4096)
def issued(first: str, latest: str = "") -> str | None:
    """Write a coded year as ISO 8601 does: "1936", "19XX", or "1692/1700" if it is uncertain."""
    years = [
        re.sub("[^0-9]", "X", year)
        for year in (first, latest)
        if len(year) == 4 and _YEAR.fullmatch(year) and year not in ("0000", "9999")
    ]
    return "/".join(dict.fromkeys(years)) or None


def languages(record: Record, tag: str, main: str = "") -> tuple[str, ...]:
    """Return the languages of the text: the main one, then those in the $a of this field."""
    typed = [main]
    for field in record.fields:
        if field.tag == tag:
            typed += [text for code, text in field.subfields if code == "a"]
    return _known(" ".join(typed))


@lru_cache(maxsize=1024)
def _known(typed: str) -> tuple[str, ...]:
    # Older records run several codes together.
    codes = dict.fromkeys(re.findall("[a-z]{3}", typed.lower()))
    return tuple(code for code in codes if plain_language(code) not in (None, UNDETERMINED))
