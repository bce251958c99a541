"""CSV as a French Excel opens it: UTF-8 with a byte order mark, and semicolons."""

import csv
import io
import re

from rameau_skos._reports.words import Words, offence, printable
from rameau_skos._validation.report import Report

_COLUMNS = (
    *("Severity", "Rule", "Heading", "Record number", "Value", "Advice", "Source of the rule"),
    *("File", "Line", "Position", "URI"),
)
# A spreadsheet would run these as a formula, or turn them into a number or a date.
_NOT_TAKEN_FOR_TEXT = re.compile(r"\s*[=+\-@]|[\d\s.,:/Ee%-]+$")


def render(report: Report) -> str:
    words = Words(report)
    file = io.StringIO()
    writer = csv.writer(file, delimiter=";")
    writer.writerow(map(words, _COLUMNS))
    for problem in report.summary.damaged:
        damage = (words("violation"), "", "", problem.number, "", problem.cause, "", problem.file)
        writer.writerow([*map(_cell, damage), problem.line, problem.record, ""])
    for finding in report.findings:
        texts = (
            *(words(finding.severity), finding.rule, finding.label, finding.number),
            *(offence(finding), finding.message, words.source(finding), finding.file),
        )
        writer.writerow([*map(_cell, texts), finding.line, finding.record, _cell(finding.focus)])
    return "\ufeff" + file.getvalue()


def _cell(text: str | None) -> str:
    text = printable(text or "")
    return "'" + text if _NOT_TAKEN_FOR_TEXT.match(text) else text
