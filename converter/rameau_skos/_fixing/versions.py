"""A record as some fixes have left it."""

from collections.abc import Iterable
from typing import NamedTuple

from msgspec.structs import replace

from rameau_skos._marc.records import Edit, Field, Record
from rameau_skos._marc.shown_fields import field_text
from rameau_skos._validation.findings import Safety


class Fix(NamedTuple):
    """What one finding asks of one record."""

    rule: str
    value: str | None  # the finding's
    safety: Safety
    edits: tuple[Edit, ...]
    fields: list[Field]  # of the record when it was checked, which the edits' ranks are of
    control: tuple[str, str] | None = None
    other: str | None = None  # the URI of the concept at the other end of a link

    @property
    def name(self) -> tuple[str, str | None]:
        return self.rule, self.value


class Change(NamedTuple):
    fix: Fix
    before: str | None
    after: str | None


class Version(NamedTuple):
    record: Record
    changes: tuple[Change, ...] = ()

    def with_fixes(self, fixes: Iterable[Fix]) -> "Version":
        """Leaves out any whose fields another has changed since."""
        fields, controls = list(self.record.fields), list(self.record.controls)
        changes, changed = list(self.changes), set[int]()
        for fix in fixes:
            # By identity, since two fields can be equal, and ranks shift.
            positions = {id(field): position for position, field in enumerate(fields)}
            targets = {id(fix.fields[edit.rank]) for edit in fix.edits if edit.rank is not None}
            if targets & changed or not targets <= positions.keys():
                continue
            changed |= targets
            fields = _edited(fields, positions, fix)
            for rank, new, _ in fix.edits:
                before = None if rank is None else field_text(fix.fields[rank])
                changes.append(Change(fix, before, field_text(new) if new else None))
            if fix.control:
                tag, text = fix.control
                position = [each for each, _ in controls].index(tag)
                changes.append(Change(fix, f"{tag} {controls[position][1]}", f"{tag} {text}"))
                controls[position] = fix.control
        # The lines were those of the fields that it had.
        record = replace(self.record, fields=fields, controls=controls, lines=None)
        return Version(record, tuple(changes))


def _edited(fields: list[Field], positions: dict[int, int], fix: Fix) -> list[Field]:
    slots: list[Field | None] = list(fields)
    for rank, new, _ in fix.edits:
        if rank is not None:
            slots[positions[id(fix.fields[rank])]] = new
    edited = [field for field in slots if field]
    for rank, new, before in fix.edits:
        if rank is None and new:
            edited.insert(
                _place_for(new, edited, None if before is None else fix.fields[before]), new
            )
    return edited


def _place_for(new: Field, fields: list[Field], following: Field | None) -> int:
    """Unless the field to precede is known: after those with its tag, or else with a lower one."""
    if before := [position for position, field in enumerate(fields) if field is following]:
        return before[0]
    after = [position for position, field in enumerate(fields) if field.tag == new.tag]
    after = after or [position for position, field in enumerate(fields) if field.tag < new.tag]
    return after[-1] + 1 if after else 0
