"""SHACL Core's constraints, as functions that test many nodes at once.

Taking a set at a time keeps the loops short, and tests a value once however many nodes have it.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import compress, filterfalse
from operator import not_

from rameau_skos._rdf.terms import TRUE, Literal, Term, is_blank, is_named_node
from rameau_skos._shacl import literals, patterns
from rameau_skos._shacl.data import Data, Values
from rameau_skos._shacl.paths import Nodes, PredicatePath, PropertyPath, all_of, read_path
from rameau_skos._shacl.reads import ReachedBy, ReadSet
from rameau_skos._shacl.selects import SparqlConstraint
from rameau_skos._shacl.shapes import SH, TARGETS, Result, Shapes, Texts, UncoveredError
from rameau_skos._support.language import message

# Gives those of some value nodes that break a constraint.
ValueTest = Callable[[Data, Nodes], Nodes]
# Gives the focus nodes that break a constraint, each with the values at fault or with None.
Violations = Mapping[Term, Sequence[Term | None]]
FocusTest = Callable[[Data, Nodes, Values], Violations]

NODE_KINDS: dict[Term, Callable[[Term], bool]] = {
    SH + "IRI": is_named_node,
    SH + "BlankNode": is_blank,
    SH + "Literal": lambda node: isinstance(node, Literal),
    SH + "BlankNodeOrIRI": lambda node: is_blank(node) or is_named_node(node),
    SH + "BlankNodeOrLiteral": lambda node: is_blank(node) or isinstance(node, Literal),
    SH + "IRIOrLiteral": lambda node: is_named_node(node) or isinstance(node, Literal),
}
BOUNDS = {"minInclusive": ">=", "minExclusive": ">", "maxInclusive": "<=", "maxExclusive": "<"}
ORDERS = {"lessThan": "<", "lessThanOrEquals": "<="}
COUNTS = ("minCount", "maxCount", "qualifiedMinCount", "qualifiedMaxCount")
_ON_TEXTS = ("pattern", "minLength", "maxLength")
_PAIRS = (*ORDERS, "equals", "disjoint")
_OF_PROPERTY_SHAPES = (*COUNTS, *ORDERS, "uniqueLang")
# These constrain nothing, or are read along with another parameter.
NOT_CONSTRAINTS = {
    *("path", "severity", "message", "deactivated", "name", "description", "order", "group"),
    *("defaultValue", "flags", "qualifiedValueShape", "qualifiedValueShapesDisjoint"),
    *("declare", "prefixes", "ignoredProperties"),
    *(target.removeprefix(SH) for target in TARGETS),
}
_NO_VALUE = (None,)
_NONE: Nodes = frozenset()


@dataclass
class Shape:
    """A compiled shape: its path, and its constraints by their parameters' names."""

    node: Term
    path: PropertyPath | None = None
    path_node: Term | None = None
    templates: Texts = ()
    value_tests: list[tuple[str, ValueTest]] = field(default_factory=list)
    focus_tests: list[tuple[str, FocusTest]] = field(default_factory=list)
    properties: list["Shape"] = field(default_factory=list)
    queries: list[SparqlConstraint] = field(default_factory=list)
    allowed: set[Term] | None = None  # the predicates, if it is closed

    def failing(self, data: Data, focus: Nodes) -> Nodes:
        """Return the focus nodes that do not conform, which is quicker than listing results."""
        if not focus:
            return focus
        wrong = _NONE
        if nodes := self._value_nodes(data, focus):
            for _, test in self.value_tests:
                wrong |= test(data, nodes)
            for inner in self.properties:
                if len(wrong) < len(nodes):
                    wrong |= inner.failing(data, nodes - wrong if wrong else nodes)
            if self.allowed is not None:
                wrong |= {node for node, _, _ in self._not_allowed(data, nodes)}
        failing = _having(self._values(data, focus), wrong) if self.path and wrong else wrong
        values = self._values(data, focus) if self.focus_tests else {}
        for _, focus_test in self.focus_tests:
            failing = failing.union(focus_test(data, focus, values))
        for query in self.queries:
            failing |= {result.focus for result in query.results(data, focus - failing)}
        return failing

    def results(self, data: Data, focus: Nodes) -> Iterator[Result]:
        nodes = self._value_nodes(data, focus)
        for name, test in self.value_tests:
            if wrong := test(data, nodes):
                yield from self._results(name, self._by_focus(data, focus, wrong))
        values = self._values(data, focus) if self.focus_tests else {}
        for name, focus_test in self.focus_tests:
            yield from self._results(name, focus_test(data, focus, values))
        if self.allowed is not None:
            yield from self._closed_results(data, focus, nodes)
        for inner in self.properties:
            yield from inner.results(data, nodes)
        for query in self.queries:
            yield from query.results(data, focus)

    def _value_nodes(self, data: Data, focus: Nodes) -> Nodes:
        """Return the value nodes, or none if no constraint tests them one by one."""
        if not (self.value_tests or self.properties or self.allowed is not None):
            return _NONE
        return self.path.ends(data, focus) if self.path else focus

    def _values(self, data: Data, focus: Nodes) -> Values:
        if not self.path:
            return {node: (node,) for node in focus}
        return self.path.cached_values(data, focus)

    def _by_focus(self, data: Data, focus: Nodes, wrong: Nodes) -> Values:
        """Return the focus nodes that have some of these value nodes, with those they have."""
        if not self.path:
            return {node: (node,) for node in wrong}
        values = self._values(data, focus)
        return {node: [v for v in values[node] if v in wrong] for node in _having(values, wrong)}

    def _not_allowed(self, data: Data, nodes: Nodes) -> Iterator[tuple[Term, str, Term]]:
        if self.allowed is not None:
            for predicate in data.columns.keys() - self.allowed:
                for node, objects in PredicatePath(predicate).values(data, nodes).items():
                    yield from ((node, predicate, value) for value in objects)

    def _closed_results(self, data: Data, focus: Nodes, nodes: Nodes) -> Iterator[Result]:
        extra: dict[Term, list[tuple[str, Term]]] = {}
        for node, predicate, value in self._not_allowed(data, nodes):
            extra.setdefault(node, []).append((predicate, value))
        component = component_of("closed")
        for owner, owned in self._by_focus(data, focus, frozenset(extra)).items():
            for predicate, value in (pair for node in owned for pair in extra[node]):
                yield Result(owner, value, self.node, component, predicate, self.templates)

    def _results(self, name: str, violations: Violations) -> Iterator[Result]:
        component = component_of(name)
        for focus, values in violations.items():
            for value in values:
                yield Result(
                    focus,
                    value,
                    self.node,
                    component,
                    self.path_node,
                    self.templates,
                    self.templates,
                )


class ShapeCompiler:
    """Compiles shapes, records what they read, and raises `UncoveredError` for the unknown."""

    def __init__(self, shapes: Shapes, reads: ReadSet, also_selected: Sequence[str]) -> None:
        self._shapes = shapes
        self._reads = reads
        self._also_selected = also_selected
        self._enclosing: list[Term] = []

    def shape(self, node: Term, focus: ReachedBy) -> Shape:
        shapes = self._shapes
        if node in self._enclosing:
            raise UncoveredError(message("it is recursive"))
        # The outermost shape was asked for, so it runs even if it is off by default.
        if self._enclosing and shapes.is_on(node, "deactivated"):
            return Shape(node)
        self._enclosing.append(node)
        shape = Shape(node, templates=shapes.templates(node))
        values = focus
        if paths := shapes.values(node, SH + "path"):
            if len(paths) > 1:
                raise UncoveredError(message("a shape has two paths"))
            shape.path_node, shape.path = paths[0], read_path(shapes, paths[0])
            values = shape.path.record_reads(self._reads, focus)
        for predicate, arguments in shapes.properties(node).items():
            name = predicate.removeprefix(SH)
            # A shape has sh:select if it is its own SPARQL constraint.
            if name not in (predicate, "select") and name not in NOT_CONSTRAINTS:
                for argument in arguments:
                    self._add(shape, name, argument, focus, values)
        self._enclosing.pop()
        return shape

    def _add(
        self, shape: Shape, name: str, argument: Term, focus: ReachedBy, values: ReachedBy
    ) -> None:
        shapes = self._shapes
        if name in _OF_PROPERTY_SHAPES and not shape.path:
            raise UncoveredError(message("a node shape has sh:{name}", name=name))
        if name == "property":
            if shapes.value(argument, SH + "path") is None:
                raise UncoveredError(message("a property shape has no path"))
            shape.properties.append(self.shape(argument, values))
        elif name == "sparql":
            if not shapes.is_on(argument, "deactivated"):
                query = SparqlConstraint(
                    shapes, shape.node, argument, self._reads, focus, self._also_selected
                )
                shape.queries.append(query)
        elif name == "closed":
            if argument == TRUE:
                self._reads.everything(values)
                shape.allowed = self._allowed(shape.node)
        elif name == "uniqueLang":
            if argument == TRUE:
                shape.focus_tests.append((name, _languages_repeated))
        elif name == "hasValue":
            shape.focus_tests.append((name, partial(_lacking, argument)))
        elif name in COUNTS:
            shape.focus_tests.append((name, self._count(shape.node, name, argument, values)))
        elif name in _PAIRS:
            self._reads.objects(_iri(argument), focus)
            shape.focus_tests.append((name, partial(_compared, name, _iri(argument))))
        else:
            shape.value_tests.append((name, self._value_test(shape.node, name, argument, values)))

    def _allowed(self, node: Term) -> set[Term]:
        shapes = self._shapes
        inner = shapes.values(node, SH + "property")
        paths = {path for each in inner for path in shapes.values(each, SH + "path")}
        return paths.union(*map(shapes.members, shapes.values(node, SH + "ignoredProperties")))

    def _count(self, node: Term, name: str, argument: Term, values: ReachedBy) -> FocusTest:
        count = partial(_too_few if "min" in name.lower() else _too_many, _number(argument))
        if not name.startswith("qualified"):
            return count
        wanted = self._shapes.value(node, SH + "qualifiedValueShape")
        if wanted is None:
            raise UncoveredError(message("a qualified count has no shape"))
        inner = self.shape(wanted, values)
        siblings = [
            self.shape(sibling, values) for sibling in self._siblings(node) if sibling != wanted
        ]

        def test(data: Data, focus: Nodes, values: Values) -> Violations:
            nodes = all_of(values)
            nodes -= inner.failing(data, nodes)
            for sibling in siblings:
                nodes = sibling.failing(data, nodes)
            counted = {f: [v for v in values[f] if v in nodes] for f in _having(values, nodes)}
            return count(data, focus, counted)

        return test

    def _siblings(self, node: Term) -> list[Term]:
        shapes = self._shapes
        if not shapes.is_on(node, "qualifiedValueShapesDisjoint"):
            return []
        return [
            wanted
            for parent in shapes.subjects(SH + "property", node)
            for sibling in shapes.values(parent, SH + "property")
            for wanted in shapes.values(sibling, SH + "qualifiedValueShape")
        ]

    def _value_test(self, node: Term, name: str, argument: Term, values: ReachedBy) -> ValueTest:
        if name == "class":
            self._reads.instances(argument, values)
            return lambda data, nodes: nodes - data.instances(argument)
        if name == "in":
            listed = set(self._shapes.members(argument))
            return lambda _, nodes: nodes - listed
        if name == "node":
            if self._shapes.values(argument, SH + "path"):
                raise UncoveredError(message("sh:node names a property shape"))
            return self.shape(argument, values).failing
        if name == "not":
            inner = self.shape(argument, values)
            return lambda data, nodes: nodes - inner.failing(data, nodes)
        if name in _LOGICAL:
            members = [self.shape(member, values) for member in self._shapes.members(argument)]
            return partial(_LOGICAL[name], members)
        if name in _ON_TEXTS:
            return partial(_wrong_texts, _text_test(self._shapes, node, name, argument))
        is_right = term_test(self._shapes, node, name, argument)
        return lambda _, nodes: frozenset(filterfalse(is_right, nodes))


def term_test(shapes: Shapes, shape: Term, name: str, argument: Term) -> Callable[[Term], bool]:
    """Compile a constraint that needs nothing but the value node."""
    if name in _ON_TEXTS:
        matches = _text_test(shapes, shape, name, argument)
        return lambda node: any(map(matches, _texts(frozenset([node]))[1]))
    if name == "nodeKind" and argument in NODE_KINDS:
        return NODE_KINDS[argument]
    if name == "datatype":
        return partial(_has_datatype, _iri(argument))
    if name in BOUNDS and isinstance(argument, Literal):
        return lambda node: literals.compare(BOUNDS[name], node, argument) == TRUE
    if name == "languageIn":
        return partial(_is_in_language, list(map(_string, shapes.members(argument))))
    raise UncoveredError(message("it has sh:{name}", name=name))


def _text_test(shapes: Shapes, shape: Term, name: str, argument: Term) -> Callable[[str], object]:
    if name == "pattern":
        flags = shapes.value(shape, SH + "flags") or Literal("")
        return patterns.compiled(_string(argument), _string(flags)).search
    length = _number(argument)
    if name == "minLength":
        return lambda text: len(text) >= length
    return lambda text: len(text) <= length


def _having(values: Values, wanted: Nodes) -> Nodes:
    """Return the nodes that have one of the wanted values."""
    if not wanted:
        return _NONE
    return frozenset(compress(values, map(not_, map(wanted.isdisjoint, values.values()))))


def _failing_any(members: list[Shape], data: Data, nodes: Nodes) -> Nodes:
    return _NONE.union(*(member.failing(data, nodes) for member in members))


def _failing_all(members: list[Shape], data: Data, nodes: Nodes) -> Nodes:
    for member in members:
        nodes = member.failing(data, nodes)
    return nodes


def _not_exactly_one(members: list[Shape], data: Data, nodes: Nodes) -> Nodes:
    failures = Counter(node for member in members for node in member.failing(data, nodes))
    return frozenset(node for node in nodes if failures[node] != len(members) - 1)


_LOGICAL = {"and": _failing_any, "or": _failing_all, "xone": _not_exactly_one}


def _wrong_texts(is_right: Callable[[str], object], data: Data, nodes: Nodes) -> Nodes:
    with_text, texts = data.cached_in_batch(("texts", nodes), lambda: _texts(nodes))
    return nodes.difference(compress(with_text, map(is_right, texts)))


def _texts(nodes: Nodes) -> tuple[list[Term], list[str]]:
    """Return the nodes that have a text, which a blank node has not, and their texts."""
    with_text = [node for node in nodes if isinstance(node, Literal) or is_named_node(node)]
    return with_text, [node.text if isinstance(node, Literal) else node for node in with_text]


def _has_datatype(datatype: str, node: Term) -> bool:
    if not isinstance(node, Literal):
        return False
    return literals.datatype_of(node) == datatype and literals.is_well_formed(node)


def _is_in_language(ranges: list[str], node: Term) -> bool:
    if not (isinstance(node, Literal) and node.language):
        return False
    if "*" in ranges:
        return True
    return any(literals.language_matches(literals.language_of(node), wanted) for wanted in ranges)


def _too_few(least: int, _: Data, focus: Nodes, values: Values) -> Violations:
    enough = values.keys() if least == 1 else {f for f in values if len(values[f]) >= least}
    return dict.fromkeys(focus - enough, _NO_VALUE) if least else {}


def _too_many(most: int, _: Data, __: Nodes, values: Values) -> Violations:
    return {focus: _NO_VALUE for focus, nodes in values.items() if len(nodes) > most}


def _lacking(value: Term, _: Data, focus: Nodes, values: Values) -> Violations:
    return dict.fromkeys(focus - _having(values, frozenset([value])), _NO_VALUE)


def _languages_repeated(_: Data, __: Nodes, values: Values) -> Violations:
    violations = {}
    for focus, nodes in values.items():
        if len(nodes) > 1:
            tags = [node.language for node in nodes if isinstance(node, Literal) and node.language]
            if len(set(tags)) < len(tags):
                violations[focus] = _NO_VALUE
    return violations


def _compared(name: str, predicate: str, data: Data, focus: Nodes, values: Values) -> Violations:
    column, violations = data.objects(predicate), {}
    for node in focus if name == "equals" else values.keys() & column.keys():
        own, others = values.get(node, ()), column.get(node, ())
        if name in ORDERS:
            sign = ORDERS[name]
            wrong = {v for v in own for other in others if literals.compare(sign, v, other) != TRUE}
        else:
            wrong = set(own) ^ set(others) if name == "equals" else set(own) & set(others)
        if wrong:
            violations[node] = list(wrong)
    return violations


def component_of(name: str) -> str:
    return f"{SH}{name[0].upper()}{name[1:]}ConstraintComponent"


def _iri(node: Term) -> str:
    if not (isinstance(node, str) and is_named_node(node)):
        raise UncoveredError(message("a parameter is not an IRI"))
    return node


def _string(node: Term) -> str:
    if not isinstance(node, Literal):
        raise UncoveredError(message("a parameter is not a string"))
    return node.text


def _number(node: Term) -> int:
    number = literals.integer_of(node)
    if number is None or number < 0:
        raise UncoveredError(message("a parameter is not a count"))
    return number
