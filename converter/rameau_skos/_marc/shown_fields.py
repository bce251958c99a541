"""A field as a cataloguer reads it, with a mark on some part of it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from rameau_skos._marc.records import CodedPlace, MarcField, Record

Span = tuple[int, int]

_LEADER = "000"


class Mark(NamedTuple):
    """The part of a data field that is at fault. By default it is the whole field."""

    position: int | None = None  # of a subfield, from 0
    words: str = ""  # if only these words of that subfield are
    code: str | None = None  # in place of a position: a subfield that is wrong, repeated or missing


_NO_MARK = Mark()


class ShownField(NamedTuple):
    tag: str
    occurrence: int  # among the fields with its tag, from 1
    subfield: str | None
    text: str
    line: int | None
    span: Span | None  # of the text that is marked


def field_text(field: MarcField) -> str:
    """Write a field on one line, as it can be pasted."""
    # The codes of $w are by position, so no blank stands around them.
    subfields = (
        f"$w{text}" if code == "w" else f"${code} {text.strip()} " for code, text in field.subfields
    )
    return f"{field.tag} {field.indicators.replace(' ', '#')} {''.join(subfields)}".rstrip()


class PlacedField(NamedTuple):
    """All that it takes to show a field once its record is gone."""

    field: MarcField
    occurrence: int
    line: int | None
    as_typed: str | None

    def shown(self, mark: Mark = _NO_MARK) -> ShownField:
        field, occurrence, line, as_typed = self
        text = as_typed or field_text(field)
        position, words, code = mark
        if code:
            # One that is repeated is marked where it comes again, and one that is missing nowhere.
            positions = [at for at, (each, _) in enumerate(field.subfields) if each == code]
            position = positions[:2][-1] if positions else None
        if position is None:
            return ShownField(field.tag, occurrence, code, text, line, None)
        span = list(_spans(field, text))[position]
        if span and words and (start := text.find(words, *span)) >= 0:
            span = start, start + len(words)
        return ShownField(field.tag, occurrence, field.subfields[position][0], text, line, span)


def placed_field(record: Record, rank: int, occurrence: int = 0) -> PlacedField:
    """Place a field. Whoever shows many of one record gives each its `occurrence`."""
    field = record.fields[rank]
    line = record.lines.fields[rank] if record.lines else None
    occurrence = occurrence or occurrences(record)[rank]
    return PlacedField(field, occurrence, line, _as_typed(record, line))


def occurrences(record: Record) -> list[int]:
    """Number each field among those that have its tag."""
    counters = defaultdict[str, Iterator[int]](lambda: count(1))
    return [next(counters[field.tag]) for field in record.fields]


def _spans(field: MarcField, text: str) -> Iterator[Span | None]:
    """Yield where the text has each subfield's value, or its code if it has no value."""
    end = text.find(field.tag) + len(field.tag)
    for code, value in field.subfields:
        words = value.strip()
        # Looked for after its code, since a short value can be a part of what comes before it.
        openings = (at for sign in "$‡ǂ" if (at := text.find(sign + code, end)) >= 0)
        opening = min(openings, default=end - 2)
        start = text.find(words, opening + 2)
        if start < 0:  # it was typed with mnemonics or escapes
            yield None
        else:
            end = start + len(words)
            yield (start, end) if words else (opening, end)


def control_field(record: Record, tag: str) -> ShownField | None:
    """Show the leader or a control field, with a mark on its value."""
    lines = record.lines
    if tag == _LEADER:
        value, line = record.leader, lines.leader if lines else None
    else:
        rank = next((n for n, (each, _) in enumerate(record.controls) if each == tag), None)
        if rank is None:
            return None
        value = record.controls[rank][1]
        line = lines.controls[rank] if lines and rank < len(lines.controls) else None
    if value is None:
        return None
    value = value.rstrip()
    text = _as_typed(record, line) or ""
    # Where signs stood for its blanks, only the value as it was read has its positions.
    if not (value and value in text):
        text = f"{tag} {value}"
    start = text.rfind(value)
    return ShownField(tag, 1, None, text, line, (start, start + len(value)))


def coded_value(record: Record, place: CodedPlace) -> ShownField | None:
    """Show the field that has a coded value, with a mark on its positions."""
    if place.code:
        for rank, field in enumerate(record.fields):
            codes = [code for code, _ in field.subfields]
            if field.tag == place.tag and place.code in codes:
                mark = Mark(codes.index(place.code))
                return _narrowed(placed_field(record, rank).shown(mark), place)
        return None
    shown = control_field(record, place.tag)
    return _narrowed(shown, place) if shown else None


def _narrowed(shown: ShownField, place: CodedPlace) -> ShownField:
    if not shown.span or shown.span[0] + place.end > shown.span[1]:
        return shown
    start, _ = shown.span
    return shown._replace(span=(start + place.start, start + place.end))


def _as_typed(record: Record, line: int | None) -> str | None:
    return record.lines.texts.get(line or 0) if record.lines and record.lines.texts else None
