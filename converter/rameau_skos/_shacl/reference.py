"""Runs a shape in pySHACL, on data that rdflib holds."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import pyshacl
import rdflib
from pyshacl.errors import ReportableRuntimeError
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.parserutils import CompValue

from rameau_skos._rdf.libraries import from_rdflib_term, quietly, rdflib_term
from rameau_skos._rdf.terms import TYPE, Literal, Term, is_blank
from rameau_skos._shacl import selects
from rameau_skos._shacl.shapes import SH, TARGETS, Result, Shapes, Texts
from rameau_skos._support.language import Message, message, quoted

_SH = rdflib.Namespace(SH)
_QUERIES = (SH + "select", SH + "ask", SH + "construct")
_VARIABLE = re.compile(r"[?$](\w+)")
_SEPARATOR = "\0\uffff"  # which no text has


class ShapeError(Exception):
    """A shape is ill-formed, or would fetch something."""

    def __init__(self, cause: Message, node: Term) -> None:
        super().__init__(cause)
        self.node = node


def run(shapes: Shapes, shape: Term, data: rdflib.Graph) -> list[Result]:
    # Without this flag pySHACL would pass over these features and say nothing.
    advanced = shapes.uses(SH + "target") or shapes.uses(SH + "expression")
    with quietly():
        graph = _with_one_target(shapes, shape)
        try:
            _, report, _ = pyshacl.validate(data, shacl_graph=graph, advanced=advanced)
        except Exception as error:  # an ill-formed shape can raise almost anything
            cause = error.message if isinstance(error, ReportableRuntimeError) else error
            raise ShapeError(_one_line(str(cause).partition("For reference")[0]), shape) from None
        if not isinstance(report, rdflib.Graph):
            raise ShapeError(_one_line(report), shape)
        return list(_results(shapes, report))


def check_queries(shapes: Shapes) -> None:
    """Refuse a query that does not parse, or that names a remote source."""
    for subject, predicate, value in shapes.triples():
        if predicate.startswith(SH + "js"):
            raise ShapeError(message("SHACL-JS is not supported"), subject)
        if predicate in _QUERIES and isinstance(value, Literal):
            try:
                parsed = parseQuery(value.text)
            except Exception as error:  # pyparsing's, or a plain Exception from rdflib
                raise ShapeError(
                    message("its query cannot be parsed: {error}", error=_one_line(error)), subject
                ) from None
            if {"ServiceGraphPattern", "DatasetClause"} & set(_clauses(parsed)):
                raise ShapeError(
                    message("its query has SERVICE or FROM, and nothing is fetched"), subject
                )


def _one_line(said: object) -> Message:
    return quoted(" ".join(str(said).split()))


def _clauses(tree: Any) -> Iterator[str]:
    if isinstance(tree, CompValue):
        yield tree.name
        tree = list(tree.values())
    if hasattr(tree, "__iter__") and not isinstance(tree, str):
        for branch in tree:
            yield from _clauses(branch)


def _with_one_target(shapes: Shapes, shape: Term) -> rdflib.Graph:
    """Copy the shapes for pySHACL, so that only this one has targets."""
    graph = rdflib.Graph()
    if shapes.is_class(shape):
        graph.add((rdflib_term(shape), _SH.targetClass, rdflib_term(shape)))
    for subject, predicate, value in shapes.triples():
        is_target = predicate in TARGETS or (predicate == TYPE and value in shapes.metaclasses)
        # The shape was asked for, so it runs even if it is off by default; sh:rule is inference.
        left_out = (SH + "deactivated", SH + "rule") if subject == shape else (SH + "rule",)
        if predicate not in left_out and (subject == shape or not is_target):
            graph.add((rdflib_term(subject), rdflib.URIRef(predicate), rdflib_term(value)))
        if predicate == SH + "prefixes":
            # pySHACL does not follow owl:imports to the declarations, even within the file.
            for declaration in selects.declarations(shapes, subject):
                graph.add((rdflib_term(value), _SH.declare, rdflib_term(declaration)))
        if predicate == SH + "sparql" and (templates := shapes.templates(subject, value)):
            probe = _bindings_probe(shapes.texts(value, SH + "select").values(), templates)
            graph.add((rdflib_term(value), _SH.message, rdflib.Literal(probe)))
    return graph


def _bindings_probe(queries: Iterable[str], templates: Texts) -> str:
    """Make a message that lists each variable of a SPARQL constraint with its value.

    pySHACL reports no bindings, but it fills them into every message.
    """
    names = _VARIABLE.findall(" ".join([*queries, *dict(templates).values()]))
    return "".join(f"{_SEPARATOR}{name}={{?{name}}}" for name in sorted(set(names)))


def _read_bindings(messages: list[str]) -> Texts:
    pairs = (pair.partition("=") for text in messages for pair in text.split(_SEPARATOR)[1:])
    return tuple(sorted({name: text for name, _, text in pairs if text != f"{{?{name}}}"}.items()))


def _results(shapes: Shapes, report: rdflib.Graph) -> Iterator[Result]:
    for node in report.objects(None, _SH.result):
        focus, value, source, path, constraint = (
            None if (term := report.value(node, _SH[name])) is None else from_rdflib_term(term)
            for name in ("focusNode", "value", "sourceShape", "resultPath", "sourceConstraint")
        )
        assert focus is not None
        assert source is not None
        component = str(report.value(node, _SH.sourceConstraintComponent))
        given = sorted(map(str, report.objects(node, _SH.resultMessage)))
        templates = shapes.templates(source, constraint or source)
        if not templates and not component.startswith(SH):
            # The validator of a custom component can have a message, which comes filled in.
            templates = tuple(("", text) for text in given[:1])
        if path is None or is_blank(path):
            path = shapes.value(source, SH + "path")
        yield Result(focus, value, source, component, path, templates, _read_bindings(given))
