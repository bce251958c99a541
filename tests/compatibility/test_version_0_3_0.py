"""0.3.0 wrote the release and the decisions in version-0.3.0/, and printed program.txt."""

import gzip
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rameau_skos
from helpers import uri


@pytest.fixture(autouse=True)
def stored(run, tmp_path):
    shutil.copytree(Path(__file__).with_name("version-0.3.0"), tmp_path, dirs_exist_ok=True)
    shutil.unpack_archive("release.zip")


def test_a_program_prints_what_it_did():
    command = [sys.executable, "-X", "utf8", "program.py"]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (result.stdout, result.stderr) == (Path("program.txt").read_text("utf-8"), "")


def test_the_same_settings_follow_a_release_of_one_dump_with_no_change(run):
    options = ["--formats", "ttl.gz", "--fail-on", "never", "--previous", "release"]
    assert run("publish", "places.txt", *options, "-o", "next").exit_code == 0
    assert not rameau_skos.diff("release", "next")
    assert b'"38544"' in gzip.decompress(Path("next/vocabulary.ttl.gz").read_bytes())


@pytest.mark.parametrize("table", ["decisions.csv", "decisions.xlsx"])
def test_a_table_keeps_the_choice_for_a_heading_and_that_for_one_record(table):
    rameau_skos.link("books.txt", authorities="authorities.txt", decisions=table, output="links.nt")
    triples = [line.split() for line in Path("links.nt").read_text("utf-8").splitlines()]
    subjects = [words[2] for words in triples if words[1] == "<http://purl.org/dc/terms/subject>"]
    assert subjects[:2] == [f"<{uri(3)}>", f"<{uri(2)}>"]
