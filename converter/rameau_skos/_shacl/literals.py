"""The literals on which an Oxigraph store and pySHACL can disagree."""

import re
from datetime import date

from rameau_skos._rdf.terms import RDF, XSD

_CANONICAL = {
    XSD + "integer": re.compile(r"0|-?[1-9][0-9]{0,17}"),
    XSD + "boolean": re.compile("true|false"),
    XSD + "date": re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}"),
    XSD + "gYearMonth": re.compile(r"[0-9]{4}-(0[1-9]|1[0-2])"),
}


def is_fragile(text: str, language: str | None, datatype: str | None) -> bool:
    """A store rewrites "01" as "1" and a byte as an integer, and passes ill-formed values."""
    if language or datatype in (None, XSD + "string"):
        return text.endswith("\n")  # before which Python's "$" matches too
    assert datatype
    if datatype not in _CANONICAL:
        return datatype.startswith((XSD, RDF))
    if not _CANONICAL[datatype].fullmatch(text):
        return True
    try:
        return datatype == XSD + "date" and not date.fromisoformat(text)
    except ValueError:
        return True
