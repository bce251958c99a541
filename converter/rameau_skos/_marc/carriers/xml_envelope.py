"""Finds the records in XML: bare, in a collection, or in an SRU or OAI-PMH response.

A parser stops for good at the first fault, so the envelope is scanned here and each record is
parsed apart. That also reads documents joined end to end.
"""

import io
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import IO

from lxml import etree
from msgspec.structs import replace

from rameau_skos._documents import limits
from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._marc.carriers import marcxml
from rameau_skos._marc.carriers.buffer import Buffer
from rameau_skos._marc.carriers.encoding import Decoder
from rameau_skos._marc.records import DamagedError, Frame, Item, Record, Withdrawal, parsed
from rameau_skos._support.language import cause_of, message

_NAME = rb"(?:[\w.-]+:)?"
_MARKUP = re.compile(rb"<!--|<!\[CDATA\[|<!DOCTYPE[^\[>]*[\[>]|</?[A-Za-z_][^<>]*>")
_TAG = re.compile(rb"</?" + _NAME + rb"([\w.-]*)")
_RECORD_EDGE = re.compile(rb"<(?:!--|!\[CDATA\[|/?" + _NAME + rb"record(?:\s[^<>]*)?>)")
_NEXT_TAG = re.compile(rb"<[^!?][^<>]*>")
_OPAQUE = {b"<!--": re.compile(b"-->"), b"<![CDATA[": re.compile(rb"\]\]>")}
_END_OF_DTD = re.compile(rb"\]\s*>")
_DELETED = re.compile(rb"""status\s*=\s*["']deleted""")
_FIELDS = {b"leader", b"controlfield", b"datafield"}
_LONGEST_SUB_RECORDS = 1 << 20


class Scanner:
    """Goes through a document from tag to tag. The envelope is all that surrounds the records."""

    def __init__(self, stream: IO[bytes], file: str, decoder: Decoder) -> None:
        self._buffer = Buffer(stream)
        self._file = file
        self._decoder = decoder
        self._position = 0
        self._is_empty = False  # nothing has come of the envelope's last <record> so far
        self._open: list[bytes] = []  # the envelope's elements that have not been closed

    def items(self) -> Iterator[Item | Frame]:
        while found := self._buffer.find(_MARKUP):
            self._buffer.take(found[0])
            for item in self._take(found[1]):
                self._is_empty = False
                yield item
        if self._open:
            self._buffer.take()
            root = self._open[0].decode()
            yield Damage(
                self._here(), message("the file is cut short: <{root}> is never closed", root=root)
            )

    def _take(self, markup: bytes) -> Iterator[Item | Frame]:
        """Consume the markup that opens the buffer, with its element if that is of interest."""
        if markup.startswith(b"<!"):
            self._buffer.take(self._end_of_declaration(markup, 0))
            return
        name = _local_name(markup)
        if name == b"record":
            is_closing = markup.startswith(b"</")
            if markup.endswith(b"/>") or (is_closing and self._is_empty):
                cause = message("it holds no MARC field")
                yield Damage(self._next_record(), cause, is_server_error=is_closing)
            self._is_empty = not is_closing
        if markup.startswith(b"</"):
            if name in self._open:
                del self._open[len(self._open) - self._open[::-1].index(name) - 1 :]
            self._buffer.take(len(markup))
        elif markup.endswith(b"/>") and name != b"error":
            self._buffer.take(len(markup))
        elif name in _FIELDS or (name == b"record" and self._next_name(markup) in _FIELDS):
            yield self._record(markup)
            if name == b"record":
                yield from self._records_like(markup)
        elif name in marcxml.SHORT_RECORDS and self._opens_short_record(markup, name):
            yield self._frame(self._end_of_short_record(markup, name))
        elif name in (b"diagnostic", b"error") or (name == b"header" and _DELETED.search(markup)):
            yield self._server_report(markup, name)
        elif name == b"recordData" and self._next_name(markup) == b"/recordData":
            yield from self._packed_as_string(markup, name)
        else:
            self._open.append(name)
            if len(self._open) > limits.NESTING:
                line, cause = self._buffer.line, limits.TOO_DEEP
                raise limits.LimitError(message("at line {line}, {cause}", line=line, cause=cause))
            self._buffer.take(len(markup))

    def _record(self, start_tag: bytes) -> Frame | Damage:
        name, after = start_tag[1:-1].split()[0], len(start_tag)
        frame = self._frame(self._plain_size(name, after) or self._end_of_record(after))
        if _local_name(start_tag) == b"record":
            return frame
        if self._open[-1:] == [b"record"]:
            self._open.pop()
        number = (
            marcxml.number_in(frame.text.encode()) if isinstance(frame, Frame) else frame.number
        )
        return Damage(
            frame.origin, message("its fields do not directly follow a <record> tag"), number
        )

    def _frame(self, size: int | None) -> Frame | Damage:
        """Take the next `size` bytes as a record, or with None all that is left."""
        origin, start = self._next_record(), self._buffer.offset
        data = self._buffer.take(size)
        try:
            text = self._decoder.decode(data)
        except DamagedError as error:
            return Damage(origin, cause_of(error), marcxml.number_in(data))
        return Frame(marcxml.parse_record, text, b"", origin, (start, start + len(data)))

    def _records_like(self, start_tag: bytes) -> Iterator[Frame | Damage]:
        """Take a short cut through the plain records that follow, as they do in a collection."""
        name = start_tag[1:-1].split()[0]
        opening = _plain_opening(name)
        while found := self._buffer.match(opening):
            self._buffer.take(len(found[1]))
            if not (size := self._plain_size(name, len(found[2]))):
                return
            yield self._frame(size)

    def _plain_size(self, name: bytes, after: int) -> int | None:
        """Measure a record that has no comment, CDATA or sub-record, and is all in the buffer."""
        data = self._buffer.peek(self._buffer.position_of(b"record", after) + len(b"record>"))
        # A "!" is rare, and is found much faster than a "<!".
        has_declaration = b"!" in data and b"<!" in data
        return len(data) if data.endswith(b"</%s>" % name) and not has_declaration else None

    def _end_of_record(self, after: int) -> int | None:
        depth, first_inner = 1, None
        while found := self._buffer.find(_RECORD_EDGE, after):
            start, markup = found
            if markup.startswith(b"<!"):
                after = self._end_of_declaration(markup, start) or start + len(markup)
                continue
            after = start + len(markup)
            if markup.startswith(b"</"):
                depth -= 1
                if not depth:
                    return after
            elif not markup.endswith(b"/>"):
                depth += 1
                first_inner = first_inner or start
                if start - first_inner > _LONGEST_SUB_RECORDS or self._in_envelope():
                    break
        # It is never closed, so what looked like a sub-record is the next record.
        return first_inner

    def _opens_short_record(self, start_tag: bytes, name: bytes) -> bool:
        return bool(marcxml.SHORT_RECORDS[name].fullmatch(self._next_name(start_tag)))

    def _end_of_short_record(self, start_tag: bytes, name: bytes) -> int | None:
        edge = re.compile(rb"</?%s%s(?:\s[^<>]*)?>" % (_NAME, name))
        if not (found := self._buffer.find(edge, len(start_tag))):
            return None
        # If it is never closed, it ends where the next one opens.
        return found[0] + len(found[1]) if found[1].startswith(b"</") else found[0]

    def _in_envelope(self) -> bool:
        # There a later </record> of the envelope would pass for this record's own.
        return b"record" in self._open and self._buffer.peek(8).startswith(b"<record")

    def _server_report(self, start_tag: bytes, name: bytes) -> Item:
        """Read an SRU diagnostic, an OAI-PMH error, or the header of a deleted record."""
        origin = self._here()
        try:
            element = self._take_element(start_tag, name)
        except DamagedError as error:
            return Damage(origin, cause_of(error))
        parts = {marcxml.local_name(child.tag): (child.text or "").strip() for child in element}
        if name == b"header":
            return Withdrawal(origin, parts.get("identifier", ""), parts.get("datestamp", ""))
        words = [element.get("code"), (element.text or "").strip(), *parts.values()]
        said = "; ".join(filter(None, words))
        if element.get("code") == "noRecordsMatch":
            return Notice(origin, message("the server found no records ({said})", said=said))
        if b"recordData" in self._open:
            origin = self._next_record()._replace(line=origin.line)
        return Damage(
            origin,
            message("the server sent an error instead of data ({said})", said=said),
            is_server_error=True,
        )

    def _packed_as_string(self, start_tag: bytes, name: bytes) -> Iterator[Item]:
        """Read the record that SRU has sent as escaped text."""
        origin = self._next_record()
        try:
            text = self._take_element(start_tag, name).text or ""
        except DamagedError as error:
            yield Damage(origin, cause_of(error))
            return
        items = list(parsed(Scanner(io.BytesIO(text.encode()), self._file, self._decoder).items()))
        nothing = Damage(
            origin, message("the server sent no MARC record in its place"), is_server_error=True
        )
        for item in items or [nothing]:
            if isinstance(item, Record):
                yield replace(item, origin=origin, extent=None)
            else:
                yield item._replace(origin=origin)

    def _take_element(self, start_tag: bytes, name: bytes) -> etree._Element:
        line, size = self._buffer.line, len(start_tag)
        end_tag = re.compile(b"</" + _NAME + name + rb"\s*>")
        if not start_tag.endswith(b"/>") and (end := self._buffer.find(end_tag)):
            size = end[0] + len(end[1])
        return marcxml.parse_fragment(self._decoder.decode(self._buffer.take(size)), line)

    def _end_of_declaration(self, markup: bytes, start: int) -> int | None:
        """Find the end of a comment, a CDATA section or a document type."""
        if markup.endswith(b">"):
            return start + len(markup)
        end = self._buffer.find(_OPAQUE.get(markup, _END_OF_DTD), start + len(markup))
        return end[0] + len(end[1]) if end else None

    def _next_name(self, markup: bytes) -> bytes:
        """Return the local name of the tag after this one, with a slash if it is an end tag."""
        found = self._buffer.find(_NEXT_TAG, len(markup))
        if not found:
            return b""
        return (b"/" if found[1].startswith(b"</") else b"") + _local_name(found[1])

    def _here(self) -> Origin:
        return Origin(self._file, line=self._buffer.line)

    def _next_record(self) -> Origin:
        self._position += 1
        return Origin(self._file, self._position, self._buffer.line)


def _local_name(markup: bytes) -> bytes:
    match = _TAG.match(markup)
    return match[1] if match else b""


@lru_cache(maxsize=16)
def _plain_opening(name: bytes) -> re.Pattern[bytes]:
    """Match blanks, then the start tag of a record that opens with its leader."""
    return re.compile(rb"(\s*)(<%s(?:\s[^<>]*)?(?<!/)>)\s*<%sleader>" % (re.escape(name), _NAME))
