import io
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import rameau_skos
from catalogues import AUTHORITIES
from helpers import number, place, uri
from workbooks import edit, values_of, workbook


@pytest.fixture(scope="module")
def places():
    more = [
        place(30, "Saint-Étienne $g Loire"),
        place(31, "Côte-d'Or $g France"),
        place(32, "Côte Dorée $g Dordogne"),
        place(33, "Venise $g Italie", "620 $a Venice (Italy) $v LCSH"),
        place(34, "Lyon $g Rhône"),
        place(35, "Allemagne"),
        place(36, "Lyon $o Monts de $g France"),
        *(place(100 + n, f"B{n} $g Allemagne") for n in range(110)),
    ]
    with rameau_skos.load(io.StringIO(AUTHORITIES + "".join(more)), topics=True) as vocabulary:
        yield vocabulary


def reconciled(places, data, **options):
    output = io.BytesIO()
    rameau_skos.reconcile(
        io.BytesIO(data), column="lieu", authorities=places, output=output, **options
    )
    return output.getvalue().decode()


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("Loyn", 34),
        ("Kyon (Rhône)", 34),
        ("Lyon (Rhnoe)", 34),
        ("Alemagne", 35),
        ("Lyon, Mnots de (France)", 36),
        ("Ly on", 34),
        ("LyonxRhône", 34),
        ("St Etienne", 30),
        ("saintetienne", 30),
        ("cote dor", 31),
        ("Venice", 33),
        ("Venice (Italy)", 33),
        ("Paris (France) -- Tour Eifel", 9),
    ],
)
def test_a_near_match_is_found_and_is_never_certain(places, typed, expected):
    [row] = rameau_skos.reconcile(io.StringIO(f"a\n{typed}"), column="a", authorities=places).rows
    assert (row["uri"], row["match"]) == (str(uri(expected)), False)
    assert places.search(typed)[0].uri == row["uri"]
    catalogue = io.StringIO(f"001 1\n200 $aT\n607 $a{typed.replace(' -- ', ' ')}$2rameau\n")
    [finding] = rameau_skos.link(catalogue, authorities=places).report.findings
    assert (finding.rule, finding.candidates[0].uri) == ("subject-unlinked", row["uri"])


def test_scores_certainty_and_larger_places(places):
    table = f"""lieu;pays
        lutece;
        {number(3)};
        Vienne;Autriche
        Vienne;
        Lyon, France;
        Loyn;France
        Histoire;
        ;France"""
    result = rameau_skos.reconcile(
        io.StringIO(table), column="Lieu", within="pays", authorities=places
    )
    assert [(row["heading"], row["score"], row["match"]) for row in result.rows] == [
        ("Paris (France)", 100, True),
        ("Vienne (Isère)", 100, True),
        ("Vienne (Autriche)", 100, True),
        ("Vienne (Isère)", 75, False),
        ("Lyon (Rhône)", 80, False),
        ("Lyon (Rhône)", 65, False),
        *[(None, None, False)] * 2,
    ]
    assert result.counts == {"matched": 3, "to_review": 3, "not_found": 1, "empty": 1}


@pytest.mark.parametrize(
    ("separator", "encoding"),
    [(";", "cp1252"), (",", "utf-8"), ("\t", "utf-16"), ("|", "utf-8-sig")],
)
def test_the_other_cells_and_the_rows_stay_as_they_are(places, separator, encoding):
    lines = ["Lieu", "code/lieu/note", '007/Lutèce/"a/""b""\nc"', "//", "1E3/ ??? /=1+1"]
    added = ["", "/uri/heading/score/match", "/URI/Paris (France)/100/true", "////", "////false"]
    data = "\r\n".join(lines).replace("/", separator).encode(encoding)
    expected = "".join(f"{a}{b}\r\n" for a, b in zip(lines, added, strict=True))
    expected = expected.replace("/", separator).replace("URI", uri(8))
    assert reconciled(places, data) == "\ufeff" * (encoding != "utf-8") + expected


def test_a_lone_column_keeps_its_commas_and_no_column_is_written_over(places):
    assert "Lyon, France;" in reconciled(places, b"lieu\nLyon, France\n")
    assert reconciled(places, b"lieu,score\nA,1").startswith("lieu,score,uri_2,heading_2,score_2")


@pytest.mark.parametrize(
    ("data", "status", "words"),
    [
        (b"id;ville\n1;A", 2, 'no column "lieu". It has "id", "ville"'),
        (b"lieu;lieu\nA;B", 2, "2 columns"),
        (b"id,lieu\n1,Lyon, France", 3, "t.csv:2: it has 3 cells"),
        (b'id,lieu\n1,"Lyon\n2,Paris', 3, "t.csv:2: a cell opens with a double quote"),
        (b"id,lieu\n1,", 3, "Nothing to reconcile"),
        (b"PK\x03\x04", 3, "t.csv is damaged"),
    ],
)
def test_a_faulty_table_writes_nothing(run, data, status, words):
    Path("t.csv").write_bytes(data)
    result = run("reconcile", "t.csv", "--column", "lieu", "--sample", "-o", "out.csv")
    assert (result.exit_code, Path("out.csv").exists()) == (status, False)
    assert words in result.stderr


def test_the_command(run):
    result = run("reconcile", "-", "--column", "lieu", "--sample", stdin="lieu,n\nKiribati,01\n")
    assert result.stdout.splitlines()[1].endswith(",Kiribati,100,true")
    assert "1 row: 1 matched" in result.stderr


def test_a_workbook_keeps_its_numbers_dates_and_text(places, tmp_path):
    day = datetime(2024, 2, 1)
    rows = ["Photos"], ["lieu", "dep", "jour", "note"], ["Lutèce", (1, "00"), day, "=1+1"]
    table, output = workbook(tmp_path / "t.xlsx", *rows), tmp_path / "out.xlsx"
    edit(table, lambda sheet: setattr(sheet["D3"], "data_type", "s"))
    result = rameau_skos.reconcile(table, column="lieu", authorities=places, output=output)
    assert result.rows[0]["dep"] == "01"
    added = [str(uri(8)), "Paris (France)", 100, "true"]
    assert values_of(output)[2] == ["Lutèce", 1, day, "=1+1", *added]
    sheet = openpyxl.load_workbook(output).active
    assert (sheet["A1"].value, sheet.freeze_panes) == ("Photos", "A3")
    assert (sheet["B3"].number_format, sheet["D3"].data_type) == ("00", "s")
    assert "Lutèce;01;2024-02-01;'=1+1;" in reconciled(places, table.read_bytes())


def test_the_command_on_a_workbook(run):
    workbook(Path("t.xlsx"), ["lieu"], ["Nulpart"], Photos=[["lieu"], ["Kiribati"]])
    command = ("reconcile", "t.xlsx", "--column", "lieu", "--sample")
    assert '"Lieux", "Photos". Choose one with --sheet.' in run(*command).stderr
    command += ("--sheet", "Photos")
    assert run(*command).stdout.endswith(";Kiribati;100;true\n")
    assert "would lose its other sheets" in run(*command, "-o", "t.xlsx").stderr
    assert "Name it with .xlsx or .csv" in run(*command, "-o", "t.ods").stderr
