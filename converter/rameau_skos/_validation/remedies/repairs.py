"""What a remedy for SKOS is given, and what it proposes."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from rameau_skos._rdf.terms import Literal, Term
from rameau_skos._shacl.shapes import Result
from rameau_skos._support.language import Message
from rameau_skos._validation.findings import Safety
from rameau_skos._validation.remedies.thesaurus import Thesaurus, TripleChange


class Defaults(NamedTuple):
    """The user's choices, for the remedies that need one."""

    language: str | None = None
    scheme: str | None = None
    titles: tuple[Literal, ...] = ()  # of that scheme


class Repair(NamedTuple):
    """Changes that a result calls for. They are made, or not, before the remedy goes on."""

    result: Result
    changes: list[TripleChange]
    doubt: Message | None = None  # why they are unsafe, or why there are none


class SkosRemedy(NamedTuple):
    safety: Safety  # at best
    repairs: Callable[[Thesaurus, list[Result], Defaults], Iterable[Repair]]


def pairs(results: list[Result]) -> Iterator[tuple[Result, Term, Term]]:
    """Yield each result that has a value, with its focus and that value."""
    return ((each, each.focus, each.value) for each in results if each.value is not None)


def addition(subject: Term, predicate: str, value: Term) -> TripleChange:
    """Add a statement, unless it would be about a literal."""
    return TripleChange(None, (subject, predicate, value) if isinstance(subject, str) else None)


def removal(subject: Term, predicate: str, value: Term) -> TripleChange:
    return TripleChange((subject, predicate, value) if isinstance(subject, str) else None, None)
