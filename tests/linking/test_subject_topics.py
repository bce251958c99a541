import csv
import io

import pytest
from rdflib import RDF

import matching
import rameau_skos
from catalogues import AUTHORITIES, BOOK, bnf_book, book, by, linked, marc21_book
from helpers import MADS, RS, number, place, uri
from rameau_skos._model.identifiers import frbnf

HEAD_ONLY, ANYWHERE = "830131110627 211", "830131110627 201"


def in_unimarc(n, heading):
    return f"000 00000cx  j2200000   450 \n001 {frbnf(number(n))}\n{heading}\n\n"


TOPICS = (
    AUTHORITIES
    + place(30, "Brindanses", "466 $a Brindilles dansées", tag="166", fixed=HEAD_ONLY)
    + place(31, "Danses $x Histoire", "466 $a Ballets anciens", tag="166", fixed=HEAD_ONLY)
    + place(32, "Orgue $o Musique d'", tag="166", fixed=ANYWHERE)
    + place(33, "Congrès", "466 $a Colloques", tag="166", fixed=ANYWHERE)
    + place(34, "Congrès $y France", tag="166", fixed=HEAD_ONLY)
    + place(35, "Ligue des brins $x Archives", tag="161", fixed=HEAD_ONLY)
    + in_unimarc(36, "250 ## $aAffiches")
    + in_unimarc(37, "280 ## $aAffiches")
    + place(38, "Vase $g récipient", "466 $a Vase", tag="166")
    + place(39, "Vase $g sédiment", "466 $a Vase", tag="166")
    + in_unimarc(40, "200 #1 $aBrin$bMax$f1802-1885$xExil")
    + in_unimarc(41, "230 ## $aLivre des brins$iGenèse$xCritique")
    + place(42, "Brindor $e personnage fictif", "460 $a Brin d'or", tag="160")
)


def with_topics(catalogue, *flags):
    return linked(catalogue, "--topics", *flags, authorities=TOPICS)


def authorities_in(outcome):
    g = outcome.graph
    parts = sorted(g.objects(None, RS.component), key=lambda part: g.value(part, RS.rank))
    return [g.value(part, RS.authority) for part in parts]


@pytest.mark.parametrize(
    ("catalogue", "expected", "rules"),
    [
        (book("606 ## $aBrindanses$z18e siècle$2rameau"), [30, 11], []),
        (book("606 ## $aBallets anciens$2rameau"), [31], ["subject-uses-variant"]),
        (book("606 ## $aDanses$xHistoire$jCongrès"), [31, 31, 33], []),
        (book("606 ## $aCongrès$yFrance"), [34, 1], []),
        (book("606 ## $aBrindanses$xCongrès$yFrance"), [30, 33, 1], []),
        (book("606 ## $aCongrès$xBrindanses"), [33, 30], ["subject-topic-unsuited"]),
        (book("606 ## $aCongrès$xBrindilles dansées"), [33, None], ["subject-unlinked"]),
        (book("606 ## $aAffiches$jAffiches"), [36, 37], []),
        (book("608 ## $aAffiches$xAffiches"), [37, 36], []),
        (book("606 ## $aVase"), [None], ["subject-unlinked"]),
        (book("606 ## $aFrance"), [None], ["subject-unlinked"]),
        (book(f"606 ## {by(77)}$aBrindanses"), [None], ["subject-number-unknown"]),
        (book(f"606 ## {by(77)}$aLacs$xFaune"), [77, 77], []),
        (book(f"606 ## {by(30)}$aBrins"), [30], ["subject-heading-stale"]),
        (book("607 ## $aFrance$xInconnu$2rameau"), [1, None], ["subject-unlinked"]),
        (book("600 #1 $aBrin$bLou$xCongrès"), [None, 33], []),
        (book("600 #1 $aBrin$bMax$f1802-1885$xExil$jCongrès"), [40, 40, 33], []),
        (book("600 #1 $aBrin, Max (1802-1885)$xExil"), [40, 40], []),
        (book("605 ## $aLivre des brins$iGenèse$xCritique"), [41, 41], []),
        (book("606 ## $aBrindanses$2fmesh"), [None], []),
        (bnf_book("606 ## $aOrgue$oMusique d'$xHistoire"), [32, 10], []),
        (bnf_book("610 ## $aLigue des brins$xArchives"), [35, 35], []),
        (marc21_book("650 #7 $aBrindanses$y18e siècle$vCongrès.$2ram"), [30, 11, 33], []),
        (marc21_book("655 #7 $aAffiches.$2ram"), [37], []),
        (marc21_book("648 #7 $a18e siècle.$2ram"), [11], []),
    ],
)
def test_every_element_is_matched_and_checked(catalogue, expected, rules):
    outcome = with_topics(catalogue)
    assert authorities_in(outcome) == [n and uri(n) for n in expected]
    assert outcome.rules == rules
    assert outcome.subjects == {uri(n) for n in expected[:1] if n}


def test_the_graph_and_the_counts_have_every_element():
    fields = ["606 ## $aBrindanses$yFrance$xCongrès$xNul", "608 ## $aAffiches", "606 ## $aA$2lc"]
    outcome = with_topics(book(*fields, f"606 ## {by(77)}$aLacs", "610 ## $aLibre"))
    g = outcome.graph
    assert set(g.objects(BOOK, RS.subdivisionConcept)) == {uri(33)}
    assert len(set(g.objects(BOOK, RS.topicalSubject))) == 3
    assert g.value(g.value(None, RS.authority, uri(37)), RDF.type) == MADS.GenreForm
    assert (
        "6 topics, periods and forms: 3 matched to an authority, 1 unchecked, 1 unlinked, 1 of"
        in outcome.result.stderr
    )
    assert "Unchecked topics, periods and forms: 1. Passed." in outcome.result.stderr
    rows = rameau_skos.query(io.BytesIO(outcome.dump), named="most-used-places")
    assert [str(row["concept"]) for row in rows] == [str(uri(1))]


def test_without_the_flag_only_the_places_need_an_authority():
    catalogue = book("606 ## $aColloques$yFrance$xNul", "606 ## $aBallets anciens")
    outcome = linked(catalogue, authorities=TOPICS)
    assert (outcome.subjects, outcome.rules) == (set(), [])
    assert "topics" not in outcome.report["checked"]
    assert outcome.marc.decode() == catalogue.replace("$yFrance", f"{by(1)}$yFrance")
    assert "--topics links" in linked(book("606 ## $aCongrès"), authorities=TOPICS).result.stderr


@pytest.mark.parametrize(
    ("write", "before", "after"),
    [
        (
            book,
            "606 ## $aBallets anciens$jColloques",
            f"606 ## {by(31)}$aDanses$xHistoire{by(33)}$jCongrès",
        ),
        (
            book,
            "606 ## $aBRINDANSES$z18e siècle",
            f"606 ## {by(30)}$aBrindanses{by(11)}$z18e siècle",
        ),
        (book, "606 ## $aBallets anciens$xHistoire", f"606 ## $aBallets anciens{by(10)}$xHistoire"),
        (book, "606 ## $aHistoire", None),
        (book, f"606 ## {by(1)}$aFrances", None),
        (book, f"606 ## {by(30)}$aBrins$qà garder", None),
        (book, f"606 ## {by(35)}$aLa Ligue$xArchives", None),
        (book, "600 #1 $aBrin$bLou$xColloques", f"600 #1 $aBrin$bLou{by(33)}$xCongrès"),
        (
            book,
            "600 #1 $aBrin$bMax$f1802-1885$xExil$jCongrès",
            f"600 #1 {by(40)}$aBrin$bMax$f1802-1885$xExil{by(33)}$jCongrès",
        ),
        (book, f"600 #1 {by(77)}$aBrin$bMax$f1802-1885$xExil", None),
        (
            bnf_book,
            "600 ## $aBrindor$epersonnage fictif",
            f"600 ## {by(42)}$aBrindor$epersonnage fictif",
        ),
        (bnf_book, "600 ## $aBrin d'or", None),
        (bnf_book, "606 ## $aMusique d'orgue", f"606 ## {by(32)}$aOrgue$oMusique d'"),
        (
            marc21_book,
            "650 #7 $aBallets anciens.$2ram",
            f"650 #7 $aDanses$xHistoire.$2ram$0{uri(31)}",
        ),
        (marc21_book, "650 #7 $aNul$vColloques.$2ram", "650 #7 $aNul$vCongrès.$2ram"),
    ],
)
def test_what_is_certain_is_corrected_once(write, before, after):
    outcome = with_topics(write(before))
    assert outcome.marc.decode() == write(after or before)
    assert with_topics(outcome.marc).marc == outcome.marc


def test_a_subdivision_can_follow_an_open_date():
    heading = "$aBrin conflict$y1993-$vCongresses"
    authority = f"=LDR  00000nz  a2200000n  4500\n=010  \\\\$ash85000001\n=150  \\\\{heading}\n"
    outcome = linked(marc21_book(f"650 #0 {heading}."), "--topics", authorities=authority)
    assert outcome.rules == []
    lcsh = "http://id.loc.gov/authorities/subjects/sh85000001"
    assert outcome.marc.decode() == marc21_book(f"650 #0 {heading}.$0{lcsh}")


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_a_topic_is_decided_apart_from_a_place_and_from_a_subdivision(tmp_path, lang):
    table = tmp_path / "decisions.csv"
    catalogue = book("606 ## $aVase", "606 ## $aCongrès$xVase", "607 ## $aVase$2rameau")
    flags = ("--decisions", table, "--write-decisions", table, "--lang", lang)
    with_topics(catalogue, *flags)
    header, *rows = csv.reader(table.read_text("utf-8-sig").splitlines(), delimiter=";")
    contexts = {row[1]: row for row in rows if not row[2]}
    head = {"en": "(topic)", "fr": "(sujet)"}[lang]
    assert set(contexts) == {"", head, "(subdivision)"}

    def choose(choice):
        contexts[head][5] = choice
        with table.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=";").writerows([header, *rows])
        return with_topics(catalogue, *flags)

    outcome = choose("1")
    assert f"606 ## {by(39)}$aVase (sédiment)\n" in outcome.marc.decode()
    assert outcome.rules == ["subject-unlinked"] * 2
    assert choose(number(1)).result.exit_code == 3


def test_the_real_catalogues_get_no_wrong_link_without_their_numbers(corpus):
    scores = matching.elements_without_numbers(corpus)
    assert [(counts["right"], counts["wrong"]) for counts in scores.values()] == [
        *((102, 0), (32, 0), (1118, 0))
    ]
