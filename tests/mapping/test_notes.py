import datetime

import pytest
from rdflib import DCTERMS, RDF, RDFS, SKOS, Literal, URIRef

from helpers import MADS, RS, SCHEMA, dump, graph, place, texts, uri


def test_public_notes():
    g = graph(place(1, "A", "202 $a Usage", "300 $r Voir aussi B", "600 $a Info", "612 $a Vain"))
    assert texts(g, uri(1), SKOS.scopeNote) == ["Usage", "Voir aussi B"]
    assert texts(g, uri(1), SKOS.note) == ["Info"]
    assert texts(g, uri(1), RS.consultedInVain / MADS.citationSource) == ["Vain"]
    assert not g.value(uri(1), SKOS.editorialNote)


def test_each_source_has_its_own_address_and_date():
    g = graph(
        place(1, "A", "610 $a Un $a Deux $u http://example.org/ $d 2011-07-04 $a Trois $u a b")
    )
    sources = {
        str(g.value(node, MADS.citationSource)): (
            g.value(node, SCHEMA.url),
            g.value(node, RS.consultedOn),
        )
        for node in g.objects(uri(1), MADS.hasSource)
    }
    assert sources == {
        "Un": (None, None),
        "Deux": (URIRef("http://example.org/"), Literal(datetime.date(2011, 7, 4))),
        "Trois": (Literal("a b"), None),
    }
    assert g.value(uri(1), SKOS.editorialNote).startswith("Un. - Deux. - http")


@pytest.mark.parametrize(
    "field",
    [
        "620 $a Saar River (May Subd Geog) $v LCSH (en ligne), 2011-06-27",
        "622 12 $a Saar River $v LCSH $d 2011-06-27",
    ],
)
def test_equivalent(field):
    g = graph(place(1, "A", field))
    node = g.value(uri(1), RS.equivalent)
    assert g.value(node, RDFS.label) == Literal("Saar River", "en")
    assert texts(g, node, RS.authorityFile | RS.consultedOn) == ["2011-06-27", "LCSH"]


@pytest.mark.parametrize("field", ["620 1 $a Pas d'équivalent $v LCSH, 2001-12", "622 11 $v LCSH"])
def test_no_equivalent_is_a_fact_and_never_a_label(field):
    g = graph(place(1, "A", field))
    assert texts(g, uri(1), RS.noEquivalent / RS.authorityFile) == ["LCSH"]
    assert not list(g.objects(uri(1), (RS.noEquivalent | RS.equivalent) / RDFS.label))


def test_domains_are_labelled_and_are_no_concepts():
    g = graph(place(1, "A", "624 $a 912", "624 $a 999"))
    assert texts(g, uri(1), RS.domain / RDFS.label) == [
        "Geography of France",
        "Géographie de la France",
    ]
    assert texts(g, uri(1), RS.unlistedDomain) == ["999"]
    assert list(g.subjects(RDF.type, SKOS.Concept)) == [uri(1)]


@pytest.mark.parametrize(
    ("fixed", "dates", "uses"),
    [
        (
            "830131110627 213",
            ["1983-01-31", "2011-06-27"],
            {RS.HeadOnly, RS.MaySubdivideIndirectly},
        ),
        ("020703 221", ["2002-07-03"], {RS.SubdivisionOnly, RS.MaySubdivide}),
        (
            "810522020718frfre 1915 200",
            ["1981-05-22", "2002-07-18"],
            {RS.HeadOrSubdivision, RS.NotSubdivided},
        ),
        ("830231110627", ["2011-06-27"], set()),
    ],
)
def test_fixed_field(fixed, dates, uses):
    g = graph(place(1, "A", fixed=fixed))
    assert texts(g, uri(1), DCTERMS.created | DCTERMS.modified) == dates
    assert set(g.objects(uri(1), RS.headUse | RS.geographicUse)) == uses


def test_only_a_valid_sudoc_number_matches_idref():
    g = graph(place(1, "A", "017 $a 102483531 $o Sudoc", "017 $a 102483532 $o Sudoc"))
    assert texts(g, uri(1), SKOS.exactMatch) == ["http://www.idref.fr/102483531/id"]


def test_merged_records():
    g = graph(
        place(
            1,
            "A",
            "601 $a Fusion du 20060906 (NNA 90000002-0)",
            "996 $o OPP $a 90000003",
            "601 $a Voir la notice 90000004",
        )
    )
    assert set(g.objects(uri(1), DCTERMS.replaces)) == {uri(2), uri(3)}


@pytest.mark.parametrize(("profile", "count"), [("skos", 0), ("full", 0), ("audit", 5)])
def test_confidential_notes_are_in_audit_alone(profile, count):
    notes = [f"{tag} $a SECRET" for tag in ("601", "611", "621", "623", "909")]
    assert dump(place(1, "A", *notes), profile=profile).count(b"SECRET") == count
