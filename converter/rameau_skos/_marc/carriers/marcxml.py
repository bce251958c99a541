"""One MarcXchange or MARCXML record, in any namespace or none."""

import re
from contextlib import suppress
from functools import lru_cache
from typing import cast

from lxml import etree

from rameau_skos._documents import limits
from rameau_skos._documents.origins import Damage, Extent, Origin
from rameau_skos._marc.carriers.plain_xml import plain_record
from rameau_skos._marc.records import (
    DamagedError,
    Field,
    Frame,
    Needs,
    Record,
    RecordBuilder,
    full_leader,
    indicators,
)
from rameau_skos._model.spelling import UNSEEN
from rameau_skos._support.language import Message, cause_of, message, quoted

_PREFIX = re.compile(r"[<\s]([A-Za-z_][\w.-]*):[A-Za-z_]", re.ASCII)
_NUMBER = re.compile(rb"""tag=["']001["'][^>]*>\s*([\w ]{1,30})<""")
_PARSER = etree.XMLParser(
    resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
)
_BAD_ENTITY = (
    etree.ErrorTypes.ERR_UNDECLARED_ENTITY,
    etree.ErrorTypes.ERR_ENTITYREF_SEMICOL_MISSING,
)
# libxml2 has one code for all its limits, 114, which an older lxml cannot name. It had two others.
_OVER_A_LIMIT = (114, etree.ErrorTypes.ERR_INTERNAL_ERROR, etree.ErrorTypes.ERR_NO_MEMORY)
_LONGEST_TEXT = 10_000_000  # in bytes, as in libxml2


def parse_fragment(text: str, line: int) -> etree._Element:
    """Parse an element cut out of its document. No DTD is seen, so no entity can expand."""
    # Its prefixes may be declared further up. Only local names matter here.
    with suppress(etree.XMLSyntaxError):
        return _parse(text, _PREFIX.findall(text, 0, text.find(">")))
    try:
        return _parse(text, _PREFIX.findall(text))
    except etree.XMLSyntaxError as error:
        where = line + (error.lineno or 1) - 1
        raise DamagedError(
            message(
                "its XML is broken at line {where}: {cause}", where=where, cause=_fault(error, text)
            )
        ) from None


def _fault(error: etree.XMLSyntaxError, text: str) -> Message:
    code = error.code  # type: ignore[attr-defined]
    if code in _OVER_A_LIMIT and len(text.encode()) > _LONGEST_TEXT:
        return message(
            "a text is far over the limit of {limit:,} characters", limit=limits.FIELD_CHARACTERS
        )
    if code in _OVER_A_LIMIT:
        return limits.TOO_DEEP
    # The lines that lxml names count from the record's start, and would mislead.
    cause = quoted(re.sub(r",? line \d+.*", "", error.msg, flags=re.DOTALL).strip())
    if code in _BAD_ENTITY:
        return message("{cause}; entities are never expanded", cause=cause)
    return cause


def _parse(text: str, prefixes: list[str]) -> etree._Element:
    declared = "".join(f' xmlns:{name}="urn:{name}"' for name in {*prefixes} - {"xml", "xmlns"})
    return etree.fromstring(f"<_{declared}>{text}</_>".encode(), _PARSER)[0]


def parse_record(frame: Frame, needs: Needs) -> Record | Damage:
    text, origin, extent = frame.text, frame.origin, frame.extent
    if record := plain_record(text, origin, extent, needs.lines):
        return record
    try:
        return to_record(parse_fragment(text, origin.line or 1), origin, extent)
    except DamagedError as error:
        return Damage(origin, cause_of(error), number_in(text.encode()))


@lru_cache(maxsize=64)
def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def to_record(element: etree._Element, origin: Origin, extent: Extent | None = None) -> Record:
    record = RecordBuilder()
    for leader in element.iterchildren("{*}leader"):
        record.set_leader(
            full_leader(leader.text) if leader.text else None, line_of(leader, origin)
        )
    _add_fields(record, element, origin)
    return record.finish(origin, extent)


def line_of(element: etree._Element, origin: Origin) -> int:
    """Return an element's line in the document that its record was cut out of."""
    return (origin.line or 1) + cast(int, element.sourceline or 1) - 1


def number_of(element: etree._Element) -> str:
    return (element.findtext("{*}controlfield[@tag='001']") or "").strip()


def number_in(data: bytes) -> str | None:
    """Find the number of a record that cannot be parsed."""
    match = _NUMBER.search(data)
    return match[1].decode().strip() if match else None


def _add_fields(record: RecordBuilder, parent: etree._Element, origin: Origin) -> None:
    for element in parent:
        name, line = local_name(element.tag), line_of(element, origin)
        if name == "datafield":
            record.add_field(_field(element), line)
        elif name == "controlfield":
            record.add_control(_tag(element), element.text or "", line)
        elif name == "record":
            # Its fields are not this record's, so the summary counts it as one that is not read.
            record.add_control("sub-record", "", line)
        else:
            _add_fields(record, element, origin)


def _field(element: etree._Element) -> Field:
    tag = _tag(element)
    subfields, loose = [], element.text or ""
    for child in element:
        if code := child.get("code"):
            subfields.append((code, all_text(child) if len(child) else child.text or ""))
        elif local_name(child.tag) == "subfield":
            raise DamagedError(message("field {tag} has a subfield with no code", tag=tag))
        loose += child.tail or ""
    if UNSEEN.sub("", loose).strip():
        raise DamagedError(message("field {tag} has text outside any subfield", tag=tag))
    pair = (element.get("ind1") or " ") + (element.get("ind2") or " ")
    return Field(tag, indicators(pair), subfields)


def _tag(element: etree._Element) -> str:
    if tag := element.get("tag"):
        return tag
    raise DamagedError(message("a {element} has no tag", element=local_name(element.tag)))


def all_text(element: etree._Element) -> str:
    return etree.tostring(element, method="text", encoding="unicode", with_tail=False)
