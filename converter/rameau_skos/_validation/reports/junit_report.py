"""JUnit XML: a suite for each group, and a test for each rule."""

from collections import defaultdict
from collections.abc import Iterator

from lxml import etree

from rameau_skos._support import amounts
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import (
    Words,
    listed_elsewhere,
    no_focus_node,
    nothing_to_apply_to,
)

# CI servers refuse a file of many megabytes.
_LISTED_OF_EACH_RULE = 1000


def render(outcome: Outcome) -> Iterator[str]:
    words = Words(outcome)
    counts = outcome.count_by_rule
    listed: dict[str, list[Finding]] = defaultdict(list)
    for finding in outcome.findings:
        if len(listed[finding.rule]) < _LISTED_OF_EACH_RULE:
            listed[finding.rule].append(finding)

    root = etree.Element("testsuites", name="rameau-skos")
    suites: dict[str, etree._Element] = {}

    def test_case(group: str, name: str) -> etree._Element:
        if group not in suites:
            suites[group] = etree.SubElement(root, "testsuite", name=group)
        return etree.SubElement(suites[group], "testcase", classname=group, name=printable(name))

    # GitLab shows an element's content, and other servers its message.
    for problem in outcome.summary.damaged:
        error = etree.SubElement(test_case("input", str(problem)), "error")
        error.set("message", printable(problem.cause))
        error.text = printable(str(problem))
    for rank, line in enumerate(words.breakdown(), 1):
        etree.SubElement(test_case("input", f"places-{rank}"), "system-out").text = line
    for line in words.skipped():
        etree.SubElement(test_case("input", line), "skipped", message=printable(line))
    for rule in outcome.rules:
        element, findings = test_case(rule.group, rule.id), listed[rule.id]
        text = "\n".join(f"{printable(words.place(f))}: {words.sentence(f)}" for f in findings)
        if hidden := counts[rule.id] - len(findings):
            text += "\n" + listed_elsewhere(hidden)
        if rule.id in outcome.without_focus:
            reason = no_focus_node([rule.id])
            etree.SubElement(element, "skipped", message=reason).text = reason
        elif rule.group in outcome.not_applicable:
            reason = nothing_to_apply_to([rule.group])
            etree.SubElement(element, "skipped", message=reason).text = reason
        elif findings and outcome.fails(findings[0].severity):
            message = amounts.findings(counts[rule.id])
            etree.SubElement(
                element, "failure", message=message, type=findings[0].severity
            ).text = text
        elif findings:
            etree.SubElement(element, "system-out").text = text

    counted = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for element in (root, *suites.values()):
        for attribute, tag in counted.items():
            element.set(attribute, str(sum(1 for _ in element.iter(tag))))
    body = etree.tostring(root, encoding="unicode", pretty_print=True)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n' + body
