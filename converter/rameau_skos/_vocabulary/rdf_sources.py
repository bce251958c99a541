"""RDF from a file or from another library, as passages of statements about one subject."""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pyoxigraph

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Notice, Origin
from rameau_skos._rdf import libraries
from rameau_skos._rdf.reading import RdfFile
from rameau_skos._rdf.screening import Screen
from rameau_skos._rdf.terms import UNTAGGED, Literal, Triple
from rameau_skos._support.language import message
from rameau_skos._vocabulary.graph import Graph, Passage, RdfSource


class _ScreenedSource(RdfSource):
    _has_untagged = False

    @abstractmethod
    def _sound_triples(self, screen: Screen) -> Iterator[tuple[Triple, int]]: ...

    def passages(self, notices: list[Notice]) -> Iterator[Passage]:
        passage, screen = None, Screen(self.name)
        for (subject, predicate, value), line in self._sound_triples(screen):
            if not passage or subject != passage.subject:
                if passage:
                    yield passage
                passage = Passage(subject, [], Origin(self.name, line=line or None))
            passage.statements.append((predicate, value))
        if passage:
            yield passage
        notices += screen.notices
        self.damaged, self.unkept = screen.damaged, screen.unkept
        self._has_untagged = bool(screen.untagged)

    def untagged(self) -> Iterator[tuple[str, str, str]]:
        if self._has_untagged:  # read again, since a dump can have millions
            screen = Screen(self.name, keeps_untagged=True)
            for (subject, predicate, value), _ in self._sound_triples(screen):
                if isinstance(value, Literal) and value.datatype == UNTAGGED:
                    yield subject, predicate, value.text


class FileSource(_ScreenedSource):
    def __init__(self, document: Document, cleanup: ExitStack) -> None:
        self.name, self.is_named = document.name, document.named
        self._file = RdfFile(document, cleanup)

    def passages(self, notices: list[Notice]) -> Iterator[Passage]:
        if self._file.has_decomposed_accents():
            text = message(
                "it has decomposed accents (NFD). RDF is read as written, so such text does not "
                "equal the same text as it is usually typed"
            )
            notices.append(Notice(Origin(self.name), text))
        return super().passages(notices)

    def _sound_triples(self, screen: Screen) -> Iterator[tuple[Triple, int]]:
        return self._file.sound_triples(screen)


class LibrarySource(_ScreenedSource):
    """An `rdflib.Graph` or a `pyoxigraph.Store`, with all its named graphs."""

    def __init__(self, graph: Any) -> None:
        self._graph = graph
        self._is_store = isinstance(graph, pyoxigraph.Store | pyoxigraph.Dataset)
        self.name = "<pyoxigraph>" if self._is_store else "<rdflib>"

    def _sound_triples(self, screen: Screen) -> Iterator[tuple[Triple, int]]:
        graph = self._graph
        quads = (
            map(libraries.from_oxigraph_quad, graph)
            if self._is_store
            else libraries.rdflib_quads(graph)
        )
        return screen.sound((quad, 0) for quad in quads)


class GraphSource(RdfSource):
    """A vocabulary that is one input among others."""

    name = "<vocabulary>"

    def __init__(self, graph: Graph, paths: list[Path]) -> None:
        self._graph = graph
        self.paths, self.damaged = paths, graph.account.damaged
        self.unkept = graph.unkept

    def passages(self, notices: list[Notice]) -> Iterator[Passage]:
        return (
            Passage(*description, Origin(self.name)) for description in self._graph.descriptions()
        )
