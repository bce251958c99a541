import pytest
from rdflib import DCTERMS, OWL, RDF, RDFS, SKOS, Literal, Namespace, URIRef

from helpers import (
    RS,
    SCHEMA,
    W,
    check,
    graph,
    link,
    number,
    place,
    texts,
    unimarc,
    uri,
    vocabulary,
)
from rameau_skos import InputError

PARIS, OTHER = "027244520", "027226794"
GEO = Namespace("http://www.w3.org/2003/01/geo/wgs84_pos#")


def idref(ppn):
    return URIRef(f"http://www.idref.fr/{ppn}/id")


PAIRS = {
    "an inversion, variants and links": (
        place(
            1,
            "Lascaux $o Grotte de $g Dordogne",
            f"466 {W}$a Lascaux $o Peintures de",
            "467 $w....b.ger.$a Höhle von Lascaux $g Dordogne",
            link("502", 3, "Grottes $y France $y Dordogne $g France"),
            link("302", 4, "Nef $g Dordogne $g site archéologique"),
            link("301", 5, "Villes disparues, en ruine, etc."),
        )
        + place(2, "Dordogne $g France"),
        unimarc(
            1,
            "Lascaux, Grotte de (Dordogne )",
            "106 $a200",
            "450 $aLascaux, Peintures de",
            "415 $8freger$aHöhle von Lascaux (Dordogne)",
            f"550 $3{number(3)}$5g$aGrottes$yFrance$yDordogne (France)",
            f"515 $3{number(4)}$5h$aNef (Dordogne ; site archéologique)",
            f"550 $3{number(4)}$5h$aNef (Dordogne ; site archéologique)",
            f"550 $0Voir aussi$3{number(5)}$aVilles disparues, en ruine, etc.",
        )
        + unimarc(2, "Dordogne (France)", "106 $a200"),
    ),
    "a period, and links to a person, a body and a title": (
        place(
            1,
            "Écosse $g GB $z +* 1306......- 1329......+:1306-1329: $g Robert Ier",
            f"320 $3 {number(2)} $9 100 $a Robert $u :I:+01+ $e roi d'Écosse",
            f"510 $3 {number(3)} $9 110 $a France $b Convention nationale",
            f"310 $3 {number(4)} $9 145 $t Declaration of Arbroath",
            link("301", 5, "Rospigliosi $e famille $x Collections d'art"),
        ),
        unimarc(
            1,
            "Écosse (GB)$z1306-1329 (Robert Ier)",
            "106 $a200",
            f"500 $3{number(2)}$5z$aRobert$dI$croi d'Écosse",
            f"510 01 $3{number(3)}$5g$aFrance$bConvention nationale",
            f"530 $3{number(4)}$5h$aDeclaration of Arbroath",
            f"520 $3{number(5)}$aRospigliosi (famille)$xCollections d'art",
        ),
    ),
    "a complement, notes and codes": (
        place(
            1,
            "Galilée $g Israël $s dans la Bible",
            "042 $d E0353000 $e E0353000 $f N0324500 $g N0324500",
            "202 $a Usage",
            "300 $r Voir aussi B",
            "600 $a Note",
            "610 $a Source",
            "612 $a Vaine",
            "622 12 $a Galilee $v LCSH $u http://example.org/sh99 $d 2017-02-09",
            "624 $a 915",
            fixed="830131110627 213",
        ),
        unimarc(
            1,
            "Galilée (Israël) dans la Bible",
            "106 $a2$b1$c3",
            "123 $de0353000$ee0353000$fn0324500$gn0324500",
            "330 $aUsage",
            "305 $aVoir aussi$bB",
            "300 $aNote",
            "810 $aSource",
            "815 $aVaine",
            "822 $aGalilee$2LCSH$uhttp://example.org/sh99$d2017-02-09",
            "686 $a915$2Note de regroupement par domaine",
            "686 $aArchéoRef$2IFAO",
        ),
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_both_formats_give_one_graph(name):
    in_intermarc, in_unimarc = PAIRS[name]
    dated = in_unimarc.replace("\n100 ", "\n005 20110627120000.0\n100 ")
    assert set(graph(dated)) == set(graph(in_intermarc))


def test_the_brackets_give_the_containing_place():
    g = graph(PAIRS["an inversion, variants and links"][1])
    assert g.value(uri(1), SCHEMA.containedInPlace) == uri(2)


def test_the_rules_apply_except_those_on_intermarc_itself():
    report = check(unimarc(1, "Le Nom (fleuve)", "106 $a200", "415 $a長崎", "810 $aSource"))
    assert {f.rule for f in report.findings} == {"qualifier-forbidden", "inverted-variant-missing"}


@pytest.mark.parametrize(
    ("fields", "match", "is_reported"),
    [
        (["035 $aFRBNF900000016$zFRBNF90000001"], uri(1), False),
        ([f"033 $ahttp://catalogue.bnf.fr/{uri(1).partition('.fr/')[2]}"], uri(1), False),
        (["035 $aFRBNF900000016", "035 $zFRBNF900000023"], None, True),
        (["035 $aFRBNF152821565"], None, True),
        (["035 $afrBN001539374"], None, False),
    ],
)
def test_idref_matches_the_bnf_only_without_doubt(fields, match, is_reported):
    converted = vocabulary(unimarc(PARIS, "Paris (France)", *fields))
    assert converted.graph().value(idref(PARIS), SKOS.exactMatch) == match
    assert bool(converted.summary.notices) == is_reported


def test_the_input_can_confirm_one_of_several_numbers():
    paris = unimarc(PARIS, "Paris (France)", "035 $zFRBNF900000016", "035 $aFRBNF152821565")
    converted = vocabulary(paris + place(1, "Paris $g France"))
    assert list(converted.graph().objects(idref(PARIS), SKOS.exactMatch)) == [uri(1)]
    assert not converted.summary.notices
    assert not check(paris + place(1, "Paris $g France"), select="skos").findings


def test_idref_links_and_merged_numbers():
    g = graph(unimarc(PARIS, "A", f"515 $3{OTHER}$5g|xxx$aB", "035 $a078010705$9sudoc"))
    assert g.value(idref(PARIS), SKOS.broader) == idref(OTHER)
    assert g.value(idref(PARIS), DCTERMS.replaces) == idref("078010705")


@pytest.mark.parametrize("box", ["$q2.5$r2.5$s-1.25$t-1.25", "$q3$r2$s-1.5$t-1"])
def test_decimal_coordinates_in_either_order(box):
    assert texts(graph(unimarc(1, "A", f"123 {box}")), uri(1), GEO.lat | GEO.long) == [
        "-1.25",
        "2.5",
    ]


def test_a_heading_repeated_in_another_script():
    g = graph(unimarc(1, "長崎 (Japon )$8jpnjpn", "215 $8freeng$aNagasaki (Japon)"))
    assert list(g.objects(uri(1), SKOS.prefLabel)) == [Literal("Nagasaki (Japon)", "fr")]
    assert list(g.objects(uri(1), SKOS.altLabel)) == [Literal("長崎 (Japon)", "ja")]


def test_deleted_records_references_topics_and_other_vocabularies():
    converted = vocabulary(
        unimarc(1, "A", "000 dx c22 3", f"835 $aRemplacée$9{number(2)}")
        + unimarc(2, "B", "000 cy c22 3", "310 $aVoir$bC")
        + unimarc(3, "Sujet", tag="250")
        + unimarc(4, "Autre", "152 $bfmesh")
        + unimarc(15282156, "Carte")
    )
    g = converted.graph()
    assert (g.value(uri(1), OWL.deprecated).value, g.value(uri(1), DCTERMS.isReplacedBy)) == (
        True,
        uri(2),
    )
    assert texts(g, uri(2), RDFS.label | SKOS.scopeNote) == ["B", "Voir C"]
    assert list(converted.summary.skipped.values()) == [1, 1, 1]
    assert vocabulary(unimarc(3, "Sujet", tag="250"), topics=True).summary.concepts == 1


CATALOGUES = {
    "A1": ("ger", "de", "Schweiz"),
    "A2": ("fre", "fr", "Suisse"),
    "A3": ("ita", "it", "Svizzera"),
}
SWITZERLAND = "".join(
    unimarc(
        own,
        heading,
        *(f"715 ## $3{n}$8{c}{c}$a{text}" for n, (c, _, text) in CATALOGUES.items() if n != own),
        language=code,
    )
    for own, (code, _, heading) in CATALOGUES.items()
)


def test_three_catalogues_give_three_matched_concepts_in_three_languages():
    template = "https://example.org/{id}"
    g = graph(SWITZERLAND, uri_template=template)
    concepts = {URIRef(template.format(id=own)) for own in CATALOGUES}
    assert set(g.subjects(RDF.type, SKOS.Concept)) == concepts
    for concept in concepts:
        assert set(g.objects(concept, SKOS.exactMatch)) == concepts - {concept}
        labels = {Literal(text, tag) for _, tag, text in CATALOGUES.values()}
        assert set(g.objects(concept, SKOS.prefLabel)) == labels
    assert not list(g.objects(None, DCTERMS.license | DCTERMS.creator))
    assert check(SWITZERLAND, uri_template=template, source="local").findings == ()


def test_local_numbers_need_a_template():
    with pytest.raises(InputError, match="--uri-template"):
        vocabulary(SWITZERLAND)
    with pytest.raises(InputError, match="--uri-template"):
        vocabulary(unimarc(PARIS, "A", "801 #0 $aFR$bKoha"))


def test_any_other_715_is_a_variant():
    fields = ["715 $8freger$aWien", "715 $8gerger$aWien", "715 $8gerger$aBundesland Wien"]
    g = graph(unimarc(1, "Vienne", f"715 $3{number(2)}$8freeng$aVienna", *fields))
    assert set(g.objects(uri(1), SKOS.prefLabel)) == {
        Literal("Vienne", "fr"),
        Literal("Wien", "de"),
    }
    assert set(g.objects(uri(1), SKOS.altLabel)) == {
        Literal("Vienna", "en"),
        Literal("Bundesland Wien", "de"),
    }
    assert not g.value(uri(1), SKOS.exactMatch)


def test_internal_notes_are_confidential():
    record = unimarc(1, "A", "830 $aSECRET", "825 $aSECRET")
    assert "SECRET" not in graph(record).serialize()
    assert texts(graph(record, profile="audit"), uri(1), RS.internalNote / RS.text) == ["SECRET"]


@pytest.mark.parametrize(
    ("subfields", "match"),
    [
        ("$385074775$2lc", []),
        ("$3sh85074775$2lc", ["http://id.loc.gov/authorities/subjects/sh85074775"]),
        ("$34034643-9$2gnd", ["https://d-nb.info/gnd/4034643-9"]),
    ],
)
def test_a_715_invents_no_uri_for_another_catalogues_number(subfields, match):
    converted = vocabulary(unimarc(1, "A", f"715 {subfields}$8engeng$aB"))
    assert texts(converted.graph(), uri(1), SKOS.exactMatch) == match
    assert len(converted.summary.notices) == (not match)
