"""Tells what an XML document is from its first bytes, without parsing it."""

import re

# A short title can stand above it.
_START = re.compile(rb"\s*(?:[^<$]{0,200}\n\s*)?<(?:\?xml|!|[\w:.-]+[\s>/])")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_PROLOGUE = re.compile(
    rb"<\?.*?(?:\?>|\Z)|<!--.*?(?:-->|\Z)|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>", re.DOTALL
)
_ROOT = re.compile(rb"<(?:[\w.-]+:)?([\w.-]+)")


def opens_xml(head: bytes) -> bool:
    return bool(_START.match(head))


def declared_encoding(head: bytes) -> re.Match[bytes] | None:
    """Find the encoding in the XML declaration. Its name is the match's first group."""
    return _ENCODING.match(head)


def without_prologue(head: bytes) -> bytes:
    return _PROLOGUE.sub(b"", head)


def xml_root(head: bytes) -> str:
    """Return the local name of the first element, or "" if there is none."""
    match = _ROOT.search(without_prologue(head))
    return match[1].decode() if match else ""
