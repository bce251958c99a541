import csv
import io
from pathlib import Path

import pytest

import rameau_skos
from catalogues import AUTHORITIES, book, by, linked
from helpers import RS, number, place, unimarc, uri
from rameau_skos._linking.decisions import Question, read_question

CATALOGUE = book(
    *(f"607 ## $a{name}" for name in ("Québec", "Vienne", "VIENNE$xHistoire", "Exmuoth")),
    "606 ## $aArt$yFrance$yVienne",
    f"607 ## {by(80)}$aRome",
)


@pytest.fixture
def table(tmp_path):
    return tmp_path / "decisions.csv"


def rows_of(table):
    return list(csv.DictReader(io.StringIO(table.read_text("utf-8-sig")), delimiter=";"))


def month(table, catalogue=CATALOGUE, **options):
    return linked(catalogue, "--decisions", table, "--write-decisions", table, **options)


def choose(table, choices):
    """As a French Excel saves it."""
    rows = rows_of(table)
    with table.open("w", encoding="cp1252", newline="") as file:
        writer = csv.DictWriter(file, [*rows[0], "Vu par"], delimiter=";")
        writer.writeheader()
        for row, choice in zip(rows, choices, strict=True):
            writer.writerow(row | {"choice": choice, "Vu par": "Zoé" if choice else ""})


def test_the_review_loop(table):
    assert month(table).subjects == set()
    rows = rows_of(table)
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
        ("heading;choice;rameau-skos decisions 2", "Upgrade"),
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
