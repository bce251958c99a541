"""ISO 2709, framed on its terminators so that one bad length loses no other record."""

import re
from collections.abc import Iterator
from typing import IO

from rameau_skos._carriers.buffer import Buffer
from rameau_skos._carriers.encoding import Decoder, marc_set_of
from rameau_skos._carriers.record import (
    Damage,
    DamagedError,
    Field,
    Item,
    Notice,
    Origin,
    Record,
    full_leader,
    indicators,
    is_control,
)

_RECORD_END = re.compile(b"\x1d")
_FIELD_END = b"\x1e"
_PADDING = b"\r\n\t \x00\x1a"
_LEADER = re.compile(rb"[\d ]{5}[a-z][\w #]{4}22[\d ]{5}[^\x1d-\x1f]{3}45[^\x1d-\x1f]{2}00\d{10}")
_DIRECTORY = re.compile(rb"(?:[0-9A-Za-z]{3}\d{9})+")


def read(stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item]:
    for position, (offset, data) in enumerate(_frames(Buffer(stream)), 1):
        origin = Origin(file, position, offset=offset)
        try:
            yield _parse(data, origin, decoder)
        except DamagedError as error:
            yield Damage(origin, str(error), _number(data))
            continue
        if data[:5].strip(b" 0") and data[:5] != b"%05d" % (len(data) + 1):
            yield Notice(origin, "the leader's length is wrong, but the record is whole")


def _frames(buffer: Buffer) -> Iterator[tuple[int, bytes]]:
    more = True
    while more:
        offset = buffer.offset
        end = buffer.find(_RECORD_END)
        more = end is not None
        data = buffer.take(end[0] + 1)[:-1] if end else buffer.take()
        starts = [0]
        if data[:5] != b"%05d" % (len(data) + 1) or not data.endswith(_FIELD_END):
            # A line end or a record with no terminator can stand before the next leader.
            starts += [match.start() for match in _LEADER.finditer(data, 1)]
        for start, stop in zip(starts, [*starts[1:], len(data)], strict=True):
            if piece := data[start:stop].rstrip(_PADDING):
                frame = piece if _LEADER.match(piece) else piece.lstrip(b"\r\n")
                yield offset + start + len(piece) - len(frame), frame


def _parse(data: bytes, origin: Origin, decoder: Decoder) -> Record:
    head, _, body = data.partition(_FIELD_END)
    directory = head[24:]
    if not _DIRECTORY.fullmatch(directory):
        raise DamagedError("its leader or directory cannot be read")
    entries = [directory[n : n + 12] for n in range(0, len(directory), 12)]
    *raw, leftover = body.split(_FIELD_END)
    if len(raw) < len(entries):
        raise DamagedError(f"it is cut short: {len(raw)} of {len(entries)} fields are there")
    if leftover or len(raw) > len(entries):
        raise DamagedError("it holds more data than its directory lists")

    leader = full_leader(head[:24].decode("ascii", "replace"))
    texts = decoder.decode(body, marc_set_of(leader)).split("\x1e")
    # The data need not be stored in the directory's order.
    stored = sorted(range(len(entries)), key=lambda n: entries[n][7:])
    start = origin.offset or 0
    record = Record(leader, [], [], origin, extent=(start, start + len(data)))
    for index, slot in sorted(zip(stored, range(len(stored)), strict=True)):
        tag, length, text = entries[index][:3].decode(), int(entries[index][3:7]), texts[slot]
        # Some writers count characters instead of bytes.
        if length - 1 not in (len(raw[slot]), len(text)):
            raise DamagedError(
                f"field {tag} has {len(raw[slot]) + 1} bytes where the directory says {length}"
            )
        if is_control(tag) and "\x1f" not in text:
            record.controls.append((tag, text))
        else:
            record.fields.append(_field(tag, text))
    return record


def _field(tag: str, text: str) -> Field:
    first, *subfields = text.split("\x1f")
    if len(first) > 2:
        raise DamagedError(f"field {tag} has text outside any subfield")
    return Field(tag, indicators(first), [(part[0], part[1:]) for part in subfields if part])


def _number(data: bytes) -> str | None:
    match = re.match(rb".{24}001[^\x1e]*\x1e([\w ]{1,30})\x1e", data, re.DOTALL)
    return match[1].decode() if match else None
