"""Sorts the lines of pasted text into records, wrapped lines and titles."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._documents.streams import peek
from rameau_skos._marc.carriers import text_fields, yaz_lines
from rameau_skos._marc.carriers.encoding import Decoder
from rameau_skos._marc.carriers.lines import (
    MISTYPED_FIELD,
    TextLine,
    check_size,
    first_lines,
    read_lines,
)
from rameau_skos._marc.carriers.text_fields import Display, PrintedField
from rameau_skos._marc.carriers.text_leaders import continued_leader, leader_in
from rameau_skos._marc.records import Item, RecordBuilder
from rameau_skos._support.language import Message, message, plural_message

_LEADER = "000"
_TAG_ALONE = re.compile(r" *(\d{3})(?: |$)")
_TITLE = re.compile(
    r"(?i:ex|exemple|example|notice|record|page)\W*\d+(?: sur \d+)?\W*|\W+|SET: .*|ARN:? +\d+ *"
)
# A number before a subfield that opens fields, unless it is a whole value or a page.
_FIELD_IN_LINE = re.compile(
    r" (?<![$‡ǂ|]\w )(?<![,.°] )(\d{3}) +(?:[#_\d]{2} *)?(?:\$\$|[$‡ǂ|])[a3rw]"
)
# No editor or page wraps a line that is shorter than this.
_NARROWEST_PAGE = 40


def read_records(stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item]:
    head, stream = peek(stream)
    sorter = _LineSorter(file, text_fields.display_of(first_lines(head)))
    yield from sorter.items(read_lines(stream, decoder))
    if titles := sorter.titles:
        yield Notice(
            Origin(file, line=titles[0]),
            plural_message(
                len(titles),
                "{count} line between records, this one, was taken for a title",
                "{count} lines between records, from this one on, were taken for titles",
            ),
        )


@dataclass
class _OpenField:
    """A field, or a leader, that the next lines may continue."""

    tag: str
    indicators: str | None  # None for the leader and control fields
    pieces: list[str]  # of its content, one for each line
    delimiter: str
    first_line: TextLine
    width: int  # of its last line


class _OpenRecord:
    """A record that more lines may join."""

    def __init__(self) -> None:
        self.fields: list[_OpenField] = []
        self._tags: set[str] = set()
        self._fault: Message | None = None
        self._doubtful_wraps: list[int] = []
        self._end = 0

    def add(self, field: _OpenField) -> None:
        line = field.first_line
        self.fields.append(field)
        self._tags.add(field.tag)
        self._end = line.end
        self._fault = self._fault or line.fault
        if field.tag == _LEADER and not field.pieces[0]:
            self._refuse(message("line {line} is a leader that cannot be read", line=line.number))
        self._check_for_joined_fields(line)

    def wrap(self, line: TextLine, after_blank: bool) -> None:
        last, tag = self.fields[-1], _TAG_ALONE.match(line.text)
        self._end = line.end
        if MISTYPED_FIELD.match(line.text):
            self._refuse(
                message("line {line} has a tag that is not three digits", line=line.number)
            )
        elif last.indicators is None or (tag and self._is_next_field(tag[1], line)):
            self._refuse(message("line {line} is not a field with subfields", line=line.number))
        self._fault = self._fault or line.fault
        self._check_for_joined_fields(line)
        if tag or (after_blank and not text_fields.has_subfield(line.text, last.delimiter)):
            self._doubtful_wraps.append(line.number)
        last.pieces.append(line.text.strip())
        last.width = len(line.text.rstrip())

    def continue_leader(self, line: TextLine) -> bool:
        """Take in a line if it goes on with the display of the leader, and tell whether it does."""
        last = self.fields[-1]
        leader = continued_leader(last.pieces[0], line.text) if last.tag == _LEADER else None
        last.pieces[0] = leader or last.pieces[0]
        return bool(leader)

    def ends_before(self, field: _OpenField, after_blank: bool) -> bool:
        has_data = self.fields[-1].indicators is not None
        if field.tag in (_LEADER, "001"):
            return field.tag in self._tags or (has_data and (after_blank or self._is_numbered()))
        if field.indicators is None and field.tag in self._tags and has_data:
            return True  # the next record has lost its 001
        # So has one that goes back to its first fields after a gap.
        starts_over = field.tag in self._tags and field.tag < min("300", self.fields[-1].tag)
        return after_blank and (starts_over or not self._is_numbered())

    def runs_on(self, line: TextLine, after_blank: bool) -> bool:
        """Tell whether a line after the last field belongs to it, rather than being a title."""
        text = line.text.strip()
        if text_fields.has_subfield(text, self.fields[-1].delimiter):
            return True
        if after_blank or _TITLE.fullmatch(text):
            return False
        would_fit = self.fields[-1].width + len(text.split()[0]) < _NARROWEST_PAGE
        return not would_fit or bool(_TAG_ALONE.match(text))

    def finish(self, origin: Origin) -> Iterator[Item]:
        builder = RecordBuilder()
        for field in self.fields:
            line, text = field.first_line, " ".join(field.pieces)
            if field.tag == _LEADER:
                builder.set_leader(text, line.number)
            elif field.indicators is None:
                builder.add_control(field.tag, text.strip(), line.number)
            else:
                subfields = text_fields.subfields_in(text, field.delimiter)
                builder.add_field(field.tag, field.indicators, subfields, line.number)
            builder.texts[line.number] = " ".join([line.text.strip(), *field.pieces[1:]])
        record = builder.finish(origin, (self.fields[0].first_line.start, self._end), typed=True)
        yield Damage(origin, self._fault, record.control("001")) if self._fault else record
        for number in self._doubtful_wraps:
            doubt = message("this line was taken to continue the one above")
            yield Notice(origin._replace(line=number), doubt)

    def _refuse(self, fault: Message) -> None:
        self._fault = self._fault or fault

    def _check_for_joined_fields(self, line: TextLine) -> None:
        # Left in the field before it, a confidential note would be published.
        for tag in _FIELD_IN_LINE.findall(line.text.strip(" -–•*>")):
            if tag >= self.fields[-1].tag:
                self._refuse(message("line {line} seems to hold two fields", line=line.number))

    def _is_numbered(self) -> bool:
        return bool(self._tags & {_LEADER, "001", "003"})

    def _is_next_field(self, tag: str, line: TextLine) -> bool:
        # A wrapped line can open with a number too: "800 habitants", "330 av. J.-C.".
        last, rest = self.fields[-1], line.text.strip()[3:].lstrip()
        in_prose = rest[:1].islower() or rest[:1] in ("(", ",", ";", ":")
        return tag >= last.tag and (last.width + 4 < _NARROWEST_PAGE or not in_prose)


class _LineSorter:
    def __init__(self, file: str, display: Display | None) -> None:
        self.titles: list[int] = []  # the numbers of the lines that were passed over
        self._file = file
        self._display = display
        self._position = 0
        self._record: _OpenRecord | None = None
        # Whether a line is a wrap or a title depends on the next field, so it waits here.
        self._loose: list[tuple[TextLine, bool]] = []
        self._after_blank = False

    def items(self, lines: Iterable[TextLine]) -> Iterator[Item]:
        printed: list[TextLine] = []  # from a bare leader on: it may be a record of yaz-marcdump's
        for line in lines:
            if yaz_lines.REMARK.fullmatch(line.text):
                continue
            if yaz_lines.LEADER.fullmatch(line.text):
                yield from self._take_printed(printed)
                printed = [line]
            elif printed and (line.is_blank or not printed[-1].is_blank):
                printed.append(line)
                check_size(printed[0], line)
            else:
                # After a gap, only the looser reading can tell whose line this is.
                yield from self._take([*printed, line])
                printed = []
        yield from self._take_printed(printed)
        yield from self._close()

    def _take_printed(self, lines: list[TextLine]) -> Iterator[Item]:
        """Read lines by yaz-marcdump's columns, or as any others if they do not fit those."""
        filled = [line for line in lines if not line.is_blank]
        if filled and (record := yaz_lines.exact_record(filled)):
            yield from self._close()
            yield record.finish(self._next_origin(filled[0]), (filled[0].start, filled[-1].end))
        else:
            yield from self._take(lines)

    def _take(self, lines: list[TextLine]) -> Iterator[Item]:
        for line in lines:
            if line.is_blank:
                self._after_blank = True
                continue
            if field := self._field_on(line):
                if self._record and not self._record.ends_before(field, self._after_blank):
                    self._wrap_loose_lines(self._record)
                else:
                    yield from self._close()
                self._record = self._record or _OpenRecord()
                self._record.add(field)
                self._after_blank = False
            elif not (self._record and self._record.continue_leader(line)):
                self._loose.append((line, self._after_blank))
            first = self._record.fields[0].first_line if self._record else self._loose[0][0]
            check_size(first, line)

    def _field_on(self, line: TextLine) -> _OpenField | None:
        follows_data = bool(self._record and self._record.fields[-1].indicators is not None)
        found = text_fields.field_in(line.text, self._display, may_be_wrapped=follows_data)
        if not found or found.tag == _LEADER:
            leader = leader_in(line.text)
            if not found and leader is None:
                return None
            found = PrintedField(_LEADER, None, leader or "")
        tag, indicators, text, delimiter = found
        return _OpenField(tag, indicators, [text], delimiter, line, len(line.text.rstrip()))

    def _wrap_loose_lines(self, record: _OpenRecord) -> None:
        for line, after_blank in self._loose:
            if after_blank and _TITLE.fullmatch(line.text.strip()):
                self.titles.append(line.number)
            else:
                record.wrap(line, after_blank)
        self._loose = []

    def _close(self) -> Iterator[Item]:
        for line, after_blank in self._loose:
            if self._record and self._record.runs_on(line, after_blank):
                self._record.wrap(line, after_blank)
            else:
                self.titles.append(line.number)
        if self._record:
            yield from self._record.finish(self._next_origin(self._record.fields[0].first_line))
        self._record, self._loose = None, []

    def _next_origin(self, first: TextLine) -> Origin:
        self._position += 1
        return Origin(self._file, self._position, first.number)
