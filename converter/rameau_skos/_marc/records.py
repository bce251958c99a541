"""What every carrier yields: records, and reports of what could not be read as one."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from rameau_skos._documents.origins import Damage, Extent, Notice, Origin
from rameau_skos._model.value import Value
from rameau_skos._support.language import Message, message


class MarcField(Value, frozen=True):
    tag: str
    indicators: str  # two characters, a blank as a space
    subfields: list[tuple[str, str]]


class FieldLines(Value, frozen=True):
    """The line on which each field of a record starts."""

    leader: int | None
    controls: list[int]
    fields: list[int]
    # By line, each field as it was typed, where the carrier has one field a line.
    texts: dict[int, str] | None = None


class Record(Value, frozen=True):
    leader: str | None  # 24 characters
    controls: list[tuple[str, str]]
    fields: list[MarcField]
    origin: Origin
    typed: bool = False  # from text, where blanks around a value mean nothing
    extent: Extent | None = None  # of its bytes in its document
    lines: FieldLines | None = None

    def control(self, tag: str) -> str | None:
        for candidate, value in self.controls:
            if candidate == tag:
                return value
        return None

    def damage(self, cause: Message) -> Damage:
        """Report that this record is left out, with its number if it has one."""
        return Damage(self.origin, cause, self.control("001"))


class RecordBuilder:
    """Gathers a record, with the line on which each field starts, for a finding to point at."""

    def __init__(self) -> None:
        self.leader: str | None = None
        self.controls: list[tuple[str, str]] = []
        self.fields: list[MarcField] = []
        self.texts: dict[int, str] = {}  # as in `FieldLines`
        self._leader_line: int | None = None
        self._control_lines: list[int] = []
        self._field_lines: list[int] = []

    def set_leader(self, text: str, line: int | None) -> None:
        self.leader, self._leader_line = full_leader(text), line

    def add_control(self, tag: str, value: str, line: int) -> None:
        self.controls.append((tag, value))
        self._control_lines.append(line)

    def add_field(self, tag: str, pair: str, subfields: list[tuple[str, str]], line: int) -> None:
        self.fields.append(MarcField(tag, indicators(pair), subfields))
        self._field_lines.append(line)

    def finish(self, origin: Origin, extent: Extent | None, *, typed: bool = False) -> Record:
        texts = self.texts or None
        lines = FieldLines(self._leader_line, self._control_lines, self._field_lines, texts)
        return Record(self.leader, self.controls, self.fields, origin, typed, extent, lines)


class Edit(NamedTuple):
    """A field to put in place of another. With no rank it is added, and with no field removed."""

    rank: int | None
    field: MarcField | None
    before: int | None = None  # the rank of the field to add it before, if its tag does not tell


class CodedPlace(NamedTuple):
    """Some positions of the leader (000), of a control field or of a subfield."""

    tag: str
    code: str | None
    start: int
    end: int


class Withdrawal(NamedTuple):
    """An OAI-PMH header that stands for a deleted record."""

    origin: Origin
    identifier: str
    datestamp: str


class Needs(NamedTuple):
    """What a command needs of a record. A carrier may skip the rest, but looks for damage in it."""

    lines: bool = True  # the lines on which the fields start
    tags: frozenset[str] | None = None  # of the data fields, if not all


EVERYTHING = Needs()
Parse = Callable[["Frame", Needs], Record | Damage]


class Frame(Value, frozen=True):
    """A record that has been cut out and decoded. Another process can parse it."""

    parse: Parse
    text: str
    data: bytes  # only for a carrier that counts in bytes
    origin: Origin
    extent: Extent

    def parsed(self, needs: Needs = EVERYTHING) -> Record | Damage:
        return self.parse(self, needs)


Item = Record | Damage | Notice | Withdrawal


def parsed(items: Iterable[Item | Frame], needs: Needs = EVERYTHING) -> Iterator[Item]:
    return (item.parsed(needs) if isinstance(item, Frame) else item for item in items)


class DamagedError(Exception):
    """The record at hand cannot be read; the next one may be."""


class UnnumberedError(DamagedError):
    def __init__(self) -> None:
        super().__init__(message("it has no record number (001)"))


_COLLAPSED_LEADER = re.compile(r"(?:\d{5}| *)(.{1,5}?)22(?:\d{5}| {5}| ?)(.*)", re.DOTALL)
_BLANK_INDICATORS = str.maketrans(dict.fromkeys("#\\._^□■", " "))
# How displays show a blank in a leader.
BLANK_SIGNS = "#\\._^*·□■-"
_BLANKS = str.maketrans(dict.fromkeys(BLANK_SIGNS, " "))


@lru_cache(maxsize=256)
def full_leader(text: str) -> str:
    """Restore the 24 positions of a leader that lost its lengths or its runs of blanks."""
    text = text.translate(_BLANKS)
    if text[10:12] != "22" and (match := _COLLAPSED_LEADER.fullmatch(text)):
        codes, rest = match.groups()
        codes = codes.replace(" ", " " * (6 - len(codes)), 1)
        text = f"     {codes:5}22     {rest}"
    return text.ljust(24)[:24]


@lru_cache(maxsize=256)
def indicators(text: str) -> str:
    """Return two indicators, with a space for any sign that stands for a blank."""
    return text.translate(_BLANK_INDICATORS).ljust(2)


def may_be_control(tag: str) -> bool:
    """Tell whether a field with no subfield is a control field: 001 to 009, or Aleph's FMT."""
    return tag < "010" or not tag.isdigit()
