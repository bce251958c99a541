"""Takes a catalogue through linking and checking, a record at a time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import NamedTuple, get_args

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._linking import subject_facts, subject_triples
from rameau_skos._linking.corrections import corrected_field
from rameau_skos._linking.decision_table import DecisionTable
from rameau_skos._linking.decisions import Decisions
from rameau_skos._linking.document_names import RecordNames
from rameau_skos._linking.links import Fate, Linked
from rameau_skos._linking.rewriting import Rewriter
from rameau_skos._linking.subject_checks import Checker, Pattern, pattern_of
from rameau_skos._linking.subject_findings import subject_fault
from rameau_skos._linking.subject_matcher import SubjectMatcher
from rameau_skos._mapping.intake import nothing_to, problem_at
from rameau_skos._mapping.options import Options
from rameau_skos._mapping.summary import Problem, Summary
from rameau_skos._marc.carriers.batches import interpreted
from rameau_skos._marc.dialects.bibliographic import interpret
from rameau_skos._marc.dialects.subjects import FIELDS_REMEMBERED
from rameau_skos._marc.records import DamagedError, Frame, Item, Record, Withdrawal
from rameau_skos._marc.shown_fields import PlacedField, field_text, placed_field
from rameau_skos._model.authority import Skipped
from rameau_skos._model.catalogue import Bibliographic, Subject
from rameau_skos._rdf.terms import RS, Description, Statement
from rameau_skos._support.errors import InputError
from rameau_skos._validation import rules as catalogue
from rameau_skos._validation.finding_file import DocumentPlace, FindingFile, Found, SubjectFault
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.rules import Rule, Severity
from rameau_skos._validation.validator import Validation
from rameau_skos._vocabulary.matching.lexicon import Lexicon

GROUP = "subjects"
_UNCHECKED = "subject-unchecked"
_BATCH = 2000  # fields, whose new patterns go through the shapes together
_NOTICES_KEPT = 1000
_COUNTED = (
    *("subjects", "linked", *get_args(Fate), "other_subjects", "unread_subjects", "subdivisions"),
    *(f"subdivisions_{fate}" for fate in get_args(Fate)),
)


@dataclass(slots=True)
class _Known:
    """All that follows from a field's content, which many records share."""

    linked: Linked
    iri: str
    statements: list[Statement]  # of a record that has it
    tally: tuple[str, ...]
    pattern: Pattern | None  # until it is checked
    faults: tuple[SubjectFault, ...] = ()
    is_written: bool = False


@dataclass
class _Account:
    read: int = 0
    converted: int = 0
    skipped: Counter[str] = field(default_factory=Counter)
    damaged: list[Problem] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)


class _Document(NamedTuple):
    content: Bibliographic
    origin: Origin
    fields: list[PlacedField]  # those of its subjects
    record: Record | None


def _outcome(
    dialect: str | None, keeps_record: bool, item: Item
) -> _Document | Skipped | Damage | Notice:
    if not isinstance(item, Record):
        return Skipped("a deletion") if isinstance(item, Withdrawal) else item
    try:
        content = interpret(item, dialect)
    except DamagedError as error:
        return Damage(item.origin, str(error), item.control("001"))
    if isinstance(content, Skipped):
        return content
    fields = [placed_field(item, rank) for rank, _ in content.subjects]
    return _Document(content, item.origin, fields, item if keeps_record else None)


class Linker:
    def __init__(
        self,
        lexicon: Lexicon,
        options: Options,
        validation: Validation,
        cleanup: ExitStack,
        *,
        assume_rameau: bool,
        decisions: Decisions,
        list_unchecked: bool,
        jobs: int,
    ) -> None:
        if lexicon.index.live_kinds().isdisjoint(("Place", "Unknown")):
            raise InputError("--authorities holds no place.")
        self.counts: Counter[str] = Counter()
        self._lexicon = lexicon
        self._jobs = jobs
        self._options = options
        self._validation = validation
        self._matcher = SubjectMatcher(lexicon, decisions, assume_rameau=assume_rameau)
        self._rules, severities = check_rules(validation, list_unchecked)
        self._checker = Checker(self._rules, severities, validation.lang)
        self._findings = FindingFile(self._rules)
        self._names = RecordNames(options.uri_template, options.base_uri, cleanup)
        self._account = _Account()
        self._known = lru_cache(maxsize=FIELDS_REMEMBERED)(self._learn)
        self._waiting: list[tuple[DocumentPlace, Bibliographic, PlacedField, _Known]] = []

    def descriptions(
        self, items: Iterable[Item | Frame], rewriter: Rewriter | None, table: DecisionTable | None
    ) -> Iterator[Description]:
        for content, origin, fields, record in self._documents(items, keeps_records=bool(rewriter)):
            known = [self._known(subject, content.document_type) for _, subject in content.subjects]
            iri = self._names.of(content, origin)
            yield from self._describe(iri, content, known)
            if not known:
                continue
            place = (iri, content.title, content.number, *origin[:3])
            for subject, placed in zip(known, fields, strict=True):
                for name in subject.tally:
                    self.counts[name] += 1
                if subject.pattern or subject.faults:
                    self._waiting.append((place, content, placed, subject))
                if table:
                    table.count(subject.linked.links + subject.linked.covered)
            if len(self._waiting) >= _BATCH:
                self._check_waiting()
            if rewriter and record:
                rewriter.take(record, content, [k.linked for k in known], self._lexicon)
        self._check_waiting()
        if not self._account.converted:
            raise nothing_to("link", self._summary(()))
        if not (self.counts["subjects"] or self.counts["other_subjects"]):
            raise InputError(
                f"Nothing to link: none of the {self._account.converted:,} bibliographic record(s) "
                "has a place subject or a geographic subdivision."
            )
        others = self.counts["other_vocabulary"] + self.counts["subdivisions_other_vocabulary"]
        is_all_other = others == self.counts["subjects"] + self.counts["subdivisions"]
        if is_all_other and self._matcher.other_systems:
            raise InputError(
                "--authorities holds the places of another vocabulary than the records."
            )

    def _documents(self, items: Iterable[Item | Frame], keeps_records: bool) -> Iterator[_Document]:
        account = self._account
        # A catalogue is copied in step with its reading, which workers would run ahead of.
        jobs = 1 if keeps_records else self._jobs
        read = partial(_outcome, self._options.dialect, keeps_records)
        for outcome in interpreted(items, read, jobs):
            if isinstance(outcome, _Document):
                account.read += 1
                account.converted += 1
                for cause in outcome.content.unread:
                    self.counts["unread_subjects"] += 1
                    self._notice(outcome.origin, f"{cause}, so its places are not read")
                yield outcome
            elif isinstance(outcome, Skipped):
                account.read += 1
                account.skipped[outcome.reason] += 1
            elif isinstance(outcome, Damage):
                account.read += outcome.origin.position is not None
                account.damaged.append(problem_at(outcome.origin, outcome.cause, outcome.number))
            else:
                self._notice(outcome.origin, outcome.text)

    def _notice(self, origin: Origin, text: str) -> None:
        if len(self._account.notices) < _NOTICES_KEPT:
            self._account.notices.append(problem_at(origin, text))

    def _learn(self, subject: Subject, document_type: str | None) -> _Known:
        linked = self._matcher.link(subject)
        iri = subject_triples.subject_iri(linked, self._options.base_uri)
        return _Known(
            linked,
            iri,
            subject_triples.statements_for(linked, iri),
            _tally(linked),
            pattern_of(subject_facts.facts_of(linked, document_type)),
        )

    def _describe(self, iri: str, content: Bibliographic, known: list[_Known]) -> list[Description]:
        of_subjects = [statement for subject in known for statement in subject.statements]
        statements = subject_triples.describe_record(content, of_subjects)
        nodes = [Description(iri, statements)]
        for subject in known:
            if not subject.is_written and self._names.is_new(subject.iri):
                nodes += subject_triples.describe_subject(subject.linked, subject.iri)
            subject.is_written = True
            if self._options.profile == "audit":
                name = f"{subject.iri}-field{content.document_type or ''}"
                statements.append((RS + "subjectField", name))
                if self._names.is_new(name):
                    nodes += subject_facts.describe(
                        subject_facts.facts_of(subject.linked, content.document_type), name
                    )
        return nodes

    def _check_waiting(self) -> None:
        new = {id(known): (known, known.pattern) for *_, known in self._waiting if known.pattern}
        faults = self._checker.check([pattern for _, pattern in new.values()])
        for (known, _), found in zip(new.values(), faults, strict=True):
            known.pattern = None
            known.faults = tuple([subject_fault(fault, known.linked) for fault in found])
        self._findings.add(self._found())
        self._waiting.clear()

    def _found(self) -> Iterator[Found]:
        for place, content, placed, known in self._waiting:
            for fault in known.faults:
                field = None
                if fault.can_be_corrected:
                    field = corrected_field(placed.field, known.linked, content, self._lexicon)
                yield place, placed, fault, field_text(field) if field else None

    def _summary(self, also_damaged: Iterable[Problem]) -> Summary:
        account = self._account
        named = [problem_at(notice.origin, notice.text) for notice in self._names.notices()]
        return Summary(
            read=account.read,
            converted=account.converted,
            skipped=dict(account.skipped.most_common()),
            damaged=(*also_damaged, *account.damaged),
            notices=(*named, *account.notices),
        )

    def report(self, damaged_authorities: Iterable[Problem], notes: Iterable[str]) -> Outcome:
        checked = {
            "concepts": self._lexicon.index.count("live"),
            "records": self._account.converted,
            **{name: self.counts[name] for name in _COUNTED},
            "rules": len(self._rules),
        }
        return Outcome(
            findings=self._findings,
            checked=checked,
            summary=self._summary(damaged_authorities),
            fail_on=self._validation.fail_on,
            rules=tuple(self._rules),
            remarks=tuple(notes),
            language=self._validation.lang,
        )


def _tally(linked: Linked) -> tuple[str, ...]:
    """What one field with this content counts as."""
    names = ["subjects", linked.fate] if linked.subject.is_place_subject else ["other_subjects"]
    if place := linked.place:
        names += ["linked", f"By{place.method}"]
    for fate in linked.subdivision_fates:
        names += ["subdivisions", f"subdivisions_{fate}"]
    return tuple(names)


def check_rules(
    validation: Validation, list_unchecked: bool
) -> tuple[list[Rule], dict[str, Severity]]:
    """The chosen rules, and the severities that the settings give them."""
    own = [rule for rule in catalogue.builtin_rules() if rule.group == GROUP]
    listed = [_UNCHECKED] * list_unchecked
    select = [*validation.select, *listed] if validation.select else []
    chosen = catalogue.choose(own, select, validation.ignore, listed)
    return chosen, catalogue.overrides(own, validation.severity)
