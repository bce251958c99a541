"""The triples that shapes are run on, by predicate, so that a step can take many nodes at once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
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
    def __init__(self, columns: Columns, *, is_batch: bool = False) -> None:
        self.columns = columns
        self._is_batch = is_batch
        self._made: dict[Hashable, Any] = {}
        self._inverses: dict[str, Values] = {}

    def with_more(self, more: Columns) -> "Data":
        """Leaves this one as it is. `more` has none of its triples."""
        if not more:
            return self
        columns = dict(self.columns)
        for predicate, added in more.items():
            column = columns[predicate] = dict(columns.get(predicate, {}))
            for subject, values in added.items():
                column[subject] = (*column.get(subject, ()), *values)
        return Data(columns, is_batch=self._is_batch)

    def once(self, key: Hashable, make: Callable[[], _Made]) -> _Made:
        """What several rules need, such as an index, is made for the first."""
        if key not in self._made:
            self._made[key] = make()
        made: _Made = self._made[key]
        return made

    def once_for_batch(self, key: Hashable, make: Callable[[], _Made]) -> _Made:
        """For what would take too much memory if it were kept for a whole graph."""
        return self.once(key, make) if self._is_batch else make()

    def objects(self, predicate: str) -> Values:
        """By subject."""
        return self.columns.get(predicate, {})

    def subjects(self, predicate: str) -> Values:
        """By object."""
        if predicate not in self._inverses:
            self._inverses[predicate] = _inverted(self.objects(predicate))
        return self._inverses[predicate]

    def forget_subjects(self, predicates: Set[str]) -> None:
        """Frees the memory that `subjects` took for them."""
        for predicate in predicates:
            self._inverses.pop(predicate, None)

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
    inverse: dict[Term, Any] = {}
    for subject, values in column.items():
        alone = (subject,)  # one tuple for all the values that no other subject has
        for value in values:
            known = inverse.setdefault(value, alone)
            if isinstance(known, list):
                known.append(subject)
            elif known is not alone:
                inverse[value] = [*known, subject]
    return inverse
