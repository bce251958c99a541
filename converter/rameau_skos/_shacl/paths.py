"""SHACL property paths as SPARQL ones."""

from typing import NamedTuple

from pyoxigraph import NamedNode

from rameau_skos._rdf.terms import RDF
from rameau_skos._shacl.shapes import SH, Node, Shapes, UncoveredError

_REPEATS = {"zeroOrMorePath": "*", "oneOrMorePath": "+", "zeroOrOnePath": "?"}
_DEEPEST = 20


class SparqlPath(NamedTuple):
    text: str
    predicates: frozenset[str]
    can_be_empty: bool


def sparql_path(shapes: Shapes, path: Node, depth: int = 0) -> SparqlPath:
    if isinstance(path, NamedNode):
        return SparqlPath(str(path), frozenset({path.value}), False)
    if depth > _DEEPEST:
        raise UncoveredError("a path is recursive")
    properties = shapes.properties(path)
    alternatives = shapes.value(path, SH + "alternativePath")
    if RDF + "first" in properties or alternatives is not None:
        is_sequence = RDF + "first" in properties
        members = shapes.members(path if is_sequence or alternatives is None else alternatives)
        steps = [sparql_path(shapes, member, depth + 1) for member in members]
        if len(steps) < 2:
            raise UncoveredError("a path has too few members")
        return SparqlPath(
            "(" + ("/" if is_sequence else "|").join(step.text for step in steps) + ")",
            frozenset().union(*(step.predicates for step in steps)),
            (all if is_sequence else any)(step.can_be_empty for step in steps),
        )
    if (inner := shapes.value(path, SH + "inversePath")) is not None:
        step = sparql_path(shapes, inner, depth + 1)
        return step._replace(text=f"(^{step.text})")
    for name, sign in _REPEATS.items():
        if (inner := shapes.value(path, SH + name)) is not None:
            step = sparql_path(shapes, inner, depth + 1)
            can_be_empty = step.can_be_empty or sign != "+"
            return SparqlPath(f"({step.text}{sign})", step.predicates, can_be_empty)
    raise UncoveredError("a path is ill-formed")
