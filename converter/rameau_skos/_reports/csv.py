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
_FORMULA = re.compile(r"\s*[=+\-@]")
_NUMBER_OR_DATE = re.compile(r"[\d\s.,:/Ee%-]+")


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


def as_text(text: str) -> str:
    """Keep a spreadsheet from running it as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def _cell(text: str | None) -> str:
    text = printable(text or "")
    return "'" + text if _NUMBER_OR_DATE.fullmatch(text) else as_text(text)
