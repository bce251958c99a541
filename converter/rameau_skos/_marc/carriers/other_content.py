"""What a file can hold instead of records that we read."""

import re

from rameau_skos._model.value import Value
from rameau_skos._support.language import Message, message


class OtherContent(Value, frozen=True):
    """A kind of file that gives no record."""

    cause: Message
    # Unlike a README, a failed download or a wrapping that we cannot open counts as damage.
    may_hide_records: bool = False
    is_certain: bool = False  # so there is no use in looking for an unknown form of records in it


def not_records(
    content: Message | str, *, may_hide_records: bool = False, is_certain: bool = False
) -> OtherContent:
    cause = message("it holds {content}, not records", content=content)
    return OtherContent(cause, may_hide_records, is_certain)


def _unreadable(form: Message) -> OtherContent:
    cause = message("it holds {form}, which cannot be read", form=form)
    return OtherContent(cause, may_hide_records=True, is_certain=True)


EMPTY = OtherContent(message("the file is empty"), may_hide_records=True)
HTML = not_records(message("an HTML page"), may_hide_records=True, is_certain=True)
REPORT = not_records(message("a report of ours"), is_certain=True)
RDF = not_records("RDF", is_certain=True)
_UNDER_A_TITLE = message(
    "RDF under a title, which its syntax does not allow. Remove the lines above the data"
)
TITLED_RDF = OtherContent(message("it holds {content}", content=_UNDER_A_TITLE), is_certain=True)
OTHER_JSON = not_records(message("JSON that is not MARC-in-JSON"))
OTHER_TEXT = not_records(message("text with no MARC field"))
BINARY = not_records(message("binary data"), may_hide_records=True)

_DOCUMENTS = {
    b"%PDF": message("a PDF document"),
    b"\xd0\xcf\x11\xe0": message("a Word or other Office document"),
    b"{\\rtf": message("an RTF document"),
}
_CONTAINERS = {
    b"7z\xbc\xaf": message("a 7-Zip archive"),
    b"Rar!\x1a": message("a RAR archive"),
    b"\x28\xb5\x2f\xfd": message("Zstandard data"),
    b"\x04\x22\x4d\x18": message("LZ4 data"),
    b"\x1f\x9d": message("data packed by compress"),
    b"SQLite format": message("an SQLite database"),
}
# These have lines that could pass for MARC fields.
_LIKE_FIELDS = {
    message("MAB2 records"): rb"(?m)^(?:### )?\d{5}[a-z]M2\.0",
    message("PICA records"): rb"(?:\A|[\n\x1e])003@ (?:[$\x1f]|\xc6\x92)0",
    message("records in Symphony's flat format"): rb"(?m)^\*\*\* DOCUMENT BOUNDARY \*\*\*",
    message("MicroLIF records"): rb"\A\s*(?:HDR.*\s+)?LDR\d{5}[a-z].*\^\s+\d{3}.*\^",
}
_OTHER_FORMS = {
    message("MADS records"): rb"<(?:\w+:)?mads(?:Collection)?[\s>]",
    message("MODS records"): rb"<(?:\w+:)?mods(?:Collection)?[\s>]",
    message("OAI-MARC records"): rb"<(?:\w+:)?(?:oai_marc|varfield)[\s>]",
    message("MAB records in XML"): rb"<(?:\w+:)?datensatz[\s>]",
    message("Dublin Core records"): rb"<oai_dc:dc[\s>]",
    message("RIS records"): rb"(?m)^TY  - [A-Z]+\s*$",
    message("Catmandu's records in YAML"): rb"(?m)^record:\s+- +- +\W?(?:LDR|FMT|00\d)",
    message(
        "ISO 2709 records that have lost their separators"
    ): rb"\A\s*\d{5}.{7}\d{5}.{7}(?:\d{12}){2}",
    message("MARC fields in an unknown layout of XML"): (
        rb"""<[\w:]+ [^<>]{0,80}\b(?:tag|code|id|nr|c|name)=["'](?:001|1[56]\d|2[0145][05])["']"""
        rb"""(?s:.{0,999}?)<[\w:]+ [^<>]{0,80}=["']\$?a["']"""
    ),
    message("MARC fields in an unknown layout of JSON"): (
        rb'"(?:subfields?|datafields?|controlfields?|leader|LDR|marc-hash)"\s*[:,]|"001"\s*[:,]'
    ),
    message("MARC fields in a table"): (
        rb"""(?i)\A.{0,200}\b(?:001|ldr|leader)["']?[,;\t].{0,400}\b[12]\d\d\W?a?\b"""
    ),
}


def by_signature(head: bytes) -> OtherContent | None:
    """Recognise the files that no carrier must be tried on, since it could misread them."""
    if not head.strip():
        return EMPTY
    for signature, name in _DOCUMENTS.items():
        if head.startswith(signature):
            return not_records(name)
    return _misleading_form(head)


def unread_form(head: bytes) -> OtherContent | None:
    """Look for records of a form that we do not read, in a file where no carrier found any."""
    return _misleading_form(head) or _first_found(_OTHER_FORMS, head)


def _misleading_form(head: bytes) -> OtherContent | None:
    for signature, name in _CONTAINERS.items():
        if head.startswith(signature):
            return _unreadable(name)
    return None if head.lstrip()[:1] in (b"<", b"{", b"[") else _first_found(_LIKE_FIELDS, head)


def _first_found(forms: dict[Message, bytes], head: bytes) -> OtherContent | None:
    found = (name for name, pattern in forms.items() if re.search(pattern, head))
    return next(map(_unreadable, found), None)
