"""What every carrier yields: records, and word of what was not one."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._model.value import Value
from rameau_skos._support.language import message


class Field(Value, frozen=True):
    tag: str
    indicators: str  # two characters, a blank as a space
    subfields: list[tuple[str, str]]


class Lines(Value, frozen=True):
    """The line on which each field of a record starts."""

    leader: int | None
    controls: list[int]
    fields: list[int]
    # By line, each field as it was typed, where the carrier has one field a line.
    texts: dict[int, str] | None = None


class Record(Value, frozen=True):
    leader: str | None  # 24 characters
    controls: list[tuple[str, str]]
    fields: list[Field]
    origin: Origin
    typed: bool = False  # from text, where blanks around a value mean nothing
    extent: tuple[int, int] | None = None  # where its bytes start and end in its document
    lines: Lines | None = None

    def control(self, tag: str) -> str | None:
        for candidate, value in self.controls:
            if candidate == tag:
                return value
        return None


class Edit(NamedTuple):
    """A field to put in place of another. With no rank it is added, and with no field removed."""

    rank: int | None
    field: Field | None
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
    """A carrier may leave out the rest where that saves time, but still looks for damage in it."""

    lines: bool = True  # on which the fields start
    tags: frozenset[str] | None = None  # of the data fields, if not all


EVERYTHING = Needs()
Parse = Callable[["Frame", Needs], Record | Damage]


class Frame(Value, frozen=True):
    """A record that has been cut out and decoded. Another process can parse it."""

    parse: Parse
    text: str
    data: bytes  # where the carrier counts in bytes
    origin: Origin
    extent: tuple[int, int]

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
    return text.translate(_BLANK_INDICATORS).ljust(2)


def is_control(tag: str) -> bool:
    return tag.startswith("00")
