"""Links and checks the subjects of one record, which any process can do."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from msgspec import msgpack, structs

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._linking import subject_triples
from rameau_skos._linking.corrections import corrected_field
from rameau_skos._linking.decisions import Decisions
from rameau_skos._linking.links import TOPIC_ROLES, Link, Linked
from rameau_skos._linking.periods import with_years, without_years
from rameau_skos._linking.subject_checks import SubjectChecker, Unchecked
from rameau_skos._linking.subject_matcher import SubjectMatcher
from rameau_skos._mapping.options import Options
from rameau_skos._marc.dialects.bibliographic import interpret
from rameau_skos._marc.dialects.subjects import FIELDS_REMEMBERED
from rameau_skos._marc.records import DamagedError, Item, Record, Withdrawal
from rameau_skos._marc.shown_fields import PlacedField, field_text, placed_field
from rameau_skos._model.authority import Skipped
from rameau_skos._model.catalogue import Bibliographic, Subject
from rameau_skos._model.value import Value
from rameau_skos._rdf.terms import Statement
from rameau_skos._support.language import cause_of, message
from rameau_skos._validation import rules as catalogue
from rameau_skos._validation.findings import Fault
from rameau_skos._validation.own_shapes import check_runnable
from rameau_skos._validation.rules import Severity, ShapeRule
from rameau_skos._validation.traits import Trait
from rameau_skos._validation.validator import Validation
from rameau_skos._vocabulary.matching.lexicon import Lexicon

_decode_linked = msgpack.Decoder(Linked).decode


class LinkedSubject(Value, frozen=True):
    """All that follows from a field's content, which many records share."""

    iri: str
    statements: list[Statement]  # that a record gains by having it
    tally: tuple[str, ...]  # the counts of the report to which it adds one
    undated: tuple[str, ...]  # its periods that have no years
    packed: bytes  # its `Linked`, as bytes are far cheaper to keep and to send than objects

    def linked(self) -> Linked:
        return _decode_linked(self.packed)


class LinkedRecord(Value, frozen=True):
    content: Bibliographic  # without its subjects, unless the record is kept
    origin: Origin
    subjects: list[LinkedSubject]
    # Each with the field as it should be. There are none until `RecordLinker.check` has run.
    faults: list[tuple[PlacedField, Fault, str | None]]
    record: Record | None


@dataclass(slots=True, eq=False)
class _KnownField:
    subject: LinkedSubject
    to_check: Unchecked | None  # until it is checked
    faults: Sequence[tuple[Fault, Link | None]] = ()


@dataclass(frozen=True, kw_only=True)
class Choices:
    """All but the authorities that the work on a record depends on."""

    options: Options
    validation: Validation
    decisions: Decisions
    assumes_usual: bool  # a field that names no vocabulary is of the first source's
    list_unchecked: bool


class RecordLinker:
    """Remembers the fields that it has seen. A copy that is sent to a worker starts afresh."""

    def __init__(self, lexicon: Lexicon, choices: Choices) -> None:
        self._lexicon = lexicon
        self.matcher = SubjectMatcher(
            lexicon,
            choices.decisions,
            assumes_usual=choices.assumes_usual,
            topics=choices.options.topics,
        )
        self.rules, severities = check_rules(choices.validation, choices.list_unchecked)
        self._choices = choices
        self._checker = SubjectChecker(self.rules, severities, choices.validation.lang)
        self._known = lru_cache(maxsize=FIELDS_REMEMBERED)(self._learn)
        self._waiting: list[tuple[LinkedRecord, PlacedField, _KnownField]] = []

    def __reduce__(self) -> tuple[type, tuple[Lexicon, Choices]]:
        return RecordLinker, (self._lexicon, self._choices)

    def link(self, keeps_record: bool, item: Item) -> LinkedRecord | Skipped | Damage | Notice:
        if not isinstance(item, Record):
            return Skipped(message("a deletion")) if isinstance(item, Withdrawal) else item
        options = self._choices.options
        try:
            content = interpret(item, options.dialect, options.topics)
        except DamagedError as error:
            return item.damage(cause_of(error))
        if isinstance(content, Skipped):
            return content
        subjects = content.subjects
        if subjects and not keeps_record:
            content = structs.replace(content, subjects=())
        record = LinkedRecord(content, item.origin, [], [], item if keeps_record else None)
        own_key = self._choices.decisions.key_if_singled_out(content)
        for rank, subject in subjects:
            known = self._known(subject, content.document_type, own_key)
            record.subjects.append(known.subject)
            if known.to_check or known.faults:
                self._waiting.append((record, placed_field(item, rank), known))
        return record

    def _learn(self, subject: Subject, document_type: str | None, own_key: str) -> _KnownField:
        linked = with_years(self.matcher.link(subject, own_key), self._lexicon)
        iri = subject_triples.subject_iri(linked, self._choices.options.base_uri)
        statements = subject_triples.statements_for(linked, iri)
        shared = LinkedSubject(
            iri, statements, _tally(linked), without_years(linked), msgpack.encode(linked)
        )
        return _KnownField(shared, (linked, document_type))

    def check(self) -> None:
        """Give the latest records their faults. The shapes are far quicker on many at once."""
        new = {known: known.to_check for _, _, known in self._waiting if known.to_check}
        for known, faults in zip(new, self._checker.check(new.values()), strict=True):
            known.to_check, known.faults = None, faults
        for record, placed, known in self._waiting:
            for fault, link in known.faults:
                field = None
                if link and link.concept:
                    linked = known.subject.linked()
                    field = corrected_field(placed.field, linked, record.content, self._lexicon)
                record.faults.append((placed, fault, field_text(field) if field else None))
        self._waiting.clear()


def _tally(linked: Linked) -> tuple[str, ...]:
    """Name the counts to which a field with this content adds one."""
    subject, place = linked.subject, linked.place
    # A field that has no links is of another vocabulary.
    fates = {at: k.fate for k in linked.links for at in range(k.start, k.start + k.size)}
    names = ["fields", "linked_fields"] if linked.links else ["fields"]
    if place:
        names += ["subjects", place.fate, "linked", f"By{place.method}"]
    elif subject.is_place_subject:
        is_ours = any(not link.is_foreign for link in linked.links)
        names += ["subjects", "unlinked" if is_ours else "other_vocabulary"]
    elif any(element.role == "place" for element in subject.elements):
        names.append("other_subjects")
    for link in linked.all_links:
        if link.role == "place":
            names += ["subdivisions", f"subdivisions_{link.fate}"]
    for at, element in enumerate(subject.elements):
        if linked.with_topics and element.role in TOPIC_ROLES:
            names += ["topics", f"topics_{fates.get(at, 'other_vocabulary')}"]
        elif element.role == "place" and not linked.links:
            names += ["subdivisions", "subdivisions_other_vocabulary"]
    return tuple(names)


def check_rules(
    validation: Validation, list_unchecked: bool
) -> tuple[list[ShapeRule], dict[str, Severity]]:
    """Return the rules to run, and the severities that the settings give them."""
    own = [rule for rule in validation.known.rules if Trait.FOR_SUBJECTS in rule.traits]
    listed = catalogue.ids_with(Trait.ON_TO_LIST_UNCHECKED) if list_unchecked else ()
    select = [*validation.select, *listed] if validation.select else []
    chosen = catalogue.choose(own, select, validation.ignore, listed)
    check_runnable(chosen)
    return chosen, catalogue.overrides(own, validation.severity)
