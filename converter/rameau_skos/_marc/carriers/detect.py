"""Lists the carriers, and tells from a file's first bytes which one it is in."""

import re

from rameau_skos._documents.xml_root import opens_xml, without_prologue, xml_root
from rameau_skos._marc.carriers import other_content
from rameau_skos._marc.carriers.aleph import Aleph
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.iso2709 import Iso2709
from rameau_skos._marc.carriers.lines import first_lines
from rameau_skos._marc.carriers.marcjson import Json
from rameau_skos._marc.carriers.marcmaker import MarcMaker
from rameau_skos._marc.carriers.other_content import OtherContent
from rameau_skos._marc.carriers.text import Text, looks_like_text
from rameau_skos._marc.carriers.xml import Xml
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

# By name, in the order in which they are tried.
CARRIERS: dict[str, Carrier] = {
    carrier.name: carrier for carrier in (Iso2709(), Xml(), Text(), MarcMaker(), Json(), Aleph())
}

_RDF_NODE = re.compile(rb"\s*<[^>]*\srdf:(?:about|ID)\s*=")
_HTML = re.compile(rb"\s*<(?:!doctype\s+html|html|head|body)\b", re.IGNORECASE)
_IRI = rb"<(?:[^<>\s]*|\w+://[^<>\n]*)>"  # even with a space, which is named when it is read
_TURTLE = re.compile(
    rb"(?:\s*#[^\n]*\n)*\s*(?:@prefix|@base|(?i:prefix\s+\S*:|base\s+<|graph\s+<)"
    rb"|\{?\s*(?:%s|_:\S+|\[\s*\]?)\s*(?:<\w+://|a\s+<|\{\s*<)"
    rb"""|%s\s+<\w+:\S*>\s+(?:<\w+:[^<>\n]*>\s*\.|["_]))""" % (_IRI, _IRI)
)
_TITLE = re.compile(rb"(?:\s*+[^<{[@\n]{1,200}+\n){1,3}+\s*+(?=[<{[@])")


def carrier_named(name: str | None) -> Carrier | None:
    if name and name not in CARRIERS:
        raise UsageError(
            tr(
                'Unknown carrier "{carrier}". Use one of: {choices}.',
                carrier=name,
                choices=", ".join(CARRIERS),
            )
        )
    return CARRIERS[name] if name else None


def holds_rdf(head: bytes) -> bool:
    return content_of(head) is other_content.RDF


def content_of(head: bytes) -> Carrier | OtherContent:
    """Return the carrier of a file that opens with these bytes, or else what it holds."""
    if other := other_content.by_signature(head):
        return other
    if CARRIERS[Iso2709.name].recognises(head):
        return CARRIERS[Iso2709.name]  # its separators tell it, even after a page or some RDF
    head = head.replace("\xa0".encode(), b" ")  # as in what is pasted from a web page
    if _TURTLE.match(head):
        return other_content.RDF
    if (title := _TITLE.match(head)) and holds_rdf(head[title.end() :]):
        return other_content.TITLED_RDF
    if opens_xml(head):
        root = xml_root(head)
        if _HTML.match(head) or root.lower() == "html":
            return other_content.REPORT if b"rameau-skos</title>" in head else other_content.HTML
        if root == "RDF" or _RDF_NODE.match(without_prologue(head)):
            return other_content.RDF
    for carrier in CARRIERS.values():
        if carrier.recognises(head):
            return carrier
    if re.match(rb'[\s\[]*\{\s*["}]|\s*\[\s*\]', head):
        is_json_ld = re.search(rb'"@(?:context|id|graph)"\s*:', head)
        return other_content.RDF if is_json_ld else other_content.OTHER_JSON
    lines = first_lines(head)
    for line in lines:
        for carrier in CARRIERS.values():
            if carrier.recognises_line(line):
                return carrier
    if looks_like_text(lines):
        return CARRIERS[Text.name]
    return other_content.BINARY if b"\0" in head else other_content.OTHER_TEXT
