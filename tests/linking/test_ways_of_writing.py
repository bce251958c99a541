"""A subject is matched and rewritten in its vocabulary's way, from its authority's subfields."""

import io
import unicodedata

import pymarc
import pytest
import rdflib
from rdflib import DCTERMS

import rameau_skos
from catalogues import AUTHORITIES, LC_PLACES, bnf_book, book, by, linked, marc21_book
from helpers import RS, dump, marc21, place, uri


def lc(n):
    return f"http://id.loc.gov/authorities/names/n790000{n:02}"


def gnd(n):
    return f"https://d-nb.info/gnd/400000{n}-{n}"


def numbered_books(fields):
    books = (marc21_book(field).replace("001 1", f"001 {n}") for n, field in enumerate(fields))
    return "".join(books)


def objects(outcome, predicate, count):
    """Return what each of the numbered books has for this predicate."""
    g = outcome.graph
    books = (rdflib.URIRef(f"https://example.org/book/{n}") for n in range(count))
    return [set(map(str, g.objects(each, predicate))) for each in books]


def assert_rewritten(cases, authorities):
    """Each case is a field, or a field and its correction. A second run changes nothing."""
    pairs = [(case, case) if isinstance(case, str) else case for case in cases]
    before, after = map(numbered_books, zip(*pairs, strict=True))
    outcome = linked(before, authorities=authorities)
    assert outcome.marc.decode().splitlines() == after.splitlines()
    assert linked(after, authorities=authorities).marc.decode() == after
    return outcome


@pytest.fixture(params=["records", "dump", "release"])
def lc_places(request, tmp_path):
    if request.param == "release":
        rameau_skos.publish(io.StringIO(LC_PLACES), output=tmp_path / "release")
        return tmp_path / "release"
    return LC_PLACES if request.param == "records" else dump(LC_PLACES)


INDIRECT = {
    "650 #0 $aArt$zPennsylvania$zLebanon.": {1, 3},
    "650 #0 $aArt$zPennsylvania$zLebanon$xHistory.": {1, 3},
    "650 #0 $aArt$zPennsylvania$zLancaster$vMaps.": {1, 4},
    "650 #0 $aArt$zWashington (State)$zSpokane.": {5, 6},
    "650 #0 $aArt$zLebanon.": {2},
    "650 #0 $aArt$zWisconsin$zSilver Lake (Barron County)": {11},
    # The authorities lack these towns, and the state of Georgia.
    "650 #0 $aArt$zOhio$zLebanon.": set(),
    "650 #0 $aArt$zOhio$zSri Lanka.": set(),
    "650 #0 $aArt$zWisconsin$zSilver Lake.": set(),
    "650 #0 $aArt$zGeorgia$zAtlanta.": {10},
    "650 #0 $aArt$zGeorgia.": set(),
    # This one has no 781.
    "650 #0 $aArt$zWashington (State)$zTacoma.": {5, 12},
    f"650 #0 $aArt$zPennsylvania$zLebanon.$0{lc(99)}": {1, 3},
    f"650 #0 $aArt$0x$zPennsylvania$zLebanon.$0{lc(3)}": {3},
    f"650 #0 $aArt$0x$zPennsylvania$0{lc(1)}$zLebanon.$0{lc(3)}": {1, 3},
}


def test_an_indirect_subdivision_is_linked_to_its_own_place_and_left_as_it_is(lc_places):
    outcome = assert_rewritten(INDIRECT, lc_places)
    found = objects(outcome, RS.subdivisionPlace, len(INDIRECT))
    assert dict(zip(INDIRECT, found, strict=True)) == {
        field: set(map(lc, places)) for field, places in INDIRECT.items()
    }
    assert set(outcome.rules) == {"subject-unlinked"}


def test_a_subdivision_is_corrected_from_the_781(lc_places):
    cases = [
        ("$zSpokane (Wash.)", "$zWashington (State)$zSpokane."),
        ("$zSteitztown (Pa.)$vMaps.", "$zPennsylvania$zLebanon$vMaps."),
        ("$zPennsylvania$zSteitztown.", "$zPennsylvania$zLebanon."),
        ("$zPennsylvania$zLebanon (Pa.)", "$zPennsylvania$zLebanon."),
        ("$zPennsylvania$zLANCASTER.", "$zPennsylvania$zLancaster."),
        ("$zSerendib$zColombo.", "$zSri Lanka$zColombo."),
        (f"$0x$zPennsylvania$zOld.$0{lc(3)}", f"$0x$zPennsylvania$zLebanon.$0{lc(3)}"),
    ]
    assert_rewritten([[f"650 #0 $aArt{text}" for text in case] for case in cases], lc_places)


def test_what_no_781_settles_is_reported_and_left():
    fields = [
        "650 #0 $aArt$zCommencement City (Wash.)",
        "650 #0 $aArt$zSerendib$zKandy.",
        "650 #0 $aArt$zSpokane (Wash.)$zRiverfront.",
        "650 #0 $aArt$zOhio$zSpokane (Wash.)",
        f"650 #0 $aArt$0{lc(99)}$zPennsylvania$zLancaster.$0{lc(3)}",
        f"651 #0 $aFrance$zWashington (State)$zSpokane.$0{lc(6)}",
    ]
    findings = assert_rewritten(fields, LC_PLACES).report["findings"]
    assert len({finding["focus"] for finding in findings}) == len(fields)


def test_the_advice_for_a_subdivision_is_its_781():
    outcome = linked(marc21_book("650 #0 $aArt$zSteitztown (Pa.)"), authorities=LC_PLACES)
    [finding] = outcome.report["findings"]
    assert '"Pennsylvania--Lebanon"' in finding["message"]


def test_a_topical_subdivision_of_the_lc_is_no_variant_of_a_heading():
    topic = marc21("sh85000001", "Economic history", "450 ## $aEconomic conditions", tag="150")
    outcome = assert_rewritten(["651 #0 $aSri Lanka$xEconomic conditions."], LC_PLACES + topic)
    assert outcome.rules == []


def test_the_closing_punctuation_stays_right():
    cases = [
        ("$aSerendib.", f"$aSri Lanka.$0{lc(7)}"),
        ("$aSerendib", f"$aSri Lanka$0{lc(7)}"),
        ("$aSri Lanka.", f"$aSri Lanka.$0{lc(7)}"),
        ("$aArea A.", f"$aArea A.$0{lc(16)}"),
        ("$aSerendib,$edepicted.$4dpc", f"$aSri Lanka,$edepicted.$4dpc$0{lc(7)}"),
        ("$aSerendib$vMaps.", "$aSri Lanka$vMaps."),
        ("$aTaprobane (Island)", f"$aSri Lanka.$0{lc(7)}"),
        ("$aCeyl.", f"$aSri Lanka.$0{lc(7)}"),
        ("$aCeyl.$vMaps.", "$aSri Lanka$vMaps."),
        ("$aOld Halifax.", f"$aHalifax Co.$0{lc(15)}"),
        ("$aOld Halifax,$edepicted.", f"$aHalifax Co.,$edepicted.$0{lc(15)}"),
        (f"$aOld.$0{lc(6)}", f"$aSpokane (Wash.)$0{lc(6)}"),
        (f"$aOld,$edepicted.$0{lc(6)}", f"$aSpokane (Wash.),$edepicted.$0{lc(6)}"),
        ("$aMyanmar$xHistory$yJunta.", f"$aBurma$xHistory$y1988-$0{lc(13)}"),
        ("$aLiban$xHistory.", f"$aLebanon$xHistory.$0{lc(14)}"),
        (f"$aOld.$0{lc(14)}", f"$aLebanon$xHistory.$0{lc(14)}"),
    ]
    assert_rewritten([[f"651 #0 {text}" for text in case] for case in cases], LC_PLACES)


def test_a_record_that_omits_punctuation_gains_none():
    catalogue = marc21_book("650 #0 $aTea$zTaprobane (Island)").replace(" i 4500", " c 4500")
    written = linked(catalogue, authorities=LC_PLACES).marc.decode()
    assert written == catalogue.replace("Taprobane (Island)", "Sri Lanka")


def test_other_subfields_stay_as_typed_and_in_their_place():
    before = "651 #0 $6880-01$3Plates$aLiban$9 12$xHistory.$gnote$5X"
    shortened = ("651 #0 $aCeylon$912$xIsland.", f"651 #0 $aSri Lanka.$912$0{lc(7)}")
    cases = [(before, before.replace("Liban", "Lebanon") + f"$0{lc(14)}"), shortened]
    assert_rewritten(cases, LC_PLACES.replace("$aSerendib", "$aCeylon$xIsland"))


def test_a_subdivision_is_not_lost_to_a_heading_that_has_gained_one():
    outcome = assert_rewritten([f"651 #0 $aOld$vMaps.$0{lc(14)}"], LC_PLACES)
    assert outcome.rules == ["subject-heading-stale"]


def test_the_781_of_a_replaced_record_is_not_mixed_with_its_successors():
    fields = (f"682 ## $0{lc(8)}", "781 #0 $zIndia$zKolamba")
    replaced = marc21("n79000030", "Kolamba (India)", *fields, status="x")
    assert_rewritten(["650 #0 $aArt$zIndia$zKolamba."], LC_PLACES + replaced)


GND_PLACES = "".join(
    marc21(n, heading, f"035 ## $a(DE-588)400000{n}-{n}", *variants)
    for n, heading, *variants in [
        (1, "Luxemburg"),
        (2, "Luxemburg$gStadt", "451 ## $aLützelburg$gStadt"),
        (3, "Halle (Saale)", "451 ## $aHalle a.d.S."),
        (4, "Frankfurt am Main", "451 ## $aFrankfurt a.M.", "451 ## $aFrankfurt$gMain"),
        (5, "Halle$gWestf.$zRegion", "451 ## $aAltkreis Halle"),
        (6, "Nordkap", "451 ## $aNord"),
    ]
)


@pytest.mark.parametrize("authorities", [str, dump])
def test_the_gnds_qualifier_is_part_of_the_heading(authorities):
    cases = [
        ("$aLuxemburg$gStadt", "$aLuxemburg$gStadt", 2),
        ("$aLuxemburg$gStadt.", "$aLuxemburg$gStadt.", 2),
        ("$aLuxemburg", "$aLuxemburg", 1),
        ("$aLützelburg$gStadt", "$aLuxemburg$gStadt", 2),
        ("$aHalle a.d.S.", "$aHalle (Saale)", 3),
        ("$aFrankfurt a.M.", "$aFrankfurt am Main", 4),
        ("$aFrankfurt$gMain", "$aFrankfurt am Main", 4),
        ("$aAltkreis Halle", "$aHalle$gWestf.$zRegion", 5),
    ]
    fields = [(f"651 #7 {old}$2gnd", f"651 #7 {new}$2gnd$0{gnd(n)}") for old, new, n in cases]
    unchanged = ["651 #7 $aLuxemburg$gProvinz$2gnd", "651 #7 $aLuxemburg$zNord$2gnd"]
    outcome = assert_rewritten(fields + unchanged, authorities(GND_PLACES))
    places = [{gnd(n)} for *_, n in cases]
    assert objects(outcome, DCTERMS.subject, len(cases) + 1) == [*places, set()]
    again = linked(outcome.marc, authorities=authorities(GND_PLACES))
    assert "subject-heading-stale" not in again.rules


@pytest.mark.parametrize("code", ["$g", "$9g:"])
def test_the_gnds_older_exports_have_the_qualifier_in_a_local_subfield(code):
    right = "651 #7 $aLuxemburg$9g:Stadt$2gnd"
    cases = [
        (right, f"{right}$0{gnd(2)}"),
        ("651 #7 $aLützelburg$9g:Stadt$2gnd", f"651 #7 $aLuxemburg$gStadt$2gnd$0{gnd(2)}"),
        "651 #7 $aLuxemburg$9g:Provinz$2gnd",
    ]
    assert_rewritten(cases, GND_PLACES.replace("$g", code))


@pytest.mark.parametrize("write", [book, bnf_book])
def test_with_labels_alone_only_the_number_changes(write):
    fields = ["607 ## $aSaartal", "607 ## $aEUROPE", f"607 ## {by(26)}$aAncien nom"]
    labels = dump(AUTHORITIES, profile="skos", topics=True)
    outcome = linked(write(*fields, "801 #0 $aFR"), authorities=labels)
    fields[:2] = f"607 ## {by(17)}$aSaartal", f"607 ## {by(26)}$aEUROPE"
    assert outcome.marc.decode() == write(*fields, "801 #0 $aFR")
    reported = {"subject-uses-variant", "subject-form-differs", "subject-heading-stale"}
    assert reported <= set(outcome.rules)


def test_with_the_lcs_labels_alone_a_town_is_not_taken_for_a_country():
    fields = ["650 #0 $aArt$zPennsylvania$zLebanon.", "650 #0 $aArt$zWashington (State)$zSpokane."]
    numbered = ("651 #0 $aSerendib.", f"651 #0 $aSerendib.$0{lc(7)}")
    outcome = assert_rewritten([*fields, numbered], dump(LC_PLACES, profile="skos"))
    assert objects(outcome, RS.subdivisionPlace, 2) == [{lc(1), lc(3)}, {lc(5), lc(6)}]


def test_a_local_vocabulary_is_rewritten_only_in_a_field_that_names_a_known_one():
    local = dump(marc21(7, "Oslo", "451 ## $aKristiania"), uri_template="https://example.org/{id}")
    cases = [
        ("651 #4 $aKristiania.", "651 #4 $aKristiania.$07"),
        ("651 #7 $aKristiania.$2ram", "651 #7 $aOslo.$2ram$07"),
    ]
    assert assert_rewritten(cases, local).rules == ["subject-uses-variant"] * 2


def test_a_subfield_between_two_elements_keeps_its_place():
    authorities = place(1, "Paris $g France $x Louvre", "467 $a Lutèce $x Palais")
    outcome = linked(book("607 ## $aLutèce$912$xPalais"), authorities=authorities)
    assert outcome.marc.decode() == book(f"607 ## {by(1)}$aParis (France)$912$xLouvre")
    assert outcome.subjects == {uri(1)}


@pytest.fixture
def real_lc(corpus):
    files = ("lc-places.mrc", "lcsh-5000.mrc")
    return b"".join((corpus / "marc21" / name).read_bytes() for name in files)


def read(data):
    return list(pymarc.MARCReader(data, force_utf8=True))


def texts_of(records):
    """Return every field, less its numbers."""
    return [
        (f.tag, f.data or [s for s in f.subfields if s.code != "0"]) for r in records for f in r
    ]


def subject(tag, subfields):
    """Make a subject as the LC closes it."""
    *opening, (code, text) = [(c, t) for c, t in subfields if c in "avxyz"]
    closed = (code, text if text.endswith((".", ")", "-")) else text + ".")
    return pymarc.Field(tag, [" ", "0"], [pymarc.Subfield(*each) for each in (*opening, closed)])


def catalogue_of(fields):
    records = [pymarc.Record(force_utf8=True, leader="00000nam a2200000 i 4500") for _ in fields]
    title = pymarc.Field("245", ["0", "0"], [pymarc.Subfield("a", "A book")])
    for n, (record, field) in enumerate(zip(records, fields, strict=True)):
        record.add_field(pymarc.Field("001", data=str(n)), title, field)
    return b"".join(record.as_marc() for record in records)


def test_a_real_catalogue_of_the_lcs_subjects_keeps_its_text(corpus, real_lc):
    catalogue = (corpus / "libraries/gpo-catalogue.mrc").read_bytes()
    outcome = linked(catalogue, authorities=real_lc)
    assert outcome.report["checked"]["subdivisions_matched"] == 8
    assert texts_of(read(outcome.marc)) == texts_of(read(catalogue))


def test_every_real_781_is_linked_to_its_place_kept_and_written_for_a_direct_form(real_lc):
    places = [record for record in read(real_lc) if "781" in record]
    right = [subject("650", [("a", "Art"), *record["781"].subfields]) for record in places]
    direct = [
        (subject("650", [("a", "Art"), ("z", form["a"])]), field)
        for record, field in zip(places, right, strict=True)
        for form in record.get_fields("151", "451")
    ]
    outcome = linked(catalogue_of(right + [field for field, _ in direct]), authorities=real_lc)
    linked_to = objects(outcome, RS.subdivisionPlace, len(places))
    numbers = [{record["010"]["a"].replace(" ", "")} for record in places]
    assert [{iri.rpartition("/")[2] for iri in iris} for iris in linked_to] == numbers
    assert len(places) == 134

    written = [record["650"].subfields for record in read(outcome.marc)]
    assert written[: len(right)] == [field.subfields for field in right]
    # What is written is composed, and the LC's records are not.
    others = [
        typed["z"]
        for (typed, field), new in zip(direct, written[len(right) :], strict=True)
        if composed(new) != composed(field.subfields)
    ]
    assert others == []


def composed(subfields):
    return [(code, unicodedata.normalize("NFC", text)) for code, text in subfields]


def test_a_variant_does_not_move_a_place_out_of_the_one_before_it():
    authorities = place(1, "Londres $g GB", "467 $a London") + place(
        2, "Birmanie", "467 $a Myanmar"
    )
    fields = ["606 ## $aArt$yCanada$yLondon", "606 ## $aRelations$yCanada$yMyanmar"]
    outcome = linked(book(*fields), authorities=authorities)
    assert outcome.marc.decode() == book(fields[0], f"606 ## $aRelations$yCanada{by(2)}$yBirmanie")


def test_a_number_does_not_replace_a_subdivision_that_is_unlike_the_headings():
    authorities = place(1, "France $z 1789-1799 $g Révolution")
    fields = [f"607 ## {by(1)}$aFrance{rest}" for rest in ("$xHistoire", "$xHistoire$z1789-1799")]
    stale = f"607 ## {by(1)}$aFrance$z1789-1799"
    outcome = linked(book(*fields, stale), authorities=authorities)
    assert outcome.marc.decode() == book(*fields, f"{stale} (Révolution)")
