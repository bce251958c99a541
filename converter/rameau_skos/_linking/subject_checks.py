"""Runs the shapes on subject fields, once for all the fields that are alike to them.

A million fields come down to some thousand outlines. An outline keeps the texts that some shape
examines (see `rule_reads`). Each other text gives way to a placeholder, the same for equal texts.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from rameau_skos._linking import subject_facts
from rameau_skos._linking.links import CANDIDATES_SHOWN, Link, Linked
from rameau_skos._linking.rule_reads import examined_predicates, judges_each_field_alone
from rameau_skos._linking.subject_facts import SUBJECT_FIELD, FieldFacts
from rameau_skos._marc.shown_fields import Mark
from rameau_skos._model.catalogue import Subject
from rameau_skos._rdf.terms import Description, Literal, Term
from rameau_skos._shacl.data import Data, columns_of
from rameau_skos._shacl.engine import Check
from rameau_skos._shacl.shapes import Result, UncoveredError
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr
from rameau_skos._validation.faults import FaultReader, as_shown, worded
from rameau_skos._validation.findings import Candidate, Fault
from rameau_skos._validation.rules import Severity, ShapeRule

_OUTLINES_REMEMBERED = 20_000
_LINKS_REMEMBERED = 10_000
# The variables by which a query tells the element at fault, and the code of a subfield.
_ELEMENT, _CODE = "element", "code"
_NO_LINK = -1  # in place of a rank, for a fault of the whole field

Unchecked = tuple[Linked, str | None]  # a field, with the type of its document


class _OutlineFault(NamedTuple):
    rule: ShapeRule
    link: int  # the rank of the one at fault
    fault: Fault  # with placeholders


class SubjectChecker:
    def __init__(
        self, rules: Sequence[ShapeRule], severities: Mapping[str, Severity], language: str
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
        self._faults: dict[FieldFacts, list[_OutlineFault]] = {}
        # Most fields are new as a whole, but not their links.
        self._facts_of_link = lru_cache(_LINKS_REMEMBERED)(subject_facts.of_link)

    def check(self, fields: Collection[Unchecked]) -> Iterator[list[tuple[Fault, Link | None]]]:
        """Yield the faults of each field, with the link that each is about."""
        if len(self._faults) > _OUTLINES_REMEMBERED:
            self._faults.clear()
        outlined = [self._outline(*field) for field in fields]
        new = list(dict.fromkeys(each for each, _ in outlined if each not in self._faults))
        self._faults.update(zip(new, self._run_shapes(new), strict=True))
        for (linked, _), (outline, placeholders) in zip(fields, outlined, strict=True):
            yield [self._in_field(fault, linked, placeholders) for fault in self._faults[outline]]

    def _outline(
        self, linked: Linked, document_type: str | None
    ) -> tuple[FieldFacts, dict[Literal, Literal]]:
        """Return the outline of a field, and the placeholder of each text that it leaves out."""
        facts = subject_facts.facts_of(linked, document_type, self._facts_of_link)
        placeholders: dict[Literal, Literal] = {}
        if self._examined is None:
            return facts, placeholders
        outline = []
        for statements in facts:
            masked = []
            for predicate, value in statements:
                if predicate not in self._examined and isinstance(value, Literal):
                    value = placeholders.setdefault(value, _placeholder(len(placeholders)))
                masked.append((predicate, value))
            outline.append(tuple(masked))
        return tuple(outline), placeholders

    def _run_shapes(self, outlines: list[FieldFacts]) -> list[list[_OutlineFault]]:
        """Return the faults of each outline, which stands alone in a made-up record."""
        graph: list[Description] = []
        ranks: dict[Term | None, tuple[int, int]] = {}  # of each node's outline, and of its link
        for rank, facts in enumerate(outlines):
            field, *links = subject_facts.describe(facts, f"urn:field:{rank}")
            record = Description(f"urn:record:{rank}", [(SUBJECT_FIELD, field.subject)])
            graph += [record, field, *links]
            ranks[record.subject] = ranks[field.subject] = rank, _NO_LINK
            ranks |= {node.subject: (rank, at) for at, node in enumerate(links)}
        data = Data(columns_of(graph))
        reader = FaultReader(data, self._language, self._severities)

        found: list[list[_OutlineFault]] = [[] for _ in outlines]
        for rule, check in self._checks.items():
            # An element that a field has twice is at fault once, where it comes first.
            at_fault: dict[Result, tuple[int, int]] = {}
            for result in check.run(data) or ():
                nodes = (result.binding(_ELEMENT), result.value, result.focus)
                where = next(ranks[node] for node in nodes if node in ranks)
                bindings = tuple(pair for pair in result.bindings if pair[0] != _ELEMENT)
                same = as_shown(rule, result._replace(bindings=bindings))
                at_fault[same] = min(where, at_fault.get(same, where))
            for fault in sorted(reader.faults(rule, at_fault), key=lambda f: at_fault[f.result]):
                rank, link = at_fault[fault.result]
                # The made-up IRI of an element with no text would tell a reader nothing.
                shown = replace(fault, value=None) if fault.value in ranks else fault
                found[rank].append(_OutlineFault(rule, link, shown))
        return found

    def _in_field(
        self, found: _OutlineFault, linked: Linked, placeholders: dict[Literal, Literal]
    ) -> tuple[Fault, Link | None]:
        """Give an outline's fault the words of one field, and the subfield that it is about."""
        rule, rank, fault = found
        link = None if rank == _NO_LINK else linked.all_links[rank]
        words = {placeholder.text: word.text for word, placeholder in placeholders.items()}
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


@lru_cache(maxsize=256)
def _compiled(rule: ShapeRule) -> Check:
    try:
        return Check(rule.shapes, rule.targeting, also_selected=[_ELEMENT])
    except UncoveredError as reason:
        raise UsageError(
            tr(
                "link cannot run the rule {rule}: {reason}. Leave it out with --ignore, and give "
                "validate the dump of link --profile audit.",
                rule=rule.id,
                reason=reason,
            )
        ) from None


@cache
def _placeholder(number: int) -> Literal:
    """Make a text that no heading has, since a field with a control character is not read."""
    return Literal(f"\0word {number}")


def _mark(rule: ShapeRule, result: Result, subject: Subject, link: Link | None) -> Mark:
    """Find the subfield at fault: the link's text, unless the rule's `rs:marks` names another."""
    marks = rule.annotation("marks")
    if "code" in marks:
        return Mark(code=result.binding(_CODE))
    if not link:
        return Mark()
    element = subject.elements[link.start]
    words, position = element.text, next(iter(element.positions), None)
    if link.number and ("number" in marks or position is None):
        words, position = link.number.text, link.number.position
    if position is not None and subject.typed_positions:
        position = subject.typed_positions[position]
    return Mark(position, words)


def _candidates(link: Link) -> tuple[Candidate, ...]:
    return tuple(
        Candidate(concept.uri, concept.label, concept.identifier or None, score)
        for concept, score, _ in link.candidates[:CANDIDATES_SHOWN]
    )
