"""Checked records as the check page shows them: field by field, with the findings beside each."""

from typing import NamedTuple

from rameau_skos._marc.records import Record
from rameau_skos._marc.shown_fields import ShownField, control_field, data_field
from rameau_skos._site.pages import Pages
from rameau_skos._support.gathering import grouped
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.findings import Finding, Safety
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import Words, marked_field, value_beside_field
from rameau_skos._vocabulary.graph import Graph


class CheckedRecord(NamedTuple):
    first: Finding  # which tells its heading, its number and its place
    is_served: bool  # and not sent, since a draft can call for a change in another record
    lines: list[Finding | str]  # the findings, and the text of each field that has none


def checked_page(pages: Pages, outcome: Outcome, graph: Graph, fixed: object) -> str:
    """Return the part of the page that shows the findings, and what was `fixed` if anything."""
    records = []
    for focus, findings in grouped((each.focus, each) for each in outcome.findings).items():
        catalogued = graph.catalogued(focus)
        record = catalogued.record if catalogued else None
        lines = _lines(_fields_of(record) if record else [], findings)
        records.append(CheckedRecord(findings[0], record is None, lines))
    records.sort(key=lambda each: (each.is_served, each.first.record or 0))
    return pages.render(
        "checked",
        "check",
        outcome=outcome,
        fixed=fixed,
        records=records,
        offers=_offered_fixes(records),
        words=Words(outcome),
        marked_field=marked_field,
        value_of=lambda finding: printable(value_beside_field(finding)),
    )


def _offered_fixes(records: list[CheckedRecord]) -> list[tuple[str, list[Safety]]]:
    """Group the fixes for the records that were sent by their rules, the safe ones first."""
    lines = (line for record in records if not record.is_served for line in record.lines)
    by_rule = grouped((f.rule, f.fix) for f in lines if isinstance(f, Finding) and f.fix)
    return sorted(by_rule.items(), key=lambda pair: "unsafe" in pair[1])


def _fields_of(record: Record) -> list[ShownField]:
    tags = dict.fromkeys(["000", *(tag for tag, _ in record.controls)])
    controls = filter(None, (control_field(record, tag) for tag in tags))
    return [*controls, *(data_field(record, rank) for rank in range(len(record.fields)))]


def _lines(fields: list[ShownField], findings: list[Finding]) -> list[Finding | str]:
    by_field = grouped(
        ((f.field.tag, f.field.occurrence) if f.field else None, f) for f in findings
    )
    lines: list[Finding | str] = []
    for field in fields:
        lines += by_field.pop((field.tag, field.occurrence), [printable(field.text)])
    # The rest are about the record as a whole, or about a field that it lacks.
    return lines + [finding for rest in by_field.values() for finding in rest]
