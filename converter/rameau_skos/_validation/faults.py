"""Turns an engine's results into faults, with what the graph says of their nodes."""

from collections.abc import Iterable, Iterator, Mapping

from msgspec.structs import replace

from rameau_skos._mapping.audit_codes import CODE_PREDICATES, NO_FIXED_FIELD, CodedValue
from rameau_skos._model.identifiers import DRAFTS
from rameau_skos._rdf.labels import LABELS, by_language, in_language
from rameau_skos._rdf.terms import RS, Literal, Term, is_blank
from rameau_skos._shacl.data import Data
from rameau_skos._shacl.paths import read_path
from rameau_skos._shacl.shapes import PLACEHOLDER, SH, Result, text_of
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import figure, tr
from rameau_skos._validation.findings import Fault
from rameau_skos._validation.passes import (
    FIELD_RANK,
    TEXTS,
    TO_CONFIDENTIAL_NOTES,
    UNIMARC_PLACE,
)
from rameau_skos._validation.rules import (
    Severity,
    ShapeRule,
    severity_of,
    with_tags,
)

_CYCLE_SHOWN = 12
_UNIQUE_LANGUAGE = SH + "UniqueLangConstraintComponent"


class FaultReader:
    def __init__(self, data: Data, language: str, severities: Mapping[str, Severity]) -> None:
        self._data = data
        self._language = language
        self._severities = severities

    def faults(self, rule: ShapeRule, results: Iterable[Result]) -> Iterator[Fault]:
        """Yield one fault for each distinct result of a rule."""
        if rule.annotation("showsRepeats") == ["true"]:
            results = self._one_for_each_repeat(results)
        results = (as_shown(rule, result) for result in results)
        # In a fixed order, since the first finding of a cycle picks the path for the others.
        for result in sorted(set(results), key=_in_fixed_order):
            yield self._fault(rule, result)

    def _fault(self, rule: ShapeRule, result: Result) -> Fault:
        value, value_label = self._value(result)
        coded = self._coded_value(rule, result, value)
        rank = self._one(result.value, FIELD_RANK) or self._one(result.focus, FIELD_RANK)
        other = self._one(result.value, RS + "target") or (value if value == result.value else None)
        return Fault(
            rule.id,
            self._severities.get(rule.id) or severity_of(rule.shapes, result.shape),
            result,
            coded.text if coded else value,
            label=self._label(result.focus),
            value_label=value_label,
            cycle=self._cycle(rule, result),
            coded=coded,
            other=other,
            rank=int(rank) - 1 if rank and rank.isdecimal() else None,
            dialect="unimarc" if result.focus in self._data.instances(UNIMARC_PLACE) else None,
        )

    def _one_for_each_repeat(self, results: Iterable[Result]) -> Iterator[Result]:
        """Name the texts that repeat a language, which `sh:uniqueLang` does not."""
        for result in results:
            texts = self._data.objects(str(result.path)).get(result.focus, ())
            # One constraint stands for all, or each would list the same texts.
            unique = result._replace(component=_UNIQUE_LANGUAGE, bindings=())
            yield from [unique._replace(value=text) for text in _repeats(texts)] or [result]

    def _one(self, node: Term | None, predicate: str) -> str | None:
        values = self._data.objects(predicate).get(node, ()) if node else ()
        return text_of(values[0]) if values else None

    def _value(self, result: Result) -> tuple[str | None, str | None]:
        """Return the value as a reader knows it, and its label if it is a concept."""
        value = result.value
        if value is None or (value == result.focus and not isinstance(value, Literal)):
            return None, None
        if any(value in self._data.subjects(predicate) for predicate in TO_CONFIDENTIAL_NOTES):
            return text_of(value), None
        # A helper node's IRI means nothing to a reader, and changes when a field is inserted.
        for predicate in TEXTS:
            if texts := self._data.objects(predicate).get(value):
                return ", ".join(sorted(map(text_of, texts))), None
        return text_of(value), self._label(value)

    def _coded_value(self, rule: ShapeRule, result: Result, value: str | None) -> CodedValue | None:
        """Return the code of the focus that the rule shows, or the one that the value spells."""
        concerns = rule.annotation("concerns")
        if value is None and (shown := rule.annotation("showsCode")):
            return CodedValue.named(concerns[0], str(self._one(result.focus, shown[0])))
        if "position" not in concerns:
            return None
        stated = (
            CodedValue.named(name, text_of(code))
            for name, predicate in CODE_PREDICATES.items()
            for code in self._data.objects(predicate).get(result.focus, ())
        )
        return next((coded for coded in (*stated, NO_FIXED_FIELD) if coded.text == value), None)

    def _label(self, node: Term) -> str | None:
        # A baseline knows a draft by its label, which must not change with the report's language.
        language = "fr" if str(node).startswith(DRAFTS) else self._language
        for predicate in LABELS:
            if texts := by_language(self._data.objects(predicate).get(node, ())):
                return in_language(texts, language)
        return None

    def _cycle(self, rule: ShapeRule, result: Result) -> tuple[str, ...]:
        path = rule.shapes.value(rule.node, RS + "showsCycleAlong")
        if path is None or result.value is None:
            return ()
        graph = read_path(rule.shapes, path).graph(self._data)
        nodes, length = graph.cycle_through(result.focus, result.value, _CYCLE_SHOWN)
        names = [self._label(node) or text_of(node) for node in nodes]
        more = [f"… (+{figure(length - len(nodes))})"] if length > len(nodes) else []
        return (*names, *more, *names[:1])


def as_shown(rule: ShapeRule, result: Result) -> Result:
    """Drop what a user's query selects and its message does not show, lest a reader see repeats."""
    if rule.is_ours:
        return result
    quoted = {name for _, template in result.templates for name in PLACEHOLDER.findall(template)}
    return result._replace(bindings=tuple(pair for pair in result.bindings if pair[0] in quoted))


def _repeats(terms: Iterable[Term]) -> list[Literal]:
    """Return the texts that are not the first of their language."""
    literals = (term for term in sorted(terms, key=text_of) if isinstance(term, Literal))
    by_language = grouped(((text.language or "").lower(), text) for text in literals)
    return [text for texts in by_language.values() for text in texts[1:]]


def _in_fixed_order(result: Result) -> tuple[object, ...]:
    path = "" if result.path is None or is_blank(result.path) else str(result.path)
    constraint = result.component, path, result.templates
    return str(result.focus), str(result.value), *constraint, result.bindings


def worded(
    fault: Fault, rule: ShapeRule, language: str, tags: Mapping[str, str] | None = None
) -> Fault:
    """Give a fault its message. That of a built-in rule takes the tags of the record's format."""
    result, coded = fault.result, fault.coded
    if rule.is_ours:
        tags = tags or rule.default_tags
        # A query binds ?field to a name in braces. Any other binding is data, and keeps its braces.
        field = result.binding("field") or ""
        templates = tuple(
            (tag, with_tags(text.replace("{?field}", field), tags))
            for tag, text in result.templates
        )
        result = result._replace(templates=templates)
        if coded and coded.name in tags:
            coded = coded._replace(position=tags[coded.name])
    message = result.fill(in_language(dict(result.templates), language))
    return replace(
        fault,
        result=result,
        coded=coded,
        message=message or f"{rule.message(language, tags)} {_failure(rule, result)}".lstrip(),
    )


def _failure(rule: ShapeRule, result: Result) -> str:
    """Name the constraint that failed, for a shape that has no message."""
    name = result.component.removeprefix(SH).removesuffix("ConstraintComponent")
    name = "sparql" if name == "SPARQL" else name[:1].lower() + name[1:]
    arguments = rule.shapes.values(result.shape, SH + name)
    constraint = " ".join([f"sh:{name}", *(text_of(a) for a in arguments if not is_blank(a))])
    if not result.component.startswith(SH):
        constraint = f"<{result.component}>"
    if result.path and not is_blank(result.path):
        return tr("Fails {constraint} on {path}.", constraint=constraint, path=f"<{result.path}>")
    return tr("Fails {constraint}.", constraint=constraint)
