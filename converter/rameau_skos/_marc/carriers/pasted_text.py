"""The text that cataloguers paste from the catalogue and the manuals, one field a line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO

from msgspec.structs import replace

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._marc.carriers.encoding import Decoder
from rameau_skos._marc.carriers.lines import MISTYPED_FIELD, Line, check_extent, read_lines
from rameau_skos._marc.records import Field, Item, Record, full_leader, indicators

_LEADER = "000"
_BULLET = r" *(?:[-–•*>] +)?"
_CONTROL = re.compile(_BULLET + r"(LDR|[0O]{2}\d):?(?: (.*)|(FRBNF.*))")
_LEADER_CODES = re.compile(r" *(?:\d{5}|#*)[a-z].{0,4}22")
_BARE_LEADER = re.compile(r"\d{5}[a-z].{4}22\d{5}.{3}45.{0,2}")
_DATA = re.compile(_BULLET + r"(\d{3}):?( ++(?:[\w#\\.] ?){0,2} *|[#\\._]{2} *|)([$‡ǂ]\w.*)")
_SUBFIELD = re.compile(r"[$‡ǂ]([a-z0-9]|(?<!\w.)[A-Z])")
_PROSE = re.compile(r"[a-zà-ÿ]{3,}(?:[ ,.]|$)")
_TAG_ALONE = re.compile(r" *(\d{3})(?: |$)")
_TITLE = re.compile(r"(?i:ex|exemple|example|notice|record|page)\W*\d+(?: sur \d+)?\W*|\W+")
# A number before a subfield that opens fields, unless it is a whole value or a page.
_FIELD_IN_LINE = re.compile(r"(?<![$‡ǂ]\w)(?<![,.°]) (\d{3}) +(?:[#\d]{2} *)?[$‡ǂ][a3rw]")
# No editor or page wraps a line that is shorter than this.
_NARROWEST_PAGE = 40


def looks_like_field(line: str) -> bool:
    return bool(_DATA.fullmatch(line) or re.match(r" *(LDR|00[0138]) +\w", line))


def read(stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item]:
    titles: list[int] = []
    for position, draft in enumerate(_drafts(read_lines(stream, decoder), titles), 1):
        yield draft.finish(Origin(file, position, draft.entries[0].line))
        for number in draft.doubtful_wraps:
            yield Notice(
                Origin(file, position, number), "this line was taken to continue the one above"
            )
    if titles:
        yield Notice(
            Origin(file, line=titles[0]),
            f"{len(titles)} line(s) between records, from this one on, were taken for titles",
        )


@dataclass
class _Entry:
    tag: str
    indicators: str | None  # None for the leader and control fields
    pieces: list[str]
    line: int
    width: int  # of its last line


@dataclass
class _Draft:
    entries: list[_Entry] = field(default_factory=list)
    tags: set[str] = field(default_factory=set)
    fault: str | None = None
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
        self._check_for_joined_fields(line)

    def _check_for_joined_fields(self, line: Line) -> None:
        # Left in the field before it, a confidential note would be published.
        if any(
            tag >= self.entries[-1].tag for tag in _FIELD_IN_LINE.findall(line.text.strip(" -–•*>"))
        ):
            self.fault = self.fault or f"line {line.number} seems to hold two fields"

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
        return bool(self.tags & {_LEADER, "001"})

    def wrap(self, line: Line, after_blank: bool) -> None:
        last = self.entries[-1]
        self.extent = self.extent[0], line.end
        tag = _TAG_ALONE.match(line.text)
        if MISTYPED_FIELD.match(line.text):
            self.fault = self.fault or f"line {line.number} has a tag that is not three digits"
        elif last.indicators is None or (tag and self._is_next_field(tag[1], line)):
            self.fault = self.fault or f"line {line.number} is not a field with subfields"
        self.fault = self.fault or line.fault
        self._check_for_joined_fields(line)
        if tag or (after_blank and not _SUBFIELD.search(line.text)):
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
        if _SUBFIELD.search(text):
            return True
        if after_blank or _TITLE.fullmatch(text):
            return False
        would_fit = self.entries[-1].width + len(text.split()[0]) < _NARROWEST_PAGE
        return not would_fit or bool(_TAG_ALONE.match(text))

    def finish(self, origin: Origin) -> Record | Damage:
        record = Record(None, [], [], origin, typed=True, extent=self.extent)
        for entry in self.entries:
            text = " ".join(entry.pieces)
            if entry.tag == _LEADER:
                record = replace(record, leader=full_leader(text))
            elif entry.indicators is None:
                record.controls.append((entry.tag, text.strip()))
            else:
                code, parts = text[1], _SUBFIELD.split(text[2:])
                subfields = list(zip(map(str.lower, [code, *parts[1::2]]), parts[::2], strict=True))
                record.fields.append(Field(entry.tag, entry.indicators, subfields))
        return Damage(origin, self.fault, record.control("001")) if self.fault else record


def _drafts(lines: Iterator[Line], titles: list[int]) -> Iterator[_Draft]:
    draft: _Draft | None = None
    # Whether a line is a wrap or a title depends on the next field, so it waits here.
    loose: list[tuple[Line, bool]] = []
    after_blank = False
    for line in lines:
        if not line.text.strip():
            after_blank = True
        elif entry := _entry(line):
            if draft and not draft.ends_before(entry, after_blank):
                for wrapped, after_gap in loose:
                    if after_gap and _TITLE.fullmatch(wrapped.text.strip()):
                        titles.append(wrapped.number)
                    else:
                        draft.wrap(wrapped, after_gap)
            else:
                yield from _close(draft, loose, titles)
                draft = _Draft()
            draft.add(entry, line)
            loose, after_blank = [], False
        else:
            loose.append((line, after_blank))
        if line.text.strip():
            check_extent(*(draft.opening if draft else (1, 0)), line)
    yield from _close(draft, loose, titles)


def _close(
    draft: _Draft | None, loose: list[tuple[Line, bool]], titles: list[int]
) -> Iterator[_Draft]:
    for line, after_blank in loose:
        if draft and draft.runs_on(line, after_blank):
            draft.wrap(line, after_blank)
        else:
            titles.append(line.number)
    if draft:
        yield draft


def _entry(line: Line) -> _Entry | None:
    width = len(line.text.rstrip())
    if match := _DATA.fullmatch(line.text):
        tag, between, content = match.groups()
        # In columns, "622 1  $a" sets the first indicator; collapsed, "620 1 $a" sets the second.
        pair = between[1:3] if len(between) == 4 else between.replace(" ", "").rjust(2)
        return _Entry(tag, indicators(pair), [content], line.number, width)
    if match := _CONTROL.fullmatch(line.text):
        tag, value = match[1].replace("LDR", _LEADER).replace("O", "0"), match[2] or match[3] or ""
        # A wrapped number, as in "30 000 habitants", is no tag.
        if _LEADER_CODES.match(value) if tag == _LEADER else not _PROSE.match(value):
            return _Entry(tag, None, [value], line.number, width)
    if _BARE_LEADER.fullmatch(line.text):
        return _Entry(_LEADER, None, [line.text], line.number, width)
    return None
