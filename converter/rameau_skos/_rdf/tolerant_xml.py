"""Reads with rdflib the valid RDF/XML that pyoxigraph refuses, such as CDATA or xml:lang=""."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, cast
from xml.sax import SAXParseException
from xml.sax.xmlreader import InputSource, Locator

import pyoxigraph
import rdflib
from rdflib.exceptions import ParserError
from rdflib.plugins.parsers.rdfxml import create_parser

from rameau_skos._rdf.libraries import from_rdflib_term, oxigraph_term, quietly

_BLOCK = 1 << 16


class _Base(Locator):
    """Names the document, which is what rdflib resolves relative IRIs against."""

    def __init__(self, iri: str) -> None:
        self._iri = iri

    def getSystemId(self) -> str:  # noqa: N802
        return self._iri


class _Sink(rdflib.Graph):
    """Holds the statements of one block, with their lines, and never the graph."""

    def __init__(self) -> None:
        super().__init__()
        self.statements: list[tuple[Any, int]] = []
        self.parser: Any = None

    def add(self, triple: Any) -> "_Sink":
        self.statements.append((triple, self.parser.getLineNumber()))
        return self


def quads(file: IO[bytes], base: str) -> Iterator[tuple[pyoxigraph.Quad, int]]:
    """Yield statements and their lines, or raise SyntaxError. No entity is ever fetched."""
    sink = _Sink()
    parser = sink.parser = cast(Any, create_parser(cast(Any, InputSource()), sink))
    parser.getContentHandler().setDocumentLocator(_Base(base))
    line, more = 0, True
    try:
        while more:
            more = bool(block := file.read(_BLOCK))
            with quietly(), _literals_as_written():
                parser.feed(block, isFinal=not more)
            for triple, line in sink.statements:
                terms: Any = (oxigraph_term(from_rdflib_term(node)) for node in triple)
                yield pyoxigraph.Quad(*terms), line
            line, sink.statements = 0, []
    except SAXParseException as error:
        raise SyntaxError(error.getMessage(), ("", error.getLineNumber(), 0, "")) from None
    except (ParserError, ValueError) as error:
        line = line or parser.getLineNumber()
        raise SyntaxError(str(error).removeprefix(f"{base}:-1:-1: "), ("", line, 0, "")) from None


@contextmanager
def _literals_as_written() -> Iterator[None]:
    """Keep rdflib from turning "01" into "1", by the only switch that it has."""
    before, rdflib.NORMALIZE_LITERALS = rdflib.NORMALIZE_LITERALS, False
    try:
        yield
    finally:
        rdflib.NORMALIZE_LITERALS = before
