"""The triples that shapes are run on, by predicate, so that a step can take many nodes at once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from rameau_skos._rdf.terms import TYPE, Description, Term
from rameau_skos._shacl.shapes import SUBCLASS_OF

_Made = TypeVar("_Made")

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
    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self._made: dict[Hashable, Any] = {}

    def with_more(self, more: Columns) -> "Data":
        """Leaves this one as it is. `more` has none of its triples."""
        if not more:
            return self
        columns = dict(self.columns)
        for predicate, added in more.items():
            column = columns[predicate] = dict(columns.get(predicate, {}))
            for subject, values in added.items():
                column[subject] = (*column.get(subject, ()), *values)
        return Data(columns)

    def once(self, key: Hashable, make: Callable[[], _Made]) -> _Made:
        """What several rules need, such as an index, is made for the first."""
        if key not in self._made:
            self._made[key] = make()
        made: _Made = self._made[key]
        return made

    def objects(self, predicate: str) -> Values:
        """By subject."""
        return self.columns.get(predicate, {})

    def subjects(self, predicate: str) -> Values:
        """By object."""
        return self.once(("subjects", predicate), lambda: _inverted(self.objects(predicate)))

    def instances(self, top: Term) -> set[Term]:
        """Those of its subclasses too."""
        return self.once(("instances", top), lambda: self._instances(top))

    def _instances(self, top: Term) -> set[Term]:
        classes, instances = {top}, set[Term]()
        waiting = [top]
        for kind in waiting:
            instances.update(self.subjects(TYPE).get(kind, ()))
            subclasses = set(self.subjects(SUBCLASS_OF).get(kind, ())) - classes
            classes |= subclasses
            waiting += subclasses
        return instances


def _inverted(column: Values) -> Values:
    inverse: dict[Term, list[Term]] = {}
    for subject, values in column.items():
        for value in values:
            if value in inverse:
                inverse[value].append(subject)
            else:
                inverse[value] = [subject]
    return inverse
