"""The rules themselves, for the terminal and for the manual."""

import itertools
import textwrap
from collections.abc import Iterable, Iterator

from rameau_skos._validation.remedies.classes import best_fix
from rameau_skos._validation.rules import Rule

_INTRODUCTION = """# Rules

This page is written from the shapes, by `rameau-skos rules --markdown > docs/rules.md`.
"Mémento RAMEAU 167" is the BnF's *Mémento RAMEAU : notices d'autorité noms géographiques
(étiquette 167)*, and its sections are those of part 2. [Validation](validation.md) explains the
severities, and [the rules with no shape](unchecked-rules.md) have their own page. The tags here are
INTERMARC's; a finding gives those of its own record's format. [Fixing](fixing.md) explains
the column "Fix"."""

_MARKS = {"safe": "[fix]", "unsafe": "[fix --unsafe]", None: ""}


def listing(rules: Iterable[Rule], language: str) -> Iterator[str]:
    for group, members in itertools.groupby(rules, lambda rule: rule.group):
        for rank, rule in enumerate(members):
            if rank == 0:
                yield f"{group}: {rule.group_text('title', language)}"
            mark = _MARKS[best_fix(rule.id)]
            yield f"  {rule.id:43} {rule.severity:10} {rule.title(language)} {mark}".rstrip()
        yield ""


def explanation(rule: Rule) -> Iterator[str]:
    state = "" if rule.is_on else ", off unless selected"
    yield f"{rule.id} ({rule.severity}, in the group {rule.group}{state})"
    yield ""
    for label, text in (
        ("Title", rule.title("en")),
        ("Titre", rule.title("fr")),
        ("Fires when", rule.description("en")),
        ("Advice", rule.message("en")),
        ("Conseil", rule.message("fr")),
        ("Source", rule.source("en")),
        ("Fix", best_fix(rule.id) or "none"),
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
                yield "| Rule | Severity | Fix | Fires when | Advice | Source |"
                yield "|---|---|---|---|---|---|"
            cells = (
                f"`{rule.id}`: {rule.title('en')}",
                rule.severity,
                best_fix(rule.id) or "",
                rule.description("en"),
                rule.message("en"),
                rule.source("en"),
            )
            escaped = (cell.replace("$", r"\$").replace("*", r"\*") for cell in cells)
            yield f"| {' | '.join(escaped)} |"
