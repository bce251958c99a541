"""The files that are meant for one tool. tests/consumers/try_tools.py runs the tools themselves."""

from pathlib import Path

import pytest
import rdflib
from rdflib import DCAT, RDF, SKOS, Literal

import rameau_skos
from helpers import W, link, place, uri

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
        ' <urn:b> a :Concept ; :inScheme <urn:s> ; :prefLabel "B"@en ; :related <urn:a> .',
        "utf-8",
    )
    assert run("publish", "in.ttl", "-o", "out").exit_code == 0
    assert set(rdflib.Graph().parse("in.ttl")) < set(rdflib.Graph().parse("out/annif.ttl"))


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
