"""Reads tables as people save them: CSV or a workbook, and perhaps a title above the header."""

import codecs
import csv
import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.language import Message, message, tr, tr_plural
from rameau_skos._support.saved_text import decode_saved_text
from rameau_skos._tables.cells import Row

SEPARATORS = "\t;,|"
WORKBOOK_OPENINGS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_NAMED_SEPARATOR = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)', re.IGNORECASE)
_ROWS_SEARCHED = 50

IsHeader = Callable[[list[str]], bool]


class Table(NamedTuple):
    above: list[Row]
    header: Row
    rows: list[Row]  # each at least as wide as the header, and the empty ones too
    separator: str = ""  # a workbook has none
    is_plain_utf8: bool = False  # with no byte order mark
    notes: tuple[Message, ...] = ()  # on what could not be read as it is shown
    widths: Mapping[str, float] = {}  # of a workbook's columns, by their names


class NoHeaderError(InputError):
    def __init__(self, name: str, first_rows: Iterable[Row]) -> None:
        super().__init__(tr("{name} has no line with the names of its columns.", name=name))
        self.first_cells = max((row.cells for row in first_rows), key=_filled, default=[])


class SeveralSheetsError(InputError):
    def __init__(self, name: str, sheets: Iterable[str]) -> None:
        super().__init__(
            tr(
                "{name} has such a table on several sheets: {sheets}.",
                name=name,
                sheets=_listed(sheets),
            )
        )


def read_table(
    name: str,
    data: bytes,
    is_header: IsHeader,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    may_be_ragged: bool = False,
) -> Table:
    """Read the table under the first row that `is_header` accepts. The cells stay as they are.

    With no `sheet`, just one visible sheet must have such a row. A row of a CSV file can be wider
    than the header only if it `may_be_ragged`.
    """
    try:
        data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(tr("{name} is damaged: {error}.", name=name, error=error)) from None
    if data.startswith(WORKBOOK_OPENINGS):
        return _read_workbook(name, data, is_header, sheet)
    if sheet is not None:
        raise UsageError(tr("--sheet is for a workbook, and {name} is not one.", name=name))
    table = _read_csv(name, data, is_header, encoding)
    width = len(table.header.cells)
    for line, cells in table.rows:
        if not _filled(cells[width:]):
            cells[:] = [*cells, *[""] * width][:width]
        elif not may_be_ragged:
            raise InputError(
                tr_plural(
                    width,
                    "{name}:{line}: it has {cells} cells for {count} column. A cell that holds "
                    "{separator!r} must be in double quotes.",
                    "{name}:{line}: it has {cells} cells for {count} columns. A cell that holds "
                    "{separator!r} must be in double quotes.",
                    name=name,
                    line=line,
                    separator=table.separator,
                    cells=len(cells),
                )
            )
    return table


def _header_among(rows: list[Row], is_header: IsHeader) -> Row | None:
    # The comments that open an SSSOM file can be many.
    comments = sum(1 for _, cells in rows if cells and cells[0].startswith("#"))
    headers = [row for row in rows[: comments + _ROWS_SEARCHED] if is_header(row.cells)]
    # A title can be the name of a column too, but it stands alone on its line.
    first = headers[0] if headers else None
    return next((row for row in headers if _filled(row.cells) > 1), first)


def _cut_at(header: Row, rows: list[Row]) -> Table:
    above = [row for row in rows if row.line < header.line]
    return Table(above, rows[len(above)], rows[len(above) + 1 :])


def _filled(cells: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _read_workbook(name: str, data: bytes, is_header: IsHeader, wanted: str | None) -> Table:
    from rameau_skos._tables.workbooks import Workbook

    workbook = Workbook(name, data)
    titles = workbook.visible_sheets
    if wanted is not None:
        # No two sheets of a workbook differ only in case.
        titles = [title for title in workbook.sheets if title.casefold() == wanted.casefold()]
        if not titles:
            raise UsageError(
                tr(
                    '{name} has no sheet "{sheet}". It has {names}.',
                    name=name,
                    sheet=wanted,
                    names=_listed(workbook.sheets),
                )
            )
    found, first_rows = {}, []
    for title in titles:
        sheet = workbook.read(title)
        first_rows += sheet.rows[:5]
        if header := _header_among(sheet.rows, is_header):
            found[title] = sheet, header
    if not found:
        raise NoHeaderError(name, first_rows)
    if len(found) > 1:
        raise SeveralSheetsError(name, found)
    [(sheet, header)] = found.values()
    sheet.fill_merged_cells(below=header.line)
    widths = {
        name: width for columns, width in sheet.survey.widths for name in header.cells[columns]
    }
    return _cut_at(header, sheet.rows)._replace(notes=sheet.notes, widths=widths)


def _read_csv(name: str, data: bytes, is_header: IsHeader, encoding: str | None) -> Table:
    text = _decoded(name, data, encoding)
    is_plain_utf8 = text.encode(errors="replace") == data and not data.startswith(codecs.BOM_UTF8)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    named = _NAMED_SEPARATOR.match(text)
    separator, header = _layout(name, text, named[1] if named else SEPARATORS, is_header)
    rows = list(islice(_rows(name, text, separator), 1 if named else 0, None))
    table = _cut_at(header, rows)._replace(separator=separator, is_plain_utf8=is_plain_utf8)
    return table._replace(notes=tuple(_notes_on_joined_rows(name, table)))


def _notes_on_joined_rows(name: str, table: Table) -> Iterator[Message]:
    """Point out the rows of several lines that may be several rows, between two stray quotes."""
    separators = len(table.header.cells) - 1
    for line, cells in table.rows:
        lines = table.separator.join(cells).splitlines()
        if len(lines) > 1 and all(each.count(table.separator) >= separators for each in lines):
            yield message(
                "lines {first} to {last} of {name} are read as one row, since a cell in double "
                "quotes spans them",
                first=line,
                last=line + len(lines) - 1,
                name=name,
            )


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


def _layout(name: str, text: str, separators: str, is_header: IsHeader) -> tuple[str, Row]:
    """Find the header, and the separator that gives it the most columns."""
    layouts = []
    first_rows: list[Row] = []
    for separator in separators:
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(_rows(name, text, separator, checks_quotes=False))
        first_rows += rows[:5]
        if header := _header_among(rows, is_header):
            width = len(header.cells)
            # Under a lone column, the separator is one that cuts no cell.
            fits = all(len(row.cells) <= width for row in rows if row.line > header.line)
            merit = _filled(header.cells), width, -header.line, fits, separator == ";"
            layouts.append((merit, separator, header))
    if not layouts:
        raise NoHeaderError(name, first_rows)
    return max(layouts, key=lambda layout: layout[0])[1:]


def _rows(name: str, text: str, separator: str, *, checks_quotes: bool = True) -> Iterator[Row]:
    """Read the rows as Excel does, for which a cell goes on after its closing quote."""
    # Blanks are kept, unless they stand between a separator and an opening quote.
    is_spaced = bool(re.search(f'(?m)^[^"\r\n]*{re.escape(separator)} +"', text))
    # A quote that is left open on the last line runs on into the added one.
    lines = [*io.StringIO(text, newline=""), "\n"]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=is_spaced)
    line = 1
    try:
        for cells in reader:
            # A stray quote would swallow the next rows, so a row of several lines must be sound.
            if checks_quotes and reader.line_num > line:
                next(csv.reader(lines[line - 1 : reader.line_num], reader.dialect, strict=True))
            if line < len(lines):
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
