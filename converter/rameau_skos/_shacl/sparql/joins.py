"""Holds solutions as rows, with a column for each variable, and joins them with a pattern."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress, islice
from operator import itemgetter
from typing import Any

from rameau_skos._rdf.terms import Term
from rameau_skos._shacl.data import Data, Values
from rameau_skos._shacl.paths import AlternativePath, PredicatePath, PropertyPath, RepeatedPath
from rameau_skos._shacl.reads import FROM_ANYWHERE, ReachedBy, ReadSet
from rameau_skos._shacl.shapes import UncoveredError
from rameau_skos._shacl.sparql.functions import in_order
from rameau_skos._shacl.sparql.syntax import TriplePattern, Variable
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import message

_SHORT_LIST = 8

_Node = Variable | Term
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


def _is_bound(end: _Node, scope: Scope) -> bool:
    return not isinstance(end, Variable) or end in scope


def joined(
    pattern: TriplePattern, path: PropertyPath, scope: Scope, reads: ReadSet
) -> tuple[Step, Scope]:
    """Compile the join with a pattern, following its path from whichever end is bound."""
    start, end = pattern.subject, pattern.object
    if start not in scope and (
        end in scope or (_is_bound(end, scope) and not _is_bound(start, scope))
    ):
        start, path, end = end, path.inverse(), start
    if not _is_bound(start, scope):
        assert isinstance(start, Variable)
        if path.can_be_empty:
            raise UncoveredError(
                message("its query has an empty path between two unbound variables")
            )
        reads.starts_anywhere = True
        rest, scope = joined(pattern, path, scope.adding(start, FROM_ANYWHERE), reads)
        return in_sequence([_from_any_start(path), rest]), scope
    via = path.record_reads(reads, _via(start, scope))
    starts = _column(start, scope)
    if _is_bound(end, scope):
        return _filtered(starts, path, _column(end, scope)), scope
    assert isinstance(end, Variable)
    return _extended(starts, path), scope.adding(end, via)


def with_any_predicate(
    pattern: TriplePattern, scope: Scope, reads: ReadSet, wanted: Step
) -> tuple[Step, Scope]:
    """Join with a variable predicate, which `wanted` filters before any triple is read."""
    subject, predicate, value = pattern.subject, pattern.path, pattern.object
    assert isinstance(predicate, Variable)
    if not _is_bound(subject, scope) or predicate in scope or predicate == value:
        raise UncoveredError(
            message("its query has a variable predicate, and not a known subject alone")
        )
    via = reads.everything(_via(subject, scope))
    subjects = _column(subject, scope)
    objects = _column(value, scope) if _is_bound(value, scope) else None

    def step(context: Context, rows: Solutions) -> Solutions:
        found: Solutions = []
        for (iri,) in wanted(context, [(iri,) for iri in context.data.columns]):
            path = PredicatePath(iri)
            join = _filtered(subjects, path, objects) if objects else _extended(subjects, path)
            found += [(*row, iri) for row in join(context, rows)]
        return found

    if isinstance(value, Variable) and not objects:
        scope = scope.adding(value, via)
    return step, scope.adding(predicate, FROM_ANYWHERE)


def joined_with_both(
    first: TriplePattern, second: TriplePattern, scope: Scope, reads: ReadSet
) -> tuple[Step, Scope] | None:
    """Join with `?a step ?x . ?x path+ ?b`, if that is their form, and not try every ?x."""
    start, step, middle = first.subject, first.path, first.object
    path, end = second.path, second.object
    if not (start in scope and end in scope and middle == second.subject):
        return None
    if not (
        isinstance(middle, Variable) and middle not in scope and isinstance(step, PropertyPath)
    ):
        return None
    if not (isinstance(path, RepeatedPath) and not path.can_be_empty):
        return None
    via = step.record_reads(reads, _via(start, scope))
    path.record_reads(reads, via)
    starts, ends = _column(start, scope), _column(end, scope)

    def join(context: Context, rows: Solutions) -> Solutions:
        reached = step.values(context.data, set(starts(rows)))
        many = _long_lists_as_sets(reached)
        reaches = path.step.graph(context.data).reaches
        found: Solutions = []
        for row, node, goal in zip(rows, starts(rows), ends(rows), strict=True):
            if node in many:
                backwards = path.step.inverse().graph(context.data)
                middles = _limited(context, backwards.among(goal, many[node]))
            else:
                middles = [each for each in reached.get(node, ()) if reaches(each, goal)]
            found += [(*row, each) for each in middles]
        return found

    return join, scope.adding(middle, via)


def least_first(join: Step, key_of: Callable[[Solution], Solution], rest: Step) -> Step:
    """Join each row with its least values only, until one of them passes the rest of the group.

    `join` binds one variable, and gives the same values to the rows that have the same key.
    """

    def step(context: Context, rows: Solutions) -> Solutions:
        samples = list({key_of(row): row for row in rows}.values())
        values = grouped((key_of(row), row[-1]) for row in join(context, samples))
        values |= {key: in_order(each) for key, each in values.items() if len(each) > _SHORT_LIST}
        waiting = [(row, values[key]) for row in rows if (key := key_of(row)) in values]
        found: Solutions = []
        start, stop, width = 0, _SHORT_LIST, len(rows[0])
        while waiting:
            passed = rest(context, [(*row, v) for row, own in waiting for v in own[start:stop]])
            found += passed
            done = {row[:width] for row in passed}
            waiting = [(row, own) for row, own in waiting if len(own) > stop and row not in done]
            start, stop = stop, stop * 4
        return found

    return step


_Column = Callable[[Solutions], Sequence[Term]]


def _column(end: _Node, scope: Scope) -> _Column:
    if not isinstance(end, Variable):
        return lambda rows: [end] * len(rows)
    column = scope.bound_column(end)
    return lambda rows: [row[column] for row in rows]


def _via(end: _Node, scope: Scope) -> ReachedBy:
    return scope.via[end] if isinstance(end, Variable) else FROM_ANYWHERE


def _from_any_start(path: PropertyPath) -> Step:
    def step(context: Context, rows: Solutions) -> Solutions:
        starts = path.starts(context.data)
        return [(*row, start) for row in rows for start in starts]

    return step


def _extended(starts: _Column, path: PropertyPath) -> Step:
    def step(context: Context, rows: Solutions) -> Solutions:
        nodes = starts(rows)
        if isinstance(path, PredicatePath):
            reached = path.column(context.data)
        elif isinstance(path, RepeatedPath) and not path.can_be_empty:
            graph = path.step.graph(context.data)
            reached = {node: _limited(context, graph.walk(node)) for node in set(nodes)}
        else:
            reached = path.values(context.data, set(nodes))
        pairs = zip(rows, map(reached.get, nodes), strict=True)
        return [row + (end,) for row, ends in pairs if ends for end in ends]  # noqa: RUF005

    return step


def _filtered(starts: _Column, path: PropertyPath, ends: _Column) -> Step:
    def step(context: Context, rows: Solutions) -> Solutions:
        return list(compress(rows, _linked(context.data, starts(rows), path, ends(rows))))

    return step


def _linked(
    data: Data, starts: Sequence[Term], path: PropertyPath, ends: Sequence[Term]
) -> list[bool]:
    """Tell whether the path leads from each start to the end of the same rank."""
    pairs = zip(starts, ends, strict=True)
    if isinstance(path, AlternativePath):
        by_choice = [_linked(data, starts, choice, ends) for choice in path.choices]
        return list(map(any, zip(*by_choice, strict=True)))
    if isinstance(path, RepeatedPath) and path.sign != "?":
        reaches, can_stay = path.step.graph(data).reaches, path.can_be_empty
        return [reaches(a, b) or (can_stay and a == b) for a, b in pairs]
    if isinstance(path, PredicatePath):
        reached = path.column(data)
        # Made once, since every batch of rows can ask about the same hubs.
        hubs = data.cached(("hubs", path), lambda: _long_lists_as_sets(reached))
    else:
        reached = path.values(data, set(starts))
        hubs = _long_lists_as_sets(reached)
    return [b in (hubs.get(a) or reached.get(a, ())) for a, b in pairs]


def _long_lists_as_sets(values: Values) -> dict[Term, set[Term]]:
    return {node: set(others) for node, others in values.items() if len(others) > _SHORT_LIST}


def _limited(context: Context, nodes: Iterator[Term]) -> list[Term]:
    first = list(islice(nodes, context.limit))
    if len(first) == context.limit:
        context.was_cut_short = True
    return first
