"""Replaces, inserts, deletes and moves fields in a record's bytes, and leaves the rest alone."""

import re
from collections.abc import Callable, Iterable
from itertools import pairwise, zip_longest
from typing import NamedTuple

from rameau_skos._marc.carriers import field_spans, field_writers
from rameau_skos._marc.carriers.field_spans import Span
from rameau_skos._marc.carriers.field_writers import Model
from rameau_skos._marc.records import Field, Record, is_control
from rameau_skos._support.language import message

_Write = Callable[[Field, Model], bytes]

_BETWEEN_FIELDS = b" \t\r\n,"
_CARRIERS: dict[str, tuple[Callable[[bytes, Record], Iterable[Span]], _Write]] = {
    "xml": (field_spans.in_xml, field_writers.as_xml),
    "json": (field_spans.in_json, field_writers.as_json),
    "text": (field_spans.in_lines, field_writers.as_text),
    "marcmaker": (field_spans.in_lines, field_writers.as_marcmaker),
    "aleph": (field_spans.in_lines, field_writers.as_aleph),
}


class Patch(NamedTuple):
    old: Record
    new: Record
    encoding: str
    line_end: bytes


def patched(carrier: str, data: bytes, patch: Patch) -> bytes:
    """Raises ValueError or LookupError if it cannot be done."""
    for (_, old), (_, new) in zip(patch.old.controls, patch.new.controls, strict=True):
        if old != new:
            data = _with_other_codes(data, old, new)
    if carrier == "iso2709":
        return _patched_iso2709(data, patch)
    find, write = _CARRIERS[carrier]
    spans = list(find(data, patch.old))
    old_pieces = [data[start:end] for start, end in spans]
    new_pieces = _pieces(old_pieces, patch, write)
    head, tail = data[: spans[0][0]], data[spans[-1][1] :]
    gaps = [data[end:start] for (_, end), (start, _) in pairwise(spans)]
    last_gap = gaps[-1] if gaps else head
    separator = last_gap[len(last_gap.rstrip(_BETWEEN_FIELDS)) :]
    if carrier != "xml" and not separator.strip(b" \t"):
        separator = b"," if carrier == "json" else patch.line_end

    parts = []
    for gap, piece in _aligned([b"", *gaps], old_pieces, new_pieces):
        # A gap can hold a comment or a control field, which outlives the field after it.
        parts += [gap or separator, piece] if piece else [gap.rstrip(_BETWEEN_FIELDS)]
    return head + b"".join(parts).lstrip(_BETWEEN_FIELDS) + tail


def _with_other_codes(data: bytes, old: str, new: str) -> bytes:
    """Of a control field. Each carrier has its own sign for a blank, which stays."""
    signs = (rb"[ ^\\#]" if sign == " " else re.escape(sign.encode("ascii")) for sign in old)
    [found] = re.finditer(b"".join(signs), data)
    changed = bytearray(data)
    for position, (before, after) in enumerate(zip(old, new, strict=True), found.start()):
        if before != after:
            changed[position] = ord(after)
    return bytes(changed)


def _pieces(old_pieces: list[bytes], patch: Patch, write: _Write) -> list[bytes]:
    """The bytes of each new field. One that was there before, wherever it was, keeps its own."""
    models = [
        Model(field, piece, patch.old, patch.encoding)
        for field, piece in zip(patch.old.fields, old_pieces, strict=True)
    ]
    unused: dict[str, list[bytes]] = {}
    for model in models:
        unused.setdefault(repr(model.field), []).append(model.data)
    kept = [
        same.pop(0) if (same := unused.get(repr(field))) else None for field in patch.new.fields
    ]
    replaced = {piece for pieces in unused.values() for piece in pieces}

    def written(field: Field) -> bytes:
        def likeness(model: Model) -> tuple[bool, ...]:
            has_indicators = model.field.indicators == field.indicators
            return has_indicators, model.field.tag == field.tag, model.data in replaced

        return write(field, max(models, key=likeness))

    return [piece or written(field) for piece, field in zip(kept, patch.new.fields, strict=True)]


def _aligned(
    beside: list[bytes], old: list[bytes], new: list[bytes]
) -> Iterable[tuple[bytes, bytes]]:
    """Pairs each new piece with what stood beside the old one in its place. Either can be empty."""
    from difflib import SequenceMatcher

    for _, start, end, first, last in SequenceMatcher(None, old, new, False).get_opcodes():
        yield from zip_longest(beside[start:end], new[first:last], fillvalue=b"")


def _patched_iso2709(data: bytes, patch: Patch) -> bytes:
    head, *stored = data.split(b"\x1e")
    entries = [head[n : n + 12] for n in range(24, len(head), 12)]
    order = sorted(range(len(entries)), key=lambda n: entries[n][7:])
    contents = [stored[slot] for _, slot in sorted(zip(order, range(len(order)), strict=True))]
    fields, controls = [], []
    for rank, (entry, content) in enumerate(zip(entries, contents, strict=True)):
        tag = entry[:3].decode()
        if b"\x1f" not in content and (is_control(tag) or not tag.isdigit()):
            controls.append((rank, (tag, content)))
        else:
            fields.append(content)
    pieces = _pieces(fields, patch, field_writers.as_iso2709)
    tagged = [(field.tag, piece) for field, piece in zip(patch.new.fields, pieces, strict=True)]
    for rank, control in controls:
        tagged.insert(rank, control)
    return as_iso2709(head[:24], tagged)


def as_iso2709(leader: bytes, fields: list[tuple[str, bytes]]) -> bytes:
    """Without the record's terminator."""
    directory, size = [], 0
    for tag, content in fields:
        directory.append(b"%s%04d%05d" % (tag.encode(), len(content) + 1, size))
        size += len(content) + 1
    base = 25 + 12 * len(fields)
    if any(len(entry) != 12 for entry in directory) or base + size >= 99_999:
        raise ValueError(message("the record would be too long for ISO 2709"))
    leader = b"%05d%s%05d%s" % (base + size + 1, leader[5:12], base, leader[17:24])
    return b"\x1e".join([leader + b"".join(directory), *(content for _, content in fields), b""])
