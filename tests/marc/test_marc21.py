import io
import unicodedata
from pathlib import Path

import pymarc
import pytest
from rdflib import DCTERMS, OWL, RDF, RDFS, SKOS, Literal, Namespace, URIRef

from helpers import (
    MADS,
    RS,
    as_iso2709,
    check,
    graph,
    marc21,
    place,
    texts,
    to_pymarc,
    unimarc,
    uri,
    vocabulary,
)
from rameau_skos import UsageError
from rameau_skos._marc.carriers import marc8

LCSH = Namespace("http://id.loc.gov/authorities/subjects/")
NAMES = Namespace("http://id.loc.gov/authorities/names/")
GND = Namespace("https://d-nb.info/gnd/")
GEO = Namespace("http://www.w3.org/2003/01/geo/wgs84_pos#")
A, B, C = (f"sh9900000{n}" for n in (1, 2, 3))


def test_labels_notes_and_parts():
    g = graph(
        marc21(
            A,
            "Cuba$xHistory$yInsurrection, 1868-1878$vMaps",
            "451 $wnne$aTen Years' War (Cuba)",
            "680 $iHere are entered works on$aCuba",
            "670 $aAtlas, 2005:$bp. 3$uhttp://example.org/",
            "667 $aSECRET",
            "034 $dW079.5$eW079.5$fN021.5$gN021.5",
            "781 #0 $zCuba$zOriente",
        )
    )
    concept = LCSH[A]
    assert g.value(concept, SKOS.prefLabel) == Literal(
        "Cuba--History--Insurrection, 1868-1878--Maps", "en"
    )
    assert texts(g, concept, SKOS.altLabel) == ["Ten Years' War (Cuba)"]
    assert texts(g, concept, SKOS.scopeNote) == ["Here are entered works on Cuba"]
    assert texts(g, concept, MADS.hasSource / MADS.citationSource) == ["Atlas, 2005: p. 3"]
    assert texts(g, concept, DCTERMS.temporal / (RS.startYear | RS.endYear)) == ["1868", "1878"]
    assert texts(g, concept, GEO.lat | GEO.long) == ["-79.5", "21.5"]
    assert texts(g, concept, RS.formSubdivision | RS.subdivisionForm) == ["Cuba--Oriente", "Maps"]
    assert texts(g, concept, DCTERMS.created) == ["1986-02-11"]
    assert "SECRET" not in g.serialize()


@pytest.mark.parametrize(
    ("number", "fields", "expected"),
    [
        ("sh 99000001", [], LCSH[A]),
        ("oca123", ["010 $an  99-1 "], NAMES.n99000001),
        ("040000001", ["035 $a(DE-588)9000001-1"], GND["9000001-1"]),
        ("1", ["024 7# $ahttp://d-nb.info/gnd/9000001-1$2uri"], GND["9000001-1"]),
        ("1", ["024 7# $ahttps://example.org/p/1$2uri"], URIRef("https://example.org/p/1")),
    ],
)
def test_uri(number, fields, expected):
    assert list(graph(marc21(number, "A", *fields)).subjects(RDF.type, SKOS.Concept)) == [expected]


def test_links_resolve_by_heading_then_by_variant_and_are_never_guessed():
    names = ("Heading", "Variant", "Twice", "Absent")
    converted = vocabulary(
        marc21(A, "A", *(f"551 $wg$a{name}" for name in names))
        + marc21(B, "Heading", "451 $aTwice")
        + marc21(C, "C", "451 $aHeading", "451 $aVariant", "451 $aTwice"),
        profile="skos",
    )
    g = converted.graph()
    assert set(g.objects(LCSH[A], SKOS.broader)) == {LCSH[B], LCSH[C]}
    assert texts(g, LCSH[A], DCTERMS.relation) == ["Absent", "Twice"]
    assert (converted.summary.unresolved_links, converted.summary.stubs) == (2, 0)


def test_earlier_and_later_names():
    g = graph(
        marc21("n99000001", "Sri Lanka", "451 $aSerendib", "551 $wa$aCeylon", "551 $wa$aSerendib")
        + marc21("n99000002", "Ceylon", "551 $wb$aSri Lanka")
    )
    new, old = NAMES.n99000001, NAMES.n99000002
    assert set(g.subject_objects(SKOS.related)) == {(new, old), (old, new)}
    assert (
        g.value(new, MADS.hasEarlierEstablishedForm),
        g.value(old, MADS.hasLaterEstablishedForm),
    ) == (old, new)
    assert texts(g, new, RS.unresolvedEarlier) == ["Serendib"]


def test_a_gnd_record():
    g = graph(
        marc21(
            "040000001",
            "Halle$gSaale",
            "024 7# $a2911522$2geonames",
            "024 8# $1http://www.wikidata.org/entity/Q2814",
            "035 $a(DE-101)040000001",
            "035 $a(DE-588)9000001-1",
            "040 $aDE-101$bger",
            "451 $aHalle on the Saale$9L:eng",
            "551 $0(DE-101)040000002$0(DE-588)9000002-X$aSachsen-Anhalt$4obpa$wr$iOberbegriff",
            "551 $0https://d-nb.info/gnd/9000003-3$aAlt$4https://d-nb.info/x#precedingPlaceOrGeographicName",
            "751 #0 $aHalle an der Saale (Germany)$0(DLC)n 99000001",
        )
    )
    halle = GND["9000001-1"]
    assert set(g.objects(halle, SKOS.prefLabel | SKOS.altLabel)) == {
        Literal("Halle (Saale)", "de"),
        Literal("Halle on the Saale", "en"),
    }
    assert g.value(g.value(halle, SKOS.broader), SKOS.prefLabel) == Literal("Sachsen-Anhalt", "de")
    assert g.value(halle, MADS.hasEarlierEstablishedForm) == GND["9000003-3"]
    assert texts(g, halle, SKOS.exactMatch) == ["https://sws.geonames.org/2911522/"]
    assert texts(g, halle, SKOS.closeMatch) == [
        str(NAMES.n99000001),
        "http://www.wikidata.org/entity/Q2814",
    ]
    assert texts(g, None, DCTERMS.creator) == ["Deutsche Nationalbibliothek"]


def test_deleted_records_references_and_topics():
    text = marc21(A, "A", f"682 $iReplaced by$aB$0(DLC){B}", status="x")
    text += marc21(B, "B", "260 $isee$aC", kind="b") + marc21(C, "C", tag="150")
    g = graph(text)
    assert (g.value(LCSH[A], OWL.deprecated).value, g.value(LCSH[A], DCTERMS.isReplacedBy)) == (
        True,
        LCSH[B],
    )
    assert texts(g, LCSH[B], RDFS.label | SKOS.scopeNote) == ["B", "see C"]
    assert (vocabulary(text).summary.concepts, vocabulary(text, topics=True).summary.concepts) == (
        0,
        1,
    )


def test_lcsh_is_never_presented_as_rameau():
    g = graph(marc21(A, "A") + marc21("n99000001", "B"))
    [scheme] = g.subjects(RDF.type, SKOS.ConceptScheme)
    said = " ".join(g.objects(scheme, DCTERMS.title | DCTERMS.description | DCTERMS.license))
    assert ("Library of Congress" in said, "RAMEAU" in said, "etalab" in said) == (
        True,
        False,
        False,
    )
    assert check(marc21(A, "Le Nom (fleuve)")).findings == ()


def test_sources_that_cannot_share_a_scheme_are_refused():
    with pytest.raises(UsageError, match=r"RAMEAU \(.*record 1\) and Library of Congress"):
        vocabulary(place(1, "A") + marc21(A, "A"))
    assert (
        vocabulary(place(1, "A") + unimarc(2, "B") + unimarc("027244520", "C")).summary.concepts
        == 3
    )


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"Qu\xe2ebec", "Québec"),
        (b"\xa1\xe2od\xe2z", "Łódź"),
        (b"K\xe5athi\xe5aw\xe5ar \xf2Ha", "Kāthiāwār Ḥa"),
        (b"\x1b(NmOSKWA\x1b(B (Russia)", "Москва (Russia)"),
        (b"\x1b$1!0!\x1b(B", "一"),
    ],
)
def test_marc8(data, text):
    [record] = to_pymarc(f"001 {A}\n151 $a @")
    record.leader = pymarc.Leader("00000nz   2200000n  4500")
    file = as_iso2709([record], lambda field: field.encode().replace(b"@", data))
    assert texts(graph(file), LCSH[A], SKOS.prefLabel) == [text]
    assert unicodedata.normalize("NFC", marc8.decode(data)) == pymarc.marc8_to_unicode(data)


def test_marc8_replaces_no_byte_silently():
    with pytest.raises(UnicodeDecodeError):
        marc8.decode(b"a\xffb")


def test_lc_authorities_give_a_uri_where_exactly_one_record_has_the_heading(run):
    lc = marc21(A, "Sweden$xHistory") + marc21(B, "Twice") + marc21(C, "Twice", tag="150")
    lc += marc21("n99000001", "Cathédrale (Rodez)", tag="110") + marc21(
        "n99000002", "Gone", status="d"
    )
    names = ("Sweden -- History (May Subd Geog)", "Twice", "Cathédrale (Rodez)", "Gone", "Absent")
    fields = [f"620 $a {name} $v LCSH, 2011-01" for name in names]
    text = place(1, "A", *fields) + place(2, "B", "622 $a Sweden -- History $v RVMLaval")
    converted = vocabulary(text, lc_authorities=io.StringIO(lc))
    matches = set(converted.graph().subject_objects(SKOS.closeMatch))
    assert matches == {(uri(1), LCSH[A]), (uri(1), NAMES.n99000001)}
    assert ["Twice" in notice.cause for notice in converted.summary.notices] == [True]

    Path("lc.txt").write_text(lc, "utf-8")
    Path("in.txt").write_text(text, "utf-8")
    assert LCSH[A] in run("convert", "in.txt", "--lc-authorities", "lc.txt").stdout
    assert run("convert", "in.txt", "--lc-authorities", "in.txt").exit_code == 3


@pytest.mark.parametrize(
    ("number", "field"),
    [
        ("1", "024 7# $ahttp://vocab.getty.edu/tgn/1000070$2uri"),
        ("1", "024 7# $ahttp://id.loc.gov/authorities/names/n99000001$2uri"),
        ("1", "024 7# $ahttp://d-nb.info/gnd/9000001-1$2uri"),
        ("n99000001", "680 $iNote"),
    ],
)
def test_a_local_record_keeps_its_own_identity(number, field):
    g = graph(marc21(number, "A", "003 XX", field), uri_template="https://example.org/{id}")
    assert texts(g, None, SKOS.topConceptOf) == ["https://w3id.org/rameau-skos/scheme/local"]
    assert list(g.subjects(RDF.type, SKOS.Concept)) == [URIRef(f"https://example.org/{number}")]


def test_a_link_never_resolves_to_another_kind_of_record():
    fields = ["510 2# $aTown", "550 $wg$aTown", "551 $wg$aTopic", "548 $a1237-$4datb"]
    g = graph(marc21(A, "A", *fields) + marc21(B, "Town") + marc21(C, "Topic", tag="150"))
    assert texts(g, LCSH[A], DCTERMS.relation) == ["Topic", "Town"]
    assert not list(g.objects(LCSH[A], SKOS.broader | SKOS.relatedMatch))


@pytest.mark.parametrize("east", ["E 013 30 00", "E01330.0000", "+013.5"])
def test_each_spelling_of_coordinates(east):
    g = graph(marc21(A, "A", f"034 $d{east}$e{east}$fN0520000$gN0520000"))
    assert texts(g, LCSH[A], GEO.long) == ["13.5"]


def test_another_script_is_not_english_and_a_broader_mapping_is_not_close():
    g = graph(marc21(A, "A", "451 $aМосква", f"751 #0 $aEurope$0(DLC){B}$4BM"))
    assert g.value(LCSH[A], SKOS.altLabel).language == "und"
    assert (g.value(LCSH[A], SKOS.broadMatch), g.value(LCSH[A], SKOS.closeMatch)) == (LCSH[B], None)
