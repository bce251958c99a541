"""ISO 2709, framed on its terminators so that one bad length loses no other record."""

import re
import struct
from collections.abc import Iterator, Sequence
from typing import IO

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._marc.carriers.buffer import Buffer
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.encoding import UTF8, Decoder, encode, marc_set_of
from rameau_skos._marc.carriers.patches import ModelField, Patch, rank_for, written_fields
from rameau_skos._marc.records import (
    DamagedError,
    Frame,
    Item,
    MarcField,
    Needs,
    Record,
    full_leader,
    indicators,
    may_be_control,
)
from rameau_skos._model.spelling import UNSEEN
from rameau_skos._support.language import Message, cause_of, message, plural_message

_RECORD_END = re.compile(b"\x1d")
_FIELD_END = b"\x1e"
_PADDING = b"\r\n\t \x00\x1a"
_FIRST_ENTRY = rb"(?:00\d|[A-Z]{3})\d{9}"
_LEADER = re.compile(
    rb"[\d ]{5}[a-z][\w #]{4}22[\d ]{5}[^\x1d-\x1f]{3}45[^\x1d-\x1f]{2}" + _FIRST_ENTRY
)
_DIRECTORY = re.compile(rb"(?:[0-9A-Za-z]{3}\d{9})++")
_ENTRY = "3s4s5s"  # tag, length and start
_SUBFIELD = re.compile("\x1f([^\x1f])([^\x1f]*)")


class Iso2709(Carrier):
    name = "iso2709"
    suffixes = (".mrc", ".iso", ".iso2709")
    encoding_declared_by = "record"

    def recognises(self, head: bytes) -> bool:
        has_directory = _FIELD_END in head and re.search(rb"\d{9}\x1e", head)
        return bool(has_directory or re.match(rb"\s*\d{5}[a-z].{4}22.{12}\w{3}\d{9}", head))

    def read(self, stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item | Frame]:
        for position, (offset, data) in enumerate(_frames(Buffer(stream)), 1):
            origin = Origin(file, position, None, offset)
            try:
                text = decoder.decode(data.partition(_FIELD_END)[2], marc_set_of(_leader(data)))
            except DamagedError as error:
                # If a record is cut in the middle of a character, the cut is the better cause.
                yield Damage(origin, _fault_in_layout(data) or cause_of(error), _number(data))
                continue
            frame = Frame(_parse, text, data, origin, (offset, offset + len(data)))
            if data[:5] == b"%05d" % (len(data) + 1) or not data[:5].strip(b" 0"):
                yield frame
                continue
            yield (item := frame.parsed())
            if isinstance(item, Record):
                remark = message("the leader's length is wrong, but the record is whole")
                yield Notice(origin, remark)

    def encoding_for(self, declared: str | None, usual: str | None) -> str:
        return usual or declared or UTF8

    def patched(self, data: bytes, patch: Patch) -> bytes:
        head, *stored = data.split(_FIELD_END)
        entries = [head[n : n + 12] for n in range(24, len(head), 12)]
        slots = _slots([entry[7:] for entry in entries])
        fields, controls = [], []
        for rank, (entry, slot) in enumerate(zip(entries, slots, strict=True)):
            tag, content = entry[:3].decode(), stored[slot]
            if b"\x1f" not in content and may_be_control(tag):
                controls.append((rank, (tag, content)))
            else:
                fields.append(content)
        tags = (field.tag for field in patch.new.fields)
        tagged = list(zip(tags, written_fields(fields, patch, _write_field), strict=True))
        for rank, control in controls:
            tagged.insert(rank, control)
        for tag, text in patch.changed_controls():
            present, control = [each for each, _ in tagged], (tag, encode(text, patch.encoding))
            if tag in present:
                tagged[present.index(tag)] = control
            else:
                tagged.insert(rank_for(tag, present), control)
        return _assembled(head[:24], tagged)

    def write_record(self, record: Record, encoding: str, line_end: bytes) -> bytes:
        if not record.leader:
            raise ValueError(message("it has no leader"))
        model = ModelField(record, encoding)
        tagged = [(tag, encode(text, encoding)) for tag, text in record.controls]
        tagged += [(field.tag, _write_field(field, model)) for field in record.fields]
        return _assembled(record.leader.encode("ascii"), tagged)

    def ended(self, tail: bytes, line_end: bytes) -> bytes:
        # Other readers stop at a line end between records. With no terminator, a record that is
        # cut short would take in the next file's first.
        tail = tail.rstrip(_PADDING)
        return tail.removesuffix(b"\x1d") + b"\x1d" if tail else b""


def _frames(buffer: Buffer) -> Iterator[tuple[int, bytes]]:
    """Yield the offset and the bytes of each record, without its terminator."""
    more = True
    while more:
        offset = buffer.offset
        end = buffer.find(_RECORD_END)
        more = end is not None
        data = buffer.take(end[0] + 1)[:-1] if end else buffer.take()
        if data[:5] == b"%05d" % (len(data) + 1) and data.endswith(_FIELD_END):
            yield offset, data
            continue
        # A line end or a record with no terminator can stand before the next leader.
        starts = [0, *(match.start() for match in _LEADER.finditer(data, 1))]
        for start, stop in zip(starts, [*starts[1:], len(data)], strict=True):
            if piece := data[start:stop].rstrip(_PADDING):
                frame = piece if _LEADER.match(piece) else piece.lstrip(b"\r\n")
                yield offset + start + len(piece) - len(frame), frame


def _leader(data: bytes) -> str:
    return full_leader(data[:24].decode("ascii", "replace"))


def _fault_in_layout(data: bytes) -> Message | None:
    directory = data[24:].partition(_FIELD_END)[0]
    # Nearly every directory has only digits, which is far quicker to test.
    is_readable = directory.isdigit() or _DIRECTORY.fullmatch(directory)
    if not is_readable or len(directory) % 12 or _FIELD_END in data[:24]:
        return message("its leader or directory cannot be read")
    listed, found = len(directory) // 12, max(data.count(_FIELD_END) - 1, 0)
    if found < listed:
        return plural_message(
            found, "it is cut short: {count} of {listed} fields are there", listed=listed
        )
    if found > listed or not data.endswith(_FIELD_END):
        return message("it holds more data than its directory lists")
    return None


def _parse(frame: Frame, needs: Needs) -> Record | Damage:
    data = frame.data
    record = Record(_leader(data), [], [], frame.origin, False, frame.extent)
    fault = _fault_in_layout(data) or _add_fields(record, frame.text, data, needs.tags)
    return Damage(frame.origin, fault, _number(data)) if fault else record


def _add_fields(
    record: Record, text: str, data: bytes, needed: frozenset[str] | None
) -> Message | None:
    """Add the fields of `text` to a record. Return the fault that stops this, if any."""
    head, *raw, _ = data.split(_FIELD_END)
    entries = struct.unpack_from(_ENTRY * len(raw), head, 24)
    tags, lengths, starts = entries[0::3], entries[1::3], entries[2::3]
    texts = text.split("\x1e")[:-1]
    if len(texts) != len(tags):
        return message("its fields cannot be told apart in this encoding")
    if list(starts) != sorted(starts):
        slots = _slots(starts)
        texts, raw = [texts[slot] for slot in slots], [raw[slot] for slot in slots]
    for raw_tag, raw_length, content, stored in zip(tags, lengths, texts, raw, strict=True):
        tag, length, size = raw_tag.decode(), int(raw_length), len(stored)
        # Some writers count characters instead of bytes.
        if length != size + 1 and length != len(content) + 1:
            return plural_message(
                size + 1,
                "field {tag} has {count} bytes where the directory says {length}",
                tag=tag,
                length=length,
            )
        first, delimiter, _ = content.partition("\x1f")
        if not delimiter and may_be_control(tag):
            record.controls.append((tag, content))
        elif len(first) > 2 and len(first := UNSEEN.sub("", first)) > 2:
            return message("field {tag} has text outside any subfield", tag=tag)
        elif needed is None or tag in needed:
            record.fields.append(MarcField(tag, indicators(first), _SUBFIELD.findall(content)))
    return None


def _slots(starts: Sequence[bytes]) -> list[int]:
    """Return the rank of each entry's data, which need not be stored in the directory's order."""
    stored = sorted(range(len(starts)), key=starts.__getitem__)
    return sorted(range(len(starts)), key=stored.__getitem__)


def _number(data: bytes) -> str | None:
    match = re.match(rb".{24}001[^\x1e]*\x1e([\w ]{1,30})\x1e", data, re.DOTALL)
    return match[1].decode() if match else None


def _write_field(field: MarcField, model: ModelField) -> bytes:
    is_alike = model.field.indicators == field.indicators
    opening = model.data.partition(b"\x1f")[0] if is_alike else field.indicators.encode()
    subfields = (code.encode() + encode(text, model.encoding) for code, text in field.subfields)
    return b"\x1f".join([opening, *subfields])


def _assembled(leader: bytes, fields: list[tuple[str, bytes]]) -> bytes:
    """Make a record of these tags and contents, with its directory and without its terminator."""
    directory, size = [], 0
    for tag, content in fields:
        directory.append(b"%s%04d%05d" % (tag.encode(), len(content) + 1, size))
        size += len(content) + 1
    base = 25 + 12 * len(fields)
    if any(len(entry) != 12 for entry in directory) or base + size >= 99_999:
        raise ValueError(message("the record would be too long for ISO 2709"))
    leader = b"%05d%s%05d%s" % (base + size + 1, leader[5:12], base, leader[17:24])
    return _FIELD_END.join([leader + b"".join(directory), *(content for _, content in fields), b""])
