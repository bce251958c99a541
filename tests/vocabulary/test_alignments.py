import json
from pathlib import Path

import pytest
import rdflib
from rdflib import DCTERMS, RDFS, SKOS

import rameau_skos
from gazetteers import geonames, row
from helpers import RS, place, texts, unimarc, uri
from workbooks import edit

GEO = rdflib.Namespace("http://www.w3.org/2003/01/geo/wgs84_pos#")
RECORDS = (
    place(1, "Mayenne $g Mayenne", "996 $a 90000009")
    + place(2, "Laval $g Mayenne", "042 $d W0004600 $e W0004600 $f N0480000 $g N0480000")
    + place(3, "Friedberg $g Allemagne")
)
DUMP = (
    row(1, "Mayenne", "P.PPLA3", "FR.52.53.533.53147", 13000, at=(48.3, -0.61))
    + row(2, "Laval", "P.PPLA2", "FR.52.53.532.53130", 50000, at=(48.07, -0.77))
    + row(3, "Friedberg", "P.PPL", "DE.05", 27000, at=(50.33, 8.75))
    + row(4, "Friedberg", "P.PPL", "DE.02", 29000, at=(48.35, 10.98))
)
Q = "http://www.wikidata.org/entity/Q"
HEADER = "subject_id\tpredicate_id\tobject_id\tpredicate_modifier\n"
ARK = uri(1).rpartition("/")[2]
CC_BY = "https://creativecommons.org/licenses/by/4.0/"


@pytest.fixture(autouse=True)
def files(run):
    Path("in.txt").write_text(RECORDS, "utf-8")
    Path("dump.txt").write_text(DUMP, "utf-8")
    run("align", "in.txt", "--with", "dump.txt", "-o", "a.tsv", "--candidates", "open.tsv")


def merged(*names, source="in.txt", **options):
    with rameau_skos.convert(source, alignments=names, **options) as places:
        return places.graph(), " ".join(map(str, places.summary.notices))


def test_a_match_brings_its_coordinates_and_its_code_and_the_record_wins():
    graph, _ = merged("a.tsv")
    assert texts(graph, uri(1), SKOS.exactMatch) == [geonames(1)]
    assert texts(graph, uri(1), GEO.lat | GEO.long | RS.inseeCode) == ["-0.61", "48.3", "53147"]
    assert texts(graph, uri(2), GEO.lat | RS.inseeCode) == ["48", "53130"]
    assert texts(graph, RS.inseeCode, RDFS.label) == ["INSEE code", "code INSEE"]
    assert set(graph) > set(merged()[0])
    graph, _ = merged("a.tsv", profile="skos")
    assert texts(graph, uri(1), SKOS.exactMatch | GEO.lat | RS.inseeCode) == [geonames(1)]


def test_rdf_takes_them_too_and_taking_them_twice_changes_nothing(run):
    run("convert", "in.txt", "--alignments", "a.tsv", "-o", "once.nt")
    run("convert", "in.txt", "-o", "plain.nt")
    once = set(rdflib.Graph().parse("once.nt"))
    assert set(merged("a.tsv", source="once.nt")[0]) == once
    assert {p for _, p, _ in once - set(merged("a.tsv", source="plain.nt")[0])} == {RDFS.label}


def test_candidates_are_merged_once_one_is_chosen():
    graph, notices = merged("open.tsv")
    assert texts(graph, uri(3), SKOS.exactMatch) == []
    assert "2 matches left out, which are candidates" in notices
    Path("no.tsv").write_text(f"{HEADER}{uri(3)}\tskos:exactMatch\tgeonames:4\tNot\n")
    assert texts(merged("open.tsv", "no.tsv")[0], uri(3), SKOS.exactMatch) == [geonames(3)]


def test_matches_are_reviewed_in_a_workbook(run):
    run("align", "in.txt", "--with", "dump.txt", "-o", "a.xlsx")
    assert set(merged("a.xlsx")[0]) == set(merged("a.tsv")[0])

    def reject_the_first(sheet):
        sheet.cell(sheet.max_row - 2, 10, "reviewer_agreement")
        sheet.cell(sheet.max_row - 1, 10, -1)

    edit("a.xlsx", reject_the_first)
    assert texts(merged("a.xlsx")[0], None, SKOS.exactMatch) == [geonames(2)]


def test_sssom_as_french_excel_saves_it():
    lines = Path("a.tsv").read_text("utf-8").splitlines()
    quoted = ([f'"{c}"' if ";" in c else c for c in line.split("\t")] for line in lines)
    text = "".join(";".join(cells + [""] * (9 - len(cells))) + "\r\n" for cells in quoted)
    Path("excel.csv").write_bytes(text.replace(";0.", ";0,").encode("cp1252"))
    assert set(merged("excel.csv")[0]) == set(merged("a.tsv")[0])


@pytest.mark.parametrize(
    "text",
    [
        f"number,item\n{ARK[2:]},{Q}1\n90000003,\n",
        f'?number\t?item\n"{ARK[2:]}"\t<{Q}1>\n',
        f"<{uri(1)}>\t<{Q}1>\n",
        f"Mes lieux\n\nWikidata;BnF\nQ1;ark:/12148/{ARK}\n",
        "90000009;https://www.wikidata.org/wiki/Q1",
        f"<{uri(1)}> <http://www.w3.org/2002/07/owl#sameAs> <{Q}1> .",
        f"@prefix skos: <{SKOS}> . <{Q}1> skos:exactMatch <{uri(1)}> .",
        f"#curie_map:\n#  q: {Q}\n{HEADER}q:1\tskos:exactMatch\tbnf:{ARK}\n",
    ],
    ids=["csv", "tsv", "addresses", "title", "merged number", "sameAs", "turtle", "own prefix"],
)
def test_each_way_to_write_a_match(text):
    Path("matches").write_text(text, "utf-8")
    graph, _ = merged("matches")
    assert set(graph.subject_objects(SKOS.exactMatch)) == {(uri(1), rdflib.URIRef(Q + "1"))}
    assert texts(graph, None, DCTERMS.source / RDFS.label) == ["Wikidata"]


def test_a_match_is_turned_round_and_reaches_a_record_by_any_of_its_numbers():
    Path("in.txt").write_text(unimarc("027238687", "Marseille", "035 ## $aFRBNF119324279"))
    Path("m.tsv").write_text(f"{HEADER}https://example.org/a\tskos:narrowMatch\t11932427\n")
    Path("m.csv").write_text("27238687,Q1\n11111111,Q2\n")
    graph, notices = merged("m.tsv", "m.csv")
    assert texts(graph, None, SKOS.broadMatch) == ["https://example.org/a"]
    assert Q + "1" in texts(graph, None, SKOS.exactMatch)
    assert "m.csv:2: 1 match left out, which names no concept" in notices
    assert "example.org is credited with no licence" in notices


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("90000001,2988507\n", 'bad:1: "2988507" is no URI'),
        ("90000001,Q1\n90000003,Q3\n90000002;Q2\n", "bad:3: its cells are not separated"),
        ("Mayenne,Laval\n", "no line holds two identifiers"),
        (f"{HEADER}x:1\tskos:exactMatch\twd:Q1\n", 'bad:2: the prefix "x" is not in curie_map'),
        (f"{HEADER}bnf:{ARK}\texact\twd:Q1\n", 'bad:2: "exact" is not a SKOS match'),
        (f"{HEADER}bnf:{ARK}\tskos:exactMatch\twd:Q1\tnon\n", "can only be Not or empty"),
        (f"#a: [\n{HEADER}", "are not YAML"),
        (f"<{uri(1)}> <{RDFS.label}> 'a' .", "holds no SKOS match"),
    ],
)
def test_a_file_that_cannot_be_understood_stops_the_run(run, text, words):
    Path("bad").write_text(text, "utf-8")
    result = run("convert", "in.txt", "--alignments", "bad", "-o", "out.ttl")
    assert (result.exit_code, Path("out.ttl").exists()) == (3, False)
    assert words in result.stderr


def test_a_release_credits_the_source_that_the_settings_name(run):
    Path("conf").mkdir()
    Path("conf/s.toml").write_text('[convert]\nalignments = ["../a.tsv"]')
    assert run("publish", "in.txt", "--config", "conf/s.toml", "-o", "out", "--site").exit_code == 0
    credit = {"uri": "https://www.geonames.org/", "title": "GeoNames", "license": CC_BY}
    assert json.loads(Path("out/release.json").read_text("utf-8"))["alignments"] == [credit]
    assert json.loads(Path("out/places.geojson").read_text("utf-8"))["sources"] == [credit]
    for name in ("void.ttl", "vocabulary.ttl", "site/fr/map.html"):
        text = Path("out", name).read_text("utf-8")
        assert "GeoNames" in text
        assert CC_BY in text


def test_the_cache_follows_the_file_and_a_release_is_queried_as_published(run):
    def matches(source):
        with rameau_skos.load(source, alignments="m.csv") as places:
            return [match.uri for match in places["90000001"].matches]

    run("publish", "in.txt", "-o", "out")
    for item in ("1", "2"):
        Path("m.csv").write_text(f"90000001,Q{item}")
        assert matches("in.txt") == matches("out") == [Q + item]
    assert not rameau_skos.query("out", "ASK { ?a skos:exactMatch ?b }", alignments="m.csv")
    assert run("convert", "in.txt", "--alignments", "m.csv", "-o", "m.csv").exit_code == 2


def test_a_match_with_a_text_is_refused(tmp_path):
    path = tmp_path / "matches.ttl"
    path.write_text('<urn:a> <http://www.w3.org/2004/02/skos/core#exactMatch> "http://e.org/a" .')
    with pytest.raises(rameau_skos.InputError, match="has no URI for a target"):
        rameau_skos.convert(rameau_skos.SAMPLE, alignments=path)
