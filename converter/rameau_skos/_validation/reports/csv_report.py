"""CSV as a French Excel opens it: UTF-8 with a byte order mark, and semicolons."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from rameau_skos._support.plain_text import as_text, printable
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import Words, offence

_COLUMNS = (
    *("Severity", "Rule", "Heading", "Record number", "Value", "Advice", "Source of the rule"),
    *("File", "Line", "Position", "URI", "Field", "Suggested field"),
)
_NUMBER_OR_DATE = re.compile(r"[\d\s.,:/Ee%-]+")


def render(outcome: Outcome) -> Iterator[str]:
    yield "\ufeff"
    yield from map(line_for_excel, _rows(outcome))


def line_for_excel(row: Iterable[object]) -> str:
    file = io.StringIO()
    csv.writer(file, delimiter=";").writerow(
        value if isinstance(value, int) else _cell(str(value or "")) for value in row
    )
    return file.getvalue()


def _rows(outcome: Outcome) -> Iterator[Iterable[object]]:
    words = Words(outcome)
    yield map(words, _COLUMNS)
    for problem in outcome.summary.damaged:
        damage = (words("violation"), "", "", problem.number, "", problem.cause, "", problem.file)
        yield *damage, problem.line, problem.record, "", "", ""
    for line in words.skipped():
        yield words("info"), "", "", "", "", line, *[""] * (len(_COLUMNS) - 6)
    for finding in outcome.findings:
        texts = (
            *(words(finding.severity), finding.rule, finding.label, finding.number),
            *(offence(finding), finding.message, words.source(finding), finding.file),
        )
        fields = finding.field and finding.field.text, finding.suggestion
        yield *texts, finding.line, finding.record, finding.focus, *fields


def _cell(text: str) -> str:
    text = printable(text)
    return "'" + text if _NUMBER_OR_DATE.fullmatch(text) else as_text(text)
