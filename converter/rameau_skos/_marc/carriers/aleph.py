"""Aleph's sequential format, in which each line opens with its record's system number."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import IO

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._marc.carriers.encoding import Decoder
from rameau_skos._marc.carriers.field_lines import Kind, lines_of
from rameau_skos._marc.carriers.lines import Line, check_extent, read_lines
from rameau_skos._marc.records import DamagedError, Field, Item, Record, full_leader, indicators
from rameau_skos._support.language import cause_of, message

# The number, the tag, the indicators, a letter for the script, and the content.
FIELD = re.compile(r"([0-9]{9}) (\w{3})(.?.?) [A-Z](?: (.*))?")
_SUBFIELD = re.compile(r"\$\$([^$])")
_DELETED = (("DEL", "Y"), ("STA", "DELETED"))


def read(stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item]:
    number = ""

    def record_number(line: Line) -> str:
        nonlocal number
        number = line.text[:9] if line.text[:9].isdigit() else number
        return number

    filled = (line for line in read_lines(stream, decoder) if line.text.strip())
    position = 0
    for own_number, group in groupby(filled, record_number):
        lines: list[Line] = []
        for line in group:
            lines.append(line)
            check_extent(lines[0].number, lines[0].start, line)
        if not own_number and not any("$$" in line.text for line in lines):
            yield Notice(
                Origin(file, line=lines[0].number), message("this line was taken for a title")
            )
            continue
        position += 1
        origin = Origin(file, position, lines[0].number)
        try:
            yield _record(own_number, lines, origin)
        except DamagedError as error:
            yield Damage(origin, cause_of(error), own_number)


def _record(number: str, lines: list[Line], origin: Origin) -> Record:
    leader, controls, fields = None, [], []
    places: list[tuple[Kind, int, str]] = []
    for line in lines:
        match = FIELD.fullmatch(line.text)
        if line.fault or not match:
            raise DamagedError(
                line.fault or message("line {line} is not a field of Aleph's", line=line.number)
            )
        tag, content = match[2], match[4] or ""
        before, *parts = _SUBFIELD.split(content)
        kind: Kind = "field"
        if tag == "LDR":
            kind = "leader"
            leader = full_leader(content)
        elif not parts and (tag < "010" or not tag.isdigit()):
            kind = "control"
            controls.append((tag, content.replace("^", " ")))
        elif before.strip():
            raise DamagedError(
                message("line {line} has text outside any subfield", line=line.number)
            )
        else:
            subfields = list(zip(parts[::2], parts[1::2], strict=True))
            fields.append(Field(tag, indicators(match[3]), subfields))
        places.append((kind, line.number, line.text[match.start(2) :]))
    if all(tag != "001" for tag, _ in controls):
        controls.append(("001", number))
    if any(
        (field.tag, text.strip()) in _DELETED for field in fields for _, text in field.subfields
    ):
        leader = "     d" + (leader or " " * 24)[6:]
    extent = lines[0].start, lines[-1].end
    return Record(leader, controls, fields, origin, extent=extent, lines=lines_of(places))
