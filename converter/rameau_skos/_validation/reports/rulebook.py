"""The rules themselves, for the terminal and for the manual."""

import itertools
import textwrap
from collections.abc import Iterable, Iterator

from rameau_skos._validation.rules import Rule

_INTRODUCTION = """# Rules

This page is written from the shapes, by `rameau-skos rules --markdown > docs/rules.md`.
"Mémento RAMEAU 167" is the BnF's *Mémento RAMEAU : notices d'autorité noms géographiques
(étiquette 167)*, and its sections are those of part 2. [Validation](validation.md) explains the
severities, and [the rules with no shape](unchecked-rules.md) have their own page. The tags here are
INTERMARC's; a finding gives those of its own record's format."""


def listing(rules: Iterable[Rule], language: str) -> Iterator[str]:
    for group, members in itertools.groupby(rules, lambda rule: rule.group):
        for rank, rule in enumerate(members):
            if rank == 0:
                yield f"{group}: {rule.group_text('title', language)}"
            yield f"  {rule.id:43} {rule.severity:10} {rule.title(language)}"
        yield ""


def explanation(rule: Rule) -> Iterator[str]:
    state = "" if rule.is_on else ", off unless selected"
    yield f"{rule.id} ({rule.severity}, in the group {rule.group}{state})"
    yield ""
    for label, text in (
        ("Title", rule.title("en")),
        ("Titre", rule.title("fr")),
        ("Fires when", rule.description),
        ("Advice", rule.message("en")),
        ("Conseil", rule.message("fr")),
        ("Source", rule.source),
    ):
        yield textwrap.fill(
            text, 100, initial_indent=f"{label + ':':12}", subsequent_indent=" " * 12
        )
    yield ""
    yield rule.turtle()


def manual_page(rules: Iterable[Rule]) -> Iterator[str]:
    yield _INTRODUCTION
    for group, members in itertools.groupby(rules, lambda rule: rule.group):
        for rank, rule in enumerate(members):
            if rank == 0:
                yield f"\n## {group}: {rule.group_text('title')}\n"
                yield rule.group_text("description") + "\n"
                yield "| Rule | Severity | Fires when | Advice | Source |\n|---|---|---|---|---|"
            cells = (
                f"`{rule.id}`: {rule.title('en')}",
                rule.severity,
                rule.description,
                rule.message("en"),
                rule.source,
            )
            escaped = (cell.replace("$", r"\$").replace("*", r"\*") for cell in cells)
            yield f"| {' | '.join(escaped)} |"
