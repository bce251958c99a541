"""The syntax tree of a parsed query."""

from msgspec import Struct
from msgspec.structs import astuple

from rameau_skos._rdf.terms import Literal, Term
from rameau_skos._shacl.paths import PropertyPath


class Variable(Struct, frozen=True):
    name: str


THIS = Variable("this")


class Call(Struct, frozen=True):
    name: str  # an operator, a keyword in capitals, or an IRI in angle brackets
    arguments: "tuple[Expression, ...]"


class Exists(Struct, frozen=True):
    group: "Group"


class Aggregate(Struct, frozen=True):
    name: str
    is_distinct: bool
    argument: "Expression"


Expression = Variable | Term | Call | Exists | Aggregate


class TriplePattern(Struct, frozen=True):
    subject: Variable | Term
    path: Variable | PropertyPath
    object: Variable | Term


class Bind(Struct, frozen=True):
    expression: Expression
    variable: Variable


class Union(Struct, frozen=True):
    branches: "tuple[Group, ...]"  # only one, for a group within a group


class Optional(Struct, frozen=True):
    group: "Group"


class Select(Struct, frozen=True):
    projection: tuple[Bind, ...]
    is_distinct: bool
    where: "Group"
    group_by: tuple[Variable, ...]
    having: tuple[Expression, ...]


GraphPattern = TriplePattern | Bind | Union | Optional | Select


class Group(Struct, frozen=True):
    elements: tuple[GraphPattern, ...]
    filters: tuple[Expression, ...]


def parts_of(tree: object) -> list[object]:
    """List the tree and all its nodes, at any depth."""
    parts = [tree]
    for part in parts:
        if isinstance(part, tuple):
            parts += part
        elif isinstance(part, Struct) and not isinstance(part, Variable | Literal):
            parts += astuple(part)
    return parts


def variables_in(tree: object) -> set[Variable]:
    return {part for part in parts_of(tree) if isinstance(part, Variable)}
