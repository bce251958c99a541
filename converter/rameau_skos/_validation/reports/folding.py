"""Keeps a rule that fires thousands of times from burying the others, in a report for people."""

from collections import Counter
from collections.abc import Iterator

from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome

_FOLDED_PAST, _SHOWN_IF_FOLDED = 1000, 20
_ABRIDGED_PAST, _SHOWN_IF_ABRIDGED = 100, 5


class Folding:
    def __init__(self, outcome: Outcome, *, show_all: bool, abridged: bool = False) -> None:
        self._outcome = outcome
        self.totals: Counter[str] = Counter()
        for (_, rule), count in outcome.tally.items():
            self.totals[rule] += count
        abridged = abridged and self.totals.total() > _ABRIDGED_PAST
        self.hidden: Counter[str] = Counter()  # by rule
        for rule, count in () if show_all else self.totals.items():
            if abridged:
                self.hidden[rule] = max(count - _SHOWN_IF_ABRIDGED, 0)
            elif count > _FOLDED_PAST:
                self.hidden[rule] = count - _SHOWN_IF_FOLDED

    def findings(self) -> Iterator[tuple[Finding, int]]:
        """Each with the number of its rule's that are left out after it."""
        left = self.totals - self.hidden
        for finding in self._outcome.findings:
            if left[finding.rule]:
                left[finding.rule] -= 1
                yield finding, 0 if left[finding.rule] else self.hidden[finding.rule]
