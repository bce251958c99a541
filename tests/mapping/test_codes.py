import pytest
import rdflib
from rdflib import SKOS

import rameau_skos
from helpers import RS, SCHEMA, graph, marc21, place, texts, unimarc, uri, vocabulary

VIAF, ISNI = "http://viaf.org/viaf/158822968", "https://isni.org/isni/000000012114268X"


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("035 ## $ahttp://viaf.org/viaf/158822968$2VIAF$CVIAF$d20200101", VIAF),
        ("035 ## $a(VIAF)158822968", VIAF),
        ("035 ## $aQ90$2WIKIDATA", "http://www.wikidata.org/entity/Q90"),
        ("035 ## $a(DE-588)4044660-8", "https://d-nb.info/gnd/4044660-8"),
        (
            "033 ## $ahttp://www.geonames.org/2988507/paris.html",
            "https://sws.geonames.org/2988507/",
        ),
        ("035 ## $a0000 0001 2114 268X$2ISNI", ISNI),
        ("010 ## $a000000012114268X", ISNI),
        ("035 ## $z158822968$2VIAF", None),
        ("035 ## $aParis$2VIAF", None),
    ],
)
def test_identifiers_in_unimarc(field, expected):
    places = vocabulary(unimarc(1, "Paris (France)", field))
    assert texts(places.graph(), uri(1), SKOS.exactMatch) == ([expected] if expected else [])
    assert bool(places.summary.unmapped_fields) == (not expected)


@pytest.mark.parametrize(
    ("field", "expected"),
    [("024 7# $a0000 0001 2114 268X$2isni", ISNI), ("024 7# $0(viaf)158822968", VIAF)],
)
def test_identifiers_in_marc21(field, expected):
    assert texts(graph(marc21("n79000001", "Paris", field)), None, SKOS.exactMatch) == [expected]


@pytest.mark.parametrize(
    ("record", "countries", "unmapped"),
    [
        (unimarc(1, "Léman", "102 ## $aFR$ach"), ["CH", "FR"], {}),
        (unimarc(1, "Léman", "102 ## $aZZ"), [], {"102": 1}),
        (marc21("n79000001", "Erie", "043 ## $an-us-oh$an-cn---"), ["CA", "US"], {}),
        (marc21("n79000001", "Hawaii", "043 ## $cXD-US$cXM"), ["US"], {"043": 1}),
        (marc21("n79000001", "Alps", "043 ## $aea-----"), [], {"043": 1}),
    ],
)
def test_countries(record, countries, unmapped):
    places = vocabulary(record)
    assert texts(places.graph(), None, RS.countryCode) == countries
    assert places.summary.unmapped_fields == unmapped


def test_dewey_and_the_number_as_data_bnf_fr_has_it():
    record = unimarc(1, "Paris (France)", "676 ## $a914.436$v22")
    number = rdflib.URIRef("http://data.bnf.fr/ontology/bnf-onto/FRBNF")
    assert texts(graph(record), uri(1), RS.deweyNumber) == ["914.436"]
    assert graph(record).value(uri(1), number) == rdflib.Literal(90000001)
    assert not graph(record, profile="skos").value(uri(1), number)


def test_a_place_lies_in_its_country_for_want_of_its_departement_or_state():
    headings = ["France", "États-Unis", "Lille $g Nord", "Austin $g Tex.", "Metz $g Moselle"]
    records = "".join(place(n, h) for n, h in enumerate([*headings, "Moselle $g France"], 1))
    assert set(graph(records).subject_objects(SCHEMA.containedInPlace)) == {
        (uri(inner), uri(outer)) for inner, outer in [(3, 1), (4, 2), (5, 6), (6, 1)]
    }


def test_marseille_and_lille_are_within_france(corpus):
    places = corpus / "unimarc/idref-places.xml"
    rows = rameau_skos.query(places, named="places-within", values={"place": "France"})
    assert {"Marseille (Bouches-du-Rhône)", "Lille (Nord)"} < {row["heading"] for row in rows}
