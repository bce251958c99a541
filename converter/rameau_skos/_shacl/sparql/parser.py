"""Parses the part of SPARQL that constraints commonly use, and refuses the rest.

rdflib's parser takes seconds over our shapes, at each run and in each worker.
"""

import itertools
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NoReturn, TypeVar

import pyoxigraph

from rameau_skos._rdf.libraries import from_oxigraph
from rameau_skos._rdf.sparql_masking import COMMENT, IRI, STRING
from rameau_skos._rdf.terms import TRUE, TYPE, XSD, Literal, Term, integer
from rameau_skos._shacl.paths import (
    AlternativePath,
    PredicatePath,
    PropertyPath,
    RepeatedPath,
    SequencePath,
)
from rameau_skos._shacl.shapes import UncoveredError
from rameau_skos._shacl.sparql.syntax import (
    Aggregate,
    Bind,
    Call,
    Exists,
    Expression,
    GraphPattern,
    Group,
    Optional,
    Select,
    TriplePattern,
    Union,
    Variable,
)
from rameau_skos._support.language import message

_Item = TypeVar("_Item")

_TOKEN = re.compile(
    rf"""
    (?P<space> \s+ | {COMMENT} )
    | (?P<iri> {IRI} )
    | (?P<string> {STRING} )
    | (?P<variable> [?$]\w+ )
    | (?P<language> @[A-Za-z]+(?:-[A-Za-z0-9]+)* )
    | (?P<name> (?:[^\W\d](?:[\w.-]*[\w-])?)? : (?:[\w:%](?:[\w:%.-]*[\w:%-])?)? )
    | (?P<number> [0-9]*\.?[0-9]+(?:[eE][+-]?[0-9]+)? )
    | (?P<word> \w+ )
    | (?P<sign> \^\^ | && | \|\| | [!<>]= | . )
    """,
    re.VERBOSE | re.DOTALL,
)
_AGGREGATES = ("COUNT", "MIN", "MAX", "SUM", "AVG", "SAMPLE", "GROUP_CONCAT")


class Parser:
    """Parses a SELECT query, in which $PATH stands for `path`."""

    def __init__(self, query: str, prefixes: Mapping[str, str], path: PropertyPath | None) -> None:
        self._prefixes = dict(prefixes)
        self._shape_path = path
        self._numbers = itertools.count()
        tokens = [(str(match.lastgroup), match[0]) for match in _TOKEN.finditer(query)]
        self._tokens = [
            (kind, text.upper() if kind == "word" else text)
            for kind, text in [("end", ""), *reversed(tokens)]
            if kind != "space"
        ]

    @property
    def _kind(self) -> str:
        return self._tokens[-1][0]

    @property
    def _text(self) -> str:
        return self._tokens[-1][1]

    def _next(self, kind: str | None = None) -> str:
        if self._kind == "end" or (kind and self._kind != kind):
            self._refuse()
        return self._tokens.pop()[1]

    def _accept(self, *texts: str) -> str | None:
        return self._next() if self._text in texts else None

    def _expect(self, text: str) -> None:
        if not self._accept(text):
            self._refuse()

    def _refuse(self) -> NoReturn:
        if not self._text:
            raise UncoveredError(message("its query has no end"))
        raise UncoveredError(message("its query has {text}", text=self._text))

    def _separated(self, item: Callable[[], _Item], separator: str) -> tuple[_Item, ...]:
        items = [item()]
        while self._accept(separator):
            items.append(item())
        return tuple(items)

    def query(self) -> Select:
        while self._accept("PREFIX"):
            prefix = self._next("name").removesuffix(":")
            self._prefixes[prefix] = self._iri()
        select = self._select()
        if self._kind != "end":
            self._refuse()
        return select

    def _select(self) -> Select:
        self._expect("SELECT")
        is_distinct = bool(self._accept("DISTINCT", "REDUCED"))
        projection = []
        while self._kind == "variable" or self._text == "(":
            if self._text == "(":
                projection.append(self._bind())
            else:
                variable = self._variable()
                projection.append(Bind(variable, variable))
        self._accept("WHERE")
        where, group_by, having = self._group(), [], []
        if self._accept("GROUP"):
            self._expect("BY")
            while self._kind == "variable":
                group_by.append(self._variable())
        if self._accept("HAVING"):
            having.append(self._primary())
        if self._accept("ORDER"):
            # Results have no order.
            self._expect("BY")
            while self._kind == "variable" or self._text in ("ASC", "DESC", "("):
                self._primary()
        return Select(tuple(projection), is_distinct, where, tuple(group_by), tuple(having))

    def _bind(self) -> Bind:
        self._expect("(")
        expression = self._expression()
        self._expect("AS")
        bind = Bind(expression, self._variable())
        self._expect(")")
        return bind

    def _group(self) -> Group:
        self._expect("{")
        elements: list[GraphPattern] = []
        filters: list[Expression] = []
        while not self._accept("}"):
            if self._text == "SELECT":
                elements.append(self._select())
            elif self._text == "{":
                elements.append(Union(self._separated(self._group, "UNION")))
            elif self._accept("OPTIONAL"):
                elements.append(Optional(self._group()))
            elif self._accept("BIND"):
                elements.append(self._bind())
            elif self._accept("FILTER"):
                filters += _conditions(self._primary())
            else:
                self._properties(self._node(elements), elements)
            self._accept(".")
        return Group(tuple(elements), tuple(filters))

    def _properties(self, subject: Variable | Term, elements: list[GraphPattern]) -> None:
        while self._kind in ("variable", "iri", "name") or self._text in ("A", "^", "(", "!"):
            is_variable = self._kind == "variable" and self._text[1:] != "PATH"
            path = self._variable() if is_variable else self._path()
            for value in self._separated(partial(self._node, elements), ","):
                elements += self._patterns(subject, path, value)
            if not self._accept(";"):
                break

    def _patterns(
        self, subject: Variable | Term, path: Variable | PropertyPath, value: Variable | Term
    ) -> list[GraphPattern]:
        """Make a pattern for each step of a sequence, as each way along it is a solution."""
        if not isinstance(path, SequencePath):
            return [TriplePattern(subject, path, value)]
        nodes = [subject, *(self._unnamed() for _ in path.steps[1:]), value]
        return list(map(TriplePattern, nodes, path.steps, nodes[1:]))

    def _node(self, elements: list[GraphPattern]) -> Variable | Term:
        if self._accept("["):
            node = self._unnamed()
            self._properties(node, elements)
            self._expect("]")
            return node
        return self._variable() if self._kind == "variable" else self._constant()

    def _unnamed(self) -> Variable:
        return Variable(f"[{next(self._numbers)}]")

    def _path(self) -> PropertyPath:
        choices = self._separated(self._steps, "|")
        return AlternativePath(choices) if len(choices) > 1 else choices[0]

    def _steps(self) -> PropertyPath:
        steps = self._separated(self._step, "/")
        return SequencePath(steps) if len(steps) > 1 else steps[0]

    def _step(self) -> PropertyPath:
        if self._accept("^"):
            return self._step().inverse()
        if self._accept("("):
            path = self._path()
            self._expect(")")
        elif self._shape_path and self._accept("$PATH", "?PATH"):
            path = self._shape_path
        else:
            path = PredicatePath(TYPE if self._accept("A") else self._iri())
        sign = self._accept("*", "+", "?")
        return RepeatedPath(path, sign) if sign else path

    def _variable(self) -> Variable:
        if self._text[1:] in ("shapesGraph", "currentShape", "PATH"):
            self._refuse()
        return Variable(self._next("variable")[1:])

    def _iri(self) -> str:
        if self._kind == "iri" and ":" in self._text:
            return self._next()[1:-1]
        prefix, _, name = self._text.partition(":")
        if self._kind != "name" or prefix not in self._prefixes:
            self._refuse()
        self._next()
        return self._prefixes[prefix] + name

    def _constant(self) -> Term:
        if word := self._accept("TRUE", "FALSE"):
            return Literal(word.lower(), None, XSD + "boolean")
        if self._kind == "number":
            return _literal(self._next())
        if self._kind != "string":
            return self._iri()
        text = self._next()
        if self._kind == "language":
            return _literal(text + self._next())
        return _literal(f"{text}^^<{self._iri()}>" if self._accept("^^") else text)

    def _expression(self) -> Expression:
        choices = self._separated(self._conjunction, "||")
        return Call("||", choices) if len(choices) > 1 else choices[0]

    def _conjunction(self) -> Expression:
        conditions = self._separated(self._comparison, "&&")
        return Call("&&", conditions) if len(conditions) > 1 else conditions[0]

    def _comparison(self) -> Expression:
        left = self._sum()
        if sign := self._accept("=", "!=", "<", "<=", ">", ">="):
            return Call(sign, (left, self._sum()))
        if self._accept("NOT"):
            self._expect("IN")
            return Call("!", (Call("IN", (left, *self._arguments())),))
        return Call("IN", (left, *self._arguments())) if self._accept("IN") else left

    def _sum(self) -> Expression:
        total = self._product()
        while sign := self._accept("+", "-"):
            total = Call(sign, (total, self._product()))
        return total

    def _product(self) -> Expression:
        product = self._primary()
        while sign := self._accept("*", "/"):
            product = Call(sign, (product, self._primary()))
        return product

    def _primary(self) -> Expression:
        if self._accept("!", "NOT"):
            return Call("!", (self._primary(),))
        if sign := self._accept("+", "-"):
            return Call(sign, (integer(0), self._primary()))
        if self._accept("("):
            expression = self._expression()
            self._expect(")")
            return expression
        if self._accept("EXISTS"):
            return Exists(self._group())
        if name := self._accept(*_AGGREGATES):
            self._expect("(")
            is_distinct = bool(self._accept("DISTINCT"))
            counts_rows = not is_distinct and self._accept("*")
            aggregate = Aggregate(name, is_distinct, TRUE if counts_rows else self._expression())
            self._expect(")")
            return aggregate
        if self._kind == "variable":
            return self._variable()
        if self._kind == "word" and self._text not in ("TRUE", "FALSE"):
            return Call(self._next(), self._arguments())
        constant = self._constant()
        if isinstance(constant, str) and self._text == "(":
            return Call(f"<{constant}>", self._arguments())
        return constant

    def _arguments(self) -> tuple[Expression, ...]:
        self._expect("(")
        arguments = () if self._text == ")" else self._separated(self._expression, ",")
        self._expect(")")
        return arguments


def iris_in(query: str, prefixes: Mapping[str, str]) -> Iterator[str]:
    """Yield the IRIs that any query names, even one that `Parser` refuses."""
    prefixes = dict(prefixes)
    tokens = (match for match in _TOKEN.finditer(query) if match.lastgroup != "space")
    for token in tokens:
        prefix, _, name = token[0].partition(":")
        if token[0].upper() == "PREFIX":
            for declared, namespace in itertools.pairwise(itertools.islice(tokens, 2)):
                prefixes[declared[0].removesuffix(":")] = namespace[0][1:-1]
        elif token.lastgroup == "iri":
            yield token[0][1:-1]
        elif token.lastgroup == "name" and prefix in prefixes:
            yield prefixes[prefix] + name


def _conditions(expression: Expression) -> tuple[Expression, ...]:
    """Split a filter at &&, so that each side is applied as soon as it can be."""
    if isinstance(expression, Call) and expression.name == "&&":
        return expression.arguments
    return (expression,)


def _literal(text: str) -> Term:
    """Read a literal with the Turtle parser, since SPARQL writes it alike."""
    try:
        [quad] = pyoxigraph.parse(f"<urn:s> <urn:p> {text} .", pyoxigraph.RdfFormat.TURTLE)
    except SyntaxError:
        raise UncoveredError(message("its query has {text}", text=text)) from None
    return from_oxigraph(quad.object)
