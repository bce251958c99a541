"""Solutions as rows, and which variable stands in which of their columns."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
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
class Context:
    """What a step is run on, besides its rows."""

    data: Data
    # EXISTS needs one solution, so it first tries with only so many ends of each long path.
    limit: int | None = None
    was_cut_short: bool = False


# A step of a query plan. Each row that it gives starts with one that it was given.
Step = Callable[[Context, Solutions], Solutions]


@dataclass(frozen=True)
class Scope:
    """The variables that are in scope at some point of a query."""

    via: dict[Variable, ReachedBy]  # how each is reached, in the order of the columns
    optional: frozenset[Variable] = frozenset()  # those that can be unbound
    # Those that groups within this one see too: $this, and what an EXISTS is given.
    prebound: frozenset[Variable] = frozenset()

    def __contains__(self, variable: object) -> bool:
        return variable in self.via

    def __len__(self) -> int:
        return len(self.via)

    def column(self, variable: Variable) -> int:
        return list(self.via).index(variable)

    def bound_column(self, variable: Variable) -> int:
        if variable in self.optional:
            raise UncoveredError(
                message("its query joins on ?{name}, which can be unbound", name=variable.name)
            )
        return self.column(variable)

    def adding(self, variable: Variable, via: ReachedBy, *, always_bound: bool = True) -> "Scope":
        if variable in self:
            raise UncoveredError(message("its query binds ?{name} twice", name=variable.name))
        optional = self.optional if always_bound else self.optional | {variable}
        return replace(self, via={**self.via, variable: via}, optional=optional)

    def only(self, variables: Iterable[Variable]) -> "Scope":
        wanted = frozenset(variables)
        via = {name: via for name, via in self.via.items() if name in wanted}
        return Scope(via, self.optional & wanted, frozenset(via))

    def projector(self, variables: Iterable[Variable]) -> Callable[[Solution], Solution]:
        """Return a function that cuts a row down to these variables."""
        columns = [self.column(name) if name in self else None for name in variables]
        if None in columns:
            return lambda row: tuple([None if at is None else row[at] for at in columns])
        known = [at for at in columns if at is not None]
        if len(known) > 1:
            return itemgetter(*known)
        return itemgetter(slice(known[0], known[0] + 1) if known else slice(0))


def in_sequence(steps: Sequence[Step]) -> Step:
    def step(context: Context, rows: Solutions) -> Solutions:
        for each in steps:
            if rows:
                rows = each(context, rows)
        return rows

    return step
