"""The syntax tree of a parsed query."""

from dataclasses import dataclass, fields, is_dataclass

from rameau_skos._rdf.terms import Term
from rameau_skos._shacl.paths import PropertyPath


@dataclass(frozen=True)
class Variable:
    name: str


THIS = Variable("this")


@dataclass(frozen=True)
class Call:
    name: str  # an operator, a keyword in capitals, or an IRI in angle brackets
    arguments: "tuple[Expression, ...]"


@dataclass(frozen=True)
class Exists:
    group: "Group"


@dataclass(frozen=True)
class Aggregate:
    name: str
    is_distinct: bool
    argument: "Expression"


Expression = Variable | Term | Call | Exists | Aggregate


@dataclass(frozen=True)
class TriplePattern:
    subject: Variable | Term
    path: Variable | PropertyPath
    object: Variable | Term


@dataclass(frozen=True)
class Bind:
    expression: Expression
    variable: Variable


@dataclass(frozen=True)
class Union:
    branches: "tuple[Group, ...]"  # only one, for a group within a group


@dataclass(frozen=True)
class Optional:
    group: "Group"


@dataclass(frozen=True)
class Select:
    projection: tuple[Bind, ...]
    is_distinct: bool
    where: "Group"
    group_by: tuple[Variable, ...]
    having: tuple[Expression, ...]


GraphPattern = TriplePattern | Bind | Union | Optional | Select


@dataclass(frozen=True)
class Group:
    elements: tuple[GraphPattern, ...]
    filters: tuple[Expression, ...]


def parts_of(tree: object) -> list[object]:
    """List the tree and all its nodes, at any depth."""
    parts = [tree]
    for part in parts:
        if isinstance(part, tuple):
            parts += part
        elif is_dataclass(part) and not isinstance(part, Variable | PropertyPath):
            parts += [getattr(part, field.name) for field in fields(part)]
    return parts


def variables_in(tree: object) -> set[Variable]:
    return {part for part in parts_of(tree) if isinstance(part, Variable)}
