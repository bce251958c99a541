"""Solutions as rows, and which variable stands in which of their columns."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import Any

from rameau_skos._shacl.data import Data
from rameau_skos._shacl.reads import ReachedBy
from rameau_skos._shacl.shapes import UncoveredError
from rameau_skos._shacl.sparql.syntax import Variable
from rameau_skos._support.language import message

Solution = tuple[Any, ...]  # of terms, with None where a variable is unbound
Solutions = list[Solution]


@dataclass
class Evaluation:
    data: Data
    # EXISTS needs one solution, so it first tries with only so many ends of each long path.
    limit: int | None = None
    was_cut_short: bool = False


# Each row that it gives starts with one that it was given.
Operator = Callable[[Evaluation, Solutions], Solutions]


@dataclass(frozen=True)
class Scope:
    reached_by: dict[Variable, ReachedBy] = field(
        default_factory=dict
    )  # in the order of the columns
    uncertain: frozenset[Variable] = frozenset()  # those that can be unbound
    # Those that groups within this one see too: $this, and what an EXISTS is given.
    prebound: frozenset[Variable] = frozenset()

    def __contains__(self, variable: object) -> bool:
        return variable in self.reached_by

    def __len__(self) -> int:
        return len(self.reached_by)

    def column(self, variable: Variable) -> int:
        return list(self.reached_by).index(variable)

    def certain_column(self, variable: Variable) -> int:
        if variable in self.uncertain:
            raise UncoveredError(
                message("its query joins on ?{name}, which can be unbound", name=variable.name)
            )
        return self.column(variable)

    def adding(
        self, variable: Variable, reached_by: ReachedBy, *, is_certain: bool = True
    ) -> "Scope":
        if variable in self:
            raise UncoveredError(message("its query binds ?{name} twice", name=variable.name))
        uncertain = self.uncertain if is_certain else self.uncertain | {variable}
        return replace(
            self, reached_by={**self.reached_by, variable: reached_by}, uncertain=uncertain
        )

    def only(self, variables: Iterable[Variable]) -> "Scope":
        wanted = frozenset(variables)
        reached_by = {
            name: reached_by for name, reached_by in self.reached_by.items() if name in wanted
        }
        return Scope(reached_by, self.uncertain & wanted, frozenset(reached_by))

    def picker(self, variables: Iterable[Variable]) -> Callable[[Solution], Solution]:
        """What makes a row of these variables alone."""
        columns = [self.column(name) if name in self else None for name in variables]
        if None in columns:
            return lambda row: tuple([None if at is None else row[at] for at in columns])
        known = [at for at in columns if at is not None]
        if len(known) > 1:
            return itemgetter(*known)
        return itemgetter(slice(known[0], known[0] + 1) if known else slice(0))


def in_sequence(steps: Sequence[Operator]) -> Operator:
    def step(run: Evaluation, rows: Solutions) -> Solutions:
        for each in steps:
            if rows:
                rows = each(run, rows)
        return rows

    return step
