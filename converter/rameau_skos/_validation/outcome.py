"""What a validation found, for the reports and for the gate of a release."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Literal

from rameau_skos._mapping.summary import Summary
from rameau_skos._support.language import Language
from rameau_skos._validation.finding_file import FindingFile
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.rules import SEVERITIES, Severity, ShapeRule

FailOn = Literal["violation", "warning", "info", "never"]


@dataclass(frozen=True, kw_only=True)
class Outcome:
    findings: Iterable[Finding]  # the most severe first. They can be read more than once.
    accepted: tuple[Finding, ...] = ()  # those that the baseline holds
    checked: Mapping[str, int]
    not_applicable: tuple[str, ...] = ()  # the groups of rules that had nothing to apply to
    without_focus: tuple[str, ...] = ()  # the ids of the user's rules that had no focus node
    is_of_authority_file: bool = False  # by its URIs or its stubs, unlike other SKOS
    summary: Summary
    fail_on: FailOn
    rules: tuple[ShapeRule, ...]
    mended: int = 0  # entries of the baseline that no longer occur
    remarks: tuple[str, ...] = ()
    language: Language

    @property
    def passed(self) -> bool:
        return not self.summary.damaged and not any(self.fails(s) for s, _ in self.tally)

    @property
    def is_of_catalogue(self) -> bool:
        return "subjects" in self.checked

    @property
    def conforms(self) -> bool:
        return self.passed and not self.count("violation")

    @cached_property
    def tally(self) -> Counter[tuple[Severity, str]]:
        """The number of findings of each severity and rule, the worst and most frequent first."""
        if isinstance(self.findings, FindingFile):
            counts = self.findings.tally
        else:
            counts = Counter((finding.severity, finding.rule) for finding in self.findings)
        order = sorted(counts, key=lambda key: (SEVERITIES.index(key[0]), -counts[key], key[1]))
        return Counter({key: counts[key] for key in order})

    @cached_property
    def count_by_rule(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for (_, rule), count in self.tally.items():
            counts[rule] += count
        return counts

    def fails(self, severity: Severity) -> bool:
        """Tell whether a finding of this severity fails the run."""
        if self.fail_on == "never":
            return False
        return SEVERITIES.index(severity) <= SEVERITIES.index(self.fail_on)

    def count(self, severity: Severity) -> int:
        return sum(count for (level, _), count in self.tally.items() if level == severity)

    def overview(self) -> dict[str, Any]:
        """Return the JSON report, but for its findings."""
        unchecked = {
            "without_focus": list(self.without_focus),
            "skipped": dict(self.summary.skipped),
            "notes": list(self.remarks),
        }
        return {
            "format_version": 1,
            "conforms": self.conforms,
            "passed": self.passed,
            "checked": dict(self.checked),
            "not_applicable": list(self.not_applicable),
            "counts": {severity: self.count(severity) for severity in SEVERITIES},
            "baseline": {"accepted": len(self.accepted), "mended": self.mended},
            "damaged": [asdict(problem) for problem in self.summary.damaged],
            **{key: value for key, value in unchecked.items() if value},
        }
