"""Files as library systems export them. Each of those in cases/ stands for a kind."""

import json
from pathlib import Path

import pytest
from rdflib import DCTERMS, OWL, RDF, SKOS, Literal, Namespace, URIRef

from helpers import (
    MADS,
    RS,
    as_iso2709,
    as_json,
    as_xml,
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
from rameau_skos import SAMPLE

CASES = Path(__file__).parent / "cases"
LOCAL = Namespace("https://example.org/")
TEMPLATE = {"uri_template": LOCAL + "{id}"}
GEOMETRY = URIRef("http://www.opengis.net/ont/geosparql#hasGeometry")
GERMANY, FRANCE = (URIRef(f"http://www.idref.fr/{ppn}/id") for ppn in ("027218856", "027226794"))


def labels(g):
    concepts = set(g.subjects(RDF.type, SKOS.Concept)) - set(g.subjects(RS.stub))
    path = SKOS.prefLabel | SKOS.altLabel
    return sorted(str(label) for concept in concepts for label in g.objects(concept, path))


LABELS = {
    "kbr-local-subfields.xml": ["Namen", "Namur"],
    "text-uppercase-code.txt": ["France", "Франция"],
    "alma-nonsort-angle.xml": ["Den Haag", "La Haye"],
    "winibw-authority.txt": ["Allemagne", "France", "La Germanie"],
    "winibw-authority-bare-003.txt": ["Allemagne", "France", "La Germanie"],
    "marc8-ncr-ascii.mrc": ["Gəncə (Azerbaijan)"],
    "mrk-ltr-marks.mrk": ["France", "Rép", "République ħ", "فرنسا"],
    "unimarc-in-marc8.mrc": ["Besançon", "Isère", "Orléans (Loiret)"],
    "fill-indicators.txt": ["France"],
    "sierra-pipe.txt": ["Example Valley (France)--History", "Vallee Exemple (France)--History"],
    "lc-display-pipe.txt": ["Example Valley (France)"],
    "aleph-sequential.seq": ["Allemagne", "France", "République française"],
    "turbomarc.xml": ["Allemagne", "Allemagne fédérale", "France", "République française"],
    "catmandu-json.json": ["France"],
    "alpha-tags.mrc": ["France"],
    "alma-publish.tar.gz": ["Allemagne", "Allemagne fédérale", "France", "République française"],
    "koha-authorities.txt": ["Allemagne", "Bretagne (France)", "France"],
}


@pytest.mark.parametrize("name", LABELS)
def test_the_labels_of_each_file_alone_and_in_a_folder(name, tmp_path):
    (tmp_path / name).write_bytes((CASES / name).read_bytes())
    for source in (CASES / name, tmp_path):
        converted = vocabulary(source, **TEMPLATE)
        assert (labels(converted.graph()), converted.summary.damaged) == (LABELS[name], ())


def test_subfields_that_the_format_lacks_are_counted():
    converted = vocabulary(CASES / "kbr-local-subfields.xml", **TEMPLATE)
    assert texts(converted.graph(), LOCAL["101"], SKOS.scopeNote) == ["Ville belge"]
    counted = ["151 $#", "451 $#", "451 $@", "551 $#", "551 $*", "680 $#"]
    assert converted.summary.unmapped_fields == dict.fromkeys(counted, 1)


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        (place(1, "Namur $k x", "600 $a Ville $k y $3 1"), ["167 $k", "600 $k"]),
        (unimarc(1, "Namur$kx", "300 ## $aVille$ky"), ["215 $k", "300 $k"]),
        (marc21("sh85000001", "Namur$kx", "680 ## $iVille$ky"), ["151 $k", "680 $k"]),
    ],
)
def test_in_each_dialect(text, left_out):
    converted = vocabulary(text)
    g = converted.graph()
    assert (labels(g), texts(g, None, SKOS.note | SKOS.scopeNote)) == (["Namur"], ["Ville"])
    assert list(converted.summary.unmapped_fields) == left_out


@pytest.mark.parametrize(
    "typed",
    [
        "<<Le>> Havre",
        "<<Le >>Havre",
        "Le @Havre",
        "Le |Havre",
        "\x98Le \x9cHavre",
        "\x88Le \x89Havre",
        "˜Le œHavre",
        "≠NSB≠Le ≠NSE≠Havre",
        "{NSB}Le {NSE}Havre",
        "¬Le¬ Havre",
        "\u202aLe\u200e Havre\u202c",
        "Le H&#x61;v&#114;e",
        "Le&nbsp;Havre",
        "&amp;lt;&lt;Le&gt;&gt; Havre",
        "Le H<U+0061>vre",
    ],
)
def test_marks_are_taken_out_in_every_carrier(typed):
    text = place(1, typed, f"600 $a {typed}")
    records = to_pymarc(text)
    for source in (text, records, as_iso2709(records), as_xml(records), as_json(records)):
        assert texts(graph(source), uri(1), SKOS.prefLabel | SKOS.note) == ["Le Havre"] * 2


@pytest.mark.parametrize(
    "note", ["mairie@havre.fr", "Sur Twitter : @lehavre", "Dit << le Havre >>", "R&D; A | B"]
)
def test_signs_that_are_no_marks_stay(note):
    assert texts(graph(place(1, "A", f"600 $a {note}")), uri(1), SKOS.note) == [note]


def test_a_replacement_character_is_noted_and_is_a_finding():
    path = CASES / "unimarc-replacement-char.mrc"
    assert "U+FFFD" in vocabulary(path).summary.notices[0].cause
    assert "text-garbled" in [finding.rule for finding in check(path).findings]


def test_cyrillic_needs_its_encoding_named(run):
    result = run("convert", CASES / "unimarc-cp1251.mrc")
    assert (result.exit_code, "--encoding" in result.stderr) == (3, True)
    assert labels(graph(CASES / "unimarc-cp1251.mrc", encoding="cp1251")) == ["Москва (Россия)"]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Уфа", "koi8-r"), ("Αθήνα", "cp1253"), ("القاهرة", "cp1256"), ("Wrocław", "cp1250")],
)
def test_text_in_a_character_set_that_is_not_tried_is_damage(name, encoding):
    text = place(1, "A") + place(2, name)
    for data in (text.encode(encoding), as_iso2709(to_pymarc(text), lambda t: t.encode(encoding))):
        [problem] = vocabulary(data).summary.damaged
        assert "--encoding" in problem.cause


@pytest.mark.parametrize("name", ["São Paulo", "Guimarães", "Málaga", "Isère", "Þórðarhöfði"])
def test_windows_1252_is_not_taken_for_marc8(name):
    assert labels(graph(place(1, name).encode("cp1252"))) == [name]


@pytest.mark.parametrize("name", ["winibw-authority.txt", "winibw-authority-bare-003.txt"])
def test_links_and_dates_of_the_sudocs_client(name):
    g = graph(CASES / name)
    broader = g.value(GERMANY, SKOS.broader)
    assert broader == URIRef("http://www.idref.fr/027260461/id")
    assert texts(g, broader, SKOS.prefLabel) == ["Pays de l'Union européenne"]
    assert texts(g, GERMANY, DCTERMS.created | DCTERMS.modified) == ["1981-02-11", "2018-03-26"]


@pytest.mark.parametrize(
    "source",
    [
        CASES / "repeated-215-base-language.txt",
        "001 027218856\n215 ## $8ger$aDeutschland\n215 ## $8fre$aAllemagne\n",
    ],
)
def test_a_215_for_each_language(source):
    g = graph(source)
    assert list(g.objects(GERMANY, SKOS.prefLabel)) == [Literal("Allemagne", "fr")]
    assert list(g.objects(GERMANY, SKOS.altLabel)) == [Literal("Deutschland", "de")]


def test_kohas_links():
    text = (CASES / "koha-authorities.txt").read_text("utf-8")
    g = graph(text, **TEMPLATE)
    assert list(g.subject_objects(SKOS.broader)) == [(LOCAL["1202"], LOCAL["1201"])]
    assert FRANCE in set(g.objects(LOCAL["1201"], SKOS.exactMatch))
    # A copy keeps its agency's name, and is still found by Koha's number.
    g = graph(text.replace("001 1201", f"001 1201\n003 {FRANCE}"), **TEMPLATE)
    assert list(g.subject_objects(SKOS.broader)) == [(LOCAL["1202"], LOCAL["027226794"])]


def test_kohas_links_in_marc21():
    code = "942 ## $aGEOGR_NAME"
    text = marc21("7", "Namur", "551 ## $wg$aWallonie$98", code) + marc21("8", "Wallonia", code)
    assert list(graph(text, **TEMPLATE).subject_objects(SKOS.broader)) == [(LOCAL["7"], LOCAL["8"])]


def test_another_planet_an_obsolete_record_and_relations_in_words():
    names = Namespace("http://id.loc.gov/authorities/names/n8000000")
    g = graph(CASES / "lc-mars-obsolete.xml")
    assert list(g.subjects(GEOMETRY)) == [names["2"]]
    assert list(g.subjects(OWL.deprecated)) == [names["3"]]
    assert g.value(names["4"], SKOS.broader) == names["6"]
    assert g.value(names["4"], MADS.hasEarlierEstablishedForm) == names["5"]


@pytest.mark.parametrize(
    "relation",
    ["$4http://rdaregistry.info/Elements/a/P50008", f"$4{SKOS.broader}", "$94:obpa", "$iPart of:"],
)
def test_other_ways_to_say_broader(relation):
    text = marc21("n80000001", "A", f"551 ## $wr{relation}$aB") + marc21("n80000002", "B")
    assert vocabulary(text).summary.broader == 1


def test_a_librarys_copy_of_a_gnd_record(corpus):
    path, gnd = corpus / "marc21/gnd-k10plus.mrc", Namespace("https://d-nb.info/gnd/")
    g = graph(path)
    assert g.value(gnd["4023877-5"], SKOS.prefLabel) == Literal("Hawaii", "de")
    assert g.value(gnd["4023877-5"], SKOS.broader) == gnd["4142951-5"]
    assert len(list(g.objects(gnd["4023877-5"], GEOMETRY))) == 1
    assert graph(path, **TEMPLATE).value(LOCAL["106301527"], SKOS.prefLabel)


def test_the_bnfs_unimarc(corpus):
    g, wallachia = graph(corpus / "unimarc/bnf-places.xml"), uri(11949103)
    assert texts(g, wallachia, SKOS.broader / SKOS.prefLabel) == ["Roumanie"]
    assert len(list(g.objects(wallachia, SKOS.narrower))) == 3
    assert Literal("Ţara Românească (Roumanie)", "ro") in set(g.objects(wallachia, SKOS.altLabel))
    assert texts(g, uri(11949819), SKOS.prefLabel) == ["Allemagne -- 1918-1945"]


def test_lcs_name_file(corpus):
    converted = vocabulary(corpus / "marc21/lc-places.mrc")
    summary = converted.summary
    assert (summary.concepts, summary.deprecated, summary.damaged) == (34, 1, ())
    assert len(list(converted.graph().subject_objects(GEOMETRY))) == 5


def linked(run, name, *authorities):
    result = run(
        "link",
        CASES / name,
        "--authorities",
        *authorities,
        "--report",
        "report.json",
        "--uri-template",
        LOCAL + "{id}",
        "-o",
        "links.nt",
    )
    assert result.exit_code in (0, 1), result.stderr
    return json.loads(Path("report.json").read_bytes())["checked"]


@pytest.mark.parametrize("name", ["009-starts-with-letters.txt", "pmb-xml.xml"])
def test_a_catalogue_is_linked_to_the_sample(run, name):
    assert linked(run, name, SAMPLE)["linked"] == 1


@pytest.mark.parametrize(("name", "count"), [("winibw-bib.txt", 2), ("koha-bib.txt", 9)])
def test_a_catalogue_is_linked_to_idref(run, name, count):
    Path("places.txt").write_text(
        unimarc("027226794", "France") + unimarc("027218856", "Allemagne")
    )
    assert linked(run, name, "places.txt")["linked"] == count
