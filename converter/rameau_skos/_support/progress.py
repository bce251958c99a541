from collections.abc import Iterable, Iterator
from typing import TypeVar

from rameau_skos._support.run import Progress as Progress
from rameau_skos._support.run import Run

_Item = TypeVar("_Item")


def counted(items: Iterable[_Item], stage: str, progress: Progress | None) -> Iterator[_Item]:
    return Run(progress=progress).counted(items, stage)
