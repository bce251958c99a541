"""Has the records parsed and interpreted by worker processes, a batch at a time."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import TypeVar

from rameau_skos._marc.records import EVERYTHING, Frame, Item, Needs, parsed
from rameau_skos._support.workers import in_order

_Outcome = TypeVar("_Outcome")
_Batch = list[Item | Frame]

_CHARACTERS = 300_000
_ITEMS = 400


def interpreted(
    items: Iterable[Item | Frame],
    interpret: Callable[[Item], _Outcome],
    jobs: int,
    *,
    needs: Needs = EVERYTHING,
    finish: Callable[[], None] | None = None,
) -> Iterator[_Outcome]:
    """Yield the outcome of each item, in order.

    `finish` is called after each batch that a worker may have had, to complete its outcomes.
    """
    if jobs == 1:
        return map(interpret, parsed(items, needs))
    outcomes = in_order(
        partial(_interpret_batch, interpret, needs, finish),
        _batches(items),
        jobs,
        # Copying a record that is parsed already costs as much as interpreting it.
        is_worth_sending=lambda batch: isinstance(batch[0], Frame),
    )
    return chain.from_iterable(outcomes)


def _interpret_batch(
    interpret: Callable[[Item], _Outcome],
    needs: Needs,
    finish: Callable[[], None] | None,
    batch: _Batch,
) -> list[_Outcome]:
    outcomes = list(map(interpret, parsed(batch, needs)))
    if finish and isinstance(batch[0], Frame):
        finish()
    return outcomes


def _batches(items: Iterable[Item | Frame]) -> Iterator[_Batch]:
    batch: _Batch = []
    size = 0
    for item in items:
        batch.append(item)
        size += len(item.text) if isinstance(item, Frame) else 0
        if size >= _CHARACTERS or len(batch) == _ITEMS or not isinstance(batch[0], Frame):
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
