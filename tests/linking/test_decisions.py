import csv
import io
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import PatternFill
from rdflib import DCTERMS

import rameau_skos
from catalogues import AUTHORITIES, book, by, linked
from helpers import RS, number, place, unimarc, uri
from rameau_skos._linking import decision_table
from rameau_skos._linking.decisions import Question, read_question
from workbooks import edit, needs_libreoffice, saved_by_libreoffice, values_of

CATALOGUE = book(
    *(f"607 ## $a{name}" for name in ("Québec", "Vienne", "VIENNE$xHistoire", "Exmuoth")),
    "606 ## $aArt$yFrance$yVienne",
    f"607 ## {by(80)}$aRome",
)


@pytest.fixture
def table(tmp_path):
    return tmp_path / "decisions.csv"


def heading_rows(table):
    return [row for row in rows_of(table) if not row["record"]]


def rows_of(table):
    return list(csv.DictReader(io.StringIO(table.read_text("utf-8-sig")), delimiter=";"))


def month(table, catalogue=CATALOGUE, **options):
    return linked(catalogue, "--decisions", table, "--write-decisions", table, **options)


def choose(table, choices):
    """As a French Excel saves it."""
    rows = heading_rows(table)
    with table.open("w", encoding="cp1252", newline="") as file:
        writer = csv.DictWriter(file, [*rows[0], "Vu par"], delimiter=";")
        writer.writeheader()
        for row, choice in zip(rows, choices, strict=True):
            writer.writerow(row | {"choice": choice, "Vu par": "Zoé" if choice else ""})


def test_the_review_loop(table):
    assert month(table).subjects == set()
    rows = heading_rows(table)
    assert [(r["heading"], r["context"], r["count"], r["choice"]) for r in rows] == [
        ("Vienne", "", "2", ""),
        ("Exmuoth", "", "1", ""),
        ("Québec", "", "1", ""),
        ("Rome", f"number {number(80)}", "1", ""),
        ("Vienne", "France", "1", ""),
    ]
    assert rows[1]["candidate 1"].startswith("Exmouth (GB) [FRBNF")

    choose(table, ["Vienne (Autriche)", "1", "aucun", number(25), ""])
    outcome = month(table)
    assert outcome.subjects == {uri(2), uri(23), uri(25)}
    assert set(outcome.graph.objects(None, RS.linkedBy)) == {RS.ByDecision, RS.ByHeading}
    assert [f["heading"] for f in outcome.report["findings"] if f["severity"] != "info"] == [
        "Vienne"
    ]
    for field in (f"{by(2)}$aVienne (Autriche)", f"{by(23)}$aExmouth (GB)", f"{by(25)}$aRome"):
        assert f"607 ## {field}\n" in outcome.marc.decode()

    # A month without those headings, in which nothing is even applied, loses no choice.
    linked(book("607 ## $aNouveau"), "--write-decisions", table)
    rows = rows_of(table)
    assert [(r["count"], r["Vu par"]) for r in rows] == [("1", ""), *[("0", "Zoé")] * 4]
    assert rows[1]["choice"].startswith("Exmouth (GB) [")
    assert month(table).dump == outcome.dump


def test_a_choice_follows_a_merger_and_outlives_a_deletion(table):
    table.write_text(f"heading,choice\nVienne,A [{number(99)}]\nQuébec,B [{number(16)}]\n", "utf-8")
    outcome = month(table)
    assert (outcome.subjects, outcome.result.exit_code) == ({uri(8)}, 0)
    assert ':3: "B [90000016]" is no longer among' in outcome.report["notes"][0]
    assert "B [90000016]" in table.read_text("utf-8")


def test_a_choice_outweighs_a_new_namesake_and_a_ppn_may_lose_its_zero(table):
    table.write_text("heading;choice\nQuébec;27226115\n", "utf-8")
    authorities = AUTHORITIES + place(40, "Québec") + unimarc("027226115", "Stadaconé")
    [found] = month(table, book("607 ## $aQuébec"), authorities=authorities).subjects
    assert "027226115" in found


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("heading;choice\nVienne;Vienne", ':2: "Vienne" could be Vienne (Autriche)'),
        ("heading;choice\nVienne;oui", ':2: "oui" is neither'),
        ("heading;choice;candidate 1\nVienne;2;A [1]", ":2: there is no candidate 2"),
        (f"heading;choice\nVienne;{number(10)}", '"Histoire" is no place'),
        ("heading;choice\nVienne;Rome\nvienne;Europe", ":3: line 2 has another choice"),
        ("heading;choice\n;Rome", ":2: the row has no heading"),
        ("heading;choice;rameau-skos decisions 3", "Upgrade"),
        ("heading;context;choice;rameau-skos decisions 2", 'lost its column "record"'),
        ("heading;record;choice\nVienne;1;Rome\nVienne;01;Europe", ":3: line 2 has another"),
        ("heading;choice;rameau-skos decisions 1", 'lost its column "context"'),
        ("name;town\nA;B", "not a table of decisions"),
    ],
)
def test_a_faulty_table_is_refused_and_left_as_it_is(table, text, words):
    table.write_text(text, "utf-8")
    outcome = month(table)
    assert (outcome.result.exit_code, outcome.dump, table.read_text("utf-8")) == (3, b"", text)
    assert words in outcome.result.stderr


def test_a_table_to_apply_must_exist_and_is_no_other_output(run):
    Path("books.txt").write_text(CATALOGUE, "utf-8")
    command = ["link", "books.txt", "--sample", "--decisions", "d.csv"]
    assert "--write-decisions makes one" in run(*command).stderr
    assert run(*command, "--report", "d.csv").exit_code == 2


def test_a_choice_leaves_alone_what_its_spelling_settles(table):
    table.write_text(f"heading;choice\nLOIRE (MAINE-ET-LOIRE);{number(19)}\n", "utf-8")
    assert month(table, book("607 ## $aLoire (Maine-et-Loire)")).subjects == {uri(20)}
    assert month(table, book("607 ## $aloire (maine-et-loire)")).subjects == {uri(19)}


def test_a_wrong_choice_is_explained_in_french(table):
    table.write_text("vedette;choix\nVienne;zzz\n", "utf-8")
    with pytest.raises(rameau_skos.InputError) as refusal, rameau_skos.using_language("fr"):
        rameau_skos.link(
            io.StringIO(CATALOGUE), authorities=io.StringIO(AUTHORITIES), decisions=table
        )
    assert f"{table}:2 : « zzz » n'est ni le numéro ni la vedette d'une autorité.\n" in str(
        refusal.value
    )


@pytest.mark.parametrize(
    ("question", "english", "french"),
    [
        (Question("Lyon"), "", ""),
        (Question("Lyon", "France"), "France", "France"),
        (Question("Lyon", number="11931476"), "number 11931476", "numéro 11931476"),
        (Question("France", level="country"), "(country)", "(pays)"),
        (Question("Ay", "A -- B", "city"), "A -- B -- (city)", "A -- B -- (ville)"),
    ],
)
def test_a_context_is_read_back_from_either_language(question, english, french):
    assert (question.context("en"), question.context("fr")) == (english, french)
    assert read_question(question.heading, english) == question
    assert read_question(question.heading, french) == question


def test_remarks_in_a_column_with_no_name_outlive_several_runs(table):
    header = "heading;context;count;choice;candidate 1;rameau-skos decisions 1;"
    table.write_text(f"{header}\nNulpart;;1;none;;;seen\n", "utf-8")
    for _ in range(2):
        month(table, book("607 ## $aNulpart"))
        assert [row["column 7"] for row in rows_of(table)] == ["seen"]


VIENNES = "".join(book("607 ## $aVienne", n=n) for n in ("001", "002", "003"))


def places_by_record(outcome):
    pairs = outcome.graph.subject_objects(DCTERMS.subject)
    return {record.rpartition("/")[2]: place for record, place in pairs}


def test_homonyms_have_a_row_for_each_record_and_a_slip_has_none(table):
    outcome = month(table, VIENNES + book("607 ## $aExmuoth", n=4) + book("607 $aVienne", n=5))
    assert "has 2 headings to decide" in outcome.result.stderr
    rows = rows_of(table)
    assert [(row["record"], row["count"], row["titles"]) for row in rows] == [
        ("", "4", "Titre 001 | Titre 002 | Titre 003"),
        *((f"'00{n}", "1", f"Titre 00{n}") for n in (1, 2, 3)),
        ("'5", "1", "Titre 5"),
        ("", "1", "Titre 4"),
    ]
    assert rows[1]["candidate 1"] == f"Vienne (Isère) [FRBNF{number(3)}0], score 75"
    assert rows[-1]["candidate 1"].endswith("], score 63")


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_the_row_of_a_record_outweighs_that_of_its_heading(table, jobs):
    rows = f"Vienne;1.0;{number(2)}\nVienne;;{number(3)}\nVienne;003;none"
    table.write_text(f"heading;record;choice\n{rows}", "utf-8")
    for flags in (("--write-decisions", table), ()):
        outcome = linked(VIENNES, "--decisions", table, "--jobs", jobs, *flags)
        assert places_by_record(outcome) == {"001": uri(2), "002": uri(3)}
        assert "notes" not in outcome.report
        assert "subject-unlinked" not in outcome.rules
        fields = [line for line in outcome.marc.decode().splitlines() if line.startswith("607")]
        assert [field.partition("$a")[2] for field in fields] == [
            "Vienne (Autriche)",
            "Vienne (Isère)",
            "Vienne",
        ]


def test_blanks_around_a_guarded_record_number_mean_nothing(table):
    table.write_text(f"heading; record; choice\nVienne; '001 ; {number(2)}", "utf-8")
    assert places_by_record(linked(VIENNES, "--decisions", table)) == {"001": uri(2)}


def test_a_heading_is_decided_once_all_its_records_are(table):
    unnumbered = book("607 ## $aVienne", n=9).replace("001 9\n", "")
    table.write_text("heading;record;choice\nVienne;Titre 9;Rome\nParis;1;Paris (Tex.)", "utf-8")
    outcome = month(table, unnumbered + book("607 ## $aParis"))
    assert outcome.subjects == {uri(25), uri(21)}
    assert "has 0 headings to decide" in outcome.result.stderr


def test_a_mistyped_record_is_named(table):
    table.write_text("heading;record;choice\nVienne;;Rome\nVienne;22;Europe", "utf-8")
    [note] = linked(VIENNES, "--decisions", table).report["notes"]
    assert ':3: no record "22" has this heading' in note


def test_many_records_are_offered_in_turn(table, monkeypatch):
    monkeypatch.setattr(decision_table, "_RECORDS_OFFERED", 2)
    assert "only the first 2 undecided" in month(table, VIENNES).report["notes"][0]
    table.write_bytes(table.read_bytes().replace(b";Titre 001;;", b";Titre 001;1;"))
    assert "notes" not in month(table, VIENNES).report
    assert [row["record"] for row in rows_of(table)] == ["", "'001", "'002", "'003"]


@pytest.mark.parametrize(
    ("name", "known_as"),
    [
        ("Pologne", "a country"),
        ("Etats-Unis", "a country"),
        ("Afrique", "a continent"),
        ("Sologne", "a location"),
        ("Cologne", "the target of a link"),
    ],
)
def test_the_name_of_a_known_place_is_no_slip(table, name, known_as):
    authorities = "".join(
        [
            place(1, "Bologne $g Italie", f"502 $3 {number(9)} $a Cologne"),
            place(2, "Nouveau-Mexique $g États-Unis"),
            place(3, "Bloemfontein $g Afrique du Sud"),
            place(4, "Brindeville $g Sologne, France"),
        ]
    )
    month(table, book(f"607 ## $a{name}", "607 ## $aBolgone"), authorities=authorities)
    found = {row["heading"]: row["candidate 1"][:7] for row in rows_of(table)}
    assert found == {name: "", "Bolgone": "Bologne"}, known_as


def choose_from_the_lists(sheet):
    [rule] = sheet.data_validations.dataValidation
    assert (str(rule.sqref), rule.formula1, rule.showErrorMessage) == ("F2:F5", "$G2:$K2", False)
    sheet["F2"], sheet["F3"], sheet["F4"] = 1, sheet["K3"].value, sheet["G4"].value
    sheet["M1"], sheet["M3"] = "Vu le", 79
    sheet.column_dimensions["E"].width = 90


@pytest.mark.parametrize(
    "saved", [Path, pytest.param(saved_by_libreoffice, marks=needs_libreoffice)]
)
def test_the_review_loop_in_a_workbook(tmp_path, saved):
    table = tmp_path / "decisions.xlsx"
    month(table, VIENNES)
    edit(table, choose_from_the_lists)
    chosen, table = values_of(table), saved(table)
    assert values_of(table) == chosen
    choose_from_the_lists(openpyxl.load_workbook(table).active)  # which finds the same lists
    for _ in range(2):
        assert places_by_record(month(table, VIENNES)) == {"001": uri(5), "003": uri(3)}
    sheet = openpyxl.load_workbook(table).active
    assert (sheet["C3"].value, sheet["L3"].value) == ("001", 79)
    assert sheet.column_dimensions["E"].width == pytest.approx(90, abs=1)


def test_a_formatted_workbook_is_applied_and_carried_over_but_never_written_over(tmp_path):
    table, new = tmp_path / "decisions.xlsx", tmp_path / "new.xlsx"
    month(table, VIENNES)
    edit(table, choose_from_the_lists)
    edit(table, lambda sheet: setattr(sheet["A3"], "fill", PatternFill("solid", "FFFF00")))
    saved, refused = table.read_bytes(), month(table, VIENNES)
    assert (refused.result.exit_code, refused.dump, table.read_bytes()) == (2, b"", saved)
    assert "A3 if it were written over. Write to a new name." in refused.result.stderr
    outcome = linked(VIENNES, "--decisions", table, "--write-decisions", new)
    assert outcome.dump == month(new, VIENNES).dump != b""
    assert outcome.subjects == {uri(5), uri(3)}


def test_the_changes_can_be_a_workbook(run, tmp_path):
    linked(book("607 ## $aLutèce"), "--changes", tmp_path / "link.xlsx")
    assert values_of("link.xlsx")[1][1:4] == [1, "1", "607 ## $a Lutèce"]
    run("fix", "--sample", "--unsafe", "--dry-run", "--changes", "fix.xlsx")
    assert values_of("fix.xlsx")[0][:3] == ["Record number", "Heading", "Rule"]
