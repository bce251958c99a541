"""Fixes SKOS in memory, one rule after the other, and then validates the result."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rameau_skos._fixing.choice import Choice
from rameau_skos._fixing.corrections import Correction, Mended
from rameau_skos._fixing.inputs import Inputs
from rameau_skos._fixing.rdf_output import RdfOutput
from rameau_skos._fixing.withheld import NOT_ASKED_FOR, Withheld
from rameau_skos._mapping.options import Options
from rameau_skos._rdf.terms import PREFIXES, SKOS, Literal, Term
from rameau_skos._rdf.writers import Turtle
from rameau_skos._shacl.shapes import Result
from rameau_skos._support.errors import InputError
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import tr
from rameau_skos._support.run import Run
from rameau_skos._validation.faults import FaultReader
from rameau_skos._validation.findings import Finding, Safety, result_of
from rameau_skos._validation.locating import located
from rameau_skos._validation.passes import without_garbage_collection
from rameau_skos._validation.remedies.skos import REMEDIES
from rameau_skos._validation.remedies.thesaurus import Thesaurus, TripleChange
from rameau_skos._validation.rules import Severity, ShapeRule, ids_with
from rameau_skos._validation.traits import Trait


class _Made(NamedTuple):
    change: TripleChange
    rule: str
    safety: Safety
    cause: Finding  # the one that the user asked to fix: its own, or one that it follows from


@without_garbage_collection()
def fix_skos(
    inputs: Inputs,
    choice: Choice,
    options: Options,
    default_language: str | None,
    output: Path | None,
    run: Run,
) -> Mended:
    """Fix the input's RDF, to be written in the syntax that `output` names, or else in its own."""
    destination = RdfOutput(inputs, output)
    thesaurus = Thesaurus(
        inputs.rdf, options, inputs.account.damaged, run.language, default_language
    )
    if not (any(thesaurus.account.counts.values()) or thesaurus.account.damaged):
        names = ", ".join(thesaurus.rdf_names[:5])
        raise InputError(tr("Nothing to fix: {names} holds no SKOS concept.", names=names))

    plan = choice.validation.plan()
    made, withheld = _SkosFixer(thesaurus, choice, plan.severities).run()
    # The user's own validation, so without the rules that are turned on only to fix.
    outcome = choice.validation.check(thesaurus, plan, run)
    corrections = tuple(_corrections(made, thesaurus, inputs.prefixes()))
    # So that a dry run tells of it.
    refusal = destination.refusal(thesaurus, is_changed=bool(made))
    write = partial(destination.write, thesaurus, is_changed=bool(made))
    return Mended(corrections, outcome, withheld, [refusal] if refusal else [], write)


class _SkosFixer:
    def __init__(self, skos: Thesaurus, choice: Choice, severity: Mapping[str, Severity]) -> None:
        self._skos, self._choice, self._severity = skos, choice, severity
        self._made: list[_Made] = []
        self._causes: dict[Term, Finding] = {}  # of the last change that names each resource

    def run(self) -> tuple[list[_Made], list[Withheld]]:
        """Go through the remedies in their order, until none changes anything."""
        skos, choice = self._skos, self._choice
        rules = [choice.judges[name] for name in REMEDIES if name in choice.judges]
        rules = [rule for rule in rules if rule.is_builtin]
        if choice.is_by_finding:
            choice.start_from(f for r in rules for f in self._findings(r, skos.results_of(r)))
        # The report tells of an unsafe fix that is not allowed, unless its rule is off there.
        rules = [r for r in rules if choice.allows(REMEDIES[r.id][0]) or not r.is_on]
        at_first = {rule: skos.results_of(rule) for rule in rules}
        seen: dict[ShapeRule, list[Result]] = {}
        withheld: dict[ShapeRule, list[Withheld]] = {}
        while any(skos.results_of(rule) is not seen.get(rule) for rule in rules):
            for rule in rules:
                if (results := skos.results_of(rule)) is not seen.get(rule):
                    seen[rule] = results
                    withheld[rule] = self._fix(rule, self._wanted(rule, results, at_first[rule]))
                    skos.commit()
        return self._made, [each for rule in rules for each in withheld[rule]]

    def _findings(self, rule: ShapeRule, results: list[Result]) -> Iterator[Finding]:
        language = self._choice.validation.lang
        faults = FaultReader(self._skos.data, language, self._severity).faults(rule, results)
        return located(list(faults), [rule], self._skos, language)

    def _wanted(
        self, rule: ShapeRule, results: list[Result], first: list[Result]
    ) -> dict[Finding, Finding]:
        """Return the findings that are asked for or that fixes have caused, each with its cause."""
        choice, wanted = self._choice, {}
        more = Counter(each.focus for each in results) - Counter(each.focus for each in first)
        known = {(each.focus, each.value) for each in first} if more else set()
        if rule.id not in choice.selected:
            results = [each for each in results if each.focus in more]
        for finding in self._findings(rule, results):
            focus, value, *_ = result_of(finding)
            if focus in more and (focus, value) not in known:
                cause = choice.chosen(finding) or self._causes.get(focus, finding)
                if finding.fix:
                    wanted[finding] = cause
            elif finding.fix and choice.asks_for(finding):
                wanted[finding] = choice.as_in_input(finding)
        return wanted

    def _fix(self, rule: ShapeRule, wanted: dict[Finding, Finding]) -> list[Withheld]:
        """Make the repairs that are allowed. Return the findings that get none."""
        choice, (at_best, repairs) = self._choice, REMEDIES[rule.id]
        findings = {result_of(finding): finding for finding in wanted}
        if not self._skos.default_language and rule.id in ids_with(Trait.NEEDS_DEFAULT_LANGUAGE):
            reason = tr("it needs --default-language fr, or another language")
            return [Withheld(finding=choice.chosen(each) or each, reason=reason) for each in wanted]
        reasons = dict.fromkeys(findings, tr("it has no one plain repair"))
        for result, changes, doubt in repairs(self._skos, [*findings]):
            finding, safety = findings[result], "unsafe" if doubt else at_best
            if not changes:
                reasons[result] = str(doubt or reasons[result])
            elif safety == "unsafe" and not (choice.unsafe and choice.asks_for(finding)):
                reason = str(NOT_ASKED_FOR) if choice.unsafe else tr("its fix needs --unsafe")
                reasons[result] = f"{reason} ({doubt})" if doubt else reason
            else:
                for change in filter(None, map(self._skos.apply, changes)):
                    self._made.append(_Made(change, rule.id, safety, wanted[finding]))
                    ends = (end for triple in change if triple for end in triple[::2])
                    self._causes.update(dict.fromkeys(ends, wanted[finding]))
        # If anything has changed the rule runs again, and this list is replaced.
        return [
            Withheld(finding=choice.chosen(each) or each, reason=reasons[result])
            for result, each in findings.items()
        ]


def _corrections(
    made: list[_Made], thesaurus: Thesaurus, prefixes: Mapping[str, str]
) -> Iterator[Correction]:
    """List the changes by subject, in Turtle."""
    turtle = Turtle({**prefixes, "skos": PREFIXES["skos"]})
    subjects = (next(triple[0] for triple in each.change if triple) for each in made)
    for subject, changes in grouped(zip(subjects, made, strict=True)).items():
        labels = thesaurus.values(subject, SKOS + "prefLabel")
        label = next((each.text for each in labels if isinstance(each, Literal)), None)
        for (before, after), rule, safety, cause in changes:
            yield Correction(
                rule=rule,
                fix=safety,
                focus=subject,
                label=label,
                number=None,
                file=thesaurus.only_file,
                record=None,
                before=turtle.statement(*before[1:]) if before else None,
                after=turtle.statement(*after[1:]) if after else None,
                finding=cause,
            )
