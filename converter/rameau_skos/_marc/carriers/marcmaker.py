"""MARCMaker, the mnemonic text that MarcEdit writes (.mrk)."""

import re
import unicodedata
from collections.abc import Iterator
from typing import IO

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._marc.carriers.encoding import ASCII, MARC8, UTF8, Decoder, encode
from rameau_skos._marc.carriers.lines import (
    MISTYPED_FIELD,
    LineCarrier,
    TextLine,
    check_size,
    read_lines,
)
from rameau_skos._marc.carriers.patches import ModelField
from rameau_skos._marc.records import DamagedError, Item, MarcField, Record, RecordBuilder
from rameau_skos._support.language import cause_of, message

_FIELD = re.compile(r" *=([A-Z]{3}|\d{3}) {1,2}(.*)")
_LEADERS = ("LDR", "000")
_ESCAPES = {ord("$"): "{dollar}", ord("{"): "{lcub}", ord("}"): "{rcub}"}
_NON_SORTING = ("{NSB}", "{NSE}")  # left for `clean`, which takes out all marks for filing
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
_ACCENTED = rf"((?:\{{(?:{_DIACRITIC})\}})+)(\{{\w+\}}|.)"
_MNEMONIC = re.compile(r"\{(\w+|U\+[0-9A-Fa-f]{4,5})\}")
# The mnemonics that HTML does not have under the same name.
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
_AS_IN_HTML = (
    *("AElig", "aelig", "OElig", "oelig", "Lstrok", "lstrok", "Dstrok", "dstrok"),
    *("THORN", "thorn", "eth", "inodot", "deg"),
)


class MarcMaker(LineCarrier):
    name = "marcmaker"
    suffixes = (".mrk",)

    def recognises_line(self, line: str) -> bool:
        return bool(_FIELD.match(line))

    def read(self, stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item]:
        position = 0
        for lines in _paragraphs(_with_leaders_as_fields(read_lines(stream, decoder))):
            if not _FIELD.match(lines[0].text) and not any("$" in line.text for line in lines):
                yield Notice(
                    Origin(file, line=lines[0].number), message("this line was taken for a title")
                )
                continue
            position += 1
            origin = Origin(file, position, lines[0].number)
            try:
                yield _record(lines, origin)
                names = (found[0] for line in lines for found in _MNEMONIC.finditer(line.text))
                if any(_expand(name) == name and name not in _NON_SORTING for name in names):
                    text = message("a mnemonic in braces is unknown, and was kept as text")
                    yield Notice(origin, text)
            except DamagedError as error:
                numbers = (line.text[4:].strip() for line in lines if line.text.startswith("=001"))
                yield Damage(origin, cause_of(error), next(numbers, None))

    def encoding_for(self, declared: str | None, usual: str | None) -> str:
        # MARCMaker compiles a record that declares MARC-8 from ASCII and mnemonics.
        return usual or (ASCII if declared == MARC8 else UTF8)

    def write_field(self, field: MarcField, model: ModelField) -> bytes:
        pair = field.indicators.replace(" ", "\\")
        opening, *pieces = model.data.split(b"$")
        if not model.opens_like(field):
            opening = f"={field.tag}  {pair}".encode()
        kept = model.by_subfield(pieces)
        subfields = (kept.get(each) or _subfield(*each, model.encoding) for each in field.subfields)
        return b"$".join([opening, *subfields])

    def write_control(self, tag: str, text: str, model: bytes) -> bytes:
        return (f"={tag}  " + text.replace(" ", "\\")).encode("ascii")

    def write_record(self, record: Record, encoding: str, line_end: bytes) -> bytes:
        controls = [("LDR", record.leader), *record.controls] if record.leader else record.controls
        lines = [encode(f"={tag}  " + text.replace(" ", "\\"), encoding) for tag, text in controls]
        lines += [self.write_field(field, ModelField(record, encoding)) for field in record.fields]
        return line_end.join(lines)


def _with_leaders_as_fields(lines: Iterator[TextLine]) -> Iterator[TextLine]:
    """Rewrite a leader that is printed otherwise. As a title, it would lose the record's status."""
    from rameau_skos._marc.carriers.text_leaders import leader_in

    for line in lines:
        leader = None if _FIELD.match(line.text) else leader_in(line.text)
        yield line._replace(text=f"=LDR  {leader}") if leader else line


def _paragraphs(lines: Iterator[TextLine]) -> Iterator[list[TextLine]]:
    """Group the lines into records and titles."""
    paragraph: list[TextLine] = []
    tags: set[str] = set()
    after_blank = False
    for line in lines:
        if line.is_blank:
            after_blank = True
            continue
        match = _FIELD.match(line.text)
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
        check_size(paragraph[0], line)
        tags.update([match[1]] if match else [])
        after_blank = False
    if paragraph:
        yield paragraph


def _record(lines: list[TextLine], origin: Origin) -> Record:
    entries: list[tuple[int, str, list[str]]] = []
    for line in lines:
        if line.fault:
            raise DamagedError(line.fault)
        if match := _FIELD.match(line.text):
            entries.append((line.number, match[1], [match[2]]))
        elif not entries or line.text.lstrip().startswith("=") or MISTYPED_FIELD.match(line.text):
            raise DamagedError(
                message("line {line} does not start with = and a tag", line=line.number)
            )
        else:
            entries[-1][2].append(line.text)

    record = RecordBuilder()
    for number, tag, pieces in entries:
        text = " ".join(pieces)
        if tag in _LEADERS:
            record.set_leader(text, number)
        elif tag.startswith("00") or (tag.isalpha() and "$" not in text):
            record.add_control(tag, _expand(text.replace("\\", " ")), number)
        else:
            first, *rest = text.split("$")
            if len(first.rstrip()) > 2:
                raise DamagedError(
                    message("line {line} has text outside any subfield", line=number)
                )
            subfields = [(part[0], _expand(part[1:])) for part in rest if part]
            record.add_field(tag, first[:2], subfields, number)
        record.texts[number] = f"={tag}  {text}".strip()
    return record.finish(origin, (lines[0].start, lines[-1].end), typed=True)


def _subfield(code: str, text: str, encoding: str) -> bytes:
    text = text.translate(_ESCAPES)
    if encoding == ASCII:
        letters = unicodedata.normalize("NFD", text)
        text = "".join(map(_mnemonic, re.sub("(.)([\u0300-\u036f]+)", r"\2\1", letters)))
    return encode(code + text, encoding)


def _mnemonic(character: str) -> str:
    if character.isascii():
        return character
    names = {_expand(f"{{{name}}}"): name for name in (*_DIACRITICS, *_LETTERS, *_AS_IN_HTML)}
    return "{" + names.get(character, f"U+{ord(character):04X}") + "}"


def _expand(text: str) -> str:
    if "{" not in text:
        return text
    # As in MARC-8, a diacritic is written before its letter.
    return _MNEMONIC.sub(_character, re.sub(_ACCENTED, r"\2\1", text))


def _character(match: re.Match[str]) -> str:
    name = match[1]
    if name.startswith("U+"):
        return chr(int(name[2:], 16))
    from html.entities import html5

    return _DIACRITICS.get(name) or _LETTERS.get(name) or html5.get(f"{name};", match[0])
