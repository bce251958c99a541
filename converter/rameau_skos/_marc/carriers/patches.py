"""Replaces, inserts, deletes and moves fields in a record's bytes, and leaves the rest alone."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise, zip_longest
from typing import NamedTuple

from rameau_skos._documents.origins import Extent
from rameau_skos._marc.carriers.encoding import decode
from rameau_skos._marc.records import MarcField, Record
from rameau_skos._model.spelling import UNSEEN
from rameau_skos._support.gathering import grouped

_BETWEEN_FIELDS = b" \t\r\n,"
_MODELS_TRIED = 8  # for each thing that a new field has in common with old ones
_BLANKS_OF_THE_LINE_BEFORE = re.compile(rb"\A[ \t]+(?=[\r\n])")


class Patch(NamedTuple):
    """A record as it is and as it should be, and how its file is written."""

    old: Record
    new: Record
    encoding: str
    line_end: bytes

    def changed_controls(self) -> list[tuple[str, str]]:
        return [control for control in self.new.controls if control not in self.old.controls]


class Extents(NamedTuple):
    """Where the fields of a record are in its bytes."""

    controls: list[Extent]
    fields: list[Extent]


class ModelField(NamedTuple):
    """A field whose layout a new field of the same record imitates."""

    record: Record
    encoding: str
    data: bytes = b""
    field: MarcField = MarcField("", "", [])

    def opens_like(self, field: MarcField) -> bool:
        return (self.field.tag, self.field.indicators) == (field.tag, field.indicators)

    def by_subfield(self, pieces: list[bytes]) -> dict[tuple[str, str], bytes]:
        """Pair its subfields with their bytes, which a subfield that has not changed keeps."""
        subfields = self.field.subfields
        return dict(zip(subfields, pieces, strict=True)) if len(pieces) == len(subfields) else {}

    def with_own_blanks(self, field: MarcField) -> MarcField:
        """Give a field back the non-breaking spaces and the marks that reading has evened out."""
        typed = decode(self.data, self.encoding)
        if typed.isprintable():
            return field

        def as_typed(text: str) -> str:
            signs = ("[ \t\xa0\u202f]" if each == " " else re.escape(each) for each in text.strip())
            found = re.search(f"{UNSEEN.pattern}*".join(signs), typed)
            return text.replace(text.strip(), found[0]) if found else text

        subfields = [(code, as_typed(text)) for code, text in field.subfields]
        return MarcField(field.tag, field.indicators, subfields)


WriteField = Callable[[MarcField, ModelField], bytes]
WriteControl = Callable[[str, str, bytes], bytes]  # from a tag, a text and a data field to imitate


def patched_text(
    data: bytes,
    patch: Patch,
    extents: Extents,
    write_field: WriteField,
    write_control: WriteControl,
    separator: bytes,
) -> bytes:
    """Patch a record that is text.

    An added field is set apart as the last one is, or by `separator` if that has only blanks.
    """
    before_last = data[: extents.fields[-1][0]]
    own_separator = before_last[len(before_last.rstrip(_BETWEEN_FIELDS)) :]
    if own_separator.strip(b" \t") or not separator:
        separator = _BLANKS_OF_THE_LINE_BEFORE.sub(b"", own_separator)
    fields = extents.fields
    edits = _edits_of_controls(data, patch, extents, write_control, separator)
    for start, end, new in sorted(edits, reverse=True):
        data, shift = data[:start] + new + data[end:], len(new) - (end - start)
        fields = [(at + shift, to + shift) if at >= end else (at, to) for at, to in fields]
    return _with_new_fields(data, patch, fields, write_field, separator)


def rank_for(tag: str, tags: list[str]) -> int:
    """Place a new control field before the first higher tag that comes after all the lower."""
    start = max((rank + 1 for rank, each in enumerate(tags) if each < tag), default=0)
    return next((rank for rank in range(start, len(tags)) if tags[rank].isdigit()), len(tags))


def _edits_of_controls(
    data: bytes, patch: Patch, extents: Extents, write: WriteControl, separator: bytes
) -> Iterator[tuple[int, int, bytes]]:
    """Yield where each changed control field starts and ends, and its new bytes."""
    tags = [tag for tag, _ in patch.old.controls]
    # The 001 that Aleph's system number stands for has no extent.
    located = [*zip(extents.controls, tags, strict=False)]
    located += zip(extents.fields, (field.tag for field in patch.old.fields), strict=True)
    located.sort()
    for tag, text in patch.changed_controls():
        fresh = write(tag, text, data[slice(*extents.fields[0])])
        if tag in tags:
            start, end = extents.controls[tags.index(tag)]
            recoded = _recoded(data[start:end], patch.old.control(tag) or "", text)
            yield start, end, recoded or fresh
        else:
            (start, _), _ = located[rank_for(tag, [each for _, each in located])]
            yield start, start, fresh + separator


def _recoded(data: bytes, old: str, new: str) -> bytes | None:
    """Change a control field's text in place. A blank keeps the sign that stands for it."""
    signs = (rb"[ ^\\#]" if sign == " " else re.escape(sign.encode()) for sign in old)
    found = re.match(b"(?s).*(%s)" % b"".join(signs), data) if old else None
    if not found:
        return None
    written = new.encode("ascii")
    if len(new) == len(old):
        places = zip(found[1], old, new, strict=True)
        written = bytes(byte if before == after else ord(after) for byte, before, after in places)
    return data[: found.start(1)] + written + data[found.end(1) :]


def _with_new_fields(
    data: bytes, patch: Patch, extents: list[Extent], write: WriteField, separator: bytes
) -> bytes:
    old_fields = [data[start:end] for start, end in extents]
    new_fields = written_fields(old_fields, patch, write)
    head, tail = data[: extents[0][0]], data[extents[-1][1] :]
    gaps = [data[end:start] for (_, end), (start, _) in pairwise(extents)]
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
    unused = grouped((repr(model.field), model.data) for model in models)
    kept = [
        same.pop(0) if (same := unused.get(repr(field))) else None for field in patch.new.fields
    ]
    replaced = {data for same in unused.values() for data in same}

    # In a record of thousands of links, a new field is compared only with those that are like it.
    alike = grouped(
        (trait, rank) for rank, model in enumerate(models) for trait in _traits(model.field)
    )
    alike_replaced = {
        trait: [rank for rank in ranks if models[rank].data in replaced]
        for trait, ranks in alike.items()
    }

    def written(field: MarcField) -> bytes:
        def likeness(model: ModelField) -> tuple[int, ...]:
            has_indicators = model.field.indicators == field.indicators
            shared = sum(each in model.field.subfields for each in field.subfields)
            return has_indicators, model.field.tag == field.tag, model.data in replaced, shared

        lists = (by.get(trait, []) for trait in _traits(field) for by in (alike, alike_replaced))
        ranks = sorted({0}.union(*(ranks[:_MODELS_TRIED] for ranks in lists)))
        return write(field, max((models[rank] for rank in ranks), key=likeness))

    return [data or written(field) for data, field in zip(kept, patch.new.fields, strict=True)]


def _traits(field: MarcField) -> list[object]:
    return [field.tag, field.indicators, (field.tag, field.indicators), *field.subfields]


def _with_gaps(
    gaps: list[bytes], old: list[bytes], new: list[bytes]
) -> Iterable[tuple[bytes, bytes]]:
    """Pair each new field with the gap before the old one in its place. Either can be empty."""
    from difflib import SequenceMatcher

    for _, start, end, first, last in SequenceMatcher(None, old, new, False).get_opcodes():
        yield from zip_longest(gaps[start:end], new[first:last], fillvalue=b"")
