"""A table for Excel, with a row for each finding."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

from rameau_skos._support.language import tr, tr_context
from rameau_skos._tables.writing import write_table
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import FIX_COMMANDS, Words, shown_value


def write(outcome: Outcome, file: IO[bytes], path: Path | None) -> None:
    columns = _columns(outcome)
    rows = ([*row, *[""] * (len(columns) - len(row))] for row in _rows(outcome))
    write_table(file, path, columns, rows)


def _columns(outcome: Outcome) -> list[str]:
    columns = [tr("Severity"), tr("Rule"), tr("Heading"), tr("Record number"), tr("Value")]
    columns += [tr("Advice"), tr("Source of the rule"), tr("File"), tr("Line")]
    columns += [tr_context("in a file", "Position"), "URI", tr("Field"), tr("Suggested field")]
    if not outcome.is_of_catalogue:
        return [*columns, tr("Can be fixed by")]
    columns += [tr("Title"), tr("Tag"), tr("Occurrence"), tr("Subfield")]
    return [*columns, tr("Count"), tr("Candidates")]


def _rows(outcome: Outcome) -> Iterator[Sequence[object]]:
    words = Words(outcome)
    for problem in outcome.summary.damaged:
        severity = words.severity("violation")
        damage = (severity, "", "", problem.number, "", problem.cause, "", problem.file)
        yield *damage, problem.line, problem.record
    for line in words.coverage():
        yield words.severity("info"), "", "", "", "", line
    for finding in outcome.findings:
        heading = finding.label if finding.heading is None else finding.heading
        fault = words.severity(finding.severity), finding.rule, heading, finding.number
        advice = shown_value(finding), finding.message, words.source(finding)
        place = finding.file, finding.line, finding.record, finding.focus
        fields = finding.field and finding.field.text, finding.suggestion
        command = FIX_COMMANDS.get(finding.fix or "")
        last = _catalogue_cells(finding) if outcome.is_of_catalogue else [command]
        yield *fault, *advice, *place, *fields, *last


def _catalogue_cells(finding: Finding) -> Sequence[object]:
    if finding.heading is None or not (field := finding.field):
        return ()
    candidates = " | ".join(f"{c.label} [{c.number or c.uri}]" for c in finding.candidates)
    subfield = field.subfield and f"${field.subfield}"
    return finding.label, int(field.tag), field.occurrence, subfield, finding.count, candidates
