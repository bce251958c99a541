"""Writes an .xlsx workbook of one sheet, in which text stays text and URIs are links."""

import re
import shutil
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import IO

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell

from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._tables.cells import CELL_CHARACTERS, Number, Typed
from rameau_skos._tables.writing import AddRow, Layout

# In place of the time of the run, so that equal tables are equal files.
SAVED = datetime(2000, 1, 1)
LINK = re.compile(r"https?://\S+")

_ROWS, _COLUMNS = 1_048_576, 16_384
_EXACT_NUMBER = re.compile(r"-?(?:[0-9]{1,15}(?:\.[0-9]*)?)(?:[eE]-?[0-9]{1,2})?")
_NARROWEST, _WIDEST = 8, 50
_PIXELS_IN_A_CHARACTER = 7


@contextmanager
def workbook_writer(
    file: IO[bytes],
    path: Path,
    header: Sequence[str],
    layout: Layout,
) -> Iterator[AddRow]:
    with closing(TemporaryFolder()) as folder:
        made = folder.path / "table.xlsx"
        # The rows wait on disk, since a catalogue can have more findings than memory holds.
        options = {"constant_memory": True, "tmpdir": folder.path, "use_zip64": True}
        with Workbook(made, options) as workbook:
            workbook.set_properties({"created": SAVED})
            sheet = _SheetWriter(workbook, path, header, layout)
            yield sheet.add_row
            sheet.finish()
        with made.open("rb") as content:
            shutil.copyfileobj(content, file)


class _SheetWriter:
    def __init__(
        self, workbook: Workbook, path: Path, header: Sequence[str], layout: Layout
    ) -> None:
        self._header = header
        self._layout = layout
        self._path = path
        self._sheet = workbook.add_worksheet("rameau-skos")
        self._style = cache(lambda **traits: workbook.add_format(traits))
        self._header_row = len(layout.above)
        self._row = 0
        # A filter's button takes some room.
        self._widths = [max(len(name) + 3, _NARROWEST) for name in header]
        for cells in layout.above:
            self.add_row(cells)
        self.add_row(header)

    def add_row(self, cells: Iterable[object]) -> None:
        for column, value in enumerate(cells):
            text = "" if value is None else str(value)
            self._check_room(column, text)
            if text:
                self._write(column, value, text)
            if self._row > self._header_row and column < len(self._widths):
                self._widths[column] = max(self._widths[column], len(text))
        self._row += 1

    def _check_room(self, column: int, text: str) -> None:
        if self._row >= _ROWS or column >= _COLUMNS:
            fault = tr("a sheet ends at {cell}", cell=xl_rowcol_to_cell(_ROWS - 1, _COLUMNS - 1))
        elif len(text) > CELL_CHARACTERS:
            cell = xl_rowcol_to_cell(self._row, column)
            fault = tr("{cell} has over {count:,} characters", cell=cell, count=CELL_CHARACTERS)
        else:
            return
        raise UsageError(
            tr(
                "Excel cannot hold {path}: {fault}. Name it with .csv.",
                path=self._path,
                fault=fault,
            )
        )

    def _write(self, column: int, value: object, text: str) -> None:
        sheet, place = self._sheet, (self._row, column)
        is_bold = self._row == self._header_row
        if isinstance(value, Typed):
            sheet.write(
                *place, value.value, self._style(num_format=value.number_format, bold=is_bold)
            )
        elif isinstance(value, int | float | Number) and _EXACT_NUMBER.fullmatch(text):
            sheet.write_number(*place, float(text))
        elif text.startswith("<r>"):
            # XlsxWriter would take it for its own XML, unless it comes in pieces.
            sheet.write_rich_string(*place, text[0], text[1], text[2:])
        elif not (LINK.fullmatch(text) and self._write_link(column, text)):
            sheet.write_string(*place, text, self._style(bold=is_bold, text_wrap="\n" in text))

    def _write_link(self, column: int, uri: str) -> bool:
        """Write a link, unless it is too long for Excel or the sheet has all that it can hold."""
        with warnings.catch_warnings(action="ignore"):
            return bool(self._sheet.write_url(self._row, column, uri, string=uri) == 0)

    def finish(self) -> None:
        sheet, first = self._sheet, self._header_row + 1
        for column, name in enumerate(self._header):
            width = self._layout.widths.get(name) or min(self._widths[column] + 2, _WIDEST)
            sheet.set_column_pixels(column, column, round(width * _PIXELS_IN_A_CHARACTER))
        sheet.freeze_panes(first, 0)
        sheet.autofilter(self._header_row, 0, self._row - 1, len(self._widths) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if self._layout.drop_down and first < self._row:
            column, offered = self._layout.drop_down
            # The row is relative, so each cell keeps its own list when the rows are sorted.
            ends = (xl_rowcol_to_cell(first, offered[end], col_abs=True) for end in (0, -1))
            rule = {"validate": "list", "source": "=" + ":".join(ends), "show_error": False}
            sheet.data_validation(first, column, self._row - 1, column, rule)
