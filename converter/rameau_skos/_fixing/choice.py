"""Which findings to fix, and which rules judge the result."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rameau_skos._validation.findings import Finding, Safety
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.passes import stays_within_subject
from rameau_skos._validation.rules import builtin_rules, choose, named
from rameau_skos._validation.traits import Trait
from rameau_skos._validation.validator import Validation


class Choice:
    def __init__(
        self, validation: Validation, also_on: Sequence[str], *, unsafe: bool, changed_only: bool
    ) -> None:
        known, ignore = builtin_rules(), validation.ignore
        self.validation = validation
        self.unsafe = unsafe
        self.changed_only = changed_only  # so the authorities' records can be written too
        self.selected = {rule.id for rule in choose(known, validation.select, ignore, also_on)}
        # A fix must not break a rule that was merely not selected.
        ignored = named(known, ignore)
        usual = {rule.id for rule in known if rule.is_on and rule not in ignored}
        self.judges = {rule.id: rule for rule in known if rule.id in usual | self.selected}

    def allows(self, safety: Safety | None) -> bool:
        return safety == "safe" or (safety == "unsafe" and self.unsafe)

    def wants(self, finding: Finding) -> bool:
        """Tell whether the user asks to fix a finding. What a fix causes needs no asking."""
        return finding.rule in self.selected

    def local_rules(self) -> set[str]:
        """Return the ids of the judges that need no other record than the one they judge."""
        return {
            rule.id
            for rule in self.judges.values()
            if stays_within_subject(rule.check)
            and Trait.DEPENDS_ON_OTHER_RECORDS not in rule.traits
        }

    def judging_by(self, rules: Iterable[str]) -> Validation:
        """Return the validation that runs exactly these rules."""
        return replace(self.validation, select=sorted(rules), ignore=())

    def reported(self, outcome: Outcome) -> Outcome:
        """Return the outcome of the judges as if only the selected rules had run."""
        rules = tuple(rule for rule in outcome.rules if rule.id in self.selected)
        groups = {rule.group for rule in rules}
        applied = sum(rule.group not in outcome.not_applicable for rule in rules)
        return replace(
            outcome,
            findings=tuple(each for each in outcome.findings if each.rule in self.selected),
            rules=rules,
            not_applicable=tuple(group for group in outcome.not_applicable if group in groups),
            checked={**outcome.checked, "rules": applied},
        )
