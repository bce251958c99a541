import pytest
import rdflib
from rdflib import RDF

from catalogues import AUTHORITIES, BOOK, bnf_book, book, by, linked, marc21_book
from helpers import RS, marc21, number, place, uri
from rameau_skos._support.resources import VOCAB

MORE = (
    AUTHORITIES
    + place(30, "Italie")
    + place(31, "Rome $g Italie")
    + place(32, "Sicile $g Italie $g île")
    + place(33, "Vallées $y France", tag="166")
)


@pytest.mark.parametrize(
    ("catalogue", "places"),
    [
        (book("606 ## $aArt$yFrance$2rameau"), [1]),
        (book(f"600 #1 {by(77)}$aHugo$bVictor$xVoyages{by(8)}$yParis (France)"), [8]),
        (book("606 ## $aArt$yFrance$yVienne (Isère)"), [1, 3]),
        (book("606 ## $aArt$yFrance$yParis"), [1, 8]),
        (book("606 ## $aArt$yItalie$ySicile (île)"), [30, 32]),
        (book("606 ## $aArt$yFrance$yVienne"), [1]),
        (book("606 ## $aArt$yItalie$yRome"), [30]),
        (book("606 ## $aArt$yItalie$yExmouth"), [30]),
        (book(f"606 ## {by(33)}$aVallées$yFrance"), [1]),
        (book(f"606 ## {by(77)}$aLacs$yFrance"), [1]),
        (book("606 ## $aArt$yFrance$2lc", "610 ## $aArt$yFrance"), []),
        (bnf_book(f"606 {by(77)}$aArt{by(1)}$yFrance{by(3)}$yVienne$gIsère"), [1, 3]),
        (bnf_book("600 $aHugo$mVictor$yParis$gFrance", "619 $aArt$yFrance"), [8]),
        (marc21_book("650 #7 $aArt$zFrance$zParis.$2ram", "650 #0 $aArt$zEurope."), [1, 8]),
        (marc21_book(f"600 17 $aHugo, Victor,$d1802-1885$0x$zLà$0(FrPBN){number(8)}$2ram"), [8]),
    ],
)
def test_a_subdivision_is_linked_and_is_no_head(catalogue, places):
    outcome = linked(catalogue, authorities=MORE)
    assert outcome.subdivision_places == set(map(uri, places))
    assert (outcome.subjects, outcome.result.exit_code) == (set(), 0)
    g = outcome.graph
    assert (BOOK, RS.placeSubject, None) not in g
    assert g.value(g.value(BOOK, RS.subdividedSubject), RDF.type) is not None


def test_a_place_subject_has_its_subdivisions_too():
    outcome = linked(book(f"607 ## {by(77)}$aAilleurs$xRelations$yFrance", "607 ## $aEurope$yRome"))
    assert outcome.subjects == {uri(77), uri(26)}
    assert outcome.subdivision_places == {uri(1), uri(25)}


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("651 #7 $aParis (France).$2ram", 8),
        ("651 #4 $aFrance$y1958-....", 18),
        (f"651 #7 $aAutre$xHistoire$0{uri(8)}$2ram", 8),
        (f"651 #7 $aAutre$0(local)12$0(FrPBN){number(8)}$xHistoire$0(FrPBN){number(10)}$2ram", 8),
        (f"651 #7 $0(IdRef)02726470X$aAutre$0{uri(10)}$xHistoire$2ram", 1),
        (f"651 #7 $aAutre$xHistoire$0{uri(8)}$0{uri(10)}$2ram", 8),
        ("662 ## $aFrance$cIsère$dVienne.$2ram", 3),
        ("651 #0 $aFrance.", None),
        ("651 #7 $aFrance$2fast", None),
    ],
)
def test_marc21(field, expected):
    outcome = linked(marc21_book(field))
    assert outcome.subjects == ({uri(expected)} if expected else set())
    assert "subject-number-invalid" not in outcome.rules


@pytest.mark.parametrize(
    ("write", "before", "after"),
    [
        (book, "606 ## $aHISTOIRE$yLutèce", f"606 ## $aHISTOIRE{by(8)}$yParis (France)"),
        (book, "606 ## $aA$yFrance$yParis", f"606 ## $aA{by(1)}$yFrance{by(8)}$yParis"),
        (book, f"606 ## {by(77)}$aA$yLutèce", f"606 ## {by(77)}$aA$yParis (France)"),
        (book, f"606 ## {by(33)}$aVallées$yFrance", f"606 ## {by(33)}$aVallées$yFrance"),
        (bnf_book, "600 ## $aA$mB$ySaartal", f"600 ## $aA$mB{by(17)}$ySarre$oVallée de la"),
        (marc21_book, "651 #7 $aLutèce$2ram", f"651 #7 $aParis (France)$2ram$0{uri(8)}"),
        (marc21_book, "650 #7 $aA$zLutèce$2ram", "650 #7 $aA$zParis (France)$2ram"),
        (marc21_book, f"662 ## $aFrance$dParis$0{uri(99)}", f"662 ## $aFrance$dParis$0{uri(8)}"),
    ],
)
def test_only_the_places_are_corrected_and_only_once(write, before, after):
    outcome = linked(write(before), authorities=MORE)
    assert outcome.marc.decode() == write(after)
    again = linked(outcome.marc, authorities=MORE)
    assert (again.marc, len(again.changes.splitlines())) == (outcome.marc, 1)
    assert "subject-heading-stale" not in again.rules


def test_no_fault_outside_607_and_617_fails_a_run():
    fields = [f"606 9# $aA$aB$q{by(9)}$yParis (France)$xTour Eiffel{by(10)}$yHistoire"]
    catalogue = book(*fields, "607 ## $aFrance") + bnf_book(*fields, kind="e")
    catalogue += book("606 ## $aA\x01$yFrance", n=2) + marc21_book(f"651 #7 $aA$aB$0{uri(10)}")
    outcome = linked(catalogue, "--profile", "audit")
    assert outcome.result.exit_code == 0
    assert outcome.rules.count("subject-authority-unsuited") == 5
    assert outcome.report["checked"]["unread_subjects"] == 1
    assert "U+0001, so its places are not read" in outcome.result.stderr
    defined = set(rdflib.Graph().parse(VOCAB / "ontology.ttl").subjects(RDF.type))
    assert {term for triple in outcome.graph for term in triple if term.startswith(RS)} <= defined


def test_with_the_places_of_the_lc_its_own_fields_are_linked():
    lcsh = "http://id.loc.gov/authorities/subjects/sh8500000"
    authorities = marc21("sh85000001", "Canada") + marc21("sh85000002", "Yukon River (Canada)")
    fields = ["651 #0 $aCanada.", "650 #0 $aArt$zCanada$zYukon River.", "651 #7 $aCanada$2ram"]
    outcome = linked(marc21_book(*fields, f"651 #0 $aOld$0{lcsh}2"), authorities=authorities)
    both = {rdflib.URIRef(lcsh + digit) for digit in "12"}
    assert outcome.subjects == outcome.subdivision_places == both
    assert (outcome.rules, outcome.report["checked"]["other_vocabulary"]) == (
        ["subject-heading-stale"],
        1,
    )
    assert f"651 #0 $aCanada.$0{lcsh}1\n" in outcome.marc.decode()
