"""A short cut past the XML parser, for a record that is written the way exports write them.

It takes elements in their usual order, with no entity, comment or unknown attribute on a field.
Anything else, broken XML included, is left to lxml. A test holds the two equal.
"""

import re
from functools import lru_cache
from itertools import accumulate, repeat
from typing import NamedTuple

from rameau_skos._documents.origins import Extent, Origin
from rameau_skos._marc.records import FieldLines, MarcField, Record, full_leader, indicators

_PREFIX = re.compile(r"<((?:[A-Za-z]\w{0,20}:)?)record", re.ASCII)
# No markup, and no control character, which the parser would refuse or change.
_TEXT = r"[^<>&\x00-\x08\x0b-\x1f]*+"
_BLANKS = r"[ \t\r\n]*+"
_TAG, _INDICATORS = 'tag="[0-9]{3}"', 'ind1="[0-9a-z #|]" ind2="[0-9a-z #|]"'
_FIELD_START = f"(?:{_TAG} {_INDICATORS}|{_INDICATORS} {_TAG})"


class _Grammar(NamedTuple):
    """The patterns for a record's subfields, and for what stands before, between and after them."""

    subfield: re.Pattern[str]
    head: re.Pattern[str]
    control: re.Pattern[str]
    between_fields: re.Pattern[str]
    tail: re.Pattern[str]


def plain_record(
    text: str, origin: Origin, extent: Extent, with_lines: bool = True
) -> Record | None:
    """Read a record by patterns, or return None if it takes a parser."""
    if not (start := _PREFIX.match(text)):
        return None
    prefix = start[1]
    grammar = _grammar(prefix)
    pieces = grammar.subfield.split(text)
    head = grammar.head.fullmatch(pieces[0])
    if not head or len(pieces) == 1 or not grammar.tail.fullmatch(pieces.pop()):
        return None
    tag, pair = _tag_and_indicators(head["field"])
    subfields: list[tuple[str, str]] = []
    fields = [MarcField(tag, pair, subfields)]
    pieces[0] = ""
    rest = iter(pieces)
    for gap, code, value in zip(rest, rest, rest, strict=True):
        if gap:
            if not (opening := _next_field(prefix, gap)):
                return None
            subfields = []
            fields.append(MarcField(opening[0], opening[1], subfields))
        subfields.append((code, value))
    leader = full_leader(head["leader"]) if head["leader"] else None
    controls = grammar.control.findall(head["controls"])
    lines = _lines(text, prefix, origin.line or 1) if with_lines else None
    return Record(leader, controls, fields, origin, False, extent, lines)


def _lines(text: str, prefix: str, first: int) -> FieldLines:
    def starts(pieces: list[str]) -> list[int]:
        breaks = map(str.count, pieces, repeat("\n"))
        return list(accumulate(breaks, initial=first))[1:-1]

    fields = text.split(f"<{prefix}datafield")
    controls = fields[0].split(f"<{prefix}controlfield")
    before, has_leader, _ = controls[0].partition(f"<{prefix}leader")
    leader = first + before.count("\n") if has_leader else None
    return FieldLines(leader, starts(controls), starts(fields))


@lru_cache(maxsize=1024)
def _next_field(prefix: str, gap: str) -> tuple[str, str] | None:
    """Return the tag and the indicators of the field that opens between two subfields."""
    match = _grammar(prefix).between_fields.fullmatch(gap)
    return _tag_and_indicators(match["field"]) if match else None


@lru_cache(maxsize=1024)
def _tag_and_indicators(attributes: str) -> tuple[str, str]:
    values = dict(re.findall(r'(\w+)="([^"]*)"', attributes))
    return values["tag"], indicators(values["ind1"] + values["ind2"])


@lru_cache(maxsize=16)
def _grammar(prefix: str) -> _Grammar:
    def start(name: str, attributes: str = "") -> str:
        return f"<{prefix}{name}{attributes}>"

    def end(name: str) -> str:
        return f"</{prefix}{name}>{_BLANKS}"

    attributes = r'(?:[ \t\r\n]++[A-Za-z]++(?::[A-Za-z]++)?="[\w :/.#-]++")*+'
    leader = f"{start('leader')}(?P<leader>{_TEXT}){end('leader')}"
    control = start("controlfield", f" {_TAG}") + _TEXT + end("controlfield")
    field = start("datafield", f" (?P<field>{_FIELD_START})") + _BLANKS
    head = (
        f"{start('record', attributes)}{_BLANKS}(?:{leader})?(?P<controls>(?:{control})*+){field}"
    )
    return _Grammar(
        re.compile(start("subfield", ' code="([0-9a-zA-Z])"') + f"({_TEXT})" + end("subfield")),
        re.compile(head, re.ASCII),
        re.compile(f'<{prefix}controlfield tag="(...)">([^<]*)'),
        re.compile(end("datafield") + field),
        re.compile(end("datafield") + end("record")),
    )
