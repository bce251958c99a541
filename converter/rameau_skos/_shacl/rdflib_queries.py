"""Runs in rdflib the queries that our engine does not cover, with our functions on literals.

rdflib reads a pattern as Python's, knows no date BC, and passes over a function that it lacks.
"""

from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

import rdflib
from rdflib.paths import MulPath
from rdflib.plugins.sparql import algebra
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.parserutils import CompValue, Expr, value
from rdflib.plugins.sparql.sparql import Query, SPARQLError

from rameau_skos._rdf.libraries import from_rdflib_term, rdflib_term
from rameau_skos._rdf.terms import TYPE, Literal, Term
from rameau_skos._shacl.literals import MaybeTerm, truth
from rameau_skos._shacl.shapes import QUERIES, SH, ShapeError, Shapes
from rameau_skos._shacl.sparql.functions import NEW_AT_EACH_CALL, Function, function
from rameau_skos._support.language import Message, message, quoted

# By rdflib's names for them.
_OPERATORS = {"ConditionalAndExpression": "&&", "ConditionalOrExpression": "||", "UnaryNot": "!"}
_LEFT_TO_RDFLIB = ("EXISTS", "NOTEXISTS", *NEW_AT_EACH_CALL)


class Queries(rdflib.Graph):
    """The data as pySHACL is given it: a graph that parses each query once, and mends it."""

    def __init__(self, data: rdflib.Graph, shapes: Shapes) -> None:
        super().__init__(data.store, data.identifier, data.namespace_manager)
        self._declared = shapes.subjects(TYPE, SH + "SPARQLFunction")
        self._prepared: dict[str, Query] = {}

    def query(self, text: Any, *arguments: Any, **options: Any) -> Any:  # type: ignore[override]
        if text not in self._prepared:
            prologue, body = parseQuery(text)
            names = algebra.translatePrologue(prologue, None, dict(self.namespaces()))
            body = algebra.traverse(body, visitPost=partial(algebra.translatePName, prologue=names))
            body = algebra.traverse(body, visitPost=self._mended)
            query = algebra.translateQuery([prologue, body])  # type: ignore[arg-type]
            query.algebra = algebra.traverse(query.algebra, visitPost=_without_empty_group)
            self._prepared[text] = query
        return super().query(self._prepared[text], *arguments, **options)

    def triples(self, pattern: Any) -> Any:
        # At the end of a repeated path, rdflib takes 0, false or an empty text to mean any node.
        start, path, end = pattern
        if not isinstance(path, MulPath):
            return super().triples(pattern)
        found = super().triples(pattern)
        return (each for each in found if start in (None, each[0]) and end in (None, each[2]))

    def solutions(self, text: str, given: Mapping[str, Term]) -> list[dict[str, Term]]:
        """Run a query with some variables bound. An ASK that is true has one empty solution."""
        answer = self.query(text, initBindings={k: rdflib_term(term) for k, term in given.items()})
        if answer.type == "ASK":
            return [{}] if answer.askAnswer else []
        return [
            {str(name): term for name, node in row.items() if (term := _term(node)) is not None}
            for row in answer.bindings
        ]

    def _mended(self, node: Any) -> Any:
        """Return what is to stand for a node of the parsed query, or None to keep it."""
        if not isinstance(node, CompValue):
            return None
        name = node.name.removeprefix("Builtin_").upper()
        if node.name == "Filter":
            node["expr"] = _applied(truth, [node.expr])
        elif node.name.startswith("Builtin_") and name not in _LEFT_TO_RDFLIB:
            return _call(name, *node.values())
        elif node.name == "Function" and str(node.iri) not in self._declared:
            return _call(f"<{node.iri}>", node.expr or [])
        elif node.name == "UnaryNot" or (node.name in _OPERATORS and node.other):
            return _call(_OPERATORS[node.name], *node.values())
        elif node.op == "NOT IN":
            return _call("!", _call("IN", node.expr, node.other))
        elif isinstance(node.op, str):
            return _call(node.op, node.expr, node.other)
        elif node.op:  # a sum or a product
            total = node.expr
            for sign, operand in zip(node.op, node.other, strict=True):
                total = _call(sign, total, operand)
            return total
        return None


def _without_empty_group(node: Any) -> CompValue | None:
    """Drop the one empty solution that rdflib makes of a GROUP BY with nothing to group."""
    if not (isinstance(node, CompValue) and node.name == "AggregateJoin" and node.p.expr):
        return None
    has_bindings = Expr("Call", lambda _, row: rdflib.Literal(len(row) > 0))
    return CompValue("Filter", expr=has_bindings, p=node, no_isolated_scope=True, _vars=node._vars)


def _call(name: str, *parts: Any) -> Expr:
    """Call one of our functions. A part is an argument or a list of them, or rdf:nil for none."""
    lists = (part if isinstance(part, list) else [part] for part in parts if part != rdflib.RDF.nil)
    arguments = [argument for each in lists for argument in each]
    return _applied(function(name, len(arguments)), arguments)


def _applied(apply: Function, arguments: list[Any]) -> Expr:
    def evaluate(expression: Expr, context: Any) -> rdflib.term.Identifier:
        # Taken as from a plain dictionary, since rdflib's own way stops at an unbound variable.
        each = dict.__getitem__(expression, "arguments")
        result = apply(*(_term(value(context, argument, variables=True)) for argument in each))
        if result is None:
            raise SPARQLError
        return rdflib_term(result)

    return Expr("Call", evaluate, arguments=arguments)


def _term(node: object) -> MaybeTerm:
    """Return a term of ours, or None for an error and for a variable with no value."""
    is_term = isinstance(node, rdflib.Literal | rdflib.URIRef | rdflib.BNode)
    return from_rdflib_term(node) if is_term else None  # type: ignore[arg-type]


@lru_cache(maxsize=1)  # since `fix` checks its records many times
def check_queries(shapes: Shapes) -> None:
    """Refuse a query that does not parse, or that names a remote source."""
    for subject, predicate, text in shapes.triples():
        if predicate in QUERIES and isinstance(text, Literal):
            try:
                parsed = parseQuery(text.text)
            except Exception as error:  # pyparsing's, or a plain Exception from rdflib
                cause = message("its query cannot be parsed: {error}", error=one_line(error))
                raise ShapeError(cause, subject) from None
            if not algebra.traverse(parsed, visitPre=_stop_at_source, complete=True):
                cause = message("its query has SERVICE or FROM, and nothing is fetched")
                raise ShapeError(cause, subject)


def _stop_at_source(node: object) -> None:
    if isinstance(node, CompValue) and node.name in ("ServiceGraphPattern", "DatasetClause"):
        raise algebra.StopTraversal(False)


def one_line(said: object) -> Message:
    return quoted(" ".join(str(said).split()))
