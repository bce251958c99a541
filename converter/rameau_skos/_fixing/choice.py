"""Which findings to fix, and which rules judge the result."""

from collections.abc import Sequence
from dataclasses import replace

from rameau_skos._validation.findings import Safety
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.rules import builtin_rules, choose, named
from rameau_skos._validation.validator import Validation


class Choice:
    def __init__(self, validation: Validation, also_on: Sequence[str], *, unsafe: bool) -> None:
        known, ignore = builtin_rules(), validation.ignore
        self.unsafe = unsafe
        self.selects_all = not validation.select
        self.selected = {rule.id for rule in choose(known, validation.select, ignore, also_on)}
        # A fix must not break a rule that was merely not selected.
        ignored = named(known, ignore)
        usual = {rule.id for rule in known if rule.is_on and rule not in ignored}
        self.judges = [rule for rule in known if rule.id in usual | self.selected]
        self.validation = replace(validation, select=[rule.id for rule in self.judges], ignore=())

    def allows(self, safety: Safety | None) -> bool:
        return safety == "safe" or (safety == "unsafe" and self.unsafe)

    def reported(self, outcome: Outcome) -> Outcome:
        """As if only the selected rules had run."""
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
