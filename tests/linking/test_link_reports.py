import csv
import io

import pytest

import rameau_skos
from catalogues import AUTHORITIES, bnf_book, book, by, linked
from helpers import uri


def report_on(catalogue, **options):
    return rameau_skos.link(
        io.StringIO(catalogue), authorities=io.StringIO(AUTHORITIES), **options
    ).report


def written(report, format):
    file = io.BytesIO()
    report.write(file, format)
    return file.getvalue().decode("utf-8-sig")


@pytest.mark.parametrize("format", ["text", "csv", "html", "turtle", "sarif", "junit"])
def test_every_format_gives_the_breakdown_and_can_list_the_unchecked(format):
    fields = ["$aFrance", f"{by(77)}$aAilleurs", "$aVienne$yEurope"]
    catalogue = book(*(f"607 ## {field}$2rameau" for field in fields), "607 ## $aA$2lc")
    text = written(report_on(catalogue), format)
    assert "4 place subjects: 1 matched to an authority, 1 unchecked, 1 unlinked, 1 of an" in text
    assert "1 geographic subdivision, in those and in 0 other subjects: 1 matched" in text
    assert "Ailleurs" not in text
    assert "Ailleurs" in written(report_on(catalogue, list_unchecked=True), format)
    assert "1 sans vérification" in written(report_on(catalogue, lang="fr"), format)


def test_an_unknown_number_with_a_known_heading_makes_no_link():
    outcome = linked(book(f"607 ## {by(80)}$aParis (France)$2rameau"))
    assert (outcome.subjects, outcome.rules) == (set(), ["subject-number-unknown"])
    assert [each["uri"] for each in outcome.report["findings"][0]["candidates"]] == [str(uri(8))]


@pytest.mark.parametrize(
    ("catalogue", "address", "marked", "words"),
    [
        (book("607 $aFrance", "607 $aFrance$qtruc"), ("607", 2, "q"), "truc", "$q is not defined"),
        (book("607 $aFrance$aEurope"), ("607", 1, "a"), "Europe", "$a is repeated"),
        (bnf_book("607 $aFrance"), ("607", 1, "3"), None, "$3 is missing"),
        (book("606 $aA", "606 $aA$yFrance$yNul"), ("606", 2, "y"), "Nul", '"Nul" is no'),
        (book("607 $aFrance -- Art$yNul"), ("607", 1, "y"), "Nul", '"Nul" is no'),
        (book("617 $aFrance$dParis$3x1"), ("617", 1, "3"), "x1", "names no record"),
    ],
)
def test_a_finding_names_its_subfield(catalogue, address, marked, words):
    [finding] = report_on(catalogue, ignore="subject-system-missing").findings
    field = finding.field
    assert (field.tag, field.occurrence, field.subfield) == address
    assert (field._mark and field.text[slice(*field._mark)]) == marked
    assert words in finding.message
    assert catalogue.splitlines()[field.line - 1] == field.text


def test_findings_come_by_heading_with_their_candidates_and_correction():
    names = ["Lutèce", "Vienne", "Québec", "Vienne", "Québec", "Vienne$xHistoire"]
    report = report_on("".join(book(f"607 ## $a{x}$2rameau", n=n) for n, x in enumerate(names)))
    assert [(f.heading, f.count, f.number) for f in report.findings] == [
        *(("Vienne", 3, n) for n in "135"),
        *(("Québec", 2, n) for n in "24"),
        ("Lutèce", 1, "0"),
    ]
    assert [c.uri for c in report.findings[3].candidates] == [str(uri(6)), str(uri(7))]
    assert report.findings[-1].suggestion == "607 ## $3 90000008 $a Paris (France) $2 rameau"
    row = list(csv.DictReader(io.StringIO(written(report, "csv")), delimiter=";"))[1]
    columns = ("Heading", "Title", "Tag", "Occurrence", "Subfield", "Count")
    assert [row[name] for name in columns] == ["Vienne", "Titre 1", "607", "1", "$a", "3"]


def test_a_folded_rule_shows_each_of_its_headings():
    report = report_on(book(*["607 ## $aVienne$2rameau"] * 1001, "607 ## $aQuébec$2rameau"))
    lines = written(report, "text").splitlines()
    headings = [line for line in lines if line.startswith("==")]
    assert headings == ["== Vienne (1,001 findings)", "== Québec (1 finding)"]
    assert "… subject-unlinked: 1,000 more, which are folded." in lines
    for format in ("text", "html"):  # link has no --all
        assert "--all" not in written(report, format)
        assert "A report in CSV, Excel or JSON lists them all." in written(report, format)


@pytest.mark.parametrize("is_listed", [False, True])
def test_the_page_says_how_to_list_the_unchecked_places(is_listed):
    report = report_on(book(f"607 ## {by(777)}$aAilleurs$2rameau"), list_unchecked=is_listed)
    assert ("--list-unchecked reports each" in written(report, "html")) != is_listed
