"""Runs each constraint as one query over the whole of an Oxigraph store."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, cast

from pyoxigraph import Literal, NamedNode, QuerySolutions, Store

from rameau_skos._rdf.terms import RDFS
from rameau_skos._shacl import selects, sparql_text
from rameau_skos._shacl.core import Check, CoreCompiler
from rameau_skos._shacl.literals import is_fragile
from rameau_skos._shacl.reachability import Reachability
from rameau_skos._shacl.shapes import SH, Node, Result, Shapes, UncoveredError

_TRUE, _FALSE = Literal(True), Literal(False)


@dataclass
class Rewritten:
    """Where the store may not hold the data as it was written."""

    predicates: set[str] = field(default_factory=set)
    language_tags: bool = False

    def note(self, predicate: str, text: str, language: str | None, datatype: str | None) -> None:
        if is_fragile(text, language, datatype):
            self.predicates.add(predicate)
        if language and "-" in language:
            self.language_tags = True

    def include(self, other: "Rewritten") -> None:
        self.predicates |= other.predicates
        self.language_tags |= other.language_tags


class FastEngine:
    def __init__(self, store: Store, rewritten: Rewritten) -> None:
        self._store = store
        self._rewritten = rewritten
        self._graphs: dict[str, Reachability[Node]] = {}
        self._functions: dict[NamedNode, Callable[..., Any]] = {}

    def has_focus(self, shapes: Shapes, shape: Node) -> bool:
        targets = CoreCompiler(shapes, self._subclasses).targets(shape)
        return bool(self._store.query(f"ASK {{ {targets} }}"))

    def run(self, shapes: Shapes, shape: Node, *, trusted: bool = False) -> list[Result]:
        """Raises `UncoveredError`, and gives no result, unless it can give them all.

        A trusted shape is one that tests hold equal in both engines, whatever its literals.
        """
        compiler = CoreCompiler(shapes, self._subclasses)
        targets = compiler.targets(shape)
        checks = list(compiler.checks(shape, "?this"))
        queries = {
            constraint: selects.read_select(shapes, shape, constraint)
            for constraint in shapes.values(shape, SH + "sparql")
            if not shapes.is_on(constraint, "deactivated")
        }
        try:
            if not trusted:
                self._check_is_covered(shapes, compiler, list(queries.values()))
            results = [found for check in checks for found in self._core(shapes, targets, check)]
            for constraint, select in queries.items():
                results += self._sparql(shapes, shape, constraint, select, targets)
        except (SyntaxError, RuntimeError) as error:
            raise UncoveredError(f"Oxigraph refuses its query: {error}") from None
        return results

    def graph_along(self, path: str, prologue: str = "") -> Reachability[Node]:
        query = f"{prologue} SELECT DISTINCT ?start ?end WHERE {{ ?start {path} ?end }}"
        if query not in self._graphs:
            self._graphs[query] = Reachability((row[0], row[1]) for row in self._select(query))
        return self._graphs[query]

    def _check_is_covered(
        self, shapes: Shapes, compiler: CoreCompiler, queries: list[selects.Select]
    ) -> None:
        rewritten, patterns = self._rewritten, compiler.patterns
        if any(predicate == SH + "parameter" for _, predicate, _ in shapes.triples()):
            raise UncoveredError("its file defines constraint components")
        if compiler.orders_values:
            raise UncoveredError("it orders values that engines compare differently")
        if compiler.predicates & rewritten.predicates:
            raise UncoveredError("it reads literals that a store rewrites")
        for select in queries:
            selects.check_is_plain(select)
            patterns += select.patterns()
            if any(map(select.may_read, rewritten.predicates)):
                raise UncoveredError("it may read literals that a store rewrites")
            if rewritten.language_tags and sparql_text.has_keyword(select.body, "LANG"):
                raise UncoveredError("it reads language tags, which a store puts in lower case")
        for pattern, flags in patterns:
            # A pattern that Oxigraph cannot compile is an error, which a filter takes for false.
            test = f'ASK {{ BIND (REGEX("", {pattern}, {flags}) AS ?x) FILTER (BOUND(?x)) }}'
            if "[[:" in pattern or not self._store.query(test):
                raise UncoveredError(f"Oxigraph does not read {pattern} as the standard does")

    def _core(self, shapes: Shapes, targets: str, check: Check) -> Iterator[Result]:
        variables = " ".join(dict.fromkeys(filter(None, (check.focus, check.value))))
        query = (
            f"SELECT DISTINCT {variables} {{ {{ {targets} }} LATERAL {{ {check.violations} }} }}"
        )
        component = f"{SH}{check.parameter[0].upper()}{check.parameter[1:]}ConstraintComponent"
        path = shapes.value(check.shape, SH + "path")
        messages = selects.fill(shapes.texts(check.shape, SH + "message"), {})
        for row in self._select(query):
            value = row[check.value[1:]] if check.value else None
            yield Result(row[check.focus[1:]], value, check.shape, component, path, messages)

    def _sparql(
        self, shapes: Shapes, shape: Node, constraint: Node, select: selects.Select, targets: str
    ) -> Iterator[Result]:
        body = sparql_text.replace_transitive_tests(
            select.body, lambda path: self._function(path, select.prologue)
        )
        body = sparql_text.order_joins_in_exists(body)
        # LATERAL binds $this for each focus node, as SHACL's pre-binding does.
        query = f"{select.prologue}\nSELECT DISTINCT * {{ {{ {targets} }} LATERAL {{\n{body}\n}} }}"
        messages = shapes.texts(shape, SH + "message") | shapes.texts(constraint, SH + "message")
        path = shapes.value(shape, SH + "path")
        solutions = self._select(query)
        names = [variable.value for variable in solutions.variables]
        for solution in solutions:
            row = {name: solution[name] for name in names if solution[name] is not None}
            bindings = {name: getattr(term, "value", "") for name, term in row.items()}
            yield Result(
                row["this"],
                row.get("value", row["this"] if path is None else None),
                shape,
                SH + "SPARQLConstraintComponent",
                row.get("path", path),
                selects.fill(messages, bindings),
            )

    def _function(self, path: str, prologue: str) -> str:
        graph = self.graph_along(path, prologue)
        name = NamedNode(f"urn:reaches:{len(self._functions)}")
        self._functions[name] = lambda start, end: _TRUE if graph.reaches(start, end) else _FALSE
        return name.value

    def _subclasses(self, top: Node) -> list[Node]:
        if not isinstance(top, NamedNode):
            raise UncoveredError("a class has no IRI")
        query = f"SELECT DISTINCT ?kind WHERE {{ ?kind <{RDFS}subClassOf>+ {top} }}"
        kinds = list(dict.fromkeys([top, *(row[0] for row in self._select(query))]))
        if not all(isinstance(kind, NamedNode) for kind in kinds):
            raise UncoveredError("a subclass has no IRI")
        return kinds

    def _select(self, query: str) -> QuerySolutions:
        return cast(QuerySolutions, self._store.query(query, custom_functions=self._functions))
