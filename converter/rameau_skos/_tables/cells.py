"""Rows, and the cells that are more than text. Each cell is still the string that it shows."""

from datetime import date, time, timedelta
from typing import NamedTuple, Self

CELL_CHARACTERS = 32_767  # the most that Excel holds in a cell

Value = float | date | time | timedelta
NumberFormat = str | int  # its code, or the number of one that follows the reader's system


class Row(NamedTuple):
    line: int  # in a workbook, the number of the row
    cells: list[str]

    @property
    def is_empty(self) -> bool:
        return not any(cell.strip() for cell in self.cells)


class Verbatim(str):
    """Text that goes into a CSV file as it is, with no apostrophe to guard it."""


class Number(str):
    """Digits that are meant as a number, with a full stop before any decimals."""


class Typed(Verbatim):
    """A workbook's number, date or truth value, which another workbook gets as it was."""

    value: Value
    number_format: NumberFormat

    @classmethod
    def shown_as(cls, text: str, value: Value, format: NumberFormat) -> Self:
        cell = cls(text)
        cell.value, cell.number_format = value, format
        return cell
