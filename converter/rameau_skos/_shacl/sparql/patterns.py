"""Joins rows with one triple pattern."""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress, islice

from rameau_skos._rdf.terms import Term
from rameau_skos._shacl.data import Data, Values
from rameau_skos._shacl.paths import AlternativePath, PredicatePath, PropertyPath, RepeatedPath
from rameau_skos._shacl.reads import FROM_ANYWHERE, ReachedBy, ReadSet
from rameau_skos._shacl.shapes import UncoveredError
from rameau_skos._shacl.sparql.scope import Evaluation, Operator, Scope, Solutions, in_sequence
from rameau_skos._shacl.sparql.syntax import TriplePattern, Variable
from rameau_skos._support.language import message

End = Variable | Term

_SHORT_LIST = 8


def is_known(end: End, scope: Scope) -> bool:
    return not isinstance(end, Variable) or end in scope


def joined(
    pattern: TriplePattern, path: PropertyPath, scope: Scope, reads: ReadSet
) -> tuple[Operator, Scope]:
    start, end = pattern.subject, pattern.object
    if start not in scope and (
        end in scope or (is_known(end, scope) and not is_known(start, scope))
    ):
        start, path, end = end, path.inverse(), start
    if not is_known(start, scope):
        assert isinstance(start, Variable)
        if path.can_be_empty:
            raise UncoveredError(
                message("its query has an empty path between two unbound variables")
            )
        reads.starts_anywhere = True
        rest, scope = joined(pattern, path, scope.adding(start, FROM_ANYWHERE), reads)
        return in_sequence([_from_any_start(path), rest]), scope
    reached_by = path.record_reads(reads, _reached_by(start, scope))
    starts = _column(start, scope)
    if is_known(end, scope):
        return _tested(starts, path, _column(end, scope)), scope
    assert isinstance(end, Variable)
    return _followed(starts, path), scope.adding(end, reached_by)


def with_any_predicate(
    pattern: TriplePattern, scope: Scope, reads: ReadSet, wanted: Operator
) -> tuple[Operator, Scope]:
    """`wanted` filters rows that hold a predicate alone, before any triple is read."""
    subject, predicate, value = pattern.subject, pattern.path, pattern.object
    assert isinstance(predicate, Variable)
    if not is_known(subject, scope) or predicate in scope or predicate == value:
        raise UncoveredError(
            message("its query has a variable predicate, and not a known subject alone")
        )
    reached_by = reads.everything(_reached_by(subject, scope))
    subjects = _column(subject, scope)
    objects = _column(value, scope) if is_known(value, scope) else None

    def step(run: Evaluation, rows: Solutions) -> Solutions:
        found: Solutions = []
        for (iri,) in wanted(run, [(iri,) for iri in run.data.columns]):
            path = PredicatePath(iri)
            join = _tested(subjects, path, objects) if objects else _followed(subjects, path)
            found += [(*row, iri) for row in join(run, rows)]
        return found

    if isinstance(value, Variable) and not objects:
        scope = scope.adding(value, reached_by)
    return step, scope.adding(predicate, FROM_ANYWHERE)


def joined_with_both(
    first: TriplePattern, second: TriplePattern, scope: Scope, reads: ReadSet
) -> tuple[Operator, Scope] | None:
    """For `?a step ?x . ?x path+ ?b`, without going through every ?x for each ?b."""
    start, step, middle, path, end = (
        first.subject,
        first.path,
        first.object,
        second.path,
        second.object,
    )
    if not (start in scope and end in scope and middle == second.subject):
        return None
    if not (
        isinstance(middle, Variable) and middle not in scope and isinstance(step, PropertyPath)
    ):
        return None
    if not (isinstance(path, RepeatedPath) and not path.can_be_empty):
        return None
    reached_by = step.record_reads(reads, _reached_by(start, scope))
    path.record_reads(reads, reached_by)
    starts, ends = _column(start, scope), _column(end, scope)

    def join(run: Evaluation, rows: Solutions) -> Solutions:
        reached = step.values(run.data, set(starts(rows)))
        many = _long_lists_as_sets(reached)
        reaches = path.step.graph(run.data).reaches
        found: Solutions = []
        for row, node, goal in zip(rows, starts(rows), ends(rows), strict=True):
            if node in many:
                backwards = path.step.inverse().graph(run.data)
                middles = _limited(run, backwards.among(goal, many[node]))
            else:
                middles = [each for each in reached.get(node, ()) if reaches(each, goal)]
            found += [(*row, each) for each in middles]
        return found

    return join, scope.adding(middle, reached_by)


_Column = Callable[[Solutions], Sequence[Term]]


def _column(end: End, scope: Scope) -> _Column:
    if not isinstance(end, Variable):
        return lambda rows: [end] * len(rows)
    column = scope.certain_column(end)
    return lambda rows: [row[column] for row in rows]


def _reached_by(end: End, scope: Scope) -> ReachedBy:
    return scope.reached_by[end] if isinstance(end, Variable) else FROM_ANYWHERE


def _from_any_start(path: PropertyPath) -> Operator:
    def step(run: Evaluation, rows: Solutions) -> Solutions:
        starts = path.starts(run.data)
        return [(*row, start) for row in rows for start in starts]

    return step


def _followed(starts: _Column, path: PropertyPath) -> Operator:
    def step(run: Evaluation, rows: Solutions) -> Solutions:
        nodes = starts(rows)
        if isinstance(path, PredicatePath):
            reached = path.column(run.data)
        elif isinstance(path, RepeatedPath) and not path.can_be_empty:
            graph = path.step.graph(run.data)
            reached = {node: _limited(run, graph.walk(node)) for node in set(nodes)}
        else:
            reached = path.values(run.data, set(nodes))
        pairs = zip(rows, map(reached.get, nodes), strict=True)
        return [row + (end,) for row, ends in pairs if ends for end in ends]  # noqa: RUF005

    return step


def _tested(starts: _Column, path: PropertyPath, ends: _Column) -> Operator:
    def step(run: Evaluation, rows: Solutions) -> Solutions:
        return list(compress(rows, _linked(run.data, starts(rows), path, ends(rows))))

    return step


def _linked(
    data: Data, starts: Sequence[Term], path: PropertyPath, ends: Sequence[Term]
) -> list[bool]:
    """Whether the path leads from each start to the end of the same rank."""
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
        hubs = data.once(("hubs", path), lambda: _long_lists_as_sets(reached))
    else:
        reached = path.values(data, set(starts))
        hubs = _long_lists_as_sets(reached)
    return [b in (hubs.get(a) or reached.get(a, ())) for a, b in pairs]


def _long_lists_as_sets(values: Values) -> dict[Term, set[Term]]:
    return {node: set(others) for node, others in values.items() if len(others) > _SHORT_LIST}


def _limited(run: Evaluation, nodes: Iterator[Term]) -> list[Term]:
    first = list(islice(nodes, run.limit))
    if len(first) == run.limit:
        run.was_cut_short = True
    return first
