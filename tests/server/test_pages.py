import json
from pathlib import Path
from urllib.parse import urljoin

import lxml.html
import pytest
import rdflib
import requests
from rdflib import SKOS

import servers
from helpers import MADS, link, place, uri
from served import HOSTILE, RECORDS, name


def page(site, path):
    response = site.get(path, "text/html")
    assert response.ok
    return lxml.html.fromstring(response.text)


def under(document, title):
    rows = document.xpath(
        f'//section[starts-with(h2, "{title}")]//*[self::li or self::dd or self::p]'
    )
    return [" ".join(row.text_content().split()) for row in rows]


@pytest.mark.parametrize(
    ("typed", "labels"),
    [
        ("QUEB", ["Québec (Canada)", "Québec (Canada ; province)"]),
        ("dordo lasc", ["Lascaux, Grotte de (Dordogne)"]),
        ("girona", ["Gérone (Espagne)"]),
        ("ark:/12148/cb119342678", ["Lascaux, Grotte de (Dordogne)"]),
        ("  ", []),
        ("nulle part", []),
    ],
)
def test_search(site, typed, labels):
    assert [found["label"] for found in site.get("search", q=typed).json()["results"]] == labels


def test_a_concept_page(site):
    aix, france = (page(site, f"en/concept/{name(n)}") for n in (34, 1))
    assert aix.xpath('//nav[@class="paths"]//a/text()') == ["France", "Zone"]
    assert under(aix, "Position") == ["50.5000° N, 3.2833° E OpenStreetMap"]
    assert under(france, "Periods")[:2] == ["1789-1799 (Révolution)", "1958-...."]
    assert {"Aix (Nord)", "Bretagne (France)"} < set(under(france, "Places within"))
    assert "Wien (Autriche) de" in under(page(site, f"fr/concept/{name(2)}"), "Variantes")
    assert len(under(page(site, f"en/concept/{name(35)}"), "Narrower")) == 311


@pytest.mark.parametrize("path", ["concept/", "fr/concept/"])
@pytest.mark.parametrize("accept", ["text/turtle", "application/ld+json"])
def test_a_concepts_address_also_gives_rdf(site, path, accept):
    response = site.get(path + name(33), f"text/html;q=0.9, {accept}")
    graph = rdflib.Graph().parse(data=response.content, format=accept)
    assert str(graph.value(uri(33), SKOS.note)) == HOSTILE
    assert (None, MADS.citationSource, rdflib.Literal("Source")) in graph
    assert "Accept" in response.headers["vary"]


def test_text_stays_text_and_only_web_addresses_are_links(site):
    paths = [f"fr/concept/{name(33)}", f"en/search?q={requests.utils.quote(HOSTILE)}", "fr/a-z/P-1"]
    for document in (page(site, path) for path in paths):
        assert HOSTILE in document.find(".//main").text_content()
        assert not document.xpath(
            '//img | //a[contains(@href, "javascript:") or contains(@href, "ftp:")]'
        )


def test_the_index_is_in_french_order(site):
    assert page(site, "fr/a-z/E-1").xpath("//main//li/a/text()") == [
        "Écosse (GB) -- 1306-1329 (Robert Ier)",
        "Éphèse (ville ancienne)",
        "Équateur -- Divisions politiques et administratives",
        "Europe",
        "Exmouth (GB)",
    ]
    assert len(page(site, "fr/a-z/Z-2").xpath("//main//li")) == 11


def test_language_and_missing_pages(site):
    for header, language in (("de, fr-CH;q=0.8, en;q=0.5", "fr"), ("de", "en")):
        response = requests.get(site.url, headers={"Accept-Language": header}, timeout=60)
        assert f'<html lang="{language}">' in response.text
    for path in ("fr/concept/x", "xx/tree", "fr/a-z/A-9", "en/branch?id=x", "a/b/c/d"):
        response = site.get(path, "text/html")
        style = lxml.html.fromstring(response.text).xpath('//link[@rel="stylesheet"]/@href')[0]
        assert (response.status_code, urljoin(response.url, style)) == (
            404,
            site.url + "assets/site.css",
        )


def test_every_example_runs(site):
    examples = page(site, "en/query").xpath("//option/@value")
    assert len(examples) > 10
    assert all(site.get("sparql", query=query).ok for query in examples)


def test_anyones_skos_is_served(tmp_path):
    (tmp_path / "odd.ttl").write_text(
        f"""
        @prefix skos: <{SKOS}> . @prefix xsd: <{rdflib.XSD}> .
        <http://a.example/x/A> skos:prefLabel "1 one"@en ; skos:broader <urn:b:a>, [ skos:note 1 ] ;
            skos:notation "n/a"^^xsd:integer ; skos:exactMatch <javascript:alert(1)> .
        <urn:b:a> skos:prefLabel "Два"@ru .""",
        "utf-8",
    )
    with servers.ours(tmp_path, "odd.ttl") as server:
        links = page(server, "en/a-z/0-1").xpath("//main//li/a/@href")
        assert len(set(links)) == 2
        for href in links:
            document = page(server, href.replace("../", ""))
            assert json.loads(document.findtext(".//script[@type]"))["@graph"]
            assert not document.xpath('//a[starts-with(@href, "javascript")]')


def test_the_static_site_is_whole_and_part_of_the_release(run):
    for folder in ("one", "two", "two"):
        arguments = ["-", "-o", folder, "--site", "--fail-on", "never"]
        assert (
            run(
                "publish", *arguments, stdin=RECORDS.partition("001 FRBNF90001000")[0].encode()
            ).exit_code
            == 0
        )
    assert Path("one/SHA256SUMS").read_bytes() == Path("two/SHA256SUMS").read_bytes()
    for path in Path("one/site").rglob("*.html"):
        document = lxml.html.fromstring(path.read_text("utf-8"))
        assert "SECRET" not in path.read_text("utf-8")
        for element, _, address, _ in document.iterlinks():
            is_elsewhere = element.tag == "a" and address.startswith(("http://", "https://", "#"))
            assert is_elsewhere or (path.parent / address).is_file(), (path, address)
    document = lxml.html.parse(f"one/site/en/concept/{name(33)}.html")
    graph = rdflib.Graph().parse(data=document.findtext(".//script[@type]"), format="json-ld")
    assert str(graph.value(uri(33), SKOS.note)) == HOSTILE


def test_a_very_long_path_is_cut(tmp_path):
    chain = "".join(place(n, f"N{n}", link("502", n + 1, f"N{n + 1}")) for n in range(1, 1500))
    (tmp_path / "chain.txt").write_text(chain)
    with servers.ours(tmp_path, "chain.txt") as server:
        steps = page(server, f"en/concept/{name(1)}").xpath('//nav[@class="paths"]//li')
    assert [step.text_content() for step in (steps[0], steps[-1])] == ["…", "N2"]
