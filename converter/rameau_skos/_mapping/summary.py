"""The public summary of reading an input."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, ClassVar, Self

from rameau_skos._support.language import Message, tr, tr_plural


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Something wrong in the input, and where it is."""

    file: str
    record: int | None  # the record's rank in the file, from 1; None for the file as a whole
    line: int | None
    offset: int | None  # in bytes, for ISO 2709
    number: str | None  # the record's 001, where it could be read
    cause: str
    # The message of the cause. It is no field, so that it stays out of the JSON.
    _message: ClassVar[Message | None] = None

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        if self.record:
            place = tr("{place}: record {record}", place=place, record=self.record)
        if self.number:
            place += f" ({self.number})"
        if self.offset is not None:
            place = tr("{place} at byte {offset}", place=place, offset=self.offset)
        return tr("{place}: {cause}", place=place, cause=self.cause)


@dataclass(frozen=True, kw_only=True)
class Summary:
    """Every record read is converted, skipped for a reason, or damaged."""

    read: int
    converted: int
    skipped: Mapping[str, int]  # by reason, which is in English
    damaged: tuple[Problem, ...]  # records and files that were left out
    notices: tuple[Problem, ...]  # what was mended or kept as text
    concepts: int = 0  # neither stubs nor deprecated
    deprecated: int = 0
    general_references: int = 0
    stubs: int = 0
    broader: int = 0  # triples, as are the next two
    narrower: int = 0
    related: int = 0
    unresolved_links: int = 0  # kept as text, since they name no single record
    # By tag, in the converted records.
    unmapped_fields: Mapping[str, int] = field(default_factory=dict)

    def as_dict(self) -> dict[str, Any]:
        """Return the content of the file that --summary writes."""
        return {"format_version": 1, **asdict(self)}


def with_message(problem: Problem, cause: Message) -> Problem:
    """Have a problem remember the message that its cause was worded from."""
    object.__setattr__(problem, "_message", cause)
    return problem


def kind_of(problem: Problem) -> str:
    """Return what the problems of one kind share, whatever their values and their language."""
    return _template_of(problem._message) if problem._message else problem.cause


def sums_up_a_file(problem: Problem) -> bool:
    """Tell whether a problem is already a count for its file, as that of merged matches is."""
    return problem.record is None and bool(problem._message and problem._message.plural)


def _template_of(cause: Message) -> str:
    # A template that opens with another message only adds to what that one says.
    for name, value in cause.values:
        if isinstance(value, Message) and cause.template.startswith(f"{{{name}}}"):
            return _template_of(value) + cause.template
    return cause.template


class SkipReason(str):
    """A key of `Summary.skipped`. It is in English, and keeps its message for showing it."""

    message: Message

    def __new__(cls, message: Message) -> Self:
        reason = super().__new__(cls, message.in_language("en"))
        reason.message = message
        return reason

    def __reduce__(self) -> tuple[type, tuple[Message]]:
        return SkipReason, (self.message,)


def reason_in_words(reason: str) -> str:
    """Word a key of `Summary.skipped` in the current language."""
    return str(reason.message) if isinstance(reason, SkipReason) else reason


def skipped_lines(summary: Summary) -> list[str]:
    return [
        tr_plural(count, "{count:,} skipped: {reason}", reason=reason_in_words(reason))
        for reason, count in summary.skipped.items()
    ]
