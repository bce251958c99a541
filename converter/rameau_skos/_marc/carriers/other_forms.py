"""Names the forms that hold records, or may, and that no reader here takes."""

import re

from rameau_skos._support.language import english

_BY_FIRST_BYTES = {
    b"7z\xbc\xaf": english("a 7-Zip archive"),
    b"Rar!\x1a": english("a RAR archive"),
    b"\x28\xb5\x2f\xfd": english("Zstandard data"),
    b"\x04\x22\x4d\x18": english("LZ4 data"),
    b"\x1f\x9d": english("data packed by compress"),
    b"SQLite format": english("an SQLite database"),
}
# These have lines that could pass for MARC fields.
_LIKE_FIELDS = {
    english("MAB2 records"): rb"(?m)^(?:### )?\d{5}[a-z]M2\.0",
    english("PICA records"): rb"(?:\A|[\n\x1e])003@ (?:[$\x1f]|\xc6\x92)0",
    english("records in Symphony's flat format"): rb"(?m)^\*\*\* DOCUMENT BOUNDARY \*\*\*",
    english("MicroLIF records"): rb"\A\s*(?:HDR.*\s+)?LDR\d{5}[a-z].*\^\s+\d{3}.*\^",
}
_OTHERS = {
    english("MADS records"): rb"<(?:\w+:)?mads(?:Collection)?[\s>]",
    english("MODS records"): rb"<(?:\w+:)?mods(?:Collection)?[\s>]",
    english("OAI-MARC records"): rb"<(?:\w+:)?(?:oai_marc|varfield)[\s>]",
    english("MAB records in XML"): rb"<(?:\w+:)?datensatz[\s>]",
    english("Dublin Core records"): rb"<oai_dc:dc[\s>]",
    english("RIS records"): rb"(?m)^TY  - [A-Z]+\s*$",
    english("Catmandu's records in YAML"): rb"(?m)^record:\s+- +- +\W?(?:LDR|FMT|00\d)",
    english(
        "ISO 2709 records that have lost their separators"
    ): rb"\A\s*\d{5}.{7}\d{5}.{7}(?:\d{12}){2}",
    english("MARC fields in an unknown layout of XML"): (
        rb"""<[\w:]+ [^<>]{0,80}\b(?:tag|code|id|nr|c|name)=["'](?:001|1[56]\d|2[0145][05])["']"""
        rb"""(?s:.{0,999}?)<[\w:]+ [^<>]{0,80}=["']\$?a["']"""
    ),
    english("MARC fields in an unknown layout of JSON"): (
        rb'"(?:subfields?|datafields?|controlfields?|leader|LDR|marc-hash)"\s*[:,]|"001"\s*[:,]'
    ),
    english("MARC fields in a table"): (
        rb"""(?i)\A.{0,200}\b(?:001|ldr|leader)["']?[,;\t].{0,400}\b[12]\d\d\W?a?\b"""
    ),
}


def unreadable_form(head: bytes) -> str | None:
    """To be asked before any reader is tried."""
    for magic, name in _BY_FIRST_BYTES.items():
        if head.startswith(magic):
            return name
    return None if head.lstrip()[:1] in (b"<", b"{", b"[") else _first_found(_LIKE_FIELDS, head)


def unread_form(head: bytes) -> str | None:
    """To be asked of a file in which no reader found a record."""
    return unreadable_form(head) or _first_found(_OTHERS, head)


def _first_found(forms: dict[str, bytes], head: bytes) -> str | None:
    return next((name for name, pattern in forms.items() if re.search(pattern, head)), None)
