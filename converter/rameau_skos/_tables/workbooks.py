"""Reads the sheets of an .xlsx, .ods or .xls workbook, with each cell as it is shown."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from lxml import etree
from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from rameau_skos._support.errors import InputError
from rameau_skos._support.language import Message, message, tr
from rameau_skos._tables.cells import Row, Typed, Value
from rameau_skos._tables.surveys import (
    Place,
    Survey,
    TooLargeError,
    XlsxParts,
    cell_name,
    check_packed_size,
    survey_ods,
)

_DAMAGE = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, etree.LxmlError),
    *(EOFError, LookupError, OSError, RuntimeError, ValueError),
)
_DATE_FORMATS = {
    date: "yyyy-mm-dd",
    datetime: "yyyy-mm-dd hh:mm:ss",
    time: "hh:mm:ss",
    timedelta: "[h]:mm:ss",
}
# In a number format: a colour, a locale or a padding; quoted or escaped text; any other character.
_FORMAT_TOKEN = re.compile(r'\[[^]]*\]|[_*].|("[^"]*"|\\.|.)')


class Sheet(NamedTuple):
    rows: list[Row]  # from row 1 and column A, all of one width
    survey: Survey
    notes: tuple[Message, ...]

    def fill_merged_cells(self, below: int) -> None:
        """Give a merged cell's value to each of its rows, if it starts below this line."""
        for (top, left), (bottom, _) in self.survey.merged:
            if below <= top < len(self.rows) and left < len(self.rows[top].cells):
                for _, cells in self.rows[top + 1 : bottom + 1]:
                    cells[left] = self.rows[top].cells[left]


class Workbook:
    def __init__(self, name: str, data: bytes) -> None:
        self._name = name
        self._xlsx: XlsxParts | None = None
        self._ods: dict[str, Survey] = {}
        with self._refusing():
            if data.startswith(b"PK"):
                self._open_archive(zipfile.ZipFile(io.BytesIO(data)))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = self._book.sheets_metadata
        self.sheets = [sheet.name for sheet in sheets]
        self.visible_sheets = [
            sheet.name
            for sheet in sheets
            if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def _open_archive(self, archive: zipfile.ZipFile) -> None:
        check_packed_size(archive)
        if "xl/workbook.xml" in archive.namelist():
            self._xlsx = XlsxParts(archive)
        elif "content.xml" in archive.namelist():
            self._ods = survey_ods(archive)
        else:
            raise InputError(
                tr("{name} is an archive, and no .xlsx, .xls or .ods workbook.", name=self._name)
            )

    def read(self, title: str) -> Sheet:
        with self._refusing():
            survey = self._xlsx.survey(title) if self._xlsx else self._ods.get(title, Survey())
            sheet = self._book.get_sheet_by_name(title, load_merged_cells=not self._ods)
            survey.reach(*sheet.end or (0, 0))
            if not self._ods:  # calamine refuses to list those of an .ods, which its survey has
                survey.merged += sheet.merged_cell_ranges
            values = sheet.to_python(skip_empty_area=False)
        if survey.uncalculated:
            raise InputError(
                tr(
                    "{name}: the formula in {cell} has no result yet. Open the workbook in a "
                    "spreadsheet, and save it.",
                    name=self._name,
                    cell=f"{title}!{cell_name(*survey.uncalculated)}",
                )
            )
        rows = [
            Row(
                row + 1, [_cell(value, (row, column), survey) for column, value in enumerate(cells)]
            )
            for row, cells in enumerate(values)
        ]
        notes = []
        if not (self._xlsx or self._ods) and any(
            isinstance(v, int | float) for row in values for v in row
        ):
            notes.append(
                message(
                    "the number formats of {name} are not read, so 01 can come out as 1. They are "
                    "read in an .xlsx workbook",
                    name=self._name,
                )
            )
        return Sheet(rows, survey, tuple(notes))

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        name = self._name
        try:
            yield
        except TooLargeError as error:
            raise InputError(
                tr(
                    "{name} is too large: {error}. Save the table alone as CSV.",
                    name=name,
                    error=error,
                )
            ) from None
        except PasswordError:
            raise InputError(tr("{name} has a password. Save it without.", name=name)) from None
        except BaseException as error:
            # A panic of calamine's is no `Exception`, and its class cannot be imported.
            if not (isinstance(error, _DAMAGE) or type(error).__name__ == "PanicException"):
                raise
            raise InputError(tr("{name} is damaged: {error}.", name=name, error=error)) from None


def _cell(value: str | Value, place: Place, survey: Survey) -> str:
    if isinstance(value, str):
        return value or survey.texts.get(place, "")
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    number_format = survey.number_formats.get(place, "")
    if isinstance(value, bool):
        return Typed.shown_as(str(value).upper(), value, "")
    if isinstance(value, int | float):
        code = number_format if isinstance(number_format, str) else ""
        text = survey.texts.get(place) or shown_number(value, code)
        # An .ods file gives the text of a number, and not its format.
        zeros = "0" * len(text) if re.fullmatch("0[0-9]+", text) else ""
        return Typed.shown_as(text, value, number_format or zeros)
    return Typed.shown_as(str(value), value, number_format or _DATE_FORMATS[type(value)])


def shown_number(value: float, number_format: str) -> str:
    """Write a number with the zeros and the text that its format adds.

    It is never rounded, and has no marks between its thousands, which depend on the reader.
    """
    number = Decimal(f"{value:.15g}")  # Excel's own precision
    tokens = [token for token in _FORMAT_TOKEN.findall(number_format) if token not in ("", ",")]
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    places = [rank for rank, token in enumerate(tokens) if token in "0#"]
    if not places or not {"E", "e", "/"}.isdisjoint(tokens):
        return f"{number:f}"
    whole, _, decimals = f"{abs(number.scaleb(2 * tokens.count('%'))):f}".partition(".")
    shown = [token.strip('"').removeprefix("\\") for token in tokens]
    point = tokens.index(".") if "." in tokens else places[-1] + 1
    end = max(point + ("." in tokens), places[-1] + 1)
    decimals = decimals.ljust(tokens[point:end].count("0"), "0")
    shown[point:end] = [f".{decimals}" if decimals else ""]
    # The digits fill their places from the right, and the first place takes all that are left.
    for rank in reversed([rank for rank in places if rank < point]):
        shown[rank], whole = whole[-1:] or tokens[rank].strip("#"), whole[:-1]
    shown.insert(min(places[0], point), whole)
    return "-" * (number < 0) + "".join(shown).strip()
