"""Findings as a compiler would give them, then their counts."""

import unicodedata
from collections.abc import Iterator

from rameau_skos._support import amounts
from rameau_skos._support.language import tr_plural
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.folding import Folding
from rameau_skos._validation.reports.wording import (
    Words,
    field_address,
    fixed_by,
    focus_name,
    marked_field,
    not_checked,
    value_beside_field,
)

_LONGEST_VALUE = 300


def render(outcome: Outcome, *, abridged: bool = False, show_all: bool = False) -> Iterator[str]:
    words = Words(outcome)
    folding = Folding(outcome, show_all=show_all, abridged=abridged)
    last = None
    for finding, hidden in folding.findings():
        if finding.heading is not None and (finding.rule, finding.heading) != last:
            count = amounts.findings(finding.count)
            yield "\n" * bool(last) + printable(f"== {finding.heading} ({count})") + "\n"
            last = finding.rule, finding.heading
        yield "".join(printable(line) + "\n" for line in _lines(finding, words))
        if hidden:
            yield f"… {words.folded(finding.rule, hidden)}\n"
    lines = ["", *count_lines(outcome), ""] if outcome.tally else []
    if folding.hidden.total() and outcome.is_of_catalogue:
        lines.append(folding.advice())
    elif hidden := folding.hidden.total():
        lines.append(
            tr_plural(
                hidden,
                "{count:,} finding not shown: use --all, or --select RULE --all.",
                "{count:,} findings not shown: use --all, or --select RULE --all.",
            )
        )
    lines += words.fixable()
    # An abridged text is for a terminal, where standard error has named them.
    if not abridged:
        lines += map(not_checked, outcome.summary.damaged)
    yield "".join(printable(line) + "\n" for line in [*lines, *words.conclusion()])


def count_lines(outcome: Outcome) -> list[str]:
    words = Words(outcome)
    return [
        f"{count:7}  {words.severity(level):13}  {rule:31}  {words.title(rule)}".rstrip()
        for (level, rule), count in outcome.tally.items()
    ]


def _lines(finding: Finding, words: Words) -> Iterator[str]:
    opening = f"{words.severity(finding.severity)} {finding.rule}"
    yield ": ".join(
        filter(None, (words.place(finding), opening, focus_name(finding), field_address(finding)))
    )
    if value := value_beside_field(finding):
        is_long = len(value) > _LONGEST_VALUE and not finding.cycle
        yield "    > " + (f"{value[:200]} … {value[-80:]}" if is_long else value)
    if finding.field:
        before, marked, after = marked_field(finding.field)
        yield f"    | {before}{marked}{after}"
        yield f"    | {' ' * _width(before)}{'^' * max(_width(marked), 1)}"
    source = words.source(finding)
    yield f"    {finding.message}" + (f" ({source})" if source else "")
    if finding.suggestion:
        yield f"    + {finding.suggestion}"
    if finding.fix:
        yield "    " + fixed_by(finding.fix)


def _width(text: str) -> int:
    """Measure a text in the columns of a terminal."""
    letters = [letter for letter in text if not unicodedata.combining(letter)]
    return len(letters) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in letters)
