"""A shapes graph, and the results of running its shapes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from rameau_skos._rdf.terms import OWL, RDF, RDFS

SH = "http://www.w3.org/ns/shacl#"
TARGETS = tuple(
    SH + name
    for name in ("targetClass", "targetNode", "targetSubjectsOf", "targetObjectsOf", "target")
)
CLASSES = (NamedNode(RDFS + "Class"), NamedNode(OWL + "Class"))

Node = NamedNode | BlankNode | Literal | Triple


class UncoveredError(Exception):
    """The fast engine cannot be sure of giving the standard's result for this shape."""


class Result(NamedTuple):
    focus: Node
    value: Node | None
    shape: Node  # the one with the constraint, which can be nested in the rule's
    component: str
    path: Node | None = None
    # The messages by language, with their variables filled in.
    messages: tuple[tuple[str, str], ...] = ()


class Shapes:
    def __init__(self, quads: Iterable[tuple[Quad, int]]) -> None:
        self._about: dict[Node, dict[str, list[Node]]] = {}
        self.lines: dict[Node, int] = {}
        for quad, line in quads:
            self.lines.setdefault(quad.subject, line)
            values = self._about.setdefault(quad.subject, {}).setdefault(quad.predicate.value, [])
            if quad.object not in values:
                values.append(quad.object)

    def triples(self) -> Iterator[tuple[Node, str, Node]]:
        for subject, properties in self._about.items():
            for predicate, values in properties.items():
                yield from ((subject, predicate, value) for value in values)

    def properties(self, node: Node) -> dict[str, list[Node]]:
        return self._about.get(node, {})

    def values(self, node: Node, predicate: str) -> list[Node]:
        return self.properties(node).get(predicate, [])

    def value(self, node: Node, predicate: str) -> Node | None:
        values = self.values(node, predicate)
        return values[0] if values else None

    def texts(self, node: Node, predicate: str) -> dict[str, str]:
        """By language, "" standing for none."""
        literals = [value for value in self.values(node, predicate) if isinstance(value, Literal)]
        return {literal.language or "": literal.value for literal in literals}

    def members(self, cell: Node) -> list[Node]:
        members: list[Node] = []
        while cell != NamedNode(RDF + "nil"):
            first, rest = self.value(cell, RDF + "first"), self.value(cell, RDF + "rest")
            if first is None or rest is None or len(members) > len(self._about):
                raise UncoveredError("a list is ill-formed")
            members.append(first)
            cell = rest
        return members

    def is_on(self, node: Node, parameter: str) -> bool:
        return Literal(True) in self.values(node, SH + parameter)

    def is_class(self, node: Node) -> bool:
        """Whether a shape is a class too, and so targets its own instances."""
        types = self.values(node, RDF + "type")
        return any(kind in types for kind in CLASSES) and any(
            predicate.startswith(SH) for predicate in self.properties(node)
        )

    def with_targets(self) -> list[Node]:
        return [
            node
            for node, properties in self._about.items()
            if any(target in properties for target in TARGETS) or self.is_class(node)
        ]

    def closure(self, node: Node) -> list[tuple[Node, str, Node]]:
        """The statements about a node and about the blank nodes under it."""
        found, waiting, seen = [], [node], {node}
        while waiting:
            subject = waiting.pop()
            for predicate, values in self.properties(subject).items():
                found += [(subject, predicate, value) for value in values]
                fresh = [v for v in values if isinstance(v, BlankNode) and v not in seen]
                seen.update(fresh)
                waiting += fresh
        return found
