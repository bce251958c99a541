import base64
import io
import json
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pyoxigraph
import pytest
import rdflib
import requests
from rdflib import OWL, SKOS

import rameau_skos
import servers
from english_words import english_in
from helpers import place, uri
from queried import ANSWERS, LINKS, RECORDS
from rameau_skos._release import triplestore
from rameau_skos._vocabulary.sparql import named_queries, query_text

pytestmark = pytest.mark.servers

ALL = "SELECT ?s ?p ?o { ?s ?p ?o }"


@pytest.fixture(scope="module", params=[servers.oxigraph, servers.virtuoso])
def server(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def push(run, monkeypatch):
    def push(server, folder, graph, *arguments):
        for name, value in zip(
            ("RAMEAU_SKOS_USER", "RAMEAU_SKOS_PASSWORD"), server.account or (), strict=False
        ):
            monkeypatch.setenv(name, value)
        return run("push", folder, "--endpoint", server.store, "--graph", graph, *arguments)

    return push


def test_a_release_with_no_n_triples_is_loaded_whole(run, push, server):
    assert run("publish", "--sample", "-o", "r", "--formats", "jsonld.gz").exit_code == 0
    # It counts the triples on the server, and fails unless they are the release's.
    assert push(server, "r", "http://example.org/from-json-ld").exit_code == 0


def test_a_monthly_release_from_records_to_endpoint(corpus, run, push, server):
    records = (corpus / "memento/records.txt").read_text("utf-8").strip().split("\n\n")
    gone, renamed, moved = uri(16244696), uri(12441533), uri(11938986)
    second = "\n\n".join(record for record in records if "Amblainville" not in record)
    second = second.replace("$a Avoriaz $g", "$a Avoriaz 1800 $g")
    second = second.replace(
        "11943024 $w....b.....$a Ain $g France", "11931363 $w....b.....$a Équateur"
    )
    Path("second.txt").write_text(second, "utf-8")
    assert run("publish", corpus / "memento/records.txt", "-o", "r1").exit_code == 0
    assert run("publish", "second.txt", "-o", "r2", "--previous", "r1").exit_code == 0

    changes = json.loads(run("diff", "r1", "r2", "--format", "json").stdout)
    assert changes == json.loads(Path("r2/changes.json").read_bytes())
    assert {
        kind: [entry["uri"] for entry in changes[kind]]
        for kind in changes["counts"]
        if changes[kind]
    } == {
        "withdrawn": [str(gone)],
        "relabelled": [str(renamed)],
        "moved": [str(moved)],
        "other": [str(moved)],  # it lies in its new broader place
        "narrower": ["http://data.bnf.fr/ark:/12148/cb11931363f"],
        "stubs": ["http://data.bnf.fr/ark:/12148/cb11943024d"],
    }
    assert list(rdflib.Graph().parse("r2/vocabulary.ttl").subjects(OWL.deprecated)) == [gone]

    states = []
    for folder in ("r1", "r2"):
        result = push(server, folder, "urn:monthly")
        assert (result.exit_code, "swapped" in result.stderr) == (0, True), result.stderr
        states.append(set(map(tuple, server.rows(ALL, "urn:monthly"))))
    concepts = {s for s, p, _ in states[0] if p == str(rdflib.DCTERMS.identifier)}
    watched = tuple(map(str, (OWL.deprecated, SKOS.prefLabel, SKOS.broader)))
    assert {(s, p) for s, p, _ in states[0] ^ states[1] if s in concepts and p in watched} == set(
        zip(map(str, (gone, renamed, moved)), watched, strict=True)
    )
    assert {s for s, _, _ in states[0] ^ states[1]} & concepts == {
        str(gone),
        str(renamed),
        str(moved),
    }


@pytest.mark.parametrize("scheme", ["urn:scheme:one", "urn:scheme:two"])
def test_the_update_of_a_release_gives_the_graph_that_pushing_it_would(run, tmp_path, scheme):
    rameau_skos.publish(io.StringIO(RECORDS), output="r1", scheme_uri="urn:scheme:one")
    later = RECORDS.replace("$a France", "$a Gaule") + place(77, 'Neuf "}"')
    rameau_skos.publish(io.StringIO(later), output="r2", previous="r1", scheme_uri=scheme)
    with servers.oxigraph(tmp_path) as server:
        rameau_skos.push("r1", endpoint=server.store)
        before = sorted(server.rows(ALL, "urn:scheme:one"))
        update = Path("r2/changes-graph.ru").read_bytes()
        headers = {"Content-Type": "application/sparql-update"}
        address = server.store.replace("/store", "/update")
        assert requests.post(address, update, headers=headers, timeout=60).ok
        rameau_skos.push("r2", endpoint=server.store, graph="urn:whole")
        assert before != sorted(server.rows(ALL, scheme)) == sorted(server.rows(ALL, "urn:whole"))
        assert server.rows(ALL, None) == []

    old, new = pyoxigraph.Store(), pyoxigraph.Store()
    old.load(path="r1/vocabulary.nt")
    new.load(path="r2/vocabulary.nt")
    old.update(Path("r2/changes.ru").read_text("utf-8"))
    assert set(old) == set(new)


def test_the_named_queries_give_the_same_answers_there(run, push, server, monkeypatch):
    monkeypatch.setattr(triplestore, "PIECE_BYTES", 5000)
    run("publish", "-", "-o", "release", stdin=RECORDS.encode())
    assert push(server, "release", "urn:named").exit_code == 0
    release, store = rameau_skos.load("release"), pyoxigraph.Store()
    store.load(path="release/vocabulary.nt")
    book = "001 B1\n101 0# $afre\n200 1# $aÉtangs\n607 ## $aDombes (Ain)$z19e siècle$2rameau\n"
    rameau_skos.link(io.StringIO(book), authorities="release", output="book.nt")
    links = LINKS.encode() + Path("book.nt").read_bytes()
    store.load(links, pyoxigraph.RdfFormat.TURTLE)
    account = server.account and requests.auth.HTTPDigestAuth(*server.account)
    headers, graph = {"Content-Type": "text/turtle"}, {"graph": "urn:named"}
    assert requests.post(
        server.store, links, params=graph, headers=headers, auth=account, timeout=60
    ).ok
    for name, values in [
        *((name, dict([pair.split("=", 1)] if pair else [])) for name, pair, _ in ANSWERS),
        ("statistics", {}),
        ("by-identifier", {"id": "90000003"}),
        ("documents-covering", {"place": "France", "year": "1870"}),
    ]:
        known = named_queries.named(name)
        query = query_text.bind(known.text, known.terms(values, release._stored))
        expected = [[term.value if term else "" for term in row] for row in store.query(query)]
        assert expected
        assert sorted(server.rows(query, "urn:named")) == sorted(expected), name


def test_a_failed_push_leaves_the_graph_and_no_temporary_one(run, push, server, monkeypatch):
    run("publish", "-", "-o", "one", stdin=place(1, "A"))
    run("publish", "--sample", "-o", "two")
    push(server, "one", "urn:kept")
    before = sorted(server.rows(ALL, "urn:kept"))
    monkeypatch.setattr(triplestore, "PIECE_BYTES", 5000)
    pieces = triplestore._pieces
    for spoil in (lambda sent: sent[:-1], lambda sent: [*sent[:2], b"<broken"]):
        monkeypatch.setattr(
            triplestore, "_pieces", lambda dump, spoil=spoil: spoil(list(pieces(dump)))
        )
        result = push(server, "two", "urn:kept")
        assert (result.exit_code, "is as it was" in result.stderr) == (4, True)
        assert sorted(server.rows(ALL, "urn:kept")) == before
    graphs = server.rows("SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }", None)
    assert ["urn:kept"] in graphs
    assert not [name for [name] in graphs if "staging" in name]


def test_by_default_the_graph_is_the_one_that_skosmos_reads(run, server):
    run("publish", "-", "-o", "release", stdin=place(1, "A"))
    account = dict(zip(("user", "password"), server.account or (), strict=False))
    pushed = rameau_skos.push("release", endpoint=server.store, **account)
    config = rdflib.Graph().parse("release/skosmos.ttl")
    [graph] = config.objects(None, rdflib.URIRef("http://purl.org/net/skosmos#sparqlGraph"))
    assert (pushed.graph, pushed.triples) == (str(graph), len(server.rows(ALL, str(graph))))


class Mock(BaseHTTPRequestHandler):
    """A subclass gives `answer`, from a request's body to a status and content."""

    def respond(self):
        status, content = self.answer(self.rfile.read(int(self.headers.get("Content-Length", 0))))
        self.send_response(status)
        self.send_header("WWW-Authenticate", 'Basic realm="test"')
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_PUT = do_POST = do_DELETE = respond  # noqa: N815

    def relay(self, url, body):
        headers = {name: self.headers[name] for name in ("Accept", "Content-Type")}
        url += "?" + urlsplit(self.path).query
        answer = requests.request(self.command, url, data=body, headers=headers, timeout=60)
        return answer.status_code, answer.content

    def log_message(self, *_):
        pass


@contextmanager
def listening(handler):
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as front:
        threading.Thread(target=front.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{front.server_port}"
        finally:
            front.shutdown()


@pytest.fixture
def rdf4j(tmp_path):
    """The addresses of RDF4J's REST API, which GraphDB has too, in front of Oxigraph."""
    repository = "/rdf4j-server/repositories/data"

    class Rdf4j(Mock):
        def answer(self, body):
            service = urlsplit(self.path).path.removeprefix(repository)
            if service == "/rdf-graphs/service":
                return self.relay(behind.store, body)
            if self.command == "POST" and service == "" and b"query" in parse_qs(body):
                return self.relay(behind.query, body)
            if self.command == "POST" and service == "/statements" and b"update" in parse_qs(body):
                return self.relay(behind.query.replace("/query", "/update"), body)
            if self.command in ("PUT", "DELETE") and service in ("", "/statements"):
                # These two addresses stand for the whole repository, whatever ?graph= says.
                requests.delete(behind.store, timeout=60)
                return 204, b""
            return 404, b""

    with servers.oxigraph(tmp_path) as behind, listening(Rdf4j) as front:
        yield servers.Server(front + repository, behind.query)


@pytest.mark.parametrize("service", ["", "/", "/statements", "/rdf-graphs/service"])
def test_any_address_of_an_rdf4j_repository(run, push, rdf4j, service):
    update = {"update": "INSERT DATA { GRAPH <urn:other> { <urn:s> <urn:p> <urn:o> } }"}
    assert requests.post(rdf4j.store + "/statements", update, timeout=60).ok
    run("publish", "-", "-o", "release", stdin=place(1, "A"))
    result = push(rdf4j._replace(store=rdf4j.store + service), "release", "urn:g")
    assert (result.exit_code, "swapped" in result.stderr) == (0, True), result.stderr
    triples = len(Path("release/vocabulary.nt").read_bytes().splitlines())
    counts = rdf4j.rows("SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g", None)
    assert dict(counts) == {"urn:g": str(triples), "urn:other": "1"}


@pytest.fixture
def guarded(tmp_path):
    """A graph store with Basic authentication and no other service, in front of Oxigraph."""
    token = "Basic " + base64.b64encode("moi:sésame".encode()).decode()

    class Guard(Mock):
        def answer(self, body):
            if self.headers.get("Authorization") == token:
                return self.relay(behind.store, body)
            return 401, self.headers.get("Authorization", "").encode()

    with servers.oxigraph(tmp_path) as behind, listening(Guard) as front:
        yield servers.Server(f"{front}/graphs", behind.query, ("moi", "sésame"))


def test_basic_credentials_and_a_server_with_no_update_service(run, push, guarded):
    run("publish", "-", "-o", "release", stdin=place(1, "A"))
    refused = push(guarded._replace(account=("moi", "wrong-word")), "release", "urn:g")
    assert (refused.exit_code, "401" in refused.stderr, "wrong-word" in refused.output) == (
        4,
        True,
        False,
    )
    result = push(guarded, "release", "urn:g")
    assert (result.exit_code, "one request" in result.stderr) == (0, True)
    assert len(guarded.rows(ALL, "urn:g")) == len(
        Path("release/vocabulary.nt").read_bytes().splitlines()
    )


def test_in_french(run, push, guarded):
    run("publish", "-", "-o", "release", stdin=place(1, "A"))
    down = servers.Server(f"http://127.0.0.1:{servers.free_port()}/store", "")
    for server, said in (
        (guarded._replace(account=("moi", "autre")), "a répondu 401"),
        (guarded, "contient maintenant"),
        (down, "est injoignable"),
    ):
        printed = push(server, "release", "urn:g", "--lang", "fr").stderr
        assert said in printed
        if sys.platform != "win32":  # which words a refusal itself, in its own language
            assert english_in(printed.replace("Unauthorized", "")) == []  # the server's own word


def test_a_server_that_is_down_and_credentials_in_the_address(run, push):
    run("publish", "-", "-o", "release", stdin=place(1, "A"))
    address = f"127.0.0.1:{servers.free_port()}/store"
    assert push(servers.Server(f"http://{address}", ""), "release", "urn:g").exit_code == 4
    result = push(servers.Server(f"http://me:hidden@{address}", ""), "release", "urn:g")
    assert (result.exit_code, "hidden" in result.output) == (2, False)
    assert push(servers.Server(f"http://{address}", ""), ".", "urn:g").exit_code == 3
