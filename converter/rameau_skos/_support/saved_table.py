"""Reads tables as people save them: any separator and encoding, and perhaps a title above."""

import codecs
import csv
import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.language import tr, tr_plural
from rameau_skos._support.saved_text import decode_saved_text

SEPARATORS = "\t;,|"

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NAMED_SEPARATOR = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)', re.IGNORECASE)
_ROWS_SEARCHED = 50


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_empty(self) -> bool:
        return not any(cell.strip() for cell in self.cells)


class Table(NamedTuple):
    separator: str
    is_plain_utf8: bool  # with no byte order mark
    above: list[Row]
    header: Row
    rows: list[Row]  # each as wide as the header, and the empty ones too


class NoHeaderError(InputError):
    def __init__(self, name: str, first_cells: list[str]) -> None:
        super().__init__(tr("{name} has no line with the names of its columns.", name=name))
        self.first_cells = first_cells


def read_table(
    name: str, data: bytes, is_header: Callable[[list[str]], bool], encoding: str | None = None
) -> Table:
    """Read a table whose header is a row that `is_header` accepts. The cells stay as they are."""
    data = _unpacked(name, data)
    text = _decoded(name, data, encoding)
    is_plain_utf8 = text.encode(errors="replace") == data and not data.startswith(codecs.BOM_UTF8)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    named = _NAMED_SEPARATOR.match(text)
    separator, header_line = _layout(name, text, named[1] if named else SEPARATORS, is_header)
    above: list[Row] = []
    rows: list[Row] = []
    for row in islice(_rows(name, text, separator), 1 if named else 0, None):
        (above if row.line <= header_line else rows).append(row)
    header = above.pop()
    width = len(header.cells)
    for line, cells in rows:
        if any(cell.strip() for cell in cells[width:]):
            raise InputError(
                tr_plural(
                    width,
                    "{name}:{line}: it has {cells} cells for {count} column. A cell that holds "
                    "{separator!r} must be in double quotes.",
                    "{name}:{line}: it has {cells} cells for {count} columns. A cell that holds "
                    "{separator!r} must be in double quotes.",
                    name=name,
                    line=line,
                    separator=separator,
                    cells=len(cells),
                )
            )
        cells[:] = [*cells, *[""] * width][:width]
    return Table(separator, is_plain_utf8, above, header, rows)


def _unpacked(name: str, data: bytes) -> bytes:
    if data.startswith(_WORKBOOKS):
        raise InputError(
            tr("{name} is a workbook or an archive. Save its sheet as CSV.", name=name)
        )
    try:
        return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(tr("{name} is damaged: {error}.", name=name, error=error)) from None


def _decoded(name: str, data: bytes, encoding: str | None) -> str:
    try:
        text = data.decode(encoding) if encoding else decode_saved_text(data)
    except LookupError:
        raise UsageError(tr('There is no encoding "{encoding}".', encoding=encoding)) from None
    except UnicodeError as error:
        raise InputError(
            tr("{name} cannot be read: {error}. Save it as CSV in UTF-8.", name=name, error=error)
        ) from None
    if "\0" in text:
        raise InputError(tr("{name} is not text. Save it as CSV in UTF-8.", name=name))
    return text


def _layout(
    name: str, text: str, separators: str, is_header: Callable[[list[str]], bool]
) -> tuple[str, int]:
    """Find the separator, and the line of the header."""
    layouts = []
    widest: list[str] = []
    for separator in separators:
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(_rows(name, text, separator, strict=False))
        widest = max([widest, *(cells for _, cells in rows[:5])], key=_filled)
        headers = [row for row in rows[:_ROWS_SEARCHED] if is_header(row.cells)]
        if not headers:
            continue
        # A title can be the name of a column too, but it stands alone on its line.
        line, header = next((row for row in headers if _filled(row.cells) > 1), headers[0])
        # Under a lone column, the separator is one that cuts no cell.
        fits = all(len(row.cells) <= len(header) for row in rows if row.line > line)
        layouts.append((_filled(header), len(header), fits, separator == ";", separator, line))
    if not layouts:
        raise NoHeaderError(name, widest)
    return max(layouts, key=lambda layout: layout[:4])[4:]


def _filled(cells: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _rows(name: str, text: str, separator: str, *, strict: bool = True) -> Iterator[Row]:
    # Blanks are kept, unless they stand between a separator and an opening quote.
    is_spaced = bool(re.search(f'(?m)^[^"\r\n]*{re.escape(separator)} +"', text))
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        strict=strict,
        skipinitialspace=is_spaced,
    )
    line = 1
    try:
        for cells in reader:
            yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            tr(
                "{name}:{line}: a cell opens with a double quote, and is not closed by one "
                "({error}).",
                name=name,
                line=line,
                error=error,
            )
        ) from None
