"""Shows a file of records as text, and writes that text back in the file's form once it is edited.

A file that is text already is shown as it is. Any other is printed with one field a line.
"""

import io
import re
import unicodedata
from abc import ABC, abstractmethod
from collections import ChainMap
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import PurePosixPath
from typing import NamedTuple

from rameau_skos._documents.opening import open_stream
from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._marc.carriers.encoding import UTF8, encode
from rameau_skos._marc.carriers.lines import LineCarrier
from rameau_skos._marc.carriers.reader import decoder_for, read_items
from rameau_skos._marc.carriers.text_fields import field_in
from rameau_skos._marc.records import DamagedError, MarcField, Record, full_leader, may_be_control
from rameau_skos._marc.write_back.record_file import RecordFile, copied
from rameau_skos._support.errors import InputError
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import tr

_LEADER = "LDR"
# What a value cannot hold on a line. The first is MarcEdit's, which cataloguers know.
_ESCAPES = {"$": "{dollar}", "\n": "{newline}", "\r": "{return}"}

_Field = MarcField | tuple[str, str]  # the latter is a control field
_Lines = dict[int, str]  # by their numbers


class Written(NamedTuple):
    data: bytes
    # By the rank of each record of `data`, the tag on each of its lines in the text, as findings
    # give it. Empty if `data` has those lines.
    lines: dict[int | None, dict[int, str]]


class EditableFile(ABC):
    text: str

    def __init__(self, copy: RecordFile) -> None:
        self._copy = copy
        # The name that it has in an archive, if it came in one.
        self.member = PurePosixPath(copy.original.name).name if "/" in copy.original.name else None

    @abstractmethod
    def written(self, text: str) -> Written:
        """Return the file with these records. Raise InputError if it cannot hold them."""

    def _whole(self, blocks: Iterable[bytes]) -> bytes:
        file = io.BytesIO()
        self._copy.write_alike(blocks, file)
        return file.getvalue()


def editable(data: bytes) -> EditableFile:
    """Open one file of records, which can be packed. Raise InputError for anything else."""
    opened = list(copied(open_stream(io.BytesIO(data), None), None, io.BytesIO(), None))
    files = [each for each in opened if not isinstance(each, Notice)]
    if len(files) != 1:
        raise InputError(tr("This archive is not one file of records. Unpack it first."))
    [file] = files
    if isinstance(file, Damage):
        raise InputError(tr("This file cannot be checked: {cause}.", cause=file.cause))
    if not isinstance(file, RecordFile):
        raise InputError(tr("This is RDF, and this page checks records."))
    return _TextFile(file) if isinstance(file.carrier, LineCarrier) else _PrintedFile(file)


def _unwritable(line: int) -> InputError:
    return InputError(
        tr("Line {line} cannot be written in the file's form or character set.", line=line)
    )


class _TextFile(EditableFile):
    def __init__(self, copy: RecordFile) -> None:
        super().__init__(copy)
        decoder = decoder_for(copy.original, copy.carrier)

        def decoded(line: bytes) -> str:
            try:
                return decoder.decode(line)
            except DamagedError:
                return line.decode(errors="replace")

        lines = re.split(rb"\r\n?|\n", b"".join(copy.blocks()))
        texts = list(map(decoded, lines))
        self._own_bytes = dict(zip(texts, lines, strict=True))
        self.text = "\n".join(texts)

    def written(self, text: str) -> Written:
        if text == self.text:
            return Written(self._whole(self._copy.blocks()), {})
        lines, encoding = text.split("\n"), self._copy.habits.get(None, UTF8)
        encoded = []
        for number, line in enumerate(lines, 1):
            try:
                encoded.append(self._own_bytes.get(line) or encode(line, encoding))
            except ValueError:
                raise _unwritable(number) from None
        data = self._whole([self._copy.line_end.join(encoded)])
        read_back = editable(data).text.split("\n")
        for number, (line, read) in enumerate(zip(lines, read_back, strict=False), 1):
            if unicodedata.normalize("NFC", line) != unicodedata.normalize("NFC", read):
                raise _unwritable(number)
        return Written(data, {})


class _PrintedFile(EditableFile):
    """A line that is not edited stands for its field, and a record that is not keeps its bytes."""

    def __init__(self, copy: RecordFile) -> None:
        super().__init__(copy)
        items = [each for each in read_items([copy.document()]) if not isinstance(each, Notice)]
        self._records = [each for each in items if isinstance(each, Record)]
        self._shows_all = len(items) == len(self._records)
        if not self._records:
            causes = (each.cause for each in items if isinstance(each, Damage))
            cause = next(causes, tr("it holds no record"))
            raise InputError(tr("This file cannot be checked: {cause}.", cause=cause))
        self._printed = [list(_printed(record)) for record in self._records]
        self._fields = _by_line(self._records)
        self.text = "\n".join("\n".join(lines) + "\n" for lines in self._printed)

    def written(self, text: str) -> Written:
        numbered = groupby(enumerate(text.split("\n"), 1), lambda pair: bool(pair[1].strip()))
        paragraphs = [dict(lines) for is_filled, lines in numbered if is_filled]
        copy, ranks = self._copy, self._ranks_of(paragraphs)
        written = list(map(self._record_bytes, paragraphs, ranks))
        contents = [data for data, _ in written]
        # A record that is written anew needs the namespaces that only a new root is sure to give.
        fits = not copy.carrier.has_one_root or all(is_patched for _, is_patched in written)
        if fits and ranks == list(range(len(self._records))):
            extents = [record.extent for record in self._records if record.extent]
            blocks = copy.with_records(dict(zip(extents, contents, strict=True))).blocks()
        elif self._shows_all:
            blocks = copy.carrier.write_file(contents, [copy.original.head], copy.line_end)
        else:
            raise InputError(
                tr(
                    "The file holds a deletion or a damaged record, which would be lost if its "
                    "records were added, removed or moved."
                )
            )
        data = self._whole(blocks)
        items = read_items(open_stream(io.BytesIO(data), None))
        positions = [each.origin.position for each in items if isinstance(each, Record)]
        if len(positions) != len(paragraphs):
            raise _unwritable(1)
        tags = [
            {at: line[:3].replace(_LEADER, "000") for at, line in lines.items()}
            for lines in paragraphs
        ]
        return Written(data, dict(zip(positions, tags, strict=True)))

    def _ranks_of(self, paragraphs: list[_Lines]) -> list[int | None]:
        """Tell which record of the file each paragraph is a version of, if any."""

        def name(lines: list[str]) -> str:
            return next((line for line in lines if line.startswith("001 ")), "\n".join(lines))

        unused = grouped((name(lines), rank) for rank, lines in enumerate(self._printed))
        alike = (unused.get(name(list(lines.values()))) for lines in paragraphs)
        ranks = [each.pop(0) if each else None for each in alike]
        # One that has no number, or a new one, is known by its place.
        free = set(range(len(self._records))).difference(ranks)
        return [at if rank is None and at in free else rank for at, rank in enumerate(ranks)]

    def _record_bytes(self, lines: _Lines, rank: int | None) -> tuple[bytes, bool]:
        """Write a paragraph, and tell whether the bytes are still those of the file's record."""
        old = None if rank is None else self._records[rank]
        if rank is not None and old and old.extent and list(lines.values()) == self._printed[rank]:
            return self._copy.read(old.extent), True

        def write(lines: _Lines) -> tuple[bytes, bool]:
            new = self._record_in(lines, old)
            # A patch changes nothing in the leader but the status.
            can_patch = old and _codes_in_leader(old) == _codes_in_leader(new)
            patched = self._copy.edited(old, new) if old and can_patch else None
            return patched or self._added(new), bool(patched)

        if (written := write(lines))[0]:
            return written
        if self._copy.carrier.encoding_declared_by == "record" and not any(
            line.startswith(_LEADER) for line in lines.values()
        ):
            raise InputError(
                tr("The record at line {line} needs a leader (LDR) in this file.", line=min(lines))
            )
        # Without the line at fault, the others can be written.
        others = ((at, {n: line for n, line in lines.items() if n != at}) for at in lines)
        raise _unwritable(next((at for at, rest in others if write(rest)[0]), min(lines)))

    def _added(self, record: Record) -> bytes:
        """Write a record anew, unless the file has a layout that its carrier does not write."""
        copy = self._copy
        data, usual = copy.added(record) or b"", copy.carrier.form_of(copy.original.head)
        traits = copy.carrier.form_of(data).items()
        return data if all(usual.get(name) == value for name, value in traits if value) else b""

    def _record_in(self, lines: _Lines, old: Record | None) -> Record:
        subfields = (each for field in (old.fields if old else ()) for each in field.subfields)
        values = {(code, _escaped(text).strip()): text for code, text in subfields}
        known = ChainMap(_by_line([old] if old else []), self._fields)
        leader, controls, fields = None, [], []
        for number, line in lines.items():
            if line.startswith(f"{_LEADER} ") and leader is None:
                leader = full_leader(line[4:])
            elif not (field := known.get(line) or _field_on(line, values)):
                raise InputError(
                    tr(
                        "Line {line} is not a field. Write one field a line, and leave a blank "
                        "line between records.",
                        line=number,
                    )
                )
            elif isinstance(field, MarcField):
                fields.append(field)
            else:
                controls.append(field)
        return Record(leader, controls, fields, Origin(""))


def _codes_in_leader(record: Record) -> str | None:
    return record.leader and record.leader[6:12] + record.leader[17:]


def _by_line(records: list[Record]) -> dict[str, _Field]:
    return {_line_of(field): field for each in records for field in _fields_of(each)}


def _fields_of(record: Record) -> list[_Field]:
    return [*record.controls, *record.fields]


def _printed(record: Record) -> Iterator[str]:
    if record.leader:
        yield f"{_LEADER} {record.leader}"
    yield from map(_line_of, _fields_of(record))


def _line_of(field: _Field) -> str:
    """Print a field as findings do, but with every character of its values."""
    if not isinstance(field, MarcField):
        return f"{field[0]} {_escaped(field[1])}"
    line, blank = f"{field.tag} {field.indicators.replace(' ', '#')}", " "
    for code, text in field.subfields:
        before, blank = blank, "" if code == "w" else " "
        line += f"{before}${code}{blank}{_escaped(text)}"
    return line


def _field_on(line: str, values: dict[tuple[str, str], str]) -> _Field | None:
    """Read an edited line. A subfield that is among `values` gets its own blanks back."""
    if re.match(r"\w{3} [^$]*$", line) and may_be_control(line[:3]) and line[:3] != _LEADER:
        return line[:3], _unescaped(line[4:])
    found = field_in(line, None, may_be_wrapped=False)
    if not found or found.indicators is None or found.delimiter != "$":
        return None
    subfields = []
    for code, typed in re.findall(r"\$(.)([^$]*)", found.text):
        text = typed.strip(" ")
        if "  " in typed and (code == "w" or "  " in text):  # coded data, whose blanks count
            text = typed if code == "w" else typed.removeprefix(" ").removesuffix(" ")
        subfields.append((code, values.get((code, typed.strip()), _unescaped(text))))
    return MarcField(found.tag, found.indicators, subfields)


def _escaped(text: str) -> str:
    for character, name in _ESCAPES.items():
        text = text.replace(character, name)
    return unicodedata.normalize("NFC", text)  # as a keyboard types it


def _unescaped(text: str) -> str:
    for character, name in _ESCAPES.items():
        text = text.replace(name, character)
    return text
