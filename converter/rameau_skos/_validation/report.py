"""The outcome of a validation."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO, Any, Literal

from rameau_skos._mapping.summary import Summary
from rameau_skos._support.files import replacing
from rameau_skos._validation import baseline
from rameau_skos._validation.finding_file import FindingFile
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.rules import SEVERITIES, Rule, Severity

FailOn = Literal["violation", "warning", "info", "never"]
Format = Literal["text", "json", "csv", "html", "turtle", "sarif", "junit"]


@dataclass(frozen=True, kw_only=True)
class Report:
    """What `validate` found. The findings are sorted by severity, then by their place."""

    findings: tuple[Finding, ...]
    accepted: tuple[Finding, ...]  # those that the baseline holds
    checked: Mapping[str, int]  # concepts, stubs, records and rules
    not_applicable: tuple[str, ...]  # the groups of rules that had nothing to apply to
    summary: Summary  # of reading the records
    fail_on: FailOn
    _rules: tuple[Rule, ...] = field(repr=False)
    _mended: int = field(repr=False)  # entries of the baseline that no longer occur
    _remarks: tuple[str, ...] = field(repr=False)
    _language: str = field(repr=False)
    _spool: FindingFile | None = field(default=None, repr=False)  # in place of `findings`

    @property
    def passed(self) -> bool:
        """No finding reaches `fail_on`, and no record was too damaged to be checked."""
        return not self.summary.damaged and not any(self._fails(s) for s, _ in self._tally)

    @property
    def conforms(self) -> bool:
        """It passed, and not merely because `fail_on` lets violations through."""
        return self.passed and not self._count("violation")

    def as_dict(self) -> dict[str, Any]:
        """The JSON report."""
        return self._outcome() | {"findings": [finding.as_dict() for finding in self._all]}

    def _outcome(self) -> dict[str, Any]:
        return {
            "format_version": 1,
            "conforms": self.conforms,
            "passed": self.passed,
            "checked": dict(self.checked),
            "not_applicable": list(self.not_applicable),
            "counts": {severity: self._count(severity) for severity in SEVERITIES},
            "baseline": {"accepted": len(self.accepted), "mended": self._mended},
            "damaged": [asdict(problem) for problem in self.summary.damaged],
        }

    def write(
        self, destination: str | os.PathLike[str] | IO[bytes], *, format: Format | None = None
    ) -> None:
        """Write every finding to a binary stream, or replace a file whole."""
        from rameau_skos._validation.reports import format_for, write

        if isinstance(destination, str | os.PathLike):
            chosen = format_for(Path(destination), format)
            with replacing(Path(destination)) as file:
                write(self, chosen, file)
        else:
            write(self, format_for(None, format), destination)

    def write_baseline(self, path: str | os.PathLike[str]) -> None:
        """Accept all of today's findings."""
        baseline.write(Path(path), [*self.findings, *self.accepted])

    @property
    def _all(self) -> Iterable[Finding]:
        return self._spool or self.findings

    @cached_property
    def _tally(self) -> Counter[tuple[Severity, str]]:
        """The number of findings of each severity and rule."""
        if self._spool:
            return self._spool.tally
        return Counter((finding.severity, finding.rule) for finding in self.findings)

    def _fails(self, severity: Severity) -> bool:
        if self.fail_on == "never":
            return False
        return SEVERITIES.index(severity) <= SEVERITIES.index(self.fail_on)

    def _count(self, severity: Severity) -> int:
        return sum(count for (level, _), count in self._tally.items() if level == severity)
