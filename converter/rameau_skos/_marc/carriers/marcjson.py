"""MARC-in-JSON and Catmandu's JSON: one record, an array of them, or one after the other."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any

from msgspec.structs import replace

from rameau_skos._documents.origins import Damage, Origin
from rameau_skos._marc.carriers.buffer import Buffer
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.encoding import UTF8, Decoder
from rameau_skos._marc.carriers.patches import Extents, ModelField, Patch, patched_text
from rameau_skos._marc.records import (
    DamagedError,
    FieldLines,
    Item,
    MarcField,
    Record,
    full_leader,
    indicators,
    may_be_control,
)
from rameau_skos._support.language import cause_of, message, quoted

# Framing on a record's opening lets reading go on after broken JSON. Inside a string these
# quotes would be escaped. JSON that is pasted from a web page has non-breaking spaces.
_RECORD_START = re.compile(
    rb'\{\s*(?:"[^"]{1,40}"\s*:\s*(?:"[^"]{0,200}"|[\w.]+|\{[^{}]{0,200}\})\s*,\s*){0,9}'
    rb'"(?:(?:leader|fields)"\s*:|record"\s*:\s*\[\s*\[)'.replace(rb"\s", rb"[\s\xc2\xa0]")
)
_NUMBER = rb'"001"\s*:\s*"([\w ]{1,30})"'
_FIELD = r'"(?:subfields|00\d)"\s*:|\[\s*"(?:LDR|00\d)"\s*,'
_OTHER_VALUE = r'[\s,]*(?:\{|null|"[^"]*"\s*[,\]])'
_TAG = r'\{\s*"(\w{3})"\s*:|\[\s*"(\w{3})"\s*,'
_COMMA = re.compile(r"[\s,]*")
_JSON = json.JSONDecoder()


class Json(Carrier):
    name = "json"
    suffixes = (".json",)
    has_one_root = True

    def recognises(self, head: bytes) -> bool:
        return bool(_RECORD_START.search(head)) and not head.lstrip().startswith(b"<")

    def read(self, stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item]:
        buffer = Buffer(stream)
        found = buffer.find(_RECORD_START)
        opening = buffer.take(found[0] if found else None).decode(errors="replace")
        position, rest = 0, opening
        while True:
            if re.search(_FIELD, rest) or (position and re.match(_OTHER_VALUE, rest)):
                position += 1
                cause = message("what stands before here is no record")
                yield Damage(Origin(file, position, buffer.line), cause)
            if not found:
                break
            position += 1
            origin = Origin(file, position, buffer.line)
            found = buffer.find(_RECORD_START, 1)
            data = buffer.take(found[0] if found else None)
            try:
                text = decoder.decode(data).replace("\xa0", " ")
                record, rest = _parse(text, origin)
                extent = buffer.offset - len(data), buffer.offset
                yield replace(record, extent=extent, lines=_lines(record, text, origin.line or 1))
            except DamagedError as error:
                number = re.search(_NUMBER, data)
                yield Damage(origin, cause_of(error), number[1].decode() if number else None)
                rest = "]"
        if "[" in opening and "]" not in rest:
            cause = message("the file is cut short: [ is never closed")
            yield Damage(Origin(file, line=buffer.line), cause)

    def form_of(self, head: bytes) -> dict[str, object]:
        start = _RECORD_START.search(head)
        return {"layout": start and ("Catmandu" if start[0].endswith(b"[") else "MARC-in-JSON")}

    def patched(self, data: bytes, patch: Patch) -> bytes:
        return patched_text(data, patch, _extents(data), _write_field, _write_control, b",")

    def write_record(self, record: Record, encoding: str, line_end: bytes) -> bytes:
        members = [_write_control(tag, text, b"") for tag, text in record.controls]
        members += [_write_field(field, ModelField(record, encoding)) for field in record.fields]
        leader = json.dumps(record.leader).encode()
        return b'{"leader": %s, "fields": [%s]}' % (leader, b", ".join(members))

    def write_file(
        self, records: Iterable[bytes], heads: Sequence[bytes], line_end: bytes
    ) -> Iterator[bytes]:
        yield b"["
        for rank, data in enumerate(records):
            # A record's extent runs on to the next one, with the comma or the bracket between.
            _, end = _JSON.raw_decode(data.replace(b"\xc2\xa0", b"  ").decode("latin-1"))
            yield (b"," if rank else b"") + line_end + data[:end]
        yield line_end + b"]" + line_end


def _parse(text: str, origin: Origin) -> tuple[Record, str]:
    """Return the record that opens a text, and what follows it."""
    try:
        value, end = _JSON.raw_decode(text)
    except json.JSONDecodeError as error:
        line, cause = (origin.line or 1) + error.lineno - 1, quoted(error.msg)
        raise DamagedError(
            message("its JSON is broken at line {line}: {cause}", line=line, cause=cause)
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


def _lines(record: Record, text: str, line: int) -> FieldLines | None:
    """Find the line of each field by its tag, since the parser keeps no position."""
    if "\n" not in text.rstrip():
        return None
    found: dict[str, list[int]] = {}
    counted = 0
    for match in re.finditer(_TAG, text):
        line += text.count("\n", counted, match.end())
        counted = match.end()
        found.setdefault(match[1] or match[2], []).append(line)
    try:
        controls = [found[tag].pop(0) for tag, _ in record.controls]
        return FieldLines(None, controls, [found[field.tag].pop(0) for field in record.fields])
    except LookupError:  # a tag is written with escapes
        return None


def _from_catmandu(rows: list[object], origin: Origin) -> Record:
    """Read rows of a tag, two indicators, then codes and values. The code "_" means no subfield."""
    leader, controls, fields = None, [], []
    for row in rows:
        if not isinstance(row, list) or len(row) < 3 or len(row) % 2 == 0:
            raise DamagedError(
                message("a field is not a list of a tag, indicators, codes and values")
            )
        if not isinstance(tag := row[0], str):
            raise DamagedError(message("a tag is not a string"))
        pair = _indicators(tag, row[1:3])
        parts = [_string("" if part is None else part, tag) for part in row[3:]]
        subfields = [
            each for each in zip(parts[::2], parts[1::2], strict=True) if each != ("_", "")
        ]
        text = subfields[0][1] if subfields else ""
        if tag == "LDR":
            leader = full_leader(text)
        elif all(code == "_" for code, _ in subfields) and may_be_control(tag):
            controls.append((tag, text))
        else:
            fields.append(_data_field(tag, pair, subfields))
    return Record(leader, controls, fields, origin)


def _field(tag: str, content: dict[str, Any]) -> MarcField:
    pair = _indicators(tag, [content.get("ind1"), content.get("ind2")])
    if (subfields := _members(content.get("subfields"))) is None:
        raise DamagedError(message('"subfields" of field {tag} is not a list of objects', tag=tag))
    return _data_field(tag, pair, subfields)


def _indicators(tag: str, marks: list[object]) -> str:
    return indicators("".join(_string(mark or " ", tag) for mark in marks))


def _data_field(tag: str, pair: str, subfields: list[tuple[str, Any]]) -> MarcField:
    if any(len(code) != 1 for code, _ in subfields):
        raise DamagedError(
            message("field {tag} has a subfield code that is not one character", tag=tag)
        )
    return MarcField(tag, pair, [(code, _string(text, tag, code)) for code, text in subfields])


def _members(objects: object) -> list[tuple[str, Any]] | None:
    """Return the members of a list of objects, or None if it is something else."""
    if not isinstance(objects, list) or not all(isinstance(item, dict) for item in objects):
        return None
    return [member for item in objects for member in item.items()]


def _string(value: object, tag: str, code: str | None = None) -> str:
    if not isinstance(value, str):
        field = tag if code is None else f"{tag} ${code}"
        raise DamagedError(message("field {field} is not a string", field=field))
    return value


def _extents(data: bytes) -> Extents:
    extents = Extents([], [])
    text = data.decode("latin-1")  # so that positions count bytes
    opening = re.search(r'"(?:fields|record)"\s*:\s*\[\s*', text)
    start = opening.end() if opening else len(text)
    while text[start] != "]":
        value, end = _JSON.raw_decode(text, start)
        if _is_data_field(value):
            extents.fields.append((start, end))
        elif "LDR" not in value:
            extents.controls.append((start, end))
        comma = _COMMA.match(text, end)
        start = comma.end() if comma else end
    return extents


def _is_data_field(value: Any) -> bool:
    if isinstance(value, dict):
        return any(isinstance(content, dict) for content in value.values())
    return any(code != "_" for code in value[3::2])  # a row of Catmandu's


def _write_control(tag: str, text: str, model: bytes) -> bytes:
    return json.dumps([tag, " ", " ", "_", text] if model[:1] == b"[" else {tag: text}).encode()


def _write_field(field: MarcField, model: ModelField) -> bytes:
    field = model.with_own_blanks(field)
    first, second = field.indicators[0], field.indicators[1]
    value: Any
    if model.data.startswith(b"["):
        value = [field.tag, first, second, *(part for pair in field.subfields for part in pair)]
    else:
        subfields = [{code: text} for code, text in field.subfields]
        members = {"ind1": first, "ind2": second, "subfields": subfields}
        models_order = sorted(members, key=lambda name: model.data.find(f'"{name}"'.encode()))
        value = {field.tag: {name: members[name] for name in models_order}}
    is_escaped = model.encoding != UTF8 or b"\\u00" in model.data
    breaks = [found.decode() for found in re.findall(rb"\r?\n[ \t]*", model.data)]
    if not breaks:
        return json.dumps(value, ensure_ascii=is_escaped).encode()
    step = breaks[0].removeprefix(breaks[-1]).strip("\r\n")
    text = json.dumps(value, ensure_ascii=is_escaped, indent=step)
    return text.replace("\n", breaks[-1]).encode()
