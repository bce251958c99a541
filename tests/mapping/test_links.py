import itertools

import pytest
from rdflib import DCTERMS, OWL, RDF, RDFS, SKOS, Literal, URIRef

from helpers import RS, W, dump, graph, link, number, place, texts, uri, vocabulary

DELETED = "000 d0 am22 2"


@pytest.mark.parametrize(
    ("tag", "forward", "back"),
    [("502", "broader", "narrower"), ("302", "narrower", "broader"), ("301", "related", "related")],
)
def test_a_link_stated_once_goes_both_ways(tag, forward, back):
    g = graph(place(1, "A", link(tag, 2, "B")) + place(2, "B"))
    assert (uri(1), SKOS[forward], uri(2)) in g
    assert (uri(2), SKOS[back], uri(1)) in g
    assert not list(g.subjects(RS.stub))


@pytest.mark.parametrize(
    ("tag", "verb"), [("510", "broadMatch"), ("310", "narrowMatch"), ("320", "relatedMatch")]
)
def test_a_link_outside_rameau_is_a_mapping(tag, verb):
    g = graph(place(1, "A", link(tag, 2, "B")), stubs=False)
    assert (uri(1), SKOS[verb], uri(2)) in g
    assert list(g.predicate_objects(uri(2))) == [(RDFS.label, Literal("B", "fr"))]


def test_a_stub_takes_the_latest_copy_then_the_smallest():
    records = [
        place(1, "A", link("502", 9, "Ancien"), fixed="830131990101 200"),
        place(2, "B", link("502", 9, "Récent 2"), fixed="830131050101 200"),
        place(3, "C", link("301", 9, "Récent 1"), fixed="830131050101 200"),
    ]
    for order in itertools.permutations(records):
        g = graph("".join(order))
        assert texts(g, uri(9), SKOS.prefLabel) == ["Récent 1"]
        assert (uri(9), RS.stub, Literal(True)) in g


def test_no_stubs_leaves_their_edges_out_too():
    assert uri(2).encode() not in dump(place(1, "A", link("502", 2, "B")), stubs=False)


def test_a_topic_labels_its_stub_until_topics_are_converted():
    text = place(1, "A", link("502", 2, "Old")) + place(2, "New", link("502", 3, "C"), tag="166")
    g = graph(text)
    assert texts(g, uri(2), SKOS.prefLabel) == ["New"]
    assert list(g.subjects(RS.stub)) == [uri(2)]
    g = graph(text, topics=True)
    assert list(g.subjects(RS.stub)) == [uri(3)]
    assert g.value(uri(2), DCTERMS.isPartOf).endswith("/r166")


def test_a_link_with_a_bad_number_resolves_by_heading_or_stays_text():
    fields = [f"502 $3 <x> {W}$a {name}" for name in ("Unique", "Twin", "Absent")]
    converted = vocabulary(
        place(1, "A", *fields) + place(2, "Unique") + place(3, "Twin") + place(4, "Twin")
    )
    g = converted.graph()
    assert list(g.objects(uri(1), SKOS.broader)) == [uri(2)]
    assert texts(g, uri(1), RS.unresolvedBroader) == ["Absent", "Twin"]
    assert len(converted.summary.notices) == 2


def test_a_deleted_record_is_deprecated_and_outside_the_hierarchy():
    converted = vocabulary(
        place(1, "A", link("502", 2, "B")) + place(2, "B", DELETED, link("502", 3, "C"))
    )
    g = converted.graph()
    assert list(g.subjects(OWL.deprecated, Literal(True))) == [uri(2)]
    assert not list(g.subject_objects(SKOS.broader | SKOS.narrower))
    assert list(g.subjects(SKOS.topConceptOf)) == [uri(1)]
    assert "is deleted" in converted.summary.notices[0].cause


@pytest.mark.parametrize(("date", "deprecated"), [("200101", 1), ("990101", 0)])
def test_a_deletion_with_no_heading_counts_if_it_is_later(date, deprecated):
    deletion = f"{DELETED}\n001 FRBNF{number(1)}\n008 830131{date}\n\n"
    assert vocabulary(deletion + place(1, "A")).summary.deprecated == deprecated


def test_a_general_reference_is_no_concept():
    reference = place(2, "Mer de", "200 $r Voir au nom de la mer", link("301", 1, "A"))
    g = graph(place(1, "A", link("301", 2, "Mer de")) + reference)
    assert list(g.subjects(RDF.type, SKOS.Concept)) == [uri(1)]
    assert texts(g, uri(2), RDFS.label | SKOS.scopeNote) == ["Mer de", "Voir au nom de la mer"]
    assert (uri(1), RDFS.seeAlso, uri(2)) in g
    assert not list(g.subject_objects(SKOS.related))


def test_the_later_of_two_versions_wins_in_any_order():
    old = place(1, "Old", link("502", 2, "B"), "917 $a x", fixed="830131991231 200")
    new = place(1, "New", fixed="830131000101 200")
    assert dump(old + new) == dump(new + old) == dump(new)
    summary = vocabulary(old + new).summary
    assert summary.skipped == {"superseded by a record with the same number, modified later": 1}
    assert not summary.unmapped_fields


def test_two_versions_of_one_day_give_one_result():
    assert dump(place(1, "A") + place(1, "B")) == dump(place(1, "B") + place(1, "A"))


@pytest.mark.parametrize(("setting", "tops"), [("with-narrower", {2}), ("parentless", {2, 3})])
def test_top_concepts(setting, tops):
    g = graph(place(1, "A", link("502", 2, "B")) + place(3, "C"), top_concepts=setting)
    assert set(g.subjects(SKOS.topConceptOf)) == set(map(uri, tops))
    assert set(g.objects(None, SKOS.hasTopConcept)) == set(map(uri, tops))


def test_a_template_renames_the_scheme_and_points_back():
    text = place(1, "A", link("502", 2, "B"), link("320", 3, "C"))
    g = graph(text, uri_template="https://example.org/{number}")
    own, stub = (URIRef(f"https://example.org/{number(n)}") for n in (1, 2))
    assert set(g.subject_objects(SKOS.exactMatch)) == {(own, uri(1)), (stub, uri(2))}
    assert (own, SKOS.broader, stub) in g
    assert (own, SKOS.relatedMatch, uri(3)) in g


@pytest.mark.parametrize(("typed", "name"), [("FRBNF119487263",) * 2, ("a/<b>", "a%2F%3Cb%3E")])
def test_a_template_takes_the_001(typed, name):
    g = graph(f"001 {typed}\n167 $a A", uri_template="https://example.org/{id}")
    assert texts(g, URIRef(f"https://example.org/{name}"), SKOS.prefLabel) == ["A"]
