"""The files that are meant for one tool. tests/consumers/try_tools.py runs the tools themselves."""

import json
from pathlib import Path

import pyoxigraph
import pytest
import rdflib
from rdflib import DCAT, DCTERMS, RDF, SKOS, Literal

import rameau_skos
from helpers import RS, W, link, place, uri
from rameau_skos._rdf.terms import GEO

CASES = Path(__file__).with_name("cases")
SKOSMOS = rdflib.Namespace("http://purl.org/net/skosmos#")
TREE = place(1, "Pays", link("302", 2, "Ville")) + place(2, "Ville", link("502", 1, "Pays"))
CYCLE = place(3, "A", link("502", 4, "B")) + place(4, "B", link("502", 3, "A"))


def test_annif_gets_the_variants_and_only_the_live_concepts(run):
    records = TREE + place(3, "Supprimé", "000 d0 am22 2")
    records += place(4, "Île", f'467 {W}$a L\'"Isle"', link("502", 9, "Hors du lot"))
    assert run("publish", "-", "-o", "out", stdin=records).exit_code == 0
    annif, dump = (rdflib.Graph().parse(f"out/{name}.ttl") for name in ("annif", "vocabulary"))
    assert set(annif.subjects(RDF.type, SKOS.Concept)) == {uri(1), uri(2), uri(4)}
    assert list(annif.subject_objects(SKOS.altLabel)) == [(uri(4), Literal('L\'"Isle"', "fr"))]
    assert list(annif.subject_objects(SKOS.broader)) == [(uri(2), uri(1))]
    assert list(annif.subject_objects(SKOS.narrower)) == [(uri(1), uri(2))]

    [scheme] = dump.subjects(RDF.type, SKOS.ConceptScheme)
    titles = set(dump.objects(scheme, rdflib.DCTERMS.title))
    assert set(annif - dump) == {(scheme, SKOS.prefLabel, title) for title in titles}
    downloads = rdflib.Graph().parse("out/void.ttl").objects(None, DCAT.downloadURL)
    assert Path("out/annif.ttl").resolve().as_uri() in map(str, downloads)


def test_annif_gets_the_labels_of_other_peoples_skos(run):
    Path("in.ttl").write_text(
        f"@prefix : <{SKOS}> . <urn:s> a :ConceptScheme . <urn:a> a :Concept ; :inScheme <urn:s> ;"
        ' :prefLabel "A"@en, "Á"@fr ; :altLabel "no language" ; :hiddenLabel "aa"@en ;'
        ' :notation "1" ; :related <urn:b> .'
        ' <urn:b> a :Concept ; :inScheme <urn:s> ; :prefLabel "B"@en, "B"@fr ; :related <urn:a> .',
        "utf-8",
    )
    assert run("publish", "in.ttl", "-o", "out").exit_code == 0
    assert set(rdflib.Graph().parse("in.ttl")) < set(rdflib.Graph().parse("out/annif.ttl"))


def annif_headings(source):
    rameau_skos.publish(source, output="out", fail_on="never")
    annif = rdflib.Graph().parse("out/annif.ttl")
    concepts = annif.subjects(RDF.type, SKOS.Concept)
    headings = {label.n3() for each in concepts for label in annif.objects(each, SKOS.prefLabel)}
    return headings, Path("out/annif.csv").read_text("utf-8").splitlines()


def test_annif_gets_only_the_languages_that_every_concept_has(run):
    headings, (columns, *_) = annif_headings(CASES / "annif-715.txt")
    assert headings == {'"Genève (Suisse)"@fr', '"Valence (Drôme)"@fr'}
    assert columns == "uri,notation,label_fr"


def test_with_no_shared_language_annif_still_gets_a_heading_for_each_concept(run):
    labels = ['"a"@fr, "A"@en', '"b"@fr', '"C"@de']
    Path("in.ttl").write_text(
        "".join(
            f"<urn:{n}> a <{SKOS.Concept}> ; <{SKOS.prefLabel}> {label} ."
            for n, label in enumerate(labels)
        )
    )
    headings, (_, *rows) = annif_headings("in.ttl")
    assert (headings, rows) == ({'"a"@fr', '"b"@fr', '"C"'}, ["urn:0,,a", "urn:1,,b", "urn:2,,C"])


def features_of(source, output="out"):
    rameau_skos.publish(source, output=output, fail_on="never")
    return json.loads(Path(output, "places.geojson").read_bytes())["features"]


def test_the_places_are_json_ld_where_id_is_an_alias(run):
    context = {"id": "@id", "type": "@type", "@vocab": "urn:term:"}
    document = {"@context": context, "features": features_of(CASES / "places.txt")}
    quads = pyoxigraph.parse(json.dumps(document), pyoxigraph.RdfFormat.JSON_LD)
    places = {quad.object.value for quad in quads if quad.predicate.value == "urn:term:features"}
    assert places == {f"http://www.idref.fr/{ppn}/id" for ppn in ("027244520", "027358828")}


def test_the_places_have_only_what_the_world_historical_gazetteer_takes(run):
    paris, everest = features_of(CASES / "places.txt")
    assert (paris["properties"]["ccodes"], "ccodes" in everest["properties"]) == (["FR"], False)
    assert paris["names"][0]["citations"][0]["year"] == "1981"

    Path("in.ttl").write_text(
        f'<urn:a> a <{SKOS.Concept}> ; <{SKOS.prefLabel}> "A\\nB"@fr-x-old ;'
        f' <{GEO}lat> 1 ; <{GEO}long> 2 ; <{RS}countryCode> "SU", "HK" ;'
        f" <{SKOS.closeMatch}> <urn:b>, <https://example.org/b> ."
        f" <urn:off-the-globe> a <{SKOS.Concept}> ; <{GEO}lat> 100 ; <{GEO}long> 2 ."
    )
    [feature] = features_of("in.ttl", output="other")
    assert (feature["properties"]["ccodes"], feature["properties"]["title"]) == (["HK"], "A B")
    assert feature["names"][0]["lang"] == "fr"
    assert [link["identifier"] for link in feature["links"]] == ["https://example.org/b"]


def test_ndjson_is_not_described_as_json(run):
    run("publish", "-", "-o", "out", stdin=TREE)
    void = rdflib.Graph().parse("out/void.ttl")
    jskos = [node for node, url in void.subject_objects(DCAT.downloadURL) if ".ndjson" in url]
    assert [str(void.value(node, DCTERMS.format)) for node in jskos] == ["application/x-ndjson"] * 2
    assert all(void.value(node, DCAT.mediaType).endswith("/x-ndjson") for node in jskos)


def test_skosmos_finds_the_vocabulary_in_its_default_category(run):
    run("publish", "-", "-o", "out", stdin=TREE)
    block = Path("out/skosmos.ttl").read_text("utf-8")
    config = rdflib.Graph().parse(data=f"<#cat_general> a <{SKOS.Concept}> .\n{block}")
    [category] = config.subjects(RDF.type, SKOS.Concept)
    listed = set(config.subjects(DCTERMS.subject, category))
    assert listed == set(config.subjects(RDF.type, SKOSMOS.Vocabulary)) != set()


def shows_a_tree(folder):
    config = rdflib.Graph().parse(Path(folder, "skosmos.ttl"))
    return (None, SKOSMOS.showTopConcepts, Literal(True)) in config


@pytest.mark.parametrize(
    ("records", "left_out"),
    [
        (TREE, 0),
        (TREE + place(3, "Supprimé", "000 d0 am22 2"), 0),
        (TREE + place(3, "Sous un autre", link("502", 9, "Hors du lot")), 0),
        (TREE + place(3, "Isolé"), 1),
        (TREE + CYCLE, 2),
    ],
    ids=["tree", "deleted", "under a stub", "alone", "cycle"],
)
def test_skosmos_shows_a_tree_only_if_every_place_is_in_it(run, records, left_out):
    assert run("publish", "-", "-o", "out", "--fail-on", "never", stdin=records).exit_code == 0
    assert shows_a_tree("out") == (not left_out)
    text = Path("out/skosmos.ttl").read_text("utf-8")
    assert (f"leave out {left_out} concept" in text) == bool(left_out)


def test_the_setting_gives_skosmos_a_tree_of_all_idrefs_places(corpus, tmp_path):
    places = corpus / "unimarc/idref-places.xml"
    rameau_skos.publish(places, output=tmp_path / "default")
    assert "leave out 95 concept" in (tmp_path / "default/skosmos.ttl").read_text("utf-8")

    rameau_skos.publish(places, output=tmp_path / "all", top_concepts="parentless")
    assert shows_a_tree(tmp_path / "all")
    dump = rdflib.Graph().parse(tmp_path / "all/vocabulary.nt")
    in_tree = set(dump.subjects(SKOS.broader * "*" / SKOS.topConceptOf))
    assert in_tree == set(dump.subjects(RDF.type, SKOS.Concept))
