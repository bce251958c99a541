"""Notes on which line each field of a record stands, so that a finding can point at it."""

from collections.abc import Iterable
from typing import Literal

from rameau_skos._marc.records import Lines

Kind = Literal["leader", "control", "field"]


def lines_of(entries: Iterable[tuple[Kind, int, str | None]]) -> Lines:
    """From the kind, the line and any typed text of each field, in the record's order."""
    numbers: dict[Kind, list[int]] = {"leader": [], "control": [], "field": []}
    texts = {}
    for kind, number, text in entries:
        numbers[kind].append(number)
        if text is not None:
            texts[number] = text.strip()
    leader = numbers["leader"][-1] if numbers["leader"] else None
    return Lines(leader, numbers["control"], numbers["field"], texts or None)
