"""Writes a table as CSV, or as a workbook if the name of its file asks for one."""

import codecs
import csv
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr
from rameau_skos._support.plain_text import printable
from rameau_skos._tables.cells import Number, Verbatim

AddRow = Callable[[Iterable[object]], object]

_FORMULA = re.compile(r"\s*[=+\-@]")
_NUMBER_OR_DATE = re.compile(r"[\d\s.,:/Ee%-]+")


def _as_text(text: str) -> str:
    """Keep a spreadsheet from running the text as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def _for_programs(value: object) -> str:
    if isinstance(value, Verbatim | Number | int | float):
        return str(value)
    return _as_text(str(value or ""))


def _for_excel(value: object) -> str:
    if isinstance(value, Verbatim):
        return value
    if isinstance(value, int | Number):
        return str(value).replace(".", ",")
    text = printable(str(value or ""))
    # Excel would drop a leading zero, or make a date of it.
    return "'" + text if _NUMBER_OR_DATE.fullmatch(text) else _as_text(text)


def unguarded(cell: str) -> str:
    """Remove the apostrophe that we put before a cell of a CSV file for Excel."""
    text = cell.strip()
    return text[1:] if text.startswith("'") and _for_excel(text[1:]) == text else cell


class CsvDialect(NamedTuple):
    separator: str = ","
    has_bom: bool = False
    line_end: str = "\r\n"
    cell: Callable[[object], str] = _for_programs


# French Excel opens this as it is.
FOR_EXCEL = CsvDialect(";", has_bom=True, cell=_for_excel)


class DropDown(NamedTuple):
    """A column whose cells each offer, in a workbook, the values of some others in their row."""

    column: int
    offered: range


class Layout(NamedTuple):
    above: Sequence[Sequence[str]] = ()  # the rows before the header, such as a title
    widths: Mapping[str, float] = {}  # by the name of a column. Any other fits its content.
    drop_down: DropDown | None = None


_PLAIN = Layout()


def names_workbook(path: Path | None) -> bool:
    return _suffix(path) == ".xlsx"


def _suffix(path: Path | None) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix if path else ""


def check_table_destination(path: Path) -> None:
    """Refuse a kind of workbook that we do not write, and one that has more than we would write."""
    if _suffix(path) in (".xls", ".xlsm", ".xlsb", ".ods"):
        raise UsageError(tr("{path} cannot be written. Name it with .xlsx or .csv.", path=path))
    if names_workbook(path) and path.is_file():
        from rameau_skos._tables.overwriting import check_nothing_is_lost

        check_nothing_is_lost(path, path.read_bytes())


@contextmanager
def table_writer(
    file: IO[bytes],
    path: Path | None,
    header: Sequence[str],
    dialect: CsvDialect = FOR_EXCEL,
    layout: Layout = _PLAIN,
) -> Iterator[AddRow]:
    """Start a table in `file`, which is to become `path`, and give a function that adds a row."""
    if path and names_workbook(path):
        from rameau_skos._tables.workbook_writer import workbook_writer

        with workbook_writer(file, path, header, layout) as add_row:
            yield add_row
        return
    file.write(codecs.BOM_UTF8 if dialect.has_bom else b"")
    text = codecs.getwriter("utf-8")(file)
    writer = csv.writer(text, delimiter=dialect.separator, lineterminator=dialect.line_end)
    writer.writerows(map(dialect.cell, row) for row in (*layout.above, header))
    yield lambda row: writer.writerow(map(dialect.cell, row))


def write_table(
    file: IO[bytes],
    path: Path | None,
    header: Sequence[str],
    rows: Iterable[Iterable[object]],
    dialect: CsvDialect = FOR_EXCEL,
    layout: Layout = _PLAIN,
) -> None:
    with table_writer(file, path, header, dialect, layout) as add_row:
        for row in rows:
            add_row(row)
