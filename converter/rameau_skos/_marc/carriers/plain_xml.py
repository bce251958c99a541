"""A short cut past the XML parser, for a record that is written the way exports write them.

It takes elements in their usual order, with no entity, comment or unknown attribute on a field.
Anything else, broken XML included, is left to lxml. A test holds the two equal.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from rameau_skos._documents.origins import Origin
from rameau_skos._marc.records import Field, Record, full_leader, indicators

_PREFIX = re.compile(r"<((?:[A-Za-z]\w{0,20}:)?)record", re.ASCII)
# Not what XML forbids, nor what its parser would change.
_TEXT = r"[^<>&\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]*+"
_BLANKS = r"[ \t\r\n]*+"
_TAG, _INDICATORS = 'tag="[0-9]{3}"', 'ind1="[0-9a-z #|]" ind2="[0-9a-z #|]"'
_ATTRIBUTES = len('tag="167" ind1=" " ind2=" "')


class _Grammar(NamedTuple):
    record: re.Pattern[str]
    control: re.Pattern[str]
    field_start: str
    subfield: re.Pattern[str]


def plain_record(text: str, origin: Origin, extent: tuple[int, int]) -> Record | None:
    prefix = _PREFIX.match(text)
    grammar = _grammar(prefix[1] if prefix else "")
    if not (match := grammar.record.fullmatch(text)):
        return None
    head, *pieces = text.split(grammar.field_start)
    subfields_in = grammar.subfield.findall
    fields = [Field(*_opening(piece[:_ATTRIBUTES]), subfields_in(piece)) for piece in pieces]
    leader = full_leader(match[1]) if match[1] else None
    return Record(leader, grammar.control.findall(head), fields, origin, False, extent)


@lru_cache(maxsize=1024)
def _opening(attributes: str) -> tuple[str, str]:
    values = dict(re.findall(r'(\w+)="([^"]*)"', attributes))
    return values["tag"], indicators(values["ind1"] + values["ind2"])


@lru_cache(maxsize=16)
def _grammar(prefix: str) -> _Grammar:
    def element(name: str, attributes: str, content: str) -> str:
        return f"(?:<{prefix}{name}{attributes}>{content}</{prefix}{name}>{_BLANKS})"

    subfield = element("subfield", ' code="[0-9a-zA-Z]"', _TEXT)
    content = (
        _BLANKS,
        element("leader", "", f"({_TEXT})") + "?",
        element("controlfield", f" {_TAG}", _TEXT) + "*+",
        element(
            "datafield", f" (?:{_TAG} {_INDICATORS}|{_INDICATORS} {_TAG})", f"{_BLANKS}{subfield}*+"
        )
        + "*+",
    )
    attributes = r'(?:[ \t\r\n]++[A-Za-z]++(?::[A-Za-z]++)?="[\w :/.#-]++")*+'
    return _Grammar(
        re.compile(element("record", attributes, "".join(content)), re.ASCII),
        re.compile(f'<{prefix}controlfield tag="(...)">([^<]*)'),
        f"<{prefix}datafield ",
        re.compile(f'<{prefix}subfield code="(.)">([^<]*)'),
    )
