"""What stops a release, and what the release says about it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from rameau_skos._mapping.summary import Summary
from rameau_skos._support.errors import RefusedError
from rameau_skos._support.language import tr
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports import text_report
from rameau_skos._validation.traits import Trait
from rameau_skos._validation.validator import Validation


def check_damage(summary: Summary) -> None:
    """Refuse a release from which damaged records or statements would be missing."""
    if summary.damaged:
        left_out = "".join(
            tr("Left out: {problem}", problem=problem) + "\n" for problem in summary.damaged
        )
        raise RefusedError(
            left_out
            + tr(
                "Nothing was published, since what is listed above would be missing from the "
                "release. Mend the input, or give --force."
            )
        )


def check(outcome: Outcome, *, asked: bool) -> None:
    """Refuse a release that fails the check that was `asked` for, or else whose SKOS is broken.

    Nothing else stops it by default, since a publisher cannot mend the records.
    """
    if asked:
        stopping = [finding for finding in outcome.findings if outcome.fails(finding.severity)]
    else:
        stopping = _skos_violations(outcome, outcome.findings)
    if stopping:
        shown = "".join(text_report.render(replace(outcome, findings=stopping), abridged=True))
        raise RefusedError(
            shown
            + tr(
                "Nothing was published. Mend the records, or let these findings through with "
                "--ignore RULE, --baseline FILE or --fail-on never. "
                "The release will say that you did."
            )
        )


def record_of(outcome: Outcome, validation: Validation, *, asked: bool) -> dict[str, Any]:
    """Tell how the release was checked, for its manifest."""
    rules = validation.known.rules
    own = sorted(rule.id for rule in outcome.rules if not rule.is_builtin)
    given = {rule.id: rule.given_severity for rule in rules if rule.given_severity}
    return {
        "fail_on": outcome.fail_on if asked else "skos-violation",
        "selected": sorted(validation.select),
        "ignored": sorted({*validation.ignore, *(r.id for r in rules if r.switch is False)}),
        "severities": dict(sorted({**given, **validation.severity}.items())),
        **({"own_rules": own} if own else {}),
        "accepted_by_baseline": len(outcome.accepted),
        "skos_violations_let_through": len(
            _skos_violations(outcome, [*outcome.findings, *outcome.accepted])
        ),
        "counts": outcome.overview()["counts"],
        "by_rule": dict(sorted(Counter(finding.rule for finding in outcome.findings).items())),
    }


def public_findings(outcome: Outcome) -> list[dict[str, Any]]:
    """List the findings without their places in the input, which differ between exports.

    A publisher's own shape could quote a confidential note, so it gives no value and no message.
    """
    builtin = {rule.id for rule in outcome.rules if rule.is_builtin}
    entries = []
    for finding in (*outcome.findings, *outcome.accepted):
        kept = ["rule", "severity"]
        if finding.rule in builtin:
            kept += ["focus", "label", "value", "message"]
        elif finding.number:  # so its focus is a record, and no note
            kept += ["focus", "label"]
        entries.append({name: getattr(finding, name) for name in kept})
    return sorted(entries, key=str)


def _skos_violations(outcome: Outcome, findings: Iterable[Finding]) -> list[Finding]:
    rules = {rule.id for rule in outcome.rules if Trait.STOPS_RELEASE in rule.traits}
    return [f for f in findings if f.rule in rules and f.severity == "violation"]
