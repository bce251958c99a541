"""How a long stage tells its caller how far it has got."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

_Item = TypeVar("_Item")

# Is told the stage, how many of its items are done, and how many there are if that is known.
Progress = Callable[[str, int, int | None], None]

_STEP = 100


def counted(
    items: Iterable[_Item], stage: str, progress: Progress | None, total: int | None = None
) -> Iterator[_Item]:
    return _counting(items, stage, progress, total) if progress else iter(items)


def _counting(
    items: Iterable[_Item], stage: str, progress: Progress, total: int | None
) -> Iterator[_Item]:
    done = 0
    for item in items:
        if done < _STEP or done % _STEP == 0:
            progress(stage, done, total)
        yield item
        done += 1
    progress(stage, done, done)
