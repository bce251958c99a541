"""What GitHub asks of SARIF, and GitLab of JUnit."""

import io
import json
from dataclasses import replace
from pathlib import Path

import pytest
from lxml import etree
from rdflib import SKOS

import rameau_skos
from helpers import as_iso2709, check, link, place, to_pymarc

# One violation and one warning.
FAULTY = place(2, "B", "502 $3 90000002 $w....b.....$a B", "610 $a Source $u x")


def sarif_run(report):
    stream = io.BytesIO()
    report.write(stream, "sarif")
    [run] = json.loads(stream.getvalue())["runs"]
    return run


def with_findings(report, findings):
    return rameau_skos.Report(replace(report._outcome, findings=tuple(findings)))


def places_in(run):
    places = (result["locations"][0]["physicalLocation"] for result in run["results"])
    return {(place["artifactLocation"]["uri"], place["region"]["startLine"]) for place in places}


def test_a_finding_with_no_file_has_a_location():
    report = check(FAULTY)
    nowhere = [replace(finding, file=None, line=None, field=None) for finding in report.findings]
    assert places_in(sarif_run(with_findings(report, nowhere))) == {("unknown-file", 1)}


def test_a_finding_with_no_line_has_a_region(run):
    Path("été.mrc").write_bytes(as_iso2709(to_pymarc(FAULTY)))
    report = rameau_skos.validate("été.mrc", ignore="top-concept-missing")
    assert places_in(sarif_run(report)) == {("%C3%A9t%C3%A9.mrc", 1)}


def test_the_findings_of_two_rdf_files_have_locations(run):
    for name in "ab":
        Path(f"{name}.ttl").write_text(
            f'<urn:{name}> a <{SKOS.Concept}> ; <{SKOS.prefLabel}> "{name}"@fr, "autre"@fr .'
        )
    places = places_in(sarif_run(rameau_skos.validate(["a.ttl", "b.ttl"])))
    assert places
    assert all(file and line >= 1 for file, line in places)


@pytest.mark.parametrize(("warnings", "is_cut"), [(24_999, False), (25_002, True)])
def test_sarif_keeps_the_most_severe_findings_and_says_so(warnings, is_cut):
    report = check(FAULTY)
    violation, *_, warning = (f for f in report.findings if f.severity != "info")
    run = sarif_run(with_findings(report, [violation, *[warning] * warnings]))
    assert [result["level"] for result in run["results"]] == ["error", *["warning"] * 24_999]
    said = [note["message"]["text"] for note in run["invocations"][0]["toolExecutionNotifications"]]
    expected = (
        "Only 25,000 findings are listed, the most severe. "
        "And 3 more, which the other formats list."
    )
    assert said[:-1] == ([expected] if is_cut else [])
    assert said[-1].startswith(f"GitHub shows only 5,000 of these {warnings + 1:,} findings")


def fingerprints(records):
    Path("in.mrc").write_bytes(as_iso2709(to_pymarc(records)))
    results = sarif_run(rameau_skos.validate("in.mrc", select="record,links,notes"))["results"]
    return {
        each["partialFingerprints"]["primaryLocationLineHash"]: each["message"]["text"]
        for each in results
    }, len(results)


def test_findings_that_share_a_line_keep_their_own_fingerprints_when_records_move(run):
    records = FAULTY + place(3, "C", "610 $a Source $u x", "610 $a Autre $u x")
    (before, count), (after, _) = fingerprints(records), fingerprints(place(1, "A") + records)
    assert len(before) == count > 3
    assert before.keys() < after.keys()
    assert {text[:17] for text in before.values()} == {"in.mrc: record 1:", "in.mrc: record 2:"}


@pytest.mark.parametrize("format", ["sarif", "junit", "html"])
def test_a_report_says_which_findings_can_be_fixed(format):
    report = check(place(1, "A", link("502", 2, "B")) + place(2, "B"))
    fixable = sum(bool(finding.fix) for finding in report.findings)
    report.write(stream := io.BytesIO(), format)
    assert 0 < fixable < len(report.findings)
    assert stream.getvalue().count(b"Fixed by: rameau-skos fix") == fixable


def test_every_rule_has_descriptions_of_a_length_that_github_takes(tmp_path):
    (tmp_path / "own.ttl").write_text(
        f"@prefix sh: <http://www.w3.org/ns/shacl#> . <urn:bare> sh:targetClass <{SKOS.Concept}> ."
        f' <urn:long> sh:targetClass <{SKOS.Concept}> ; sh:description "{"word " * 300}" .'
    )
    rules = sarif_run(check(FAULTY, shapes=[tmp_path / "own.ttl"]))["tool"]["driver"]["rules"]
    assert {"bare", "long", "source-url-invalid"} < {rule["id"] for rule in rules}
    for rule in rules:
        short, full = rule["shortDescription"]["text"], rule["fullDescription"]["text"]
        assert 0 < len(short) <= len(full) <= 1024


def test_junit_errors_and_skipped_tests_have_content(run):
    Path("cut.mrc").write_bytes(as_iso2709(to_pymarc(place(1, "A") + place(2, "B")))[:-20])
    Path("in.ttl").write_text(f'<urn:a> a <{SKOS.Concept}> ; <{SKOS.prefLabel}> "a"@fr .')
    damaged, skos = (
        etree.fromstring(run("validate", name, "--format", "junit").stdout_bytes)
        for name in ("cut.mrc", "in.ttl")
    )
    [error] = damaged.iter("error")
    assert error.text.startswith("cut.mrc: record 2")
    assert error.text.endswith(error.get("message"))
    assert "Nothing to apply to: headings." in {each.text for each in skos.iter("skipped")}
