"""Text with one field a line, as cataloguers paste it and as tools print it."""

import re
from collections.abc import Iterator
from typing import IO

from rameau_skos._marc.carriers.encoding import Decoder, encode
from rameau_skos._marc.carriers.lines import LineCarrier
from rameau_skos._marc.carriers.patches import ModelField
from rameau_skos._marc.records import Item, MarcField, Record
from rameau_skos._marc.shown_fields import field_text

# What stands before a field's tag, between that and its first delimiter, and that delimiter.
_OPENING = rb"(\W*?)\w{3}([^A-KM-Za-z]{0,12}?)(%s)[^\W_]"
_DELIMITERS = rb"\$\$?|\xe2\x80\xa1|\xc7\x82|\x87"
# These can also be indicators, so they are tried last.
_RARE_DELIMITERS = rb"\xc6\x92|\||(?<= )_"


class Text(LineCarrier):
    name = "text"

    def recognises_line(self, line: str) -> bool:
        from rameau_skos._marc.carriers.text_fields import looks_like_field

        return looks_like_field(line)

    def read(self, stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item]:
        from rameau_skos._marc.carriers.text_records import read_records

        return read_records(stream, file, decoder)

    def write_field(self, field: MarcField, model: ModelField) -> bytes:
        start = re.match(_OPENING % _DELIMITERS, model.data)
        start = start or re.match(_OPENING % _RARE_DELIMITERS, model.data)
        if start and model.field.indicators == field.indicators:
            opening = start[1] + field.tag.encode() + start[2]
        else:
            pair = field.indicators.replace(" ", "#") if model.record.typed else field.indicators
            opening = f"{field.tag} {pair} ".encode()
        delimiter = start[3] if start else b"$"
        subfields = (code + _spaced(code, text, model.record) for code, text in field.subfields)
        content = b"".join(delimiter + encode(subfield, model.encoding) for subfield in subfields)
        return opening + (content.rstrip(b" ") if model.record.typed else content[:-1])

    def write_control(self, tag: str, text: str, model: bytes) -> bytes:
        return f"{tag} {text}".encode("ascii")

    def write_record(self, record: Record, encoding: str, line_end: bytes) -> bytes:
        lines = [f"LDR {record.leader}"] if record.leader else []
        lines += [f"{tag} {text}" for tag, text in record.controls]
        lines += map(field_text, record.fields)
        return line_end.join(encode(line, encoding) for line in lines)


def looks_like_text(lines: list[str]) -> bool:
    """Tell whether lines of which none is plainly a field still have a leader, or a display."""
    from rameau_skos._marc.carriers.text_fields import looks_like_a_display
    from rameau_skos._marc.carriers.text_leaders import leader_in

    return any(map(leader_in, lines)) or looks_like_a_display(lines)


def _spaced(code: str, text: str, record: Record) -> str:
    """Give a value the blanks that the record's other subfields have around theirs."""
    if not record.typed:
        return f" {text} "  # as yaz-marcdump prints it
    inner = [pair for field in record.fields for pair in field.subfields[:-1]]
    if (code, text) in inner:
        return text
    # A field's last value shows no blank after it, so it tells less.
    alike = [value for each, value in inner if each == code]
    words = [value for field in record.fields for each, value in field.subfields if each == "a"]
    before = " " if (alike or words or [""])[0].startswith(" ") else ""
    after = (" " if alike[0].endswith(" ") else "") if alike else before
    # The codes of $w are by position, and a record without blanks has none to even out.
    if (code == "w" and not alike) or not (before or after):
        return text
    return before + (text if "  " in text else text.strip()) + after
