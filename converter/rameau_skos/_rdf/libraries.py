"""Converts our terms to the objects of pyoxigraph and rdflib, and back."""

import logging
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING, cast

import pyoxigraph

from rameau_skos._rdf.terms import XSD, Description, Literal, Quad, Term, is_blank
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr
from rameau_skos._support.temporary import TemporaryFolder

if TYPE_CHECKING:
    import rdflib

OxigraphTerm = pyoxigraph.NamedNode | pyoxigraph.BlankNode | pyoxigraph.Literal | pyoxigraph.Triple

_STRING = XSD + "string"


@contextmanager
def quietly() -> Iterator[None]:
    """Silence rdflib's traceback for each ill-typed literal, and pySHACL's log of its errors."""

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


def bulk_load(store: pyoxigraph.Store, ntriples: Iterable[bytes]) -> None:
    """Load N-Triples or N-Quads. Blank nodes keep their names, so they can be traced back."""
    with closing(TemporaryFolder()) as folder:
        path = folder.path / "graph.nq"
        has_blank_nodes = False
        with path.open("wb") as file:
            for piece in ntriples:
                file.write(piece)
                has_blank_nodes = has_blank_nodes or b"_:" in piece
        # Lenient, since these IRIs have been checked already.
        if has_blank_nodes:
            store.bulk_extend(pyoxigraph.parse(path=path, lenient=True))
        else:
            store.bulk_load(path=path, lenient=True)


def to_oxigraph(descriptions: Iterable[Description]) -> Iterator[pyoxigraph.Triple]:
    for subject, statements in descriptions:
        node = oxigraph_node(subject)
        for predicate, value in statements:
            yield pyoxigraph.Triple(node, pyoxigraph.NamedNode(predicate), oxigraph_term(value))


def oxigraph_node(node: str) -> pyoxigraph.NamedNode | pyoxigraph.BlankNode:
    return pyoxigraph.BlankNode(node[2:]) if is_blank(node) else pyoxigraph.NamedNode(node)


def oxigraph_term(value: Term) -> OxigraphTerm:
    if not isinstance(value, str):
        language, _, direction = (value.language or "").partition("--")
        return pyoxigraph.Literal(
            value.text,
            language=language or None,
            direction=pyoxigraph.BaseDirection(direction) if direction else None,
            datatype=pyoxigraph.NamedNode(value.datatype) if value.datatype else None,
        )
    if value.startswith("<<"):
        [quad] = pyoxigraph.parse(f"<urn:s> <urn:p> {value} .", pyoxigraph.RdfFormat.N_TRIPLES)
        return cast(OxigraphTerm, quad.object)
    return oxigraph_node(value)


def from_oxigraph(term: OxigraphTerm) -> Term:
    if isinstance(term, pyoxigraph.NamedNode):
        return term.value
    if isinstance(term, pyoxigraph.BlankNode):
        return str(term)
    if isinstance(term, pyoxigraph.Triple):
        return f"<<( {term} )>>"
    if (language := term.language) is not None:
        direction = f"--{term.direction}" if term.direction else ""
        return Literal(term.value, usual_case(language) + direction or None)
    datatype = term.datatype.value
    return Literal(term.value, None, None if datatype == _STRING else datatype)


def from_oxigraph_quad(quad: pyoxigraph.Quad) -> Quad:
    subject, graph = quad.subject, quad.graph_name
    return (
        subject.value if isinstance(subject, pyoxigraph.NamedNode) else str(subject),
        quad.predicate.value,
        from_oxigraph(quad.object),
        None if isinstance(graph, pyoxigraph.DefaultGraph) else str(from_oxigraph(graph)),
    )


def rdflib_term(value: Term) -> "rdflib.term.Identifier":
    import rdflib

    if not isinstance(value, str):
        if value.language and "--" in value.language:
            raise InputError(
                tr(
                    "rdflib has no way to hold the direction in @{language}.",
                    language=value.language,
                )
            )
        return rdflib.Literal(value.text, value.language, value.datatype, normalize=False)
    if value.startswith("<<"):
        raise InputError(tr("rdflib has no way to hold the triple term {value}.", value=value))
    return rdflib.BNode(value[2:]) if is_blank(value) else rdflib.URIRef(value)


def from_rdflib_term(node: "rdflib.term.Node") -> Term:
    import rdflib

    if not isinstance(node, rdflib.Literal):
        return f"_:{node}" if isinstance(node, rdflib.BNode) else str(node)
    datatype = str(node.datatype or _STRING)
    language = node.language and usual_case(node.language)
    return Literal(str(node), language, None if datatype == _STRING else datatype)


def to_rdflib(descriptions: Iterable[Description], prefixes: Mapping[str, str]) -> "rdflib.Graph":
    import rdflib

    graph = rdflib.Graph(bind_namespaces="none")
    for prefix, namespace in prefixes.items():
        graph.bind(prefix, namespace)
    with quietly():
        for subject, statements in descriptions:
            for predicate, value in statements:
                graph.add((rdflib_term(subject), rdflib.URIRef(predicate), rdflib_term(value)))
    return graph


def rdflib_quads(graph: "rdflib.Graph") -> Iterator[Quad]:
    """Yield the statements of a graph, or of all the graphs of a dataset."""
    import rdflib

    parts, default = [graph], graph.identifier
    if isinstance(graph, rdflib.ConjunctiveGraph):
        parts, default = list(graph.store.contexts()), graph.default_context.identifier
    for part in parts:
        name = None if part.identifier == default else str(from_rdflib_term(part.identifier))
        for subject, predicate, value in part.triples((None, None, None)):
            yield str(from_rdflib_term(subject)), str(predicate), from_rdflib_term(value), name


@lru_cache(maxsize=256)
def usual_case(tag: str) -> str:
    """Spell a tag as in "ru-Latn", since parsers differ on whether they keep its case."""
    # Subtags and their separators, which in a malformed tag can be underscores.
    parts = re.split("([-_])", tag.lower())
    for rank in range(2, len(parts), 2):
        subtag = parts[rank]
        if len(subtag) == 1:
            break  # what follows is private, or an extension
        parts[rank] = {2: subtag.upper(), 4: subtag.title()}.get(len(subtag), subtag)
    return "".join(parts)
