"""The statements about one record, and about the helper nodes under it, as they are gathered."""

import re
from contextlib import suppress
from datetime import date
from functools import lru_cache

from rameau_skos._mapping.naming import Helpers
from rameau_skos._rdf.terms import (
    RDF,
    RS,
    XSD,
    Block,
    Description,
    Literal,
    Statement,
    Term,
    integer,
)

_DATE = re.compile(r"[0-9]{4}-[0-9]{2}(-[0-9]{2})?")
_PREVIOUS, _FIRST, _REST = RS + "previous", RDF + "first", RDF + "rest"


class _Terms(dict[str, str]):
    """Ours, by name. Each is spelt once, since every record has a hundred of them."""

    def __missing__(self, name: str) -> str:
        return self.setdefault(name, RS + name)


_TERMS = _Terms()


class Resource:
    """A subject and its helper nodes, to which the mapper adds statements."""

    def __init__(self, iri: str, helpers: Helpers) -> None:
        self.iri = iri
        self.helpers = helpers
        self.statements: list[Statement] = []
        self.nodes: list[Description] = []
        self._ranks: dict[str, int] = {}

    def add(self, predicate: str, value: Term) -> None:
        self.statements.append((predicate, value))

    def node(self, kind: str, statements: list[Statement]) -> str:
        """Mint the next helper node of that kind."""
        rank = self._ranks[kind] = self._ranks.get(kind, 0) + 1
        iri = self.helpers.iri(kind, rank)
        self.nodes.append(Description(iri, statements))
        return iri

    def add_in_order(self, name: str, fields: list[list[Statement]]) -> list[str]:
        """Add a node for each field, linked to the one before it, and return the nodes."""
        nodes: list[str] = []
        for statements in fields:
            if nodes:
                statements.append((_PREVIOUS, nodes[-1]))
            nodes.append(node := self.node("field", statements))
            self.statements.append((_TERMS[name], node))
        return nodes

    def block(self) -> Block:
        return [Description(self.iri, once(self.statements)), *self.nodes]


def texts(**values: str | None) -> list[Statement]:
    """Return a statement for each text that is given. Its keyword names our predicate."""
    statements: list[Statement] = []
    for name, text in values.items():
        if text is not None:
            statements.append((_TERMS[name], Literal(text)))
    return statements


@lru_cache(maxsize=1024)
def field_rank(rank: int) -> Statement:
    return RS + "fieldRank", integer(rank + 1)


def once(statements: list[Statement]) -> list[Statement]:
    """Drop the statements that are repeated."""
    return list(dict.fromkeys(statements))


@lru_cache(maxsize=4096)
def day(value: date) -> Literal:
    return Literal(value.isoformat(), None, XSD + "date")


@lru_cache(maxsize=4096)
def date_or_text(text: str) -> Literal:
    """Type a day or a month as such. Keep any other text, so that nothing is lost."""
    if match := _DATE.fullmatch(text):
        with suppress(ValueError):
            date.fromisoformat(text if match[1] else text + "-01")
            return Literal(text, None, XSD + ("date" if match[1] else "gYearMonth"))
    return Literal(text)


def list_cells(cells: list[str], members: list[str]) -> list[Description]:
    """Describe an RDF list whose cells have these names, since a dump has no blank node."""
    rows = zip(cells, members, [*cells[1:], RDF + "nil"], strict=True)
    return [Description(cell, [(_FIRST, first), (_REST, rest)]) for cell, first, rest in rows]
