"""Each way of saying one thing in SKOS has to give the same answer in every command."""

import json
from pathlib import Path

import pytest

import rameau_skos

PREFIXES = """
@prefix : <https://example.org/v/> .
@prefix dcterms: <http://purl.org/dc/terms/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
PLAIN = {
    "types": ":alsace a skos:Concept . :colmar a skos:Concept . :gone a skos:Concept .",
    "labels": ':alsace skos:prefLabel "Alsace"@fr . :colmar skos:prefLabel "Colmar"@fr ;'
    ' skos:altLabel "Kolmer"@fr . :gone skos:prefLabel "Disparu"@fr .',
    "links": ":colmar skos:broader :alsace . :alsace skos:narrower :colmar .",
    "scheme": ":s a skos:ConceptScheme . :alsace skos:inScheme :s . :colmar skos:inScheme :s .",
    "state": ":gone owl:deprecated true .",
    "match": ":alsace skos:exactMatch <http://id.loc.gov/authorities/names/n1> .",
}
SPELLINGS = {
    "plain": {},
    "broader alone": {"links": ":colmar skos:broader :alsace ."},
    "narrower alone": {"links": ":alsace skos:narrower :colmar ."},
    "untyped": {"types": ""},
    "subclasses": {
        "types": ":Town rdfs:subClassOf :Place . :Place rdfs:subClassOf skos:Concept ."
        " :alsace a :Place . :colmar a :Town . :gone a :Town ."
    },
    "SKOS-XL": {
        "labels": ':alsace xl:prefLabel [ xl:literalForm "Alsace"@fr ] .'
        ' :colmar xl:prefLabel :l ; xl:altLabel [ xl:literalForm "Kolmer"@fr ] .'
        ' :l xl:literalForm "Colmar"@fr . :gone skos:prefLabel "Disparu"@fr .'
    },
    "no language": {"labels": PLAIN["labels"].replace("@fr", "")},
    "boolean as a digit": {"state": ':gone owl:deprecated "1"^^xsd:boolean .'},
    "isPartOf": {"scheme": PLAIN["scheme"].replace("skos:inScheme", "dcterms:isPartOf")},
    "closeMatch": {"match": PLAIN["match"].replace("exact", "close")},
}
ALSACE, COLMAR = "https://example.org/v/alsace", "https://example.org/v/colmar"


def saved(name, *statements):
    Path(name).write_text("\n".join([PREFIXES, *statements]), "utf-8")
    return name


@pytest.fixture(params=SPELLINGS)
def spelt(request, run):
    return saved("in.ttl", *(PLAIN | SPELLINGS[request.param]).values())


def test_the_vocabulary_and_the_named_queries(spelt):
    with rameau_skos.load(spelt) as places:
        alsace, colmar = places
        assert (alsace.label, alsace.narrower, colmar.broader) == ("Alsace", [colmar], [alsace])
        assert (places.search("kolm"), colmar.variants) == ([colmar], ["Kolmer"])
        assert places["https://example.org/v/gone"].is_deprecated

        def found(name, **values):
            return [row["concept"] for row in places.query(named=name, values=values)]

        assert found("ancestors", place="Colmar") == [ALSACE]
        assert found("descendants", place="Alsace") == [COLMAR]
        assert found("by-label", label="kolmer") == [COLMAR]
        assert found("without-lc-equivalent") == [COLMAR]


def test_diff(spelt):
    changes = rameau_skos.diff(saved("plain.ttl", *PLAIN.values()), spelt)
    kinds = {kind for kind, count in changes.counts.items() if count} - {"other", "matches"}
    has_languages = "@fr" in Path(spelt).read_text("utf-8")
    assert kinds == (set() if has_languages else {"relabelled", "variants"})


def test_link(spelt, run):
    Path("books.txt").write_text("001 1\n200 1# $aTitre\n607 ## $aKolmer$2rameau\n")
    assert COLMAR in run("link", "books.txt", "--authorities", spelt, "--to", "nt").stdout


def test_publish_and_its_pages(spelt):
    release = rameau_skos.publish(spelt, output="release", site=True)
    counts = release.manifest["counts"]
    assert (counts["concepts"], counts["deprecated"]) == (2, 1)
    assert release.manifest["scheme"] == "https://example.org/v/s"
    lines = Path("release/concepts.ndjson").read_bytes().splitlines()
    alsace, colmar, _ = map(json.loads, lines)
    assert (alsace["narrower"], colmar["broader"]) == ([{"uri": COLMAR}], [{"uri": ALSACE}])
    assert colmar["inScheme"] == [{"uri": "https://example.org/v/s"}]
    [page] = Path("release/site/fr").rglob("colmar.html")
    assert all(text in page.read_text("utf-8") for text in ("Kolmer", "alsace.html"))
    assert not rameau_skos.diff(spelt, release)


def test_validate_counts_the_same_concepts_and_sees_their_labels(spelt):
    report = rameau_skos.validate(spelt, select=["pref-label-missing", "scheme-missing"])
    assert report.checked["concepts"] == 3
    assert [finding for finding in report.findings if finding.focus in (ALSACE, COLMAR)] == []


@pytest.mark.parametrize("spelling", ["broader alone", "narrower alone"])
def test_validation_and_a_users_query_see_the_links_as_they_are_stated(run, spelling):
    saved("in.ttl", *(PLAIN | SPELLINGS[spelling]).values())
    rules = {finding.rule for finding in rameau_skos.validate("in.ttl").findings}
    plain = rameau_skos.validate(saved("plain.ttl", *PLAIN.values()))
    assert len(rules - {finding.rule for finding in plain.findings}) == 1
    both = "ASK { ?a skos:broader ?b . ?b skos:narrower ?a }"
    stated = run("query", "in.ttl", "-q", both)
    assert (stated.stdout, "--implied" in stated.stderr) == ("false\n", True)
    assert run("query", "in.ttl", "-q", both, "--implied").stdout == "true\n"


def test_a_move_that_is_stated_by_narrower_alone(run):
    rest = [PLAIN["types"], PLAIN["labels"]]
    old = saved("old.ttl", *rest, ":alsace skos:narrower :colmar .")
    new = saved("new.ttl", *rest, ":gone skos:narrower :colmar .")
    assert [entry["uri"] for entry in rameau_skos.diff(old, new).as_dict()["moved"]] == [COLMAR]


def test_a_target_that_the_file_does_not_describe_is_still_shown(run):
    outside = "https://other.example/grand-est"
    saved("in.ttl", *PLAIN.values(), f":alsace skos:broader <{outside}> .")
    release = rameau_skos.publish("in.ttl", output="release", site=True)
    places = rameau_skos.load(release)
    assert [(c.uri, c.is_stub) for c in places[COLMAR].ancestors()] == [
        (ALSACE, False),
        (outside, True),
    ]
    assert len(places.query(named="ancestors", values={"place": "Colmar"})) == 2
    [page] = Path("release/site/en").rglob("alsace.html")
    assert f'href="{outside}"' in page.read_text("utf-8")


def test_a_blank_node_does_not_differ_from_itself(run):
    note = ':colmar skos:note [ rdfs:label "{}" ; dcterms:source [ rdfs:label "x" ] ] .'
    same = [saved(name, *PLAIN.values(), note.format("a")) for name in ("a.ttl", "b.ttl")]
    assert not rameau_skos.diff(*same)
    assert rameau_skos.diff("a.ttl", saved("c.ttl", *PLAIN.values(), note.format("c")))


def test_the_genres_of_data_bnf_fr(corpus):
    with rameau_skos.load(corpus / "skos/rameau-genres.ttl") as genres:
        assert (len(genres), len(genres.query(named="without-lc-equivalent"))) == (663, 165)
        rows = genres.query(named="ancestors", values={"place": "Jazz"})
        assert "Musique noire américaine" in [row["heading"] for row in rows]
        assert sum(len(concept.broader) for concept in genres) == genres.summary.broader == 1070
