"""The words around the findings, in English and French."""

from collections import Counter

from rameau_skos._model.identifiers import DRAFTS
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.findings import Field, Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.rules import SEVERITIES, Severity

FIX_COMMANDS = {"safe": "rameau-skos fix", "unsafe": "rameau-skos fix --unsafe"}

_AROUND_MARK = 70
_CHECKED = "Checked {}, {} and {} against {}."
_DRAFTS = "With no final number, and so not ready to publish: {}."
_FATES = "{}: {} matched to an authority, {} unchecked, {} unlinked, {} of another vocabulary."
_UNCHECKED = "Unchecked places, whose number is not among the authorities: {}."
_UNCHECKED_COUNTS = ("unchecked", "subdivisions_unchecked")
_FRENCH = {
    _DRAFTS: "Sans numéro définitif, donc non publiables en l'état : {}.",
    "violation": "erreur",
    "warning": "avertissement",
    "info": "information",
    "record": "notice",
    "rule": "règle",
    "place subject": "vedette géographique",
    "place subjects": "vedettes géographiques",
    "geographic subdivision": "subdivision géographique",
    "geographic subdivisions": "subdivisions géographiques",
    "other subject": "autre vedette",
    "other subjects": "autres vedettes",
    "stub": "concept hors du lot",
    "stubs": "concepts hors du lot",
    "finding": "constat",
    "Validation report": "Rapport de validation",
    _CHECKED: "Vérification de {}, {} et {} selon {}.",
    "Checked {} against {} and {}.": "Vérification de {} selon {} et {}.",
    _FATES: "{} : {} avec autorité, {} sans vérification, {} sans lien, {} d'un autre vocabulaire.",
    "{}, in those and in {}": "{}, dans celles-ci et dans {}",
    "Unreadable and not checked: {}.": "Illisibles et non vérifiées : {}.",
    _UNCHECKED: "Lieux non vérifiés, dont le numéro manque aux autorités : {}.",
    "Title": "Titre",
    "Tag": "Étiquette",
    "Subfield": "Sous-zone",
    "Count": "Nombre",
    "Candidates": "Candidats",
    "And {} more, which the other formats list.": "Et {} de plus, que donnent les autres formats.",
    "Only {} are listed, the most severe.": "Seuls {} sont donnés, les plus graves.",
    "Nothing to apply to: {}.": "Groupes sans objet : {}.",
    "No findings.": "Aucun constat.",
    "Findings: {}.": "Constats : {}.",
    "The baseline accepts {}; {} of its entries no longer occur.": (
        "La liste de référence accepte {} ; {} de ses entrées ont disparu."
    ),
    "Damaged and not checked: {}.": "Illisibles et non vérifiés : {}.",
    "Not checked: {}": "Non vérifié : {}",
    "Skipped and not checked: {} of {} ({}).": ("Écartées et non vérifiées : {} sur {} ({})."),
    "Checked as drafts, against {}.": "Vérification comme brouillons, au regard de {}.",
    "{}: {} more, which are folded.": "{} : {} de plus, repliés.",
    "authority record": "notice d'autorité",
    "authority records": "notices d'autorité",
    "--all lists them, and so do the other formats.": "--all les donne, comme les autres formats.",
    "Field": "Zone",
    "Suggested field": "Zone proposée",
    "Can be fixed by": "Correction possible par",
    "Fixed by: {}": "Correction par : {}",
    "{} can be fixed by {}.": "{} : correction possible par {}.",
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
        self._sources = {rule.id: rule.source(outcome.language) for rule in outcome.rules}
        self._titles = {rule.id: rule.title(outcome.language) for rule in outcome.rules}

    def __call__(self, english: str, *values: object) -> str:
        return self._table.get(english, english).format(*values)

    def count(self, count: int, noun: str) -> str:
        is_plural = count > 1 or (count == 0 and not self._table)
        word = self._table.get(noun + "s", self(noun) + "s") if is_plural else self(noun)
        return f"{self.number(count)} {word}"

    def number(self, count: int) -> str:
        return f"{count:,}".replace(",", " " if self._table else ",")

    def title(self, rule: str) -> str:
        return self._titles[rule]

    def folded(self, rule: str, hidden: int) -> str:
        return self("{}: {} more, which are folded.", rule, self.number(hidden))

    def skipped(self) -> list[str]:
        """A line for each reason."""
        summary = self._outcome.summary
        text = "Skipped and not checked: {} of {} ({})."
        return [
            self(text, self.number(count), self.count(summary.read, "record"), reason)
            for reason, count in summary.skipped.items()
        ]

    def fixable(self) -> list[str]:
        """A line for the safe fixes, and one for the others."""
        findings = self._outcome.findings
        # Those of a catalogue are on disk, and `fix` mends no catalogue.
        counts = Counter(
            str(each.fix) for each in (findings if isinstance(findings, tuple) else ())
        )
        return [
            self("{} can be fixed by {}.", self.count(counts[safety], "finding"), command)
            for safety, command in FIX_COMMANDS.items()
            if counts[safety]
        ]

    def breakdown(self) -> list[str]:
        """What became of the places of a catalogue."""
        checked = self._outcome.checked
        if not self._outcome.is_of_catalogue:
            return []
        lines = [self._fates(self.count(checked["subjects"], "place subject"), "")]
        if checked["subdivisions"]:
            subdivisions = self.count(checked["subdivisions"], "geographic subdivision")
            others = self.count(checked["other_subjects"], "other subject")
            opening = self("{}, in those and in {}", subdivisions, others)
            lines.append(self._fates(opening, "subdivisions_"))
        if unread := checked["unread_subjects"]:
            lines.append(
                self("Unreadable and not checked: {}.", self.count(unread, "other subject"))
            )
        return lines

    def _fates(self, opening: str, prefix: str) -> str:
        fates = ("matched", "unchecked", "unlinked", "other_vocabulary")
        counts = (self._outcome.checked[prefix + fate] for fate in fates)
        return self(_FATES, opening, *map(self.number, counts))

    def coverage(self) -> list[str]:
        """For the formats that have no conclusion."""
        return self.breakdown() + self.skipped()

    def source(self, finding: Finding) -> str:
        return self._sources[finding.rule]

    def place(self, finding: Finding) -> str:
        if line := line_of(finding):
            return f"{finding.file}:{line}"
        rank = f": {self('record')} {finding.record}" if finding.record else ""
        return (finding.file or "") + rank

    def sentence(self, finding: Finding) -> str:
        """A finding on one line, for the formats that have one field for it."""
        pieces = [subject(finding), address(finding), offence(finding), finding.message]
        suggestion = f" + {finding.suggestion}" if finding.suggestion else ""
        return printable(": ".join(filter(None, pieces)) + suggestion)

    def conclusion(self) -> list[str]:
        outcome = self._outcome
        is_catalogue = outcome.is_of_catalogue
        nouns = ("record", "concept") if is_catalogue else ("concept", "stub", "record")
        counts = [self.count(outcome.checked[f"{noun}s"], noun) for noun in (*nouns, "rule")]
        opening = "Checked {} against {} and {}." if is_catalogue else _CHECKED
        lines = [self(opening, *counts)]
        if drafts := outcome.checked.get("drafts"):
            lines.append(self(_DRAFTS, self.count(drafts, "record")))
        if "authorities" in outcome.checked:
            size = self.count(outcome.checked["authorities"], "authority record")
            lines.append(self("Checked as drafts, against {}.", size))
        lines += self.coverage()
        if outcome.not_applicable:
            lines.append(self("Nothing to apply to: {}.", ", ".join(outcome.not_applicable)))
        if outcome.accepted or outcome.mended:
            text = "The baseline accepts {}; {} of its entries no longer occur."
            lines.append(self(text, self.count(len(outcome.accepted), "finding"), outcome.mended))
        if outcome.summary.damaged:
            lines.append(self("Damaged and not checked: {}.", len(outcome.summary.damaged)))
        found = [self.count(count, name) for name in SEVERITIES if (count := outcome.count(name))]
        counted = self("Findings: {}.", ", ".join(found)) if found else self("No findings.")
        if unchecked := sum(outcome.checked.get(name, 0) for name in _UNCHECKED_COUNTS):
            counted += " " + self(_UNCHECKED, self.number(unchecked))
        return [*lines, f"{counted} {self('Passed.' if outcome.passed else 'Failed.')}"]


def counts_by_rule(outcome: Outcome) -> list[tuple[Severity, str, int]]:
    rows = [(severity, rule, count) for (severity, rule), count in outcome.tally.items()]
    return sorted(rows, key=lambda row: (SEVERITIES.index(row[0]), -row[2], row[1]))


def line_of(finding: Finding) -> int | None:
    """That of its field, or else of its record."""
    return (finding.field and finding.field.line) or finding.line


def subject(finding: Finding) -> str:
    if finding.label and finding.number:
        return f"{finding.label} ({finding.number})"
    if finding.label and finding.focus.startswith(DRAFTS):
        return finding.label
    return f"{finding.label} <{finding.focus}>" if finding.label else f"<{finding.focus}>"


def address(finding: Finding) -> str:
    """In a catalogue, as "607[2] $y" for the $y of the record's second 607."""
    if finding.heading is None or not (field := finding.field):
        return ""
    return f"{field.tag}[{field.occurrence}]" + (f" ${field.subfield}" if field.subfield else "")


def offence(finding: Finding) -> str:
    if finding.cycle:
        return " → ".join(finding.cycle)
    if finding.value_label and str(finding.value).startswith(DRAFTS):
        return finding.value_label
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


def offence_beside_field(finding: Finding) -> str:
    """Nothing where the field shows it already."""
    text = offence(finding)
    if finding.heading is not None:
        return ""
    if finding.field and not (finding.cycle or finding.value_label):
        return "" if text in finding.field.text or len(text) > _AROUND_MARK else text
    return text


def marked_field(field: Field) -> tuple[str, str, str]:
    """Before the mark, under it and after it. A long field is cut down to its mark."""
    start, end = field._mark or (
        len(field.text) - len(field.text[4:].lstrip(" #")),
        len(field.text),
    )
    before, marked, after = map(
        printable, (field.text[:start], field.text[start:end], field.text[end:])
    )
    if len(before) > _AROUND_MARK:
        before = f"{before[:20]} … {before[20 - _AROUND_MARK :]}"
    if len(marked) > 2 * _AROUND_MARK:
        marked = f"{marked[:_AROUND_MARK]} … {marked[-_AROUND_MARK // 2 :]}"
    return before, marked, f"{after[:_AROUND_MARK]} …" if len(after) > _AROUND_MARK else after
