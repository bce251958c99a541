"""Our shapes on another engine: each export applies to the dump that its header names."""

import re
from pathlib import Path

import pyshacl
import pytest
import rdflib
from rdflib import SH

import rameau_skos
from helpers import check, dump, place, verdicts
from rameau_skos import SAMPLE
from rameau_skos._validation.export import applies_to_release, exported
from rameau_skos._validation.rules import builtin_rules
from rule_cases import CASES

RECORDS = CASES["link-not-reciprocal"][0][0] + place(3, "Le Nom $g fleuve", "624 $a 1", "467 $a X")


def found_in(report):
    return {
        (report.value(result, SH.sourceShape).fragment, str(report.value(result, SH.focusNode)))
        for result in report.objects(None, SH.result)
    }


def header_of(text):
    return " ".join(line[2:] for line in text.partition("\n\n")[0].splitlines())


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    (folder / "places.txt").write_text(RECORDS + place(4, "Le Nom $g fleuve"), "utf-8")
    return rameau_skos.publish(folder / "places.txt", output=folder / "release", cache=False)


def test_a_release_has_only_the_shapes_that_apply_to_it(release):
    shapes = rdflib.Graph().parse(release.path / "shapes.ttl")
    shipped = {
        rule.id for rule in builtin_rules() if (rdflib.URIRef(rule.node), None, None) in shapes
    }
    assert {"link-to-deprecated", "pref-label-shared", "concept-orphan"} <= shipped
    assert shipped.isdisjoint({"lc-equivalent-missing", "link-not-reciprocal", "subject-unlinked"})

    _, report, _ = pyshacl.validate(str(release.path / "vocabulary.ttl"), shacl_graph=shapes)
    ours = {(finding.rule, finding.focus) for finding in release.report.findings}
    assert found_in(report) == {(rule, focus) for rule, focus in ours if rule in shipped} != set()


def test_a_releases_shapes_lack_no_shape_that_they_refer_to(release):
    dumped, shapes = release.path / "vocabulary.ttl", release.path / "shapes.ttl"
    report = check(dumped, shapes=shapes, select="shapes")
    assert {finding.rule for finding in report.findings} >= {"pref-label-shared"}


def test_each_export_says_which_dump_it_needs_and_what_is_left_out(release):
    header = header_of((release.path / "shapes.ttl").read_text("utf-8"))
    assert re.search(r"dumps of this release.*leave out.*: record, headings, links, notes", header)
    assert re.search(
        "need an audit dump.*convert --profile audit", header_of(exported(builtin_rules()))
    )


def test_a_rule_applies_to_a_release_just_if_it_finds_there_what_it_finds_in_the_records():
    published = dump(SAMPLE)
    applying = [rule.id for rule in builtin_rules() if applies_to_release(rule)]
    others = [rule.id for rule in builtin_rules() if rule.id not in applying]
    assert verdicts(check(published, select=applying)) == verdicts(check(SAMPLE, select=applying))
    with pytest.raises(rameau_skos.InputError, match="no selected rule applies"):
        check(published, select=others)


def test_the_manuals_recipe_for_stock_pyshacl(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "shapes.md").read_text("utf-8")
    [recipe] = [
        code for code in re.findall(r"```python\n(.*?)```", page, re.S) if "pyshacl" in code
    ]
    monkeypatch.chdir(tmp_path)
    rameau_skos.rules(export="shapes.ttl")
    Path("audit.ttl").write_bytes(dump(RECORDS, profile="audit"))
    names = {}
    exec(recipe, names)
    found = found_in(names["report"])
    assert found == {(finding.rule, finding.focus) for finding in check(RECORDS).findings}
    assert len(found) > 10
