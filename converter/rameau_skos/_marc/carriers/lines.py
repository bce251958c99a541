"""What the carriers that hold one field a line have in common."""

import re
from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Iterator
from typing import IO, NamedTuple

from rameau_skos._documents import limits
from rameau_skos._documents.origins import Extent
from rameau_skos._marc.carriers.buffer import Buffer
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.encoding import Decoder
from rameau_skos._marc.carriers.patches import Extents, ModelField, Patch, patched_text
from rameau_skos._marc.records import DamagedError, MarcField, Record
from rameau_skos._model.spelling import UNSEEN
from rameau_skos._support.language import Message, message

# A lone CR needs its next byte in view, or a CRLF split between two reads would count twice.
_LINE_END = re.compile(rb"\r?\n|\r(?=[^\n])")
_OTHER_BLANKS = re.compile("[\t\xa0\u202f\f\r]")
# What stands before the first subfield has digits in it, and is neither a tag nor a wrapped year.
MISTYPED_FIELD = re.compile(
    r"\W*(?!(?:1\d|20)\d\d\b)(?=\w*\d\w*\d)\w{2,4}\W? +(?:\S\S *)?(?:\$\$|[$‡ǂ|])\w"
)


class TextLine(NamedTuple):
    number: int
    text: str
    fault: Message | None
    start: int  # in bytes, as is its end, which is before the line break
    end: int

    @property
    def is_blank(self) -> bool:
        return not self.text.strip()


class LineCarrier(Carrier):
    """A carrier whose records can be patched by their line numbers, once it can write a field."""

    @abstractmethod
    def write_field(self, field: MarcField, model: ModelField) -> bytes:
        """Write a data field, laid out like its model."""

    @abstractmethod
    def write_control(self, tag: str, text: str, model: bytes) -> bytes:
        """Write a control field, for the record that has the data field `model`."""

    def patched(self, data: bytes, patch: Patch) -> bytes:
        def write_field(field: MarcField, model: ModelField) -> bytes:
            return self.write_field(model.with_own_blanks(field), model)

        extents = _extents(data, patch.old)
        return patched_text(data, patch, extents, write_field, self.write_control, patch.line_end)


def _extents(data: bytes, record: Record) -> Extents:
    """Find each field in a record's bytes, with the lines that continue it."""
    lines, first = record.lines, record.origin.line
    assert lines
    assert first
    starts = [match.start() for match in re.finditer(rb"[^\r\n]*(?:\r\n?|\n|\Z)", data)]
    numbers = sorted([*lines.controls, *lines.fields, lines.leader or 0])

    def extent(number: int) -> Extent:
        following = bisect_right(numbers, number)
        start = starts[number - first]
        end = starts[numbers[following] - first] if following < len(numbers) else len(data)
        text = data[start:end]
        # Its final blanks belong to a field: they are codes, or data to another reader.
        after = data[start + len(text.rstrip()) :].lstrip(b" ")
        return end - len(text.lstrip()), len(data) - len(after)

    return Extents(list(map(extent, lines.controls)), list(map(extent, lines.fields)))


def read_lines(stream: IO[bytes], decoder: Decoder) -> Iterator[TextLine]:
    buffer = Buffer(stream)
    number, more = 0, True
    while more:
        start, end = buffer.offset, buffer.find(_LINE_END)
        more = end is not None
        data = buffer.take(end[0] + len(end[1]))[: end[0]] if end else buffer.take()
        number += 1
        try:
            text, fault = decoder.decode(data), None
        except DamagedError as error:
            text = data.decode(errors="replace")
            fault = message("line {number}: {error}", number=number, error=error)
        if len(text) > limits.FIELD_CHARACTERS:
            fault = message(
                "line {number} is over the limit of {limit:,} characters",
                number=number,
                limit=limits.FIELD_CHARACTERS,
            )
            text = text[:200]
        yield TextLine(number, _as_typed(text), fault, start, start + len(data))


def first_lines(head: bytes) -> list[str]:
    """Decode a file's first lines just well enough to tell their layout."""
    return list(map(_as_typed, head.decode(errors="replace").replace("\ufffd", " ").splitlines()))


def _as_typed(line: str) -> str:
    """Drop the characters that cannot be seen, and turn every kind of blank into a space."""
    if line.isprintable():
        return line
    return _OTHER_BLANKS.sub(" ", UNSEEN.sub("", line).replace("\x1a", ""))


def check_size(first: TextLine, last: TextLine) -> None:
    """Refuse the rest of the file if the record between these two lines is over a limit."""
    if last.end - first.start > limits.RECORD_BYTES:
        raise limits.overlong_record()
    if last.number - first.number > limits.RECORD_LINES:
        raise limits.LimitError(
            message("no record ends within the limit of {limit:,} lines", limit=limits.RECORD_LINES)
        )
