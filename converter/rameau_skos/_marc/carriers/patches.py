"""Replaces, inserts, deletes and moves fields in a record's bytes, and leaves the rest alone."""

import re
from collections.abc import Callable, Iterable
from itertools import pairwise, zip_longest
from typing import NamedTuple

from rameau_skos._documents.origins import Extent
from rameau_skos._marc.records import Field, Record

_BETWEEN_FIELDS = b" \t\r\n,"


class Patch(NamedTuple):
    """A record as it is and as it should be, and how its file is written."""

    old: Record
    new: Record
    encoding: str
    line_end: bytes


class ModelField(NamedTuple):
    """A field whose layout a new field of the same record imitates."""

    record: Record
    encoding: str
    data: bytes = b""
    field: Field = Field("", "", [])

    def opens_like(self, field: Field) -> bool:
        return (self.field.tag, self.field.indicators) == (field.tag, field.indicators)


WriteField = Callable[[Field, ModelField], bytes]


def with_new_controls(data: bytes, patch: Patch) -> bytes:
    """Change codes in the control fields. A blank keeps the sign that its carrier has for it."""
    changed = bytearray(data)
    for (_, old), (_, new) in zip(patch.old.controls, patch.new.controls, strict=True):
        if old == new:
            continue
        signs = (rb"[ ^\\#]" if sign == " " else re.escape(sign.encode("ascii")) for sign in old)
        [found] = re.finditer(b"".join(signs), bytes(changed))
        for position, (before, after) in enumerate(zip(old, new, strict=True), found.start()):
            if before != after:
                changed[position] = ord(after)
    return bytes(changed)


def with_new_fields(
    data: bytes, patch: Patch, extents: list[Extent], write: WriteField, separator: bytes
) -> bytes:
    """Patch a record that is text, given the extents of its data fields.

    An added field is set apart as the last one is, or by `separator` if that has only blanks.
    """
    old_fields = [data[start:end] for start, end in extents]
    new_fields = written_fields(old_fields, patch, write)
    head, tail = data[: extents[0][0]], data[extents[-1][1] :]
    gaps = [data[end:start] for (_, end), (start, _) in pairwise(extents)]
    last_gap = gaps[-1] if gaps else head
    own_separator = last_gap[len(last_gap.rstrip(_BETWEEN_FIELDS)) :]
    if own_separator.strip(b" \t") or not separator:
        separator = own_separator

    parts = []
    for gap, field in _with_gaps([b"", *gaps], old_fields, new_fields):
        # A gap can hold a comment or a control field, which outlives the field after it.
        parts += [gap or separator, field] if field else [gap.rstrip(_BETWEEN_FIELDS)]
    return head + b"".join(parts).lstrip(_BETWEEN_FIELDS) + tail


def written_fields(old_fields: list[bytes], patch: Patch, write: WriteField) -> list[bytes]:
    """Return the bytes of each new field. One that the record had, anywhere, keeps its own."""
    models = [
        ModelField(patch.old, patch.encoding, data, field)
        for field, data in zip(patch.old.fields, old_fields, strict=True)
    ]
    unused: dict[str, list[bytes]] = {}
    for model in models:
        unused.setdefault(repr(model.field), []).append(model.data)
    kept = [
        same.pop(0) if (same := unused.get(repr(field))) else None for field in patch.new.fields
    ]
    replaced = {data for same in unused.values() for data in same}

    def written(field: Field) -> bytes:
        def likeness(model: ModelField) -> tuple[bool, ...]:
            has_indicators = model.field.indicators == field.indicators
            return has_indicators, model.field.tag == field.tag, model.data in replaced

        return write(field, max(models, key=likeness))

    return [data or written(field) for data, field in zip(kept, patch.new.fields, strict=True)]


def _with_gaps(
    gaps: list[bytes], old: list[bytes], new: list[bytes]
) -> Iterable[tuple[bytes, bytes]]:
    """Pair each new field with the gap before the old one in its place. Either can be empty."""
    from difflib import SequenceMatcher

    for _, start, end, first, last in SequenceMatcher(None, old, new, False).get_opcodes():
        yield from zip_longest(gaps[start:end], new[first:last], fillvalue=b"")
