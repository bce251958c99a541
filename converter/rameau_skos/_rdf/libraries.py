"""Our descriptions as the objects of pyoxigraph and rdflib."""

import logging
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

import pyoxigraph

from rameau_skos._rdf import terms
from rameau_skos._rdf.terms import Description, Term

if TYPE_CHECKING:
    import rdflib


@contextmanager
def quietly() -> Iterator[None]:
    """rdflib logs a traceback for each ill-typed literal, and pySHACL each error that it raises."""

    def drop(_: logging.LogRecord) -> bool:
        return False

    loggers = [logging.getLogger(name) for name in ("rdflib.term", "pyshacl-validate")]
    for logger in loggers:
        logger.addFilter(drop)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        for logger in loggers:
            logger.removeFilter(drop)


def to_oxigraph(descriptions: Iterable[Description]) -> Iterator[pyoxigraph.Triple]:
    def term(value: Term) -> pyoxigraph.NamedNode | pyoxigraph.Literal:
        if isinstance(value, str):
            return pyoxigraph.NamedNode(value)
        datatype = pyoxigraph.NamedNode(value.datatype) if value.datatype else None
        return pyoxigraph.Literal(value.text, language=value.language, datatype=datatype)

    for subject, statements in descriptions:
        node = pyoxigraph.NamedNode(subject)
        for predicate, value in statements:
            yield pyoxigraph.Triple(node, pyoxigraph.NamedNode(predicate), term(value))


def to_rdflib(descriptions: Iterable[Description], prefixes: Mapping[str, str]) -> "rdflib.Graph":
    from rdflib import Graph, Literal, URIRef

    graph = Graph(bind_namespaces="none")
    for prefix, namespace in prefixes.items():
        graph.bind(prefix, namespace)
    for subject, statements in descriptions:
        for predicate, value in statements:
            term = (
                URIRef(value)
                if isinstance(value, str)
                else Literal(value.text, value.language, value.datatype)
            )
            graph.add((URIRef(subject), URIRef(predicate), term))
    return graph


def from_oxigraph(quad: pyoxigraph.Quad) -> Description:
    subject, value = (
        term.value if isinstance(term, pyoxigraph.NamedNode) else str(term)
        for term in (quad.subject, quad.object)
    )
    if not isinstance(literal := quad.object, pyoxigraph.Literal):
        return Description(subject, [(quad.predicate.value, value)])
    is_plain = literal.language or literal.datatype.value == terms.XSD + "string"
    language = literal.language and _usual_case(literal.language)
    term = terms.Literal(literal.value, language, None if is_plain else literal.datatype.value)
    return Description(subject, [(quad.predicate.value, term)])


def _usual_case(tag: str) -> str:
    """The parser gives "ru-latn" for the "ru-Latn" that we write."""
    language, *rest = tag.split("-")
    return "-".join([language, *({2: s.upper(), 4: s.title()}.get(len(s), s) for s in rest)])
