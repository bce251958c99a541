"""Holds the data graph as a column for each predicate, to take many nodes in one step."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, TypeVar

from rameau_skos._rdf.terms import TYPE, Description, Term
from rameau_skos._shacl.shapes import SUBCLASS_OF
from rameau_skos._support.gathering import reachable

_Cached = TypeVar("_Cached")

# The values of each node that has any, none of them twice.
Values = Mapping[Term, Sequence[Term]]
Columns = dict[str, dict[Term, Sequence[Term]]]  # by predicate


def columns_of(descriptions: Iterable[Description]) -> Columns:
    columns: dict[str, dict[Term, Any]] = defaultdict(dict)
    for subject, statements in descriptions:
        for predicate, value in statements:
            column = columns[predicate]
            # Most have one value, for which a tuple costs less.
            if subject not in column:
                column[subject] = (value,)
            elif len(column[subject]) == 1:
                column[subject] = [*column[subject], value]
            else:
                column[subject].append(value)
    return dict(columns)


class Data:
    """A data graph, whole or one batch of it, with what the rules work out from it."""

    def __init__(self, columns: Columns, *, is_batch: bool = False) -> None:
        self.columns = columns
        self._is_batch = is_batch
        self._cache: dict[Hashable, Any] = {}
        self._inverses: dict[str, Values] = {}

    def with_more(self, more: Columns) -> "Data":
        """Return a copy with more triples, none of which this one may have already."""
        if not more:
            return self
        columns = dict(self.columns)
        for predicate, added in more.items():
            column = columns[predicate] = dict(columns.get(predicate, {}))
            for subject, values in added.items():
                column[subject] = (*column.get(subject, ()), *values)
        return Data(columns, is_batch=self._is_batch)

    def cached(self, key: Hashable, make: Callable[[], _Cached]) -> _Cached:
        """Make what several rules need, such as an index, only for the first that asks."""
        if key not in self._cache:
            self._cache[key] = make()
        made: _Cached = self._cache[key]
        return made

    def cached_in_batch(self, key: Hashable, make: Callable[[], _Cached]) -> _Cached:
        """Cache in a batch what would take too much memory to keep for a whole graph."""
        return self.cached(key, make) if self._is_batch else make()

    def objects(self, predicate: str) -> Values:
        """Return the objects of a predicate, by subject."""
        return self.columns.get(predicate, {})

    def subjects(self, predicate: str) -> Values:
        """Return the subjects of a predicate, by object."""
        if predicate not in self._inverses:
            self._inverses[predicate] = _inverted(self.objects(predicate))
        return self._inverses[predicate]

    def forget_subjects(self, predicates: Set[str]) -> None:
        """Free the memory that `subjects` took for these predicates."""
        for predicate in predicates:
            self._inverses.pop(predicate, None)

    def instances(self, top: Term) -> set[Term]:
        """Return the instances of a class and of its subclasses."""
        return self.cached(("instances", top), lambda: self._instances(top))

    def _instances(self, top: Term) -> set[Term]:
        classes = reachable([top], lambda kind: self.subjects(SUBCLASS_OF).get(kind, ()))
        return set[Term]().union(*(self.subjects(TYPE).get(kind, ()) for kind in classes))


def _inverted(column: Values) -> Values:
    inverse = defaultdict(list)
    for subject, values in column.items():
        for value in values:
            inverse[value].append(subject)
    return dict(inverse)
