"""Parses one XML record, in any namespace or none: MARCXML, MarcXchange, turbomarc or PMB's."""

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
    Frame,
    Needs,
    Record,
    RecordBuilder,
    may_be_control,
)
from rameau_skos._model.spelling import UNSEEN
from rameau_skos._support.language import Message, cause_of, message, quoted

# The records of turbomarc and of PMB: their element's name, and those of its first child.
SHORT_RECORDS = {
    b"r": re.compile(rb"l|[cd](?:[0-9]{3}|[A-Z]{3})"),
    b"notice": re.compile(rb"rs|dt|bl|hl|el|ru|f"),
}
_PREFIX = re.compile(r"[<\s]([A-Za-z_][\w.-]*):[A-Za-z_]", re.ASCII)
_NUMBER = re.compile(rb"""tag=["']001["'][^>]*>\s*([\w ]{1,30})<""")
_SHORT_NUMBER = re.compile(r"""(?:<c001|c=["']001["'])>\s*([\w ]{1,30})<""")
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
        cause = _fault(error, text)
        raise DamagedError(
            message("its XML is broken at line {where}: {cause}", where=where, cause=cause)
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
        short = _SHORT_NUMBER.search(text)
        number = number_in(text.encode()) or (short[1] if short else None)
        return Damage(origin, cause_of(error), number)


@lru_cache(maxsize=64)
def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def to_record(element: etree._Element, origin: Origin, extent: Extent | None = None) -> Record:
    record = RecordBuilder()
    if local_name(element.tag) == "record":
        for leader in element.iterchildren("{*}leader"):
            if leader.text:
                record.set_leader(leader.text, _line_of(leader, origin))
        _add_fields(record, element, origin)
    else:
        _add_short_fields(record, element, origin)
    return record.finish(origin, extent)


def number_of(element: etree._Element) -> str:
    return (element.findtext("{*}controlfield[@tag='001']") or "").strip()


def number_in(data: bytes) -> str | None:
    """Find the number of a record that cannot be parsed."""
    match = _NUMBER.search(data)
    return match[1].decode().strip() if match else None


def _add_fields(record: RecordBuilder, parent: etree._Element, origin: Origin) -> None:
    for element in parent:
        name, line = local_name(element.tag), _line_of(element, origin)
        if name == "datafield":
            _add_data_field(record, element, line)
        elif name == "controlfield":
            record.add_control(_tag(element), element.text or "", line)
        elif name == "record":
            # Its fields are not this record's, so the summary counts it as one that is not read.
            record.add_control("sub-record", "", line)
        else:
            _add_fields(record, element, origin)


def _add_data_field(record: RecordBuilder, element: etree._Element, line: int) -> None:
    tag = _tag(element)
    subfields, loose = [], element.text or ""
    for child in element:
        if code := child.get("code"):
            subfields.append((code, _all_text(child) if len(child) else child.text or ""))
        elif local_name(child.tag) == "subfield":
            raise DamagedError(message("field {tag} has a subfield with no code", tag=tag))
        loose += child.tail or ""
    if UNSEEN.sub("", loose).strip():
        raise DamagedError(message("field {tag} has text outside any subfield", tag=tag))
    pair = (element.get("ind1") or " ") + (element.get("ind2") or " ")
    record.add_field(tag, pair, subfields, line)


def _tag(element: etree._Element) -> str:
    if tag := element.get("tag"):
        return tag
    raise DamagedError(message("a {element} has no tag", element=local_name(element.tag)))


def _add_short_fields(record: RecordBuilder, parent: etree._Element, origin: Origin) -> None:
    """Add the leader and the fields of turbomarc or of PMB, which have shorter names."""
    is_pmb = local_name(parent.tag) == "notice"
    if leader := _leader_of_pmb(parent) if is_pmb else parent.findtext("{*}l"):
        record.set_leader(leader, None)
    for element in parent:
        name, line = local_name(element.tag), _line_of(element, origin)
        if name != "f" and (is_pmb or name[0] not in "cd"):
            continue
        tag = _short_code(element)
        if not len(element) and may_be_control(tag):
            record.add_control(tag, element.text or "", line)
            continue
        if "".join([element.text or "", *(child.tail or "" for child in element)]).strip():
            raise DamagedError(message("field {tag} has text outside any subfield", tag=tag))
        pair = element.get("ind") or (element.get("i1") or " ") + (element.get("i2") or " ")
        subfields = [(_short_code(child), _all_text(child)) for child in element]
        record.add_field(tag, pair, subfields, line)


def _leader_of_pmb(element: etree._Element) -> str:
    def codes(*names: str) -> str:
        return "".join((element.findtext("{*}" + name) or " ")[0] for name in names)

    return f"00000{codes('rs', 'dt', 'bl', 'hl')} 2200000{codes('el', 'ru')} 450 "


def _short_code(element: etree._Element) -> str:
    """Return a tag or a subfield's code. Turbomarc has it in the name where XML allows that."""
    if code := local_name(element.tag)[1:] or element.get("c") or element.get("code"):
        return code
    raise DamagedError(message("a field has no tag, or a subfield no code"))


def _line_of(element: etree._Element, origin: Origin) -> int:
    """Return an element's line in the document that its record was cut out of."""
    return (origin.line or 1) + cast(int, element.sourceline or 1) - 1


def _all_text(element: etree._Element) -> str:
    return etree.tostring(element, method="text", encoding="unicode", with_tail=False)
