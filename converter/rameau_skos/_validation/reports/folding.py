"""Keeps a rule that fires thousands of times from burying the others, in a report for people."""

from collections import Counter
from collections.abc import Iterator

from rameau_skos._support.language import tr
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.finding_file import FindingFile
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import focus_name

_FOLDED_PAST, _SHOWN_IF_FOLDED = 1000, 20
_ABRIDGED_PAST, _SHOWN_IF_ABRIDGED = 100, 5
_NAMES_KEPT = 100_000  # a few megabytes


class Folding:
    def __init__(self, outcome: Outcome, *, show_all: bool, abridged: bool = False) -> None:
        self._outcome = outcome
        abridged = abridged and outcome.tally.total() > _ABRIDGED_PAST
        self.hidden: Counter[str] = Counter()  # by rule
        # What the hidden findings are about, by rule, so that a page can still find them.
        self.names: dict[str, Counter[str]] = {}
        # In a catalogue, a folded rule shows one finding for each of its most frequent headings.
        findings = outcome.findings
        headings = findings.headings_by_rule() if isinstance(findings, FindingFile) else {}
        for rule, count in () if show_all else outcome.count_by_rule.items():
            if abridged:
                self.hidden[rule] = count - min(headings.get(rule, count), _SHOWN_IF_ABRIDGED)
            elif count > _FOLDED_PAST:
                shown = min(headings[rule], _FOLDED_PAST) if headings else _SHOWN_IF_FOLDED
                self.hidden[rule] = count - shown

    def advice(self) -> str:
        """Say how to see the hidden findings."""
        if self._outcome.is_of_catalogue:
            return tr("A report in CSV, Excel or JSON lists them all.")
        return tr("validate --all lists them, and so does a report in CSV, Excel or JSON.")

    def findings(self, *, keep_names: bool = False) -> Iterator[tuple[Finding, int]]:
        """Yield the findings to show. A rule's last comes with the number of those left out."""
        left = self._outcome.count_by_rule - self.hidden
        last, room = None, _NAMES_KEPT if keep_names else 0
        for finding in self._outcome.findings:
            is_repeat = finding.heading is not None and (finding.rule, finding.heading) == last
            last = finding.rule, finding.heading
            if left[finding.rule] and not (is_repeat and self.hidden[finding.rule]):
                left[finding.rule] -= 1
                yield finding, 0 if left[finding.rule] else self.hidden[finding.rule]
            elif room:
                room -= 1
                name = " · ".join(filter(None, (finding.heading, focus_name(finding))))
                self.names.setdefault(finding.rule, Counter())[printable(name)] += 1
