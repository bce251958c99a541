"""Aleph's sequential format, in which each line opens with its record's system number."""

import re
from collections.abc import Iterable, Iterator
from typing import IO

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._marc.carriers.encoding import Decoder, encode
from rameau_skos._marc.carriers.lines import LineCarrier, TextLine, check_size, read_lines
from rameau_skos._marc.carriers.patches import ModelField
from rameau_skos._marc.records import (
    DamagedError,
    Item,
    MarcField,
    Record,
    RecordBuilder,
    may_be_control,
)
from rameau_skos._support.language import cause_of, message

# The number, the tag, the indicators, a letter for the script, and the content.
_FIELD = re.compile(r"([0-9]{9}) (\w{3})(.?.?) [A-Z](?: (.*))?")
_SUBFIELD = re.compile(r"\$\$([^$])")
_DELETED = (("DEL", "Y"), ("STA", "DELETED"))


class Aleph(LineCarrier):
    name = "aleph"

    def recognises_line(self, line: str) -> bool:
        return bool(_FIELD.fullmatch(line))

    def read(self, stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item]:
        position = 0
        for number, lines in _by_system_number(read_lines(stream, decoder)):
            if not number and not any("$$" in line.text for line in lines):
                yield Notice(
                    Origin(file, line=lines[0].number), message("this line was taken for a title")
                )
                continue
            position += 1
            origin = Origin(file, position, lines[0].number)
            try:
                yield _record(number, lines, origin)
            except DamagedError as error:
                yield Damage(origin, cause_of(error), number)

    def write_field(self, field: MarcField, model: ModelField) -> bytes:
        opening = model.data[:10] + f"{field.tag}{field.indicators} L ".encode()
        if model.opens_like(field):
            opening = model.data.partition(b"$$")[0]
        content = "".join(f"$${code}{text}" for code, text in field.subfields)
        return opening + encode(content, model.encoding)

    def write_control(self, tag: str, text: str, model: bytes) -> bytes:
        return model[:10] + f"{tag}   L {text.replace(' ', '^')}".encode("ascii")

    def write_record(self, record: Record, encoding: str, line_end: bytes) -> bytes:
        raise ValueError(message("only Aleph can give it a system number"))

    def ended(self, tail: bytes, line_end: bytes) -> bytes:
        return tail.rstrip(b"\r\n\x1a") + line_end


def _by_system_number(lines: Iterable[TextLine]) -> Iterator[tuple[str, list[TextLine]]]:
    """Group the lines into records. A line with no number stays with the one above."""
    number = ""
    group: list[TextLine] = []
    for line in lines:
        if line.is_blank:
            continue
        if line.text[:9].isdigit() and line.text[:9] != number:
            if group:
                yield number, group
            number, group = line.text[:9], []
        group.append(line)
        check_size(group[0], line)
    if group:
        yield number, group


def _record(number: str, lines: list[TextLine], origin: Origin) -> Record:
    record = RecordBuilder()
    for line in lines:
        match = _FIELD.fullmatch(line.text)
        if line.fault or not match:
            raise DamagedError(
                line.fault or message("line {line} is not a field of Aleph's", line=line.number)
            )
        tag, content = match[2], match[4] or ""
        before, *parts = _SUBFIELD.split(content)
        if tag == "LDR":
            record.set_leader(content, line.number)
        elif not parts and may_be_control(tag):
            record.add_control(tag, content.replace("^", " "), line.number)
        elif before.strip():
            raise DamagedError(
                message("line {line} has text outside any subfield", line=line.number)
            )
        else:
            subfields = list(zip(parts[::2], parts[1::2], strict=True))
            record.add_field(tag, match[3], subfields, line.number)
        record.texts[line.number] = line.text[match.start(2) :].strip()
    if all(tag != "001" for tag, _ in record.controls):
        record.controls.append(("001", number))
    if any((f.tag, text.strip()) in _DELETED for f in record.fields for _, text in f.subfields):
        record.leader = "     d" + (record.leader or " " * 24)[6:]
    return record.finish(origin, (lines[0].start, lines[-1].end))
