"""What the check page asks of the server. test_editor.py has the page itself."""

import json
import shutil
from base64 import b64decode

import lxml.html
import pytest
import rdflib

import servers
from helpers import link, place
from served import name

NO_NUMBER = "167 $w....b.....$a Vienne $g Isère\n502 $3 90000001 $w....b.....$a France\n"


def findings(response):
    assert response.ok, response.text
    rows = lxml.html.fromstring(response.content.decode()).xpath("//*[@data-rule]")
    return {row.get("data-rule"): row.xpath("string(code)") for row in rows}


def test_a_draft_with_no_number_is_checked_and_converted(site):
    response = site.post("en/check", NO_NUMBER.encode())
    assert findings(response)["pref-label-shared"] == "167 $w....b.....$a Vienne $g Isère"
    assert response.headers["cache-control"] == "no-store"
    turtle = site.post("en/check?answer=turtle", NO_NUMBER.encode()).content
    assert rdflib.Literal("Vienne (Isère)", "fr") in rdflib.Graph().parse(data=turtle).objects()


def test_only_accepted_fixes_are_made_and_the_bytes_stay(site):
    fields = [link("502", 1, "Gaule"), "624 $a 914", "624 $a 912"]
    draft = place(50, "Évry $g Essonne", *fields).replace("\n", "\r\n").encode("utf-16")
    answer = site.post("en/check?answer=fixed&accept=link-heading-stale&unsafe=true", draft).json()
    mended = draft.decode("utf-16").replace("Gaule", "France").encode("utf-16")
    assert b64decode(answer["records"]) == mended
    assert lxml.html.fromstring(answer["page"]).xpath("//*[@data-fix]/@data-rule") == [
        "domain-order"
    ]
    assert site.post("en/check?answer=fixed", draft).status_code == 400


def test_what_cannot_be_checked_says_why(site):
    answers = [
        site.post("fr/check?lang=fr", b"Bonjour"),
        site.post("fr/check?lang=fr", b"<http://a/a> <http://a/b> <http://a/c> ."),
        site.post("fr/check?lang=fr", b"x" * 1_000_001),
    ]
    assert [answer.status_code for answer in answers] == [400, 400, 413]
    for answer, words in zip(answers, ("Rien à vérifier", "du RDF", "dépasse"), strict=True):
        assert words in answer.text


def on_screen(site, text, **more):
    answer = site.post("en/editor", json.dumps({"text": text, **more}).encode())
    return lxml.html.fromstring(answer.json()["page"])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("123 $a Perrier", "Skipped, and not checked (1)"),
        ("100 ## $a19850619afrey50\n220 ## $aMédicis", "Skipped, and not checked (1)"),
        ("LDR 00000nz  a2200000n  4500\n180 ## $xHistory", "Skipped, and not checked (1)"),
        ("176 $a Lascaux", "Could not be checked (1)"),
        ("001 12\n215 ## $aZyx", "is taken for a copy"),
    ],
)
def test_only_a_slip_is_a_fault_and_no_flag_is_advised(site, text, said):
    shown = on_screen(site, text).text_content()
    assert said in shown
    assert "--" not in shown


def test_a_duplicate_is_linked_to_even_if_it_is_among_the_drafts(site):
    drafts = place(37, "Givet $g Ardennes") + place(38, "Givet $g Ardennes")
    links = on_screen(site, drafts).xpath("//*[@data-rule='pref-label-shared']//a/@href")
    assert [each.rpartition("/")[2] for each in links] == [name(38), name(37)]


def test_a_refusal_does_not_pass_to_a_record_with_a_like_name(site):
    first, second = (f"167 $w....b.....$a Lieu {n} $g oise\n\n" for n in (1, 2))
    refusal = on_screen(site, first).xpath("//*[@data-rule='location-misspelt']/@data-refusal")
    refused = [json.loads(*refusal)]

    def headings(text):
        return on_screen(site, text, refused=refused).xpath("//*[@data-refused]/../../h2/text()")

    assert headings(second + first.replace("Lieu", "Lieux")) == ["Lieux 1 (oise) "]
    assert headings(second + first.replace("oise", "Oise")) == []


def test_a_check_needs_neither_the_served_records_nor_the_cache(tmp_path):
    served = tmp_path / "places.txt"
    served.write_text(place(1, "France", "611 $a SECRET"), "utf-8")
    draft = place(2, "Zzyzx", link("502", 1, "Gaule")).encode()
    with servers.ours(tmp_path, served) as server:
        assert server.get("sparql", query="ASK {}").ok
        served.unlink()
        shutil.rmtree(tmp_path / "cache")
        response = server.post("en/check", draft)
        assert {"link-heading-stale", "link-not-reciprocal"} <= findings(response).keys()
        assert "SECRET" not in response.text
        assert not holds(tmp_path, b"Zzyzx")


def test_a_late_check_is_ended_and_leaves_none_of_the_text(tmp_path):
    drafts = "".join(place(n, f"Zzyzx {n}") for n in range(1, 9000)).encode()
    with servers.ours(tmp_path, "--sample", "--query-timeout", 0.2) as server:
        response = server.post("en/check", drafts)
        assert (response.status_code, response.text) == (504, "The check was ended after 0.2 s.\n")
        assert not holds(tmp_path / "tmp", b"Zzyzx")
        assert not list(tmp_path.glob("tmp/*/records.sqlite"))[1:]  # but that of the sample


def holds(folder, text):
    # The store may still be under way.
    files = [path for path in folder.rglob("*.sqlite") if path.is_file()]
    return any(text in path.read_bytes() for path in files)
