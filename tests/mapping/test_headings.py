import datetime

import pytest
from rdflib import DCAT, DCTERMS, RDF, RDFS, SKOS, Literal
from rdflib.collection import Collection

from helpers import MADS, RS, W, graph, number, place, texts, uri


@pytest.mark.parametrize(
    ("subfields", "label"),
    [
        ("Lascaux $o Grotte de $g Dordogne", "Lascaux, Grotte de (Dordogne)"),
        ("Cañar $g Équateur $g province", "Cañar (Équateur ; province)"),
        ("Galilée $g Israël $s dans la Bible", "Galilée (Israël) dans la Bible"),
        (
            "Metz $g Moselle $z +* 1870......- 1870......+:1870: $g Siège",
            "Metz (Moselle) -- 1870 (Siège)",
        ),
        ("France $z+*#1821.....-#9900.....+ :1821-....:", "France -- 1821-...."),
        ("France $x +* 1800......- 1899......+:19e siècle:", "France -- 19e siècle"),
        ("France $z 19e siècle", "France -- 19e siècle"),
        ("France $x Colonies $y Afrique", "France -- Colonies -- Afrique"),
        ("Le |Mans", "Le Mans"),
        ("L' | Arcouest", "L'Arcouest"),
    ],
)
def test_preferred_label(subfields, label):
    assert graph(place(1, subfields)).value(uri(1), SKOS.prefLabel) == Literal(label, "fr")


@pytest.mark.parametrize(
    ("subfields", "label"),
    [
        ("$a Rospigliosi $e famille $x Collections", "Rospigliosi (famille) -- Collections"),
        ("$a Musée Picasso $c Paris", "Musée Picasso (Paris)"),
        ("$a France $b Convention nationale", "France. Convention nationale"),
        ("$a Robert $u :I:+01+ $e roi d'Écosse", "Robert I (roi d'Écosse)"),
        (
            "$a Henri $u 4 $h IV $e roi de France $d 1553-1610",
            "Henri IV (roi de France ; 1553-1610)",
        ),
        ("$a Lupin $m Arsène", "Lupin, Arsène"),
        ("$t Declaration of Arbroath", "Declaration of Arbroath"),
    ],
)
def test_label_of_another_kind_of_authority(subfields, label):
    g = graph(place(1, "A", f"320 $r Voir $3 {number(2)} $9 100 $w20..b.fre.{subfields}"))
    assert g.value(uri(2), RDFS.label) == Literal(label, "fr")


@pytest.mark.parametrize(
    ("coded", "text", "language"),
    [
        ("....b.....", "Sarre", "fr"),
        ("....b.ger.", "Saar", "de"),
        ("....b.lat.", "Saravus", "la"),
        ("....bagrm.", "Methóni", "el-Latn"),
        ("....barus.", "Čudskoe ozero", "ru-Latn"),
        ("....c.rus.", "Чудское", "ru"),
        ("....b.arw.", "Malliouhana", "arw"),
        ("....b.qqq.", "Inconnu", "und"),
        ("...b.spa.", "Gerona", "es"),
    ],
)
def test_variant_language(coded, text, language):
    label = graph(place(1, "A", f"467 $w{coded}$a {text}")).value(uri(1), SKOS.altLabel)
    assert (str(label), label.language) == (text, language)


def test_a_variant_equal_to_the_heading_stays_out_unless_its_language_differs():
    g = graph(place(1, "Anguilla", f"467 {W}$a Anguilla", "467 $w....b.spa.$a Anguilla"))
    assert list(g.objects(uri(1), SKOS.altLabel)) == [Literal("Anguilla", "es")]


@pytest.mark.parametrize(
    ("heading", "variant", "hidden"),
    [
        ("Loire $o Vallée de la $g France", "X", ["Vallée de la Loire (France)"]),
        ("Auge $o Pays d' $g Calvados", "X", ["Pays d'Auge (Calvados)"]),
        ("X", "Alsace $o Basse- $g France", ["Basse-Alsace (France)"]),
        ("Basse-Alsace $g France", "Alsace $o Basse- $g France", []),
        ("Simplon $o Tunnel du", "Tunnel du Simplon", []),
    ],
)
def test_reading_order(heading, variant, hidden):
    g = graph(place(1, heading, f"467 {W}$a {variant}"))
    assert texts(g, uri(1), SKOS.hiddenLabel) == hidden


@pytest.mark.parametrize(
    ("period", "start", "end"),
    [
        ("+* 1600......- 1868......+:1600-1868:", 1600, 1868),
        ("+*#1306.....-#1329.....+:1306-1329:", 1306, 1329),
        ("+*-0550......--0330......+:550-330 av. J.-C.:", -550, -330),
        ("+*-0324.....-#1000.....+:324 av. J.-C.-1000:", -324, 1000),
        ("+* 1989......- 9900......+:1989-....:", 1989, None),
        ("+*-9900......- 1900......+:Jusqu'à 1900:", None, 1900),
        ("499-449 av. J.-C.", -499, -449),
    ],
)
def test_period_years(period, start, end):
    g = graph(place(1, f"X $z {period}"))
    node = g.value(uri(1), DCTERMS.temporal)
    for name, year in (("start", start), ("end", end)):
        assert g.value(node, RS[name + "Year"]) == (None if year is None else Literal(year))
        assert ((node, RS[name + "IsOpen"], Literal(True)) in g) == (year is None)


def test_period_days():
    g = graph(place(1, "France $z +* 1789/10/05- 1789/10/06+:5-6 octobre 1789:"))
    node = g.value(uri(1), DCTERMS.temporal)
    assert g.value(node, DCAT.startDate).value == datetime.date(1789, 10, 5)
    assert g.value(node, DCAT.endDate).value == datetime.date(1789, 10, 6)


def test_parts_of_a_simple_heading():
    g = graph(place(1, "Lascaux $o Grotte de $g Dordogne"))
    elements = Collection(g, g.value(uri(1), MADS.elementList))
    assert [(g.value(e, RDF.type), str(g.value(e, MADS.elementValue))) for e in elements] == [
        (MADS.GeographicElement, "Lascaux"),
        (RS.InversionElement, "Grotte de"),
        (RS.QualifierElement, "Dordogne"),
    ]
    assert texts(g, uri(1), RS.inversion) == ["Grotte de"]


def test_parts_of_a_subdivided_heading():
    g = graph(place(1, "Metz $g Moselle $x Histoire $z 1870 $g Siège"))
    components = Collection(g, g.value(uri(1), MADS.componentList))
    assert set(g.objects(uri(1), RDF.type)) == {SKOS.Concept, MADS.ComplexSubject}
    assert [
        (g.value(c, RDF.type), str(g.value(c, MADS.authoritativeLabel))) for c in components
    ] == [
        (MADS.Geographic, "Metz (Moselle)"),
        (MADS.Topic, "Histoire"),
        (MADS.Temporal, "1870 (Siège)"),
    ]
