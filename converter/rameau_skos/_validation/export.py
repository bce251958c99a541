"""The rules as one Turtle document, for another SHACL engine or to be edited and given back."""

import re
import textwrap
from collections.abc import Collection, Container, Iterator, Sequence
from functools import cache

from rameau_skos._rdf.blank_nodes import with_steady_names
from rameau_skos._rdf.libraries import to_rdflib
from rameau_skos._rdf.terms import (
    PREFIXES,
    PROJECT,
    RS,
    TRUE,
    Description,
    Literal,
    Term,
    Triple,
    is_blank,
)
from rameau_skos._shacl import selects
from rameau_skos._shacl.paths import SequencePath
from rameau_skos._shacl.reads import AS_SUBJECTS, ReadSet
from rameau_skos._shacl.shapes import QUERIES, SH, TARGETS, local_name, text_of
from rameau_skos._shacl.sparql.parser import iris_in
from rameau_skos._support.resources import VOCAB
from rameau_skos._validation.rules import RULE, ShapeRule, public_text

_PREFIXES = {**PREFIXES, "sh": SH, "rule": RULE, "group": PROJECT + "shapes/"}
# In our files, each named shape starts a line.
_NAMED_SHAPE = re.compile(r"\n(?=(?:rule|part):)")
_SEVERITY_AND_SWITCH = re.compile(r"^    sh:(?:severity sh:\w+|deactivated true) ;\n", re.MULTILINE)
# The sections of the ontology whose terms no release holds.
_UNPUBLISHED = ("The audit profile", "A catalogue's")


def exported(rules: Sequence[ShapeRule]) -> str:
    """Return all the shapes."""
    needs = (
        "All the rules of rameau-skos. They need an audit dump, made with the same version: that "
        'of "rameau-skos convert --profile audit", or for subjects that of "rameau-skos link '
        '--profile audit". Any other dump, such as that of a release, lacks what these groups '
        f"read, and would conform to them unchecked: {_left_out(rules)}."
    )
    return _document(needs, rules)


def for_release(rules: Sequence[ShapeRule], private: Collection[str] = ()) -> str:
    """Return the shapes that apply to the dump of a release, which lacks these properties too."""
    needs = (
        "The rules of rameau-skos that apply to the dumps of this release, or to "
        "any SKOS. They leave out the rules on records and on catalogues, which read what no "
        f"release holds: {_left_out(rules, private)}. For those, see findings.json, or run the "
        'shapes of "rameau-skos rules --export" on the dump of "rameau-skos convert --profile '
        'audit".'
    )
    return _document(needs, [rule for rule in rules if applies_to_release(rule, private)])


def applies_to_release(rule: ShapeRule, private: Collection[str] = ()) -> bool:
    """Tell whether a rule finds its focus nodes through some term that a release can hold.

    A user's rule must name no other term at all, since it could ask for what a release lacks.
    """
    if not rule.is_builtin:
        return _unpublished_terms().union(private).isdisjoint(_terms_of(rule))
    shapes, path = rule.shapes, rule.check.shape.path
    terms = {term for target in TARGETS for term in shapes.values(rule.targeting, target)}
    if path and shapes.values(rule.targeting, SH + "targetNode"):
        # That node is only where its path starts.
        reads = ReadSet()
        (path.steps[0] if isinstance(path, SequencePath) else path).record_reads(reads, AS_SUBJECTS)
        terms = set(reads.predicates)
    return not terms <= _unpublished_terms()


def _terms_of(rule: ShapeRule) -> Iterator[Term]:
    prefixes = selects.declared_by(rule.shapes, (each for each, _, _ in rule.shapes.triples()))
    for _, predicate, value in _triples_of(rule):
        yield from iris_in(text_of(value), prefixes) if predicate in QUERIES else [value]


@cache
def _unpublished_terms() -> frozenset[str]:
    sections = (VOCAB / "ontology.ttl").read_text("utf-8").split("\n# ")
    unpublished = "\n".join(section for section in sections if section.startswith(_UNPUBLISHED))
    return frozenset(RS + name for name in re.findall(r"^rs:(\w+)", unpublished, re.MULTILINE))


def _left_out(rules: Sequence[ShapeRule], private: Collection[str] = ()) -> str:
    """Name the groups of ours that a release cannot be checked by, and such rules of the user's."""
    others = (rule for rule in rules if not applies_to_release(rule, private))
    return ", ".join(dict.fromkeys(rule.group if rule.is_builtin else rule.id for rule in others))


def turtle_of(rule: ShapeRule) -> str:
    """Return the shape of one rule."""
    return _quoted(rule, rule.node) if _is_as_typed(rule) else _serialized([rule], ()).rstrip()


def _document(header: str, rules: Sequence[ShapeRule]) -> str:
    """Quote our files for the rules that are as we typed them, and write the others after."""
    pieces: dict[Term, str] = {}
    for rule in filter(_is_as_typed, rules):
        pieces[rule.file] = _NAMED_SHAPE.split(public_text(rule.file))[0] + "\n"
        for node in rule.shapes.needed_by(rule.node):
            if not is_blank(node) and not rule.shapes.values(node, SH + "declare"):
                pieces[node] = _quoted(rule, node) + "\n\n"
    lines = "".join(pieces.values()).splitlines(keepends=True)
    prefixes = {line for line in lines if line.startswith("@prefix ")}
    comment = textwrap.fill(
        header, 100, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False
    )
    body = [line for line in lines if line not in prefixes]
    if others := [rule for rule in rules if not _is_as_typed(rule)]:
        body += ["# House rules\n\n", _serialized(others, pieces)]
    return "".join([comment, "\n\n", *sorted(prefixes), *body])


def _is_as_typed(rule: ShapeRule) -> bool:
    return rule.is_builtin and rule.shapes is (rule.original or rule).shapes


def _quoted(rule: ShapeRule, node: Term) -> str:
    """Quote a shape from the file of a rule of ours, with the severity and switch of that rule."""
    starts = (f"rule:{local_name(node)} ", f"part:{local_name(node)} ")
    text = next(t for t in _NAMED_SHAPE.split(public_text(rule.file)) if t.startswith(starts))
    settled = f"    sh:severity sh:{rule.severity.title()} ;\n"
    settled += "" if rule.is_on else "    sh:deactivated true ;\n"
    before, *after = _SEVERITY_AND_SWITCH.split(text)
    return rule.with_default_tags(before + settled + "".join(after) if after else text).rstrip()


def _triples_of(rule: ShapeRule, written: Container[Term] = ()) -> Iterator[Triple]:
    """Yield those of a rule, and of the components and functions that it could call."""
    shapes = rule.shapes
    callable_ = (node for node, predicate, _ in shapes.triples() if predicate == SH + "parameter")
    nodes = shapes.needed_by(rule.targeting, *callable_, through=lambda node: node not in written)
    # A severity of the settings holds for the shapes within a rule too.
    weighed = [node for node in shapes.within(rule.node) if node == rule.node or is_blank(node)]
    settled = {(str(node), SH + "severity") for node in weighed if rule.given_severity}
    yield from ((*each, SH + rule.severity.title()) for each in settled)
    settled |= {(str(node), SH + "deactivated") for node in (rule.node, rule.targeting)}
    if not rule.is_on:
        yield str(rule.node), SH + "deactivated", TRUE
    for subject, predicate, value in shapes.about(nodes):
        if isinstance(value, Literal):
            value = Literal(rule.with_default_tags(value.text), value.language, value.datatype)
        if (subject, predicate) not in settled:
            yield str(subject), predicate, value


def _serialized(rules: Sequence[ShapeRule], written: Container[Term]) -> str:
    triples = list(dict.fromkeys(each for rule in rules for each in _triples_of(rule, written)))
    # rdflib sorts blank nodes by their names, which would otherwise change with each run.
    described = (Description(s, [(p, o)]) for s, p, o in with_steady_names(triples))
    return to_rdflib(described, _PREFIXES).serialize(format="turtle")
