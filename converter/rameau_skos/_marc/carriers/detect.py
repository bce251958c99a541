"""Tells a file's carrier from its first bytes."""

import re

from rameau_skos._documents.xml_root import without_prologue, xml_root
from rameau_skos._marc.carriers import marcjson, other_forms
from rameau_skos._support.language import english

HTML, EMPTY, RDF = english("an HTML page"), english("nothing"), "RDF"
TITLED_RDF = english(
    "RDF under a title, which its syntax does not allow. Remove the lines above the data"
)
REPORT = english("a report of ours")
_BINARY = english("binary data")
# Unlike a README, these are failed downloads or records in a wrapping that we cannot open.
MAY_HIDE_RECORDS = (EMPTY, HTML, _BINARY)

_ISO2709 = re.compile(rb"\s*\d{5}[a-z].{4}22.{12}\w{3}\d{9}")
_XML_START = re.compile(rb"\s*(?:[^<$]{0,200}\n\s*)?<(?:\?xml|!|[\w:.-]+[\s>/])")
_RDF_NODE = re.compile(rb"\s*<[^>]*\srdf:(?:about|ID)\s*=")
_HTML = re.compile(rb"\s*<(?:!doctype\s+html|html|head|body)\b", re.IGNORECASE)
_TURTLE = re.compile(
    rb"(?:\s*#[^\n]*\n)*\s*(?:@prefix|@base|(?i:prefix\s+\S*:|base\s+<|graph\s+<)"
    rb"|\{?\s*(?:<[^<>\s]*>|_:\S+|\[\s*\]?)\s*(?:<\w+://|a\s+<|\{\s*<)"
    rb"""|<[^<>\s]*>\s+<\w+:\S*>\s+(?:<\w+:\S*>\s*\.|["_]))"""
)
_TITLE = re.compile(rb"(?:\s*+[^<{[@\n]{1,200}+\n){1,3}+\s*+(?=[<{[@])")
_JSON_LD = re.compile(rb'"@(?:context|id|graph)"\s*:')
_OTHER_FORMATS = {
    b"%PDF": english("a PDF document"),
    b"\xd0\xcf\x11\xe0": english("an Office document"),
    b"{\\rtf": english("an RTF document"),
}


def carrier_of(head: bytes) -> str:
    """A carrier's name, or else English words for what the file holds."""
    if not head.strip():
        return EMPTY
    for magic, description in _OTHER_FORMATS.items():
        if head.startswith(magic):
            return description
    if form := other_forms.unreadable_form(head):
        return form
    if _ISO2709.match(head) or (b"\x1e" in head and re.search(rb"\d{9}\x1e", head)):
        return "iso2709"
    head = head.replace("\xa0".encode(), b" ")
    if _TURTLE.match(head):
        return RDF
    if (title := _TITLE.match(head)) and carrier_of(head[title.end() :]) == RDF:
        return TITLED_RDF
    if marcjson.RECORD_START.search(head) and not head.lstrip().startswith(b"<"):
        return "json"
    if re.match(rb'[\s\[]*\{\s*["}]|\s*\[\s*\]', head):
        return RDF if _JSON_LD.search(head) else english("JSON that is not MARC-in-JSON")
    if _XML_START.match(head):
        root = xml_root(head)
        if _HTML.match(head) or root.lower() == "html":
            return REPORT if b"rameau-skos</title>" in head else HTML
        return RDF if root == "RDF" or _RDF_NODE.match(without_prologue(head)) else "xml"
    return _carrier_of_lines(head) or (
        _BINARY if b"\0" in head else english("text with no MARC field")
    )


def _carrier_of_lines(head: bytes) -> str | None:
    from rameau_skos._marc.carriers import aleph, marcmaker, text_fields, text_leaders
    from rameau_skos._marc.carriers.lines import first_lines

    lines = first_lines(head)
    for line in lines:
        if aleph.FIELD.fullmatch(line):
            return "aleph"
        if marcmaker.FIELD.match(line):
            return "marcmaker"
        if text_fields.looks_like_field(line):
            return "text"
    is_text = any(map(text_leaders.leader_in, lines)) or text_fields.looks_like_a_display(lines)
    return "text" if is_text else None
