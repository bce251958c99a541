import csv
import io
import json
from pathlib import Path

import pytest
import rdflib
from lxml import etree

from helpers import place, uri
from queried import ANSWERS, HOSTILE, LINKS, RECORDS
from rameau_skos import SAMPLE
from rameau_skos._vocabulary.sparql import store
from rameau_skos._vocabulary.sparql.named_queries import all_queries


@pytest.fixture
def query(run):
    Path("in.txt").write_text(RECORDS, "utf-8")
    return lambda *arguments: run("query", "in.txt", *arguments)


def rows(result):
    assert result.exit_code == 0, result.stderr
    return list(csv.reader(io.StringIO(result.stdout)))[1:]


@pytest.mark.parametrize(("name", "pair", "expected"), ANSWERS)
def test_named_query(query, name, pair, expected):
    Path("links.ttl").write_text(LINKS)
    result = query("links.ttl", "--named", name, "--format", "csv", *(["--set", pair] * bool(pair)))
    assert [row[0] for row in rows(result)] == [str(uri(n)) for n in expected]


@pytest.mark.parametrize(
    "spelling",
    [
        "90000002",
        "frbnf900000023",
        uri(2).partition(".fr/")[2],
        uri(2),
        uri(2).replace("p://data", "ps://catalogue"),
    ],
)
def test_any_spelling_of_an_identifier(query, spelling):
    result = query("--named", "by-identifier", "--set", f"id={spelling}", "--format", "csv")
    assert [str(rdflib.SKOS.prefLabel), "Ain (France)"] in rows(result)


def test_statistics_and_the_list_of_queries(query, run):
    assert dict(rows(query("--named", "statistics", "--format", "csv")))["concepts"] == "6"
    tested = {name for name, _, _ in ANSWERS} | {"by-identifier", "statistics"}
    tested.add("documents-covering")  # in tests/linking/test_periods.py
    assert {known.name for known in all_queries()} == tested
    assert all(name in run("query", "--list").stdout for name in tested)
    assert "skos:broader+" in run("query", "--show", "ancestors").stdout


def test_each_form_and_format(query):
    select = [
        "-q",
        "SELECT ?label { ?c skos:altLabel ?label FILTER (STR(?label) = ?x) }",
        "--set",
        f"x={HOSTILE}",
    ]
    assert query(*select).stdout.splitlines()[2] == HOSTILE
    assert rows(query(*select, "--format", "csv")) == [["'" + HOSTILE]]
    assert query(*select, "--format", "tsv").stdout.splitlines()[1].endswith('"@fr')
    assert (
        json.loads(query(*select, "--format", "json").stdout)["results"]["bindings"][0]["label"][
            "value"
        ]
        == HOSTILE
    )
    assert (
        etree.fromstring(query(*select, "--format", "xml").stdout_bytes).findtext(".//{*}literal")
        == HOSTILE
    )
    assert query("-q", 'ASK { ?s ?p "SECRET" }').stdout == "false\n"
    for text in (f"DESCRIBE <{uri(1)}>", "CONSTRUCT WHERE { ?c skos:narrower ?n }"):
        assert (uri(1), rdflib.SKOS.narrower, uri(2)) in rdflib.Graph().parse(
            data=query("-q", text).stdout
        )


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["-q", "SELECT *\n{ ?s ?p }"], "line 2, column"),
        (["-q", "PREFIX a: <a:> # x\n delete where { ?s ?p ?o }"], "read-only"),
        (["-q", "SELECT * { sErViCe # x\n SILENT <urn:nowhere> { ?s ?p ?o } }"], "--allow-service"),
        (["-q", "SELECT * { ?s ?p ?o.SERVICE<urn:nowhere>{} }"], "--allow-service"),
        (["-q", r"SELECT * { \u0053ERVICE <urn:nowhere> { ?s ?p ?o } }"], "--allow-service"),
        (["-q", "ASK {}", "--set", "x=1"], "no variable ?x"),
        (["-q", "ASK {}", "--format", "turtle"], "CONSTRUCT"),
        ([], "Give one query"),
        (["--named", "ancestor"], 'Did you mean "ancestors"'),
        (["--named", "ancestors"], "--set place="),
        (["--named", "ancestors", "--set", "place=Double"], "several concepts"),
        (["--named", "ancestors", "--set", "place=Nulle part"], "No concept"),
        (["--named", "periods-in-year", "--set", "year=hier"], "not a year"),
    ],
)
def test_a_wrong_query_is_status_2(query, arguments, said):
    result = query(*arguments)
    assert (result.exit_code, said in result.stderr) == (2, True)


def test_the_word_service_is_fine_in_a_name_or_a_string(query):
    assert query("-q", 'ASK { BIND ("BnF Service grec" AS ?service) }').stdout == "true\n"


@pytest.fixture
def builds(monkeypatch):
    calls, fill = [], store._fill
    monkeypatch.setattr(store, "_fill", lambda *arguments: calls.append(1) or fill(*arguments))
    return calls


def test_the_store_is_kept_until_the_input_or_the_options_change(query, builds):
    ask = ["-q", 'ASK { ?c skos:prefLabel "Troie (ville ancienne)"@fr }']
    assert [query(*ask).stdout for _ in range(2)] == ["true\n"] * 2
    assert len(builds) == 1
    Path("in.txt").write_text(RECORDS.replace("Troie", "Ilion"), "utf-8")
    assert query(*ask).stdout == "false\n"
    query(*ask, "--topics")
    assert len(builds) == 3


@pytest.mark.parametrize(
    "damage", [Path.unlink, lambda path: path.write_bytes(bytes(path.stat().st_size))]
)
def test_a_damaged_store_is_rebuilt(query, builds, cache, damage):
    ask = ["-q", "SELECT * { ?s ?p ?o } ORDER BY ?s ?p ?o"]
    expected = query(*ask).stdout
    for path in cache.rglob("*.sst"):
        damage(path)
    assert (query(*ask).stdout, len(builds)) == (expected, 2)


def test_the_first_query_keeps_the_answers_that_take_the_whole_store(query, cache, monkeypatch):
    ask = ["--named", "statistics"]
    expected = query(*ask, "--no-cache").stdout
    query("-q", "ASK {}")
    with monkeypatch.context() as patch:
        patch.delattr(store.SparqlStore, "answer")
        assert query(*ask).stdout == expected
    for path in cache.rglob("rows-" + "?" * 24):
        path.write_bytes(b"?what")
    assert query(*ask).stdout == expected


ODD_LABELS = r"""
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
<urn:a> a skos:Concept ; skos:prefLabel "Straße"@de-AT, "ΟΔΟΣ"@el ; skos:altLabel "İzmir", 12 .
<urn:b> a skos:Concept ; skos:prefLabel "a \"b\" \\u0041 c\td"@en-GB .
<urn:b> skos:hiddenLabel <urn:x>, [] .
<urn:s> a skos:ConceptScheme ; skos:prefLabel "Strasse" .
[] a skos:Concept ; skos:prefLabel "Rue\u2028Straße"@fr .
"""


def test_by_label_finds_the_same_among_the_kept_labels(run):
    Path("odd.ttl").write_text(ODD_LABELS, "utf-8")
    for text in ["STRAßE", "strasse", "οδος", "İz", "12", '"b"', "u0041", "urn:x", "zz", "b", ""]:
        ask = ["query", "odd.ttl", "--named", "by-label", "--set", f"label={text}", "--format=csv"]
        found = run(*ask).stdout
        assert (found, bool(rows(run(*ask)))) == (run(*ask, "--no-cache").stdout, text != "zz")


def test_a_cache_that_cannot_be_written_is_done_without(query, monkeypatch):
    monkeypatch.setenv("RAMEAU_SKOS_CACHE", "in.txt")
    result = query("-q", "ASK { ?s ?p ?o }")
    assert (result.stdout, "no store is kept" in result.stderr) == ("true\n", True)


def test_damaged_records_are_reported_from_the_kept_store_too(query):
    Path("in.txt").write_text(RECORDS + place(7, "B", "6O0 $a x"), "utf-8")
    for _ in range(2):
        result = query("-q", "ASK {}")
        assert (result.exit_code, "record 7" in result.stderr) == (1, True)


def test_a_release_a_dump_and_standard_input(query, run):
    expected = query("--named", "statistics").stdout
    run("publish", "in.txt", "-o", "release")
    for source in ("release", "release/vocabulary.rdf.gz", "-"):
        assert (
            run("query", source, "--named", "statistics", stdin=RECORDS.encode()).stdout == expected
        )


def test_records_that_give_nothing_are_accounted_for(run):
    result = run("query", "--sample", SAMPLE.with_name("catalogue.txt"), "--named", "statistics")
    assert "3 skipped: a bibliographic record" in result.stderr


def test_documents_about_a_place_that_the_authorities_lack(run):
    Path("books.txt").write_text("001 1\n200 1# $aTitre\n607 ## $390000077$aAilleurs\n")
    run("link", "books.txt", "--sample", "-o", "links.ttl")
    asked = ["--named", "documents-about", "--set", "place=90000077"]
    assert "Titre" in run("query", "--sample", "links.ttl", *asked).stdout


def test_an_undeclared_prefix_is_named(run):
    result = run("query", "--sample", "-q", 'SELECT * { ?c skos:note "a:b" ; foaf:name ?n }')
    assert "the prefix foaf: is not declared" in result.stderr
