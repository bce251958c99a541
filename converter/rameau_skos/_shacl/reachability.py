"""Answers "is there a path from here to there?" without walking a deep hierarchy each time."""

from collections import deque
from collections.abc import Hashable, Iterator, Mapping, Sequence, Set
from itertools import chain
from typing import Generic, TypeVar

from rameau_skos._support.gathering import grouped

_N = TypeVar("_N", bound=Hashable)


class Reachability(Generic[_N]):
    """Numbers the strongly connected components in the order that a depth-first walk ends them.

    A component then reaches every one that was ended during its own visit, and none that lies
    outside the range of its descendants, or that has as long a path ahead of it. Few questions are
    left for a search, even where each node has several parents.
    """

    def __init__(self, edges: Mapping[_N, Sequence[_N]]) -> None:
        self._next = edges  # the ends for each start
        self._component: dict[_N, int] = {}
        self._successors: list[tuple[int, ...]] = []
        self._cyclic: set[int] = set()  # the components that reach themselves
        self._first_visited: list[int] = []
        self._lowest_reached: list[int] = []
        self._longest_path: list[int] = []
        self._cycles: dict[tuple[_N, _N], tuple[list[_N], int]] = {}
        # Starting from the sources keeps each chain in one visit.
        ends = set(chain.from_iterable(edges.values()))
        is_numbered = self._component.__contains__
        for node in sorted(edges, key=ends.__contains__):
            if is_numbered(node):
                continue
            # Most are leaves, under parents that an earlier leaf has led to.
            if all(map(is_numbered, edges[node])):
                self._close(node, [node], len(self._successors))
            else:
                self._number_from(node)

    def reaches(self, start: _N, end: _N) -> bool:
        """Tell whether a path of one edge or more leads from `start` to `end`."""
        source, goal = self._component.get(start), self._component.get(end)
        if source is None or goal is None:
            return False
        if source == goal:
            return source in self._cyclic
        waiting, seen = [source], {source}
        while waiting:
            component = waiting.pop()
            if self._first_visited[component] <= goal <= component:
                return True
            is_in_range = self._lowest_reached[component] <= goal <= component
            if is_in_range and self._longest_path[component] > self._longest_path[goal]:
                for other in self._successors[component]:
                    if other not in seen:
                        seen.add(other)
                        waiting.append(other)
        return False

    def cycles(self) -> list[set[_N]]:
        """Return each largest set of nodes that all reach one another."""
        groups = grouped((number, node) for node, number in self._component.items())
        return [set(groups[number]) for number in self._cyclic]

    def walk(self, start: _N) -> Iterator[_N]:
        """Yield the nodes that `start` reaches, the nearest first."""
        waiting, seen = [start], set()
        for node in waiting:
            for other in self._next.get(node, ()):
                if other not in seen:
                    seen.add(other)
                    waiting.append(other)
                    yield other

    def among(self, start: _N, candidates: Set[_N]) -> Iterator[_N]:
        """Yield the candidates that `start` reaches, walking until testing each is cheaper."""
        found: set[_N] = set()
        for steps, node in enumerate(self.walk(start)):
            if steps == len(candidates):
                yield from (
                    end for end in candidates if end not in found and self.reaches(start, end)
                )
                return
            if node in candidates:
                found.add(node)
                yield node

    def cycle_through(self, start: _N, second: _N, limit: int) -> tuple[list[_N], int]:
        """Return the first nodes of a cycle that opens with this edge, and the cycle's length."""
        if (start, second) not in self._cycles:
            cycle = [start, *self._shortest_path(second, start)[:-1]]
            # The other edges of a long cycle are asked about next.
            for rank, node in enumerate(cycle):
                self._cycles.setdefault((node, cycle[(rank + 1) % len(cycle)]), (cycle, rank))
        cycle, rank = self._cycles.get((start, second), ([], 0))
        size = len(cycle)
        return [cycle[(rank + step) % size] for step in range(min(size, limit))], size

    def _shortest_path(self, start: _N, end: _N) -> list[_N]:
        came_from: dict[_N, _N] = {start: start}
        waiting = deque([start])
        while waiting and end not in came_from:
            node = waiting.popleft()
            for other in sorted(self._next.get(node, []), key=str):
                if other not in came_from and self._component[other] == self._component[start]:
                    came_from[other] = node
                    waiting.append(other)
        path = [end] if end in came_from else []
        while path and path[-1] != start:
            path.append(came_from[path[-1]])
        return path[::-1]

    def _number_from(self, root: _N) -> None:
        """Run Tarjan's algorithm on a stack of its own, as a hierarchy can outgrow Python's."""
        rank, low, open_nodes = {root: 0}, {root: 0}, [root]
        frames = [(root, iter(self._next[root]), len(self._successors))]
        while frames:
            node, others, first = frames[-1]
            for other in others:
                if other in self._component:
                    continue
                if other not in rank:
                    rank[other] = low[other] = len(rank)
                    open_nodes.append(other)
                    frames.append((other, iter(self._next.get(other, ())), len(self._successors)))
                    break
                low[node] = min(low[node], rank[other])
            else:
                frames.pop()
                if frames:
                    parent = frames[-1][0]
                    low[parent] = min(low[parent], low[node])
                if low[node] == rank[node]:
                    self._close(node, open_nodes, first)

    def _close(self, root: _N, open_nodes: list[_N], first: int) -> None:
        number, members = len(self._successors), [open_nodes.pop()]
        while members[-1] != root:
            members.append(open_nodes.pop())
        self._component.update(dict.fromkeys(members, number))
        successors = {
            self._component[other] for node in members for other in self._next.get(node, ())
        }
        if number in successors:
            successors.remove(number)
            self._cyclic.add(number)
        self._successors.append(tuple(successors))
        self._first_visited.append(first)
        self._longest_path.append(max([-1, *map(self._longest_path.__getitem__, successors)]) + 1)
        self._lowest_reached.append(min([first, *(self._lowest_reached[n] for n in successors)]))
