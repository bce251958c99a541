import re
from pathlib import Path

import pyshacl
import pytest
import rdflib
from rdflib import SH

from helpers import check, dump, graph, link, place, uri, verdicts
from rameau_skos import SAMPLE, InputError
from rameau_skos._rdf.libraries import rdflib_quads
from rameau_skos._rdf.terms import Description
from rameau_skos._shacl.data import Data, columns_of
from rameau_skos._validation import passes
from rameau_skos._validation.export import exported, turtle_of
from rameau_skos._validation.rules import builtin_rules
from rameau_skos._validation.traits import Trait
from rule_cases import CASES, FOCUS, NEED_AUTHORITIES, PREFIXES, A
from second_opinion import in_pyshifty, results_of

RULES = {rule.id: rule for rule in builtin_rules()}


def cases(side):
    return [
        pytest.param(rule, text, id=f"{rule}-{rank}")
        for rule, sides in CASES.items()
        for rank, text in enumerate(sides[side])
    ]


def test_every_rule_has_a_case_and_a_near_miss():
    covered = {rule for rule, (firing, missing) in CASES.items() if firing and missing}
    assert covered | NEED_AUTHORITIES == {
        rule.id
        for rule in RULES.values()
        if Trait.FOR_SUBJECTS not in rule.traits  # in test_subject_rules.py
    }


@pytest.fixture
def one_subject_at_a_time(monkeypatch):
    """A rule that is wrongly taken to stay within a record then fails its cases."""
    monkeypatch.setattr(passes, "SUBJECTS_AT_ONCE", 1)


@pytest.mark.parametrize(("rule", "text"), cases(0))
def test_rule_fires(rule, text, one_subject_at_a_time):
    report = check(text, select=rule)
    focus = FOCUS.get(rule, {A if text.startswith(PREFIXES) else str(uri(1))})
    assert {(f.rule, f.focus) for f in report.findings} == {(rule, node) for node in focus}
    assert not report.notes


@pytest.mark.parametrize(("rule", "text"), cases(1))
def test_near_miss(rule, text, one_subject_at_a_time):
    assert check(text, select=rule).findings == ()


@pytest.mark.parametrize("rule", CASES)
def test_pyshacl_gives_the_same_findings_and_messages(rule):
    text = CASES[rule][0][0]
    report, reference = check(text, select=rule), check(text, select=rule, engine="pyshacl")
    assert verdicts(report) == verdicts(reference)
    assert [f.message for f in report.findings] == [f.message for f in reference.findings]


@pytest.mark.parametrize("rule", CASES)
def test_pyshifty_agrees_on_every_case_and_near_miss(rule):
    for text in (*CASES[rule][0], *CASES[rule][1]):
        if "rdf:langString" in text:
            continue  # which its parser refuses
        data = text if text.startswith(PREFIXES) else dump(text, profile="audit").decode()
        assert in_pyshifty(data, [rule]) == results_of(check(text, select=rule)), text


def test_the_near_miss_of_empty_subfield_has_a_focus_node():
    facts = rdflib_quads(graph(CASES["empty-subfield"][1][0], profile="audit"))
    data = Data(columns_of(Description(s, [(p, o)]) for s, p, o, _ in facts))
    assert RULES["empty-subfield"].check.run(data) == []


def test_an_undefined_term_is_found_on_any_typed_resource():
    text = PREFIXES + ':a a :Publisher ; skos:preflabel "A" . :b a skos:Concept .'
    assert [f.focus for f in check(text, select="skos-term-undefined").findings] == [A]


def test_homonyms_get_one_finding_each_with_their_label():
    labels = '; skos:prefLabel "Nom"@fr, "Name"@en ; skos:inScheme :s .'
    text = PREFIXES + "".join(f":c{n} a skos:Concept {labels}" for n in range(30))
    findings = check(text, select="pref-label-shared").findings
    assert len({finding.focus for finding in findings}) == len(findings) == 30
    assert all('"Name"' in finding.message for finding in findings)


def test_an_audit_dump_that_lacks_todays_facts_is_said_to():
    lines = dump(SAMPLE, profile="audit").splitlines(keepends=True)
    assert not check(b"".join(lines)).notes
    [note] = check(b"".join(line for line in lines if b"Key>" not in line)).as_dict()["notes"]
    assert "earlier version" in note


def test_a_group_that_is_all_off_is_turned_on_by_its_name():
    def rules(**options):
        return {finding.rule for finding in check(SAMPLE, **options).findings}

    assert "concept-undocumented" not in rules()
    assert rules(select="quality") >= {"concept-undocumented", "outward-link-missing"}
    assert "concept-undocumented" not in rules(select="quality", ignore="concept-undocumented")
    assert "link-target-absent" not in rules(select="links")


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_every_rule_explains_itself(rule):
    assert set(rule.shapes.texts(rule.node, str(SH.message))) == {"en", "fr"}
    assert rule.shapes.value(rule.node, str(SH.severity))
    assert set(rule.shapes.texts(rule.node, str(rdflib.DCTERMS.title))) == {"en", "fr"}
    assert set(rule.shapes.texts(rule.node, str(SH.description))) == {"en", "fr"}
    assert rule.source("en")
    assert "sh:message" in turtle_of(rule), 'its shape must stand above "# Not exported"'
    assert r"\p{" not in re.sub("(?m)^ *#.*", "", turtle_of(rule))


def test_rules_are_silent_on_unconverted_topics_stubs_and_dumps_without_the_facts():
    faulty = "999 $a x\n624 $a 1\n610 $u x"
    report = check(place(1, "A", link("502", 3, "C")) + place(2, "B $o a $o b", faulty, tag="166"))
    assert {finding.focus for finding in report.findings} == {str(uri(1))}
    assert (
        check(dump(SAMPLE)).not_applicable
        == tuple(dict.fromkeys(r.group for r in RULES.values() if r.is_on))[1:]
    )
    with pytest.raises(InputError, match="--profile audit"):
        check(dump(SAMPLE), select="notes")


def test_an_audit_dump_gives_the_findings_of_its_records():
    assert verdicts(check(dump(SAMPLE, profile="audit"))) == verdicts(check(SAMPLE))


def test_the_export_and_an_audit_dump_are_all_that_stock_pyshacl_needs():
    text = CASES["link-not-reciprocal"][0][0] + place(3, "Le Nom $g fleuve", "624 $a 1", "467 $a X")
    shapes = rdflib.Graph().parse(data=exported(builtin_rules()))
    _, report, _ = pyshacl.validate(graph(text, profile="audit"), shacl_graph=shapes)
    found = {
        (report.value(result, SH.sourceShape).fragment, str(report.value(result, SH.focusNode)))
        for result in report.objects(None, SH.result)
    }
    assert found == {(finding.rule, finding.focus) for finding in check(text).findings}
    assert len(found) > 10


def test_the_sample_breaks_no_rule_of_violation_severity():
    report = check(SAMPLE)
    assert (report.checked["records"], report.conforms) == (41, True)


def test_the_manual_lists_the_rules_as_the_shapes_have_them(run):
    page = Path(__file__).parents[2] / "docs" / "rules.md"
    assert page.read_text("utf-8") == run("rules", "--markdown").stdout
