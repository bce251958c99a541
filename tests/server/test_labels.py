"""Pages, search, tables, differences and reports take the label of the language asked for."""

import csv
import json
from pathlib import Path

import lxml.html
import pytest

import rameau_skos
import servers
from gaul import GAUL
from helpers import unimarc, uri
from rameau_skos._rdf.labels import best_tag

CASES = Path(__file__).with_name("cases")


def published(run, source):
    run("publish", source, "-o", "out", "--site", "--fail-on", "never")


def texts(page, path):
    document = lxml.html.fromstring(Path("out/site", page).read_text("utf-8"))
    return [" ".join(found.text_content().split()) for found in document.xpath(path)]


@pytest.mark.parametrize(
    ("tags", "language", "best"),
    [
        ("de-DE en-GB fr-FR", "fr", "fr-FR"),
        ("fr-BE fr en", "fr", "fr"),
        ("fr fr-BE fr-ca", "fr-CA", "fr-ca"),
        ("fr-BE fr", "fr-CA", "fr"),
        ("frm en", "fr", "en"),
        ("de fr-FR", "en", "fr-FR"),
        ("nl de", "en", "de"),
    ],
)
def test_the_lookup(tags, language, best):
    assert best_tag(tags.split(), language) == best


def test_a_regional_language_heads_its_page(run):
    published(run, CASES / "regional-language.ttl")
    assert texts("fr/concept/a.html", "//h1") == ["Gaule"]
    assert texts("en/concept/a.html", "//h1") == ["Gaul"]
    assert texts("en/concept/a.html", "//main/div/div//h2") == ["In other languages"]
    assert not [*Path("out").glob("**/map.html"), *Path("out").glob("*.geojson")]


def test_a_scheme_is_named_by_its_dc_title(run):
    published(run, CASES / "scheme-title.ttl")
    assert texts("fr/index.html", "//h1") == ["Lieux de fouille"]
    assert 'dcterms:title "Lieux de fouille"' in Path("out/void.ttl").read_text("utf-8")


def test_a_note_that_is_a_resource_is_shown_and_exported(run):
    published(run, CASES / "note-as-resource.ttl")
    assert texts("en/concept/a.html", '//section[h2="Notes"]/p') == ["Oppidum éduen."]
    concept = json.loads(Path("out/concepts.ndjson").read_bytes())
    assert concept["definition"] == {"fr": ["Oppidum éduen."]}


def test_a_notation_and_a_collection_are_shown(run):
    published(run, CASES / "collection-notation.ttl")
    assert texts("en/concept/a.html", "//aside//dd") == ["Z10.2", "Oppida"]
    [listing] = Path("out/site/en/list").glob("collection-*")
    assert listing.name in Path("out/site/en/concept/a.html").read_text("utf-8")
    assert texts(f"en/list/{listing.name}", "//main/ul/li") == ["Bibracte"]
    assert "https://example.org/v/a,Z10.2,Bibracte" in Path("out/annif.csv").read_text("utf-8")


def test_a_715_heads_the_page_in_its_language(run):
    Path("in.txt").write_text(unimarc(1, "Suisse", "715 ## $8engeng$aSwitzerland"), "utf-8")
    published(run, "in.txt")
    page = f"concept/{uri(1).rpartition('/')[2]}.html"
    assert texts(f"en/{page}", "//h1 | //bdi") == ["Switzerland", "Suisse"]
    assert texts(f"fr/{page}", "//h1 | //bdi") == ["Suisse", "Switzerland"]


def test_the_server_files_and_searches_by_language(tmp_path):
    (tmp_path / "gaul.ttl").write_text(GAUL, "utf-8")
    with servers.ours(tmp_path, "gaul.ttl") as server:

        def found(page, path):
            document = lxml.html.fromstring(server.get(page, "text/html").text)
            return [each.text_content() for each in document.xpath(path)]

        assert found("en/a-z/S-1", "//main//li") == ["Scheldt"]
        assert found("fr/a-z/E-1", "//main//li") == ["Escaut"]
        assert server.get("en/a-z/E-1").status_code == 404
        narrower = '//section[h2="Narrower terms"]//a'
        assert found("en/concept/gaul", narrower) == ["Bibracte", "Namur", "Scheldt"]
        notes = ["Avant 486.", "https://example.org/notes/gaul.html"]
        assert found("fr/concept/gaul", '//section[h2="Notes"]/p') == notes
        assert "Towns" in found("en/concept/namur", "//aside//dd")
        for asked, label, variant in (("en", "Scheldt", "Escaut"), (None, "Escaut", None)):
            [result] = server.get("search", q="escaut", lang=asked).json()["results"]
            assert (result["label"], result["variant"]) == (label, variant)


@pytest.mark.parametrize(
    ("language", "label", "others"),
    [("fr", "Gaule", "Gallien | Gaul"), ("en", "Gaul", "Gallien | Gaule")],
)
def test_a_table_a_diff_and_a_report(run, language, label, others):
    Path("old.ttl").write_text(GAUL, "utf-8")
    Path("new.ttl").write_text(f"{GAUL} :gaul skos:related :gaul .", "utf-8")
    run("convert", "old.ttl", "-o", "table.csv", "--lang", language)
    header, *rows = csv.reader(Path("table.csv").read_text("utf-8-sig").splitlines(), delimiter=";")
    column = header.index("traductions" if language == "fr" else "translations")
    [row] = (row for row in rows if row[0].endswith("/gaul"))
    assert (row[2], row[11], row[column]) == (label, "Gallia", others)
    changes = run("diff", "old.ttl", "new.ttl", "--lang", language).stdout
    assert f"{label} <https://example.org/v/gaul>" in changes
    findings = rameau_skos.validate("new.ttl", lang=language).findings
    assert {each.label for each in findings if each.focus.endswith("/gaul")} == {label}
