"""MARCMaker, the mnemonic text that MarcEdit writes (.mrk)."""

import re
from collections.abc import Iterator
from typing import IO

from msgspec.structs import replace

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._marc.carriers.encoding import Decoder
from rameau_skos._marc.carriers.field_lines import Kind, lines_of
from rameau_skos._marc.carriers.lines import MISTYPED_FIELD, Line, check_extent, read_lines
from rameau_skos._marc.carriers.text_leaders import leader_in
from rameau_skos._marc.records import (
    DamagedError,
    Field,
    Item,
    Record,
    full_leader,
    indicators,
    is_control,
)
from rameau_skos._support.language import cause_of, message

FIELD = re.compile(r" *=([A-Z]{3}|\d{3}) {1,2}(.*)")
_LEADERS = ("LDR", "000")
_NON_SORTING = ("{NSB}", "{NSE}")  # taken out with the other marks of the kind
_DIACRITICS = {
    "grave": "\u0300",
    "acute": "\u0301",
    "circ": "\u0302",
    "tilde": "\u0303",
    "macr": "\u0304",
    "breve": "\u0306",
    "dot": "\u0307",
    "uml": "\u0308",
    "ring": "\u030a",
    "dblac": "\u030b",
    "caron": "\u030c",
    "dotb": "\u0323",
    "commab": "\u0326",
    "cedil": "\u0327",
    "ogon": "\u0328",
}
_DIACRITIC = "|".join(_DIACRITICS)
_ACCENTED = re.compile(rf"((?:\{{(?:{_DIACRITIC})\}})+)(\{{\w+\}}|.)")
_MNEMONIC = re.compile(r"\{(\w+|U\+[0-9A-Fa-f]{4,5})\}")
# Those that HTML does not have under the same name.
_LETTERS = {
    **dict.fromkeys(["softsign", "mlprime"], "ʹ"),
    **dict.fromkeys(["ayn", "mllhring"], "ʻ"),
    **dict.fromkeys(["alif", "mlrhring"], "ʼ"),
    "hardsign": "ʺ",
    "Ostrok": "Ø",
    "ostrok": "ø",
    "Ohorn": "Ơ",
    "ohorn": "ơ",
    "Uhorn": "Ư",
    "uhorn": "ư",
}


def read(stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item]:
    position = 0
    for lines in _paragraphs(map(_with_leader_as_field, read_lines(stream, decoder))):
        if not FIELD.match(lines[0].text) and not any("$" in line.text for line in lines):
            yield Notice(
                Origin(file, line=lines[0].number), message("this line was taken for a title")
            )
            continue
        position += 1
        origin = Origin(file, position, lines[0].number)
        try:
            yield _record(lines, origin)
            mnemonics = (found[0] for line in lines for found in _MNEMONIC.finditer(line.text))
            if any(_expand(name) == name and name not in _NON_SORTING for name in mnemonics):
                yield Notice(
                    origin, message("a mnemonic in braces is unknown, and was kept as text")
                )
        except DamagedError as error:
            numbers = [line.text[4:].strip() for line in lines if line.text.startswith("=001")]
            yield Damage(origin, cause_of(error), numbers[0] if numbers else None)


def _with_leader_as_field(line: Line) -> Line:
    """Taken for a title, a leader that is printed otherwise would lose the record's status."""
    leader = None if FIELD.match(line.text) else leader_in(line.text)
    return line._replace(text=f"=LDR  {leader}") if leader else line


def _paragraphs(lines: Iterator[Line]) -> Iterator[list[Line]]:
    paragraph: list[Line] = []
    tags: set[str] = set()
    after_blank = False
    for line in lines:
        if not line.text.strip():
            after_blank = True
            continue
        match = FIELD.match(line.text)
        if match:
            opens = not tags or match[1] in _LEADERS or (match[1] == "001" and "001" in tags)
            # Aleph's FMT stands before the leader.
            opens = (opens and tags != {"FMT"}) or (match[1] == "FMT" and after_blank)
            opens = opens or (after_blank and not tags & {"001", "FMT", *_LEADERS})
        else:
            opens = after_blank and "$" not in line.text
        if opens and paragraph:
            yield paragraph
            paragraph, tags = [], set()
        paragraph.append(line)
        check_extent(paragraph[0].number, paragraph[0].start, line)
        tags.update([match[1]] if match else [])
        after_blank = False
    if paragraph:
        yield paragraph


def _record(lines: list[Line], origin: Origin) -> Record:
    entries: list[tuple[int, str, list[str]]] = []
    for line in lines:
        if line.fault:
            raise DamagedError(line.fault)
        if match := FIELD.match(line.text):
            entries.append((line.number, match[1], [match[2]]))
        elif not entries or line.text.lstrip().startswith("=") or MISTYPED_FIELD.match(line.text):
            raise DamagedError(
                message("line {line} does not start with = and a tag", line=line.number)
            )
        else:
            entries[-1][2].append(line.text)

    record = Record(None, [], [], origin, typed=True, extent=(lines[0].start, lines[-1].end))
    places: list[tuple[Kind, int, str]] = []
    for number, tag, pieces in entries:
        text = " ".join(pieces)
        kind: Kind = "field"
        if tag in _LEADERS:
            kind = "leader"
            record = replace(record, leader=full_leader(text))
        elif is_control(tag) or (tag.isalpha() and "$" not in text):
            kind = "control"
            record.controls.append((tag, _expand(text.replace("\\", " "))))
        else:
            first, *rest = text.split("$")
            if len(first.rstrip()) > 2:
                raise DamagedError(
                    message("line {number} has text outside any subfield", number=number)
                )
            subfields = [(part[0], _expand(part[1:])) for part in rest if part]
            record.fields.append(Field(tag, indicators(first[:2]), subfields))
        places.append((kind, number, f"={tag}  {text}"))
    return replace(record, lines=lines_of(places))


def _expand(text: str) -> str:
    if "{" not in text:
        return text
    # As in MARC-8, a diacritic is written before its letter.
    return _MNEMONIC.sub(_character, _ACCENTED.sub(r"\2\1", text))


def _character(match: re.Match[str]) -> str:
    name = match[1]
    if name.startswith("U+"):
        return chr(int(name[2:], 16))
    from html.entities import html5

    return _DIACRITICS.get(name) or _LETTERS.get(name) or html5.get(f"{name};", match[0])
