"""Mends one record, a rule at a time. A step is kept only if the rules find the record better."""

from collections.abc import Callable, Iterable, Set
from itertools import groupby
from typing import NamedTuple

from msgspec.structs import replace

from rameau_skos._documents.origins import Extent
from rameau_skos._fixing.choice import Choice, caused_among
from rameau_skos._fixing.withheld import Withheld, for_causing
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._mapping.record_keys import interpret_again
from rameau_skos._marc.records import DamagedError, Edit, MarcField, Record
from rameau_skos._marc.shown_fields import field_text
from rameau_skos._model.authority import Authority
from rameau_skos._model.identifiers import Key, control_number
from rameau_skos._support.language import Message, message
from rameau_skos._validation.findings import Finding, Safety, other_of, remedy_of
from rameau_skos._validation.locating import confidential_tags
from rameau_skos._validation.remedies.records import REMEDIES
from rameau_skos._validation.rules import ids_with
from rameau_skos._validation.traits import Trait
from rameau_skos._vocabulary.graph import Graph

RecordPosition = tuple[str, int | None]  # a record's file, and its rank there
FixName = tuple[str, str | None]  # the rule and the value of a finding

NOT_CLEARED = message("its fix would not clear it")
_UNREADABLE = message("its fix would leave a record that cannot be read")
UNWRITABLE = message("it cannot be written in the file's carrier or character set")

_ORDER = {rule: rank for rank, rule in enumerate(REMEDIES)}
_MOST_FOLLOW_UPS = 6


class Fix(NamedTuple):
    """What one finding asks of one record."""

    rule: str
    value: str | None  # the finding's
    safety: Safety
    cause: Finding  # the one that the user asked to fix: its own, or one that it follows from
    edits: tuple[Edit, ...]
    fields: list[MarcField]  # the record's when it was checked, to which the edits' ranks refer
    control: tuple[str, str] | None = None  # the tag and the new text of a control field
    other: str | None = None  # the URI of the concept at the other end of a link

    @property
    def name(self) -> FixName:
        return self.rule, self.value

    def without_fields(self) -> "Fix":
        return self._replace(edits=(), fields=[])


def fix_for(finding: Finding, record: Record, cause: Finding) -> Fix:
    """Return the fix of a finding that has one in this record."""
    remedy = remedy_of(finding)
    assert remedy
    assert remedy.safety
    return Fix(
        finding.rule,
        finding.value,
        remedy.safety,
        cause,
        remedy.edits,
        record.fields,
        remedy.control,
        other_of(finding),
    )


class FieldChange(NamedTuple):
    fix: Fix
    before: str | None
    after: str | None


class RecordVersion(NamedTuple):
    """A record as some fixes have left it."""

    record: Record
    changes: tuple[FieldChange, ...] = ()

    def with_fixes(self, fixes: Iterable[Fix]) -> "RecordVersion":
        """Apply the fixes, but for any whose fields another has changed since it was checked."""
        controls, changes = list(self.record.controls), list(self.changes)
        unedited, made = set(map(id, self.record.fields)), []
        for fix in fixes:
            # By identity, since two fields can be equal, and ranks shift.
            targets = {id(fix.fields[edit.rank]) for edit in fix.edits if edit.rank is not None}
            if not targets <= unedited:
                continue
            unedited -= targets
            made.append(fix)
            for rank, new, _ in fix.edits:
                before = None if rank is None else field_text(fix.fields[rank])
                changes.append(FieldChange(fix, before, field_text(new) if new else None))
            if fix.control:
                tag, text = fix.control
                rank = [each for each, _ in controls].index(tag)
                changes.append(FieldChange(fix, f"{tag} {controls[rank][1]}", f"{tag} {text}"))
                controls[rank] = fix.control
        fields = _edited(self.record.fields, made)
        # The line numbers were those of the old fields.
        record = replace(self.record, fields=fields, controls=controls, lines=None)
        return RecordVersion(record, tuple(changes))


def _edited(fields: list[MarcField], fixes: list[Fix]) -> list[MarcField]:
    edits = [(fix.fields, edit) for fix in fixes for edit in fix.edits]
    replaced = {id(old[rank]): new for old, (rank, new, _) in edits if rank is not None}
    edited = [kept for field in fields if (kept := replaced.get(id(field), field))]
    added = [
        (new, None if before is None else replaced.get(id(old[before]), old[before]))
        for old, (rank, new, before) in edits
        if rank is None and new
    ]
    # Those that go to one place go together, since a hub can gain thousands.
    for _, alike in groupby(added, key=lambda pair: (pair[0].tag, id(pair[1]))):
        new_fields, (following, *_) = zip(*alike, strict=True)
        rank = _rank_for(new_fields[0], edited, following)
        edited[rank:rank] = new_fields
    return edited


def _rank_for(new: MarcField, fields: list[MarcField], following: MarcField | None) -> int:
    """Place a field before `following`, or after those with its tag, or after a lower tag."""
    if before := [rank for rank, field in enumerate(fields) if field is following]:
        return before[0]
    after = [rank for rank, field in enumerate(fields) if field.tag == new.tag]
    after = after or [rank for rank, field in enumerate(fields) if field.tag < new.tag]
    return after[-1] + 1 if after else 0


class ChangedRecord(NamedTuple):
    """What is kept of a mending after its round. Its fields and authorities would fill memory."""

    position: RecordPosition
    extent: Extent | None
    focus: str  # before the round, as is the label
    label: str
    number: str
    changes: list[FieldChange]  # with only the tag of a confidential field
    seen_by_others: list[Fix]
    data: bytes
    of_authorities: Catalogued | None  # the new version, if the record is not in the input


class Mending:
    """One record in one round: the version that is kept, and the one that is being tried.

    A step is the waiting fixes of one rule. `next_trial` applies it, and `judge` keeps or drops it.
    """

    def __init__(
        self,
        focus: str,
        catalogued: Catalogued,
        write: Callable[[Record], bytes | None],
        graph: Graph,
        local_rules: Set[str],
    ) -> None:
        assert catalogued.record
        self.focus = focus
        self.original = catalogued
        self.position: RecordPosition = catalogued.record.origin[:2]
        self.kept = RecordVersion(catalogued.record)
        self.authority = catalogued.authority  # of the kept version
        self.data = b""  # of the kept version
        self.local_findings: list[Finding] = []  # of the kept version
        self.trial: RecordVersion | None = None
        self.waiting: list[Fix] = []
        self.forbidden: Set[FixName] = set()
        self.withheld: dict[FixName, Withheld] = {}
        self.seen_by_others: list[Fix] = []  # those made that changed its forms or its links
        self.last_renaming: Fix | None = None  # the last one made that changed its heading
        self._write, self._graph, self._local_rules = write, graph, local_rules
        self._step: list[Fix] = []
        self._follow_ups = 0
        self._one_by_one: set[str] = set()  # the rules whose fixes have failed together

    def next_trial(self) -> RecordVersion | None:
        """Return the version to judge next, or None once no fix is left to try."""
        while not self.trial:
            barred = {*self.forbidden, *self.withheld}
            self._step = self._of_first_rule(fix for fix in self.waiting if fix.name not in barred)
            if not self._step:
                return None
            if self._step[0].rule in self._one_by_one:
                del self._step[1:]
            self._follow_ups = 0
            trial = self.kept.with_fixes(self._step)
            if trial.changes == self.kept.changes:
                self._end_step()  # its field has changed, so the next check has to tell
            else:
                self.trial = trial
        return self.trial

    def judge(self, findings: list[Finding], choice: Choice) -> None:
        """Keep, extend or drop the trial, given what the local rules find in it."""
        assert self.trial
        record, rule = self.trial.record, self._step[0].rule
        caused = caused_among(findings, self.local_findings)
        # What a fix has caused is fixed with it, whether its rule is selected or not.
        follow_ups = self._of_first_rule(
            fix_for(each, record, choice.chosen(each) or self._cause_of(each))
            for each in caused
            if choice.follows_up(each)
        )
        before, after = (sum(f.rule == rule for f in fs) for fs in (self.local_findings, findings))
        if follow_ups and self._follow_ups < _MOST_FOLLOW_UPS:
            self.trial = self.trial.with_fixes(follow_ups)
            self._follow_ups += 1
        elif blocking := [each for each in caused if not choice.leaves_open(each)]:
            self._drop_trial(for_causing(self._step[0].cause, blocking[0]))
        elif 0 < before <= after:
            self._withhold(NOT_CLEARED)
        elif self.keep_trial():
            self.local_findings = findings
            self.waiting = [fix for fix in self.waiting if fix.rule not in self._local_rules]
            wanted = filter(choice.wants, findings)
            self.waiting += [fix_for(each, record, choice.as_in_input(each)) for each in wanted]

    def _cause_of(self, caused: Finding) -> Finding:
        """Return the cause of the fix that wrote a finding's field, or else that of the step."""
        assert self.trial
        changes = self.trial.changes[len(self.kept.changes) :]
        text = caused.field.text if caused.field else ""
        return next((each.fix for each in changes if each.after == text), self._step[0]).cause

    def keep_trial(self) -> bool:
        """Keep the trial, unless it cannot be read or written, or takes another's heading."""
        assert self.trial
        old, new = self.authority, self._read(self.trial.record)
        if not new:
            self._withhold(_UNREADABLE)
            return False
        label = new.heading.label
        if label != old.heading.label and (owner := self._graph.key_labelled(label)):
            self._withhold_heading(label, owner)
            return False
        if not (data := self._write(self.trial.record)):
            self._withhold(UNWRITABLE)
            return False
        if label != old.heading.label:
            self.last_renaming = self._step[0]
        if _compared_with_others(new) != _compared_with_others(old):
            self.seen_by_others += self._step
        self.kept, self.data, self.authority, self.trial = self.trial, data, new, None
        self._end_step()
        # The record is another now, so what was withheld may have become possible.
        self.withheld.clear()
        return True

    def changed_record(self, *, is_in_input: bool) -> ChangedRecord:
        hidden = confidential_tags(self.original)

        def shown(field: str | None) -> str | None:
            return f"{field[:3]} …" if field and field[:3] in hidden else field

        changes = [
            FieldChange(fix.without_fields(), shown(before), shown(after))
            for fix, before, after in self.kept.changes
        ]
        return ChangedRecord(
            self.position,
            self.kept.record.extent,
            self.focus,
            self.original.authority.heading.label,
            self.authority.number,
            changes,
            [fix.without_fields() for fix in self.seen_by_others],
            self.data,
            None if is_in_input else Catalogued(self.authority, self.kept.record),
        )

    def _of_first_rule(self, fixes: Iterable[Fix]) -> list[Fix]:
        """Pick the fixes of one rule. Local rules come last, since each trial runs them again."""
        ordered = sorted(fixes, key=lambda fix: (fix.rule in self._local_rules, _ORDER[fix.rule]))
        return [fix for fix in ordered if fix.rule == ordered[0].rule]

    def _read(self, record: Record) -> Authority | None:
        try:
            return interpret_again(record, self.authority, self._graph.options)
        except DamagedError:
            return None

    def _end_step(self) -> None:
        done = set(map(id, self._step))
        self.waiting = [fix for fix in self.waiting if id(fix) not in done]

    def _withhold(self, reason: Message, would_cause: str | None = None) -> None:
        finding = self._step[0].cause
        self._drop_trial(Withheld(finding=finding, reason=str(reason), would_cause=would_cause))

    def _withhold_heading(self, label: str, owner: Key) -> None:
        [rule] = ids_with(Trait.FINDS_SHARED_HEADING)
        reason = message(
            'it would cause another finding, {rule}: {owner} has the heading "{label}" already',
            rule=rule,
            owner=control_number(owner) or message("another record"),
            label=label,
        )
        self._withhold(reason, rule)

    def _drop_trial(self, withheld: Withheld) -> None:
        """Drop the trial. If it made several fixes, each is then tried alone."""
        if len(self._step) > 1:
            self._one_by_one.add(self._step[0].rule)
        else:
            self.withheld[self._step[0].name] = withheld
        self.trial = None


def _compared_with_others(authority: Authority) -> object:
    """Return what the rules compare with other records."""
    return (
        authority.heading.label,
        {variant.label for variant in authority.variants},
        {(link.relation, link.heading.label) for link in authority.links},
        {link.target for link in authority.links if not link.is_found_by_heading},
    )
