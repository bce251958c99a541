"""Other people's SKOS in memory, where remedies can change it and the rules read it again."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, cast

from rameau_skos._rdf.terms import SKOS, Description, Term, Triple
from rameau_skos._shacl.data import Columns, Data

BROADER, NARROWER = SKOS + "broader", SKOS + "narrower"


class TripleChange(NamedTuple):
    before: Triple | None
    after: Triple | None


class Thesaurus:
    def __init__(self, triples: Iterable[Triple]) -> None:
        self.changes: list[TripleChange] = []
        self._triples: set[Triple] = set()
        # The same lists, by subject as the file has them, and by predicate for the rules.
        self._subjects: dict[str, dict[str, list[Term]]] = {}
        self._columns: dict[str, dict[Term, list[Term]]] = {}
        self._named_narrower_by: dict[Term, list[str]] = {}
        self._respelled: list[Triple] = []
        for triple in triples:
            self._put(triple)

    def also_means(self, triples: Iterable[Triple]) -> None:
        """What it says in another way than plain SKOS. Only the rules see that."""
        self._respelled = [each for each in dict.fromkeys(triples) if each not in self._triples]

    @cached_property
    def data(self) -> Data:
        """For the rules. It is good until the next change."""
        more: Columns = {}
        for subject, predicate, value in self._respelled:
            if (subject, predicate, value) not in self._triples:
                column = more.setdefault(predicate, {})
                column[subject] = (*column.get(subject, ()), value)
        return Data(cast(Columns, self._columns)).with_more(more)

    def descriptions(self) -> Iterator[Description]:
        for subject, about in self._subjects.items():
            if about:
                yield Description(subject, [(p, v) for p, values in about.items() for v in values])

    def has(self, subject: Term, predicate: str, value: Term) -> bool:
        return (subject, predicate, value) in self._triples

    def values(self, subject: Term, predicate: str) -> Sequence[Term]:
        return tuple(self._columns.get(predicate, {}).get(subject, ()))

    def parents(self, concept: Term) -> set[Term]:
        return {*self.values(concept, BROADER), *self._named_narrower_by.get(concept, ())}

    def is_above(self, ancestor: Term, concepts: set[Term], *, avoiding: Term = "") -> bool:
        """Whether it is one of them, or an ancestor of one."""
        waiting, seen = list(concepts), {*concepts, avoiding}
        for concept in waiting:
            if concept == ancestor:
                return True
            above = self.parents(concept) - seen
            seen |= above
            waiting += above
        return False

    def add(self, subject: Term, predicate: str, value: Term) -> None:
        if isinstance(subject, str) and self._put(triple := (subject, predicate, value)):
            self._note(None, triple)

    def remove(self, subject: Term, predicate: str, value: Term) -> None:
        if isinstance(subject, str) and self._take(triple := (subject, predicate, value)):
            self._note(triple, None)

    def replace(self, old: Triple, new: Triple) -> None:
        if old != new and old in self._triples:
            # In this order, so that the predicate keeps its place.
            is_added = self._put(new)
            self._take(old)
            self._note(old, new if is_added else None)

    def _note(self, before: Triple | None, after: Triple | None) -> None:
        self.changes.append(TripleChange(before, after))
        self.__dict__.pop("data", None)

    def _put(self, triple: Triple) -> bool:
        if triple in self._triples:
            return False
        self._triples.add(triple)
        subject, predicate, value = triple
        about = self._subjects.setdefault(subject, {})
        if predicate in about:
            about[predicate].append(value)
        else:
            about[predicate] = self._columns.setdefault(predicate, {})[subject] = [value]
        if predicate == NARROWER:
            self._named_narrower_by.setdefault(value, []).append(subject)
        return True

    def _take(self, triple: Triple) -> bool:
        if triple not in self._triples:
            return False
        self._triples.remove(triple)
        subject, predicate, value = triple
        values = self._subjects[subject][predicate]
        values.remove(value)
        if not values:
            del self._subjects[subject][predicate], self._columns[predicate][subject]
        if predicate == NARROWER:
            self._named_narrower_by[value].remove(subject)
        return True
