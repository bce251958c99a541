"""The files in version-1/ were written by the first release, and program.txt was printed by it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rameau_skos
import servers
from helpers import dump, place, uri

STORED = Path(__file__).with_name("version-1")


@pytest.fixture(autouse=True)
def stored(run, tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    for name in ("release", "harvest"):
        shutil.unpack_archive(f"{name}.zip")


def test_a_program_prints_what_it_did():
    command = [sys.executable, "-X", "utf8", "program.py"]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (result.stdout, result.stderr) == (Path("program.txt").read_text("utf-8"), "")


def test_the_settings_give_the_same_dump_and_summary(run):
    assert run("convert", "places.txt", "-o", "new.ttl", "--summary", "new.json").exit_code == 0
    assert Path("new.ttl").read_bytes() == Path("places.ttl").read_bytes()
    old, new = (json.loads(Path(name).read_bytes()) for name in ("summary.json", "new.json"))
    assert {key: new[key] for key in old} == old


def test_the_baseline_accepts_what_it_did():
    assert len(rameau_skos.validate("places.txt", baseline="baseline.json").accepted) == 12


def test_the_harvest_opens_whole(run):
    assert dump(Path("harvest")) == dump(Path("places.txt"))
    assert run("publish", "harvest", "-o", "new").exit_code == 0
    assert json.loads(Path("new/release.json").read_bytes())["retrieved"] == "2026-12-25"


def test_the_release_is_converted_checked_and_queried(run):
    lines = Path("release/vocabulary.nt").read_text("utf-8").splitlines()
    assert sorted(run("convert", "release", "--to", "nt").stdout.splitlines()) == sorted(lines)
    assert rameau_skos.validate("release").checked["concepts"] == 5
    rows = rameau_skos.query("release", named="descendants", values={"place": "France"})
    assert [row["heading"] for row in rows] == ["Bretagne (France)", "Brest (Finistère)"]


def test_the_release_gives_its_concepts():
    with rameau_skos.load("release") as places:
        assert (len(places), places["90000005"].is_deprecated) == (4, True)
        assert [part.kind for part in places["90000004"].parts] == [
            "entry",
            "inversion",
            "qualifier",
        ]


def test_the_release_is_followed_by_one_that_keeps_its_uris(run):
    Path("more.txt").write_text(place(6, "Léon"))
    result = run("publish", "places.txt", "more.txt", "-o", "release", "--previous", "release")
    assert result.exit_code == 0
    counts = json.loads(Path("release/changes.json").read_bytes())["counts"]
    # The four live concepts gain bnf-onto:FRBNF, and lose nothing.
    assert {kind: count for kind, count in counts.items() if count} == {"added": 1, "other": 4}
    assert rameau_skos.load("release")["90000005"].is_deprecated


def test_the_release_is_published_again_as_it_was():
    again = rameau_skos.publish("release", output="again", version="3")
    assert not rameau_skos.diff("release", again)
    assert again.manifest["retrieved"] == "2026-12-01"


def test_the_release_is_linked_to(run):
    Path("books.txt").write_text("001 1\n200 1# $aTitre\n607 ## $aBreizh$2rameau\n")
    assert str(uri(2)) in run("link", "books.txt", "--authorities", "release", "--to", "nt").stdout


def test_the_release_is_served(tmp_path):
    with servers.ours(tmp_path, "release") as server:
        assert server.get("search", q="breizh").json()["results"][0]["uri"] == str(uri(2))
        assert server.get("sparql", query="ASK { ?c owl:deprecated true }").json()["boolean"]


def test_the_release_is_pushed(tmp_path):
    with servers.oxigraph(tmp_path) as server:
        pushed = rameau_skos.push("release", endpoint=server.store, graph="urn:g")
    assert pushed.triples == len(Path("release/vocabulary.nt").read_bytes().splitlines())
