"""0.2.0 wrote the release and the baseline in version-0.2.0/, and printed program.txt."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rameau_skos

STORED = Path(__file__).with_name("version-0.2.0")
NEW_TERMS = {"<https://w3id.org/rameau-skos/def#country>", "<https://schema.org/containedInPlace>"}
GAINING = 20  # the concepts and stubs of the release that those are stated of


@pytest.fixture(autouse=True)
def stored(run, tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    shutil.unpack_archive("release.zip")


def names(folder):
    return {path.name for path in Path(folder).iterdir()}


def test_a_program_prints_what_it_did():
    command = [sys.executable, "-X", "utf8", "program.py"]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    # Its diff with the old release counts the concepts that gain a country or a containing place.
    before, after = Path("program.txt").read_text("utf-8").split("'other': 1}")
    assert (result.stdout, result.stderr) == (f"{before}'other': {GAINING}}}{after}", "")


def test_the_baseline_accepts_the_values_that_it_held_as_one_finding():
    report = rameau_skos.validate(
        "other.ttl", shapes="shapes.ttl", select="short", baseline="baseline.json"
    )
    assert ([finding.value for finding in report.accepted], report.findings) == (
        ["Lutèce", "Paname"],
        (),
    )


def test_the_same_records_follow_the_release_and_gain_only_their_whereabouts():
    release = rameau_skos.publish("places.txt", output="next", previous="release", fail_on="never")
    assert release.manifest["previous"]["version"] == "2026-12-01"
    assert {kind: n for kind, n in release.changes.counts.items() if n} == {"other": GAINING}
    before, after = (
        set(Path(name, "vocabulary.nt").read_text("utf-8").splitlines())
        for name in ("release", "next")
    )
    assert before < after
    # Each new triple uses one of the two terms, or labels it.
    assert all(NEW_TERMS & set(line.split()[:2]) for line in after - before)
    old, new = (json.loads(Path(name, "release.json").read_bytes()) for name in ("release", "next"))
    assert old["counts"] | {"triples": len(after)} == new["counts"]
    # No place has a position here, and the empty file that 0.2.0 wrote for them is left out.
    assert json.loads(Path("release/places.geojson").read_bytes())["features"] == []
    assert names("release") - names("next") == {"places.geojson"}
    assert not rameau_skos.publish(
        "places.txt", output="third", previous="next", fail_on="never"
    ).changes
