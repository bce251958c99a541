"""How a command does its work: in how many processes, in which language, and who is told of it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import Language, current_language, tr

_Item = TypeVar("_Item")

# It is told the stage, how many of its items are done, and how many there are if that is known.
Progress = Callable[[str, int, int | None], None]

MOST_JOBS = 64
_PROGRESS_STEP = 100


@dataclass(frozen=True, kw_only=True)
class Run:
    """One call of a public function. It stays in the main process, as `progress` must."""

    jobs: int = 1
    progress: Progress | None = None
    cache_folder: Path | None = None
    language: Language = field(default_factory=current_language)

    def __post_init__(self) -> None:
        if not (isinstance(self.jobs, int) and 1 <= self.jobs <= MOST_JOBS):
            raise UsageError(
                tr(
                    'jobs is "{jobs}", and must be a number from 1 to {most_jobs}.',
                    jobs=self.jobs,
                    most_jobs=MOST_JOBS,
                )
            )

    def report(self, stage: str, done: int, total: int | None = None) -> None:
        """Tell the caller how far a stage has got."""
        if self.progress:
            self.progress(stage, done, total)

    def counted(
        self, items: Iterable[_Item], stage: str, total: int | None = None
    ) -> Iterator[_Item]:
        """Pass the items on, and report how many have gone by."""
        done = 0
        for item in items:
            if done < _PROGRESS_STEP or done % _PROGRESS_STEP == 0:
                self.report(stage, done, total)
            yield item
            done += 1
        self.report(stage, done, done)
