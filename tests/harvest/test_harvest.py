import json
import subprocess
import sys
import threading
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import pytest
from lxml import etree
from rdflib import OWL, SKOS, URIRef

from catalogue_server import FAILED, Answer, by_ark, serving, sru_page
from helpers import (
    as_xml,
    dump,
    graph,
    link,
    number,
    place,
    texts,
    to_pymarc,
    uri,
    vocabulary,
    xml_records,
)
from rameau_skos._harvest import client, fetches, selection
from rameau_skos._model.identifiers import ark

TREE = (
    place(1, "France", link("302", 2, "Bretagne"))
    + place(
        2, "Bretagne", link("502", 1, "France"), link("302", 3, "Léon"), link("302", 99, "Parti")
    )
    + place(3, "Léon", link("502", 2, "Bretagne"), link("302", 4, "Brest"), link("302", 2, "B"))
    + place(4, "Brest", link("502", 3, "Léon"))
)
RECORDS = to_pymarc(TREE + "".join(place(n, f"Lieu é {n}") for n in range(5, 26)))
WHOLE = dump(as_xml(RECORDS))
HTML = b"<!DOCTYPE html><html><body>Maintenance</body></html>"


@pytest.fixture
def server(monkeypatch):
    # No test may fall back on a live service.
    monkeypatch.setattr("rameau_skos._harvest.harvester.ENDPOINTS", {})
    with serving() as catalogue:
        catalogue.records = by_ark(xml_records(RECORDS))
        yield catalogue


@pytest.fixture
def harvest(run, server):
    options = ["-o", "h", "--endpoint", server.url, "--delay", 0, "--page-size", 10]
    return lambda *arguments: run("harvest", *options, *arguments)


def manifest():
    return json.loads(Path("h/harvest.json").read_bytes())


def test_harvest_then_publish(harvest, run, server):
    assert harvest().exit_code == 0
    assert (dump(Path("h")), len(server.requests)) == (WHOLE, 3)
    assert "ram_ge" in server.requests[0]["query"]
    assert all(agent.startswith("rameau-skos/") for agent in server.agents)
    kept = [path.read_bytes() for path in sorted(Path("h").glob("*/*"))]
    assert kept == list(map(server.sru, server.requests))
    assert run("publish", "h", "-o", "r", "--fail-on", "never").exit_code == 0
    assert f'retrievedOn "{date.today()}"' in Path("r/void.ttl").read_text("utf-8")


def test_a_second_run_needs_only_the_folder_and_drops_withdrawn_records(harvest, run, server):
    harvest("--query", "aut.anywhere all x", "--dialect", "unimarc")
    del server.records[ark("90000025")]
    assert run("harvest", "-o", "h", "--delay", 0).exit_code == 0
    last = server.requests[-1]
    assert (last["query"], last["recordSchema"]) == ("aut.anywhere all x", "unimarcxchange")
    assert dump(Path("h")) == dump(as_xml(RECORDS[:-1]))
    assert sorted(path.name for path in Path("h").iterdir()) == ["fetch-0002", "harvest.json"]
    assert harvest("--query", "other").exit_code == 2
    assert harvest("--query", "other", "--force").exit_code == 0


def shifted(server, asked):
    return server.sru(asked, dict(reversed(server.records.items())))


PASSING_FAULTS = {
    "an error page with status 200": lambda *_: HTML,
    "an empty body": lambda *_: b"",
    "a 503": lambda *_: Answer(status=503),
    "a proxy's 522": lambda *_: Answer(status=522),
    "a cut-off body": lambda server, asked: server.sru(asked)[:-300],
    "a broken connection": lambda *_: Answer(b"<srw", headers=[("Content-Length", "999")]),
    "a short page": lambda server, asked: server.sru(asked, most=3),
    "an empty page": lambda server, asked: server.sru(asked, most=0),
    "no hit all of a sudden": lambda *_: sru_page([], 0),
    "the first page again": lambda server, asked: server.sru(asked | {"startRecord": "1"}),
    "another order": shifted,
    "failed records": lambda s, asked: s.sru(asked, dict.fromkeys(s.records, FAILED)),
}


@pytest.mark.parametrize("fault", PASSING_FAULTS.values(), ids=PASSING_FAULTS)
def test_a_passing_fault_loses_nothing(harvest, server, fault):
    server.fault = lambda rank, asked: fault(server, asked) if rank == 2 else None
    assert harvest().exit_code == 0
    converted = vocabulary(Path("h")).summary
    assert (converted.damaged, converted.read, dump(Path("h"))) == ((), 25, WHOLE)


def test_a_deletion_on_the_way_does_not_hide_the_record_that_slips_past(harvest, server):
    def delete_the_first(rank, _):
        if rank == 2:
            del server.records[ark("90000001")]

    server.fault = delete_the_first
    assert (harvest().exit_code, dump(Path("h"))) == (0, dump(as_xml(RECORDS[1:])))


def replace_a_record(server, old, new):
    """The total stays the same, and every later record moves up."""
    del server.records[ark(number(old))]
    server.records |= by_ark(xml_records(to_pymarc(place(new, "Nouveau"))))


def held_by(server):
    return dump("<collection>" + "".join(server.records.values()) + "</collection>")


def test_a_shift_between_a_failed_run_and_its_resumption_is_mended(harvest, server):
    server.fault = lambda rank, _: Answer(status=404) if rank == 2 else None
    assert harvest().exit_code == 4
    replace_a_record(server, 6, 50)
    assert (harvest().exit_code, dump(Path("h"))) == (0, held_by(server))
    assert vocabulary(Path("h")).summary.read == 25


@pytest.mark.parametrize("moment", [2, 3])
def test_a_shift_within_one_run_is_mended(harvest, server, moment):
    server.fault = lambda rank, _: replace_a_record(server, 6, 50) if rank == moment else None
    assert (harvest().exit_code, dump(Path("h"))) == (0, held_by(server))


def test_records_that_never_stop_shifting_are_an_incomplete_harvest(harvest, server):
    server.fault = lambda rank, _: replace_a_record(server, rank, 25 + rank)
    result = harvest()
    assert (result.exit_code, "kept changing" in result.stderr) == (1, True)


def test_an_order_that_changes_with_each_page_size_is_no_gap(harvest, server):
    server.fault = lambda rank, asked: shifted(server, asked) if rank % 3 == 0 else None
    assert (harvest().exit_code, dump(Path("h"))) == (0, WHOLE)


@pytest.mark.parametrize("most", [1, 2])
def test_a_server_with_tiny_pages(harvest, server, most):
    server.fault = lambda _, asked: server.sru(asked, most=most)
    assert (harvest().exit_code, dump(Path("h"))) == (0, WHOLE)


def test_a_response_that_drips_is_ended_by_the_time_out(harvest, server):
    ended = threading.Event()

    def drops():
        while not ended.wait(0.02):
            yield b" "

    server.fault = lambda *_: Answer(drops())
    result = harvest("--timeout", 0.3, "--retries", 0)
    ended.set()
    assert (result.exit_code, "--timeout" in result.stderr) == (4, True)


def test_requests_are_spaced_and_retry_after_is_honoured(harvest, server, monkeypatch):
    waits = []
    monkeypatch.setattr(client.time, "sleep", waits.append)
    monkeypatch.setattr(client.time, "monotonic", lambda: 100.0)
    faults = {2: Answer(status=429, headers=[("Retry-After", "30")]), 3: HTML, 4: HTML}
    server.fault = lambda rank, _: faults.get(rank)
    assert harvest("--delay", 1).exit_code == 0
    assert waits == [0, 1, 30, 4, 8, 1]


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (HTML, "an HTML page"),
        (Answer(status=404), "404"),
        (Answer(status=503, headers=[("Retry-After", "20000")]), "pause"),
        (b" " * 50_000, "in one response"),
    ],
)
def test_a_lasting_fault_is_status_4_and_the_old_records_stay(
    harvest, server, monkeypatch, answer, said
):
    monkeypatch.setattr(client, "MAX_RESPONSE_BYTES", 40_000)
    harvest()
    server.fault = lambda rank, _: answer if rank > 4 else None
    result = harvest("--retries", 1)
    assert (result.exit_code, said in result.stderr, dump(Path("h"))) == (4, True, WHOLE)


def test_a_silent_server_times_out(harvest, server):
    released = threading.Event()
    server.fault = lambda *_: released.wait(30) and None
    result = harvest("--timeout", 0.1, "--retries", 0)
    released.set()
    assert (result.exit_code, "--timeout" in result.stderr) == (4, True)


def test_an_incomplete_harvest_is_marked_and_refused(harvest, run, server):
    server.records[ark("90000007")] = FAILED
    result = harvest()
    assert (result.exit_code, manifest()["complete"]) == (1, False)
    assert "FRBNF90000007" in result.stderr
    assert "erreur de traitement" in result.stderr
    assert ark("90000007") in server.requests[-1]["query"]
    publish = ["publish", "h", "-o", "r", "--fail-on", "never"]
    assert ("incomplete" in run(*publish).stderr, Path("r").exists()) == (True, False)
    run(*publish, "--force")
    assert json.loads(Path("r/release.json").read_bytes())["counts"]["concepts"] == 24


def test_an_incomplete_fetch_replaces_a_complete_one_only_if_forced(harvest, server):
    harvest()
    server.fault = lambda _, asked: server.sru(asked | {"startRecord": "1"})
    result = harvest()
    assert (result.exit_code, "announced 25 records, and gave 10" in result.stderr) == (1, True)
    assert (manifest()["complete"], dump(Path("h"))) == (True, WHOLE)
    assert (harvest("--force").exit_code, manifest()["complete"]) == (1, False)


def test_a_search_with_no_hit_empties_nothing(harvest, server):
    harvest()
    server.records.clear()
    assert (harvest().exit_code, dump(Path("h"))) == (3, WHOLE)


def test_a_killed_run_resumes_without_fetching_a_page_twice(harvest, run, server):
    command = [sys.executable, "-m", "rameau_skos", "harvest", "-o", "h", "--endpoint", server.url]
    for last in (2, 4):
        process = subprocess.Popen([*command, "--delay", "0", "--page-size", "10"])
        server.fault = lambda rank, _, last=last, p=process: p.kill() if rank == last else None
        assert process.wait() != 0
        result = run("convert", "h")
        assert (result.exit_code, "interrupted" in result.stderr) == (1, True)
    assert (harvest().exit_code, dump(Path("h"))) == (0, WHOLE)
    assert [asked["startRecord"] for asked in server.requests] == ["1", "10", "10", "19", "19"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], [2]),
        (["--follow", "narrower"], [2, 3, 4]),
        (["--follow", "narrower", "--depth", 1], [2, 3]),
        (["--follow", "broader"], [1, 2]),
        (["--depth", 1], [1, 2, 3]),
    ],
)
def test_links_are_followed(harvest, arguments, expected):
    result = harvest("90000002", *arguments)
    assert (result.exit_code, "FRBNF90000099" in result.stderr) == (0, 3 in expected)
    assert dump(Path("h")) == dump(as_xml([RECORDS[n - 1] for n in expected]))


def test_identifiers_in_any_spelling(harvest, server):
    lines = ["Identifiant", f'"{uri(3)}";', "", "# fin", f"catalogue.bnf.fr/{ark('90000004')}"]
    Path("list.csv").write_text("\r\n".join(lines), "utf-16")
    # This server knows only one identifier at a time.
    server.fault = lambda _, asked: sru_page([], 0) if asked["maximumRecords"] != "1" else None
    assert harvest("frbnf 900000016", ark("90000002"), "--identifiers", "list.csv").exit_code == 0
    assert dump(Path("h")) == dump(TREE)


def test_an_identifier_that_the_server_lacks_is_a_gap(harvest):
    result = harvest("90000001", "90000098")
    assert (result.exit_code, "no such record" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    "arguments",
    [
        ['1" or aut.type any "*'],
        ["FRBNF900000017"],
        [ark("90000001")[:-1] + "c"],
        ["90000001", "027244520"],
        ["--source", "idref", "--query", "x"],
        ["--delay", "-1"],
    ],
)
def test_wrong_usage_sends_and_writes_nothing(harvest, server, arguments):
    assert (harvest(*arguments).exit_code, server.requests, Path("h").exists()) == (2, [], False)


def test_a_servers_own_identifier_is_one_term_in_cql(harvest, server):
    server.records['a" or * \\'] = FAILED
    harvest()
    assert r'any "a\" or \* \\")' in server.requests[-1]["query"]


def test_the_unconfirmed_terms_are_settings(harvest, server):
    Path("rameau-skos.toml").write_text("[harvest]\nidentifier-query = 'x.persistentid any {}'")
    harvest("90000001")
    assert server.requests[0]["query"] == f'x.persistentid any "{ark("90000001")}"'


def test_the_files_of_finder_and_explorer_are_passed_over(harvest, run):
    Path("h").mkdir()
    for name in (".DS_Store", "Thumbs.db", "desktop.ini"):
        Path("h", name).write_bytes(b"\0")
    assert harvest().exit_code == 0
    # An unfinished fetch has no list of its responses, so its folder is read.
    content = manifest()
    content |= {"fetches": [], "unfinished": content["fetches"][0]}
    Path("h/harvest.json").write_text(json.dumps(content))
    before = run("convert", "h").output
    Path("h/fetch-0001/._page.xml").write_bytes(b"\0\5\x16\7")
    assert run("convert", "h").output == before


def test_other_folders_and_running_harvests_are_left_alone(harvest, server):
    with fetches.locked(Path("h")):
        assert "Another harvest" in harvest().stderr
    Path("h/mine.txt").write_text("mine")
    assert (harvest().exit_code, server.requests) == (2, [])


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [('version": 1', 'version": 2', "Upgrade"), ('"fetch-0001"', '".."', "damaged")],
)
def test_a_later_or_damaged_folder_is_refused(harvest, run, old, new, said):
    harvest()
    path = Path("h/harvest.json")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    for result in (run("convert", "h"), harvest()):
        assert (result.exit_code, said in result.stderr) == (3, True)


def test_the_real_diagnostic(corpus, harvest, server):
    server.fault = lambda *_: (corpus / "intermarc/sru-diagnostic.xml").read_bytes()
    result = harvest()
    assert (result.exit_code, "termes non supportée" in result.stderr) == (4, True)


def test_the_real_pages(corpus, harvest, server):
    first, last = (
        (corpus / f"intermarc/sru-{name}-page.xml").read_bytes()
        for name in ("topics-first", "last")
    )
    overlap = first[first.rindex(b"<srw:record>") : first.rindex(b"</srw:records>")]
    last = last.replace(b"<srw:records>", b"<srw:records>" + overlap)
    pages = {
        "1": first.replace(b"Records>26218<", b"Records>31<"),
        "30": last.replace(b"Records>1<", b"Records>31<"),
    }
    server.fault = lambda _, asked: pages[asked["startRecord"]]
    assert "Fetched 31 records in 2 requests" in harvest().stderr
    assert dump(Path("h"), topics=True) == dump(first, topics=True)


def test_the_real_failed_records_are_asked_for_again(corpus, harvest, server):
    page = (corpus / "unimarc/sru-failed-records.xml").read_bytes()
    page = page.replace(b"Records>3175<", b"Records>50<").replace(b"Position>51<", b"Position><")
    server.fault = lambda rank, _: page if rank == 1 else None
    result = harvest("--query", 'bib.anywhere all "gustave flaubert"')
    assert (result.exit_code, result.stderr.count("1/131"), len(server.requests)) == (1, 3, 4)
    assert 'bib.persistentid any "ark:/12148/cb44197289w"' in str(server.requests)


@pytest.fixture
def idref(corpus, server):
    for record in etree.parse(corpus / "unimarc/idref-places.xml").getroot():
        ppn = record.findtext("controlfield[@tag='001']")
        server.changes[ppn] = "2026-01-01", etree.tostring(record, encoding="unicode")
    return server


def test_idref_in_full_then_by_changes(corpus, harvest, idref):
    assert harvest("--source", "idref").exit_code == 0
    assert dump(Path("h")) == dump(corpus / "unimarc/idref-places.xml")
    assert (idref.requests[1]["set"], len(idref.requests)) == ("c", 5)

    idref.today = "2026-02-10"
    assert "Fetched 0 records since 2026-01-10" in harvest().stderr

    # The record's own date stays as it was.
    paris, vienna = "027244520", "027350843"
    idref.changes[paris] = "2026-02-10", idref.changes[paris][1].replace(">Paris (", ">Lutèce (")
    idref.changes[vienna] = "2026-02-11", None
    assert "1 record and 1 deletion since 2026-02-10" in harvest().stderr
    g = graph(Path("h"))
    assert texts(g, URIRef(f"http://www.idref.fr/{paris}/id"), SKOS.prefLabel) == [
        "Lutèce (France)"
    ]
    assert list(g.subjects(OWL.deprecated)) == [URIRef(f"http://www.idref.fr/{vienna}/id")]
    assert (harvest("--full").exit_code, len(manifest()["fetches"])) == (0, 1)
    assert vocabulary(Path("h")).summary.converted == 158


@pytest.fixture
def repository(server):
    """Sixty made-up records, which changed a week apart."""
    for rank, record in enumerate(
        xml_records(to_pymarc("".join(map(place, range(1, 61), "A" * 60))))
    ):
        day = date(2024, 1, 1) + timedelta(weeks=rank)
        server.changes[f"FRBNF{number(rank + 1)}"] = day.isoformat(), record
    server.earliest = "2024-02-01T00:00:00Z"  # which is wrong, as it can be
    return server


def test_lists_are_asked_for_in_windows_that_leave_nothing_out(harvest, repository):
    assert "Fetched 60 records" in harvest("--source", "idref").stderr
    _, *windows = repository.requests
    assert ("from" in windows[0], "until" in windows[-1], len(windows)) == (False, False, 24)
    for earlier, later in pairwise(windows):
        assert date.fromisoformat(earlier["until"]) + timedelta(1) == date.fromisoformat(
            later["from"]
        )


@pytest.mark.parametrize("policy", ["no", "transient"])
def test_changes_alone_are_not_trusted_if_deletions_may_go_unlisted(harvest, repository, policy):
    repository.deleted_record = policy
    harvest("--source", "idref")
    repository.changes.popitem()
    assert "does not promise to list deletions" in harvest().stderr
    assert (vocabulary(Path("h")).summary.read, len(manifest()["fetches"])) == (59, 1)


def test_a_record_that_leaves_a_list_hides_no_other(harvest, repository):
    def withdraw_the_first(rank, _):
        if rank == 3:
            del repository.changes[f"FRBNF{number(1)}"]

    Path("rameau-skos.toml").write_text("[harvest]\nwindow-days = 0")
    repository.fault = withdraw_the_first
    assert harvest("--source", "idref").exit_code == 0
    assert (uri(51), SKOS.prefLabel, None) in graph(Path("h"))


def test_a_list_size_that_is_one_too_many_is_an_estimate(harvest, repository):
    Path("rameau-skos.toml").write_text("[harvest]\nwindow-days = 0")
    repository.fault = lambda _, asked: repository.oai(asked).replace(b'Size="60"', b'Size="61"')
    result = harvest("--source", "idref")
    assert (result.exit_code, "estimate" in result.stderr, manifest()["complete"]) == (
        0,
        True,
        True,
    )


def test_an_expired_token_starts_the_list_again(corpus, harvest, idref):
    idref.fault = lambda rank, _: idref.error("badResumptionToken") if rank == 3 else None
    assert harvest("--source", "idref").exit_code == 0
    assert dump(Path("h")) == dump(corpus / "unimarc/idref-places.xml")


@pytest.mark.parametrize(
    ("fault", "status", "said"),
    [
        (lambda server, _: server.error("badArgument"), 4, "badArgument: Non"),
        (
            lambda server, asked: server.oai(asked | {"resumptionToken": "|9|0"}),
            1,
            "same resumption",
        ),
        (lambda server, asked: server.oai(asked).replace(b">|9|50<", b"><"), 1, "and gave 50"),
    ],
)
def test_faults_of_oai_pmh(harvest, idref, fault, status, said):
    idref.fault = lambda _, asked: fault(idref, asked)
    result = harvest("--source", "idref")
    assert (result.exit_code, said in result.stderr) == (status, True)


def test_topics_asks_the_bnf_for_all_of_rameau_and_the_folder_remembers(harvest, server):
    assert harvest("--topics").exit_code == harvest().exit_code == 0
    assert harvest("--topics").exit_code == 0
    assert {asked["query"].split(" and ")[0] for asked in server.requests} == {
        '(aut.type any "ram")'
    }
    assert "no --query" in harvest("--topics", "--query", "x").stderr


def test_topics_does_not_replace_a_harvest_of_places_unasked(harvest):
    harvest()
    assert "--force" in harvest("--topics").stderr
    assert harvest("--topics", "--force").exit_code == 0


def test_topics_asks_idref_for_each_set_and_notes_an_empty_one(corpus, harvest, idref):
    idref.fault = lambda _, asked: (
        idref.error("noRecordsMatch") if asked.get("set") == "l" else None
    )
    result = harvest("--source", "idref", "--topics")
    assert [asked["set"] for asked in idref.requests if "set" in asked] == ["c", "j", "l"]
    assert (result.exit_code, result.stderr.count("nothing in the set")) == (0, 1)
    assert dump(Path("h")) == dump(corpus / "unimarc/idref-places.xml")


def test_a_ppn_names_idref(harvest, idref):
    assert harvest("https://www.idref.fr/027244520").exit_code == 0
    assert vocabulary(Path("h")).summary.concepts == 1


def test_every_real_ark_is_taken(corpus):
    assert len(selection.read_identifiers([], [corpus / "intermarc/place-arks.txt"])) == 64_726
