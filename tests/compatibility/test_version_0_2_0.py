"""0.2.0 wrote the release and the baseline in version-0.2.0/, and printed program.txt."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rameau_skos

STORED = Path(__file__).with_name("version-0.2.0")


@pytest.fixture(autouse=True)
def stored(run, tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    shutil.unpack_archive("release.zip")


def test_a_program_prints_what_it_did():
    command = [sys.executable, "-X", "utf8", "program.py"]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (result.stdout, result.stderr) == (Path("program.txt").read_text("utf-8"), "")


def test_the_baseline_accepts_the_values_that_it_held_as_one_finding():
    report = rameau_skos.validate(
        "other.ttl", shapes="shapes.ttl", select="short", baseline="baseline.json"
    )
    assert ([finding.value for finding in report.accepted], report.findings) == (
        ["Lutèce", "Paname"],
        (),
    )


def test_the_same_records_follow_the_release_with_no_change():
    release = rameau_skos.publish("places.txt", output="next", previous="release", fail_on="never")
    assert (bool(release.changes), release.manifest["previous"]["version"]) == (False, "2026-12-01")
    old, new = (json.loads(Path(name, "release.json").read_bytes()) for name in ("release", "next"))
    assert old["counts"] == new["counts"]
    # No place has a position here, and the empty file that 0.2.0 wrote for them is left out.
    assert json.loads(Path("release/places.geojson").read_bytes())["features"] == []
    assert {path.name for path in Path("release").iterdir()} - {"places.geojson"} <= {
        path.name for path in Path("next").iterdir()
    }
