"""Turns a parsed query into steps that take the solutions for many focus nodes at once.

Each part of a group is joined with the rows so far. A query for which that would differ from
SPARQL's own order, from the inside out, is refused.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress, takewhile
from typing import cast

from rameau_skos._rdf.terms import FALSE, TRUE, Literal
from rameau_skos._shacl import patterns
from rameau_skos._shacl.literals import MaybeTerm, truth
from rameau_skos._shacl.paths import AlternativePath
from rameau_skos._shacl.reads import FROM_ANYWHERE, ReachedBy, ReadSet
from rameau_skos._shacl.shapes import UncoveredError
from rameau_skos._shacl.sparql import functions, joins
from rameau_skos._shacl.sparql.joins import Context, Scope, Solution, Solutions, Step, in_sequence
from rameau_skos._shacl.sparql.syntax import (
    THIS,
    Aggregate,
    Bind,
    Call,
    Exists,
    Expression,
    GraphPattern,
    Group,
    Optional,
    Select,
    TriplePattern,
    Union,
    Variable,
    parts_of,
    variables_in,
)
from rameau_skos._support.language import message

# Gives an expression's value for each row.
Evaluate = Callable[[Context, Solutions], list[MaybeTerm]]

_FIRST_LIMIT = 8
_FEW_CALLS = 2


class QueryCompiler:
    def __init__(self, reads: ReadSet) -> None:
        self._reads = reads

    def select(self, select: Select, scope: Scope) -> Step:
        """Compile a query into a step from rows of `scope` to rows of its projection."""
        parts = parts_of((select.projection, select.having))
        aggregates = list(dict.fromkeys(part for part in parts if isinstance(part, Aggregate)))
        where, scope = self._group(select.where, scope, least=_only_least_of(select, aggregates))
        steps = [where]
        if aggregates or select.group_by:
            _check_aggregates(select, aggregates)
            step, scope = self._grouped(select.group_by, aggregates, scope)
            steps.append(step)
        steps += [self._filter(condition, scope) for condition in select.having]
        for bind in select.projection:
            if bind.expression != bind.variable:
                step, scope = self._bind(bind, scope)
                steps.append(step)
        solve = in_sequence(steps)
        project = scope.projector(bind.variable for bind in select.projection)

        def projected(context: Context, rows: Solutions) -> Solutions:
            solutions = map(project, solve(context, rows))
            return list(set(solutions) if select.is_distinct else solutions)

        return projected

    def _grouped(
        self, keys: Sequence[Variable], aggregates: list[Aggregate], scope: Scope
    ) -> tuple[Step, Scope]:
        key_of = scope.projector(keys)
        arguments = [self._expression(aggregate.argument, scope) for aggregate in aggregates]

        def step(context: Context, rows: Solutions) -> Solutions:
            groups: dict[Solution, list[int]] = {}
            for rank, key in enumerate(map(key_of, rows)):
                groups.setdefault(key, []).append(rank)
            columns = [
                _aggregated(aggregate, argument(context, rows), list(groups.values()))
                for aggregate, argument in zip(aggregates, arguments, strict=True)
            ]
            return [(*key, *values) for key, *values in zip(groups, *columns, strict=True)]

        names = [*keys, *map(_variable_for, aggregates)]
        return step, Scope(dict.fromkeys(names, FROM_ANYWHERE), frozenset(names))

    def _group(
        self,
        group: Group,
        scope: Scope,
        later: Sequence[Expression] = (),
        least: frozenset[Variable] = frozenset(),
    ) -> tuple[Step, Scope]:
        """Compile a group, filtering as early as it can.

        `later` has the outer groups' filters. Of the variables in `least`, only the least value is
        wanted, so the last of them to be bound takes no more values than it must.
        """
        steps: list[Step] = []
        elements, filters = list(group.elements), list(group.filters)
        while True:
            awaited = {name for name in variables_in(tuple(elements)) if name not in scope}
            for condition in [f for f in filters if not variables_in(f) & awaited]:
                filters.remove(condition)
                steps.append(self._filter(condition, scope))
            if not elements:
                return in_sequence(steps), scope
            before, waiting = scope, list(elements)
            step, scope = self._next_step(elements, scope, [*filters, *later])
            added = scope.via.keys() - before.via.keys()
            if len(added) == 1 and added == least - before.via.keys() - scope.optional:
                read = variables_in(tuple(each for each in waiting if each not in elements))
                rest, scope = self._group(Group(tuple(elements), tuple(filters)), scope, later)
                step = joins.least_first(step, before.projector(read & before.via.keys()), rest)
                return in_sequence([*steps, step]), scope
            steps.append(step)

    def _next_step(
        self, elements: list[GraphPattern], scope: Scope, later: Sequence[Expression]
    ) -> tuple[Step, Scope]:
        """Compile the element that is best joined next, and remove it from `elements`."""
        leading = takewhile(lambda each: isinstance(each, TriplePattern), elements)
        triples = cast(list[TriplePattern], list(leading))
        if len(triples) > 1 and (
            both := joins.joined_with_both(triples[0], triples[1], scope, self._reads)
        ):
            del elements[:2]
            return both
        # A pattern that shares a variable with the rows goes before one that would multiply them.
        linked = (each for each in triples if each.subject in scope or each.object in scope)
        element = next(linked, elements[0])
        elements.remove(element)
        if isinstance(element, Bind):
            return self._bind(element, scope)
        if isinstance(element, Union):
            return self._union(element, scope, later)
        if isinstance(element, Optional):
            return self._optional(element.group, scope)
        if isinstance(element, Select):
            return self._subquery(element, scope)
        if not isinstance(element.path, Variable):
            return joins.joined(element, element.path, scope, self._reads)
        alone = Scope({element.path: FROM_ANYWHERE})
        tests = [self._filter(f, alone) for f in later if variables_in(f) == {element.path}]
        return joins.with_any_predicate(element, scope, self._reads, in_sequence(tests))

    def _bind(self, bind: Bind, scope: Scope) -> tuple[Step, Scope]:
        evaluate = self._for_distinct_rows(bind.expression, scope)

        def step(context: Context, rows: Solutions) -> Solutions:
            return [(*row, value) for row, value in zip(rows, evaluate(context, rows), strict=True)]

        return step, scope.adding(bind.variable, FROM_ANYWHERE, always_bound=False)

    def _union(self, union: Union, scope: Scope, later: Sequence[Expression]) -> tuple[Step, Scope]:
        for branch in union.branches:
            _check_self_contained(branch, scope)
        branches = [self._group(branch, scope, later) for branch in union.branches]
        scopes = [inner for _, inner in branches]
        for name in dict.fromkeys(name for inner in scopes for name in inner.via):
            if name not in scope:
                via = ReachedBy().union(*(inner.via.get(name, ()) for inner in scopes))
                always_bound = all(name in inner and name not in inner.optional for inner in scopes)
                scope = scope.adding(name, via, always_bound=always_bound)
        aligned = [(solve, inner.projector(scope.via)) for solve, inner in branches]

        def step(context: Context, rows: Solutions) -> Solutions:
            return [row for solve, align in aligned for row in map(align, solve(context, rows))]

        return step, scope

    def _optional(self, group: Group, scope: Scope) -> tuple[Step, Scope]:
        # The filters of an OPTIONAL do see the rows that it extends.
        _check_self_contained(Group(group.elements, filters=()), scope)
        solve, inner = self._group(group, scope)
        width, padding = len(scope), (None,) * (len(inner) - len(scope))

        def step(context: Context, rows: Solutions) -> Solutions:
            extended = solve(Context(context.data), rows)
            matched = {row[:width] for row in extended}
            return extended + [row + padding for row in rows if row not in matched]

        added = inner.via.keys() - scope.via.keys()
        return step, replace(inner, optional=scope.optional | added)

    def _subquery(self, select: Select, scope: Scope) -> tuple[Step, Scope]:
        names = [bind.variable for bind in select.projection]
        if {name for name in names if name in scope} != {THIS}:
            raise UncoveredError(
                message("a subquery shares other variables than $this, or lacks it")
            )
        # One that does not read $this has the same solutions for every focus node.
        computed = tuple(bind for bind in select.projection if bind.variable != THIS)
        is_shared = THIS not in variables_in((select.where, select.having, computed))
        inner = Scope({THIS: FROM_ANYWHERE}) if is_shared else scope.only([THIS])
        solve = self.select(select, replace(inner, prebound=frozenset([THIS])))
        focus_column, at = scope.column(THIS), names.index(THIS)

        def by_focus(context: Context, focus: Solutions) -> dict[MaybeTerm, Solutions]:
            solutions: dict[MaybeTerm, Solutions] = {}
            for row in solve(Context(context.data), focus):
                solutions.setdefault(row[at], []).append(row[:at] + row[at + 1 :])
            return solutions

        def step(context: Context, rows: Solutions) -> Solutions:
            if is_shared:
                shared = context.data.cached(select, lambda: by_focus(context, [(TRUE,)])).get(
                    TRUE, ()
                )
                return [row + more for row in rows for more in shared]
            own = by_focus(context, list({(row[focus_column],) for row in rows}))
            return [row + more for row in rows for more in own.get(row[focus_column], ())]

        for name in names[:at] + names[at + 1 :]:
            scope = scope.adding(name, FROM_ANYWHERE, always_bound=False)
        return step, scope

    def _filter(self, condition: Expression, scope: Scope) -> Step:
        if isinstance(condition, Call) and condition.name == "&&":
            return in_sequence([self._filter(each, scope) for each in condition.arguments])
        evaluate = self._for_distinct_rows(condition, scope)

        def step(context: Context, rows: Solutions) -> Solutions:
            values = evaluate(context, rows)
            kept = [v is TRUE or (v is not FALSE and truth(v) is TRUE) for v in values]
            return list(compress(rows, kept))

        return step

    def _for_distinct_rows(self, expression: Expression, scope: Scope) -> Evaluate:
        """Compile a long expression to run once for each distinct row, as most rows repeat."""
        parts = parts_of(expression)
        used = variables_in(expression)
        used |= {_variable_for(part) for part in parts if isinstance(part, Aggregate)}
        calls = [part.name for part in parts if isinstance(part, Call)]
        if THIS in used or (len(calls) <= _FEW_CALLS and "REGEX" not in calls):
            return self._expression(expression, scope)
        inner = scope.only(used)
        key_of, evaluate = scope.projector(inner.via), self._expression(expression, inner)

        def for_each(context: Context, rows: Solutions) -> list[MaybeTerm]:
            keys = list(map(key_of, rows))
            distinct = list(set(keys))
            values = dict(zip(distinct, evaluate(context, distinct), strict=True))
            return list(map(values.__getitem__, keys))

        return for_each

    def _expression(self, expression: Expression, scope: Scope) -> Evaluate:
        if isinstance(expression, Aggregate):
            expression = _variable_for(expression)
        if isinstance(expression, Exists):
            return self._exists(expression.group, scope)
        if isinstance(expression, Call):
            return self._call(expression, scope)
        if isinstance(expression, Variable) and expression in scope:
            column = scope.column(expression)
            return lambda _, rows: [row[column] for row in rows]
        constant = None if isinstance(expression, Variable) else expression
        return lambda _, rows: [constant] * len(rows)

    def _call(self, call: Call, scope: Scope) -> Evaluate:
        _check_regex(call)
        function = functions.function(call.name, len(call.arguments))
        if call.name == "IN" and all(map(_equals_only_itself, call.arguments[1:])):
            listed, values = set(call.arguments[1:]), self._expression(call.arguments[0], scope)
            return lambda context, rows: [
                v and (TRUE if v in listed else FALSE) for v in values(context, rows)
            ]
        if not call.arguments:
            return lambda _, rows: [function()] * len(rows)
        arguments = [self._expression(argument, scope) for argument in call.arguments]
        return lambda context, rows: list(
            map(function, *[each(context, rows) for each in arguments])
        )

    def _exists(self, group: Group, scope: Scope) -> Evaluate:
        """Compile EXISTS, to try a few ends of each long path first, and more only if it must."""
        inner = scope.only(variables_in(group))
        solve, _ = self._group(group, inner)
        key_of, width = scope.projector(inner.via), len(inner)

        def evaluate(context: Context, rows: Solutions) -> list[MaybeTerm]:
            keys = list(map(key_of, rows))
            unsolved, limit = set(keys), _FIRST_LIMIT
            while unsolved:
                attempt = Context(context.data, limit)
                unsolved.difference_update([row[:width] for row in solve(attempt, list(unsolved))])
                if not attempt.was_cut_short:
                    break
                limit *= 4
            return [FALSE if key in unsolved else TRUE for key in keys]

        return evaluate


def _only_least_of(select: Select, aggregates: list[Aggregate]) -> frozenset[Variable]:
    """Return the variables that a query aggregates, if it only takes their MIN for each $this."""
    arguments = [each.argument for each in aggregates if each.name == "MIN"]
    variables = [each for each in arguments if isinstance(each, Variable)]
    is_plain = tuple(select.group_by) == (THIS,) and len(variables) == len(aggregates)
    return frozenset(variables if is_plain else ())


def _variable_for(aggregate: Aggregate) -> Variable:
    return Variable(repr(aggregate))


def _aggregated(
    aggregate: Aggregate, values: list[MaybeTerm], groups: list[list[int]]
) -> list[MaybeTerm]:
    function = functions.AGGREGATES[aggregate.name]
    bound = ([value for rank in ranks if (value := values[rank])] for ranks in groups)
    return [function(list(set(each)) if aggregate.is_distinct else each) for each in bound]


def _equals_only_itself(expression: Expression) -> bool:
    """Tell whether this is a string or an IRI, unlike 1, which also equals 1.0."""
    is_string = isinstance(expression, Literal) and not expression.datatype
    return is_string or isinstance(expression, str)


def _check_regex(call: Call) -> None:
    """Refuse an unreadable regular expression, which would fail each filter and report nothing."""
    if call.name not in ("REGEX", "REPLACE") or len(call.arguments) < 2:
        return
    pattern = call.arguments[1]
    flags = (*call.arguments[2 if call.name == "REGEX" else 3 :], Literal(""))[0]
    if not (isinstance(pattern, Literal) and isinstance(flags, Literal)):
        raise UncoveredError(message("it computes a regular expression"))
    patterns.compiled(pattern.text, flags.text)


def _check_aggregates(select: Select, aggregates: list[Aggregate]) -> None:
    if THIS not in select.group_by:
        raise UncoveredError(message("its query does not group by $this"))
    for aggregate in aggregates:
        if aggregate.name not in functions.AGGREGATES:
            raise UncoveredError(message("its query has {text}", text=aggregate.name))
    # A path gives each node once, where SPARQL gives one that two alternatives reach twice.
    counts_repeats = any(a.name in ("COUNT", "SUM") and not a.is_distinct for a in aggregates)
    paths = [part.path for part in parts_of(select.where) if isinstance(part, TriplePattern)]
    if counts_repeats and any(isinstance(path, AlternativePath) for path in paths):
        raise UncoveredError(message("its query counts the ways along a path"))


def _check_self_contained(group: Group, scope: Scope) -> None:
    """Refuse a nested group that uses the outer one's variables, which SPARQL hides from it."""
    unseen = scope.via.keys() - scope.prebound
    for part in (*group.elements, *group.filters):
        if isinstance(part, TriplePattern):
            unseen -= variables_in(part)
        elif not isinstance(part, Union) and (used := variables_in(part) & unseen):
            name = min(variable.name for variable in used)
            raise UncoveredError(
                message("its query uses ?{name} in a group that does not bind it", name=name)
            )
