"""Tells whether text from a record or a setting can stand as an IRI."""

import re

import pyoxigraph

_WEB_ADDRESS = re.compile(r"(?:https?|ftp)://[^/?#\s]", re.IGNORECASE)
# RDF/XML and JSON-LD parsers would resolve these away, and so read another IRI.
_DOT_SEGMENT = re.compile(r"^[^?#]*/\.\.?(?:[/?#]|$)")


def is_well_formed(text: str) -> bool:
    try:
        pyoxigraph.NamedNode(text)
    except ValueError:
        return False
    return True


def is_iri(text: str) -> bool:
    return is_well_formed(text) and not _DOT_SEGMENT.match(text) and not any(map(str.isspace, text))


def is_absolute(text: str) -> bool:
    # JSON-LD would read any other scheme, such as "bnf:", as a prefix.
    return is_iri(text) and ("://" in text or text.startswith(("urn:", "tag:", "ark:")))


def is_web_address(text: str) -> bool:
    return bool(_WEB_ADDRESS.match(text)) and is_iri(text)
