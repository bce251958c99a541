"""Countries by their ISO 3166-1 codes."""

import re
from functools import cache

from rameau_skos._support.resources import code_list

# ZZ and the X series, but for Kosovo, stand for "several", "unknown" or a continent.
_COUNTRY = re.compile("(?!ZZ)[A-WYZ][A-Z]|XK")


def country_in(code: str) -> str | None:
    """Return the country of a code such as "fr", "FR-24" or the GND's "XA-FR"."""
    parts = code.upper().split("-")
    is_under_continent = parts[0].startswith("X") and parts[0] != "XK"
    country = "".join(parts[1:2]) if is_under_continent else parts[0]
    return country if _COUNTRY.fullmatch(country) else None


def country_of_area(area: str) -> str | None:
    """Return the country of a MARC code such as "n-us-ca", or None for a larger area."""
    return _by_area().get(area[:4].lower().rstrip("-"))


def country_name(code: str, language: str) -> str:
    row = country_rows().get(code)
    return row[language] if row else code


@cache
def country_rows() -> dict[str, dict[str, str]]:
    return {row["code"]: row for row in code_list("country-codes")}


@cache
def _by_area() -> dict[str, str]:
    rows = country_rows().items()
    return {area: code for code, row in rows for area in row["marc_areas"].split("|") if area}
