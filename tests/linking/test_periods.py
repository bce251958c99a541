"""Periods have years, in headings and in a catalogue, and a catalogue can be asked."""

import gc
import io

import pytest

import matching
import rameau_skos
from helpers import marc21, place, unimarc

MIDDLE_AGES = {
    "by its key": place(9, "+* 0500......- 1500......+:Moyen âge:", tag="168"),
    "by a variant": unimarc(9, "Moyen âge", "450 ## $a500-1500 (Moyen âge)", tag="250"),
}
PLACES = place(1, "France") + place(2, "Metz $g Moselle") + place(3, "Italie")
YEARS = """SELECT ?text ?start ?end { ?period a madsrdf:Temporal ; madsrdf:authoritativeLabel ?text
    OPTIONAL { ?period rs:startYear ?start } OPTIONAL { ?period rs:endYear ?end } }"""


def in_year(records, year, **options):
    rows = rameau_skos.query(
        io.StringIO(records), named="periods-in-year", values={"year": year}, **options
    )
    return {row["heading"] for row in rows}


def link(books, authorities=PLACES, **options):
    return rameau_skos.link(io.StringIO(books), authorities=io.StringIO(authorities), **options)


def book(n, *fields):
    return "\n".join([f"001 {n}", f"200 1# $aLivre {n}", *fields]) + "\n\n"


def notes(summary):
    return [notice.cause for notice in summary.notices if "no years" in notice.cause]


def test_a_century_covers_a_year_in_each_dialect():
    for records, heading in [
        (place(1, "France $z 19e siècle"), "France -- 19e siècle"),
        (unimarc(1, "France $z19e siècle"), "France -- 19e siècle"),
        (marc21("sh85000001", "France$y19th century"), "France--19th century"),
    ]:
        assert (in_year(records, 1850), in_year(records, 1900)) == ({heading}, set())


def test_a_record_of_a_period_has_its_years_without_a_key():
    assert in_year(unimarc(1, "20e siècle", tag="250"), 1950, topics=True) == {"20e siècle"}


@pytest.mark.parametrize("record", MIDDLE_AGES.values(), ids=MIDDLE_AGES)
def test_a_period_in_words_has_the_years_of_its_record(record):
    heading = unimarc(4, "France $zMoyen âge")
    assert in_year(heading + record, 1200) == {"France -- Moyen âge"}
    assert not notes(rameau_skos.convert(io.StringIO(heading + record)).summary)

    links = link(book(1, "607 ## $aItalie$zMoyen âge"), PLACES + record)
    assert [(row["start"], row["end"]) for row in rameau_skos.query(links, YEARS)] == [(500, 1500)]
    assert not notes(links.report.summary)


def test_the_summary_counts_the_periods_without_years():
    headings = ["France $zMoyen âge", "Italie $zMoyen âge", "Italie $zRenaissance", "Rome $z1870"]
    records = "".join(unimarc(n, heading) for n, heading in enumerate(headings, 1))
    books = "".join(book(n, f"607 ## $a{heading}") for n, heading in enumerate(headings))
    expected = [
        "3 periods have no years, in their text or in a record at hand: "
        "Moyen âge (2), Renaissance (1)"
    ]
    assert notes(rameau_skos.convert(io.StringIO(records)).summary) == expected
    assert notes(link(books).report.summary) == expected


def test_a_key_dates_a_period_in_a_catalogue():
    links = link("001 1\n245 1# $aT\n607 $a France $z +* 1483......- 1789......+:Ancien Régime:\n")
    assert [(row["start"], row["end"]) for row in rameau_skos.query(links, YEARS)] == [(1483, 1789)]


@pytest.mark.parametrize(
    ("fields", "issued", "languages"),
    [
        (
            "200 1# $aT\n100 ## $a20021001d1979    m  y0frey\n101 0# $afre$alat$cita",
            "1979",
            "fre lat",
        ),
        ("200 1# $aT\n100 ## $a20021001f16921700m  y0frey\n101 0# $aund", "1692/1700", ""),
        ("200 1# $aT\n100 ## $a20021001d19..    m  y0frey", "19XX", ""),
        ("200 1# $aT\n100 ## $a20021001u        m  y0frey", None, ""),
        (f"245 1# $aT\n008 020524s 1936{'':17}frmmm\n041 0# $acos$afre", "1936", "cos fre"),
        (f"245 10 $aT\n008 860907c198u9999{'':20}eng d\n041 1# $aenggrc", "198X", "eng grc"),
    ],
)
def test_a_document_has_its_date_and_languages(fields, issued, languages):
    subject = "651 #7 $aFrance$2ram" if "245 10" in fields else "607 ## $aFrance"
    rows = rameau_skos.query(
        link(f"001 1\n{fields}\n{subject}\n"),
        """SELECT (STR(?date) AS ?issued) ?language { ?document dcterms:title []
        OPTIONAL { ?document dcterms:issued ?date }
        OPTIONAL { ?document dcterms:language ?language } }""",
    )
    assert {row["issued"] for row in rows} == {issued}
    assert {row["language"] for row in rows if row["language"]} == {
        f"http://id.loc.gov/vocabulary/iso639-2/{code}" for code in languages.split()
    }


def test_the_books_on_a_region_that_cover_a_year():
    books = (
        book(1, "607 ## $aMetz (Moselle)$z1870 (Siège)", "100 ## $a20021001d1971", "101 0# $afre")
        + book(2, "606 ## $aPonts$yFrance$z19e siècle")
        + book(3, "607 ## $aFrance$zJusqu'à 1900")
        + book(4, "607 ## $aFrance$z1914-1918", "607 ## $aItalie$z1870")
        + book(5, "607 ## $aFrance")
        + book(6, "607 ## $aFrance$zMoyen âge")
        + "001 7\n245 10 $aLivre 7\n648 #7 $a1870-1871$2fast\n651 #7 $aFrance$2ram\n"
    )
    rows = rameau_skos.query(
        [io.StringIO(PLACES), link(books)],
        named="documents-covering",
        values={"place": "France", "year": 1870},
    )
    found = {row["title"]: (row["issued"], row["languages"]) for row in rows}
    assert sorted(found) == ["Livre 1", "Livre 2", "Livre 3", "Livre 7"]
    assert (str(found["Livre 1"][0]), found["Livre 1"][1]) == ("1971", "fre")


def test_links_are_the_graph_that_link_wrote(tmp_path):
    output = tmp_path / "links.nt"
    with rameau_skos.load(link(book(1, "607 ## $aFrance$z1870"), output=output)) as kept:
        gc.collect()
        assert set(kept.graph()) == set(rameau_skos.load(output).graph())


@pytest.mark.parametrize(
    "name",
    [*matching.CATALOGUES, "libraries/koha-catalogue.xml.gz", "libraries/gpo-catalogue.mrc"],
)
def test_each_period_of_a_real_catalogue_has_years(corpus, name):
    is_french = name in matching.CATALOGUES
    authorities = "intermarc/authorities-iso5426.mrc" if is_french else "marc21/lc-places.mrc"
    links = rameau_skos.link(corpus / name, authorities=corpus / authorities)
    rows = rameau_skos.query(links, YEARS)
    assert rows
    assert [row["text"] for row in rows if not (row["start"] or row["end"])] == []
    assert not notes(links.report.summary)
