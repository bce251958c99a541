"""The rules themselves, for the terminal and for the manual."""

import itertools
import re
import textwrap
from collections.abc import Iterable, Iterator

from rameau_skos._support.language import current_language, message, tr, tr_context
from rameau_skos._validation.export import turtle_of
from rameau_skos._validation.findings import Safety
from rameau_skos._validation.remedies import records, skos
from rameau_skos._validation.reports.wording import safety_name, severity_names
from rameau_skos._validation.rules import ShapeRule

_INTRODUCTION = message("""# Rules

This page is written from the shapes, by `rameau-skos rules --markdown > docs/rules.md`.
"Mémento RAMEAU 167" is the BnF's *Mémento RAMEAU : notices d'autorité noms géographiques
(étiquette 167)*, and its sections are those of part 2. [Validation](validation.md) explains the
severities, and [the rules with no shape](unchecked-rules.md) have their own page. The tags here are
INTERMARC's; a finding gives those of its own record's format. [Fixing](fixing.md) explains
the column "Fix".""")

_MARKS = {"safe": "[fix]", "unsafe": "[fix --unsafe]", None: ""}


# In a shape: a text that has its French after it, and a comment.
_ENGLISH_TEXT = re.compile(
    r'(?:""".*"""|"(?:[^"\\\n]|\\.)*")(?:@en)?,\s+(?="[^\n]*"@fr)|^ *#.*\n', re.MULTILINE
)


def best_fix(rule: ShapeRule) -> Safety | None:
    """Return the safety of a rule's remedy at best. That of one finding can be worse."""
    found = records.REMEDIES.get(rule.id) or skos.REMEDIES.get(rule.id)
    return found[0] if found and rule.is_builtin else None


def _by_group(rules: Iterable[ShapeRule]) -> list[list[ShapeRule]]:
    return [list(members) for _, members in itertools.groupby(rules, lambda rule: rule.group)]


def listing(rules: Iterable[ShapeRule]) -> Iterator[str]:
    """List the rules for a terminal, one on each line."""
    language, severities = current_language(), severity_names()
    width = max(map(len, severities.values())) + 1
    for members in _by_group(rules):
        first = members[0]
        title = first.group_text("title", language) if first.is_ours else first.file
        yield tr("{group}: {title}", group=first.group, title=title)
        for rule in members:
            severity, mark = severities[rule.severity], _MARKS[best_fix(rule)]
            title = rule.title(language) or rule.message(language)
            words = [title, mark, "" if rule.is_on else tr("[off]")]
            if rule.is_ours and not rule.is_builtin:
                words.append(tr("[replaced]"))
            yield f"  {rule.id:43} {severity:{width}} {' '.join(filter(None, words))}".rstrip()
        yield ""


def explanation(rule: ShapeRule) -> Iterator[str]:
    """Explain one rule and quote its shape. The English has the French title and advice too."""
    language = current_language()
    names = {"rule": rule.id, "severity": severity_names()[rule.severity], "group": rule.group}
    if rule.is_on:
        yield tr("{rule} ({severity}, in the group {group})", **names)
    else:
        yield tr("{rule} ({severity}, in the group {group}, off unless selected)", **names)
    yield ""
    fix = best_fix(rule)
    paragraphs = {
        tr("Title:"): rule.title(language),
        **({"Titre:": rule.title("fr")} if language == "en" else {}),
        tr("Fires when:"): rule.description(language),
        tr("Advice:"): rule.message(language),
        **({"Conseil:": rule.message("fr")} if language == "en" else {}),
        tr("Source:"): rule.source(language),
        tr("Changed by:"): rule.place,
        tr("Fix:"): safety_name(fix) if fix else tr_context("fix", "none"),
    }
    paragraphs = {label: text for label, text in paragraphs.items() if text}
    width = max(map(len, paragraphs)) + 1
    for label, text in paragraphs.items():
        yield textwrap.fill(
            text, 100, initial_indent=label.ljust(width), subsequent_indent=" " * width
        )
    yield ""
    text = turtle_of(rule)
    yield text if language == "en" else _ENGLISH_TEXT.sub("", text)


def manual_page(rules: Iterable[ShapeRule]) -> Iterator[str]:
    """Write docs/rules.md."""
    language, severities = current_language(), severity_names()
    yield str(_INTRODUCTION)
    for members in _by_group(rules):
        first = members[0]
        yield f"\n## {first.group}: {first.group_text('title', language)}".rstrip(": ") + "\n"
        yield first.group_text("description", language) + "\n"
        yield tr("| Rule | Severity | Fix | Fires when | Advice | Source |")
        yield "|---|---|---|---|---|---|"
        for rule in members:
            fix = best_fix(rule)
            cells = (
                f"`{rule.id}`: {rule.title(language)}",
                severities[rule.severity],
                safety_name(fix) if fix else "",
                rule.description(language),
                rule.message(language),
                rule.source(language),
            )
            escaped = (re.sub(r"[$*|<]", r"\\\g<0>", cell.replace("\n", " ")) for cell in cells)
            yield f"| {' | '.join(escaped)} |"
