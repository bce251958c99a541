"""Tells a file's carrier from its first bytes."""

import re

from rameau_skos._documents.xml_root import without_prologue, xml_root
from rameau_skos._marc.carriers import marcjson, other_content
from rameau_skos._marc.carriers.other_content import OtherContent
from rameau_skos._support.language import Message, message

# These three and `carrier_of` go once their callers use `content_of` and `holds_rdf`.
HTML, EMPTY, RDF = message("an HTML page"), message("the file is empty"), "RDF"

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


def carrier_of(head: bytes) -> Message | str:
    known: dict[object, Message | str] = {
        other_content.HTML: HTML,
        other_content.EMPTY: EMPTY,
        other_content.RDF: RDF,
    }
    return known.get(content_of(head), "")


def holds_rdf(head: bytes) -> bool:
    return content_of(head) is other_content.RDF


def content_of(head: bytes) -> str | OtherContent:
    """Return the carrier of a file that opens with these bytes, or what else it holds."""
    if not head.strip():
        return other_content.EMPTY
    if other := other_content.office_document(head) or other_content.misleading_form(head):
        return other
    if _ISO2709.match(head) or (b"\x1e" in head and re.search(rb"\d{9}\x1e", head)):
        return "iso2709"
    head = head.replace("\xa0".encode(), b" ")
    if _TURTLE.match(head):
        return other_content.RDF
    if (title := _TITLE.match(head)) and holds_rdf(head[title.end() :]):
        return other_content.TITLED_RDF
    if marcjson.RECORD_START.search(head) and not head.lstrip().startswith(b"<"):
        return "json"
    if re.match(rb'[\s\[]*\{\s*["}]|\s*\[\s*\]', head):
        return other_content.RDF if _JSON_LD.search(head) else other_content.OTHER_JSON
    if _XML_START.match(head):
        root = xml_root(head)
        if _HTML.match(head) or root.lower() == "html":
            return other_content.REPORT if b"rameau-skos</title>" in head else other_content.HTML
        return (
            other_content.RDF if root == "RDF" or _RDF_NODE.match(without_prologue(head)) else "xml"
        )
    return _carrier_of_lines(head) or (
        other_content.BINARY if b"\0" in head else other_content.OTHER_TEXT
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
