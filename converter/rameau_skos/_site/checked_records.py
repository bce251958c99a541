"""Checked records as the check page shows them: field by field, with the findings beside each."""

from typing import NamedTuple

from rameau_skos._marc.records import Record
from rameau_skos._marc.shown_fields import ShownField, control_field, data_field
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.findings import Finding, Safety
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import marked_field, value_beside_field
from rameau_skos._vocabulary.graph import Graph


class CheckedLine(NamedTuple):
    """A field with no finding, or one finding with its field if it has one."""

    before: str = ""
    marked: str = ""
    after: str = ""
    finding: Finding | None = None
    value: str = ""


class CheckedRecord(NamedTuple):
    first: Finding  # which tells its heading, its number and its place
    is_served: bool  # and not sent, since a draft can call for a change in another record
    lines: list[CheckedLine]


class Offer(NamedTuple):
    """The fixes of one rule, which are accepted together."""

    rule: str
    findings: int
    is_safe: bool


def offered_fixes(records: list[CheckedRecord]) -> list[Offer]:
    """Group the fixes for the records that were sent by their rules, the safe ones first."""
    by_rule: dict[str, list[Safety]] = {}
    for line in (line for record in records if not record.is_served for line in record.lines):
        if line.finding and line.finding.fix:
            by_rule.setdefault(line.finding.rule, []).append(line.finding.fix)
    offers = [Offer(rule, len(fixes), "unsafe" not in fixes) for rule, fixes in by_rule.items()]
    return sorted(offers, key=lambda offer: not offer.is_safe)


def checked_records(outcome: Outcome, graph: Graph) -> list[CheckedRecord]:
    """Return the records that have findings, in the order of the input."""
    by_record: dict[str, list[Finding]] = {}
    for finding in outcome.findings:
        by_record.setdefault(finding.focus, []).append(finding)
    checked = []
    for focus, findings in by_record.items():
        catalogued = graph.catalogued(focus)
        record = catalogued.record if catalogued else None
        lines = _lines(_fields_of(record) if record else [], findings)
        checked.append(CheckedRecord(findings[0], record is None, lines))
    return sorted(checked, key=lambda each: (each.is_served, each.first.record or 0))


def _fields_of(record: Record) -> list[ShownField]:
    tags = dict.fromkeys(["000", *(tag for tag, _ in record.controls)])
    controls = filter(None, (control_field(record, tag) for tag in tags))
    return [*controls, *(data_field(record, rank) for rank in range(len(record.fields)))]


def _lines(fields: list[ShownField], findings: list[Finding]) -> list[CheckedLine]:
    """Put each finding at its field."""
    by_field: dict[tuple[str, int] | None, list[Finding]] = {}
    for finding in findings:
        place = (finding.field.tag, finding.field.occurrence) if finding.field else None
        by_field.setdefault(place, []).append(finding)
    lines: list[CheckedLine] = []
    for field in fields:
        own = by_field.pop((field.tag, field.occurrence), [])
        lines += map(_line_of, own) if own else [CheckedLine(printable(field.text))]
    # The rest are about the record as a whole, or about a field that it lacks.
    return lines + [_line_of(finding) for rest in by_field.values() for finding in rest]


def _line_of(finding: Finding) -> CheckedLine:
    before, marked, after = marked_field(finding.field) if finding.field else ("", "", "")
    return CheckedLine(before, marked, after, finding, printable(value_beside_field(finding)))
