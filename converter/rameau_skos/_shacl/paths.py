"""Follows the property paths of SHACL and of SPARQL, from many nodes at once."""

from abc import ABC, abstractmethod
from collections.abc import Set
from dataclasses import dataclass
from functools import reduce
from itertools import chain

from rameau_skos._rdf.terms import RDF, Term, is_blank
from rameau_skos._shacl.data import Data, Values
from rameau_skos._shacl.reachability import Reachability
from rameau_skos._shacl.reads import ReachedBy, ReadSet
from rameau_skos._shacl.shapes import SH, Shapes, UncoveredError
from rameau_skos._support.language import message

REPEATS = {"*": "zeroOrMorePath", "+": "oneOrMorePath", "?": "zeroOrOnePath"}
_DEEPEST = 20

# Frozen, so that the rules that start from the same nodes can share what they reach.
Nodes = frozenset[Term]


class PropertyPath(ABC):
    @abstractmethod
    def values(self, data: Data, starts: Set[Term]) -> Values:
        """Return the nodes that the path leads to from each start that has any."""

    def cached_values(self, data: Data, starts: Nodes) -> Values:
        return data.cached_in_batch((self, starts), lambda: self.values(data, starts))

    def ends(self, data: Data, starts: Nodes) -> Nodes:
        """Return the values of all the starts together, which costs less than those of each."""
        return data.cached_in_batch((starts, self), lambda: self._ends(data, starts))

    def _ends(self, data: Data, starts: Nodes) -> Nodes:
        return all_of(self.values(data, starts))

    @abstractmethod
    def starts(self, data: Data) -> Set[Term]:
        """Return all the nodes from which a first step can be taken."""

    @abstractmethod
    def inverse(self) -> "PropertyPath": ...

    @abstractmethod
    def record_reads(self, reads: ReadSet, start: ReachedBy) -> ReachedBy:
        """Record what following the path reads, and return how its ends are reached."""

    @property
    def can_be_empty(self) -> bool:
        """Whether the path can have no step, and so leads from any node to itself."""
        return False

    def graph(self, data: Data) -> Reachability[Term]:
        """Return the graph that has an edge from each start of this path to each of its ends."""
        return data.cached(self, lambda: Reachability(self.values(data, self.starts(data))))


@dataclass(frozen=True)
class PredicatePath(PropertyPath):
    iri: str
    is_inverse: bool = False

    def column(self, data: Data) -> Values:
        return data.subjects(self.iri) if self.is_inverse else data.objects(self.iri)

    def values(self, data: Data, starts: Set[Term]) -> Values:
        column = self.column(data)
        if len(column) > len(starts):
            return {start: column[start] for start in starts if start in column}
        if all(map(starts.__contains__, column)):
            return column
        return {start: ends for start, ends in column.items() if start in starts}

    def _ends(self, data: Data, starts: Nodes) -> Nodes:
        column = self.column(data)
        if len(column) > len(starts):
            return frozenset(chain.from_iterable(filter(None, map(column.get, starts))))
        return super()._ends(data, starts)

    def starts(self, data: Data) -> Set[Term]:
        return self.column(data).keys()

    def inverse(self) -> PropertyPath:
        return PredicatePath(self.iri, not self.is_inverse)

    def record_reads(self, reads: ReadSet, start: ReachedBy) -> ReachedBy:
        return (reads.subjects if self.is_inverse else reads.objects)(self.iri, start)


@dataclass(frozen=True)
class SequencePath(PropertyPath):
    steps: tuple[PropertyPath, ...]

    def values(self, data: Data, starts: Set[Term]) -> Values:
        first, *others = self.steps
        nodes = frozenset(starts)
        middles, later = first.ends(data, nodes), []
        for step in others:
            later.append(step.cached_values(data, middles))
            if not later[-1]:
                return {}
            if len(later) < len(others):
                middles = step.ends(data, middles)
        return reduce(_joined, later, first.cached_values(data, nodes))

    def _ends(self, data: Data, starts: Nodes) -> Nodes:
        for step in self.steps:
            starts = step.ends(data, starts)
        return starts

    def starts(self, data: Data) -> Set[Term]:
        starts: set[Term] = set()
        for step in self.steps:
            starts.update(step.starts(data))
            if not step.can_be_empty:
                break
        return starts

    def inverse(self) -> PropertyPath:
        return SequencePath(tuple(step.inverse() for step in reversed(self.steps)))

    def record_reads(self, reads: ReadSet, start: ReachedBy) -> ReachedBy:
        for step in self.steps:
            start = step.record_reads(reads, start)
        return start

    @property
    def can_be_empty(self) -> bool:
        return all(step.can_be_empty for step in self.steps)


@dataclass(frozen=True)
class AlternativePath(PropertyPath):
    choices: tuple[PropertyPath, ...]

    def values(self, data: Data, starts: Set[Term]) -> Values:
        reached = dict(self.choices[0].values(data, starts))
        for choice in self.choices[1:]:
            for start, ends in choice.values(data, starts).items():
                known = reached.setdefault(start, ends)
                if known != ends:
                    reached[start] = [*{*known, *ends}]
        return reached

    def _ends(self, data: Data, starts: Nodes) -> Nodes:
        return Nodes().union(*(choice.ends(data, starts) for choice in self.choices))

    def starts(self, data: Data) -> Set[Term]:
        return set[Term]().union(*(choice.starts(data) for choice in self.choices))

    def inverse(self) -> PropertyPath:
        return AlternativePath(tuple(choice.inverse() for choice in self.choices))

    def record_reads(self, reads: ReadSet, start: ReachedBy) -> ReachedBy:
        return ReachedBy().union(*(choice.record_reads(reads, start) for choice in self.choices))

    @property
    def can_be_empty(self) -> bool:
        return any(choice.can_be_empty for choice in self.choices)


@dataclass(frozen=True)
class RepeatedPath(PropertyPath):
    step: PropertyPath
    sign: str  # *, + or ?

    def values(self, data: Data, starts: Set[Term]) -> Values:
        if self.sign == "?":
            reached = self.step.values(data, starts)
        else:
            graph = self.step.graph(data)
            reached = {start: ends for start in starts if (ends := list(graph.walk(start)))}
        if self.can_be_empty:
            return {start: [*{start, *reached.get(start, ())}] for start in starts}
        return reached

    def starts(self, data: Data) -> Set[Term]:
        return self.step.starts(data)

    def inverse(self) -> PropertyPath:
        return RepeatedPath(self.step.inverse(), self.sign)

    def record_reads(self, reads: ReadSet, start: ReachedBy) -> ReachedBy:
        via = self.step.record_reads(reads, start)
        if self.sign != "?":
            via |= self.step.record_reads(reads, via)
        return via | start if self.can_be_empty else via

    @property
    def can_be_empty(self) -> bool:
        return self.sign != "+" or self.step.can_be_empty


def all_of(values: Values) -> Nodes:
    return frozenset(chain.from_iterable(values.values()))


def _joined(reached: Values, onward: Values) -> Values:
    joined = {}
    by_list: dict[int, list[Term]] = {}  # Namesakes all reach the very same list.
    for start, middles in reached.items():
        if len(middles) == 1:
            ends = onward.get(middles[0])
        elif (ends := by_list.get(id(middles))) is None:
            ends = by_list[id(middles)] = [*{e for m in middles if m in onward for e in onward[m]}]
        if ends:
            joined[start] = ends
    return joined


def read_path(shapes: Shapes, path: Term, depth: int = 0) -> PropertyPath:
    if isinstance(path, str) and not is_blank(path):
        return PredicatePath(path)
    if depth > _DEEPEST:
        raise UncoveredError(message("a path is recursive"))

    def members(cell: Term) -> tuple[PropertyPath, ...]:
        paths = tuple(read_path(shapes, member, depth + 1) for member in shapes.members(cell))
        if len(paths) < 2:
            raise UncoveredError(message("a path has too few members"))
        return paths

    if shapes.values(path, RDF + "first"):
        return SequencePath(members(path))
    if (inner := shapes.value(path, SH + "alternativePath")) is not None:
        return AlternativePath(members(inner))
    if (inner := shapes.value(path, SH + "inversePath")) is not None:
        return read_path(shapes, inner, depth + 1).inverse()
    for sign, name in REPEATS.items():
        if (inner := shapes.value(path, SH + name)) is not None:
            return RepeatedPath(read_path(shapes, inner, depth + 1), sign)
    raise UncoveredError(message("a path is ill-formed"))
