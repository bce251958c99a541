import doctest
import gc
import io
import re
import threading
import time
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import pandas
import pyoxigraph
import pytest
import requests
import uvicorn
from lxml import html
from starlette.applications import Starlette

import rameau_skos
import servers
import systems
from helpers import W, link, place, uri
from rameau_skos import SAMPLE, Match, Part, Period
from rameau_skos._cli.commands import cli

RECORDS = (
    place(1, "France", link("302", 2, "Bretagne $g France"))
    + place(2, "Bretagne $g France", f"467 {W}$a Breizh", link("301", 9, "Armorique"))
    + place(3, "Brest $g Finistère", link("502", 2, "Bretagne $g France"))
    + place(4, "Gaule $z +*-0058......- 0511.....+:58 av. J.-C.-511:", "996 $o OPP $a 90000008")
    + place(5, "<script>A & B</script>", "620 $a A $v LCSH $u http://id.loc.gov/a")
)


@pytest.fixture
def places(run):
    Path("places.txt").write_text(RECORDS, "utf-8")
    with rameau_skos.load("places.txt") as vocabulary:
        yield vocabulary


def labels(concepts):
    return [concept.label for concept in concepts]


@systems.needs_a_store_on_disk
def test_the_examples_of_the_manual(run):
    page = Path(__file__).parents[2] / "docs/api.md"
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, tried > 15) == (0, True)


def test_the_manual_and_the_typed_program_name_all_that_is_public():
    texts = Path(__file__).parents[2] / "docs/api.md", Path(__file__).with_name("typed_program.py")
    for text in texts:
        assert set(rameau_skos.__all__) <= set(re.findall(r"\w+", text.read_text("utf-8")))


def test_each_command_is_a_function():
    commands = {name.replace("serve", "create_app") for name in cli.list_commands(None)}
    assert all(callable(getattr(rameau_skos, name)) for name in commands)
    assert len(commands) >= 10


@pytest.mark.parametrize(
    "identifier",
    [
        "90000002",
        90000002,
        " FRBNF900000023 ",
        "cb90000002p",
        "ark:/12148/cb90000002p",
        "https://catalogue.bnf.fr/ark:/12148/cb90000002p",
        uri(2),
    ],
)
def test_a_concept_by_any_identifier(places, identifier):
    assert places[identifier].label == "Bretagne (France)"


@pytest.mark.parametrize("identifier", ["", "Bretagne", "90000077", "cb90000002x", "'; --"])
def test_no_such_concept(places, identifier):
    assert (places.get(identifier), identifier in places) == (None, False)
    with pytest.raises(KeyError):
        places[identifier]


def test_iteration_is_of_live_concepts_and_lookup_of_all(places):
    assert (len(places), len(list(places))) == (5, 5)
    assert (places["90000009"].is_stub, places["90000009"] in places) == (True, True)
    assert places["90000008"] == places["90000004"]


def test_the_hierarchy(places):
    france, bretagne, brest = (places[90000000 + n] for n in (1, 2, 3))
    assert (bretagne.broader, bretagne.narrower) == ([france], [brest])
    assert (brest.ancestors(), france.descendants()) == ([bretagne, france], [bretagne, brest])
    assert labels(bretagne.related) == ["Armorique"]


def test_a_cycle_is_walked_once():
    records = place(1, "A", link("502", 2, "B")) + place(2, "B", link("502", 1, "A"))
    assert labels(rameau_skos.load(io.StringIO(records))["90000001"].ancestors()) == ["B"]


def test_parts_periods_variants_and_matches(places):
    assert places["90000003"].parts == [Part("entry", "Brest"), Part("qualifier", "Finistère")]
    assert places["90000004"].periods == [Period("58 av. J.-C.-511", -58, 511)]
    assert places["90000002"].variants == ["Breizh"]
    own = rameau_skos.load("places.txt", uri_template="https://example.org/{number}")
    assert own["90000001"].matches == [Match("exact", str(uri(1)))]


def test_search(places):
    assert labels(places.search("BREI")) == ["Bretagne (France)"]
    assert labels(places.search("france"))[0] == "France"
    assert (len(places.search("br", limit=1)), places.search('" OR *')) == (1, [])


def test_rows_hold_plain_values(places):
    [row] = places.query(
        'SELECT * { VALUES (?i ?n ?b ?d ?t ?none) { (<urn:a> 1 true "2020-01-02"^^xsd:date '
        '"é"@fr UNDEF) } }'
    )
    assert row == {"i": "urn:a", "n": 1, "b": True, "d": date(2020, 1, 2), "t": "é", "none": None}
    assert (bool(places.query("ASK { ?s ?p ?o }")), bool(places.query("ASK { ?s ?s ?s }"))) == (
        True,
        False,
    )


def test_rows_outlast_their_vocabulary_and_go_into_pandas(places):
    rows = rameau_skos.query("places.txt", named="descendants", values={"place": "France"})
    gc.collect()
    frame = pandas.DataFrame(rows)
    assert sorted(frame.heading) == ["Brest (Finistère)", "Bretagne (France)"]


def as_store(vocabulary):
    store = pyoxigraph.Store()
    store.extend(pyoxigraph.Quad(*t, pyoxigraph.NamedNode("urn:g")) for t in vocabulary.triples())
    return store


@pytest.mark.parametrize(
    "as_source",
    [lambda v: v, lambda v: [v], rameau_skos.Vocabulary.graph, as_store],
    ids=["Vocabulary", "list", "rdflib", "pyoxigraph"],
)
def test_graphs_in_memory_are_sources(places, as_source):
    source = as_source(places)
    assert set(rameau_skos.convert(source).triples()) == set(places.triples())
    assert rameau_skos.validate(source).checked["concepts"] == 5
    assert not rameau_skos.diff(source, "places.txt")
    assert rameau_skos.publish(source, output="release").manifest["counts"]["concepts"] == 5
    assert len(rameau_skos.query(source, named="ancestors", values={"place": "90000003"})) == 2
    books = io.StringIO("001 1\n200 1# $aTitre\n607 ## $aBreizh$2rameau\n")
    assert rameau_skos.link(books, authorities=source).linked_by["ByVariant"] == 1
    assert len(places) == 5  # and it is still open


def test_a_vocabulary_of_records_is_checked_as_they_are(places):
    assert rameau_skos.validate([places]) == rameau_skos.validate("places.txt")
    assert rameau_skos.validate(places).findings


def test_a_vocabulary_takes_no_more_options(places):
    with pytest.raises(rameau_skos.UsageError, match="Give stubs to load"):
        rameau_skos.publish(places, output="r", stubs=False)


@pytest.mark.filterwarnings("ignore::rameau_skos.DamageWarning")
def test_a_vocabulary_keeps_its_damage_wherever_it_goes(places):
    damaged = rameau_skos.load(io.StringIO(place(7, "A") + place(8, "B", "6O0 $a x")))
    for source in ([damaged], [damaged, places], rameau_skos.convert(damaged)):
        assert not rameau_skos.validate(source).passed
        with pytest.raises(rameau_skos.RefusedError, match="Left out"):
            rameau_skos.publish(source, output="r")


def test_a_vocabulary_is_never_written_over_its_input(places):
    with pytest.raises(rameau_skos.UsageError, match="also an input"):
        rameau_skos.convert(places, output="places.txt", to="turtle")
    with pytest.raises(rameau_skos.UsageError, match="also an input"):
        places.write("places.txt", "turtle")


def test_a_cached_vocabulary_outlasts_a_change_of_folder_but_not_of_its_input(places, monkeypatch):
    moved, stale = rameau_skos.load("places.txt"), rameau_skos.load("places.txt")
    source = Path("places.txt").absolute()
    monkeypatch.chdir("..")
    assert len(moved.graph()) == len(places.graph())
    source.write_text(place(1, "Autre"))
    with pytest.raises(rameau_skos.InputError, match="has changed"):
        stale.graph()


def test_a_closed_vocabulary_says_so(places):
    concept = places["90000002"]
    places.close()
    assert concept.label == "Bretagne (France)"
    for use in (lambda: concept.broader, lambda: places.search("a"), places.graph):
        with pytest.raises(rameau_skos.UsageError, match="closed"):
            use()


def test_a_vocabulary_serves_several_threads(places):
    found = []
    threads = [
        threading.Thread(target=lambda: found.append(labels(places["90000003"].ancestors())))
        for _ in range(4)
    ]
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert found == [["Bretagne (France)", "France"]] * 4


def test_a_refusal_is_an_exported_error(places):
    rameau_skos.publish(places, output="first")
    with pytest.raises(rameau_skos.RefusedError, match="4 of the previous"):
        rameau_skos.publish(io.StringIO(place(1, "France")), output="next", previous="first")
    nobody = f"http://127.0.0.1:{servers.free_port()}/store"
    with pytest.raises(rameau_skos.RemoteError):
        rameau_skos.push("first", endpoint=nobody, graph="urn:g")


def test_options_are_arguments_and_nothing_is_printed(run, monkeypatch, capfd):
    monkeypatch.setenv("RAMEAU_SKOS_JOBS", "no number")
    Path("rameau-skos.toml").write_text("not TOML")
    calls = []
    release = rameau_skos.publish(
        SAMPLE, output="r", site=True, progress=lambda *c: calls.append(c)
    )
    rameau_skos.query(release, named="statistics")
    rameau_skos.link(SAMPLE.with_name("catalogue.txt"), authorities=release)
    assert capfd.readouterr() == ("", "")
    assert ("Converting records", 41, 41) in calls


@pytest.mark.parametrize(
    "call",
    [
        lambda: rameau_skos.load(SAMPLE, jobs=0),
        lambda: rameau_skos.load(SAMPLE, top_concepts="all"),
        lambda: rameau_skos.query(SAMPLE),
        lambda: rameau_skos.query(SAMPLE, "ASK {}", format="pdf"),
        lambda: rameau_skos.diff(SAMPLE, SAMPLE, format="pdf"),
        lambda: rameau_skos.publish(SAMPLE, output="r", retrieved="hier"),
        lambda: rameau_skos.convert(SAMPLE, to="pdf"),
        lambda: rameau_skos.rules("none"),
    ],
)
def test_a_wrong_option_is_a_usage_error(run, call):
    with pytest.raises(rameau_skos.UsageError):
        call()


def test_text_stays_text_in_a_notebook(places):
    other = io.StringIO(place(1, "France"))
    for shown in (
        places["90000005"],
        places.query("SELECT ?label { ?c skos:prefLabel ?label }"),
        rameau_skos.validate(places),
        rameau_skos.diff(other, places),
    ):
        page = html.fromstring(shown._repr_html_())
        assert "<script>A & B</script>" in page.text_content()
        assert not page.xpath("//script")
        assert " object at " not in repr(shown)


@contextmanager
def hosted(app):
    port = servers.free_port()
    server = uvicorn.Server(uvicorn.Config(app, port=port, log_level="error"))
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        while not server.started and thread.is_alive():
            time.sleep(0.02)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.should_exit = True
        thread.join()


@systems.needs_a_store_on_disk
def test_the_application_works_under_a_hosts_path(places):
    host = Starlette()
    host.mount("/tools/places", rameau_skos.create_app(places))
    with hosted(host) as address:
        base = f"{address}/tools/places/"
        for path in ("", "fr/", "en/tree", "concept/90000002", "concept/none"):
            response = requests.get(base + path, headers={"Accept": "text/html"})
            assert (response.url.startswith(base), response.ok) == (True, "none" not in path)
            page = html.fromstring(response.text)
            page.make_links_absolute(response.url)
            ours = {target for _, _, target, _ in page.iterlinks() if target.startswith(address)}
            assert len(ours) > 3
            for target in ours:
                assert target.startswith(base)
                assert requests.get(target).ok or "none" in target, target
        assert requests.get(base + "sparql", {"query": "ASK { ?s ?p ?o }"}).json()["boolean"]
        service = requests.get(base + "reconcile").json()
        assert service["preview"]["url"].startswith(base)
        assert service["suggest"]["entity"]["service_url"].startswith(base)
