"""Where something is in the input, and what was wrong there."""

from typing import NamedTuple

from rameau_skos._support.language import Message

# Where some bytes start and end.
Extent = tuple[int, int]


class Origin(NamedTuple):
    file: str
    position: int | None = None  # the record's rank in its file, from 1
    line: int | None = None
    offset: int | None = None


class Damage(NamedTuple):
    """A record, or the rest of a file, that had to be left out."""

    origin: Origin
    cause: Message
    number: str | None = None
    is_server_error: bool = False  # which the server sent in place of the record


class Notice(NamedTuple):
    """Something that was mended or passed over, with no record lost."""

    origin: Origin
    text: Message
    number: str | None = None
