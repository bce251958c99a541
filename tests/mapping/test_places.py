import pytest
from rdflib import SKOS, Namespace, URIRef

from helpers import RS, SCHEMA, W, graph, link, place, texts, uri

GEO = Namespace("http://www.opengis.net/ont/geosparql#")
INPUT = [
    "Vienne $g Autriche",
    "Vienne $g Isère",
    "Vienne $g France $g cours d'eau",
    "Vienne $g France",
    "Côte-d'Or $g France",
    "Côte-d'Or $g France $g département",
    "Massachusetts $g États-Unis",
    "Grande-Bretagne",
    "Corée $g République",
    "Luxembourg",
    "Luxembourg $g Belgique",
    "Allemagne",
    "Hesse $g Allemagne",
    "Belgique",
    "Liège $g Belgique",
    "Liège $g Belgique $g province",
    "Paris $g France",
    "Versailles $g Yvelines $x Château",
    "Victoria",
    "Macédoine",
]
AUTHORITIES = "".join(place(n, heading) for n, heading in enumerate(INPUT, 10))


@pytest.mark.parametrize(
    ("heading", "container"),
    [
        ("Poitiers $g Vienne", "Vienne (France)"),
        ("Dijon $g Côte-d'Or", "Côte-d'Or (France ; département)"),
        ("Essex $g Mass. $g comté", "Massachusetts (États-Unis)"),
        ("Londres $g GB", "Grande-Bretagne"),
        ("Séoul $g Corée S.", "Corée (République)"),
        ("Luxembourg $g Luxembourg", "Luxembourg"),
        ("Friedberg $g Hesse, Allemagne", "Hesse (Allemagne)"),
        ("Friedberg $g Bavière, Allemagne", "Allemagne"),
        ("Prater $g Vienne, Autriche", "Vienne (Autriche)"),
        ("Halle $g Liège, Belgique", "Belgique"),
        ("Paris $g France $x Tour Eiffel", "Paris (France)"),
        (
            "Versailles $g Yvelines $x Château $x Galerie des glaces",
            "Versailles (Yvelines) -- Château",
        ),
        ("Paris $g France $x Histoire", None),
        ("Paris $g France $x Église catholique", None),
        ("Grande-Bretagne $z 1837-1901 $g Victoria", None),
        ("Melbourne $g Victoria", None),
        ("Skopje $g Macédoine", None),
        ("Allemagne $g nord", "Allemagne"),
    ],
)
def test_the_containing_place_is_never_a_homonym(heading, container):
    g = graph(place(1, heading) + AUTHORITIES)
    found = texts(g, uri(1), SCHEMA.containedInPlace / SKOS.prefLabel)
    assert found == ([container] if container else [])
    assert not list(g.subject_objects(SKOS.broader))


def test_a_variant_located_in_the_town_shows_a_place_in_it():
    spot = place(1, "Paris $g France $x Marais", f"467 {W}$a Marais $g Paris, France")
    subject = place(2, "Paris $g France $x Église et État", "624 $a 200")
    g = graph(spot + subject + AUTHORITIES)
    assert texts(g, uri(1), SCHEMA.containedInPlace / SKOS.prefLabel) == ["Paris (France)"]
    assert not g.value(uri(2), SCHEMA.containedInPlace)
    assert texts(g, uri(2), RS.subdivides / SKOS.prefLabel) == ["Paris (France)"]


@pytest.mark.parametrize(
    ("heading", "broader", "kind"),
    [
        ("Sarre $g cours d'eau", None, "physical-feature"),
        ("Lascaux $o Grotte de $g Dordogne", None, "physical-feature"),
        ("Annecy $o Lac d' $g Haute-Savoie $g région", None, "territory"),
        ("Naples $g Royaume", None, "jurisdiction"),
        (
            "Azuay $g Équateur",
            "Équateur $x Divisions politiques et administratives",
            "jurisdiction",
        ),
        ("Troie $g ville ancienne", None, "ancient-city"),
        ("Pincevent $g Seine-et-Marne $g site archéologique", None, "archaeological-site"),
        ("Garabit $o Viaduc de $g Cantal", None, "engineering-work"),
        ("Londres $g GB $x London Bridge", None, "engineering-work"),
        ("Paris-Granville $o Chemin de fer $g France", None, "route"),
        ("Milan $g Italie $x Piazza del Duomo", None, "street"),
        ("Belgique $x Provinces", None, "collective"),
        ("Brocéliande $o Forêt de", "Mythes géographiques", "myth"),
        ("Dune $g lieu imaginaire", None, "imaginary-place"),
        ("Amblainville $g Oise", None, None),
        ("Lille $g Nord", None, None),
        ("Pologne $x Politique économique", None, None),
    ],
)
def test_kind_of_place(heading, broader, kind):
    g = graph(place(1, heading, *([link("502", 2, broader)] if broader else [])))
    assert texts(g, uri(1), RS.placeKind) == [f"https://w3id.org/rameau-skos/kind/{kind}"] * bool(
        kind
    )


@pytest.mark.parametrize(
    ("box", "wkt", "longitude"),
    [
        ("W0003400 W0003400 N0445000 N0445000", "POINT(-0.566667 44.833333)", "-0.566667"),
        ("W0050000 E0090000 N0510000 S0010000", "POLYGON((-5 -1, 9 -1, 9 51, -5 51, -5 -1))", "2"),
        ("E1770000 W1790000 S0160000 S0190000", "MULTIPOLYGON(((177 -19, 180 -19", "179"),
    ],
)
def test_coordinates(box, wkt, longitude):
    subfields = " ".join(
        f"${code} {value}" for code, value in zip("defg", box.split(), strict=True)
    )
    g = graph(place(1, "A", f"042 {subfields}"))
    assert g.value(uri(1), GEO.hasGeometry / GEO.asWKT).startswith(wkt)
    assert texts(g, uri(1), URIRef("http://www.w3.org/2003/01/geo/wgs84_pos#long")) == [longitude]


def test_impossible_coordinates_make_no_geometry():
    g = graph(place(1, "A", "042 $d E0010000 $e E0010000 $f N0990000 $g N0990000"))
    assert not g.value(uri(1), GEO.hasGeometry)


def test_among_many_namesakes_a_castle_is_derived_from_those_in_its_location():
    castle = place(1, "Beaumont $o Château de $g Cher", "467 $a Château de Beaumont $g Cher")
    towns = [place(2, "Beaumont $g Cher")]
    towns += [place(n, f"Beaumont $g Pays{chr(100 + n)}") for n in range(3, 15)]
    for records, expected in ((towns[:3], [2, 3, 4]), (towns, [2])):
        audit = graph("".join([castle, *records]), profile="audit")
        assert set(audit.objects(uri(1), RS.derivedFrom)) == set(map(uri, expected))
