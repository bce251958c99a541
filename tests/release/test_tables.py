import csv
import io
import json
import shutil
import subprocess
from pathlib import Path

import pytest

import rameau_skos
from helpers import link, place, unimarc, uri
from rameau_skos._site.overview import Overview

RECORDS = (
    place(1, "France")
    + place(
        2,
        "Léman $o Lac $g Haute-Savoie",
        "042 $d E0063000 $e E0063000 $f N0462700 $g N0462700",
        "467 $w....b.ger.$a Genfersee",
        "467 $a =1+1",
        "624 $a 912",
        "017 $o Sudoc $a 027238687",
        link("502", 1, "France"),
        link("502", 9, "Lacs"),
    )
    + place(3, "Rome $z +*-0509......--0027......+:509-27 av. J.-C.:")
    + place(4, "Friedberg $g Hesse, Allemagne")
)


@pytest.fixture(autouse=True)
def records(run):
    Path("in.txt").write_text(RECORDS, "utf-8")


def table(data):
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=";"))


def test_a_row_for_each_concept_as_french_excel_reads_it(run):
    run("convert", "in.txt", "-o", "out.csv")
    france, lake, rome, _ = table(Path("out.csv").read_bytes())
    assert {column: cell for column, cell in lake.items() if cell} == {
        "uri": str(uri(2)),
        "identifier": "FRBNF900000023",
        "heading": "Léman, Lac (Haute-Savoie)",
        "kind": "physical-feature",
        "location": "Haute-Savoie",
        "countries": "FR",
        "within": "France",
        "broader": "France | Lacs",
        "broader_uris": f"{uri(1)} | {uri(9)}",
        "variants": "'=1+1 | Genfersee",
        "latitude": "46,45",
        "longitude": "6,5",
        "exact_matches": "http://www.idref.fr/027238687/id",
        "all_within": "France",
        "subject_kind": "Place",
    }
    assert (france["narrower"], rome["start_year"]) == (lake["heading"], "-509")


def test_excel_loses_no_leading_zero_and_gets_no_cell_that_it_would_spill(run):
    lower = "".join(f"515 ## $5h$3{90001000 + n}$aUn lieu {n}\n" for n in range(900))
    Path("in.txt").write_text(unimarc(1, "France", lower) + unimarc("027238687", "Marseille"))
    hub, town = table(run("convert", "in.txt", "--to", "csv").stdout_bytes)
    *shown, rest = hub["narrower_uris"].split(" | ")
    assert len(hub["narrower_uris"]) < 32_768
    assert rest == f"(+{900 - len(shown)})"
    assert town["identifier"] == "'027238687"


def test_a_query_for_excel(run):
    text = "SELECT ?name ?lat { ?c skos:prefLabel ?name ; geo:lat ?lat }"
    assert table(run("query", "in.txt", "-q", text, "--format", "excel").stdout_bytes) == [
        {"name": "Léman, Lac (Haute-Savoie)", "lat": "46,45"}
    ]


def test_geojson_has_the_columns_and_what_linked_places_requires(run):
    run("publish", "in.txt", "-o", "out")
    written = run("convert", "in.txt", "--to", "geojson").stdout_bytes
    assert written == Path("out/places.geojson").read_bytes()
    content = json.loads(written)
    [feature] = content["features"]
    properties = feature["properties"]
    columns = table(run("convert", "in.txt", "--to", "csv").stdout_bytes)[0]
    assert list(properties) == [*columns, "name", "title", "ccodes", "fclasses"]
    assert "linkedplaces-context" in content["@context"]
    assert feature["@id"] == properties["uri"]
    assert (properties["ccodes"], properties["fclasses"]) == (["FR"], ["H"])
    assert feature["names"][0]["toponym"] == properties["title"] == properties["name"]
    assert feature["names"][0]["citations"][0]["year"] == "2011"
    assert feature["geometry"] == {"type": "Point", "coordinates": [6.5, 46.45]}


def test_gdal_reads_it(run):
    if not shutil.which("ogrinfo"):
        pytest.skip("no ogrinfo on the PATH: Debian has it in gdal-bin")
    run("convert", "in.txt", "-o", "out.geojson")
    read = subprocess.check_output(["ogrinfo", "-al", "out.geojson"]).decode()
    assert "POINT (6.5 46.45)" in read
    assert "heading (String) = Léman, Lac (Haute-Savoie)" in read


def test_the_query_and_the_charts_break_the_concepts_down_alike():
    Path("more.txt").write_text(unimarc(5, "Jura (France ; massif)", "102 ## $aCH"), "utf-8")
    with rameau_skos.load(["in.txt", "more.txt"]) as places:
        rows = {row["what"]: row["count"] for row in places.query(named="statistics")}
        charts = Overview(places._stored.index).counts
    expected = {
        "country: CH": 1,
        "country: DE": 1,
        "country: FR": 2,
        "domain: 912": 1,
        "kind: physical-feature": 2,
        "language: de": 1,
        "language: fr": 6,
    }
    assert {what: count for what, count in rows.items() if ":" in what} == expected
    assert charts["country"].pop("") == rows["concepts with no country"] > 0
    assert expected == {
        f"{name}: {value.rpartition('/')[2]}": count
        for name, counts in charts.items()
        for value, count in counts.items()
    }
