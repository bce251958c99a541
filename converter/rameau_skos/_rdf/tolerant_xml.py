"""Reads with rdflib the RDF/XML that pyoxigraph refuses or misreads, such as a cut text."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, cast
from xml.sax import SAXParseException
from xml.sax.xmlreader import AttributesNSImpl, InputSource

import pyoxigraph
import rdflib
from rdflib.exceptions import ParserError
from rdflib.plugins.parsers.rdfxml import LANG, RDFXMLHandler, create_parser

from rameau_skos._rdf.libraries import from_rdflib_term, quietly
from rameau_skos._rdf.screening import Screen, disguised
from rameau_skos._rdf.terms import RDF, UNTAGGED, Quad
from rameau_skos._support.language import message

_BLOCK = 1 << 16
# The attributes that rdflib reads on a property that has a datatype.
_BESIDE_A_DATATYPE = {RDF + name for name in ("datatype", "ID", "resource", "nodeID")}
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_TAG_FOR_RDFLIB = re.compile(r"(?:[A-Za-z]+(?:-[A-Za-z0-9]+)*)?")


class _Handler(RDFXMLHandler):
    """Holds the statements of one block, and tells the screen what rdflib would drop."""

    current: Any

    def __init__(self, parser: Any, base: str, screen: Screen) -> None:
        super().__init__(cast(Any, self))  # as its own store, so that no graph is ever held
        self._parser, self._base, self._screen = parser, base, screen
        self.setDocumentLocator(cast(Any, InputSource()))
        self.statements: list[tuple[Quad, int]] = []

    def bind(self, *_: object, **__: object) -> None:
        """Ignore a prefix."""

    def add(self, triple: Any) -> None:
        subject, predicate, value = map(from_rdflib_term, triple)
        quad = str(subject), str(predicate), value, None
        self.statements.append((quad, self._parser.getLineNumber()))

    def error(self, message: str) -> Any:
        raise ParserError(message)

    def absolutize(self, uri: str) -> rdflib.URIRef:
        """Resolve an IRI as pyoxigraph does. rdflib knows few schemes, and tidies what is wrong."""
        if _SCHEME.match(uri):
            return rdflib.URIRef(uri)
        base, iri = (
            text.replace("\\", r"\u005C").replace(">", r"\u003E")
            for text in (self.current.base or "", uri)
        )
        turtle = f"@base <{base}> . <a:> <{iri}> <a:> ."
        [quad] = pyoxigraph.parse(
            turtle, pyoxigraph.RdfFormat.TURTLE, base_iri=self._base, lenient=True
        )
        return rdflib.URIRef(quad.predicate.value)

    def startElementNS(self, name: Any, qname: Any, attrs: Any) -> None:  # noqa: N802
        is_in_literal = cast(Any, self.next).start == self.literal_element_start
        if not (is_in_literal or _TAG_FOR_RDFLIB.fullmatch(tag := attrs.get(LANG, ""))):
            attrs = AttributesNSImpl({**attrs, LANG: disguised(tag)}, {})
        super().startElementNS(name, qname, attrs)

    def property_element_start(self, name: Any, qname: Any, attrs: Any) -> None:
        current = self.current
        current.char = current.datatype = None  # which rdflib leaves as the last property had them
        super().property_element_start(name, qname, attrs)
        if current.datatype is not None:
            for attribute, value in self.convert(name, qname, attrs)[1].items():
                if str(attribute) not in _BESIDE_A_DATATYPE:
                    self._leave_out(value)
        if current.datatype == UNTAGGED and current.language:
            current.datatype = None
        elif current.datatype is not None:
            current.datatype = self.absolutize(current.datatype)
            if attrs.get(LANG):
                text = message("RDF keeps no xml:lang for a text that has an rdf:datatype")
                self._screen.pass_over(text, self._parser.getLineNumber(), is_told=True)

    def characters(self, content: str) -> None:
        if self.current.data is None and self.current.char != self.literal_element_char:
            self._leave_out(content)
        super().characters(content)

    def property_element_end(self, name: Any, qname: Any) -> None:
        if self.current.object is not None:
            self._leave_out(self.current.data or "")
            self._leave_out(self.current.datatype or "")
        super().property_element_end(name, qname)

    def node_element_end(self, name: Any, qname: Any) -> None:
        parent: Any = self.parent
        if parent.object is not None and self.current is not self.stack[2]:
            self._leave_out(f"<{name[1]}>")  # a property's second element, as in a note in HTML
        else:
            super().node_element_end(name, qname)

    def _leave_out(self, text: str) -> None:
        if text := " ".join(text.split())[:200]:
            cause = message("{text!r} is the value of no property", text=text)
            self._screen.leave_out(cause, text, self._parser.getLineNumber())


def quads(file: IO[bytes], base: str, screen: Screen) -> Iterator[tuple[Quad, int]]:
    """Yield statements and their lines, or raise SyntaxError. No entity is ever fetched."""
    parser = cast(Any, create_parser(cast(Any, InputSource()), rdflib.Graph()))
    handler = _Handler(parser, base, screen)
    parser.setContentHandler(handler)
    more = True
    try:
        while more:
            more = bool(block := file.read(_BLOCK))
            with quietly(), _literals_as_written():
                parser.feed(block, isFinal=not more)
            yield from handler.statements
            handler.statements = []
    except SAXParseException as error:
        raise SyntaxError(error.getMessage(), ("", error.getLineNumber(), 0, "")) from None
    except (ParserError, ValueError) as error:
        raise SyntaxError(str(error), ("", parser.getLineNumber(), 0, "")) from None


@contextmanager
def _literals_as_written() -> Iterator[None]:
    """Keep rdflib from turning "01" into "1", by the only switch that it has."""
    before, rdflib.NORMALIZE_LITERALS = rdflib.NORMALIZE_LITERALS, False
    try:
        yield
    finally:
        rdflib.NORMALIZE_LITERALS = before
