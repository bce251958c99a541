"""Which findings to fix, and which rules judge the result."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from rameau_skos._fixing.withheld import Withheld
from rameau_skos._model.name_keys import fold
from rameau_skos._shacl.shapes import UncoveredError
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import tr
from rameau_skos._validation.findings import Finding, Safety, result_of
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.passes import stays_within_subject
from rameau_skos._validation.rules import ShapeRule, choose, ids_with, named
from rameau_skos._validation.traits import Trait
from rameau_skos._validation.validator import Validation


def rule_and_place(finding: Finding) -> tuple[str, object]:
    """Name a finding by what an edit leaves alone, which an unnumbered draft's URI is not."""
    return finding.rule, (finding.file, finding.record) if finding.record else finding.focus


def caused_among(findings: Collection[Finding], earlier: Collection[Finding]) -> list[Finding]:
    """Return the findings that are new, and not earlier ones whose text a fix has changed."""
    more = Counter(map(rule_and_place, findings)) - Counter(map(rule_and_place, earlier))
    suspects = [each for each in findings if rule_and_place(each) in more]
    new = Counter((rule_and_place(each), each.value) for each in suspects)
    new.subtract((rule_and_place(each), each.value) for each in earlier if more)
    return [each for each in suspects if new[rule_and_place(each), each.value] > 0]


def _key(finding: Finding) -> object:
    """Name a finding as another run would, in any language, and after most fixes of its record."""
    owner: object = finding.focus
    if finding.record and not finding.number:
        # With its name, lest another draft that has moved to this rank be taken for it.
        owner = finding.file, finding.record, fold((finding.label or "").partition(" (")[0])
    where = finding.field.text if finding.field else None
    # Two labels of SKOS can differ by their language alone.
    return finding.rule, owner, finding.value, where if finding.record else result_of(finding).value


def _is_local(rule: ShapeRule) -> bool:
    with suppress(UncoveredError):
        if Trait.DEPENDS_ON_OTHER_RECORDS not in rule.traits:
            return stays_within_subject(rule.check)
    return False


def _likenesses(finding: Finding) -> list[object]:
    """List what a finding can share with its former self besides its place, the closest first."""
    place, rank = rule_and_place(finding), finding.field and finding.field.occurrence
    value = finding.value
    return [finding, (place, value, rank), (place, "value", value), (place, rank)]


class Choice:
    def __init__(
        self,
        validation: Validation,
        also_on: Sequence[str],
        *,
        findings: Iterable[Finding] | None,
        unsafe: bool,
        changed_only: bool,
    ) -> None:
        """With `findings`, only those are asked for. Otherwise all those of the selected rules."""
        known, ignore = validation.known.rules, validation.ignore
        self.validation = validation
        self.unsafe = unsafe
        self.changed_only = changed_only  # so the authorities' records can be written too
        self.is_by_finding = findings is not None
        self._chosen = {_key(finding): finding for finding in findings or ()}
        also_on = [*also_on, *{finding.rule for finding in self._chosen.values()}]
        self.selected = {rule.id for rule in choose(known, validation.select, ignore, also_on)}
        # A fix must not break a rule that was merely not selected.
        ignored = named(known, ignore)
        usual = {rule.id for rule in known if rule.is_on and rule not in ignored}
        self.judges = {rule.id: rule for rule in known if rule.id in usual | self.selected}
        self._of_input: dict[object, list[Finding]] = {}  # by rule and place
        self._alike: dict[object, Finding] = {}  # the first of the input with each likeness

    def start_from(self, findings: Iterable[Finding]) -> None:
        """Take note of the findings of the input, as it is before any fix."""
        self._of_input = grouped((rule_and_place(each), each) for each in findings)
        # Most are alone at their place, and need no telling apart.
        several = (alike for alike in self._of_input.values() if len(alike) > 1)
        listed = [each for alike in several for each in reversed(alike)]
        self._alike = {likeness: each for each in listed for likeness in _likenesses(each)}

    def allows(self, safety: Safety | None) -> bool:
        return safety == "safe" or (safety == "unsafe" and self.unsafe)

    def asks_for(self, finding: Finding) -> bool:
        """Tell whether the user would have a finding fixed, if it has a fix that is allowed."""
        if finding.rule not in self.selected:
            return False
        if not self.is_by_finding or self.chosen(finding):
            return True
        # Another fix may have changed its field, so that it is no longer known by its text.
        alike = self._of_input.get(rule_and_place(finding), ())
        return bool(alike) and all(map(self.chosen, alike))

    def wants(self, finding: Finding) -> bool:
        return self.allows(finding.fix) and self.asks_for(finding)

    def follows_up(self, caused: Finding) -> bool:
        """Tell whether what a fix has caused is fixed with it. An unsafe fix must be asked for."""
        is_copy = self.allows(caused.fix) and caused.rule in ids_with(Trait.COPIES_HEADING)
        return caused.fix == "safe" or is_copy or self.wants(caused)

    def leaves_open(self, caused: Finding) -> bool:
        """Tell whether what a fix brings to light is left for the user to choose in turn."""
        can_wait = self.allows(caused.fix) and caused.severity != "violation"
        return can_wait and not self.follows_up(caused)

    def chosen(self, finding: Finding) -> Finding | None:
        """Return the user's own copy of a finding, if it is among those that were given."""
        return self._chosen.get(_key(finding)) if self._chosen else None

    def as_in_input(self, finding: Finding) -> Finding:
        """Return a finding as the user knows it, although a fix may have changed its record."""
        first = self._of_input.get(rule_and_place(finding), [finding])[0]
        original = next(filter(None, map(self._alike.get, _likenesses(finding))), first)
        return self.chosen(finding) or self.chosen(original) or original

    def declined(self, dealt_with: Iterable[Finding | None]) -> Iterator[Withheld]:
        """Yield those of the given findings that could not even be tried."""
        if not self._chosen:
            return
        done = set(dealt_with)
        present = {_key(each): each for alike in self._of_input.values() for each in alike}
        for key, given in self._chosen.items():
            finding = present.get(key, given)
            if given in done:
                continue
            if not finding.fix:
                reason = tr("it has no fix")
            elif finding.rule not in self.selected:
                reason = tr("its rule is ignored, or not selected")
            elif key not in present:
                reason = tr("it is no longer in the input")
            elif not self.allows(finding.fix):
                reason = tr("its fix is unsafe, and only safe ones were asked for")
            else:
                continue  # The fix of another has cleared it.
            yield Withheld(finding=given, reason=reason)

    def local_rules(self) -> set[str]:
        """Return the ids of the judges that need no other record than the one they judge."""
        return {rule.id for rule in self.judges.values() if _is_local(rule)}

    def judging_by(self, rules: Iterable[str]) -> Validation:
        """Return the validation that runs exactly these rules."""
        return replace(self.validation, select=sorted(rules), ignore=())

    def reported(self, outcome: Outcome) -> Outcome:
        """Return the outcome of the judges as if only the selected rules had run."""
        rules = tuple(rule for rule in outcome.rules if rule.id in self.selected)
        groups = {rule.group for rule in rules}
        idle = tuple(rule for rule in outcome.without_focus if rule in self.selected)
        applied = sum(r.group not in outcome.not_applicable and r.id not in idle for r in rules)
        return replace(
            outcome,
            findings=tuple(each for each in outcome.findings if each.rule in self.selected),
            rules=rules,
            without_focus=idle,
            not_applicable=tuple(group for group in outcome.not_applicable if group in groups),
            checked={**outcome.checked, "rules": applied},
        )
