"""Tells a file's carrier from its first bytes."""

import re

from rameau_skos._documents.xml_root import without_prologue, xml_root
from rameau_skos._marc.carriers import marcjson, marcmaker, pasted_text

HTML, EMPTY, RDF = "an HTML page", "nothing", "RDF"
TITLED_RDF = "RDF under a title, which its syntax does not allow. Remove the lines above the data"
_BZIP2, _XZ, _SEVEN_ZIP = "bzip2 data", "xz data", "a 7-Zip archive"
_TAR, _BINARY = "a tar archive", "binary data"
# Unlike a README, these are failed downloads or records in a wrapping that we cannot open.
MAY_HIDE_RECORDS = (EMPTY, HTML, _BZIP2, _XZ, _SEVEN_ZIP, _TAR, _BINARY)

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
    b"%PDF": "a PDF document",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"{\\rtf": "an RTF document",
    b"BZh": _BZIP2,
    b"\xfd7zXZ": _XZ,
    b"7z\xbc\xaf": _SEVEN_ZIP,
}


def carrier_of(head: bytes) -> str:
    """A carrier's name, or else words for what the file holds."""
    if not head.strip():
        return EMPTY
    for magic, description in _OTHER_FORMATS.items():
        if head.startswith(magic):
            return description
    if head[257:262] == b"ustar":
        return _TAR
    if re.search(rb"\d{12}\x1e", head) or re.match(rb"\s*\d{5}[a-z].{4}22.{12}\d{12}", head):
        return "iso2709"
    head = head.replace("\xa0".encode(), b" ")
    if _TURTLE.match(head):
        return RDF
    if (title := _TITLE.match(head)) and carrier_of(head[title.end() :]) == RDF:
        return TITLED_RDF
    if marcjson.RECORD_START.search(head) and not head.lstrip().startswith(b"<"):
        return "json"
    if re.match(rb'[\s\[]*\{\s*["}]|\s*\[\s*\]', head):
        return RDF if _JSON_LD.search(head) else "JSON that is not MARC-in-JSON"
    if _XML_START.match(head):
        root = xml_root(head)
        if _HTML.match(head) or root.lower() == "html":
            return "a report of ours" if b"rameau-skos</title>" in head else HTML
        return RDF if root == "RDF" or _RDF_NODE.match(without_prologue(head)) else "xml"
    for line in head.decode(errors="replace").replace("\xa0", " ").expandtabs(1).splitlines():
        line = line.replace("\ufffd", " ")
        if marcmaker.FIELD.match(line):
            return "marcmaker"
        if pasted_text.looks_like_field(line):
            return "text"
    return _BINARY if b"\0" in head else "text with no MARC field"
