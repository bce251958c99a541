import gzip
import io
import re
from pathlib import Path

import pymarc
import pytest
from rdflib import RDF, URIRef

import rameau_skos
from catalogues import AUTHORITIES, LC_PLACES, book, by, linked, marc21_book
from helpers import MADS, RS, dump, number, uri

LOCAL = "https://w3id.org/rameau-skos/authority/"
LC, FAST = "http://id.loc.gov/authorities/names/n790000", "http://id.worldcat.org/fast/"
PPN = "027244520"
GENEVA = f"http://www.idref.fr/{PPN}/id"


def in_unimarc(own, *fields):
    lines = ["000 00000nx  c2200000   450 ", f"001 {own}", "100 ## $a20200101afrey50      ba0"]
    return "\n".join([*lines, *fields]) + "\n\n"


def in_marc21(own, *fields):
    return "\n".join(["LDR 00000nz  a2200000n  4500", f"001 {own}", *fields]) + "\n\n"


IDREF = in_unimarc(PPN, f"003 http://www.idref.fr/{PPN}", "215 ## $aGenève (Suisse)")
KOHA = (
    in_unimarc(501, "152 ## $bSNG", "215 ## $aBrindeville", "415 ## $aBrindeville-sur-Mer")
    + in_unimarc(502, "152 ## $bSNG", "215 ## $aMorvanche$xHistoire")
    + in_unimarc(503, f"009 {PPN}", "152 ## $bSNG", "215 ## $aGenève (Suisse)", "801 #0 $bAbes")
)
KOHA_21 = in_marc21(7, "151 ## $aBergen$vFiction.", "942 ## $aGEOGR_NAME") + in_marc21(
    8, "151 ## $aNorway", "451 ## $aNorge", "942 ## $aGEOGR_NAME"
)
PLAIN_21 = in_marc21(8, "003 XxLib", "151 ## $aNorway")
OF_FAST = "".join(
    in_marc21(f"fst0120000{n}", "003 OCoLC", f"024 7# $a{FAST}120000{n}$2uri", f"151 ## {heading}")
    for n, heading in enumerate(["$aSlovenia", "$aSlovenia$zPtuj", "$aSri Lanka"], 1)
)


def assert_linked(authorities, write, before, target, after, *flags):
    outcome = linked(write(before), *flags, authorities=authorities)
    assert outcome.subjects == ({URIRef(target)} if target else set())
    assert outcome.marc.decode() == write(after or before)
    again = linked(outcome.marc, *flags, authorities=authorities)
    assert (again.subjects, again.marc) == (outcome.subjects, outcome.marc)


@pytest.mark.parametrize(
    ("before", "target", "after"),
    [
        ("607 ## $9501$aBrins$xHistoire", LOCAL + "501", "607 ## $9501$aBrindeville$xHistoire"),
        (
            "607 ## $aBrindeville-sur-Mer$2rameau",
            LOCAL + "501",
            "607 ## $9501$aBrindeville$2rameau",
        ),
        ("607 ## $aMorvanche$xHistoire$9502", LOCAL + "502", None),
        (f"607 ## {by(77)}$aMorvanche{by(78)}$xHistoire$9502", LOCAL + "502", None),
        (f"607 ## {by(77)}$aBrindeville", LOCAL + "501", f"607 ## {by(77)}$9501$aBrindeville"),
        ("607 ## $9503$aGenève (Suisse)", LOCAL + "503", None),
        (
            f"607 ## $3{PPN}$aGenève (Suisse)",
            LOCAL + "503",
            f"607 ## $3{PPN}$9503$aGenève (Suisse)",
        ),
        ("607 ## $9999$aBrindeville", LOCAL + "501", None),
        ("607 ## $90$aBrindeville", LOCAL + "501", "607 ## $9501$aBrindeville"),
        ("607 ## $aBrindeville$9$2rameau", LOCAL + "501", "607 ## $aBrindeville$9501$2rameau"),
        ("607 ## $9501$aBrinton$2lc", LOCAL + "501", None),
        ("607 ## $aBrindeville$2lc", None, None),
        ("606 ## $aArt$yBrindeville", None, None),
        ("617 ## $aBrindeville", LOCAL + "501", "617 ## $aBrindeville$9501"),
    ],
)
def test_koha_links_by_its_own_subfield(before, target, after):
    assert_linked(KOHA, book, before, target, after)


@pytest.mark.parametrize(
    ("authorities", "before", "target", "after"),
    [
        (KOHA_21, "651 #0 $aBergen$vFiction.$97", LOCAL + "7", None),
        (KOHA_21, "651 #0 $aNorge.", LOCAL + "8", "651 #0 $aNorge.$98"),
        (KOHA_21, "651 #7 $aNORWAY$2agrovoc", LOCAL + "8", "651 #7 $aNORWAY$2agrovoc$98"),
        (KOHA_21, "651 #0 $aNorway$xHistory.", LOCAL + "8", None),
        (KOHA_21, "651 #0 $aNorway.$9", LOCAL + "8", "651 #0 $aNorway.$98"),
        (KOHA_21, "651 #0 $aNorway$xHistory.$90", LOCAL + "8", None),
        (KOHA_21 + OF_FAST, "651 #0 $aNorway.", LOCAL + "8", "651 #0 $aNorway.$98"),
        (PLAIN_21 + OF_FAST, "651 #7 $aNorway$2local", LOCAL + "8", "651 #7 $aNorway$2local$08"),
        (PLAIN_21 + OF_FAST, "651 #7 $aNorway$2fast", None, None),
        (PLAIN_21, "651 #0 $aNorway.$0(XxLib)8", LOCAL + "8", None),
        (PLAIN_21, "651 #0 $aNorway.$98", LOCAL + "8", None),
        (PLAIN_21, "651 #0 $aSweden.$0(Other)8$98", None, None),
        (PLAIN_21, "651 #7 $aNorway$2local", LOCAL + "8", "651 #7 $aNorway$2local$08"),
        (OF_FAST, "651 #7 $aSlovenia.$2fast$0(OCoLC)fst01200001", FAST + "1200001", None),
        (
            OF_FAST,
            "651 #7 $aSlovenia$zPtuj$2fast",
            FAST + "1200002",
            f"651 #7 $aSlovenia$zPtuj$2fast$0{FAST}1200002",
        ),
        (OF_FAST, "651 #7 $aPeru$2fast$0(OCoLC)fst01200009", FAST + "1200009", None),
        (OF_FAST, "651 #7 $aSlovenia$2fast$0(OCoLC)fst01200009", None, None),
        (IDREF, f"651 #7 $aGenf$2rero$0(IdRef){PPN}", GENEVA, None),
        (IDREF, f"651 #7 $aGenève (Suisse)$0(IDREF){PPN}$2idref", GENEVA, None),
        (IDREF, f"651 #7 $aGenève (Suisse)$0(FR-341725201){PPN}$2ram", GENEVA, None),
        (IDREF, f"651 #7 $aXyz$1{GENEVA}$2ram", GENEVA, f"651 #7 $aGenève (Suisse)$1{GENEVA}$2ram"),
        (IDREF, f"651 #0 $aGeneva$0{LC}01$0{GENEVA}", GENEVA, None),
        (IDREF, f"651 #7 $aGenève (Suisse)$2rero$0(FrPBN){number(77)}", None, None),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_number_among_the_authorities_links_whatever_the_field_names(
    authorities, before, target, after
):
    assert_linked(authorities, marc21_book, before, target, after)


def test_an_agencys_number_in_a_local_subfield_gains_the_agencys_subfield():
    field = f"607 ## $9{PPN}%s$aGenève (Suisse)$2rameau"
    assert_linked(IDREF, book, field % "", GENEVA, field % f"$3{PPN}")


def test_source_says_how_local_authorities_are_written():
    field = "651 #0 $aNorge."
    assert_linked(
        KOHA_21, marc21_book, field, LOCAL + "8", "651 #0 $aNorway.$98", "--source", "lcsh"
    )
    assert "--source confirms" in linked(book("607 ## $aA"), authorities=KOHA).result.stderr


def test_local_copies_are_of_their_own_source_beside_another():
    flags = ("--source", "lcsh")
    field = "651 #0 $aNorge."
    assert_linked(KOHA_21 + IDREF, marc21_book, field, LOCAL + "8", "651 #0 $aNorway.$98", *flags)
    assert_linked(KOHA_21 + IDREF, marc21_book, "651 #7 $aNorway$2ram", None, None, *flags)


def test_a_source_of_ones_own_has_its_indicator_and_its_advice(tmp_path):
    settings = tmp_path / "own.toml"
    row = 'code = "ours"\nindicator = "0"\nnamespace = "https://example.org/a/"'
    settings.write_text(f"[[source]]\n{row}")
    catalogue = marc21_book("651 #0 $aNorway.", "651 #0 $aSweden.$0(Other)x")
    outcome = linked(catalogue, "--source", "ours", "--config", settings, authorities=PLAIN_21)
    assert outcome.subjects == {URIRef("https://example.org/a/8")}
    assert "$0 https://example.org/a/123" in str(outcome.report["findings"])


def test_kohas_number_for_a_name_covers_its_subdivisions():
    fields = ["600 10 $aBrin, Lou$xHomes.$999", "650 #0 $aArt$xHistory.$998"]
    outcome = linked(marc21_book(*fields), "--topics", authorities=KOHA_21)
    checked = outcome.report["checked"]
    assert (checked["topics_unchecked"], checked["topics_unlinked"]) == (1, 2)
    assert outcome.rules == ["subject-number-invalid", *["subject-unlinked"] * 2]


def test_a_dump_of_kohas_authorities_links_as_its_records_do():
    turtle = dump(KOHA, "turtle", uri_template="https://example.org/place/{id}")
    field, target = "607 ## $aBrindeville$2rameau", "https://example.org/place/501"
    assert_linked(turtle, book, field, target, "607 ## $9501$aBrindeville$2rameau")


def test_each_subject_is_matched_in_its_own_vocabulary(tmp_path):
    french = in_unimarc(PPN, f"003 http://www.idref.fr/{PPN}", "215 ## $aSri Lanka")
    fields = ["651 #0 $aSri Lanka.", "651 #7 $aSri Lanka$2fast", "651 #7 $aSri Lanka$2ram"]
    unlinked = ["651 #0 $aSlovenia.", "651 #7 $aSlovenia$2ram", "651 #7 $aSri Lanka$2gnd"]
    table = tmp_path / "decisions.csv"
    outcome = linked(
        marc21_book(*fields, *unlinked),
        *("--write-decisions", table),
        authorities=french + LC_PLACES + OF_FAST,
    )
    targets = [LC + "07", FAST + "1200003", GENEVA]
    right = [f"{field}$0{target}" for field, target in zip(fields, targets, strict=True)]
    assert outcome.marc.decode() == marc21_book(*right, *unlinked)
    assert [outcome.report["checked"][fate] for fate in ("unlinked", "other_vocabulary")] == [2, 1]
    assert (None, RS.candidate, None) not in outcome.graph
    rows = table.read_text("utf-8-sig").splitlines()[1:]
    assert [row.split(";")[:2] for row in rows] == [["Slovenia", ""], ["Slovenia", "lcsh"]]
    labels = outcome.graph.objects(None, MADS.authoritativeLabel)
    assert {label.language for label in labels} == {"fr", None}


@pytest.mark.parametrize(
    ("authorities", "catalogue", "form"),
    [
        (AUTHORITIES, book("607 ## $3x1$aFrance$2rameau"), "$3 11952154"),
        (
            LC_PLACES,
            marc21_book("651 #0 $aLebanon$0x1"),
            "$0 http://id.loc.gov/authorities/names/n",
        ),
        (OF_FAST, marc21_book("651 #7 $aSlovenia$0x1$2fast"), f"$0 {FAST}"),
        (KOHA, book("607 ## $9999$aBrindeville$2rameau"), "$9 123"),
    ],
    ids=["bnf", "lc", "fast", "koha"],
)
def test_advice_is_in_the_catalogues_format_and_agency(authorities, catalogue, form):
    [finding] = linked(catalogue, authorities=authorities).report["findings"]
    assert finding["rule"] == "subject-number-invalid"
    assert f"in this form: {form}" in finding["message"]


def test_the_settings_add_a_source_and_name_local_authorities(run):
    Path("places.txt").write_text(in_marc21("p8", "151 ## $aNorway"), "utf-8")
    fields = ["651 #7 $aNorway$2mine", "651 #7 $aNorge$2mine$0(XxLib)p8", "651 #0 $aNorway"]
    Path("books.txt").write_text(marc21_book(*fields), "utf-8")
    settings = Path("rameau-skos.toml")
    command = ["link", "books.txt", "--authorities", "places.txt", "--to", "nt"]
    settings.write_text(
        '[[source]]\ncode = "mine"\nnamespace = "https://example.org/mine/"\n'
        'subject-codes = ["mine"]\norganizations = ["XxLib"]\n[convert]\nsource = "mine"\n'
    )
    result = run(*command)
    assert "subject> <https://example.org/mine/p8>" in result.stdout
    assert "2 matched to an authority, 0 unchecked, 0 unlinked, 1 of another" in result.stderr
    Path("books.txt").write_text(marc21_book("651 #4 $aNorway"), "utf-8")
    settings.write_text('[scheme]\nuri-template = "https://example.org/place/{id}"\n')
    assert "subject> <https://example.org/place/p8>" in run(*command).stdout
    settings.write_text('[scheme]\nbase-uri = "https://example.org/"\n')
    assert "subject> <https://example.org/authority/p8>" in run(*command).stdout


def test_a_record_with_no_number_keeps_the_uri_that_it_had():
    catalogue = f"200 1# $aUn\n607 ## {by(1)}$aFrance$z18e siècle$2rameau\n"
    g = linked(catalogue).graph
    assert g.value(None, RS.placeSubject, g.value(None, RDF.type, RS.PlaceSubject)).endswith(
        "/9e838421fd56a4385acf"
    )
    assert g.value(None, RS.authority, uri(1)).endswith("/090704e591be156160d6-1")


def test_a_real_koha_catalogue_links_each_place_that_its_9_names(corpus):
    def records(name):
        # One record of the catalogue has a control character, and no place.
        data = gzip.decompress((corpus / "libraries" / name).read_bytes())
        return pymarc.parse_xml_to_array(io.BytesIO(re.sub(rb"\x1f", b"", data)))

    places = {
        record["001"].data for record in records("koha-authorities.xml.gz") if "151" in record
    }
    cited = [
        field["9"]
        for record in records("koha-catalogue.xml.gz")
        for field in record.get_fields("651")
        if field.get("9") in places
    ]
    links = rameau_skos.link(
        corpus / "libraries/koha-catalogue.xml.gz",
        authorities=corpus / "libraries/koha-authorities.xml.gz",
    )
    assert links.linked_by["ByNumber"] == len(cited) == 96
    rows = rameau_skos.query(
        links,
        """SELECT ?number ?place { ?book rs:placeSubject/rs:component ?head .
        ?head rs:rank 1 ; rs:linkedBy rs:ByNumber ;
            rs:numberAsTyped ?number ; rs:authority ?place }""",
    )
    assert sorted((row["number"], str(row["place"])) for row in rows) == [
        (each, LOCAL + each) for each in sorted(cited)
    ]
    assert not [each for each in links.report.findings if each.rule == "subject-heading-stale"]
