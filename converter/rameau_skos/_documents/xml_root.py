"""Finds the first element of an XML document, past its declarations and comments."""

import re

_XML_PROLOGUE = re.compile(
    rb"<\?.*?(?:\?>|\Z)|<!--.*?(?:-->|\Z)|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>", re.DOTALL
)
_XML_ROOT = re.compile(rb"<(?:[\w.-]+:)?([\w.-]+)")


def without_prologue(head: bytes) -> bytes:
    return _XML_PROLOGUE.sub(b"", head)


def xml_root(head: bytes) -> str:
    match = _XML_ROOT.search(without_prologue(head))
    return match[1].decode() if match else ""
