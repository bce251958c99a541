"""Decoded lines, for the carriers that hold one field a line."""

import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from rameau_skos._documents import limits
from rameau_skos._marc.carriers.buffer import Buffer
from rameau_skos._marc.carriers.encoding import Decoder
from rameau_skos._marc.records import DamagedError
from rameau_skos._model.spelling import UNSEEN
from rameau_skos._support.language import Message, message

# A lone CR needs its next byte in view, or a CRLF split between two reads would count twice.
_LINE_END = re.compile(rb"\r?\n|\r(?=[^\n])")
_OTHER_BLANKS = re.compile("[\t\xa0\u202f\f\r]")
# What stands before the first subfield has digits in it, and is neither a tag nor a wrapped year.
MISTYPED_FIELD = re.compile(
    r"\W*(?!(?:1\d|20)\d\d\b)(?=\w*\d\w*\d)\w{2,4}\W? +(?:\S\S *)?(?:\$\$|[$‡ǂ|])\w"
)


class Line(NamedTuple):
    number: int
    text: str
    fault: Message | None
    start: int  # in bytes, as is its end, which is before the line break
    end: int


def check_extent(number: int, start: int, last: Line) -> None:
    """Of the record that opens on that line and at that byte."""
    if last.end - start > limits.RECORD_BYTES:
        raise limits.overlong_record()
    if last.number - number > limits.RECORD_LINES:
        raise limits.LimitError(
            message("no record ends within the limit of {limit:,} lines", limit=limits.RECORD_LINES)
        )


def first_lines(head: bytes) -> list[str]:
    """Decoded just well enough to tell their layout."""
    return list(map(_as_typed, head.decode(errors="replace").replace("\ufffd", " ").splitlines()))


def _as_typed(line: str) -> str:
    if line.isprintable():
        return line
    return _OTHER_BLANKS.sub(" ", UNSEEN.sub("", line).replace("\x1a", ""))


def read_lines(stream: IO[bytes], decoder: Decoder) -> Iterator[Line]:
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
            text, fault = (
                data.decode(errors="replace"),
                message("line {number}: {error}", number=number, error=error),
            )
        if len(text) > limits.FIELD_CHARACTERS:
            fault = message(
                "line {number} is over the limit of {limit:,} characters",
                number=number,
                limit=limits.FIELD_CHARACTERS,
            )
            text = text[:200]
        text = _as_typed(text)
        yield Line(number, text, fault, start, start + len(data))
