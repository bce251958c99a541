"""Reads what WinIBW, the Sudoc's cataloguing client, shows differently from an export."""

import re
from collections.abc import Container
from datetime import date

from rameau_skos._marc.dialects.marks import plain_value
from rameau_skos._marc.dialects.values import Subfields, short_date
from rameau_skos._model.identifiers import idref_key

# The target's PPN, then its heading, and in some displays its kind in square brackets.
_EXPANDED_LINK = re.compile(r"([0-9]{8}[0-9X])(?![0-9]*$)(.+?)(?: \[[^\[\]]*\])?", re.DOTALL)
_STAMP = re.compile(r"[0-9]+:([0-9]{2})-([0-9]{2})-([0-9]{2})\b")


def with_links_apart(subfields: Subfields, link_codes: Container[str]) -> Subfields:
    """Turn "$3027226794France" into "$3027226794$aFrance", and any later link into a $x."""
    result: Subfields = []
    has_head = any(code == "a" for code, _ in subfields)
    for code, text in subfields:
        link = _EXPANDED_LINK.fullmatch(text.strip()) if code in link_codes else None
        if link and idref_key(link[1]):
            result += [("3", link[1]), ("x" if has_head else "a", plain_value(link[2]))]
            has_head = True
        elif code == "0" and code in link_codes and not has_head and idref_key(text):
            result.append(("3", text))
        else:
            result.append((code, text))
    return result


def day_of(stamp: str | None) -> date | None:
    """Read "751060013:26-03-18 17:29:36.000": a library's number, then day, month and year."""
    if not (match := _STAMP.match(stamp or "")):
        return None
    day, month, year = match.groups()
    return short_date(year + month + day, "70")
