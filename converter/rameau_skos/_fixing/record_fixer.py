"""Fixes records in rounds, until a check of all that will be written finds nothing more to fix."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field

from rameau_skos._fixing.choice import Choice
from rameau_skos._fixing.corrections import Correction
from rameau_skos._fixing.input_copies import InputCopy
from rameau_skos._fixing.mending import ADDS_FINDING, Mending, Place
from rameau_skos._fixing.record_round import Checked, Checks, Round
from rameau_skos._fixing.versions import Fix
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._model.identifiers import control_number
from rameau_skos._validation.findings import Finding, other_of
from rameau_skos._validation.locating import confidential_tags
from rameau_skos._validation.outcome import Outcome

_Names = dict[Place, set[tuple[str, str | None]]]  # of fixes, for each record


@dataclass
class FixedRecords:
    copies: list[InputCopy]
    outcome: Outcome  # of the check of those
    mendings: list[Mending] = field(default_factory=list)  # that changed something, in every round
    left: Counter[str] = field(default_factory=Counter)  # the fixes that were refused, by reason

    def of_authorities(self) -> list[Mending]:
        """The last of each record that is not in the input."""
        names = {copy.name for copy in self.copies}
        return list({m.place: m for m in self.mendings if m.place[0] not in names}.values())

    def corrections(self) -> Iterator[Correction]:
        ranks = {copy.name: rank for rank, copy in enumerate(self.copies)}
        first: dict[Place, Mending] = {}
        for mending in sorted(
            self.mendings, key=lambda m: (ranks.get(m.place[0], len(ranks)), m.place)
        ):
            named = first.setdefault(mending.place, mending)
            hidden = confidential_tags(mending.original)
            for fix, before, after in mending.kept.changes:
                yield Correction(
                    rule=fix.rule,
                    fix=fix.safety,
                    focus=named.focus,
                    label=named.original.authority.heading.label,
                    number=control_number(mending.authority.key) or None,
                    file=mending.place[0],
                    record=mending.place[1],
                    before=_shown(before, hidden),
                    after=_shown(after, hidden),
                )


def _shown(text: str | None, hidden: set[str]) -> str | None:
    return f"{text[:3]} …" if text and text[:3] in hidden else text


class RecordFixer:
    def __init__(
        self, copies: list[InputCopy], choice: Choice, checks: Checks, *, edits_authorities: bool
    ) -> None:
        self._copies, self._choice, self._checks = copies, choice, checks
        self._edits_authorities = edits_authorities
        self._blamed: _Names = defaultdict(set)

    def run(self) -> FixedRecords:
        documents = [copy.document() for copy in self._copies]
        with self._checks.whole(documents, self._choice.validation, {}) as first:
            before = _tally(first.outcome.findings)
            # It is rare to start again: a fix has then caused a finding in another record.
            while self._blame(fixed := self._attempt(first, before), before):
                pass
        fixed.left[ADDS_FINDING] += sum(map(len, self._blamed.values()))
        return fixed

    def _attempt(self, checked: Checked, before: Counter[object]) -> FixedRecords:
        fixed = FixedRecords(self._copies, checked.outcome)
        # No fix is made twice, so two that undo each other cannot go on for ever.
        forbidden: _Names = defaultdict(set, {at: set(names) for at, names in self._blamed.items()})
        with ExitStack() as last_check:
            while changed := self._round(fixed, checked, before, forbidden):
                for mending in changed:
                    forbidden[mending.place].update(c.fix.name for c in mending.kept.changes)
                fixed.mendings += changed
                fixed.copies = _with_changes(fixed.copies, changed)
                mended = {
                    each.authority.key: Catalogued(each.authority, each.kept.record)
                    for each in fixed.of_authorities()
                }
                last_check.close()
                documents = [copy.document() for copy in fixed.copies]
                checked = last_check.enter_context(
                    self._checks.whole(documents, self._choice.validation, mended)
                )
                fixed.outcome = checked.outcome
        return fixed

    def _round(
        self, fixed: FixedRecords, checked: Checked, before: Counter[object], forbidden: _Names
    ) -> list[Mending]:
        added = _tally(checked.outcome.findings) - before

        def is_wanted(finding: Finding) -> bool:
            return finding.rule in self._choice.selected or _kind(finding) in added

        edits = self._edits_authorities
        one = Round(
            fixed.copies, checked.graph, self._choice, self._checks, edits_authorities=edits
        )
        one.run(checked.outcome.findings, is_wanted, forbidden)
        mendings = one.mendings.values()
        fixed.left = Counter(reason for mending in mendings for reason in mending.refused.values())
        return [mending for mending in mendings if mending.kept.changes]

    def _blame(self, fixed: FixedRecords, before: Counter[object]) -> bool:
        """Forbids a fix for each finding that the input did not have. False if there is none."""
        added = _tally(fixed.outcome.findings) - before
        made: dict[object, list[tuple[Place, Fix]]] = defaultdict(list)
        for mending in fixed.mendings:
            for name in (mending.focus, mending.place):
                made[name] += [(mending.place, fix) for fix in mending.seen_by_others]
        names, count = {copy.name for copy in self._copies}, sum(map(len, self._blamed.values()))
        for finding in fixed.outcome.findings:
            # What a corrected draft asks of the authorities is no fault of the fix.
            if _kind(finding) in added and finding.file in names:
                ends = (finding.focus, other_of(finding))
                suspects = made[finding.file, finding.record] + made[ends[1]]
                # A heading that was only copied is not the cause.
                suspects.sort(
                    key=lambda pair: (pair[1].rule != "link-heading-stale", pair[1].other in ends)
                )
                for place, fix in suspects[-1:]:
                    self._blamed[place].add(fix.name)
        return sum(map(len, self._blamed.values())) > count


def _with_changes(copies: list[InputCopy], mendings: list[Mending]) -> list[InputCopy]:
    records: dict[str, dict[tuple[int, int], bytes]] = defaultdict(dict)
    for mending in mendings:
        if mending.extent:
            records[mending.place[0]][mending.extent] = mending.data
    return [copy.with_records(records[copy.name]) for copy in copies]


def _kind(finding: Finding) -> object:
    """What stays the same when its record is edited. An unnumbered draft's URI does not."""
    is_unnumbered = finding.record and not finding.number
    return (finding.file, finding.record) if is_unnumbered else finding.focus, finding.rule


def _tally(findings: Iterable[Finding]) -> Counter[object]:
    return Counter(map(_kind, findings))
