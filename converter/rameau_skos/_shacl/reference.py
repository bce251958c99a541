"""Runs a shape in pySHACL, on data that rdflib holds.

pySHACL finds the focus nodes, follows the paths and combines the shapes. It departs from the
standard on literals, and on what a query's solution means. So in its copy of the shapes those
constraints are replaced by ours, under a parameter that no other caller of pySHACL has.
"""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, cast

import pyshacl
import rdflib
from pyshacl.constraints import ALL_CONSTRAINT_PARAMETERS, CONSTRAINT_PARAMETERS_MAP
from pyshacl.constraints.constraint_component import ConstraintComponent
from pyshacl.errors import ReportableRuntimeError, ShapeRecursionWarning, ValidationFailure
from pyshacl.helper.sparql_query_helper import SPARQLQueryHelper
from rdflib.collection import Collection

from rameau_skos._rdf.libraries import from_rdflib_term, quietly, rdflib_term
from rameau_skos._rdf.terms import PROJECT, TRUE, TYPE, Term, is_blank
from rameau_skos._shacl import core, literals, selects
from rameau_skos._shacl.paths import (
    REPEATS,
    AlternativePath,
    PredicatePath,
    PropertyPath,
    RepeatedPath,
    SequencePath,
    read_path,
)
from rameau_skos._shacl.rdflib_queries import Queries, one_line
from rameau_skos._shacl.shapes import (
    SH,
    SUBCLASS_OF,
    TARGETS,
    Result,
    ShapeError,
    Shapes,
    UncoveredError,
    local_name,
    text_of,
)
from rameau_skos._support.gathering import reachable
from rameau_skos._support.language import message

_SH = rdflib.Namespace(SH)
_OURS = rdflib.URIRef(PROJECT + "tool#constraint")
_ON_A_TERM = ("datatype", "pattern", "minLength", "maxLength", "languageIn", *core.BOUNDS)
_ON_EACH_VALUE = (*_ON_A_TERM, *core.ORDERS)
_REPLACED = {SH + name for name in (*_ON_EACH_VALUE, "sparql")}

# Gives the results for a focus node and its value nodes. It is first given pySHACL's shape.
_Constraint = Callable[[Any, Term, list[Term]], Iterable[Result]]


class _Carrier(rdflib.Literal):
    """A literal that takes one of our constraints or results through pySHACL's graphs."""

    load: Any


def _carrying(load: object) -> _Carrier:
    carrier = _Carrier(str(id(load)))
    carrier.load = load
    return carrier


class _OurComponent(ConstraintComponent):
    """Runs the constraints of ours that a shape carries."""

    shape: Any

    @classmethod
    def constraint_parameters(cls) -> list[rdflib.URIRef]:
        return [_OURS]

    @classmethod
    def constraint_name(cls) -> str:
        return "ours"

    def evaluate(self, _: Any, data: Any, values: Any, __: Any) -> tuple[bool, list[Any]]:
        reports = [
            self.make_v_result(data, focus, source_constraint=_carrying(result))
            for constraint in self.shape.objects(_OURS)
            for focus, nodes in values.items()
            for result in constraint.load(
                self.shape, from_rdflib_term(focus), list(map(from_rdflib_term, nodes))
            )
        ]
        return not reports, reports


ALL_CONSTRAINT_PARAMETERS.append(_OURS)
CONSTRAINT_PARAMETERS_MAP[_OURS] = _OurComponent


def run(shapes: Shapes, shape: Term, data: rdflib.Graph) -> list[Result] | None:
    """Return the results, or None if the shape has no focus node."""
    # Without this flag pySHACL would pass over these features and say nothing.
    advanced = shapes.uses(SH + "target") or shapes.uses(SH + "expression")
    advanced |= bool(shapes.subjects(TYPE, SH + "SPARQLFunction"))
    focus_nodes = []

    def note_focus(_: Any, focus: Term, __: list[Term]) -> Iterable[Result]:
        focus_nodes.append(focus)
        return ()

    with quietly():
        warnings.simplefilter("error", ShapeRecursionWarning)
        try:
            queries = Queries(data, shapes)
            graph = _copy_for_pyshacl(shapes, shape, queries)
            graph.add((rdflib_term(shape), _OURS, _carrying(note_focus)))
            _, report, _ = pyshacl.validate(
                queries, shacl_graph=graph, advanced=advanced, inplace=True
            )
            if isinstance(report, ValidationFailure):
                raise report
        except ShapeError:
            raise
        except UncoveredError as error:
            raise ShapeError(error.args[0], shape) from None
        except ShapeRecursionWarning:
            cause = message(
                "the check is incomplete, since pySHACL backed out of its recursion. "
                "Follow the links with sh:zeroOrMorePath instead."
            )
            raise ShapeError(cause, shape) from None
        except Exception as error:  # an ill-formed shape can raise almost anything
            said = error.message if isinstance(error, ReportableRuntimeError) else error
            # What follows is a link, or every step of a recursion that has no end.
            opening = re.split("For reference|(?<=too deep)!", str(said))[0]
            raise ShapeError(one_line(opening), shape) from None
        return list(_results(shapes, report)) if focus_nodes else None


def _copy_for_pyshacl(shapes: Shapes, shape: Term, queries: Queries) -> rdflib.Graph:
    """Copy the shapes, so that only this one has targets, and with our constraints."""
    graph = rdflib.Graph()
    # pySHACL would not take for a shape one that has no type, and only a custom target.
    if {SH + "NodeShape", SH + "PropertyShape"}.isdisjoint(shapes.values(shape, TYPE)):
        kind = _SH.PropertyShape if shapes.values(shape, SH + "path") else _SH.NodeShape
        graph.add((rdflib_term(shape), rdflib.RDF.type, kind))
    if shapes.is_class(shape):
        graph.add((rdflib_term(shape), _SH.targetClass, rdflib_term(shape)))
    components = _components(shapes)
    for subject, predicate, value in shapes.triples():
        is_target = predicate in TARGETS or (predicate == TYPE and value in shapes.metaclasses)
        # The shape was asked for, so it runs even if it is off by default.
        is_left_out = predicate == SH + "deactivated" if subject == shape else is_target
        if not (is_left_out or predicate in _REPLACED or subject in components):
            graph.add((rdflib_term(subject), rdflib.URIRef(predicate), rdflib_term(value)))
        if predicate == SH + "prefixes":
            # pySHACL does not follow owl:imports to the declarations, even within the file.
            for holder in selects.prefix_holders(shapes, subject):
                for declaration in shapes.values(holder, SH + "declare"):
                    graph.add((rdflib_term(value), _SH.declare, rdflib_term(declaration)))
    for node in shapes.within(shape):
        for path in filter(is_blank, shapes.values(node, SH + "path")):
            graph.remove((rdflib_term(node), _SH.path, rdflib_term(path)))
            graph.add((rdflib_term(node), _SH.path, _written(read_path(shapes, path), graph)))
        for constraint in _constraints(shapes, node, components, queries):
            graph.add((rdflib_term(node), _OURS, _carrying(constraint)))
    return graph


def _written(path: PropertyPath, graph: rdflib.Graph) -> rdflib.term.Node:
    """Write a path with no inverse but of a predicate: pySHACL does not reverse a sequence."""
    node = rdflib.BNode()
    match path:
        case PredicatePath(iri, is_inverse=False):
            return rdflib.URIRef(iri)
        case PredicatePath(iri):
            graph.add((node, _SH.inversePath, rdflib.URIRef(iri)))
        case RepeatedPath(step, sign):
            graph.add((node, _SH[REPEATS[sign]], _written(step, graph)))
        case SequencePath(steps):
            Collection(graph, node, [_written(step, graph) for step in steps])
        case AlternativePath(choices):
            graph.add((node, _SH.alternativePath, _written(SequencePath(choices), graph)))
    return node


def _components(shapes: Shapes) -> list[Term]:
    """List the constraint components that the shapes define."""
    top: list[Term] = [SH + "ConstraintComponent"]
    kinds = reachable(top, lambda kind: shapes.subjects(SUBCLASS_OF, kind))
    defined = (node for kind in kinds for node in shapes.subjects(TYPE, kind))
    return [node for node in dict.fromkeys(defined) if not str(node).startswith(SH)]


def _constraints(
    shapes: Shapes, shape: Term, components: list[Term], queries: Queries
) -> Iterator[_Constraint]:
    path = shapes.value(shape, SH + "path")

    def on_each_value(name: str, argument: Term) -> _Constraint:
        test = None if name in core.ORDERS else core.term_test(shapes, shape, name, argument)

        def is_right(focus: Term, value: Term) -> bool:
            if test:
                return test(value)
            others = queries.objects(rdflib_term(focus), rdflib_term(argument))
            order = partial(literals.compare, core.ORDERS[name], value)
            return all(order(from_rdflib_term(other)) == TRUE for other in others)

        return lambda _, focus, values: (
            Result(focus, value, shape, core.component_of(name), path, shapes.templates(shape))
            for value in values
            if not is_right(focus, value)
        )

    for name in _ON_EACH_VALUE:
        yield from (on_each_value(name, argument) for argument in shapes.values(shape, SH + name))
    for node in shapes.values(shape, SH + "sparql"):
        if not shapes.is_on(node, "deactivated"):
            yield _Query(shapes, shape, node, selects.SPARQL_COMPONENT, {}, queries).results
    for component in components:
        for arguments in _arguments(shapes, shape, component):
            kind = "propertyValidator" if path else "nodeValidator"
            validators = shapes.values(component, SH + kind)
            if not (validators := validators or shapes.values(component, SH + "validator")):
                cause = message("{component} has no validator for it", component=component)
                raise ShapeError(cause, shape)
            yield _Query(shapes, shape, validators[0], component, arguments, queries).results


def _arguments(shapes: Shapes, shape: Term, component: Term) -> Iterator[dict[str, Term]]:
    """Yield by name the values that a shape gives to a component, for each use of it."""
    choices = []
    for parameter in shapes.values(component, SH + "parameter"):
        predicate = str(shapes.value(parameter, SH + "path"))
        values = shapes.values(shape, predicate)
        if values or not shapes.is_on(parameter, "optional"):
            choices.append([(local_name(predicate), value) for value in values])
    return map(dict, product(*choices) if choices else ())


@dataclass
class _Query:
    """A SPARQL constraint, or the validator of a component with the arguments of one shape."""

    shapes: Shapes
    shape: Term
    node: Term
    component: Term
    arguments: dict[str, Term]
    queries: Queries

    def results(self, in_pyshacl: Any, focus: Term, values: list[Term]) -> Iterator[Result]:
        shapes = self.shapes
        path = shapes.value(self.shape, SH + "path")
        templates = shapes.templates(self.shape, self.node)
        if self.arguments:
            templates = shapes.templates(self.shape) or shapes.templates(self.component, self.node)
        for bound in self._solutions(in_pyshacl, focus, values):
            if bound.get("failure") == TRUE:
                cause = message("its query reports a failure for {focus}.", focus=text_of(focus))
                raise ShapeError(cause, self.shape)
            if self.arguments and path:
                bound.setdefault("path", path)
            yield selects.result_of(bound, self.shape, str(self.component), path, templates)

    def _solutions(
        self, in_pyshacl: Any, focus: Term, values: list[Term]
    ) -> Iterator[dict[str, Term]]:
        """Yield the solutions of a SELECT, or one for each value that an ASK denies."""
        asks = self.shapes.values(self.node, SH + "ask") if self.arguments else []
        texts = asks or self.shapes.values(self.node, SH + "select")
        if len(texts) != 1:
            raise ShapeError(message("it does not have one sh:select"), self.shape)
        helper = cast(Any, SPARQLQueryHelper)(in_pyshacl, rdflib_term(self.node), text_of(texts[0]))
        helper.collect_prefixes()
        # It also refuses what SHACL forbids in a query, and puts in the shape's path.
        _, text = helper.pre_bind_variables(rdflib_term(focus), extravars=self.arguments)
        text = helper.apply_prefixes(text)
        given = {**self.arguments, "this": focus}
        if "currentShape" in text:
            given["currentShape"] = self.shape
        if asks:
            each = (given | {"value": value} for value in values)
            return (bound for bound in each if not self.queries.solutions(text, bound))
        return (given | bound for bound in self.queries.solutions(text, given))


def _results(shapes: Shapes, report: rdflib.Graph) -> Iterator[Result]:
    for node in report.objects(None, _SH.result):
        if isinstance(carrier := report.value(node, _SH.sourceConstraint), _Carrier):
            yield carrier.load
            continue
        focus, value, source, path = (
            None if (term := report.value(node, _SH[name])) is None else from_rdflib_term(term)
            for name in ("focusNode", "value", "sourceShape", "resultPath")
        )
        assert focus is not None
        assert source is not None
        component = str(report.value(node, _SH.sourceConstraintComponent))
        if path is None or is_blank(path):
            path = shapes.value(source, SH + "path")
        yield Result(focus, value, source, component, path, shapes.templates(source))
