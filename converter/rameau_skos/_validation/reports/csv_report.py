"""CSV as a French Excel opens it: UTF-8 with a byte order mark, and semicolons."""

from collections.abc import Iterable, Iterator

from rameau_skos._support.excel_csv import BOM, line_for_excel
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import Words, offence

_COLUMNS = (
    *("Severity", "Rule", "Heading", "Record number", "Value", "Advice", "Source of the rule"),
    *("File", "Line", "Position", "URI", "Field", "Suggested field"),
)


def render(outcome: Outcome) -> Iterator[str]:
    yield BOM
    yield from map(line_for_excel, _rows(outcome))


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
