"""Checked records as the check page shows them: duplicates first, then each record's findings."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from rameau_skos._mapping.summary import Summary, reason_in_words
from rameau_skos._site.pages import Pages
from rameau_skos._site.refusals import Refusal, refusal_of
from rameau_skos._support import amounts
from rameau_skos._support.gathering import grouped
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import Words, line_of, marked_field, value_beside_field
from rameau_skos._validation.rules import SEVERITIES, ids_with
from rameau_skos._validation.traits import Trait
from rameau_skos._vocabulary.concepts import StoredConcept


class Effect(NamedTuple):
    """What accepting one fix would do."""

    changes: Sequence[object]
    caused: Sequence[Finding]  # the findings that it would leave in its turn
    withheld: object


class Checked(NamedTuple):
    summary: Summary
    outcome: Outcome | None = None  # None if no record could be checked
    findings: Sequence[Finding] = ()
    refused: Mapping[int, Refusal] = {}  # by the rank of the finding
    replaced: Sequence[StoredConcept] = ()  # the served concepts whose numbers the records have
    # For a file that is not text: by the rank of each record, the tag on each line of the screen.
    lines: Mapping[int | None, Mapping[int, str]] = {}
    unwritable: Exception | None = None  # why the dropped file cannot hold the text
    effects: Mapping[Finding, Effect] = {}

    def line(self, record: int | None, line: int | None) -> int | None:
        """Return where on the screen a record or a line of the checked file is."""
        return min(self.lines.get(record, ()), default=None) if self.lines else line

    def line_of(self, finding: Finding) -> int | None:
        if field := finding.field:
            lines = self.lines.get(finding.record, {}).items()
            tagged = [at for at, tag in lines if tag == field.tag]
            if field.occurrence <= len(tagged):
                return tagged[field.occurrence - 1]
        return self.line(finding.record, line_of(finding))


class _Row(NamedTuple):
    rank: int
    finding: Finding
    line: int | None


def checked_page(pages: Pages, checked: Checked, fixed: object = None) -> str:
    """Return the part of the page that shows the findings, and what was `fixed` if anything."""
    rows = [_Row(rank, each, checked.line_of(each)) for rank, each in enumerate(checked.findings)]
    rows.sort(key=lambda row: (row.finding.record or 0, row.line or 0))
    duplicates, namesakes = ids_with(Trait.FINDS_DUPLICATE), ids_with(Trait.TOLD_FIRST)

    def section(finding: Finding) -> str:
        if not finding.record and (finding.number or finding.label):
            return "served"
        if finding.rule in duplicates:
            return "duplicates"
        return "first" if finding.rule in namesakes else "records"

    sections = grouped((section(row.finding), row) for row in rows)
    counts = {name: sum(each.severity == name for each in checked.findings) for name in SEVERITIES}
    return pages.render(
        "checked",
        "check",
        fixed=fixed,
        sections={
            name: list(grouped((row.finding.focus, row) for row in found).values())
            for name, found in sections.items()
        },
        counts=[amounts.of_severity(count, name) for name, count in counts.items() if count],
        refusal_of=refusal_of,
        reason_in_words=reason_in_words,
        marked_field=marked_field,
        value_of=lambda finding: printable(value_beside_field(finding)),
        **_shared(checked),
    )


def offer(pages: Pages, checked: Checked, effect: Effect) -> str:
    """Return the part of the page that shows one fix, with the button that accepts it."""
    return pages.render("offer", "check", effect=effect, **_shared(checked))


def _shared(checked: Checked) -> dict[str, Any]:
    return {"checked": checked, "words": checked.outcome and Words(checked.outcome)}
