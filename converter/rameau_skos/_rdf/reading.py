"""Reads other people's RDF, in any syntax, without fetching anything."""

import codecs
import io
import mmap
import os
import re
import shutil
import tempfile
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import IO

from pyoxigraph import RdfFormat, parse

from rameau_skos._documents.opening import Document
from rameau_skos._documents.streams import STREAM_ERRORS
from rameau_skos._documents.xml_root import xml_root
from rameau_skos._rdf import guards, json_ld, turtle_tokens
from rameau_skos._rdf.libraries import from_oxigraph_quad
from rameau_skos._rdf.screening import RELATIVE, Screen
from rameau_skos._rdf.syntaxes import syntax_of
from rameau_skos._rdf.terms import Quad, Triple
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import Message, message, quoted, tr

_NODE = rb"(?:<[^<>\n]*>|_:\S+)"
_QUAD = re.compile(rb'(?m)^%s\s+%s\s+(?:%s|"(?:[^"\\]|\\.)*"\S*)\s+%s\s*\.\s*$' % ((_NODE,) * 4))
# An attribute that declares no namespace, after any that do.
_ATTRIBUTE = rb"""(?:\s++xmlns[^\s>]*+)*+\s++[\w:.-]++\s*+=\s*+(?:"[^"]*+"|'[^']*+')"""
# Signs of RDF/XML of which pyoxigraph would drop or change a part, with no error.
_MISREAD_XML = (
    re.compile(rb"""parseType\s*=\s*["'](?!(?:Resource|Collection)["'])"""),
    # Either of these hides another attribute, and an element hides a datatype.
    re.compile(rb"<[\w:.-]++(?=(?:%s){2})[^<>]*:(?:datatype|parseType)" % _ATTRIBUTE),
    re.compile(rb":datatype[^<>]*+(?<!/)>\s*+<\w"),
    # A text that a comment or a CDATA section cuts loses the spaces at the cut.
    re.compile(rb">\s*+[^<>\s][^<>]*+<[!?]"),
    re.compile(rb">(?:(?<=-->)|(?<=\?>))\s*+[^<\s]"),
    re.compile(rb"<!\[CDATA(?<![^?-]><!\[CDATA)"),
    re.compile(rb"\]\]>(?!</)"),
    # A property with the attribute of a node, or the reverse, to judge by their capitals.
    re.compile(rb"<(?:[\w-]++:)?+(?:[a-z][\w.-]*+\s++\w++:about|[A-Z][\w.-]*+\s++\w++:resource)"),
)
_DECOMPOSED = re.compile(rb"(?i)[aeiou]\xcc[\x80-\x82\x88]|c\xcc\xa7")
_DECLARED = re.compile(rb"""(\s*<\?xml[^>]*?)encoding=["']([\w.-]+)["']""")


class RdfFile:
    """A private copy of a document, which can be read more than once even if it came by pipe."""

    def __init__(self, document: Document, cleanup: ExitStack) -> None:
        self.name = document.name
        self._syntax = _format_of(document.head.replace("\xa0".encode(), b" "))
        self._has_rich_dtd = _has_rich_dtd(document.head)
        self._root = xml_root(document.head)
        address = Path(os.fsdecode(document.name.strip("<>").encode())).absolute().as_uri()
        self._base = RELATIVE + address.removeprefix("file:")
        self._copy = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        try:
            self._copy_in_utf8(document)
        except (*STREAM_ERRORS, LookupError) as error:
            raise InputError(
                tr("{name} cannot be read: {error}.", name=self.name, error=error)
            ) from None
        self.size = self._copy.tell()
        if not self.size:
            self._copy.write(b"\n")  # An empty file cannot be mapped into memory.
        guards.refuse_dangerous(self.name, self._copy, self._syntax)
        self._is_lenient = True
        if self._syntax in (RdfFormat.TRIG, RdfFormat.N_QUADS):
            self._prepare_turtle(cleanup)

    def _prepare_turtle(self, cleanup: ExitStack) -> None:
        """Respell the terms that would stop the parser, so that they reach the screen."""
        with mmap.mmap(self._copy.fileno(), 0, access=mmap.ACCESS_READ) as data:
            respellings = turtle_tokens.respellings(data)
            self._is_lenient = respellings is not None  # a strict parser refuses an unclosed term
            if respellings:
                self._copy, done = cleanup.enter_context(tempfile.TemporaryFile()), 0  # noqa: SIM115
                for (start, end), spelling in respellings.items():
                    self._copy.write(data[done:start] + spelling)
                    done = end
                self._copy.write(data[done:])

    def _copy_in_utf8(self, document: Document) -> None:
        declared = _DECLARED.match(document.head) if self._syntax == RdfFormat.RDF_XML else None
        encoding = document.encoding
        if declared and not encoding and not declared[2].lower().startswith(b"utf"):
            encoding = declared[2].decode()
        if declared:
            # Whatever it was, the copy is in UTF-8.
            document.stream.read(declared.end())
            self._copy.write(declared[1].lstrip() + b'encoding="UTF-8"')
        if self._syntax == RdfFormat.RDF_XML:
            # XML has every line end read as a line feed, which pyoxigraph neglects in literals.
            text = io.TextIOWrapper(
                document.stream, encoding or "utf-8", "strict" if encoding else "surrogateescape"
            )
        elif encoding:
            text = io.TextIOWrapper(document.stream, encoding, newline="")
        else:
            shutil.copyfileobj(document.stream, self._copy)
            return
        while block := text.read(1 << 20):
            self._copy.write(block.encode(errors="surrogateescape"))

    def _blocks(self) -> Iterator[bytes]:
        self._copy.seek(0)
        return iter(lambda: self._copy.read(1 << 20) + self._copy.readline(4096), b"")

    def _line(self, number: int) -> bytes:
        self._copy.seek(0)
        return next(islice(self._copy, max(number - 1, 0), None), b"")

    def has_decomposed_accents(self) -> bool:
        return any(b"\xcc" in block and _DECOMPOSED.search(block) for block in self._blocks())

    def triples(self) -> Iterator[tuple[Triple, int]]:
        """Yield each statement of a file that must be whole, with its line. Refuse any damage."""
        screen = Screen(self.name)
        yield from self.sound_triples(screen)
        for origin, cause, *_ in screen.damaged:
            raise self._error(origin.line or 1, cause)

    def sound_triples(self, screen: Screen) -> Iterator[tuple[Triple, int]]:
        """Yield each sound statement, with the line on which it ends, or 0 if that is not known.

        All else that the file holds is told to `screen`.
        """
        screen.base, screen.has_keys = self._base, self._syntax == RdfFormat.JSON_LD
        yield from screen.sound(self._quads(screen))
        if self._syntax == RdfFormat.JSON_LD:
            self._copy.seek(0)
            text = self._copy.read().decode("utf-8-sig", "replace")
            json_ld.report_dropped(text, screen)
            if screen.damaged:
                screen.place(json_ld.line_finder(text))

    def _quads(self, screen: Screen) -> Iterator[tuple[Quad, int]]:
        needs_rdflib = self._syntax == RdfFormat.RDF_XML and self._needs_rdflib()
        self._copy.seek(0)
        lines = _LineByLine(self._copy)
        try:
            if needs_rdflib:
                from rameau_skos._rdf import tolerant_xml

                yield from tolerant_xml.quads(self._copy, self._base, screen)
                return
            has_lines = self._syntax != RdfFormat.JSON_LD  # whose parser reads far ahead
            for quad in parse(
                lines,  # type: ignore[arg-type]
                self._syntax,
                base_iri=self._base,
                rename_blank_nodes=True,
                lenient=self._is_lenient,
            ):
                yield from_oxigraph_quad(quad), lines.number if has_lines else 0
        except SyntaxError as error:
            number = error.lineno or (1 if needs_rdflib else lines.number)
            raise self._error(number, _cause(error, self._line(number))) from None
        except MemoryError:
            cause = message("a term is over the parser's limit of 16 MB")
            raise self._error(lines.number, cause) from None
        if self._syntax == RdfFormat.RDF_XML and not lines.closes(self._root):
            raise self._error(lines.number, message("<{root}> is never closed", root=self._root))

    def _error(self, line: int, cause: Message) -> InputError:
        return InputError(tr("{file}:{line}: {cause}.", file=self.name, line=line, cause=cause))

    def _needs_rdflib(self) -> bool:
        """Try pyoxigraph on the whole file first, as statements cannot be taken back."""
        signs = (sign.search(block) for block in self._blocks() for sign in _MISREAD_XML)
        if self._has_rich_dtd or any(signs):
            return True
        self._copy.seek(0)
        try:
            deque(parse(self._copy, self._syntax, base_iri=self._base, lenient=True), maxlen=0)
        except SyntaxError as error:
            # Our own message for this one says what to do.
            return "UTF-8" not in error.msg
        except MemoryError:
            return False
        return False


class _LineByLine:
    """Feeds the parser one line at a time, since it does not tell where a statement was."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._at_line_start = True
        self.number = 0

    def read(self, size: int) -> bytes:
        line = self._stream.readline(size)
        if line:
            self.number += self._at_line_start
            self._at_line_start = line.endswith(b"\n")
        return line

    def closes(self, root: str) -> bool:
        name = re.escape(root.encode())
        self._stream.seek(max(self._stream.seek(0, io.SEEK_END) - 4096, 0))
        return bool(re.search(rb"[/:]%s\s*>|:%s\s[^<]*/>" % (name, name), self._stream.read()))


def _cause(error: SyntaxError, line: bytes) -> Message:
    cause = re.sub(r"^Parser error (?:at|between) [^:]*: ", "", " ".join(error.msg.split()))
    if "LoadDocumentCallback" in cause:
        return message("its JSON-LD context is remote, and nothing is fetched. Embed the context")
    if "UTF-8" in cause:
        return message(
            "{cause}. Save the file as UTF-8, or name its encoding with --encoding",
            cause=quoted(cause),
        )
    if codecs.BOM_UTF8 in line or re.search("contains one root|junk after document", cause):
        return message("a second document starts here. Give each as a file of its own")
    if "\xa0".encode() in re.sub(rb'"[^"]*"', b"", line):
        return message(
            "{cause}. The line has a non-breaking space, where a plain one belongs",
            cause=quoted(cause),
        )
    return quoted(cause)


def _has_rich_dtd(head: bytes) -> bool:
    """Look for default attributes and repeated entities, which pyoxigraph misreads."""
    names = re.findall(rb"<!ENTITY\s+(\S+)", head)
    return b"<!ATTLIST" in head or len(set(names)) < len(names)


def _format_of(head: bytes) -> RdfFormat:
    if syntax := {"jsonld": RdfFormat.JSON_LD, "rdfxml": RdfFormat.RDF_XML}.get(syntax_of(head)):
        return syntax
    # TriG takes in Turtle and N-Triples.
    return RdfFormat.N_QUADS if _QUAD.search(head) else RdfFormat.TRIG
