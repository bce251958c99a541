"""What a user's shapes make of our rules, when they describe one of our IRIs.

A rule whose test is left alone stays ours, with its fix, whatever its wording and severity. A rule
with another test is the user's: it keeps our id and group, and has no fix.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from rameau_skos._rdf.blank_nodes import with_steady_names
from rameau_skos._rdf.terms import RDF, RS, TYPE, Literal, Term, is_blank
from rameau_skos._shacl.shapes import SH, TARGETS, Shapes, local_name
from rameau_skos._shacl.well_formed import Statement
from rameau_skos._support.choices import did_you_mean
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr
from rameau_skos._validation.rules import RULE, ShapeRule, public_shapes, severity_of

_DEACTIVATED, _SEVERITY = SH + "deactivated", SH + "severity"
_NO_TEST = {TYPE, _DEACTIVATED, _SEVERITY} | {
    SH + name for name in ("message", "name", "description", "order", "group")
}


class Replacements:
    """The built-in rules that a user's shapes change, and those shapes with what they borrow."""

    def __init__(self, stated: Shapes, builtin: Sequence[ShapeRule]) -> None:
        self._stated = stated
        self._wrappers = _wrappers_in(stated)
        # For each rule that they touch, the first of its shapes that they describe.
        self.touched = {
            rule: node
            for rule in builtin
            if (node := next(filter(self._redefines, rule.shapes.needed_by(rule.node)), None))
        }
        ours = {rule.node for rule in builtin}
        self._check_names(ours)
        # These make no rule of the user's own.
        self.taken = {rule.node for rule in self.touched} | set(self.touched.values())
        self.taken |= {wrapper for node, wrapper in self._wrappers.items() if node in self.taken}
        # The export has tags where our messages have names, which serve every format.
        templates = {
            _as_typed(Literal(rule.with_default_tags(value.text), value.language)): value
            for rule in self.touched
            for _, _, value in rule.shapes.about(rule.shapes.needed_by(rule.node))
            if isinstance(value, Literal) and rule.with_default_tags(value.text) != value.text
        }
        within = set(stated.needed_by(*self.taken))
        own = (
            (
                subject,
                predicate,
                templates.get(_as_typed(value), value) if subject in within else value,
            )
            for subject, predicate, value in stated.triples()
            if not (predicate == _DEACTIVATED and subject in self.taken and subject in ours)
        )
        borrowed = chain.from_iterable(map(self._borrowed, self.touched))
        self.shapes = Shapes(chain(own, borrowed), stated.places)

    def _redefines(self, node: Term) -> bool:
        """Tell whether the user describes one of our shapes. A group's prefixes are no shape."""
        about = self._stated.properties(node)
        return bool(about) and SH + "declare" not in about

    def _is_whole(self, node: Term) -> bool:
        """Tell whether the user gives a shape a test, and not just a severity or some words."""
        return any(each.startswith(SH) and _tests(each) for each in self._stated.properties(node))

    def _check_names(self, ours: set[Term]) -> None:
        for node, place in self._stated.places.items():
            if str(node).startswith(RULE) and node not in ours and not self._is_whole(node):
                name = local_name(node)
                hint = did_you_mean(name, sorted(map(local_name, ours)))
                cause = tr('There is no rule or group "{name}".{hint}', name=name, hint=hint)
                raise InputError(tr("{place}: {cause}", place=place, cause=cause))

    def _borrowed(self, rule: ShapeRule) -> Iterator[Statement]:
        """Yield what the user leaves to us of a rule, such as its prefixes."""
        stated, public = self._stated, public_shapes(rule.file)
        named = (node for node in public.needed_by(rule.node) if not is_blank(node))
        starts = [node for node in named if not self._is_whole(node)]
        if rule.node in starts:
            starts.append(_wrappers_in(public).get(rule.node, rule.node))
        for triple in public.about(public.needed_by(*starts, through=is_blank)):
            if triple[1] != _DEACTIVATED and not stated.values(*triple[:2]):
                yield triple

    def rule_for(self, rule: ShapeRule, group: str) -> ShapeRule:
        """Return a rule that they touch, as the user has it. `group` is that of their file."""
        stated, shapes, node = self._stated, self.shapes, rule.node
        place, is_whole = stated.places[self.touched[rule]], self._is_whole(node)
        public = public_shapes(rule.file)
        ours = _wrappers_in(public).get(node, node)
        targeting = self._wrappers.get(node, node) if is_whole else ours
        is_off = stated.is_on(node, "deactivated") or stated.is_on(targeting, "deactivated")
        # In an export, a rule that we leave off has not been turned off by anyone.
        is_switched = is_off == rule.is_on if is_whole else bool(stated.values(node, _DEACTIVATED))
        changed = replace(
            rule,
            original=rule,
            place=place,
            aliases=(group, f"{group}:{rule.id}"),
            switch=not is_off if is_switched else None,
        )
        triples = shapes.about(shapes.needed_by(targeting))
        if _test_in(shapes, targeting) != _test_in(public, ours):
            if not any(shapes.values(targeting, target) for target in TARGETS):
                cause = tr("this shape replaces {rule}, and has no target", rule=rule.id)
                raise InputError(tr("{place}: {cause}.", place=place, cause=cause))
            return replace(changed, shapes=shapes, targeting=targeting, is_builtin=False)
        if (severity := severity_of(shapes, node)) != rule.severity:
            changed = replace(changed, given_severity=severity)
        if _words_in(shapes, targeting) == _words_in(public, ours):
            return changed
        # One of ours has a target that the export leaves out.
        targets = (each for each in rule.shapes.about([node]) if each[1] in TARGETS)
        return replace(changed, shapes=Shapes(chain(triples, targets), {}), targeting=targeting)


def _as_typed(term: Term) -> Term:
    """Set aside the spaces and the line ends of a text, which an editor can change."""
    if isinstance(term, str):
        return term
    return Literal(" ".join(term.text.split()), term.language, term.datatype)


def _wrappers_in(shapes: Shapes) -> dict[Term, Term]:
    """Return, for each rule of ours that has no target, the unnamed shape that leads to it."""
    targeting = dict.fromkeys(shapes.with_targets())
    return {
        inner[0]: node
        for node in targeting
        if is_blank(node) and len(inner := shapes.values(node, SH + "property")) == 1
        if str(inner[0]).startswith(RULE) and inner[0] not in targeting
    }


def _tests(predicate: str) -> bool:
    """Tell whether a property of a shape has a say in what it finds, or in the field it marks."""
    return predicate.startswith((SH, RDF, RS)) and predicate not in _NO_TEST


def _statements_of(shapes: Shapes, shape: Term) -> Iterator[Statement]:
    """Yield those of a shape and its parts, without the prefixes that its group shares."""
    return shapes.about(
        shapes.needed_by(shape, through=lambda node: not shapes.values(node, SH + "declare"))
    )


def _test_in(shapes: Shapes, shape: Term) -> set[Statement]:
    return _comparable(
        (subject, predicate, value)
        for subject, predicate, value in _statements_of(shapes, shape)
        if _tests(predicate) or (predicate == _DEACTIVATED and not str(subject).startswith(RULE))
    )


def _words_in(shapes: Shapes, shape: Term) -> set[Statement]:
    settled = (_DEACTIVATED, _SEVERITY)
    return _comparable(each for each in _statements_of(shapes, shape) if each[1] not in settled)


def _comparable(statements: Iterable[Statement]) -> set[Statement]:
    """Name the blank nodes after their content, so that two readings can be compared."""
    triples = [(str(s), p, _as_typed(o) if p == SH + "select" else o) for s, p, o in statements]
    return set(with_steady_names(triples))
