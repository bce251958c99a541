"""SHACL Core constraints as SPARQL patterns that match their violations."""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from rameau_skos._rdf.terms import XSD
from rameau_skos._shacl.literals import is_fragile
from rameau_skos._shacl.paths import sparql_path
from rameau_skos._shacl.shapes import SH, TARGETS, Node, Shapes, UncoveredError
from rameau_skos._shacl.sparql_text import in_one_step

_NODE_KINDS = {
    "IRI": "isIRI({0})",
    "BlankNode": "isBlank({0})",
    "Literal": "isLiteral({0})",
    "BlankNodeOrIRI": "!isLiteral({0})",
    "BlankNodeOrLiteral": "!isIRI({0})",
    "IRIOrLiteral": "!isBlank({0})",
}
_BOUNDS = {"minInclusive": ">=", "minExclusive": ">", "maxInclusive": "<=", "maxExclusive": "<"}
_LENGTHS = {"minLength": ">=", "maxLength": "<="}
_ORDERS = {"lessThan": "<", "lessThanOrEquals": "<="}
_COUNTS = ("minCount", "maxCount", "qualifiedMinCount", "qualifiedMaxCount")
_ON_ALL_VALUES = (*_COUNTS, *_ORDERS, "hasValue", "uniqueLang", "equals", "disjoint")
# These constrain nothing, or are read along with another parameter.
_PASSIVE = {
    *("path", "severity", "message", "deactivated", "name", "description", "order", "group"),
    *("defaultValue", "flags", "qualifiedValueShape", "declare", "ignoredProperties"),
    *(target.removeprefix(SH) for target in TARGETS),
}
_DEEPEST = 12


class Check(NamedTuple):
    """One constraint. Either `pattern` matches its violations, or `test` is true without any."""

    shape: Node
    parameter: str
    focus: str
    value: str | None
    pattern: str = ""
    test: str = ""

    @property
    def violations(self) -> str:
        return self.pattern or f"FILTER (!{self.test})"


class CoreCompiler:
    """Its patterns expect their focus variable to be bound already, as LATERAL and EXISTS do."""

    def __init__(self, shapes: Shapes, subclasses: Callable[[Node], list[Node]]) -> None:
        self._shapes = shapes
        self._subclasses = subclasses
        self._numbers = itertools.count()
        self._depth = 0
        # What the compiled shapes depend on, for the engine to judge.
        self.predicates: set[str] = set()
        self.patterns: list[tuple[str, str]] = []
        self.orders_values = False

    def targets(self, shape: Node) -> str:
        shapes = self._shapes
        if shapes.values(shape, SH + "target"):
            raise UncoveredError("it has a custom target")
        classes = shapes.values(shape, SH + "targetClass") + [shape] * shapes.is_class(shape)
        branches = [f"?this a {kind}" for top in classes for kind in self._subclasses(top)]
        for predicate in shapes.values(shape, SH + "targetSubjectsOf"):
            branches.append(f"?this {_iri(predicate)} ?any")
        for predicate in shapes.values(shape, SH + "targetObjectsOf"):
            branches.append(f"?any {self._predicate(predicate)} ?this")
        if nodes := shapes.values(shape, SH + "targetNode"):
            branches.append(f"VALUES ?this {{ {' '.join(map(_constant, nodes))} }}")
        return "SELECT DISTINCT ?this WHERE { { " + " } UNION { ".join(branches) + " } }"

    def checks(self, shape: Node, focus: str) -> Iterator[Check]:
        """All the constraints of a shape but its own sh:sparql."""
        self._depth += 1
        if self._depth > _DEEPEST:
            raise UncoveredError("it is recursive")
        for predicate, arguments in self._shapes.properties(shape).items():
            name = predicate.removeprefix(SH)
            if name == predicate or name in _PASSIVE or (name == "sparql" and self._depth == 1):
                continue
            for argument in arguments:
                if name == "property":
                    yield from self._nested(shape, argument, focus)
                elif name in _ON_ALL_VALUES:
                    yield from self._on_all_values(shape, name, argument, focus)
                else:
                    yield self._on_each_value(shape, name, argument, focus)
        self._depth -= 1

    def _nested(self, shape: Node, inner: Node, focus: str) -> Iterator[Check]:
        if self._shapes.value(inner, SH + "path") is None:
            raise UncoveredError("a property shape has no path")
        if self._shapes.is_on(inner, "deactivated"):
            return
        value, reach = self._values(shape, focus)
        for check in self.checks(inner, value):
            if reach:
                check = check._replace(pattern=f"{reach} LATERAL {{ {check.violations} }}", test="")
            yield check

    def _on_each_value(self, shape: Node, name: str, argument: Node, focus: str) -> Check:
        value, reach = self._values(shape, focus)
        test = self._test(shape, name, argument, value)
        if reach:
            return Check(shape, name, focus, value, pattern=f"{reach} FILTER (!{test})")
        return Check(shape, name, focus, value, test=test)

    def _on_all_values(self, shape: Node, name: str, argument: Node, focus: str) -> Iterator[Check]:
        value, reach = self._values(shape, focus)
        if not reach:
            if name not in ("hasValue", "equals", "disjoint"):
                raise UncoveredError(f"a node shape has sh:{name}")
            value = self._variable()
            reach = f"BIND ({focus} AS {value})"
        other = self._variable()
        if name in _COUNTS:
            yield self._count(shape, name, _count(argument), focus, value, reach)
        elif name == "hasValue":
            test = f"EXISTS {{ {reach} FILTER (sameTerm({value}, {_constant(argument)})) }}"
            yield Check(shape, name, focus, None, test=f"({test})")
        elif name == "uniqueLang" and argument == Literal(True):
            other, again = self._values(shape, focus)
            same = f"LANG({value}) = LANG({other}) && LANG({value}) != '' && {value} != {other}"
            yield Check(shape, name, focus, None, pattern=f"{reach} {again} FILTER ({same})")
        elif name in _ORDERS:
            self.orders_values = True
            wrong = f"FILTER (!COALESCE({value} {_ORDERS[name]} {other}, false))"
            pattern = f"{reach} LATERAL {{ {focus} {self._predicate(argument)} {other} }} {wrong}"
            yield Check(shape, name, focus, value, pattern=pattern)
        elif name in ("equals", "disjoint"):
            predicate, negation = self._predicate(argument), "NOT" if name == "equals" else ""
            pattern = f"{reach} FILTER {negation} EXISTS {{ {focus} {predicate} {value} }}"
            yield Check(shape, name, focus, value, pattern=pattern)
            if name == "equals":
                absent = f"FILTER NOT EXISTS {{ {reach} FILTER (sameTerm({value}, {other})) }}"
                yield Check(
                    shape, name, focus, other, pattern=f"{focus} {predicate} {other} . {absent}"
                )

    def _count(
        self, shape: Node, name: str, bound: int, focus: str, value: str, reach: str
    ) -> Check:
        if name.startswith("qualified"):
            inner = self._shapes.value(shape, SH + "qualifiedValueShape")
            if inner is None:
                raise UncoveredError("a qualified count has no shape")
            reach += f" FILTER ({self._conforms(inner, value)})"
        is_minimum = name.lower().endswith("mincount")
        needed = bound if is_minimum else bound + 1
        if needed > 1:
            having = f"GROUP BY {focus} HAVING (COUNT(DISTINCT {value}) >= {needed})"
            reach = f"SELECT {focus} WHERE {{ {reach} }} {having}"
        test = f"({'' if is_minimum else 'NOT'} EXISTS {{ {reach} }})" if needed else "true"
        return Check(shape, name, focus, None, test=test)

    def _test(self, shape: Node, name: str, argument: Node, value: str) -> str:
        """An expression that is true or false of one value, and never an error."""
        shapes = self._shapes
        if name == "class":
            tests = [f"EXISTS {{ {value} a {kind} }}" for kind in self._subclasses(argument)]
            return _any(tests)
        if name in ("node", "not"):
            return f"({'!' if name == 'not' else ''}{self._conforms(argument, value)})"
        if name in ("and", "or", "xone"):
            tests = [self._conforms(member, value) for member in shapes.members(argument)]
            if name == "xone":
                return "(" + " + ".join(["0", *(f"IF({test}, 1, 0)" for test in tests)]) + " = 1)"
            return _all(tests) if name == "and" else _any(tests)
        if name == "in":
            return _any([f"sameTerm({value}, {_constant(m)})" for m in shapes.members(argument)])
        if name == "nodeKind" and (kind := _NODE_KINDS.get(_iri(argument)[1:-1].removeprefix(SH))):
            return f"({kind.format(value)})"
        return f"COALESCE({self._literal_test(shape, name, argument, value)}, false)"

    def _literal_test(self, shape: Node, name: str, argument: Node, value: str) -> str:
        if name == "datatype":
            return f"DATATYPE({value}) = {_iri(argument)}"
        if name in _LENGTHS:
            return f"!isBlank({value}) && STRLEN(STR({value})) {_LENGTHS[name]} {_count(argument)}"
        if name in _BOUNDS:
            self.orders_values = self.orders_values or not _is_integer(argument)
            return f"{value} {_BOUNDS[name]} {_constant(argument)}"
        if name == "languageIn":
            ranges = self._shapes.members(argument)
            return _any([f"langMatches(LANG({value}), {_constant(tag)})" for tag in ranges])
        if name == "pattern":
            flags = _constant(self._shapes.value(shape, SH + "flags") or Literal(""))
            self.patterns.append((str(argument), flags))
            return f"!isBlank({value}) && REGEX(STR({value}), {argument}, {flags})"
        raise UncoveredError(f"it has sh:{name}")

    def _conforms(self, shape: Node, node: str) -> str:
        if self._shapes.is_on(shape, "deactivated"):
            return "true"
        checks = self.checks(shape, node)
        return _all([check.test or f"NOT EXISTS {{ {check.pattern} }}" for check in checks])

    def _values(self, shape: Node, focus: str) -> tuple[str, str]:
        """A variable for the shape's value nodes, and the pattern that binds it, if any."""
        node = self._shapes.value(shape, SH + "path")
        if node is None:
            return focus, ""
        path, value = sparql_path(self._shapes, node), self._variable()
        self.predicates |= path.predicates
        reach = f"{focus} {in_one_step(path.text)} {value} ."
        # SPARQL gives no empty path from a node that is not in the graph; SHACL does.
        if path.can_be_empty:
            reach = f"{{ {reach} }} UNION {{ BIND ({focus} AS {value}) }}"
        return value, reach

    def _predicate(self, node: Node) -> str:
        self.predicates.add(_iri(node)[1:-1])
        return str(node)

    def _variable(self) -> str:
        return f"?v{next(self._numbers)}"


def _all(tests: list[str]) -> str:
    return "(" + (" && ".join(tests) or "true") + ")"


def _any(tests: list[str]) -> str:
    return "(" + (" || ".join(tests) or "false") + ")"


def _iri(node: Node) -> str:
    if not isinstance(node, NamedNode):
        raise UncoveredError(f"{node} is not an IRI")
    return str(node)


def _constant(node: Node) -> str:
    if not isinstance(node, Literal):
        return _iri(node)
    if is_fragile(node.value, node.language, node.datatype.value):
        raise UncoveredError(f"a store could rewrite {node}")
    return str(node)


def _is_integer(node: Node) -> bool:
    return isinstance(node, Literal) and node.datatype.value == XSD + "integer"


def _count(node: Node) -> int:
    if not (isinstance(node, Literal) and _is_integer(node) and node.value.isdecimal()):
        raise UncoveredError(f"{node} is not a count")
    return int(node.value)
