"""What stops a release, and what the release says about it."""

from collections import Counter
from dataclasses import replace
from typing import Any

from rameau_skos._support.errors import RefusedError
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports import text_report
from rameau_skos._validation.validator import Validation


def check(report: Outcome, *, asked: bool) -> None:
    """Unless asked, only a broken graph stops a release: a publisher cannot mend the records."""
    stopping = (
        [f for f in report.findings if report.fails(f.severity)]
        if asked
        else _skos_violations(report)
    )
    if stopping:
        shown = "".join(
            text_report.render(replace(report, findings=tuple(stopping)), abridged=True)
        )
        raise RefusedError(
            f"{shown}Nothing was published. Mend the records, or let these findings through with "
            "--ignore RULE, --baseline FILE or --fail-on never. The release will say that you did."
        )


def record_of(report: Outcome, validation: Validation, *, asked: bool) -> dict[str, Any]:
    return {
        "fail_on": report.fail_on if asked else "skos-violation",
        "selected": sorted(validation.select),
        "ignored": sorted(validation.ignore),
        "severities": dict(sorted(validation.severity.items())),
        "accepted_by_baseline": len(report.accepted),
        "skos_violations_let_through": len(
            _skos_violations(replace(report, findings=(*report.findings, *report.accepted)))
        ),
        "counts": report.overview()["counts"],
        "by_rule": dict(sorted(Counter(finding.rule for finding in report.findings).items())),
    }


def public_findings(report: Outcome) -> list[dict[str, Any]]:
    """With no place in a file, which would differ from one export to the next.

    A publisher's own shape could quote a confidential note, so it gives no value and no message.
    """
    builtin = {rule.id for rule in report.rules if rule.is_builtin}
    entries = []
    for finding in (*report.findings, *report.accepted):
        names = ["rule", "severity", "focus", "label", "value", "message"]
        kept = names if finding.rule in builtin else names[:2] + names[2:4] * bool(finding.number)
        entries.append({name: getattr(finding, name) for name in kept})
    return sorted(entries, key=str)


def _skos_violations(report: Outcome) -> list[Finding]:
    rules = {rule.id for rule in report.rules if rule.is_builtin and rule.group == "skos"}
    return [f for f in report.findings if f.rule in rules and f.severity == "violation"]
