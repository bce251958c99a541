"""Gathers items into groups, or by following their links."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")


def grouped(pairs: Iterable[tuple[_Key, _Value]]) -> dict[_Key, list[_Value]]:
    """Return the values of each key, in the order in which they come."""
    groups: dict[_Key, list[_Value]] = {}
    for key, value in pairs:
        if key in groups:
            groups[key].append(value)
        else:
            groups[key] = [value]
    return groups


def reachable(starts: Iterable[_Key], step: Callable[[_Key], Iterable[_Key]]) -> Iterator[_Key]:
    """Yield the starts, then all that any number of steps lead to: each once, the nearest first."""
    waiting = list(dict.fromkeys(starts))
    seen = set(waiting)
    for node in waiting:
        yield node
        for other in step(node):
            if other not in seen:
                seen.add(other)
                waiting.append(other)
