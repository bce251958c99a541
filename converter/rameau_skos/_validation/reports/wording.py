"""The sentences that several formats of report share."""

from collections import Counter
from collections.abc import Sequence

from rameau_skos._mapping.audit_codes import NO_FIXED_FIELD
from rameau_skos._mapping.summary import Problem, reason_in_words
from rameau_skos._model.identifiers import DRAFTS
from rameau_skos._support import amounts
from rameau_skos._support.language import tr, tr_plural
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.findings import Field, Finding, Safety
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.rules import SEVERITIES, Severity

FIX_COMMANDS = {"safe": "rameau-skos fix", "unsafe": "rameau-skos fix --unsafe"}

_AROUND_MARK = 70
_UNCHECKED_COUNTS = ("unchecked", "subdivisions_unchecked")


class Words:
    """Words an outcome and its findings in the current language."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._sources = {rule.id: rule.source(outcome.language) for rule in outcome.rules}
        self._titles = {rule.id: rule.title(outcome.language) for rule in outcome.rules}
        self._severities = severity_names()

    def severity(self, severity: Severity) -> str:
        return self._severities[severity]

    def title(self, rule: str) -> str:
        return self._titles[rule]

    def folded(self, rule: str, hidden: int) -> str:
        return tr_plural(hidden, "{rule}: {count:,} more, which are folded.", rule=rule)

    def skipped(self) -> list[str]:
        """Count the skipped records, on a line for each reason."""
        summary = self._outcome.summary
        records = amounts.records(summary.read)
        return [
            tr_plural(
                count,
                "Skipped and not checked: {count:,} of {records} ({reason}).",
                records=records,
                reason=reason_in_words(reason),
            )
            for reason, count in summary.skipped.items()
        ]

    def fixable(self) -> list[str]:
        """Count what `fix` can mend, on a line for the safe fixes and one for the others."""
        findings = self._outcome.findings
        # Those of a catalogue are on disk, and `fix` mends no catalogue.
        if not isinstance(findings, tuple):
            return []
        counts = Counter(str(finding.fix) for finding in findings)
        return [
            tr_plural(
                counts[safety],
                "{count:,} finding can be fixed by {command}.",
                "{count:,} findings can be fixed by {command}.",
                command=command,
            )
            for safety, command in FIX_COMMANDS.items()
            if counts[safety]
        ]

    def breakdown(self) -> list[str]:
        """Say what became of the subjects of a catalogue."""
        checked = self._outcome.checked
        if not self._outcome.is_of_catalogue:
            return []
        places = tr_plural(
            checked["subjects"], "{count:,} place subject", "{count:,} place subjects"
        )
        lines = [self._fates(places, "")]
        if checked["subdivisions"]:
            others = tr_plural(
                checked["other_subjects"], "{count:,} other subject", "{count:,} other subjects"
            )
            opening = tr_plural(
                checked["subdivisions"],
                "{count:,} geographic subdivision, in those and in {others}",
                "{count:,} geographic subdivisions, in those and in {others}",
                others=others,
            )
            lines.append(self._fates(opening, "subdivisions_"))
        if "topics" in checked:
            topics = tr_plural(
                checked["topics"],
                "{count:,} topic, period or form",
                "{count:,} topics, periods and forms",
            )
            lines.append(self._fates(topics, "topics_"))
        if unread := checked["unread_subjects"]:
            lines.append(
                tr_plural(
                    unread,
                    "Unreadable and not checked: {count:,} other subject.",
                    "Unreadable and not checked: {count:,} other subjects.",
                )
            )
        return lines

    def _fates(self, places: str, prefix: str) -> str:
        fates = ("matched", "unchecked", "unlinked", "other_vocabulary")
        matched, unchecked, unlinked, foreign = (
            self._outcome.checked[prefix + fate] for fate in fates
        )
        return tr(
            "{places}: {matched:,} matched to an authority, {unchecked:,} unchecked, {unlinked:,} "
            "unlinked, {foreign:,} of another vocabulary.",
            places=places,
            matched=matched,
            unchecked=unchecked,
            unlinked=unlinked,
            foreign=foreign,
        )

    def coverage(self) -> list[str]:
        """Say what was and was not checked, which even a format with no conclusion does."""
        idle = self._outcome.without_focus
        return self.breakdown() + self.skipped() + ([no_focus_node(idle)] if idle else [])

    def source(self, finding: Finding) -> str:
        return self._sources[finding.rule]

    def place(self, finding: Finding) -> str:
        if line := line_of(finding):
            return f"{finding.file}:{line}"
        rank = ": " + tr("record {rank}", rank=finding.record) if finding.record else ""
        return (finding.file or "") + rank

    def sentence(self, finding: Finding) -> str:
        """Put a finding on one line, for the formats that have one field for it."""
        pieces = [
            focus_name(finding),
            field_address(finding),
            shown_value(finding),
            finding.message,
        ]
        suggestion = f" + {finding.suggestion}" if finding.suggestion else ""
        fix = f" ({fixed_by(finding.fix)})" if finding.fix else ""
        return printable(": ".join(filter(None, pieces)) + suggestion + fix)

    def conclusion(self) -> list[str]:
        outcome = self._outcome
        lines = [self._extent()]
        if drafts := outcome.checked.get("drafts"):
            lines.append(
                tr_plural(
                    drafts,
                    "Not ready to publish: {count:,} record with no number, "
                    "or with a local one and no --uri-template.",
                    "Not ready to publish: {count:,} records with no number, "
                    "or with a local one and no --uri-template.",
                )
            )
        if "authorities" in outcome.checked:
            lines.append(
                tr_plural(
                    outcome.checked["authorities"],
                    "Checked as drafts, against {count:,} authority record.",
                    "Checked as drafts, against {count:,} authority records.",
                )
            )
        lines += self.coverage()
        # Most groups never apply to SKOS. That is worth saying only if no rule at all did.
        if outcome.not_applicable and (outcome.checked["records"] or not outcome.checked["rules"]):
            lines.append(nothing_to_apply_to(outcome.not_applicable))
        if outcome.accepted or outcome.mended:
            findings = amounts.findings(len(outcome.accepted))
            lines.append(
                tr_plural(
                    outcome.mended,
                    "The baseline accepts {findings}; {count} of its entries no longer occur.",
                    findings=findings,
                )
            )
        if outcome.summary.damaged:
            lines.append(self.damaged())
        return [*lines, self._verdict()]

    def damaged(self) -> str:
        return tr("Damaged and not checked: {count}.", count=len(self._outcome.summary.damaged))

    def _extent(self) -> str:
        checked = self._outcome.checked
        concepts = amounts.concepts(checked["concepts"])
        records = amounts.records(checked["records"])
        rules = amounts.rules(checked["rules"])
        if self._outcome.is_of_catalogue:
            return tr(
                "Checked {records} against {concepts} and {rules}.",
                records=records,
                concepts=concepts,
                rules=rules,
            )
        if not checked["records"]:
            return tr("Checked {concepts} against {rules}.", concepts=concepts, rules=rules)
        return tr(
            "Checked {concepts}, {stubs} and {records} against {rules}.",
            concepts=concepts,
            stubs=amounts.stubs(checked["stubs"]),
            records=records,
            rules=rules,
        )

    def _verdict(self) -> str:
        outcome = self._outcome
        counts = {name: outcome.count(name) for name in SEVERITIES}
        findings = ", ".join(
            amounts.of_severity(count, name) for name, count in counts.items() if count
        )
        sentences = [
            tr("Findings: {findings}.", findings=findings) if findings else tr("No findings.")
        ]
        if unchecked := sum(outcome.checked.get(name, 0) for name in _UNCHECKED_COUNTS):
            sentences.append(
                tr(
                    "Unchecked places, whose number is not among the authorities: {unchecked:,}.",
                    unchecked=unchecked,
                )
            )
        if unchecked := outcome.checked.get("topics_unchecked", 0):
            sentences.append(tr("Unchecked topics, periods and forms: {count:,}.", count=unchecked))
        return " ".join([*sentences, tr("Passed.") if outcome.passed else tr("Failed.")])


def severity_names() -> dict[Severity, str]:
    return {"violation": tr("violation"), "warning": tr("warning"), "info": tr("info")}


def safety_name(safety: Safety) -> str:
    return tr("safe") if safety == "safe" else tr("unsafe")


def fixed_by(safety: Safety) -> str:
    return tr("Fixed by: {command}", command=FIX_COMMANDS[safety])


def nothing_to_apply_to(groups: Sequence[str]) -> str:
    return tr_plural(len(groups), "Nothing to apply to: {groups}.", groups=", ".join(groups))


def no_focus_node(rules: Sequence[str]) -> str:
    return tr("With no focus node, and so nothing to check: {rules}.", rules=", ".join(rules))


def listed_elsewhere(count: int) -> str:
    return tr("And {count} more, which the other formats list.", count=count)


def not_checked(problem: Problem) -> str:
    return tr("Not checked: {problem}", problem=problem)


def line_of(finding: Finding) -> int | None:
    """Return the line of a finding's field, or else of its record."""
    return (finding.field and finding.field.line) or finding.line


def focus_name(finding: Finding) -> str:
    if finding.label and finding.number:
        return f"{finding.label} ({finding.number})"
    if finding.label and finding.focus.startswith(DRAFTS):
        return finding.label
    return f"{finding.label} <{finding.focus}>" if finding.label else f"<{finding.focus}>"


def field_address(finding: Finding) -> str:
    """Name the field of a catalogue's finding, as "607[2] $y" for the $y of the second 607."""
    if finding.heading is None or not (field := finding.field):
        return ""
    return f"{field.tag}[{field.occurrence}]" + (f" ${field.subfield}" if field.subfield else "")


def shown_value(finding: Finding) -> str:
    """Return what is at fault, for a reader: a cycle, another concept or a text."""
    if finding.cycle:
        return " → ".join(finding.cycle)
    if finding.value_label and str(finding.value).startswith(DRAFTS):
        return finding.value_label
    if finding.value_label:
        return f"{finding.value_label} <{finding.value}>"
    if finding.value is None:
        return ""
    if finding._fault.coded == NO_FIXED_FIELD:
        return NO_FIXED_FIELD._replace(code=tr("(none)")).text
    # Outer spaces are a fault of their own, which only quotes show.
    is_visible = finding.value and finding.value == finding.value.strip()
    return finding.value if is_visible else f'"{finding.value}"'


def value_beside_field(finding: Finding) -> str:
    """Return the shown value, or nothing where the field shows it already."""
    text = shown_value(finding)
    if finding.heading is not None:
        return ""
    if finding.field and not (finding.cycle or finding.value_label):
        return "" if text in finding.field.text or len(text) > _AROUND_MARK else text
    return text


def marked_field(field: Field) -> tuple[str, str, str]:
    """Return the texts before, under and after a field's mark. Long ones are cut down."""
    after_indicators = len(field.text) - len(field.text[4:].lstrip(" #"))
    start, end = field._mark or (after_indicators, len(field.text))
    before, marked, after = map(
        printable, (field.text[:start], field.text[start:end], field.text[end:])
    )
    if len(before) > _AROUND_MARK:
        before = f"{before[:20]} … {before[20 - _AROUND_MARK :]}"
    if len(marked) > 2 * _AROUND_MARK:
        marked = f"{marked[:_AROUND_MARK]} … {marked[-_AROUND_MARK // 2 :]}"
    return before, marked, f"{after[:_AROUND_MARK]} …" if len(after) > _AROUND_MARK else after
