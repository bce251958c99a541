"""Results as HTML, for a notebook. Every text from the data is escaped."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

from rameau_skos._support.language import figure, tr
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import Words, shown_value

ROWS_SHOWN = 25


def table(
    caption: str, columns: Sequence[str], rows: Iterable[Iterable[object]], total: int = 0
) -> str:
    """Make a table of the first rows. With no columns, each row's first cell is its heading."""
    lines = [f'<table><caption style="text-align: left">{escape(caption)}</caption>']
    if columns:
        lines.append(f"<tr>{''.join(_cell('th', name) for name in columns)}</tr>")
    for first, *rest in islice(rows, ROWS_SHOWN):
        cells = [_cell("td" if columns else "th", first), *(_cell("td", value) for value in rest)]
        lines.append(f"<tr>{''.join(cells)}</tr>")
    if total > ROWS_SHOWN:
        lines.append(f'<tr><td colspan="{len(columns)}">… +{figure(total - ROWS_SHOWN)}</td></tr>')
    return "\n".join([*lines, "</table>"])


def listed(texts: Sequence[str]) -> str:
    more = [f"… +{figure(len(texts) - ROWS_SHOWN)}"] if len(texts) > ROWS_SHOWN else []
    return " · ".join([*texts[:ROWS_SHOWN], *more])


def report(outcome: Outcome) -> str:
    words = Words(outcome)
    columns = [tr("Severity"), tr("Rule"), tr("Heading"), tr("Value"), tr("Advice")]
    rows = (
        (
            words.severity(f.severity),
            f.rule,
            f.heading or f.label or f.focus,
            shown_value(f),
            f.message,
        )
        for f in outcome.findings
    )
    return table(" ".join(words.conclusion()), columns, rows, outcome.tally.total())


def _cell(tag: str, value: object) -> str:
    # A notebook would take the text between two subfield codes for a formula.
    text = escape("" if value is None else str(value)).replace("$", "<span>$</span>")
    return f'<{tag} style="text-align: left">{text}</{tag}>'
