"""The words around the findings, in English and French."""

from rameau_skos._support.plain_text import printable
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.rules import SEVERITIES, Severity

_CHECKED = "Checked {}, {} and {} against {}."
_FRENCH = {
    "violation": "erreur",
    "warning": "avertissement",
    "info": "information",
    "record": "notice",
    "rule": "règle",
    "subject": "vedette",
    "stub": "concept hors du lot",
    "stubs": "concepts hors du lot",
    "finding": "constat",
    "Validation report": "Rapport de validation",
    _CHECKED: "Vérification de {}, {} et {} selon {}.",
    "Checked {} with {} against {} and {}.": "Vérification de {} avec {} selon {} et {}.",
    "And {} more, which the other formats list.": "Et {} de plus, que donnent les autres formats.",
    "Only {} are listed, the most severe.": "Seuls {} sont donnés, les plus graves.",
    "Nothing to apply to: {}.": "Groupes sans objet : {}.",
    "No findings.": "Aucun constat.",
    "Findings: {}.": "Constats : {}.",
    "The baseline accepts {}; {} of its entries no longer occur.": (
        "La liste de référence accepte {} ; {} de ses entrées ont disparu."
    ),
    "Damaged and not checked: {}.": "Illisibles et non vérifiés : {}.",
    "Passed.": "Validation réussie.",
    "Failed.": "Validation échouée.",
    "{} not shown: use --all, or --select RULE --all.": (
        "Non affichés : {}. Utilisez --all, ou --select RÈGLE --all."
    ),
    "Severity": "Gravité",
    "Rule": "Règle",
    "Heading": "Vedette",
    "Record number": "Numéro de notice",
    "Value": "Valeur",
    "Advice": "Conseil",
    "Source of the rule": "Source de la règle",
    "File": "Fichier",
    "Line": "Ligne",
    "Position": "Rang",
    "All rules": "Toutes les règles",
    "Search": "Rechercher",
    "Shown": "Affichés",
    "Show more": "Afficher la suite",
}


class Words:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._table = _FRENCH if outcome.language == "fr" else {}
        self._sources = {rule.id: rule.source for rule in outcome.rules}

    def __call__(self, english: str, *values: object) -> str:
        return self._table.get(english, english).format(*values)

    def count(self, count: int, noun: str) -> str:
        is_plural = count > 1 or (count == 0 and not self._table)
        word = self._table.get(noun + "s", self(noun) + "s") if is_plural else self(noun)
        return f"{count:,}".replace(",", " " if self._table else ",") + f" {word}"

    def source(self, finding: Finding) -> str:
        return self._sources[finding.rule]

    def place(self, finding: Finding) -> str:
        if finding.line:
            return f"{finding.file}:{finding.line}"
        rank = f": {self('record')} {finding.record}" if finding.record else ""
        return (finding.file or "") + rank

    def sentence(self, finding: Finding) -> str:
        """A finding on one line, for the formats that have one field for it."""
        pieces = [subject(finding), offence(finding), finding.message]
        return printable(": ".join(filter(None, pieces)))

    def conclusion(self) -> list[str]:
        outcome = self._outcome
        is_catalogue = "subjects" in outcome.checked
        nouns = ("record", "subject", "concept") if is_catalogue else ("concept", "stub", "record")
        counts = [self.count(outcome.checked[f"{noun}s"], noun) for noun in (*nouns, "rule")]
        opening = "Checked {} with {} against {} and {}." if is_catalogue else _CHECKED
        lines = [self(opening, *counts)]
        if outcome.not_applicable:
            lines.append(self("Nothing to apply to: {}.", ", ".join(outcome.not_applicable)))
        if outcome.accepted or outcome.mended:
            text = "The baseline accepts {}; {} of its entries no longer occur."
            lines.append(self(text, self.count(len(outcome.accepted), "finding"), outcome.mended))
        if outcome.summary.damaged:
            lines.append(self("Damaged and not checked: {}.", len(outcome.summary.damaged)))
        found = [self.count(count, name) for name in SEVERITIES if (count := outcome.count(name))]
        counted = self("Findings: {}.", ", ".join(found)) if found else self("No findings.")
        return [*lines, f"{counted} {self('Passed.' if outcome.passed else 'Failed.')}"]


def counts_by_rule(outcome: Outcome) -> list[tuple[Severity, str, int]]:
    rows = [(severity, rule, count) for (severity, rule), count in outcome.tally.items()]
    return sorted(rows, key=lambda row: (SEVERITIES.index(row[0]), -row[2], row[1]))


def subject(finding: Finding) -> str:
    if finding.label and finding.number:
        return f"{finding.label} ({finding.number})"
    return f"{finding.label} <{finding.focus}>" if finding.label else f"<{finding.focus}>"


def offence(finding: Finding) -> str:
    if finding.cycle:
        return " → ".join(finding.cycle)
    if finding.value_label:
        return f"{finding.value_label} <{finding.value}>"
    if finding.value is None:
        return ""
    # Outer spaces are a fault of their own, which only quotes show.
    return (
        finding.value
        if finding.value and finding.value == finding.value.strip()
        else f'"{finding.value}"'
    )
