"""Fixes SKOS in memory, one rule after the other, and then validates the result."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from rameau_skos._fixing.choice import Choice
from rameau_skos._fixing.corrections import Correction, FlagAdvice, Mended
from rameau_skos._fixing.inputs import Inputs
from rameau_skos._fixing.rdf_output import RdfOutput
from rameau_skos._mapping.options import Options
from rameau_skos._mapping.scheme import literals
from rameau_skos._rdf.terms import PREFIXES, SKOS, Literal
from rameau_skos._rdf.writers import Turtle
from rameau_skos._support.errors import InputError
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import tr, tr_plural
from rameau_skos._support.run import Run
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.passes import without_garbage_collection
from rameau_skos._validation.remedies.skos import REMEDIES, Defaults
from rameau_skos._validation.remedies.thesaurus import Thesaurus, TripleChange
from rameau_skos._validation.rules import SEVERITIES, ids_with
from rameau_skos._validation.traits import Trait

_Made = list[tuple[str, TripleChange]]  # each change, after the id of the rule that called for it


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
    thesaurus = Thesaurus(inputs.rdf, options, inputs.account.damaged, run.language)
    if not (any(thesaurus.account.counts.values()) or thesaurus.account.damaged):
        names = ", ".join(thesaurus.rdf_names[:5])
        raise InputError(tr("Nothing to fix: {names} holds no SKOS concept.", names=names))

    titles = tuple(literals(options.title)) if options.title else ()
    defaults = Defaults(choice.unsafe, default_language, options.scheme_uri, titles)
    made = _apply_remedies(thesaurus, choice, defaults)
    # The user's own validation, so without the rules that are turned on only to fix.
    outcome = choice.validation.check(thesaurus, choice.validation.plan(), run)
    outcome = replace(outcome, findings=_in_order_of_rules(outcome), remarks=())
    corrections = tuple(_corrections(made, thesaurus, inputs.prefixes()))
    notes = list(_notes(outcome, choice, default_language))
    # So that a dry run tells of it.
    if refusal := destination.refusal(thesaurus, is_changed=bool(made)):
        notes.append(refusal)
    write = partial(destination.write, thesaurus, is_changed=bool(made))
    return Mended(corrections, outcome, notes, write)


def _apply_remedies(thesaurus: Thesaurus, choice: Choice, defaults: Defaults) -> _Made:
    """Go through the remedies in their order, until none changes anything."""
    allowed = (name for name, remedy in REMEDIES.items() if choice.allows(remedy.safety))
    rules = [choice.judges[name] for name in allowed if name in choice.judges]
    # Of a rule that is not selected, only what the fixes cause is fixed.
    left_alone = {
        rule: set(thesaurus.results_of(rule)) for rule in rules if rule.id not in choice.selected
    }
    made: _Made = []
    while True:
        count = len(made)
        for rule in rules:
            if rule in left_alone or rule not in thesaurus.known:
                results = set(thesaurus.results_of(rule)) - left_alone.get(rule, set())
                if ordered := sorted(results, key=lambda each: (str(each.focus), str(each.value))):
                    REMEDIES[rule.id].apply(thesaurus, ordered, defaults)
                    made += [(rule.id, change) for change in thesaurus.commit()]
        if len(made) == count:
            return made


def _in_order_of_rules(outcome: Outcome) -> tuple[Finding, ...]:
    """Sort each concept's findings as the rules are listed."""
    ranks = {rule.id: rank for rank, rule in enumerate(outcome.rules)}

    def order(each: Finding) -> tuple[object, ...]:
        value = str(each._fault.result.value)
        return SEVERITIES.index(each.severity), each.focus, ranks[each.rule], value

    return tuple(sorted(outcome.findings, key=order))


def _corrections(
    made: _Made, thesaurus: Thesaurus, prefixes: Mapping[str, str]
) -> Iterator[Correction]:
    """List the changes by subject, in Turtle."""
    turtle = Turtle({**prefixes, "skos": PREFIXES["skos"]})
    subjects = (next(triple[0] for triple in change if triple) for _, change in made)
    for subject, changes in grouped(zip(subjects, made, strict=True)).items():
        labels = thesaurus.values(subject, SKOS + "prefLabel")
        label = next((each.text for each in labels if isinstance(each, Literal)), None)
        for rule, (before, after) in changes:
            yield Correction(
                rule=rule,
                fix=REMEDIES[rule].safety,
                focus=subject,
                label=label,
                number=None,
                file=thesaurus.only_file,
                record=None,
                before=turtle.statement(*before[1:]) if before else None,
                after=turtle.statement(*after[1:]) if after else None,
            )


def _notes(outcome: Outcome, choice: Choice, default_language: str | None) -> Iterator[str]:
    """Say why findings remain for which a fix is announced."""
    left = Counter(each.rule for each in outcome.findings if choice.allows(each.fix))
    in_want = () if default_language else ids_with(Trait.NEEDS_DEFAULT_LANGUAGE)
    if untagged := sum(left.pop(rule, 0) for rule in in_want):
        text = tr_plural(
            untagged,
            "--default-language fr, or another, would tag {count:,} text.",
            "--default-language fr, or another, would tag {count:,} texts.",
        )
        yield FlagAdvice(text)
    for rule, count in left.items():
        yield tr(
            "Not fixed, for want of one plain repair: {count:,} {rule}.", count=count, rule=rule
        )
