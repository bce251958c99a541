"""One record in the XML of YAZ (turbomarc) or of PMB, which have shorter names than MARCXML."""

import re

from lxml import etree

from rameau_skos._documents.origins import Damage
from rameau_skos._marc.carriers.marcxml import all_text, line_of, local_name, parse_fragment
from rameau_skos._marc.records import (
    DamagedError,
    Field,
    Frame,
    Needs,
    Record,
    RecordBuilder,
    full_leader,
    indicators,
    may_be_control,
)
from rameau_skos._support.language import cause_of, message

# The name of a record's element, and the names that its first child can have.
FIRST_CHILDREN = {
    b"r": re.compile(rb"l|[cd](?:[0-9]{3}|[A-Z]{3})"),
    b"notice": re.compile(rb"rs|dt|bl|hl|el|ru|f"),
}
_NUMBER = re.compile(r"""(?:<c001|c=["']001["'])>\s*([\w ]{1,30})<""")


def parse_record(frame: Frame, _: Needs) -> Record | Damage:
    text, origin = frame.text, frame.origin
    try:
        element = parse_fragment(text, origin.line or 1)
        is_pmb = local_name(element.tag) == "notice"
        leader = _leader_of_pmb(element) if is_pmb else element.findtext("{*}l")
        record = RecordBuilder()
        record.leader = full_leader(leader) if leader else None
        for child in element:
            name = local_name(child.tag)
            if name == "f" or (not is_pmb and name[0] in "cd"):
                _add_field(record, child, line_of(child, origin))
        return record.finish(origin, frame.extent)
    except DamagedError as error:
        number = _NUMBER.search(text)
        return Damage(origin, cause_of(error), number[1] if number else None)


def _leader_of_pmb(element: etree._Element) -> str:
    def codes(*names: str) -> str:
        return "".join((element.findtext("{*}" + name) or " ")[0] for name in names)

    return f"00000{codes('rs', 'dt', 'bl', 'hl')} 2200000{codes('el', 'ru')} 450 "


def _add_field(record: RecordBuilder, element: etree._Element, line: int) -> None:
    tag = _code_of(element)
    if not len(element) and may_be_control(tag):
        record.add_control(tag, element.text or "", line)
        return
    if "".join([element.text or "", *(child.tail or "" for child in element)]).strip():
        raise DamagedError(message("field {tag} has text outside any subfield", tag=tag))
    pair = element.get("ind") or (element.get("i1") or " ") + (element.get("i2") or " ")
    subfields = [(_code_of(child), all_text(child)) for child in element]
    record.add_field(Field(tag, indicators(pair), subfields), line)


def _code_of(element: etree._Element) -> str:
    """Return a tag or a subfield's code. Turbomarc has it in the name where XML allows that."""
    if code := local_name(element.tag)[1:] or element.get("c") or element.get("code"):
        return code
    raise DamagedError(message("a field has no tag, or a subfield no code"))
