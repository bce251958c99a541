"""Solutions as rows, and which variable stands in which of their columns."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import Any

from rameau_skos._shacl.data import Data
from rameau_skos._shacl.reads import Arrival
from rameau_skos._shacl.shapes import UncoveredError
from rameau_skos._shacl.sparql.syntax import Variable
from rameau_skos._support.language import tr

Row = tuple[Any, ...]  # of terms, with None where a variable is unbound
Rows = list[Row]


@dataclass
class Run:
    data: Data
    # EXISTS needs one solution, so it first tries with only so many ends of each long path.
    limit: int | None = None
    was_cut_short: bool = False


# Each row that it gives starts with one that it was given.
Step = Callable[[Run, Rows], Rows]


@dataclass(frozen=True)
class Scope:
    arrivals: dict[Variable, Arrival] = field(default_factory=dict)  # in the order of the columns
    uncertain: frozenset[Variable] = frozenset()  # those that can be unbound
    # Those that groups within this one see too: $this, and what an EXISTS is given.
    prebound: frozenset[Variable] = frozenset()

    def __contains__(self, variable: object) -> bool:
        return variable in self.arrivals

    def __len__(self) -> int:
        return len(self.arrivals)

    def column(self, variable: Variable) -> int:
        return list(self.arrivals).index(variable)

    def certain_column(self, variable: Variable) -> int:
        if variable in self.uncertain:
            raise UncoveredError(
                tr("its query joins on ?{name}, which can be unbound", name=variable.name)
            )
        return self.column(variable)

    def adding(self, variable: Variable, arrival: Arrival, *, is_certain: bool = True) -> "Scope":
        if variable in self:
            raise UncoveredError(tr("its query binds ?{name} twice", name=variable.name))
        uncertain = self.uncertain if is_certain else self.uncertain | {variable}
        return replace(self, arrivals={**self.arrivals, variable: arrival}, uncertain=uncertain)

    def only(self, variables: Iterable[Variable]) -> "Scope":
        wanted = frozenset(variables)
        arrivals = {name: arrival for name, arrival in self.arrivals.items() if name in wanted}
        return Scope(arrivals, self.uncertain & wanted, frozenset(arrivals))

    def picker(self, variables: Iterable[Variable]) -> Callable[[Row], Row]:
        """What makes a row of these variables alone."""
        columns = [self.column(name) if name in self else None for name in variables]
        if None in columns:
            return lambda row: tuple([None if at is None else row[at] for at in columns])
        known = [at for at in columns if at is not None]
        if len(known) > 1:
            return itemgetter(*known)
        return itemgetter(slice(known[0], known[0] + 1) if known else slice(0))


def in_sequence(steps: Sequence[Step]) -> Step:
    def step(run: Run, rows: Rows) -> Rows:
        for each in steps:
            if rows:
                rows = each(run, rows)
        return rows

    return step
