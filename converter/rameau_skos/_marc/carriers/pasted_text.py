"""Text with one field a line, as cataloguers paste it and as tools print it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO

from msgspec.structs import replace

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._documents.streams import peek
from rameau_skos._marc.carriers import text_fields, yaz_lines
from rameau_skos._marc.carriers.encoding import Decoder
from rameau_skos._marc.carriers.field_lines import Kind, lines_of
from rameau_skos._marc.carriers.lines import (
    MISTYPED_FIELD,
    Line,
    check_extent,
    first_lines,
    read_lines,
)
from rameau_skos._marc.carriers.text_leaders import continued_leader, leader_in
from rameau_skos._marc.records import Field, Item, Record, full_leader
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


def read(stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item]:
    head, stream = peek(stream)
    drafter = _Drafter(text_fields.display_of(first_lines(head)))
    for position, draft in enumerate(drafter.drafts(read_lines(stream, decoder)), 1):
        if isinstance(draft, Record):
            yield replace(draft, origin=Origin(file, position, draft.origin.line))
            continue
        yield draft.finish(Origin(file, position, draft.entries[0].line))
        for number in draft.doubtful_wraps:
            yield Notice(
                Origin(file, position, number),
                message("this line was taken to continue the one above"),
            )
    if titles := drafter.titles:
        yield Notice(
            Origin(file, line=titles[0]),
            plural_message(
                len(titles),
                "{count} line between records, this one, was taken for a title",
                "{count} lines between records, from this one on, were taken for titles",
            ),
        )


@dataclass
class _Entry:
    tag: str
    indicators: str | None  # None for the leader and control fields
    pieces: list[str]
    delimiter: str
    line: int
    width: int  # of its last line
    first_line: str

    def where(self) -> tuple[Kind, int, str]:
        text = " ".join([self.first_line.rstrip(), *self.pieces[1:]])
        if self.indicators is not None:
            return "field", self.line, text
        return "leader" if self.tag == _LEADER else "control", self.line, text


@dataclass
class _Draft:
    entries: list[_Entry] = field(default_factory=list)
    tags: set[str] = field(default_factory=set)
    fault: Message | None = None
    doubtful_wraps: list[int] = field(default_factory=list)
    extent: tuple[int, int] = (0, 0)

    @property
    def opening(self) -> tuple[int, int]:
        return self.entries[0].line, self.extent[0]

    def add(self, entry: _Entry, line: Line) -> None:
        self.extent = self.extent[0] if self.entries else line.start, line.end
        self.entries.append(entry)
        self.tags.add(entry.tag)
        self.fault = self.fault or line.fault
        if entry.tag == _LEADER and not entry.pieces[0]:
            self.fault = self.fault or message(
                "line {line} is a leader that cannot be read", line=line.number
            )
        self._check_for_joined_fields(line)

    def continues_leader(self, line: Line) -> bool:
        last = self.entries[-1]
        leader = continued_leader(last.pieces[0], line.text) if last.tag == _LEADER else None
        last.pieces[0] = leader or last.pieces[0]
        return bool(leader)

    def _check_for_joined_fields(self, line: Line) -> None:
        # Left in the field before it, a confidential note would be published.
        if any(
            tag >= self.entries[-1].tag for tag in _FIELD_IN_LINE.findall(line.text.strip(" -–•*>"))
        ):
            self.fault = self.fault or message(
                "line {line} seems to hold two fields", line=line.number
            )

    def ends_before(self, entry: _Entry, after_blank: bool) -> bool:
        has_data = self.entries[-1].indicators is not None
        if entry.tag in (_LEADER, "001"):
            return entry.tag in self.tags or (has_data and (after_blank or self._is_numbered()))
        if entry.indicators is None and entry.tag in self.tags and has_data:
            return True  # the next record has lost its 001
        # So has one that goes back to its first fields after a gap.
        starts_over = entry.tag in self.tags and entry.tag < min("300", self.entries[-1].tag)
        return after_blank and (starts_over or not self._is_numbered())

    def _is_numbered(self) -> bool:
        return bool(self.tags & {_LEADER, "001", "003"})

    def wrap(self, line: Line, after_blank: bool) -> None:
        last = self.entries[-1]
        self.extent = self.extent[0], line.end
        tag = _TAG_ALONE.match(line.text)
        if MISTYPED_FIELD.match(line.text):
            self.fault = self.fault or message(
                "line {line} has a tag that is not three digits", line=line.number
            )
        elif last.indicators is None or (tag and self._is_next_field(tag[1], line)):
            self.fault = self.fault or message(
                "line {line} is not a field with subfields", line=line.number
            )
        self.fault = self.fault or line.fault
        self._check_for_joined_fields(line)
        if tag or (after_blank and not text_fields.has_subfield(line.text, last.delimiter)):
            self.doubtful_wraps.append(line.number)
        last.pieces.append(line.text.strip())
        last.width = len(line.text.rstrip())

    def _is_next_field(self, tag: str, line: Line) -> bool:
        # A wrapped line can open with a number too: "800 habitants", "330 av. J.-C.".
        last, rest = self.entries[-1], line.text.strip()[3:].lstrip()
        in_prose = rest[:1].islower() or rest[:1] in ("(", ",", ";", ":")
        return tag >= last.tag and (last.width + 4 < _NARROWEST_PAGE or not in_prose)

    def runs_on(self, line: Line, after_blank: bool) -> bool:
        """Whether a line after the last field belongs to it, rather than being a title."""
        text = line.text.strip()
        if text_fields.has_subfield(text, self.entries[-1].delimiter):
            return True
        if after_blank or _TITLE.fullmatch(text):
            return False
        would_fit = self.entries[-1].width + len(text.split()[0]) < _NARROWEST_PAGE
        return not would_fit or bool(_TAG_ALONE.match(text))

    def finish(self, origin: Origin) -> Record | Damage:
        lines = lines_of(entry.where() for entry in self.entries)
        record = Record(None, [], [], origin, typed=True, extent=self.extent, lines=lines)
        for entry in self.entries:
            text = " ".join(entry.pieces)
            if entry.tag == _LEADER:
                record = replace(record, leader=full_leader(text))
            elif entry.indicators is None:
                record.controls.append((entry.tag, text.strip()))
            else:
                subfields = text_fields.subfields_in(text, entry.delimiter)
                record.fields.append(Field(entry.tag, entry.indicators, subfields))
        return Damage(origin, self.fault, record.control("001")) if self.fault else record


class _Drafter:
    """Sorts lines into records, wrapped lines and titles."""

    def __init__(self, display: text_fields.Display | None) -> None:
        self.titles: list[int] = []
        self._display = display
        self._draft: _Draft | None = None
        # Whether a line is a wrap or a title depends on the next field, so it waits here.
        self._loose: list[tuple[Line, bool]] = []
        self._after_blank = False

    def drafts(self, lines: Iterator[Line]) -> Iterator[_Draft | Record]:
        printed: list[Line] = []  # from a bare leader on: it may be a record of yaz-marcdump's
        for line in lines:
            if yaz_lines.REMARK.fullmatch(line.text):
                continue
            if yaz_lines.is_leader(line.text):
                yield from self._take_printed(printed)
                printed = [line]
            elif printed and (_is_blank(line) or not _is_blank(printed[-1])):
                printed.append(line)
                check_extent(printed[0].number, printed[0].start, line)
            else:
                # After a gap, only the looser reading can tell whose line this is.
                yield from self._take_all([*printed, line])
                printed = []
        yield from self._take_printed(printed)
        yield from self._close()

    def _take_printed(self, lines: list[Line]) -> Iterator[_Draft | Record]:
        filled = [line for line in lines if not _is_blank(line)]
        if filled and (record := yaz_lines.exact_record(filled)):
            yield from self._close()
            yield record
        else:
            yield from self._take_all(lines)

    def _take_all(self, lines: list[Line]) -> Iterator[_Draft]:
        for line in lines:
            yield from self._take(line)

    def _take(self, line: Line) -> Iterator[_Draft]:
        if _is_blank(line):
            self._after_blank = True
            return
        if entry := self._entry(line):
            if self._draft and not self._draft.ends_before(entry, self._after_blank):
                self._wrap_loose_lines(self._draft)
            else:
                yield from self._close()
            self._draft = self._draft or _Draft()
            self._draft.add(entry, line)
            self._after_blank = False
        elif not (self._draft and self._draft.continues_leader(line)):
            self._loose.append((line, self._after_blank))
        check_extent(*(self._draft.opening if self._draft else self._first_loose()), line)

    def _first_loose(self) -> tuple[int, int]:
        line, _ = self._loose[0]
        return line.number, line.start

    def _entry(self, line: Line) -> _Entry | None:
        follows_data = bool(self._draft and self._draft.entries[-1].indicators is not None)
        width = len(line.text.rstrip())
        shown = text_fields.field_in(line.text, self._display, may_be_wrapped=follows_data)
        if not shown or shown.tag == _LEADER:
            leader = leader_in(line.text)
            shown = (
                text_fields.Shown(_LEADER, None, leader or "")
                if shown or leader is not None
                else None
            )
        if not shown:
            return None
        return _Entry(
            shown.tag,
            shown.indicators,
            [shown.text],
            shown.delimiter,
            line.number,
            width,
            line.text,
        )

    def _wrap_loose_lines(self, draft: _Draft) -> None:
        for line, after_blank in self._loose:
            if after_blank and _TITLE.fullmatch(line.text.strip()):
                self.titles.append(line.number)
            else:
                draft.wrap(line, after_blank)
        self._loose = []

    def _close(self) -> Iterator[_Draft]:
        for line, after_blank in self._loose:
            if self._draft and self._draft.runs_on(line, after_blank):
                self._draft.wrap(line, after_blank)
            else:
                self.titles.append(line.number)
        if self._draft:
            yield self._draft
        self._draft, self._loose = None, []


def _is_blank(line: Line) -> bool:
    return not line.text.strip()
