"""The rules as their shapes describe them, and the choice among them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal, get_args

from pyoxigraph import NamedNode, parse

from rameau_skos._documents.opening import Document, open_path
from rameau_skos._rdf.reading import RdfFile
from rameau_skos._rdf.terms import DCTERMS, PROJECT, RS
from rameau_skos._shacl.shapes import SH, Node, Shapes
from rameau_skos._support.choices import check_choice, did_you_mean
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.resources import SHAPES

Severity = Literal["violation", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)

# In the order of a record. A file that is not listed comes last.
_GROUPS = ("skos", "record", "headings", "links", "notes", "parallel", "subjects")
_PREFIX_LINE = re.compile(r"^@prefix .*\n", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class Rule:
    id: str
    group: str
    shapes: Shapes
    node: Node
    file: str
    is_builtin: bool

    @property
    def severity(self) -> Severity:
        return severity_of(self.shapes, self.node)

    @property
    def is_on(self) -> bool:
        return not self.shapes.is_on(self.node, "deactivated")

    @property
    def reads_other_records(self) -> bool:
        return not self.is_builtin or bool(self.shapes.values(self.node, RS + "readsOtherRecords"))

    @property
    def description(self) -> str:
        return in_language(self.shapes.texts(self.node, SH + "description"), "en")

    @property
    def source(self) -> str:
        return in_language(self.shapes.texts(self.node, DCTERMS + "source"), "en")

    def message(self, language: str) -> str:
        """With its variables, which only a finding has values for, left as dots."""
        text = in_language(self.shapes.texts(self.node, SH + "message"), language)
        return re.sub(r"\{[?$]\w+\}", "…", text)

    def group_text(self, name: str, language: str = "en") -> str:
        group = NamedNode(f"{PROJECT}shapes/{self.group}") if self.is_builtin else self.node
        return in_language(self.shapes.texts(group, DCTERMS + name), language)

    def turtle(self) -> str:
        """A built-in rule's shape, as it stands in its file."""
        paragraphs = Path(self.file).read_text("utf-8").split("\n\n")
        return next(text for text in paragraphs if text.startswith(f"rule:{self.id} ")).rstrip()


def severity_of(shapes: Shapes, shape: Node) -> Severity:
    stated = shapes.value(shape, SH + "severity")
    return next((s for s in SEVERITIES if stated == NamedNode(SH + s.title())), "violation")


def in_language(texts: Mapping[str, str], language: str) -> str:
    return next((texts[tag] for tag in (language, "", "en", *sorted(texts)) if tag in texts), "")


def _files() -> list[Path]:
    rank = {name: index for index, name in enumerate(_GROUPS)}
    return sorted(SHAPES.glob("*.ttl"), key=lambda path: (rank.get(path.stem, len(rank)), path))


@cache
def builtin_rules() -> tuple[Rule, ...]:
    rules = []
    for path in _files():
        shapes = Shapes((quad, 0) for quad in parse(path=path, rename_blank_nodes=True))
        for node in shapes.with_targets():
            rules.append(Rule(_local_name(node), path.stem, shapes, node, str(path), True))
    return tuple(rules)


def exported() -> str:
    """All the shapes as one Turtle document."""
    texts = [path.read_text("utf-8") for path in _files()]
    prefixes = sorted({line for text in texts for line in _PREFIX_LINE.findall(text)})
    return "".join([*prefixes, *(_PREFIX_LINE.sub("", text) for text in texts)])


def own_rules(paths: Iterable[Path], taken: Sequence[Rule]) -> list[Rule]:
    """A user's rules: each shape that has a target, in a group named after its file."""
    rules: list[Rule] = []
    ids = {rule.id for rule in taken}
    for path in paths:
        shapes = _read_shapes(path)
        if not shapes.with_targets():
            raise InputError(f"{path} has no shape with a target, so it would check nothing.")
        is_taken = any(path.stem in (rule.id, rule.group) for rule in taken)
        group = f"own-{path.stem}" if is_taken else path.stem
        for rank, node in enumerate(shapes.with_targets(), 1):
            name = _local_name(node) or f"{path.stem}-{rank}"
            while name in ids:
                name = f"{path.stem}:{name}"
            ids.add(name)
            rules.append(Rule(name, group, shapes, node, str(path), False))
    return rules


def _read_shapes(path: Path) -> Shapes:
    with ExitStack() as cleanup:
        files = []
        for document in open_path(path, None):
            if not isinstance(document, Document):
                raise InputError(f"{document.origin.file}: {document.cause}.")
            files.append(RdfFile(document, cleanup))
        return Shapes(pair for file in files for pair in file.quads())


def _local_name(node: Node) -> str:
    return re.split("[#/:]", node.value)[-1] if isinstance(node, NamedNode) else ""


def named(rules: Sequence[Rule], names: Iterable[str]) -> list[Rule]:
    """The rules that these ids and groups stand for. One name can list several, with commas."""
    found = []
    for name in _split(names):
        matching = [rule for rule in rules if name in (rule.id, rule.group)]
        if not matching:
            known = {word for rule in rules for word in (rule.id, rule.group)}
            hint = did_you_mean(name, sorted(known)) or ' "rameau-skos rules" lists them.'
            raise UsageError(f'There is no rule or group "{name}".{hint}')
        found += matching
    return found


def choose(rules: Sequence[Rule], select: Sequence[str], ignore: Sequence[str]) -> list[Rule]:
    """A rule's own id outweighs its group, and only its id turns on a rule that is off."""
    selected, ignored = named(rules, select) or rules, named(rules, ignore)
    by_id, ignored_by_id = set(_split(select)), set(_split(ignore))
    chosen = [
        rule
        for rule in rules
        if (rule.id in by_id and rule.id not in ignored_by_id)
        or (rule in selected and rule.is_on and rule not in ignored)
    ]
    if not chosen:
        raise UsageError("No rule is left to run: every selected one is ignored.")
    return chosen


def overrides(rules: Sequence[Rule], severities: Mapping[str, Severity]) -> dict[str, Severity]:
    groups = {rule.group for rule in rules}
    result: dict[str, Severity] = {}
    for name in sorted(severities, key=lambda name: name not in groups):
        check_choice(f"The severity of {name}", severities[name], SEVERITIES)
        result.update(dict.fromkeys((rule.id for rule in named(rules, [name])), severities[name]))
    return result


def _split(names: Iterable[str]) -> list[str]:
    return [part.strip() for name in names for part in name.split(",")]
