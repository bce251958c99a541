"""RDF from a file or from another library, as passages of statements about one subject."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pyoxigraph

from rameau_skos._documents.origins import Notice, Origin
from rameau_skos._rdf import libraries
from rameau_skos._rdf.reading import RdfFile
from rameau_skos._rdf.terms import RDF, Literal, Triple
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import message, plural_message, tr
from rameau_skos._vocabulary.graph import Graph, Passage, RdfSource

_NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_UNTAGGED = RDF + "langString"


class FileSource(RdfSource):
    def __init__(self, file: RdfFile, *, is_named: bool) -> None:
        self.name = file.name
        self.is_named = is_named
        self._file = file

    def passages(self, notices: list[Notice]) -> Iterator[Passage]:
        if self._file.has_decomposed_accents():
            text = message(
                "it has decomposed accents (NFD). RDF is read as written, so such text does not "
                "equal the same text as it is usually typed"
            )
            notices.append(Notice(Origin(self.name), text))
        triples = ((_triple(quad), line) for quad, line in self._file.quads())
        return _runs(triples, self.name, notices)


class LibrarySource(RdfSource):
    """An `rdflib.Graph` or a `pyoxigraph.Store`, with all its named graphs."""

    def __init__(self, graph: Any) -> None:
        self._graph = graph
        self._is_store = isinstance(graph, pyoxigraph.Store | pyoxigraph.Dataset)
        self.name = "<pyoxigraph>" if self._is_store else "<rdflib>"

    def passages(self, notices: list[Notice]) -> Iterator[Passage]:
        triples = (
            map(_triple, self._graph) if self._is_store else libraries.from_rdflib(self._graph)
        )
        return _runs(((triple, 0) for triple in triples), self.name, notices)


class GraphSource(RdfSource):
    """A vocabulary that is one input among others."""

    name = "<vocabulary>"

    def __init__(self, graph: Graph, paths: list[Path]) -> None:
        self._graph = graph
        self.paths, self.damaged = paths, graph.account.damaged

    def passages(self, notices: list[Notice]) -> Iterator[Passage]:
        return (
            Passage(*description, Origin(self.name)) for description in self._graph.descriptions()
        )


def _triple(quad: pyoxigraph.Quad) -> Triple:
    subject = quad.subject
    node = subject.value if isinstance(subject, pyoxigraph.NamedNode) else str(subject)
    return node, quad.predicate.value, libraries.from_oxigraph(quad.object)


def _runs(
    triples: Iterable[tuple[Triple, int]], name: str, notices: list[Notice]
) -> Iterator[Passage]:
    run, untagged, predicates = None, 0, set()
    for (subject, predicate, value), line in triples:
        if not run or subject != run.subject:
            if run:
                yield run
            run = Passage(subject, [], Origin(name, line=line or None))
            _check_node(subject, name, line)
        if predicate not in predicates:
            _check_node(predicate, name, line)
            predicates.add(predicate)
        if isinstance(value, str):
            _check_node(value, name, line)
        elif value.datatype == _UNTAGGED:
            # data.bnf.fr has published these. No strict parser would read them back.
            value = Literal(value.text)
            untagged += 1
        run.statements.append((predicate, value))
    if run:
        yield run
    if untagged:
        text = plural_message(
            untagged,
            "{count:,} rdf:langString literal with no language was read as plain text",
            "{count:,} rdf:langString literals with no language were read as plain text",
        )
        notices.append(Notice(Origin(name), text))


def _check_node(node: str, name: str, line: int) -> None:
    """Refuse an IRI that no syntax could write, which rdflib and lenient parsers accept."""
    if (_NOT_IN_IRI.search(node) or not _SCHEME.match(node)) and not node.startswith(("_:", "<<(")):
        place = f"{name}:{line}" if line else name
        raise InputError(
            tr("{place}: {node!r} is not an absolute IRI.", place=place, node=node[:200])
        )
