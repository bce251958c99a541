import csv
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from openpyxl.chart import BarChart
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from rameau_skos import UsageError
from rameau_skos._tables import workbook_writer
from rameau_skos._tables.cells import Number
from rameau_skos._tables.writing import check_table_destination, write_table
from workbooks import edit, needs_libreoffice, saved_by_libreoffice, values_of, workbook

TEXTS = ["=1+1", "{=A1}", "007", "1/2", " a\nb ", "<r>&</r>", "mailto:a@b.fr", "'s-Hertogenbosch"]
LINK = "https://example.org/lieu#é"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "t.xlsx"


def written(path, *rows):
    with path.open("wb") as file:
        write_table(file, path, ["a", "b"], rows)
    return path


def test_text_stays_text_and_numbers_are_numbers(path):
    written(path, [LINK, 0], [Number("1" * 20), Number("-4.5")], *([t, None] for t in TEXTS))
    assert values_of(path) == [["a", "b"], [LINK, 0], ["1" * 20, -4.5], *([t, None] for t in TEXTS)]
    sheet = openpyxl.load_workbook(path).active
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert [cell.row for cell in sheet["A"] if cell.hyperlink] == [2]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:B11")


def test_equal_tables_are_equal_files(path):
    assert written(path, [1, "x"]).read_bytes() == written(path, [1, "x"]).read_bytes()
    assert openpyxl.load_workbook(path).properties.modified == datetime(2000, 1, 1)


@needs_libreoffice
def test_libreoffice_keeps_the_cells_and_adds_nothing(path):
    saved = saved_by_libreoffice(written(path, [LINK, 79], *([text, 1.5] for text in TEXTS)))
    assert values_of(saved) == values_of(path)
    check_table_destination(saved)


def test_nothing_is_cut_at_the_limits_of_excel(path, monkeypatch):
    link = LINK + "x" * 3000
    assert values_of(written(path, [link, "x" * 32_767]))[1] == [link, "x" * 32_767]
    with pytest.raises(UsageError, match="B2 has over 32,767 characters"):
        written(path, ["", "x" * 32_768])
    monkeypatch.setattr(workbook_writer, "_ROWS", 3)
    assert len(values_of(written(path, [1], [2]))) == 3
    with pytest.raises(UsageError, match="a sheet ends at XFD3"):
        written(path, [1], [2], [3])


def styled(name, value):
    return lambda sheet: setattr(sheet["B2"], name, value)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda sheet: sheet.parent.create_sheet(), "its other sheets"),
        (lambda sheet: sheet.merge_cells("A2:B2"), "layout"),
        (lambda sheet: sheet.add_chart(BarChart()), "pictures"),
        (styled("comment", Comment("à revoir", "Zoé")), "its comments"),
        (styled("value", "=A2"), "formula"),
        (styled("fill", PatternFill("solid", "FFFF00")), "formatting or the formula of B2"),
        (styled("font", Font(bold=True)), "B2"),
        (styled("font", Font(color="FF0000")), "B2"),
        (styled("font", Font(underline="single")), "B2"),
        (styled("border", Border(top=Side("thin"))), "B2"),
        (styled("alignment", Alignment("center")), "B2"),
    ],
)
def test_a_workbook_is_not_written_over_if_it_would_lose_something(path, change, words):
    edit(written(path, [LINK, "x"]), styled("value", "y"))
    check_table_destination(path)
    edit(path, change)
    with pytest.raises(UsageError, match=words):
        check_table_destination(path)


def test_a_bold_word_is_formatting_too(path):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_rich_string("B2", "à ", book.add_format({"bold": 1}), "voir")
    with pytest.raises(UsageError, match="B2"):
        check_table_destination(path)


@pytest.mark.parametrize(
    "command",
    [
        ("convert", "--sample"),
        ("validate", "--sample"),
        ("query", "--sample", "--format", "excel", "-q", "SELECT * { ?c skos:prefLabel ?label }"),
    ],
)
def test_a_workbook_has_the_cells_of_the_csv_file(run, command):
    def plain(cell):
        return str("" if cell is None else cell).removeprefix("'").replace(",", ".")

    for name in ("t.csv", "t.xlsx", "t.xlsx"):
        assert run(*command, "-o", name).exit_code < 2
    with Path("t.csv").open(encoding="utf-8-sig", newline="") as file:
        expected = [list(map(plain, row)) for row in csv.reader(file, delimiter=";")]
    assert len(expected) > 2
    assert [list(map(plain, row)) for row in values_of("t.xlsx")] == expected

    mine = workbook(Path("t.xlsx"), ["a"], Notes=[["b"]]).read_bytes()
    assert run(*command, "-o", "t.xlsx").exit_code == 2
    assert Path("t.xlsx").read_bytes() == mine


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ('SELECT * { VALUES (?a ?b) { (79 "79") } }', [["a", "b"], [79, "79"]]),
        ("ASK {}", [["boolean"], ["true"]]),
    ],
)
def test_the_answer_to_a_query_keeps_its_types(run, query, expected):
    assert run("query", "--sample", "-q", query, "-o", "t.xlsx").exit_code == 0
    assert values_of("t.xlsx") == expected
