import zipfile
from datetime import date, datetime, time

import pytest
import xlsxwriter

from rameau_skos import InputError, UsageError
from rameau_skos._tables.reading import read_table
from rameau_skos._tables.workbooks import shown_number
from workbooks import edit, needs_libreoffice, replace_in_part, saved_by_libreoffice, workbook

SHEET = "xl/worksheets/sheet1.xml"
COMMUNES = [
    ["Communes"],
    [],
    ["dep", "lieu", "vu"],
    [79, "Soudan", date(2024, 2, 1)],
    [(1, "00"), "Bourg", datetime(2024, 2, 1, 8, 30)],
    [None, "Gex", time(8, 30)],
    ["007", "#N/A", None],
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "t.xlsx"


def table_of(source, **options):
    data = source.encode() if isinstance(source, str) else source.read_bytes()
    return read_table("t", data, lambda cells: "lieu" in cells, **options)


def cells_of(source, **options):
    return [cells for _, cells in table_of(source, **options).rows]


def test_a_cell_goes_on_after_its_closing_quote():
    assert cells_of('note;lieu\n"Le pont" vu du quai;Orléans\n12" de long;"A\n""B"""') == [
        ["Le pont vu du quai", "Orléans"],
        ['12" de long', 'A\n"B"'],
    ]


@pytest.mark.parametrize("rows", ['1;"Lyon', '1;"Lyon\n', '1;"Lyon\n2;Nice\n3;"Gex"\n'])
def test_a_stray_quote_swallows_no_row(rows):
    with pytest.raises(InputError, match="t:2: a cell opens with a double quote"):
        table_of(f"id;lieu\n{rows}")


@pytest.mark.parametrize(
    ("rows", "lines"),
    [('1;"\n2;"\n', ["2 to 3"]), ('1;"Lyon\n2;Nice\n3;Gex"\n', ["2 to 4"]), ('1;"A\nB"\n', [])],
)
def test_rows_between_two_stray_quotes_are_pointed_out(rows, lines):
    notes = table_of(f"id;lieu\n{rows}").notes
    assert [str(note).partition(" of t are read")[0] for note in notes] == [
        f"lines {n}" for n in lines
    ]


def communes(path):
    edit(workbook(path, *COMMUNES), lambda sheet: [*map(sheet.merge_cells, ("A1:C1", "A5:A6"))])
    return path


def test_cells_are_read_as_they_are_shown(path):
    table = table_of(communes(path))
    assert (table.above[0].cells, table.header.line) == (["Communes", "", ""], 3)
    assert [cells for _, cells in table.rows] == [
        ["79", "Soudan", "2024-02-01"],
        ["01", "Bourg", "2024-02-01 08:30:00"],
        ["01", "Gex", "08:30:00"],
        ["007", "#N/A", ""],
    ]


def test_an_ods_with_a_merged_cell(path):
    def cell(text, more=""):
        opening = f'<table:table-cell office:value-type="string"{more}>'
        return f"{opening}<text:p>{text}</text:p></table:table-cell>"

    rows = [
        cell("dep") + cell("lieu"),
        cell("Ain", ' table:number-rows-spanned="2"') + cell("Bourg"),
        "<table:covered-table-cell/>" + cell("Gex"),
    ]
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    prefixes = " ".join(f'xmlns:{name}="{urn}:{name}:1.0"' for name in ("office", "table", "text"))
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {prefixes}><office:body><office:spreadsheet>"
            f'<table:table table:name="Lieux">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert cells_of(path) == [["Ain", "Bourg"], ["Ain", "Gex"]]


@needs_libreoffice
def test_the_other_kinds_of_workbook(path):
    expected = cells_of(communes(path))
    assert cells_of(saved_by_libreoffice(path)) == expected
    ods = saved_by_libreoffice(path, "ods")
    assert cells_of(ods) == expected
    xls = table_of(saved_by_libreoffice(path, "xls"))
    assert [cells[0] for _, cells in xls.rows] == ["79", "1", "1", "007"]
    assert "01 can come out as 1" in str(xls.notes[0])

    cell = b'<table:table-cell office:value-type="float" office:value="79"'
    replace_in_part(ods, "content.xml", cell, cell + b' table:number-columns-repeated="9000000"')
    with pytest.raises(InputError, match="too large"):
        table_of(ods)


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (79.0, "General", "79"),
        (0.1 + 0.2, "", "0.3"),
        (9782070360024.0, "", "9782070360024"),
        (1053, "00000", "01053"),
        (123456, "00000", "123456"),
        (1053, r"00\ 000", "01 053"),
        (123456789, '0#" "##" "##" "##" "##', "01 23 45 67 89"),
        (11931476, '"FRBNF"00000000', "FRBNF11931476"),
        (-2.5, "0.00;[Red]-0.00", "-2.50"),
        (48.8566, "0.0", "48.8566"),
        (2.5, "0", "2.5"),
        (0.07, "0%", "7%"),
        (1200, r"#,##0.00\ [$€-40C]", "1200.00"),
        (0, "#", "0"),
        (1500, "0.00E+00", "1500"),
        (79, "@", "79"),
    ],
)
def test_a_number_has_what_its_format_adds(value, number_format, shown):
    assert shown_number(value, number_format) == shown


def test_a_formula_gives_its_result_and_must_have_one(path):
    workbook(path, ["lieu"], ["=70+9"], [True])
    with pytest.raises(InputError, match="the formula in Lieux!A2 has no result"):
        table_of(path)
    replace_in_part(path, SHEET, b"<v></v>", b"<v>79</v>")
    assert cells_of(path) == [["79"], ["TRUE"]]


def test_the_sheet_is_the_one_that_has_the_table(path):
    workbook(path, ["Lisez-moi"], Photos=[["lieu"], ["Gex"]])
    assert cells_of(path) == [["Gex"]]
    workbook(path, ["lieu"], ["Nice"], Photos=[["lieu"], ["Gex"]])
    with pytest.raises(InputError, match='several sheets: "Lieux", "Photos"'):
        table_of(path)
    assert cells_of(path, sheet="photos") == [["Gex"]]
    with pytest.raises(UsageError, match=r'no sheet "Cartes"\. It has "Lieux", "Photos"'):
        table_of(path, sheet="Cartes")
    edit(path, lambda sheet: setattr(sheet.parent["Photos"], "sheet_state", "hidden"))
    assert cells_of(path) == [["Nice"]]
    with pytest.raises(UsageError, match="--sheet is for a workbook"):
        table_of("lieu\nGex", sheet="Photos")


def test_an_empty_sheet_and_a_chart_are_passed_over(path):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet()
        book.add_worksheet("Lieux").write_column("B2", ["lieu", "Gex"])
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Lieux!$B$3"})
        book.add_chartsheet().set_chart(chart)
    assert cells_of(path) == [["", "Gex"]]


def test_a_far_cell_counts_only_if_it_is_filled(path):
    workbook(path, ["lieu"], ["Gex"])
    edit(path, lambda sheet: setattr(sheet["CA1000000"], "number_format", "00"))
    assert cells_of(path) == [["Gex"]]
    edit(path, lambda sheet: sheet.__setitem__("CA1000000", 1))
    with pytest.raises(InputError, match="too large: a sheet reaches as far as CA1000000"):
        table_of(path)


def test_a_workbook_that_swells_is_refused(path):
    workbook(path, ["lieu"])
    replace_in_part(path, SHEET, b"<sheetData>", b"<sheetData>" + b" " * 20_000_000)
    with pytest.raises(InputError, match="too large: it unpacks to over 16 MB"):
        table_of(path)
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_column("A1", ["x" * 32_000] * 9000)  # stored only once
    with pytest.raises(InputError, match="too large: it unpacks to over 128 MB"):
        table_of(path)


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(path.read_bytes()[:-200]),
        lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600)),
        lambda path: replace_in_part(path, SHEET, b"</sheetData>", b""),
        lambda path: replace_in_part(path, SHEET, b't="inlineStr"', b't="s"'),
    ],
)
def test_a_damaged_workbook_is_refused(path, damage):
    damage(workbook(path, ["lieu"], ["Gex"]))
    with pytest.raises(InputError, match="t is damaged"):
        table_of(path)


def test_an_archive_is_no_workbook(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("t.csv", "lieu\nGex")
    with pytest.raises(InputError, match="t is an archive"):
        table_of(path)
