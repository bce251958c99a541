"""What a place lies in and which country it is of, however one asks."""

import csv
import io
import json
import shutil
import subprocess
from pathlib import Path

import pytest

import rameau_skos
from helpers import link, marc21, place, unimarc, uri, vocabulary
from rameau_skos import SAMPLE, UsageError
from rameau_skos._model.countries import country_name
from rameau_skos._site.concept_properties import cells

REGION = (
    place(1, "Occitanie $g France", link("302", 2, "Aveyron $g France"))
    + place(2, "Aveyron $g France")
    + place(3, "Brindeville $g Aveyron")
    + place(4, "Brindeville $g Aveyron $x Château")
    + place(5, "Brindeville $g Aveyron $x Histoire")
    + place(6, "Occitanie $g France $x Colonies", link("502", 1, "Occitanie $g France"))
    + place(7, "Brindavie", link("502", 6, "Occitanie $g France $x Colonies"))
    # The Lot has no record, and Occitanie lists it.
    + place(8, "Quercy $g France", link("302", 20, "Lot $g France"), link("502", 1, "Occitanie"))
    + place(9, "Brindac $g Lot", link("502", 21, "Villes fortifiées"))
)
IN_OCCITANIE = [
    "Aveyron (France)",
    "Brindac (Lot)",
    "Brindeville (Aveyron)",
    "Brindeville (Aveyron) -- Château",
    "Quercy (France)",
]
NEW_TERMS = ("def#country>", "/containedInPlace>")


def headings(places, name, **values):
    return sorted(row["heading"] for row in places.query(named=name, values=values))


def in_form(form, records):
    """Load records, or a dump of them that states less than today's."""
    if form == "records":
        return vocabulary(records)
    stream = io.BytesIO()
    vocabulary(records, profile="skos" if form == "skos" else "full").write(stream, "nt")
    lines = stream.getvalue().decode().splitlines(keepends=True)
    if form == "unstated":
        lines = [line for line in lines if not line.split()[1].endswith(NEW_TERMS)]
    return rameau_skos.load(io.BytesIO("".join(lines).encode()))


each_form = pytest.mark.parametrize("form", ["records", "dump", "unstated", "skos"])


@each_form
def test_within_follows_locations_and_broader_places_but_no_topic(form):
    places = in_form(form, REGION)
    assert headings(places, "places-within", place="Occitanie (France)") == IN_OCCITANIE
    assert headings(places, "places-within", place="FR") == sorted(
        [*IN_OCCITANIE, "Occitanie (France)"]
    )
    region, index = places[str(uri(1))], places._stored.index
    assert sorted(each.label for each in places if region in each.within) == IN_OCCITANIE
    assert sorted(each.label for each in index.within(region._concept)) == IN_OCCITANIE

    castle = places[str(uri(4))]
    around = ["Brindeville (Aveyron)", "Aveyron (France)", "Occitanie (France)"]
    assert [each.label for each in castle.within] == around
    assert [cell["name"] for cell in cells(index, castle._concept, "containedInPlace")] == around
    assert cells(index, castle._concept, "country") == [{"str": "FR"}]
    places.write(table := io.BytesIO(), "csv")
    rows = csv.DictReader(io.StringIO(table.getvalue().decode("utf-8-sig")), delimiter=";")
    (row,) = (row for row in rows if row["uri"] == castle.uri)
    assert (row["within"], row["all_within"]) == (around[0], " | ".join(around))
    assert row["countries"] == "FR"


@pytest.mark.parametrize("heading", ["Occitanie (France) -- Colonies", "Villes fortifiées"])
def test_an_empty_answer_says_that_a_topic_is_no_place(heading):
    rows = vocabulary(REGION).query(named="places-within", values={"place": heading})
    assert not rows
    assert f'"{heading}" is not known to be a place' in rows.notes[0]


def test_the_tag_of_a_link_tells_a_place_from_a_topic():
    fields = "515 ## $3 90000002 $5 g $a Himalaya", "550 ## $3 90000003 $5 g $a Alpinisme"
    (everest,) = vocabulary(unimarc(1, "Everest, Mont", *fields))
    assert len(everest.broader) == 2
    assert [each.label for each in everest.within] == ["Himalaya"]


def test_a_link_with_the_tag_of_topics_can_name_a_place_in_words():
    field = "550 ## $3 90000002 $5 g $a Roumanie"  # as the BnF's UNIMARC has it
    (region,) = vocabulary(unimarc(1, "Valachie (Roumanie)", field))
    assert [each.label for each in region.within] == ["Roumanie"]


def test_a_place_goes_by_its_bare_name_unless_another_has_it():
    places = vocabulary(REGION + place(10, "Brindeville $g Lot"))
    assert headings(places, "places-within", place="Quercy") == [
        "Brindac (Lot)",
        "Brindeville (Lot)",
    ]
    assert headings(places, "places-within", place="lot") == ["Brindac (Lot)", "Brindeville (Lot)"]
    with pytest.raises(UsageError, match=r"several.*\(Aveyron\), .*\(Lot\)"):
        headings(places, "places-within", place="Brindeville")


def test_documents_are_about_what_lies_in_a_place_or_is_under_a_topic():
    subject = "<http://example.org/{}> <http://purl.org/dc/terms/subject> <{}> .\n"
    links = "".join(subject.format(n, uri(n)) for n in (3, 5, 6, 7, 9))
    places = rameau_skos.load([io.BytesIO(text.encode()) for text in (REGION, links)])
    assert headings(places, "documents-about", place="Occitanie (France)") == [
        "Brindac (Lot)",
        "Brindeville (Aveyron)",
        "Brindeville (Aveyron) -- Histoire",
        "Occitanie (France) -- Colonies",
    ]
    assert headings(places, "documents-about", place="Villes fortifiées") == ["Brindac (Lot)"]


@each_form
def test_the_lc_s_states_and_provinces_hold_what_is_located_in_them(form):
    expected = {
        "Fresno (Calif.)": ("US", ["California", "United States"]),
        "California": ("US", ["United States"]),
        "Atlanta (Ga.)": ("US", ["Georgia", "United States"]),
        "Georgia": (None, []),
        "Frizington (England)": ("GB", ["England"]),
        "England": ("GB", []),
        "Navajo Reservoir (Colo. and N.M.)": ("US", ["United States"]),
        "Rhine Valley (France and Germany)": (None, []),
        "United States": ("US", []),
    }
    places = in_form(form, "".join(marc21(f"n7900000{n}", name) for n, name in enumerate(expected)))
    found = {each.label: (each.country, sorted(up.label for up in each.within)) for each in places}
    assert found == expected


def test_a_cycle_does_not_put_a_place_in_itself():
    places = vocabulary(place(1, "A", link("502", 2, "B")) + place(2, "B", link("502", 1, "A")))
    assert headings(places, "places-within", place="A") == ["B"]
    assert [each.label for each in places[str(uri(1))].within] == ["B"]


@pytest.mark.parametrize("form", ["records", "unstated"])
def test_the_country_of_a_heading(form):
    expected = {
        "Poitiers $g Vienne": "FR",
        "Vienne $g Autriche": "AT",
        "Essex $g Mass. $g comté": "US",
        "Soudan $g Deux-Sèvres": "FR",
        "Saint-Paul $g Réunion": "RE",
        "Soudan": "SD",
        "Congo $g République démocratique": "CD",
        "Pologne $x Histoire": "PL",
        "France $g ouest": "FR",
        "Niger $g cours d'eau": None,
        "Mali $g Empire": None,
        "Guinée $o Golfe de": None,
        "Micronésie": None,
    }
    places = in_form(form, "".join(place(n, text) for n, text in enumerate(expected, 1)))
    assert {text: places[str(uri(n))].country for n, text in enumerate(expected, 1)} == expected


def test_stated_codes_come_first_and_english_headings_count():
    (river,) = vocabulary(unimarc(1, "Doubs (France ; cours d'eau)", "102 ## $a FR $a CH"))
    assert (river.countries, river.country) == (["CH", "FR"], None)
    names = ["Berlin (Germany)", "Germany", "Georgia", "Toronto (Ont.)"]
    places = vocabulary("".join(marc21(f"n7900000{n}", name) for n, name in enumerate(names)))
    assert [each.country for each in places] == ["DE", "DE", None, "CA"]
    assert headings(places, "places-within", place="DEU") == ["Berlin (Germany)"]


@pytest.mark.parametrize("record", ["", place(3, "Allemagne", "467 $a Deutschland")])
def test_a_country_goes_by_any_name_with_or_without_a_record(record):
    period = place(2, "Allemagne $z +* 1918......- 1933......+:1918-1933:")
    places = vocabulary(place(1, "Weimar $g Allemagne") + period + record)
    for name in ["Allemagne", "germany", "DE", "deu", *["Deutschland"] * bool(record)]:
        assert headings(places, "places-within", place=name) == ["Weimar (Allemagne)"]
        assert headings(places, "periods", place=name) == ["Allemagne -- 1918-1933"]
        assert len(headings(places, "by-country", country=name)) == len(places)
    assert headings(places, "by-country", country="Pérou") == []
    with pytest.raises(UsageError, match="is not a country"):
        headings(places, "by-country", country="Weimar (Allemagne)")


def test_two_agencies_records_of_one_country_are_asked_together():
    bnf = place(1, "Italie") + place(2, "Castelfinto $g Italie")
    idref = "".join(
        f"001 {ppn}\n003 http://www.idref.fr/{ppn}\n152 ## $b rameau\n215 ## $a {heading}\n\n"
        for ppn, heading in (("123456789", "Italie"), ("111111110", "Borgofinto (Italie)"))
    )
    both = ["Borgofinto (Italie)", "Castelfinto (Italie)"]
    for records in (bnf, place(2, "Castelfinto $g Italie")):
        places = rameau_skos.load([io.BytesIO(text.encode()) for text in (records, idref)])
        assert headings(places, "places-within", place="Italie") == both


def assert_the_countries_agree(source, countries):
    places = rameau_skos.load(source)
    index = places._stored.index
    counts = {row["what"]: row["count"] for row in places.query(named="statistics")}
    by_code = {what[-2:]: count for what, count in counts.items() if what.startswith("country: ")}
    assert by_code.keys() >= countries
    assert counts["concepts with no country"] == sum(not each.countries for each in places)
    assert counts["concepts with no country"] == len(index.in_country(""))
    for code, count in by_code.items():
        listed = sorted(each.label for each in index.in_country(code))
        assert len(listed) == count
        assert listed == sorted(each.label for each in places if code in each.countries)
        assert listed == headings(places, "by-country", country=country_name(code, "fr"))
        # Its places are those concepts, less the country itself and its periods and subjects.
        inside = [each for each in index.in_country(code) if each.is_place_itself]
        wanted = [each.label for each in inside if each.label != country_name(code, "fr")]
        found = headings(places, "places-within", place=code)
        overseas = ["Montagne Pelée (Martinique ; volcan)"] if code == "FR" else []
        assert [label for label in found if label not in overseas] == sorted(wanted), code


def test_statistics_queries_and_lists_agree_on_the_sample():
    assert_the_countries_agree(SAMPLE, {"FR", "PL", "BE", "KI"})


def test_statistics_queries_and_lists_agree_on_idref(corpus):
    assert_the_countries_agree(corpus / "unimarc/idref-places.xml", {"FR", "PL", "BE", "CA"})


PLAIN = """
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix : <http://example.org/> .
@prefix geo: <http://www.w3.org/2003/01/geo/wgs84_pos#> .
:tarn a skos:Concept ; skos:prefLabel "Tarn (France)"@fr ; geo:lat 43.8 ; geo:long 2.2 .
:albi a skos:Concept ; skos:prefLabel "Albi (Tarn)"@fr, "Albi (France)"@en ; skos:broader :tarn ;
    skos:notation "81004" ; skos:scopeNote "La ville"@fr ; geo:lat 43.93 ; geo:long 2.15 .
:brens a skos:Concept ; skos:prefLabel "Brens (Tarn)"@fr ; skos:broader :tarn .
"""


def test_a_concept_tells_its_labels_notes_and_position():
    places = rameau_skos.load(io.BytesIO(PLAIN.encode()))
    albi = places["http://example.org/albi"]
    assert albi.labels == {"fr": "Albi (Tarn)", "en": "Albi (France)"}
    assert (albi.notes, albi.notations) == ({"scopeNote": ["La ville"]}, ["81004"])
    assert (albi.kind, albi.country, albi.position) == (None, "FR", (43.93, 2.15))
    assert places["http://example.org/brens"].position is None
    assert {each.kind for each in vocabulary(REGION)} == {"place"}


@pytest.fixture
def mapped(run):
    Path("in.ttl").write_text(PLAIN, "utf-8")
    query = "SELECT ?town ?upper (7 AS ?n) { ?town skos:broader ?upper }"
    return run("query", "in.ttl", "-q", query, "-o", "answer.geojson")


def test_an_answer_as_a_map_counts_the_rows_left_off(mapped, run):
    assert mapped.exit_code == 0
    assert "1 row of 2 has no concept with a position" in mapped.stderr
    (feature,) = json.loads(Path("answer.geojson").read_bytes())["features"]
    assert feature["geometry"] == {"type": "Point", "coordinates": [2.15, 43.93]}
    assert feature["properties"]["town"] == "http://example.org/albi"
    refused = run("query", "in.ttl", "-q", "ASK {}", "-o", "no.geojson")
    assert (refused.exit_code, Path("no.geojson").exists()) == (2, False)


@pytest.mark.skipif(not shutil.which("ogrinfo"), reason="GDAL is not installed")
def test_gdal_reads_an_answer(mapped):
    read = subprocess.check_output(["ogrinfo", "-al", "answer.geojson"], text=True)
    assert "Feature Count: 1" in read
    assert "n (Integer) = 7" in read
    assert "POINT (2.15 43.93)" in read
