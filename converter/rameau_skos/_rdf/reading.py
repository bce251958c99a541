"""Reads other people's RDF, in any syntax, without fetching anything."""

import codecs
import io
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

from pyoxigraph import Quad, RdfFormat, parse

from rameau_skos._documents.opening import Document
from rameau_skos._documents.streams import STREAM_ERRORS
from rameau_skos._documents.xml_root import xml_root
from rameau_skos._rdf import guards
from rameau_skos._rdf.syntaxes import syntax_of
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import Message, message, quoted, tr

_NODE = rb"(?:<[^<>\s]*>|_:\S+)"
_QUAD = re.compile(rb'(?m)^%s\s+%s\s+(?:%s|"(?:[^"\\]|\\.)*"\S*)\s+%s\s*\.\s*$' % ((_NODE,) * 4))
_UNTAGGED = re.compile(rb"""(?:\^\^|datatype=|"@type":\s*)\S*langString""")
_DECOMPOSED = re.compile(rb"(?i)[aeiou]\xcc[\x80-\x82\x88]|c\xcc\xa7")
_DECLARED = re.compile(rb"""(\s*<\?xml[^>]*?)encoding=["']([\w.-]+)["']""")


class RdfFile:
    """A private copy of a document, which can be read more than once even if it came by pipe."""

    def __init__(
        self, document: Document, cleanup: ExitStack, *, counts_lines: bool = True
    ) -> None:
        self.name = document.name
        self._counts_lines = counts_lines
        self._syntax = _format_of(document.head.replace("\xa0".encode(), b" "))
        self._has_rich_dtd = _has_rich_dtd(document.head)
        self._root = xml_root(document.head)
        self._base = Path(os.fsdecode(document.name.strip("<>").encode())).absolute().as_uri()
        self._copy = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        try:
            self._copy_in_utf8(document)
        except (*STREAM_ERRORS, LookupError) as error:
            raise InputError(
                tr("{name} cannot be read: {error}.", name=self.name, error=error)
            ) from None
        self.size = self._copy.tell()
        guards.refuse_dangerous(self.name, self._copy, self._syntax)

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

    def quads(self) -> Iterator[tuple[Quad, int]]:
        """Yield each statement, with the line on which it ends, or 0 if that is not known."""
        # data.bnf.fr has published "…"^^rdf:langString with no language. That is a finding, not
        # a reason to stop.
        lenient = any(
            b"langString" in block and _UNTAGGED.search(block) for block in self._blocks()
        )
        needs_rdflib = self._syntax == RdfFormat.RDF_XML and self._needs_rdflib(lenient)
        self._copy.seek(0)
        lines = _LineByLine(self._copy)
        try:
            if needs_rdflib:
                from rameau_skos._rdf import tolerant_xml

                yield from tolerant_xml.quads(self._copy, self._base)
                return
            has_lines = self._syntax != RdfFormat.JSON_LD  # whose parser reads far ahead
            # Only Turtle's parser is sure to tell the line of an error itself.
            is_direct = not self._counts_lines and self._syntax == RdfFormat.TRIG
            for quad in parse(
                self._copy if is_direct else lines,  # type: ignore[arg-type]
                self._syntax,
                base_iri=self._base,
                rename_blank_nodes=True,
                lenient=lenient,
            ):
                yield quad, lines.number if has_lines else 0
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

    def _needs_rdflib(self, lenient: bool) -> bool:
        """Try pyoxigraph on the whole file first, as statements cannot be taken back."""
        if self._has_rich_dtd:
            return True
        self._copy.seek(0)
        try:
            deque(parse(self._copy, self._syntax, base_iri=self._base, lenient=lenient), maxlen=0)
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
