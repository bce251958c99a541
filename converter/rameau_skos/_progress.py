"""How a long stage tells its caller how far it has got."""

from collections.abc import Callable, Iterable
from typing import Any

# Passes the items through, and is told what is being done with them.
Progress = Callable[[Iterable[Any], str], Iterable[Any]]


def unseen(items: Iterable[Any], _doing: str) -> Iterable[Any]:
    return items
