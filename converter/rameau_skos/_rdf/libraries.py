"""Our descriptions as the objects of pyoxigraph and rdflib."""

import logging
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

import pyoxigraph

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
        for verb, value in statements:
            yield pyoxigraph.Triple(node, pyoxigraph.NamedNode(verb), term(value))


def to_rdflib(descriptions: Iterable[Description], prefixes: Mapping[str, str]) -> "rdflib.Graph":
    from rdflib import Graph, Literal, URIRef

    graph = Graph(bind_namespaces="none")
    for prefix, namespace in prefixes.items():
        graph.bind(prefix, namespace)
    for subject, statements in descriptions:
        for verb, value in statements:
            term = URIRef(value) if isinstance(value, str) else Literal(*value)
            graph.add((URIRef(subject), URIRef(verb), term))
    return graph
