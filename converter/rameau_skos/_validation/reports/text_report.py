"""Findings as a compiler would give them, then their counts."""

from collections import Counter
from collections.abc import Iterator

from rameau_skos._support.plain_text import printable
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import Words, counts_by_rule, offence, subject

_SHOWN_IN_FULL = 100
_SHOWN_OF_EACH_RULE = 5
_LONGEST_VALUE = 300


def render(outcome: Outcome, *, abridged: bool = False) -> Iterator[str]:
    words = Words(outcome)
    abridged = abridged and outcome.tally.total() > _SHOWN_IN_FULL
    seen: Counter[str] = Counter()
    for finding in outcome.findings:
        if not abridged or seen[finding.rule] < _SHOWN_OF_EACH_RULE:
            seen[finding.rule] += 1
            yield "".join(printable(line) + "\n" for line in _lines(finding, words))
    lines = ["", *count_lines(outcome), ""] if outcome.tally else []
    if hidden := outcome.tally.total() - seen.total():
        advice = "{} not shown: use --all, or --select RULE --all."
        lines.append(words(advice, words.count(hidden, "finding")))
    yield "".join(printable(line) + "\n" for line in [*lines, *words.conclusion()])


def count_lines(outcome: Outcome) -> list[str]:
    words = Words(outcome)
    return [f"{n:7}  {words(level):13}  {rule}" for level, rule, n in counts_by_rule(outcome)]


def _lines(finding: Finding, words: Words) -> Iterator[str]:
    opening = f"{words(finding.severity)} {finding.rule}"
    yield ": ".join(filter(None, (words.place(finding), opening, subject(finding))))
    if value := offence(finding):
        is_long = len(value) > _LONGEST_VALUE and not finding.cycle
        yield "    > " + (f"{value[:200]} … {value[-80:]}" if is_long else value)
    source = words.source(finding)
    yield f"    {finding.message}" + (f" ({source})" if source else "")
