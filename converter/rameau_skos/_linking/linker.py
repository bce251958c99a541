"""Takes a catalogue through linking and checking, a record at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import get_args

from rameau_skos._documents.origins import Origin
from rameau_skos._linking import subject_facts, subject_triples
from rameau_skos._linking.decision_table import DecisionTable
from rameau_skos._linking.links import Fate
from rameau_skos._linking.record_linker import Choices, LinkedRecord, RecordLinker
from rameau_skos._linking.record_names import RecordNames
from rameau_skos._linking.rewriting import Rewriter
from rameau_skos._mapping.account import Account
from rameau_skos._mapping.intake import nothing_to
from rameau_skos._mapping.periods import undated_note
from rameau_skos._mapping.summary import Problem, Summary
from rameau_skos._marc.carriers.batches import interpreted
from rameau_skos._marc.dialects.bibliographic import TAGS_READ
from rameau_skos._marc.dialects.subjects import FIELDS_REMEMBERED
from rameau_skos._marc.records import Frame, Item, Needs
from rameau_skos._model.periods import years_in
from rameau_skos._rdf.terms import DCTERMS, Description
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import message, plural_message, tr, tr_plural
from rameau_skos._support.run import Run
from rameau_skos._validation.finding_file import FindingFile
from rameau_skos._validation.findings import Focus
from rameau_skos._validation.outcome import Outcome
from rameau_skos._vocabulary.matching.lexicon import Lexicon

_BATCH = 2000  # records, whose new fields go through the shapes together
_NOTICES_KEPT = 1000
_COUNTED = (
    *("subjects", "linked", *get_args(Fate), "other_subjects", "unread_subjects", "subdivisions"),
    *(f"subdivisions_{fate}" for fate in get_args(Fate)),
)
_OF_TOPICS = ("topics", *(f"topics_{fate}" for fate in get_args(Fate)))


class Linker:
    """Does the part of the main process: names, counts, each heading once, and the findings."""

    def __init__(self, lexicon: Lexicon, choices: Choices, cleanup: ExitStack, run: Run) -> None:
        kinds = lexicon.index.live_kinds()
        if not (kinds if choices.options.topics else kinds & {"Place", "Unknown"}):
            raise InputError(tr("--authorities holds no place."))
        self.counts: Counter[str] = Counter()
        self._lexicon = lexicon
        self._run = run
        self._options = options = choices.options
        self._validation = choices.validation
        self._linker = RecordLinker(lexicon, choices)
        self._findings = FindingFile()
        self._names = RecordNames(options.uri_template, options.base_uri, cleanup)
        self._account = Account()
        self._dropped_notices = 0
        self._undated: dict[str, Counter[str]] = defaultdict(Counter)  # periods, by file
        self._lately_written: set[str] = set()
        self._waiting: list[tuple[str, LinkedRecord]] = []

    def descriptions(
        self, items: Iterable[Item | Frame], rewriter: Rewriter | None, table: DecisionTable | None
    ) -> Iterator[Description]:
        """Yield the graph of a catalogue, and feed `rewriter` and `table` on the way."""
        for record in self._records(items, keeps_records=bool(rewriter)):
            subjects = (subject.linked().subject for subject in record.subjects)
            iri = self._names.iri_for(record.content, subjects, record.origin)
            yield from self._describe(iri, record)
            if not record.subjects:
                continue
            for subject in record.subjects:
                for name in subject.tally:
                    self.counts[name] += 1
                if table:
                    table.count(subject.linked().all_links, record.content)
            if rewriter and record.record:
                all_linked = [subject.linked() for subject in record.subjects]
                rewriter.take(record.record, record.content, all_linked, self._lexicon)
            self._waiting.append((iri, record))
            if len(self._waiting) >= _BATCH:
                self._keep_findings()
        self._keep_findings()
        self._require_something_to_link()

    def _require_something_to_link(self) -> None:
        if not self._converted:
            raise nothing_to("link", self._summary(()))
        if self._options.topics and not self.counts["fields"]:
            raise InputError(tr("Nothing to link: no bibliographic record has a subject."))
        if not self.counts["fields"]:
            raise InputError(
                tr_plural(
                    self._converted,
                    "Nothing to link: the {count:,} bibliographic record has no place subject and"
                    " no geographic subdivision. --topics links the other subjects.",
                    "Nothing to link: none of the {count:,} bibliographic records has a place "
                    "subject or a geographic subdivision. --topics links the other subjects.",
                )
            )
        # A batch may well have no subject of the usual vocabulary, which is then no mistake.
        vocabularies = self._linker.matcher.vocabularies
        if not (self.counts["linked_fields"] or vocabularies.has_the_usual):
            raise InputError(
                tr("--authorities holds the places of another vocabulary than the records.")
            )

    def _records(
        self, items: Iterable[Item | Frame], keeps_records: bool
    ) -> Iterator[LinkedRecord]:
        account = self._account
        # A catalogue is copied in step with its reading, which workers would run ahead of.
        jobs = 1 if keeps_records else self._run.jobs
        needs = Needs(tags=None if keeps_records else TAGS_READ)
        link = partial(self._linker.link, keeps_records)
        for outcome in interpreted(items, link, jobs, needs=needs, finish=self._linker.check):
            if isinstance(outcome, LinkedRecord):
                account.count("read")
                account.count("converted")
                for cause in outcome.content.unread:
                    self.counts["unread_subjects"] += 1
                    account.note(
                        outcome.origin, message("{cause}, so its places are not read", cause=cause)
                    )
                yield outcome
            else:
                account.take(outcome)
            # Memory must not grow with the catalogue. The first unlisted notice keeps its place.
            if (excess := len(account.notices) - _NOTICES_KEPT - 1) > 0:
                self._dropped_notices += excess
                del account.notices[-excess:]

    @property
    def _converted(self) -> int:
        return self._account.counts.get("converted", 0)

    def _describe(self, iri: str, record: LinkedRecord) -> list[Description]:
        """Describe a record, and those of its subjects that no earlier record had."""
        of_subjects = [statement for each in record.subjects for statement in each.statements]
        statements = subject_triples.describe_record(record.content, of_subjects)
        nodes = [Description(iri, statements)]
        for text in record.content.periods:
            period = subject_triples.period_node(text, self._options.base_uri)
            statements.append((DCTERMS + "temporal", period.subject))
            nodes += [period] * self._is_new(period.subject)
            if not years_in(text):
                self._undated[record.origin.file][text] += 1
        for subject in record.subjects:
            for text in subject.undated:
                self._undated[record.origin.file][text] += 1
            if self._is_new(subject.iri):
                nodes += subject_triples.describe_subject(subject.linked(), subject.iri)
            if self._options.profile == "audit":
                document_type = record.content.document_type
                name = f"{subject.iri}-field{document_type or ''}"
                statements.append((subject_facts.SUBJECT_FIELD, name))
                if self._is_new(name):
                    facts = subject_facts.facts_of(subject.linked(), document_type)
                    nodes += subject_facts.describe(facts, name)
        return nodes

    def _is_new(self, iri: str) -> bool:
        """Tell whether a node is still to be written. The latest are known without the disk."""
        if iri in self._lately_written:
            return False
        if len(self._lately_written) >= FIELDS_REMEMBERED:
            self._lately_written.clear()
        self._lately_written.add(iri)
        return self._names.claim(iri)

    def _keep_findings(self) -> None:
        self._linker.check()  # the records that no worker had
        for iri, record in self._waiting:
            for placed, fault, suggestion in record.faults:
                focus = Focus(iri, record.content.title, record.content.number, *record.origin[:3])
                self._findings.add(focus, placed, fault, suggestion)
        self._waiting.clear()

    def _summary(self, also_damaged: Iterable[Problem]) -> Summary:
        account = replace(self._account, notices=self._account.notices[:_NOTICES_KEPT])
        for first_unlisted in self._account.notices[_NOTICES_KEPT:]:
            text = plural_message(
                self._dropped_notices + 1,
                "{count:,} more note, on this record, is not listed",
                "{count:,} more notes, from this record on, are not listed",
            )
            account.note(first_unlisted.origin, text)
        for file, periods in self._undated.items():
            account.note(Origin(file), undated_note(periods))
        summary = account.with_notices_first(self._names.notices()).summary(self._run.language)
        return replace(summary, damaged=(*also_damaged, *summary.damaged))

    def outcome(self, damaged_authorities: Iterable[Problem], notes: Iterable[str]) -> Outcome:
        checked = {
            "concepts": self._lexicon.index.count("live"),
            "records": self._converted,
            **{name: self.counts[name] for name in _COUNTED + _OF_TOPICS * self._options.topics},
            "rules": len(self._linker.rules),
        }
        guesses = [
            tr(
                "the local authorities are taken for copies from the source {code}. That is a "
                "guess, which --source confirms or corrects",
                code=code,
            )
            for code in self._linker.matcher.vocabularies.guesses()
        ]
        return Outcome(
            findings=self._findings,
            checked=checked,
            summary=self._summary(damaged_authorities),
            fail_on=self._validation.fail_on,
            rules=tuple(self._linker.rules),
            remarks=(*notes, *guesses),
            language=self._validation.lang,
        )
