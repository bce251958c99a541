import json
from pathlib import Path
from urllib.parse import urljoin

import lxml.html
import pytest
import rdflib
import requests
from rdflib import DCTERMS, SKOS

import rameau_skos
import servers
from catalogues import book, by
from helpers import MADS, link, number, place, uri
from rameau_skos._model.identifiers import frbnf
from rameau_skos._site.query_examples import Examples
from served import HOSTILE, RECORDS, SEARCHES, name, shown


def page(site, path):
    response = site.get(path, "text/html")
    assert response.ok
    return lxml.html.fromstring(response.text)


def under(document, title):
    rows = document.xpath(
        f'//section[starts-with(h2, "{title}")]//*[self::li or self::dd or self::p]'
    )
    return [" ".join(row.text_content().split()) for row in rows]


@pytest.mark.parametrize(("typed", "expected"), SEARCHES)
def test_search(site, typed, expected):
    assert shown(site.get("search", q=typed).json()) == expected


def test_homonyms_show_their_numbers(site):
    both = [f"Givet (Ardennes) {frbnf(number(n))}" for n in (37, 38)]
    for path in ("fr/a-z/G-1", "fr/search?q=givet"):
        assert [a.text_content() for a in page(site, path).xpath("//main//li/a[small]")] == both
    assert both[0] in under(page(site, f"en/concept/{name(31)}"), "Narrower")


@pytest.mark.parametrize(
    ("suffix", "media_type", "syntax"),
    [("rdf", "rdf+xml", "xml"), ("json", "ld+json", "json-ld"), ("n3", "text/n3", "n3")],
)
def test_a_suffix_gives_its_format(site, suffix, media_type, syntax):
    response = site.get(f"concept/{name(6)}.{suffix}", "text/html")
    assert media_type in response.headers["content-type"]
    graph = rdflib.Graph().parse(data=response.content, format=syntax)
    assert str(graph.value(uri(6), SKOS.prefLabel)) == "Québec (Canada)"


@pytest.mark.parametrize(
    ("path", "reason"),
    [
        (f"concept/{name(6)}.pdf", "pas dans ce format"),
        ("concept/cb13561395k", "caractère de contrôle"),
        ("nulle/part?q=a", "n'existe pas ici"),
    ],
)
def test_a_missing_page_says_why_and_keeps_its_address_in_the_other_language(site, path, reason):
    response = site.get(f"fr/{path}", "text/html")
    document = lxml.html.fromstring(response.text)
    [other] = document.xpath('//a[@hreflang="en"]/@href')
    assert (response.status_code, urljoin(response.url, other)) == (404, f"{site.url}en/{path}")
    assert reason in document.findtext(".//main/p")


def test_a_concept_page(site):
    aix, france = (page(site, f"en/concept/{name(n)}") for n in (34, 1))
    assert aix.xpath('//nav[@class="paths"]//a/text()') == ["France", "Zone"]
    assert under(aix, "Position") == ["50.5000° N, 3.2833° E OpenStreetMap"]
    assert under(france, "Periods")[:2] == ["1789-1799 (Révolution)", "1958-...."]
    assert {"Aix (Nord)", "Bretagne (France)"} < set(under(france, "Places within"))
    assert "Wien (Autriche) de" in under(page(site, f"fr/concept/{name(2)}"), "Termes exclus")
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


def test_every_example_gives_rows_and_has_a_french_name(site):
    english, french = (page(site, f"{tag}/query").xpath("//*[@data-text]") for tag in ("en", "fr"))
    assert len(english) == 12
    for option in english:
        answer = site.get("sparql", query=option.get("data-text")).json()
        assert answer["results"]["bindings"], option.get("value")
    assert not {option.text for option in english} & {option.text for option in french}


def test_the_examples_follow_the_data(tmp_path):
    def offered(sources):
        with rameau_skos.load(sources) as places:
            examples = Examples(places._stored.lexicon).offered()
            assert all(places.query(example.text) for example in examples)
        return {example.name for example in examples}

    (tmp_path / "book.ttl").write_text(
        f"<urn:book:1> a <{DCTERMS.BibliographicResource}> ; <{DCTERMS.subject}> <{uri(11934267)}>."
    )
    with_documents = offered([rameau_skos.SAMPLE, tmp_path / "book.ttl"])
    assert with_documents - offered(rameau_skos.SAMPLE) == {"documents-about", "most-used-places"}


def test_the_examples_on_documents_take_a_place_that_is_at_hand(tmp_path):
    unknown = [book(f"607 ## {by(777)}$aAilleurs$2rameau", n=n) for n in range(300)]
    known = book(f"607 ## {by(1)}$aFrance$z1789-1799$2rameau", n=301)
    (tmp_path / "books.txt").write_text("".join([*unknown, known]), "utf-8")
    (tmp_path / "places.txt").write_text(place(1, "France"), "utf-8")
    links = tmp_path / "links.ttl"
    rameau_skos.link(tmp_path / "books.txt", authorities=tmp_path / "places.txt", output=links)
    with rameau_skos.load([tmp_path / "places.txt", links]) as places:
        texts = {each.name: each.text for each in Examples(places._stored.lexicon).offered()}
        for example in ("documents-about", "documents-covering", "most-used-places"):
            assert places.query(texts[example]), example


def test_each_bar_leads_to_as_many_entries_as_it_counts(site):
    bars = page(site, "en/statistics").xpath('//ol[@class="bars"]//a')
    assert {"France", "No country", "fr"} <= {bar.findtext("span") for bar in bars}
    for bar in bars:
        first = bar.get("href").removeprefix("../")
        others = page(site, first).xpath('//*[@class="pager"]/a/@href')[1:]
        pages = [page(site, path) for path in (first, *(f"en/list/{name}" for name in others))]
        listed = sum(len(each.xpath("//main/ul/li/a")) for each in pages)
        assert str(listed) == bar.findtext("b"), first
    for missing in ("country-fr-0", "country-fr-9", "country-zz-1"):
        assert site.get(f"en/list/{missing}").status_code == 404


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
            target = (path.parent / address).resolve()
            is_inside = target.is_relative_to(Path("one/site").resolve())
            assert is_elsewhere or (is_inside and target.is_file()), (path, address)
    document = lxml.html.parse(f"one/site/en/concept/{name(33)}.html")
    graph = rdflib.Graph().parse(data=document.findtext(".//script[@type]"), format="json-ld")
    assert str(graph.value(uri(33), SKOS.note)) == HOSTILE


def test_a_very_long_path_is_cut(tmp_path):
    chain = "".join(place(n, f"N{n}", link("502", n + 1, f"N{n + 1}")) for n in range(1, 1500))
    (tmp_path / "chain.txt").write_text(chain)
    with servers.ours(tmp_path, "chain.txt") as server:
        steps = page(server, f"en/concept/{name(1)}").xpath('//nav[@class="paths"]//li')
    assert [step.text_content() for step in (steps[0], steps[-1])] == ["…", "N2"]
