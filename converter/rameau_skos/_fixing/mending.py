"""Mends one record, a rule at a time. It keeps a step only if the rules find the record better."""

from collections import Counter
from collections.abc import Callable, Iterable

from rameau_skos._fixing.choice import Choice
from rameau_skos._fixing.versions import Fix, Version
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc.dialects.authorities import interpret
from rameau_skos._marc.records import DamagedError, Record
from rameau_skos._model.authority import Authority
from rameau_skos._support.language import english
from rameau_skos._validation.findings import Finding, other_of, remedy_of
from rameau_skos._validation.remedies.records import REMEDIES
from rameau_skos._vocabulary.graph import Graph

# A record's file, and its rank there.
Place = tuple[str, int | None]

ADDS_FINDING = english("it would cause another finding, or not clear its own")
UNWRITABLE = english("it cannot be written in the file's carrier or character set")

_ORDER = {rule: rank for rank, rule in enumerate(REMEDIES)}
_MOST_FOLLOW_UPS = 6


def fix_for(finding: Finding, record: Record, choice: Choice) -> Fix | None:
    remedy = remedy_of(finding)
    if not (remedy and remedy.safety and choice.allows(remedy.safety)):
        return None
    rule, other = finding.rule, other_of(finding)
    return Fix(
        rule, finding.value, remedy.safety, remedy.edits, record.fields, remedy.control, other
    )


class Mending:
    def __init__(
        self,
        focus: str,
        catalogued: Catalogued,
        write: Callable[[Record], bytes | None],
        graph: Graph,
        choice: Choice,
    ) -> None:
        assert catalogued.record
        self.focus = focus
        self.original = catalogued
        self.place: Place = catalogued.record.origin[:2]
        self.extent = catalogued.record.extent
        self.authority = catalogued.authority  # of the version that is kept
        self.kept = Version(catalogued.record)
        self.data = b""  # that version's
        self.trial: Version | None = None
        self.across: list[Fix] = []  # for the findings that took other records to find
        self.within: list[Fix] = []  # for those that the kept version has on its own
        self.counts: Counter[str] = Counter()  # of the latter, by rule, fixable or not
        self.forbidden: set[tuple[str, str | None]] = set()  # the names of fixes not to try
        self.refused: dict[tuple[str, str | None], str] = {}  # with the reason
        self.seen_by_others: list[Fix] = []  # those that changed its forms or its links
        self._write, self._graph, self._choice = write, graph, choice
        self._step: list[Fix] = []
        self._follow_ups = 0
        self._one_by_one: set[str] = set()

    def next_trial(self) -> Version | None:
        while not self.trial:
            barred = self.forbidden | self.refused.keys()
            across = [fix for fix in self.across if fix.name not in barred]
            self._step = _of_first_rule(across or [f for f in self.within if f.name not in barred])
            if not self._step:
                return None
            if self._step[0].rule in self._one_by_one:
                del self._step[1:]
            self._follow_ups = 0
            trial = self.kept.with_fixes(self._step)
            if trial.changes == self.kept.changes:
                self._drop_step()  # its field has changed, so the next check has to tell
            else:
                self.trial = trial
        return self.trial

    def judge(self, findings: list[Finding]) -> None:
        """From what the trial has on its own."""
        assert self.trial
        counts = Counter(finding.rule for finding in findings)
        fixes = [fix_for(finding, self.trial.record, self._choice) for finding in findings]
        added, rule = counts - self.counts, self._step[0].rule
        # What a fix has caused is fixed with it, whether its rule is selected or not.
        follow_ups = _of_first_rule(fix for fix in fixes if fix and fix.rule in added)
        if follow_ups and self._follow_ups < _MOST_FOLLOW_UPS:
            self.trial = self.trial.with_fixes(follow_ups)
            self._follow_ups += 1
        elif added or (
            counts[rule] and counts[rule] >= self.counts[rule] and not self._is_across()
        ):
            self._refuse(ADDS_FINDING)
        elif self.keep_trial():
            self.counts = counts
            self.within = [fix for fix in fixes if fix and fix.rule in self._choice.selected]

    def keep_trial(self) -> bool:
        assert self.trial
        old, new = self.authority, self._read(self.trial.record)
        is_renamed = new and new.heading.label != old.heading.label
        if not new or (is_renamed and self._graph.key_labelled(new.heading.label)):
            return self._refuse(ADDS_FINDING)
        if not (data := self._write(self.trial.record)):
            return self._refuse(UNWRITABLE)
        if _for_others(new) != _for_others(old):
            self.seen_by_others += self._step
        self.kept, self.data, self.authority, self.trial = self.trial, data, new, None
        self._drop_step()
        # The record is another now, so what was refused may have become possible.
        self.refused.clear()
        return True

    def _read(self, record: Record) -> Authority | None:
        try:
            read = interpret(record, self.authority.dialect, self.authority.key)
        except DamagedError:
            return None
        return read if isinstance(read, Authority) else None

    def _is_across(self) -> bool:
        return any(fix is self._step[0] for fix in self.across)

    def _drop_step(self) -> None:
        done = set(map(id, self._step))
        self.across = [fix for fix in self.across if id(fix) not in done]
        self.within = [fix for fix in self.within if id(fix) not in done]

    def _refuse(self, reason: str) -> bool:
        if len(self._step) > 1:
            self._one_by_one.add(self._step[0].rule)
        else:
            self.refused[self._step[0].name] = reason
        self.trial = None
        return False


def _of_first_rule(fixes: Iterable[Fix]) -> list[Fix]:
    ordered = sorted(fixes, key=lambda fix: _ORDER[fix.rule])
    return [fix for fix in ordered if fix.rule == ordered[0].rule]


def _for_others(authority: Authority) -> object:
    """What the rules compare with other records."""
    return (
        authority.heading.label,
        {variant.label for variant in authority.variants},
        {(link.relation, link.heading.label) for link in authority.links},
        {link.target for link in authority.links if not link.is_found_by_heading},
    )
