"""From an engine's results to findings that a cataloguer can act on."""

import dataclasses
import typing
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from rameau_skos._marc.dialects.writing import USUAL_TAGS
from rameau_skos._marc.records import Edit
from rameau_skos._rdf.terms import RS, Literal, Term, is_blank
from rameau_skos._shacl.data import Data
from rameau_skos._shacl.paths import read_path
from rameau_skos._shacl.shapes import SH, Result
from rameau_skos._support.language import figure, tr
from rameau_skos._validation.passes import (
    FIELD_RANK,
    LABELS,
    TEXTS,
    TO_CONFIDENTIAL_NOTES,
    UNIMARC_PLACE,
)
from rameau_skos._validation.rules import Rule, Severity, in_language, severity_of

Safety = typing.Literal["safe", "unsafe"]

_CYCLE_SHOWN = 12
_UNIQUE_LANGUAGE = SH + "UniqueLangConstraintComponent"


@dataclass(frozen=True, kw_only=True)
class Field:
    """The field of a record that a finding is about."""

    tag: str
    occurrence: int  # among the record's fields with this tag, from 1
    subfield: str | None  # the code of the one at fault
    text: str  # as it was typed, unless it is a confidential note
    line: int | None
    _mark: tuple[int, int] | None = dataclasses.field(default=None, repr=False, compare=False)

    def as_dict(self) -> dict[str, Any]:
        names = ("tag", "occurrence", "subfield", "text", "line")
        return {name: getattr(self, name) for name in names}


class Remedy(NamedTuple):
    """The changes to its record that would clear a finding."""

    safety: Safety | None  # None if it is only worth suggesting
    edits: tuple[Edit, ...] = ()
    control: tuple[str, str] | None = None  # the tag and the new text of a control field
    edits_of_other: tuple[Edit, ...] = ()  # to the record at the other end of a link


class Candidate(NamedTuple):
    """An authority that a heading could stand for."""

    uri: str
    label: str
    number: str | None
    score: float  # up to 100


class Details(NamedTuple):
    """What is known of a finding besides what it shows."""

    result: Result
    # Its value in INTERMARC's terms, whatever the record's format, as a baseline holds it.
    usual_value: str | None
    other: str | None = None  # the URI of the other concept, or of the target of the link at fault
    rank: int | None = None  # of the data field at fault, from 0
    dialect: str | None = None  # where the graph tells it
    remedy: Remedy | None = None


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One fault of one concept."""

    rule: str
    severity: Severity
    focus: str  # the concept's URI
    label: str | None  # its heading
    number: str | None  # its record number
    value: str | None  # the text at fault, or the URI of the other concept
    value_label: str | None  # that other concept's heading
    message: str
    cycle: tuple[str, ...]  # the headings around a cycle, from the concept back to itself
    file: str | None
    record: int | None  # the record's rank in the file, from 1
    line: int | None  # where the record starts
    field: Field | None = None
    suggestion: str | None = None  # a whole field, to add or to put in its place
    fix: Safety | None = None  # whether `fix` mends it, and if it needs `unsafe` for that
    # These three are for a catalogue, whose findings have the title as their label.
    heading: str | None = None  # the one at fault
    count: int = 1  # of the findings with this rule and this heading
    candidates: tuple[Candidate, ...] = ()  # the best first
    _details: Details = dataclasses.field(repr=False, compare=False)

    def as_dict(self) -> dict[str, Any]:
        names = ("rule", "severity", "focus", "label", "number", "value", "value_label", "message")
        return {
            **{name: getattr(self, name) for name in names},
            "cycle": list(self.cycle),
            "source": {"file": self.file, "record": self.record, "line": self.line},
            "field": self.field.as_dict() if self.field else None,
            "suggestion": self.suggestion,
            "fix": self.fix,
            **({} if self.heading is None else self._of_a_subject()),
        }

    def _of_a_subject(self) -> dict[str, Any]:
        candidates = [candidate._asdict() for candidate in self.candidates]
        return {"heading": self.heading, "count": self.count, "candidates": candidates}


def changed(finding: Finding, **fields: object) -> Finding:
    """As `dataclasses.replace`, without going through every field again."""
    copy = object.__new__(Finding)
    vars(copy).update(vars(finding), **fields)
    return copy


def remedy_of(finding: Finding) -> Remedy | None:
    return finding._details.remedy


def other_of(finding: Finding) -> str | None:
    """The URI of the other concept, or of the target of the link at fault."""
    return finding._details.other


class Describer:
    def __init__(self, data: Data, language: str) -> None:
        self._data = data
        self._language = language

    def findings(
        self, results: dict[Rule, list[Result]], severities: dict[str, Severity]
    ) -> Iterator[Finding]:
        """With no place and no tags yet: see `locating`."""
        for rule, found in results.items():
            # In a fixed order, since the first finding of a cycle picks the path for the others.
            for result in sorted(set(self._with_repeats(rule, found)), key=_in_fixed_order):
                value, value_label = self._value(result)
                value = self._code(rule, result) if value is None else value
                yield Finding(
                    rule=rule.id,
                    severity=severities.get(rule.id) or severity_of(rule.shapes, result.shape),
                    focus=_text(result.focus),
                    label=self._label(result.focus),
                    number=None,
                    value=value,
                    value_label=value_label,
                    message=self._message(rule, result),
                    cycle=self._cycle(rule, result),
                    file=None,
                    record=None,
                    line=None,
                    _details=self._details(result, value),
                )

    def _with_repeats(self, rule: Rule, results: list[Result]) -> Iterator[Result]:
        """`sh:uniqueLang` tells that a language is repeated, and not by which texts."""
        if rule.annotation("showsRepeats") != ["true"]:
            yield from results
            return
        for result in results:
            texts = self._data.objects(str(result.path)).get(result.focus, ())
            # One constraint stands for all, or each would list the same texts.
            unique = result._replace(component=_UNIQUE_LANGUAGE)
            yield from [unique._replace(value=text) for text in _repeats(texts)] or [result]

    def _details(self, result: Result, value: str | None) -> Details:
        rank = self._one(result.value, FIELD_RANK) or self._one(result.focus, FIELD_RANK)
        other = self._one(result.value, RS + "target") or (value if value == result.value else None)
        is_unimarc = result.focus in self._data.instances(UNIMARC_PLACE)
        return Details(
            result,
            value,
            other,
            int(rank) - 1 if rank and rank.isdecimal() else None,
            "unimarc" if is_unimarc else None,
        )

    def _one(self, node: Term | None, predicate: str) -> str | None:
        values = self._data.objects(predicate).get(node, ()) if node else ()
        return _text(values[0]) if values else None

    def _code(self, rule: Rule, result: Result) -> str | None:
        for predicate in rule.annotation("showsCode"):
            [name] = rule.annotation("concerns")
            return f"{USUAL_TAGS[name]} = {self._one(result.focus, predicate)}"
        return None

    def _value(self, result: Result) -> tuple[str | None, str | None]:
        value = result.value
        if value is None or (value == result.focus and not isinstance(value, Literal)):
            return None, None
        if any(value in self._data.subjects(predicate) for predicate in TO_CONFIDENTIAL_NOTES):
            return _text(value), None
        # A helper node's IRI means nothing to a reader, and changes when a field is inserted.
        for predicate in TEXTS:
            if texts := self._data.objects(predicate).get(value):
                return ", ".join(sorted(map(_text, texts))), None
        return _text(value), self._label(value)

    def _label(self, node: Term) -> str | None:
        for predicate in LABELS:
            labels = sorted(self._data.objects(predicate).get(node, ()), key=_text, reverse=True)
            texts = {term.language or "": term.text for term in labels if isinstance(term, Literal)}
            if texts:
                return texts.get("fr") or in_language(texts, self._language)
        return None

    def _message(self, rule: Rule, result: Result) -> str:
        if message := in_language(dict(result.messages), self._language):
            return message
        name = result.component.removeprefix(SH).removesuffix("ConstraintComponent")
        name = "sparql" if name == "SPARQL" else name[:1].lower() + name[1:]
        arguments = rule.shapes.values(result.shape, SH + name)
        words = [f"sh:{name}", *(_text(a) for a in arguments if not is_blank(a))]
        path = f"<{result.path}>" if result.path and not is_blank(result.path) else None
        constraint = " ".join(words)
        fault = (
            tr("Fails {constraint} on {path}.", constraint=constraint, path=path)
            if path
            else tr("Fails {constraint}.", constraint=constraint)
        )
        return f"{rule.message(self._language)} {fault}".lstrip()

    def _cycle(self, rule: Rule, result: Result) -> tuple[str, ...]:
        path = rule.shapes.value(rule.node, RS + "showsCycleAlong")
        if path is None or result.value is None:
            return ()
        graph = read_path(rule.shapes, path).graph(self._data)
        nodes, length = graph.cycle_through(result.focus, result.value, _CYCLE_SHOWN)
        names = [self._label(node) or _text(node) for node in nodes]
        more = [f"… (+{figure(length - len(nodes))})"] if length > len(nodes) else []
        return (*names, *more, *names[:1])


def _repeats(terms: Iterable[Term]) -> list[Literal]:
    """The texts that are not the first of their language."""
    by_language: dict[str, list[Literal]] = {}
    for term in sorted(terms, key=_text):
        if isinstance(term, Literal):
            by_language.setdefault((term.language or "").lower(), []).append(term)
    return [text for texts in by_language.values() for text in texts[1:]]


def _in_fixed_order(result: Result) -> tuple[object, ...]:
    path = "" if result.path is None or is_blank(result.path) else str(result.path)
    return str(result.focus), str(result.value), result.component, path, result.messages


def _text(node: Term) -> str:
    return node.text if isinstance(node, Literal) else node
