"""Where each data field stands in a record's bytes, in the carriers that are text."""

import json
import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

from rameau_skos._marc.records import Record

Span = tuple[int, int]

# MARCXML's element, turbomarc's and PMB's. One inside a comment is no field.
_XML_FIELD = re.compile(
    rb"(?s)<!--.*?-->"
    rb"|<((?:[\w.-]+:)?(?:datafield|d\w{3}|f))(?=[\s/>])(?:[^>]*/>|[^>]*>(.*?)</\1\s*>)"
)
_JSON = json.JSONDecoder()
_JSON_FIELDS = re.compile(r'"(?:fields|record)"\s*:\s*\[\s*')
_JSON_COMMA = re.compile(r"[\s,]*")
_LINE = re.compile(rb"([^\r\n]*)(?:\r\n?|\n|\Z)")


def in_xml(data: bytes, _: Record) -> Iterator[Span]:
    for match in _XML_FIELD.finditer(data):
        is_control_of_pmb = match[1] == b"f" and b"<" not in (match[2] or b"")
        if match[1] and not is_control_of_pmb:
            yield match.span()


def in_json(data: bytes, _: Record) -> Iterator[Span]:
    # Read as Latin-1, so that positions count bytes.
    text = data.decode("latin-1")
    opening = _JSON_FIELDS.search(text)
    start = opening.end() if opening else len(text)
    while text[start] != "]":
        value, end = _JSON.raw_decode(text, start)
        if _is_data_field(value):
            yield start, end
        comma = _JSON_COMMA.match(text, end)
        start = comma.end() if comma else end


def _is_data_field(value: Any) -> bool:
    if isinstance(value, dict):
        return any(isinstance(content, dict) for content in value.values())
    return any(code != "_" for code in value[3::2])  # a row of Catmandu's


def end_of_json(data: bytes) -> int:
    """A record's bytes run on to the next record, with the comma or the bracket between."""
    return _JSON.raw_decode(data.replace(b"\xc2\xa0", b"  ").decode("latin-1"))[1]


def in_lines(data: bytes, record: Record) -> Iterator[Span]:
    """Each with the lines that continue it."""
    if not (record.lines and record.origin.line):
        return
    first = record.origin.line
    starts = [match.start() for match in _LINE.finditer(data)]
    numbers = sorted([*record.lines.controls, *record.lines.fields, record.lines.leader or 0])
    for number in record.lines.fields:
        following = bisect_right(numbers, number)
        start = starts[number - first]
        end = starts[numbers[following] - first] if following < len(numbers) else len(data)
        text = data[start:end]
        yield end - len(text.lstrip()), start + len(text.rstrip())
