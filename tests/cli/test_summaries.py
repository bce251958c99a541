"""What a command says at its end: few notes, each count once, and the verdict last."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from rdflib import SKOS

import rameau_skos
from helpers import place, unimarc

LOST_LINKS = [f"515 ## $5g$aNulle part {n}" for n in range(12)]
RECORDS = (
    unimarc(1, "Brest", *LOST_LINKS)
    + unimarc(2, "Un titre", tag="230")
    + unimarc(3, "Nantes", "515 ## $5g$aAilleurs")
)
BOOKS = "001 1\n200 1# $aTitre\n607 ## $aRennes$2rameau\n\n" + unimarc(1, "Brest")


@pytest.fixture(autouse=True)
def inputs(run):
    Path("in.txt").write_text(RECORDS, "utf-8")
    Path("books.txt").write_text(BOOKS, "utf-8")
    Path("in.ttl").write_text(f'<urn:a> a <{SKOS.Concept}> ; <{SKOS.prefLabel}> "Brest"@fr .')


@pytest.mark.parametrize(
    ("line", "verdict", "skips"),
    [
        ("validate in.txt", "Findings: ", 1),
        ("validate in.txt --format json", "Findings: ", None),
        ("validate in.txt -o report.html", "Findings: ", 1),
        ("fix in.txt -o out.txt", "Findings: ", 1),
        ("link books.txt --authorities in.txt -o links.ttl", "Findings: ", 1),
        ("convert in.txt --profile audit -o out.ttl", "Wrote ", 1),
        ("align in.txt --with in.ttl -o out.sssom.tsv", "Compared ", 1),
        ("publish in.txt -o release", "Published ", 1),
        ("diff in.ttl in.txt", "Concepts: ", 1),
    ],
)
def test_on_a_terminal_the_verdict_is_last_and_nothing_is_said_twice(line, verdict, skips):
    command = [sys.executable, "-m", "rameau_skos", *line.split()]
    said = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
    lines = said.decode().splitlines()
    assert lines[-1].startswith(verdict)
    assert lines.count(lines[-1]) == 1
    if skips:
        assert sum("a title (230)" in each or "an authority record" in each for each in lines) == 1


def test_the_changes_come_before_the_verdict_of_a_release(run):
    run("publish", "in.ttl", "-o", "one")
    said = run("publish", "in.ttl", "-o", "two", "--previous", "one").stderr
    assert said.endswith("\nPublished version 1.2 in two: 1 concept.\n")


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_notes_of_one_kind_are_folded_and_the_summary_keeps_them(run, lang):
    said = run("convert", "in.txt", "-o", "out.ttl", "--summary", "s.json", "--lang", lang).stderr
    note, folded, pointer, *rest = said.splitlines()
    assert ("Nulle part 0" in note, " 12 " in folded, "--summary" in pointer) == (True,) * 3
    assert not [line for line in rest if "Nulle part" in line]
    notices = json.loads(Path("s.json").read_bytes())["notices"]
    assert len(notices) == 13
    assert list(notices[0]) == ["file", "record", "line", "offset", "number", "cause"]


def test_a_rare_note_is_not_hidden_by_common_ones_even_from_the_cache(run):
    Path("in.txt").write_text(RECORDS + unimarc(4, "Lyon", "515 ## $5h$aRare"), "utf-8")
    rameau_skos.load("in.txt").close()
    said = run("diff", "in.txt", "in.ttl", "--summary", "s.json").stderr
    assert (said.count("Note: "), '"Rare"' in said) == (2, True)
    assert len(json.loads(Path("s.json").read_bytes())["notices"]) == 14


def test_align_leaves_the_notes_on_links_to_its_summary(run):
    said = run("align", "in.ttl", "--with", "in.txt", "-o", "m.sssom.tsv", "--summary", "s.json")
    assert ("makes no edge" in said.stderr, "13 notes" in said.stderr) == (False, True)
    assert len(json.loads(Path("s.json").read_bytes())["notices"]) == 13


def test_a_run_on_skos_speaks_only_of_concepts(run):
    result = run("validate", "in.ttl")
    assert result.stdout.splitlines()[-2].startswith("Checked 1 concept against ")
    assert result.stderr == ""
    assert not {"stubs", "records", "apply"} & set(result.stdout.split())
    assert "headings" in rameau_skos.validate("in.ttl").as_dict()["not_applicable"]


def test_rules_that_were_expected_of_skos_are_said_not_to_apply(run):
    assert "need records" in run("validate", "in.ttl", "--select", "skos,headings").stderr
    run("convert", "-", "-o", "dump.ttl", stdin=place(1, "A", "502 $3 90000009 $a Hors du lot"))
    assert "need records" in run("validate", "dump.ttl").stderr


def test_a_release_with_no_stub_is_said_to_escape_the_cataloguing_rules(run):
    run("publish", "-", "-o", "release", stdin=place(1, "A"))
    result = run("validate", "release")
    assert (result.exit_code, "need records" in result.stderr) == (0, True)
