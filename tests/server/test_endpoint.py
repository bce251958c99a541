import shutil
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import rdflib
from rdflib import SKOS
from rdflib.plugins.stores.sparqlstore import SPARQLStore

import servers
import systems
from helpers import dump, place, uri
from served import RECORDS

SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
LABEL = f"SELECT ?label {{ <{uri(6)}> skos:prefLabel ?label }}"
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
@pytest.mark.parametrize("results", ["xml", "json"])
@systems.needs_a_store_on_disk
def test_rdflib_is_a_client(site, method, results):
    graph = rdflib.Graph(SPARQLStore(site.url + "sparql", method=method, returnFormat=results))
    assert graph.value(uri(6), SKOS.prefLabel) == rdflib.Literal("Québec (Canada)", lang="fr")
    assert graph.query("ASK { ?s a skos:Concept }").askAnswer


@pytest.mark.parametrize(
    ("accept", "media_type", "text"),
    [
        ("*/*", "application/sparql-results+json", '"value":"Québec (Canada)"'),
        ("text/csv;q=0.5, application/sparql-results+xml", "+xml", ">Québec (Canada)<"),
        ("text/*", "text/csv", "label\r\nQuébec (Canada)\r\n"),
        ("text/tab-separated-values, */*", "separated-values", '?label\n"Québec (Canada)"@fr\n'),
    ],
)
def test_results_are_negotiated(site, accept, media_type, text):
    response = site.get("sparql", accept, query=LABEL)
    assert response.headers["content-type"].partition(";")[0].endswith(media_type)
    assert text in response.content.decode()


@pytest.mark.parametrize(
    "accept", ["text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json"]
)
def test_graphs_and_the_service_description_are_negotiated(site, accept):
    def graph(**parameters):
        return rdflib.Graph().parse(
            data=site.get("sparql", accept, **parameters).content, format=accept
        )

    assert (uri(6), rdflib.RDF.type, SKOS.Concept) in graph(query=f"DESCRIBE <{uri(6)}>")
    assert (None, SD.endpoint, rdflib.URIRef(site.url + "sparql")) in graph()


@pytest.mark.parametrize(
    ("name", "accept", "text"),
    [
        ("csv", "application/sparql-results+json", "v\r\n-1\r\n=A1\r\n"),
        ("", "text/csv", "v\r\n-1\r\n=A1\r\n"),
        ("excel", "*/*", "\ufeffv\r\n'-1\r\n'=A1\r\n"),
        ("text/tab-separated-values", "*/*", '?v\n"-1"\n"=A1"\n'),
        ("auto", "text/csv", "v\r\n-1\r\n=A1\r\n"),
    ],
)
def test_format_outweighs_accept_and_only_a_download_is_guarded(site, name, accept, text):
    query = 'SELECT ?v { VALUES ?v { "-1" "=A1" } }'
    assert site.get("sparql", accept, query=query, format=name).content.decode() == text


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("SELECT * {\n ?a a ?b\n ?a ?c ?d .\n}", "line 2, column 9: a full stop is missing"),
        ("SELECT * { ?a a ?b # c\n ?a ?c ?d ?e ?f ?g }", "line 1, column 19: a full stop is"),
        ('SELECT * { ?a ?b "é"\n skos:note ?d }', "line 1, column 21: a semicolon is missing"),
        ("SELECT * { ?a ?b ?c }\nLIMT 3", "line 2, column 1: it cannot be read"),
        ("SELECT * { ?a ?b ?c FILTER (?a = ) }\nORDER BY ?a", "line 1, column 34: it cannot"),
        ("SELECT * { ?a ?b ?c\n", "line 1, column 20: it ends too early"),
        ('SELECT * {\n?a ?b "x:y .\n?c ?d "e" }', "line 2, column 7: this quote is not closed"),
        ('SELECT * { ?a ?b "x ; ?d "e" }', "line 1, column 18: this quote is not closed"),
        ("SELECT * { ?a ?b “x” }", "line 1, column 18: a text needs straight quotes"),
        ("SELECT *\u00a0{ ?a ?b ?c }\nLIMT 3", "line 2, column 1: it cannot be read"),
        ("SELECT * { ?a\u2009?b ?c }", "column 14: an invisible character, U+2009"),
        ("SELECT * { ?a foo:b ?c }", "column 15: the prefix foo: is not declared"),
        ("SELECT ?a (COUNT(?b) AS ?n) { ?a ?b ?c }", "neither grouped nor aggregated"),
    ],
)
def test_a_syntax_error_shows_its_place(site, query, said):
    assert said in site.get("sparql", query=query).text


def test_cors_and_the_dataset(site):
    response = site.post("sparql", {"query": LABEL}, Origin="https://example.org")
    assert response.headers["access-control-allow-origin"] == "*"
    other = site.get("sparql", query=LABEL, **{"default-graph-uri": "urn:other"})
    assert other.json()["results"]["bindings"] == []


def test_wrong_requests_say_why(site):
    assert "line 1, column" in site.get("sparql", query="SELECT ?x {").text
    statuses = [
        site.get("sparql", "image/png", query=LABEL),
        site.get("sparql", query=LABEL, format="turtle"),
        site.get("sparql", query=LABEL, format="png"),
        site.get("sparql", query=[LABEL, LABEL]),
        site.get("sparql", query=b"\xff"),
        site.get("sparql", query=LABEL + " " * 100_000),
        site.post("sparql", "x" * 1_000_001, **{"Content-Type": "application/sparql-query"}),
        site.post("sparql", LABEL, **{"Content-Type": "text/plain"}),
        site.post("sparql", {"update": "CLEAR ALL"}),
        site.post("sparql", "CLEAR ALL", **{"Content-Type": "application/sparql-update"}),
    ]
    assert [r.status_code for r in statuses] == [406, 406, 400, 400, 400, 413, 413, 415, 403, 403]


@pytest.mark.parametrize(
    "query",
    [
        "ASK { SERVICE <URL> { ?s ?p ?o } }",
        "ASK { sErViCe # a comment\n SILENT<URL>{ ?s ?p ?o } }",
        "ASK { \\u0053ERVICE <URL> { ?s ?p ?o } }",
        "ASK { SERV\\U00000049CE <URL> { ?s ?p ?o } }",
        "PREFIX : <URL> ASK { FILTER EXISTS {SERVICE:{ ?s ?p ?o }} }",
        "ASK { FILTER(1<2)SERVICE<URL>{ ?s ?p ?o } }",
        "ASK { VALUES ?e { <URL> } # a comment\rSERVICE ?e { ?s ?p ?o } }",
        "ASK { SERVICE <URL> { ?s ?p ?o } ?a ?b ?c ?d ?e ?f }",
        "# SELECT\nload <URL>",
        "PREFIX a: <urn:a> iNsErT DATA { a: a: a: }",
        "\\u0044ROP ALL",
        "ASK {} ; CLEAR ALL",
    ],
)
def test_updates_and_service_are_refused_however_spelt(site, query):
    with socket.create_server(("127.0.0.1", 0)) as decoy:
        url = f"http://127.0.0.1:{decoy.getsockname()[1]}/"
        assert site.get("sparql", query=query.replace("URL", url)).status_code == 400
        decoy.setblocking(False)
        with pytest.raises(BlockingIOError):
            decoy.accept()


@pytest.mark.parametrize("word", ["Service", "\\u0053ervice"])
def test_the_word_service_is_fine_elsewhere(site, word):
    query = f"""PREFIX service: <{SKOS}> # SERVICE <x> {{}}
        ASK {{ ?service service:altLabel "{word} des eaux"@fr }}"""
    assert site.get("sparql", query=query).json()["boolean"]


needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="it finds the workers in /proc")


def workers_of(server):
    tasks = Path(f"/proc/{server.process.pid}/task")
    return {pid for task in tasks.iterdir() for pid in (task / "children").read_text().split()}


@needs_proc
def test_a_late_query_is_ended_and_holds_up_nothing(tmp_path):
    with servers.ours(tmp_path, "--sample", "--query-timeout", 3) as server:
        before = workers_of(server)
        with ThreadPoolExecutor() as pool:
            late = pool.submit(server.get, "sparql", query=RUNAWAY)
            time.sleep(0.3)
            assert server.get("sparql", query="ASK {}").ok
            assert server.get("fr/").ok
            assert not late.done()
        assert (late.result().status_code, len(before - workers_of(server))) == (504, 1)
        # The server has its own copy of the store.
        shutil.rmtree(tmp_path / "cache")
        assert server.get(
            "sparql", query="SELECT * {" + "{" * 20_000 + "}" * 20_001
        ).status_code in (400, 422)
        assert server.get("sparql", query="ASK { ?s ?p ?o }").json()["boolean"]


def test_the_limits_on_results_and_memory(tmp_path):
    lower = "limits.RESULT_BYTES = 10_000; limits.WORKER_BYTES = 400 << 20"
    with servers.ours(tmp_path, "--sample", before=lower) as server:
        for accept in ("*/*", "text/csv"):
            large = server.get("sparql", accept, query="SELECT * { ?s ?p ?o }")
            assert (large.status_code, "Add a LIMIT" in large.text) == (422, True)
        doubling = "".join(f"BIND (CONCAT(?v{n}, ?v{n}) AS ?v{n + 1}) " for n in range(30))
        query = f'SELECT (STRLEN(?v30) AS ?n) {{ BIND ("a" AS ?v0) {doubling} }}'
        greedy = server.get("sparql", query=query)
        assert (greedy.status_code, "400 MB" in greedy.text) == (422, True)
        assert server.get("sparql", query="ASK {}").ok


@needs_proc
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_it_ends_quietly_and_leaves_nothing(tmp_path, number, status):
    with servers.ours(tmp_path, "--sample", "--no-cache") as server, ThreadPoolExecutor() as pool:
        pool.submit(server.get, "sparql", query=RUNAWAY)
        time.sleep(0.5)
        workers = workers_of(server)
        server.process.send_signal(number)
        assert server.process.wait(20) == status
    assert not any(Path("/proc", pid).exists() for pid in workers)
    assert list((tmp_path / "tmp").iterdir()) == []


def test_nothing_confidential_is_loaded_even_from_an_audit_dump(site, tmp_path):
    query = 'ASK { ?s ?p ?o FILTER CONTAINS(STR(?o), "SECRET") }'
    assert "SECRET" in RECORDS
    assert not site.get("sparql", query=query).json()["boolean"]
    (tmp_path / "audit.nt").write_bytes(dump(place(1, "A", "611 $a SECRET"), profile="audit"))
    with servers.ours(tmp_path, "audit.nt") as server:
        assert not server.get("sparql", query=query).json()["boolean"]


def test_a_port_in_use_and_an_empty_graph_are_refused(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("serve", "--sample", "--port", taken.getsockname()[1])
    assert (result.exit_code, "Cannot listen" in result.stderr) == (2, True)
    result = run("serve", "-", "--port", 0, stdin="<http://a/a> <http://a/b> <http://a/c> .")
    assert (result.exit_code, "no SKOS concept" in result.stderr) == (3, True)
