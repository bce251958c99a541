"""Runs the shapes on subject fields, once for all the fields that are alike to them.

A million fields come down to some thousand outlines. An outline keeps the texts that some shape
examines (see `rule_reads`). Each other text gives way to a placeholder, the same for equal texts.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from msgspec import msgpack
from msgspec.structs import replace

from rameau_skos._linking import subject_facts
from rameau_skos._linking.links import CANDIDATES_SHOWN, Link, Linked
from rameau_skos._linking.rule_reads import examined_predicates, judges_each_field_alone
from rameau_skos._linking.subject_facts import SUBJECT_FIELD, FieldFacts
from rameau_skos._marc.shown_fields import Mark
from rameau_skos._model.catalogue import Subject
from rameau_skos._rdf.terms import Description, Literal, Statement, Term
from rameau_skos._shacl.data import Data, columns_of
from rameau_skos._shacl.engine import Check
from rameau_skos._shacl.shapes import Result
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr
from rameau_skos._validation.faults import FaultReader, worded
from rameau_skos._validation.findings import Candidate, Fault
from rameau_skos._validation.rules import Rule, Severity, text_of

_OUTLINES_REMEMBERED = 50_000
_LINKS_REMEMBERED = 10_000
# The variables by which a query tells the element at fault, and the code of a subfield.
_ELEMENT, _CODE = "element", "code"
_NO_LINK = -1  # in place of a rank, for a fault of the whole field

# Each node's statements without their words, then the number of each word's placeholder.
_Outline = tuple[bytes | int, ...]


class _Node(NamedTuple):
    """What is said of a field, or of one of its links."""

    statements: list[Statement]
    words: list[Term]  # the values that no shape examines
    outline: bytes  # the rest, in a form that is hashed once and compared at once


class _OutlineFault(NamedTuple):
    rule: Rule
    link: int  # the rank of the one at fault
    fault: Fault  # with placeholders


class SubjectChecker:
    def __init__(
        self, rules: Sequence[Rule], severities: Mapping[str, Severity], language: str
    ) -> None:
        self._checks = {rule: _compiled(rule) for rule in rules}
        for rule, check in self._checks.items():
            if not judges_each_field_alone(rule, check):
                raise UsageError(
                    tr(
                        "link checks one subject field at a time, and the rule {rule} may read "
                        "more. It must take one step from the record, along rs:subjectField, and "
                        "reach other nodes only along rs:element and rs:previous.",
                        rule=rule.id,
                    )
                )
        self._examined = examined_predicates(self._checks)
        self._severities = severities
        self._language = language
        self._faults: dict[_Outline, list[_OutlineFault]] = {}
        # Most fields are new as a whole, but not their links.
        self._link_node = lru_cache(_LINKS_REMEMBERED)(self._make_link_node)

    def check(
        self, fields: Iterable[tuple[Linked, str | None]]
    ) -> Iterator[list[tuple[Fault, Link | None]]]:
        """Yield the faults of each field, with the link that each is about.

        A field comes with the type of its document.
        """
        if len(self._faults) > _OUTLINES_REMEMBERED:
            self._faults.clear()
        outlined = []
        new: dict[_Outline, FieldFacts] = {}
        for linked, document_type in fields:
            nodes = [self._node(subject_facts.of_field(linked.subject, document_type))]
            nodes += [self._link_node(link, linked.is_judged(link)) for link in linked.all_links]
            numbers: dict[Term, int] = {}
            order = [numbers.setdefault(w, len(numbers)) for node in nodes for w in node.words]
            outline: _Outline = (*[node.outline for node in nodes], *order)
            if outline not in self._faults and outline not in new:
                new[outline] = [self._with_placeholders(node, numbers) for node in nodes]
            outlined.append((linked, outline, numbers))
        self._faults.update(zip(new, self._run_shapes(list(new.values())), strict=True))
        for linked, outline, numbers in outlined:
            faults = self._faults[outline]
            words = {_placeholder(n).text: text_of(w) for w, n in numbers.items()} if faults else {}
            yield [self._in_field(fault, linked, words) for fault in faults]

    def _make_link_node(self, link: Link, is_judged: bool) -> _Node:
        return self._node(subject_facts.of_link(link, is_judged))

    def _node(self, statements: list[Statement]) -> _Node:
        kept: list[Statement | str] = []
        words = []
        for predicate, value in statements:
            if self._is_word(predicate, value):
                kept.append(predicate)
                words.append(value)
            else:
                kept.append((predicate, value))
        return _Node(statements, words, msgpack.encode(kept))

    def _is_word(self, predicate: str, value: Term) -> bool:
        examined = self._examined
        return examined is not None and predicate not in examined and isinstance(value, Literal)

    def _with_placeholders(self, node: _Node, numbers: dict[Term, int]) -> list[Statement]:
        return [
            (predicate, _placeholder(numbers[value]) if self._is_word(predicate, value) else value)
            for predicate, value in node.statements
        ]

    def _run_shapes(self, fields: list[FieldFacts]) -> list[list[_OutlineFault]]:
        """Return the faults of each field, which stands alone in a made-up record."""
        graph: list[Description] = []
        field_ranks: dict[Term, int] = {}
        link_ranks: dict[Term | None, int] = {}
        for rank, facts in enumerate(fields):
            field, *links = subject_facts.describe(facts, f"urn:field:{rank}")
            record = Description(f"urn:record:{rank}", [(SUBJECT_FIELD, field.subject)])
            graph += [record, field, *links]
            field_ranks |= {node.subject: rank for node in (record, field, *links)}
            link_ranks |= {node.subject: at for at, node in enumerate(links)}
        data = Data(columns_of(graph))
        reader = FaultReader(data, self._language, self._severities)

        found: list[list[_OutlineFault]] = [[] for _ in fields]
        for rule, check in self._checks.items():
            # An element that a field has twice is at fault once, where it comes first.
            links_at_fault: dict[Result, int] = {}
            for result in check.run(data) or ():
                nodes = (result.binding(_ELEMENT), result.value, result.focus)
                link = next((link_ranks[node] for node in nodes if node in link_ranks), _NO_LINK)
                bindings = tuple(pair for pair in result.bindings if pair[0] != _ELEMENT)
                same = result._replace(bindings=bindings)
                links_at_fault[same] = min(link, links_at_fault.get(same, link))
            faults = reader.faults(rule, links_at_fault)
            for fault in sorted(faults, key=lambda fault: links_at_fault[fault.result]):
                # The made-up IRI of an element with no text would tell a reader nothing.
                shown = replace(fault, value=None) if fault.value in field_ranks else fault
                outline_fault = _OutlineFault(rule, links_at_fault[fault.result], shown)
                found[field_ranks[fault.result.focus]].append(outline_fault)
        return found

    def _in_field(
        self, found: _OutlineFault, linked: Linked, words: dict[str, str]
    ) -> tuple[Fault, Link | None]:
        """Give an outline's fault the words of one field, and the subfield that it is about."""
        rule, rank, fault = found
        link = None if rank == _NO_LINK else linked.all_links[rank]
        bindings = tuple([(name, words.get(text, text)) for name, text in fault.result.bindings])
        result = fault.result._replace(bindings=bindings)
        value = fault.value and words.get(fault.value, fault.value)
        message = worded(replace(fault, result=result), rule, self._language).message
        return Fault(
            rule.id,
            fault.severity,
            # Only what a report shows is kept, since there can be millions.
            Result("", None if value is None else Literal(value), rule.node, result.component),
            value,
            message,
            heading=(link and link.text) or linked.subject.label,
            candidates=_candidates(link) if link else (),
            mark=_mark(rule, result, linked.subject, link),
        ), link


@cache
def _compiled(rule: Rule) -> Check:
    return Check(rule.shapes, rule.targeting, also_selected=[_ELEMENT])


@cache
def _placeholder(number: int) -> Literal:
    """Make a text that no heading has, since a field with a control character is not read."""
    return Literal(f"\0word {number}")


def _mark(rule: Rule, result: Result, subject: Subject, link: Link | None) -> Mark:
    """Find the subfield at fault: the link's text, unless the rule's `rs:marks` names another."""
    marks = rule.annotation("marks")
    if "code" in marks:
        return Mark(code=result.binding(_CODE))
    if not link:
        return Mark()
    element = subject.elements[link.start]
    position = element.positions[0] if element.positions else element.number_position
    words = element.text
    if "number" in marks and link.number:
        # A hierarchy has one number for all its elements.
        holders = subject.elements if subject.is_hierarchy else [element]
        position = next(each.number_position for each in holders if each.number)
        words = link.number
    if position is not None and subject.typed_positions:
        position = subject.typed_positions[position]
    return Mark(position, words)


def _candidates(link: Link) -> tuple[Candidate, ...]:
    return tuple(
        Candidate(concept.uri, concept.label, concept.identifier or None, score)
        for concept, score, _ in link.candidates[:CANDIDATES_SHOWN]
    )
