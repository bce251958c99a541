"""The rules as their shapes describe them, and the choice among them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Literal, get_args

from pyoxigraph import RdfFormat, parse

from rameau_skos._marc.dialects.writing import USUAL_TAGS
from rameau_skos._rdf.labels import in_language
from rameau_skos._rdf.libraries import from_oxigraph
from rameau_skos._rdf.terms import DCTERMS, PROJECT, RS, Term, is_blank
from rameau_skos._shacl.engine import Check
from rameau_skos._shacl.shapes import PLACEHOLDER, SH, TARGETS, Shapes, local_name, text_of
from rameau_skos._support.choices import check_choice, did_you_mean
from rameau_skos._support.errors import UsageError
from rameau_skos._support.file_names import entries_of
from rameau_skos._support.language import tr
from rameau_skos._support.resources import SHAPES
from rameau_skos._validation.traits import TOOL, Trait

Severity = Literal["violation", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)

RULE = PROJECT + "shapes#"

_NOT_EXPORTED = "\n# Not exported:"
# In a message, a name in braces stands for a tag of the record's format, or for a term of SKOS.
_NAME = re.compile(r"\{(" + "|".join(USUAL_TAGS) + r")\}")
_SKOS_TERMS = {name: f"skos:{name}" for name in ("broader", "narrower", "related")}
_OF_SUBJECTS = {RS + "subjectField", RS + "element"}
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-ZÀ-Þ{])")


@dataclass(frozen=True, eq=False)
class ShapeRule:
    """A shape that has a target, built in or from a user's file."""

    id: str
    group: str
    shapes: Shapes
    node: Term
    # The shape with the targets: the same, or one that leads to it only where it can fail.
    targeting: Term
    file: str
    is_builtin: bool  # Its test is ours, so our fix suits it.
    # What a user's shapes or settings have made of it.
    original: "ShapeRule | None" = None  # the built-in rule that it stands for
    place: str = ""  # the file and line that change it
    aliases: tuple[str, ...] = ()  # its group and its id as a rule of that file
    switch: bool | None = None  # whether it is turned on or off
    given_severity: Severity | None = None

    @property
    def is_ours(self) -> bool:
        """Whether it has the id of a built-in rule, with whatever test."""
        return self.is_builtin or self.original is not None

    @property
    def severity(self) -> Severity:
        return self.given_severity or severity_of(self.shapes, self.node)

    @property
    def is_on(self) -> bool:
        return self.is_on_by_default if self.switch is None else self.switch

    @property
    def is_on_by_default(self) -> bool:
        rule = self.original or self
        return not rule.shapes.is_on(rule.targeting, "deactivated")

    @cached_property
    def traits(self) -> frozenset[Trait]:
        if self.original:
            return self.original.traits
        if not self.is_builtin:
            targets = (
                value for _, name, value in self.shapes.about([self.node]) if name in TARGETS
            )
            return frozenset([Trait.FOR_SUBJECTS] if _OF_SUBJECTS.intersection(targets) else [])
        holders = (self.node, self._group_node)
        stated = (term for each in holders for term in self.shapes.values(each, TOOL + "trait"))
        return frozenset(Trait(text_of(term)) for term in stated)

    @property
    def default_tags(self) -> Mapping[str, str]:
        """The tags for its message where no record tells the format."""
        return _SKOS_TERMS if Trait.NAMES_SKOS_TERMS in self.traits else USUAL_TAGS

    @cached_property
    def check(self) -> Check:
        """The shape, compiled for our engine. Raises `UncoveredError` if it needs pySHACL."""
        return Check(self.shapes, self.targeting)

    def title(self, language: str) -> str:
        return in_language(self.shapes.texts(self.node, DCTERMS + "title"), language)

    def annotation(self, name: str) -> list[str]:
        """Return the texts that one of our annotations gives it, such as `rs:concerns`."""
        return list(map(text_of, self.shapes.values(self.node, RS + name)))

    def description(self, language: str) -> str:
        return in_language(self.shapes.texts(self.node, SH + "description"), language)

    def source(self, language: str) -> str:
        return in_language(self.shapes.texts(self.node, DCTERMS + "source"), language)

    def message(self, language: str, tags: Mapping[str, str] | None = None) -> str:
        """Return its advice in general, with the choices of each variable, or else dots."""
        text = in_language(self.shapes.texts(self.node, SH + "message"), language)
        text = PLACEHOLDER.sub(lambda match: _one_of(self._choices(match[1]), language), text)
        return with_tags(text, tags or self.default_tags) if self.is_ours else text

    def _choices(self, variable: str) -> list[str]:
        shapes = (self.original or self).shapes
        return [
            text_of(choice)
            for choices in shapes.values(self.node, TOOL + "choices")
            if shapes.texts(choices, TOOL + "variable") == {"": variable}
            for choice in shapes.members(shapes.values(choices, TOOL + "among")[0])
        ]

    @property
    def _group_node(self) -> Term:
        return f"{PROJECT}shapes/{self.group}" if self.is_ours else self.node

    @property
    def group_order(self) -> float:
        return float(text_of(self.shapes.value(self._group_node, SH + "order") or "inf"))

    def group_text(self, name: str, language: str = "en") -> str:
        shapes = (self.original or self).shapes
        return in_language(shapes.texts(self._group_node, DCTERMS + name), language)

    def with_default_tags(self, text: str) -> str:
        """Put tags in place of the names, for another engine, which knows no format."""
        return _NAME.sub(lambda match: self.default_tags[match[1]], text) if self.is_ours else text


def with_tags(text: str, tags: Mapping[str, str]) -> str:
    """Put tags in place of the names, and drop a sentence on a field that the format lacks."""
    return _with_tags(text, tuple([(name, tags.get(name)) for name in _NAME.findall(text)]))


@lru_cache(maxsize=1024)
def _with_tags(text: str, named: tuple[tuple[str, str | None], ...]) -> str:
    tags = {name: tag for name, tag in named if tag is not None}
    sentences = _SENTENCE_END.split(text)
    kept = (each for each in sentences if all(name in tags for name in _NAME.findall(each)))
    return _NAME.sub(lambda match: tags[match[1]], " ".join(kept))


def _one_of(choices: list[str], language: str) -> str:
    if len(choices) < 2:
        return "".join(choices) or "…"
    word = "ou" if language == "fr" else "or"
    return f"{', '.join(choices[:-1])} {word} {choices[-1]}"


def severity_of(shapes: Shapes, shape: Term) -> Severity:
    """Return a shape's severity. An unknown one is the worst, so nothing passes by mistake."""
    stated = shapes.value(shape, SH + "severity")
    return next((s for s in SEVERITIES if stated == SH + s.title()), "violation")


@cache
def builtin_rules() -> tuple[ShapeRule, ...]:
    rules = []
    for path in entries_of(SHAPES, ".ttl"):
        shapes = _parsed(path.read_text("utf-8"))
        for targeting in shapes.with_targets():
            node = (
                shapes.values(targeting, SH + "property")[0] if is_blank(targeting) else targeting
            )
            rules.append(
                ShapeRule(local_name(node), path.stem, shapes, node, targeting, str(path), True)
            )
    return tuple(sorted(rules, key=lambda rule: rule.group_order))


@cache
def ids_with(trait: Trait) -> tuple[str, ...]:
    """Return the ids of the built-in rules that have this trait."""
    return tuple(rule.id for rule in builtin_rules() if trait in rule.traits)


def public_text(file: str) -> str:
    """Return the part of one of our files of shapes that is exported."""
    return Path(file).read_text("utf-8").partition(_NOT_EXPORTED)[0]


@cache
def public_shapes(file: str) -> Shapes:
    return _parsed(public_text(file))


def _parsed(turtle: str) -> Shapes:
    quads = parse(turtle, RdfFormat.TURTLE, rename_blank_nodes=True)
    return Shapes(
        ((from_oxigraph(q.subject), q.predicate.value, from_oxigraph(q.object)) for q in quads), {}
    )


def named(rules: Sequence[ShapeRule], names: Iterable[str]) -> list[ShapeRule]:
    """Return the rules that these ids and groups stand for. Commas can part several names."""
    found = []
    for name in _split(names):
        matching = [rule for rule in rules if name in (rule.id, rule.group, *rule.aliases)]
        if not matching:
            known = {word for rule in rules for word in (rule.id, rule.group)}
            hint = did_you_mean(name, sorted(known)) or " " + tr('"rameau-skos rules" lists them.')
            raise UsageError(tr('There is no rule or group "{name}".{hint}', name=name, hint=hint))
        found += matching
    return found


def choose(
    rules: Sequence[ShapeRule],
    select: Sequence[str],
    ignore: Sequence[str],
    also_on: Sequence[str] = (),
) -> list[ShapeRule]:
    """Return the rules to run. A rule's own id outweighs its group.

    A rule that is off is turned on by its id. Unless the user turned it off, it is also turned on
    by `also_on`, or by its group's name if the whole group is off.
    """
    selected, ignored = named(rules, select) or rules, named(rules, ignore)
    by_name, ignored_by_id = set(_split(select)), set(_split(ignore))
    turned_on = by_name - {
        rule.group for rule in rules if rule.is_on_by_default or not rule.is_ours
    }
    woken = {rule for rule in rules if rule.group in turned_on or rule.id in also_on}
    on = {rule for rule in rules if rule.is_on or (rule in woken and rule.switch is None)}
    chosen = [
        rule
        for rule in rules
        if (rule.id in by_name and rule.id not in ignored_by_id)
        or (rule in selected and rule in on and rule not in ignored)
    ]
    if not chosen:
        raise UsageError(tr("No rule is left to run: every selected one is ignored."))
    return chosen


def overrides(
    rules: Sequence[ShapeRule], severities: Mapping[str, Severity]
) -> dict[str, Severity]:
    """Return by rule the severities that a user gave to rules or to groups."""
    groups = {name for rule in rules for name in (rule.group, *rule.aliases[:1])}
    result = {rule.id: rule.given_severity for rule in rules if rule.given_severity}
    for name in sorted(severities, key=lambda name: name not in groups):
        check_choice(tr("The severity of {name}", name=name), severities[name], SEVERITIES)
        result.update(dict.fromkeys((rule.id for rule in named(rules, [name])), severities[name]))
    return result


def _split(names: Iterable[str]) -> list[str]:
    return [part.strip() for name in names for part in name.split(",")]
