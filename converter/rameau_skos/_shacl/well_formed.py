"""Finds what an engine would pass over in a shapes graph, and so leave unchecked in silence."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from difflib import get_close_matches
from functools import partial
from typing import NamedTuple

from rameau_skos._rdf.terms import RDF, RS, XSD, Literal, Term, is_blank, is_named_node
from rameau_skos._shacl import core, literals, selects
from rameau_skos._shacl.shapes import QUERIES, SH, TARGETS, TO_A_SHAPE, Shapes, local_name, text_of
from rameau_skos._shacl.sparql.parser import iris_in
from rameau_skos._support.language import Message, message

Statement = tuple[Term, str, Term]

# The parameters that give a constraint component its name.
_CONSTRAINTS = (
    *("class", "datatype", "nodeKind", "minCount", "maxCount", *core.BOUNDS, "minLength"),
    *("maxLength", "pattern", "languageIn", "uniqueLang", "equals", "disjoint", *core.ORDERS),
    *("not", "and", "or", "xone", "node", "property", "qualifiedMinCount", "qualifiedMaxCount"),
    *("closed", "hasValue", "in", "expression"),
)
_OF_SHAPES = {SH + name for name in (*_CONSTRAINTS, *core.NOT_CONSTRAINTS, "sparql")}
_OF_OTHER_NODES = (
    *("inversePath", "alternativePath", "zeroOrMorePath", "oneOrMorePath", "zeroOrOnePath"),
    *("select", "ask", "prefix", "namespace", "parameter", "optional", "labelTemplate"),
    *("validator", "nodeValidator", "propertyValidator", "shapesGraph", "suggestedShapesGraph"),
    # A report, which a file of test cases holds beside its shapes.
    *("conforms", "result", "shapesGraphWellFormed", "detail", "focusNode", "value"),
    *("resultMessage", "resultPath", "resultSeverity"),
    *("sourceConstraint", "sourceShape", "sourceConstraintComponent"),
    "nodeShape",  # of a draft of SHACL, and left in the data of the W3C's cases
    # The advanced features that pySHACL runs, or that change no verdict.
    *("returnType", "filterShape", "nodes", "intersection", "union"),
    *("resultAnnotation", "annotationProperty", "annotationValue", "annotationVarName"),
    *("condition", "subject", "predicate", "object", "construct", "update"),
)
_CLASSES_AND_VALUES = (
    *("Shape", "NodeShape", "PropertyShape", "PropertyGroup", "NodeKind", "PrefixDeclaration"),
    *("Severity", "Info", "Warning", "Violation"),
    *("ValidationReport", "ValidationResult", "AbstractResult", "ResultAnnotation"),
    *("ConstraintComponent", "Parameter", "Parameterizable", "Validator"),
    *("SPARQLConstraint", "SPARQLConstraintComponent", "SPARQLAskValidator"),
    *("SPARQLSelectValidator", "SPARQLExecutable", "SPARQLAskExecutable", "SPARQLSelectExecutable"),
    *("Target", "TargetType", "SPARQLTarget", "SPARQLTargetType", "Function", "SPARQLFunction"),
    *("this", "Rule", "TripleRule", "SPARQLRule"),
    *("SPARQLConstructExecutable", "SPARQLUpdateExecutable"),
)
_PROPERTIES = _OF_SHAPES | {SH + name for name in _OF_OTHER_NODES}
_NEED_A_PATH = {SH + name for name in ("qualifiedValueShape", *core.ORDERS)}
_INFERENCE = (SH + "entailment", SH + "rule")
_TERMS = _PROPERTIES.union(
    _INFERENCE,
    (SH + name for name in _CLASSES_AND_VALUES),
    map(str, core.NODE_KINDS),
    map(core.component_of, _CONSTRAINTS),
)

# With the slips that are made in typing it.
_NAMESPACE = re.compile(r"https?://(www\.)?w3\.org/ns/shacl[#/](?=.)")


class _Kind(NamedTuple):
    """What SHACL 1.0 takes as the value of some parameters."""

    name: Message
    has: Callable[[Shapes, Term], bool]
    parameters: tuple[str, ...]


def _is_typed(name: str, _: Shapes, term: Term) -> bool:
    datatype = XSD + name
    return isinstance(term, Literal) and term.datatype == datatype and literals.is_well_formed(term)


_KINDS = (
    _Kind(
        message("an IRI"),
        lambda _, term: is_named_node(term),
        (
            *("class", "datatype", "equals", "disjoint", *core.ORDERS, "severity"),
            *("targetClass", "targetSubjectsOf", "targetObjectsOf"),
        ),
    ),
    _Kind(
        message("true or false"),
        partial(_is_typed, "boolean"),
        ("closed", "uniqueLang", "deactivated", "qualifiedValueShapesDisjoint"),
    ),
    _Kind(
        message("an integer"),
        partial(_is_typed, "integer"),
        (*core.COUNTS, "minLength", "maxLength"),
    ),
    _Kind(
        message("a literal"),
        lambda _, term: isinstance(term, Literal),
        (*core.BOUNDS, "pattern", "flags", "message"),
    ),
    _Kind(
        message("a list"),
        lambda shapes, term: term == RDF + "nil" or bool(shapes.values(term, RDF + "first")),
        ("in", "languageIn", "ignoredProperties", "and", "or", "xone"),
    ),
    _Kind(
        message("a shape"),
        lambda _, term: not isinstance(term, Literal),
        ("node", "property", "not", "qualifiedValueShape"),
    ),
    _Kind(
        message("an IRI or a literal"),
        lambda _, term: not is_blank(term),
        ("targetNode",),
    ),
    _Kind(
        message("a kind of node, such as sh:IRI"),
        lambda _, term: term in core.NODE_KINDS,
        ("nodeKind",),
    ),
)
_KIND_OF = {SH + name: kind for kind in _KINDS for name in kind.parameters}


def faults_of(
    shapes: Shapes, vocabularies: Mapping[str, Collection[str]]
) -> Iterator[tuple[Statement, Message]]:
    """Yield each statement that would not be honoured, with the cause.

    `vocabularies` has, by namespace, all the terms of those that are known besides SHACL's.
    """
    # pySHACL also takes a prefix that is declared for another query.
    anywhere = selects.declared_by(shapes, (subject for subject, _, _ in shapes.triples()))
    for statement in shapes.triples():
        subject, predicate, value = statement
        if str(subject).startswith(SH) and not _is_shape(shapes, subject):
            continue  # a copy of SHACL's own vocabulary
        named = [value] if isinstance(value, str) else []
        if predicate in QUERIES:
            own = selects.declared_by(shapes, selects.prefix_holders(shapes, subject))
            named += iris_in(text_of(value), anywhere | own)
        # What the file itself describes is the user's own term, wherever they have put it.
        causes = [
            _unknown(predicate, _PROPERTIES, {} if shapes.properties(predicate) else vocabularies),
            *(_unknown(iri, _TERMS, vocabularies) for iri in named if not shapes.properties(iri)),
        ]
        if not causes[0]:
            causes += _misused(shapes, statement)
        for cause in filter(None, causes):
            yield statement, cause


def _unknown(
    iri: str, of_shacl: Collection[str], vocabularies: Mapping[str, Collection[str]]
) -> Message | None:
    if _NAMESPACE.match(iri) and iri not in of_shacl:
        term = _shortened(iri)
        if iri in _INFERENCE:
            return message("{term} asks for inference, and none is made", term=term)
        if iri.startswith((SH + "js", SH + "JS")):
            return message("{term} is SHACL-JS, which is not supported", term=term)
        return message(
            "{term} is not in SHACL 1.0. The nearest term is {nearest}",
            term=term,
            nearest=_nearest(iri, of_shacl),
        )
    for namespace, terms in vocabularies.items():
        if iri.startswith(namespace) and iri != namespace and iri not in terms:
            return message(
                "{term} is not a term of rameau-skos. The nearest is {nearest}",
                term=_shortened(iri),
                nearest=_nearest(iri, terms),
            )
    return None


def _nearest(iri: str, terms: Collection[str]) -> str:
    name = local_name(iri.rstrip(":"))
    # Of two that differ only by a capital, as a class and a property do, the like one is kept.
    ordered = sorted(terms, key=lambda term: (local_name(term)[0] == name[:1], term))
    by_name = {local_name(term).lower(): term for term in ordered}
    return _shortened(by_name[get_close_matches(name.lower(), by_name, n=1, cutoff=0)[0]])


def _shortened(iri: str) -> str:
    for prefix, namespace in (("sh:", SH), ("rs:", RS)):
        if iri.startswith(namespace):
            return prefix + iri.removeprefix(namespace)
    return f"<{iri}>"


def _misused(shapes: Shapes, statement: Statement) -> Iterator[Message]:
    """Yield the cause, if a term of SHACL has the wrong kind of value or is in the wrong place."""
    subject, predicate, value = statement
    term = _shortened(predicate)
    if (kind := _KIND_OF.get(predicate)) and not kind.has(shapes, value):
        yield message("in SHACL 1.0, the value of {term} is {kind}", term=term, kind=kind.name)
    elif predicate == RDF + "reifies" and SH in text_of(value):
        yield message("in SHACL 1.0, a constraint has no annotation")
    elif predicate in _NEED_A_PATH and not shapes.values(subject, SH + "path"):
        yield message("a node shape has sh:{name}", name=local_name(predicate))
    elif predicate.startswith(SH) and predicate not in _OF_SHAPES and _is_shape(shapes, subject):
        # A shape can be its own SPARQL constraint, or a component as well.
        is_query = shapes.subjects(SH + "sparql", subject)
        if not (is_query or shapes.values(subject, SH + "parameter")):
            yield message("{term} means nothing on a shape", term=term)


def _is_shape(shapes: Shapes, node: Term) -> bool:
    has_target = any(shapes.values(node, target) for target in TARGETS)
    return has_target or any(shapes.subjects(predicate, node) for predicate in TO_A_SHAPE)
