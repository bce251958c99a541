"""Reconciling, aligning, the tables and the service know a concept's kind."""

import csv
import io
import json
from pathlib import Path

import pytest

import rameau_skos
import servers
from helpers import place, unimarc, uri
from served import name

RECORDS = (
    unimarc(1, "Orange (Vaucluse)")
    + unimarc(2, "Romans", "450 ## $aFiction", tag="250")
    + unimarc(3, "Romans", tag="280")
    + unimarc(4, "20e siècle", tag="250")
    + unimarc(5, "Pêche", tag="250")
    + unimarc(6, "Tabourets", tag="250")
    + unimarc(7, "Pain", tag="250")
    + unimarc(8, "Cognac", tag="250")
    + unimarc(9, "Moyen âge", tag="250")
    + unimarc(10, "Ponts -- Entretien", tag="250")
)
OTHER = """
@prefix : <https://example.org/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix madsrdf: <http://www.loc.gov/mads/rdf/v1#> .
:century a skos:Concept ; skos:prefLabel "20e siècle"@fr .
:sin a skos:Concept ; skos:prefLabel "Péché"@fr .
:stool a skos:Concept ; skos:prefLabel "tabouret"@fr .
:ache a skos:Concept ; skos:prefLabel "Pain"@en .
:town a skos:Concept, madsrdf:Geographic ; skos:prefLabel "Cognac"@fr .
:genre a skos:Concept, madsrdf:GenreForm ; skos:prefLabel "Romans"@fr .
:topic a skos:Concept, madsrdf:Topic ; skos:prefLabel "Romans"@fr .
:vocational a skos:Concept ; skos:prefLabel "Vocational education"@en .
"""


def test_the_statistics_count_the_kinds_other_than_places():
    rows = rameau_skos.load(io.StringIO(RECORDS), topics=True).query(named="statistics")
    counts = {row["what"]: row["count"] for row in rows if row["what"].startswith("subject")}
    assert counts == {"subject: GenreForm": 1, "subject: Temporal": 1, "subject: Topic": 7}


def test_reconcile_finds_any_kind_with_topics(run):
    Path("records.txt").write_text(RECORDS, "utf-8")
    Path("table.csv").write_text("name,n\nOrange (Vaucluse),1\n20e siècle,2\nFiction,3\n", "utf-8")
    command = ["reconcile", "table.csv", "--column", "name", "--authorities", "records.txt"]
    rows = list(csv.DictReader(io.StringIO(run(*command, "--topics").stdout)))
    assert [(row["heading"], row["match"], row["kind"]) for row in rows] == [
        ("Orange (Vaucluse)", "true", "Place"),
        ("20e siècle", "true", "Period"),
        ("Romans", "true", "Topic"),
    ]
    rows = list(csv.DictReader(io.StringIO(run(*command).stdout)))
    assert ([row["match"] for row in rows], "kind" in rows[0]) == (
        ["true", "false", "false"],
        False,
    )


def test_align_matches_a_subject_within_its_kind():
    def pairs(proposals):
        return {each.uri: each.other_uri.rpartition("/")[2] for each in proposals}

    alignment = rameau_skos.align(io.StringIO(RECORDS), with_=io.StringIO(OTHER), topics=True)
    expected = {2: "topic", 3: "genre", 4: "century"}
    assert pairs(alignment.matches) == {str(uri(n)): name for n, name in expected.items()}
    expected = {5: "sin", 6: "stool", 7: "ache"}
    assert pairs(alignment.candidates) == {str(uri(n)): name for n, name in expected.items()}
    assert str(alignment).startswith("Compared 10 concepts with")
    places = rameau_skos.align(io.StringIO(RECORDS), with_=io.StringIO(OTHER))
    assert (places.places, places.matches, places.candidates) == (1, [], [])


def test_the_table_gives_the_kind_and_the_years_of_a_period():
    records = place(1, "France") + place(2, "+* 1900......- 1999......+:20e siècle:", tag="168")
    output = io.BytesIO()
    rameau_skos.convert(io.StringIO(records), topics=True, output=output, to="csv")
    text = output.getvalue().decode("utf-8-sig")
    rows = csv.DictReader(io.StringIO(text), delimiter=text[3])
    assert [(row["subject_kind"], row["start_year"]) for row in rows] == [
        ("Place", ""),
        ("Period", "1900"),
    ]


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kinds")
    (folder / "records.txt").write_text(RECORDS, "utf-8")
    (folder / "other.ttl").write_text(OTHER[: OTHER.index(":century")] + OTHER.splitlines()[-1])
    with servers.ours(folder, "records.txt", "other.ttl", "--topics") as server:
        yield server


def test_the_pages_show_and_count_the_kinds(served):
    def page(address, **parameters):
        return served.get(address, **parameters).text

    found = served.get("search", q="romans", lang="en").json()["results"]
    assert sorted(each["kind"] for each in found) == ["Genre or form", "Topic"]
    assert served.get("search", q="orange").json()["results"][0]["kind"] is None
    assert '<small class="kind">Genre or form</small>' in page("en/search", q="romans")
    assert "list/subject-period-1" in page(f"en/concept/{name(4)}")
    assert "list/subject-place-1" in page("en/statistics")
    places = page("en/list/subject-place-1")
    assert ("Orange" in places, "Romans" in places) == (True, False)
    assert "0 / 2" in page("en/map")


def test_the_service_offers_each_kind_as_a_type(served):
    types = served.get("reconcile").json()["defaultTypes"]
    assert [each["id"] for each in types] == ["Place", "Topic", "Period", "Genre", "Concept"]


@pytest.mark.parametrize(
    ("text", "asked", "certain"),
    [
        ("Vocational education", None, "Concept"),
        ("Vocational education", "Place", "Concept"),
        ("Romans", None, None),
        ("Romans", "Topic", "Topic"),
        ("Romans", "Genre", "Genre"),
        ("20e siècle", "Topic", "Period"),
        ("20e siècle", "Concept", "Period"),
        ("20e siècle", "Place", None),
        ("Moyen âge", "Period", "Topic"),
        ("Pêche", "Genre", None),
        ("Orange (Vaucluse)", "Topic", None),
    ],
)
def test_a_type_narrows_the_answer(served, text, asked, certain):
    queries = json.dumps({"q": {"query": text, "type": asked}})
    results = served.post("reconcile", {"queries": queries}).json()["q"]["result"]
    assert next((each["type"][0]["id"] for each in results if each["match"]), None) == certain


def test_real_skos_is_aligned_and_reconciled(corpus):
    published = corpus / "skos/rameau-genres.ttl"
    table = io.StringIO("name\nchansons paillardes\n")
    [row] = rameau_skos.reconcile(table, column="name", authorities=published, topics=True).rows
    assert (row["heading"], row["match"], row["kind"]) == ("Chansons paillardes", True, "Topic")
    ours = io.StringIO(unimarc(1, "Chansons paillardes", tag="280") + unimarc(2, "Pouf", tag="250"))
    others = [published, corpus / "skos/ginco-collections.rdf"]
    matches = rameau_skos.align(ours, with_=others, topics=True).matches
    assert [match.other_label for match in matches] == ["Chansons paillardes", "pouf"]
