"""Findings as a compiler would give them, then their counts."""

from collections import Counter
from collections.abc import Iterator

from rameau_skos._reports.words import Words, counts_by_rule, offence, printable, subject
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.report import Report

_SHOWN_IN_FULL = 100
_SHOWN_OF_EACH_RULE = 5
_LONGEST_VALUE = 300


def render(report: Report, *, abridged: bool = False) -> str:
    words = Words(report)
    lines: list[str] = []
    seen: Counter[str] = Counter()
    hidden = 0
    for finding in report.findings:
        seen[finding.rule] += 1
        if (
            abridged
            and len(report.findings) > _SHOWN_IN_FULL
            and seen[finding.rule] > _SHOWN_OF_EACH_RULE
        ):
            hidden += 1
        else:
            lines += _lines(finding, words)
    if report.findings:
        lines.append("")
        lines += [f"{n:7}  {words(level):13}  {rule}" for level, rule, n in counts_by_rule(report)]
        lines.append("")
    if hidden:
        advice = "{} not shown: use --all, or --select RULE --all."
        lines.append(words(advice, words.count(hidden, "finding")))
    return "".join(printable(line) + "\n" for line in [*lines, *words.conclusion()])


def _lines(finding: Finding, words: Words) -> Iterator[str]:
    opening = f"{words(finding.severity)} {finding.rule}"
    yield ": ".join(filter(None, (words.place(finding), opening, subject(finding))))
    if value := offence(finding):
        is_long = len(value) > _LONGEST_VALUE and not finding.cycle
        yield "    > " + (f"{value[:200]} … {value[-80:]}" if is_long else value)
    source = words.source(finding)
    yield f"    {finding.message}" + (f" ({source})" if source else "")
