"""MARC-in-JSON and Catmandu's JSON: one record, an array of them, or one after the other."""

import json
import re
from collections.abc import Iterator
from typing import IO, Any

from msgspec.structs import replace

from rameau_skos._documents.origins import Damage, Origin
from rameau_skos._marc.carriers.buffer import Buffer
from rameau_skos._marc.carriers.encoding import Decoder
from rameau_skos._marc.records import (
    DamagedError,
    Field,
    Item,
    Lines,
    Record,
    full_leader,
    indicators,
)
from rameau_skos._support.language import cause_of, message, quoted

# Framing on a record's opening lets reading go on after broken JSON. Inside a string these
# quotes would be escaped. JSON that is pasted from a web page has non-breaking spaces.
RECORD_START = re.compile(
    rb'\{\s*(?:"[^"]{1,40}"\s*:\s*(?:"[^"]{0,200}"|[\w.]+|\{[^{}]{0,200}\})\s*,\s*){0,9}'
    rb'"(?:(?:leader|fields)"\s*:|record"\s*:\s*\[\s*\[)'.replace(rb"\s", rb"[\s\xc2\xa0]")
)
_NUMBER = re.compile(rb'"001"\s*:\s*"([\w ]{1,30})"')
_FIELD = re.compile(r'"(?:subfields|00\d)"\s*:|\[\s*"(?:LDR|00\d)"\s*,')
_OTHER_VALUE = re.compile(r'[\s,]*(?:\{|null|"[^"]*"\s*[,\]])')
_TAG = re.compile(r'\{\s*"(\w{3})"\s*:|\[\s*"(\w{3})"\s*,')
_JSON = json.JSONDecoder()


def read(stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item]:
    buffer = Buffer(stream)
    found = buffer.find(RECORD_START)
    opening = buffer.take(found[0] if found else None).decode(errors="replace")
    position, rest = 0, opening
    while True:
        if _FIELD.search(rest) or (position and _OTHER_VALUE.match(rest)):
            position += 1
            yield Damage(
                Origin(file, position, buffer.line), message("what stands before here is no record")
            )
        if not found:
            break
        position += 1
        origin = Origin(file, position, buffer.line)
        found = buffer.find(RECORD_START, 1)
        data = buffer.take(found[0] if found else None)
        try:
            text = decoder.decode(data).replace("\xa0", " ")
            record, rest = _parse(text, origin)
            extent = buffer.offset - len(data), buffer.offset
            yield replace(record, extent=extent, lines=_lines(record, text, origin.line or 1))
        except DamagedError as error:
            number = _NUMBER.search(data)
            yield Damage(origin, cause_of(error), number[1].decode() if number else None)
            rest = "]"
    if "[" in opening and "]" not in rest:
        yield Damage(
            Origin(file, line=buffer.line), message("the file is cut short: [ is never closed")
        )


def _parse(text: str, origin: Origin) -> tuple[Record, str]:
    try:
        value, end = _JSON.raw_decode(text)
    except json.JSONDecodeError as error:
        line = (origin.line or 1) + error.lineno - 1
        raise DamagedError(
            message(
                "its JSON is broken at line {line}: {cause}", line=line, cause=quoted(error.msg)
            )
        ) from None
    except (RecursionError, ValueError):
        raise DamagedError(
            message("its JSON is nested too deeply, or holds too long a number")
        ) from None
    if "fields" not in value and isinstance(value.get("record"), list):
        return _from_catmandu(value["record"], origin), text[end:]
    leader = value.get("leader")
    if leader and not isinstance(leader, str):
        raise DamagedError(message("the leader is not a string"))
    record = Record(full_leader(leader) if leader else None, [], [], origin)
    if (fields := _members(value.get("fields"))) is None:
        raise DamagedError(message('"fields" is not a list of objects'))
    for tag, content in fields:
        if isinstance(content, dict):
            record.fields.append(_field(tag, content))
        else:
            record.controls.append((tag, _string(content, tag)))
    return record, text[end:]


def _lines(record: Record, text: str, line: int) -> Lines | None:
    """The parser keeps no position, so the tags are looked for in the text."""
    if "\n" not in text.rstrip():
        return None
    found: dict[str, list[int]] = {}
    counted = 0
    for match in _TAG.finditer(text):
        line += text.count("\n", counted, match.end())
        counted = match.end()
        found.setdefault(match[1] or match[2], []).append(line)
    try:
        controls = [found[tag].pop(0) for tag, _ in record.controls]
        return Lines(None, controls, [found[field.tag].pop(0) for field in record.fields])
    except LookupError:  # a tag is written with escapes
        return None


def _from_catmandu(rows: list[object], origin: Origin) -> Record:
    """A row is a tag, two indicators, then codes and values in turn. "_" is for no subfield."""
    leader, controls, fields = None, [], []
    for row in rows:
        if not isinstance(row, list) or len(row) < 3 or len(row) % 2 == 0:
            raise DamagedError(
                message("a field is not a list of a tag, indicators, codes and values")
            )
        if not isinstance(tag := row[0], str):
            raise DamagedError(message("a tag is not a string"))
        pair = "".join(_string(mark or " ", tag) for mark in row[1:3])
        parts = [_string("" if part is None else part, tag) for part in row[3:]]
        subfields = [
            each for each in zip(parts[::2], parts[1::2], strict=True) if each != ("_", "")
        ]
        text = subfields[0][1] if subfields else ""
        if tag == "LDR":
            leader = full_leader(text)
        elif all(code == "_" for code, _ in subfields) and (tag < "010" or not tag.isdigit()):
            controls.append((tag, text))
        elif any(len(code) != 1 for code, _ in subfields):
            raise DamagedError(
                message("field {tag} has a subfield code that is not one character", tag=tag)
            )
        else:
            fields.append(Field(tag, indicators(pair), subfields))
    return Record(leader, controls, fields, origin)


def _field(tag: str, content: dict[str, Any]) -> Field:
    pair = "".join(_string(content.get(key) or " ", tag) for key in ("ind1", "ind2"))
    if (subfields := _members(content.get("subfields"))) is None:
        raise DamagedError(message('"subfields" of field {tag} is not a list of objects', tag=tag))
    if any(len(code) != 1 for code, _ in subfields):
        raise DamagedError(
            message("field {tag} has a subfield code that is not one character", tag=tag)
        )
    return Field(
        tag,
        indicators(pair),
        [(code, _string(text, tag, code)) for code, text in subfields],
    )


def _members(objects: object) -> list[tuple[str, Any]] | None:
    """None if it is not a list of objects."""
    if not isinstance(objects, list) or not all(isinstance(item, dict) for item in objects):
        return None
    return [member for item in objects for member in item.items()]


def _string(value: object, tag: str, code: str | None = None) -> str:
    if not isinstance(value, str):
        field = tag if code is None else f"{tag} ${code}"
        raise DamagedError(message("field {field} is not a string", field=field))
    return value
