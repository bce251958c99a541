"""The rules as their shapes describe them, and the choice among them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Literal, get_args

from pyoxigraph import parse

from rameau_skos._rdf.libraries import from_oxigraph
from rameau_skos._rdf.terms import DCTERMS, PROJECT, RS, Term, is_blank
from rameau_skos._shacl.engine import Check
from rameau_skos._shacl.shapes import SH, Shapes
from rameau_skos._support.choices import check_choice, did_you_mean
from rameau_skos._support.errors import UsageError
from rameau_skos._support.file_names import entries_of
from rameau_skos._support.language import tr
from rameau_skos._support.resources import SHAPES
from rameau_skos._validation.advice import default_tags, turtle_with_tags, with_tags

Severity = Literal["violation", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)

# In the order of a record. A file that is not listed comes last.
_GROUPS = ("skos", "record", "headings", "links", "notes", "parallel", "subjects", "quality")
_NOT_EXPORTED = re.compile(r"^.*# Not exported:.*\n", re.MULTILINE)
_PREFIX_LINE = re.compile(r"^@prefix .*\n", re.MULTILINE)
_VARIABLE = re.compile(r"\{[?$](\w+)\}")
_BINDING = re.compile(r"BIND \((.*?) AS \?(\w+)\)", re.DOTALL)
# A text, or IFs of which every branch is one
_CHOICE_OF_TEXTS = re.compile(r'(?:IF\([^,]+,|"[^"]*"|[\s,)])+')


@dataclass(frozen=True, eq=False)
class Rule:
    id: str
    group: str
    shapes: Shapes
    node: Term
    # The shape with the targets: the same, or one that leads to it only where it can fail.
    targeting: Term
    file: str
    is_builtin: bool

    @property
    def severity(self) -> Severity:
        return severity_of(self.shapes, self.node)

    @property
    def is_on(self) -> bool:
        return not self.shapes.is_on(self.targeting, "deactivated")

    @cached_property
    def check(self) -> Check:
        """Raises `UncoveredError` if it needs pySHACL."""
        return Check(self.shapes, self.targeting)

    def title(self, language: str) -> str:
        return in_language(self.shapes.texts(self.node, DCTERMS + "title"), language)

    def annotation(self, name: str) -> list[str]:
        """The texts that one of our annotations gives it, such as `rs:concerns`."""
        return [
            getattr(term, "text", str(term)) for term in self.shapes.values(self.node, RS + name)
        ]

    def description(self, language: str) -> str:
        return in_language(self.shapes.texts(self.node, SH + "description"), language)

    def source(self, language: str) -> str:
        return in_language(self.shapes.texts(self.node, DCTERMS + "source"), language)

    def message(self, language: str, tags: Mapping[str, str] | None = None) -> str:
        """A variable gives way to the texts that its query chooses among, or else to dots."""
        text = in_language(self.shapes.texts(self.node, SH + "message"), language)
        if self.is_builtin:
            text = _VARIABLE.sub(
                lambda match: _one_of(self._choices(match[1]), language) or match[0], text
            )
            text = with_tags(text, tags or default_tags(self.group))
        return _VARIABLE.sub("…", text)

    def _choices(self, variable: str) -> list[str]:
        """There are none if the variable takes its value from the data."""
        expressions = []
        for constraint in self.shapes.values(self.node, SH + "sparql"):
            query = in_language(self.shapes.texts(constraint, SH + "select"), "")
            expressions += [bound for bound, name in _BINDING.findall(query) if name == variable]
        if not all(_CHOICE_OF_TEXTS.fullmatch(expression) for expression in expressions):
            return []
        texts = (text for each in expressions for text in re.findall(r'(?:^|,)\s*"([^"]+)"', each))
        return list(dict.fromkeys(texts))

    def group_text(self, name: str, language: str = "en") -> str:
        group = f"{PROJECT}shapes/{self.group}" if self.is_builtin else self.node
        return in_language(self.shapes.texts(group, DCTERMS + name), language)

    def turtle(self) -> str:
        """A built-in rule's shape, as it is exported."""
        shapes = re.split("(?m)^(?=rule:)", _as_exported(Path(self.file)))
        return next(text for text in shapes if text.startswith(f"rule:{self.id} ")).rstrip()


def _one_of(choices: list[str], language: str) -> str:
    if len(choices) < 2:
        return "".join(choices)
    word = "ou" if language == "fr" else "or"
    return f"{', '.join(choices[:-1])} {word} {choices[-1]}"


def severity_of(shapes: Shapes, shape: Term) -> Severity:
    """One that SHACL does not define counts as the worst, so that nothing passes by mistake."""
    stated = shapes.value(shape, SH + "severity")
    return next((s for s in SEVERITIES if stated == SH + s.title()), "violation")


def in_language(texts: Mapping[str, str], language: str) -> str:
    return next((texts[tag] for tag in (language, "", "en", *sorted(texts)) if tag in texts), "")


def _files() -> list[Path]:
    rank = {name: index for index, name in enumerate(_GROUPS)}
    return sorted(entries_of(SHAPES, ".ttl"), key=lambda path: rank.get(path.stem, len(rank)))


@cache
def builtin_rules() -> tuple[Rule, ...]:
    rules = []
    for path in _files():
        quads = parse(path=path, rename_blank_nodes=True)
        shapes = Shapes(
            ((from_oxigraph(q.subject), q.predicate.value, from_oxigraph(q.object)) for q in quads),
            {},
        )
        for targeting in shapes.with_targets():
            node = (
                shapes.values(targeting, SH + "property")[0] if is_blank(targeting) else targeting
            )
            rules.append(
                Rule(local_name(node), path.stem, shapes, node, targeting, str(path), True)
            )
    return tuple(rules)


def exported() -> str:
    """All the shapes as one Turtle document."""
    texts = [_as_exported(path) for path in _files()]
    prefixes = sorted({line for text in texts for line in _PREFIX_LINE.findall(text)})
    return "".join([*prefixes, *(_PREFIX_LINE.sub("", text) for text in texts)])


def _as_exported(path: Path) -> str:
    """With tags in its messages, since another engine knows nothing of a record's format."""
    text = _NOT_EXPORTED.sub("", path.read_text("utf-8"))
    return turtle_with_tags(text, default_tags(path.stem))


def local_name(node: Term) -> str:
    return re.split("[#/:]", node)[-1] if isinstance(node, str) and not is_blank(node) else ""


def named(rules: Sequence[Rule], names: Iterable[str]) -> list[Rule]:
    """The rules that these ids and groups stand for. One name can list several, with commas."""
    found = []
    for name in _split(names):
        matching = [rule for rule in rules if name in (rule.id, rule.group)]
        if not matching:
            known = {word for rule in rules for word in (rule.id, rule.group)}
            hint = did_you_mean(name, sorted(known)) or " " + tr('"rameau-skos rules" lists them.')
            raise UsageError(tr('There is no rule or group "{name}".{hint}', name=name, hint=hint))
        found += matching
    return found


def choose(
    rules: Sequence[Rule], select: Sequence[str], ignore: Sequence[str], also_on: Sequence[str] = ()
) -> list[Rule]:
    """A rule's own id outweighs its group.

    A rule that is off is turned on by its id, or by its group's name if the whole group is off.
    """
    selected, ignored = named(rules, select) or rules, named(rules, ignore)
    by_name, ignored_by_id = set(_split(select)), set(_split(ignore))
    turned_on = by_name - {rule.group for rule in rules if rule.is_on or not rule.is_builtin}
    on = {rule for rule in rules if rule.is_on or rule.group in turned_on or rule.id in also_on}
    chosen = [
        rule
        for rule in rules
        if (rule.id in by_name and rule.id not in ignored_by_id)
        or (rule in selected and rule in on and rule not in ignored)
    ]
    if not chosen:
        raise UsageError(tr("No rule is left to run: every selected one is ignored."))
    return chosen


def overrides(rules: Sequence[Rule], severities: Mapping[str, Severity]) -> dict[str, Severity]:
    groups = {rule.group for rule in rules}
    result: dict[str, Severity] = {}
    for name in sorted(severities, key=lambda name: name not in groups):
        check_choice(tr("The severity of {name}", name=name), severities[name], SEVERITIES)
        result.update(dict.fromkeys((rule.id for rule in named(rules, [name])), severities[name]))
    return result


def _split(names: Iterable[str]) -> list[str]:
    return [part.strip() for name in names for part in name.split(",")]
