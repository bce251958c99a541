"""Fixes records in rounds, until a check of all that will be written finds nothing more to fix."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from typing import IO, NamedTuple

from rameau_skos._documents.origins import Extent
from rameau_skos._fixing.choice import Choice, caused_among
from rameau_skos._fixing.corrections import Correction, Mended
from rameau_skos._fixing.inputs import Inputs
from rameau_skos._fixing.mending import NOT_CLEARED, ChangedRecord, Fix, FixName, RecordPosition
from rameau_skos._fixing.record_round import CheckRecords, FixNames, Round
from rameau_skos._fixing.withheld import NOT_ASKED_FOR, Withheld, for_causing
from rameau_skos._marc.write_back import joining
from rameau_skos._marc.write_back.record_file import RecordFile
from rameau_skos._support.language import tr, tr_plural
from rameau_skos._validation.findings import Finding, other_of, remedy_of
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.rules import ids_with
from rameau_skos._validation.traits import Trait
from rameau_skos._vocabulary.graph import Graph


class _Made(NamedTuple):
    position: RecordPosition
    fix: Fix


class RecordFixer:
    def __init__(
        self, inputs: Inputs, choice: Choice, check_whole: CheckRecords, check_alone: CheckRecords
    ) -> None:
        self._inputs, self._choice = inputs, choice
        self._check_whole, self._check_alone = check_whole, check_alone
        self._ranks = {copy.name: rank for rank, copy in enumerate(inputs.copies)}  # of the files
        self._at_first: list[Finding] = []  # those of the input
        # The fixes that have caused a finding.
        self._blamed: dict[RecordPosition, dict[FixName, Withheld]] = defaultdict(dict)
        # What the rounds have made of the input so far.
        self._copies = inputs.copies
        self._changed: list[ChangedRecord] = []
        self._withheld: list[Withheld] = []  # in the last round
        self._caused: dict[Finding, _Made | None] = {}  # at its start, each with its suspect

    def run(self) -> Mended:
        with self._check() as (first, graph):
            self._at_first = list(first.findings)
            self._choice.start_from(self._at_first)
            outcome = self._run_rounds(first, graph)
            # It is rare to start again: a fix has then caused a finding in another record.
            while self._blame():
                self._copies, self._changed = self._inputs.copies, []
                outcome = self._run_rounds(first, graph)
        withheld = list(self._left(outcome.findings))

        unread = self._inputs.account.summary(outcome.language)  # the files that hold no records
        summary = replace(
            outcome.summary,
            damaged=(*unread.damaged, *outcome.summary.damaged),
            notices=(*unread.notices, *outcome.summary.notices),
        )
        outcome = replace(self._choice.reported(outcome), summary=summary)
        notes = list(self._notes(outcome))
        return Mended(tuple(self._corrections()), outcome, withheld, notes, self._write)

    def _check(self) -> AbstractContextManager[tuple[Outcome, Graph]]:
        records = (each.of_authorities for each in self._changed)
        mended = {each.authority.key: each for each in records if each}
        validation = self._choice.judging_by(self._choice.judges)
        return self._check_whole([copy.document() for copy in self._copies], validation, mended)

    def _run_rounds(self, outcome: Outcome, graph: Graph) -> Outcome:
        """Run rounds from the input's check until one changes nothing. Return the last check."""
        forbidden = defaultdict(set, {at: set(names) for at, names in self._blamed.items()})
        with ExitStack() as last_check:
            while changed := self._round(list(outcome.findings), graph, forbidden):
                # No fix is made twice, so two that undo each other cannot go on for ever.
                for each in changed:
                    forbidden[each.position].update(change.fix.name for change in each.changes)
                self._changed += changed
                self._copies = _with_changes(self._copies, changed)
                # The input's stays open, and each worker of the next check would hold it too.
                if graph.records:
                    graph.records.spare_memory()
                last_check.close()
                outcome, graph = last_check.enter_context(self._check())
        return outcome

    def _round(
        self, findings: list[Finding], graph: Graph, forbidden: FixNames
    ) -> list[ChangedRecord]:
        """Fix the findings that are asked for, and those that fixes caused. Return what changed."""
        choice, wanted = self._choice, {}
        self._caused = self._suspects(findings, graph)
        for finding in findings:
            if finding in self._caused and choice.follows_up(finding):
                suspect = self._caused[finding]
                cause = suspect.fix.cause if suspect else finding
                wanted[finding] = choice.chosen(finding) or cause
            elif choice.wants(finding):
                wanted[finding] = choice.as_in_input(finding)
        one = Round(self._copies, graph, choice, self._check_alone)
        tried = one.run(findings, wanted, forbidden)
        self._withheld = [each for mending in tried for each in mending.withheld.values()]
        return [
            mending.changed_record(is_in_input=mending.position[0] in self._ranks)
            for mending in tried
            if mending.kept.changes
        ]

    def _suspects(self, findings: list[Finding], graph: Graph) -> dict[Finding, _Made | None]:
        """Return the findings that the input did not have, each with the likeliest fix to blame."""
        caused = caused_among(findings, self._at_first)
        made: dict[object, list[_Made]] = defaultdict(list)
        within: dict[object, list[_Made]] = defaultdict(list)
        for record in self._changed:
            at = record.position
            within[at] += [_Made(at, change.fix) for change in record.changes]
            # A link with no number knew its target only by the former heading.
            for name in (record.focus, at, record.label):
                made[name] += [_Made(at, fix) for fix in record.seen_by_others]
        # The URI of an unnumbered draft changes with each fix, and its position does not.
        origins = graph.origins(filter(None, map(other_of, caused)))
        positions = {uri: origin[:2] for uri, (origin, _) in origins.items() if origin}
        copying = ids_with(Trait.COPIES_HEADING)

        def likeliest(finding: Finding) -> _Made | None:
            ends = (finding.focus, other := other_of(finding))
            elsewhere = made[other] or made[positions.get(other or "")] or made[finding.value]
            suspects = made[finding.file, finding.record] + elsewhere
            # A user's rule can read any field.
            if not self._choice.judges[finding.rule].is_builtin:
                suspects = within[finding.file, finding.record] or suspects
            # A heading that was only copied is not the cause.
            suspects.sort(key=lambda each: (each.fix.rule not in copying, each.fix.other in ends))
            return suspects[-1] if suspects else None

        return {each: likeliest(each) for each in caused}

    def _blame(self) -> bool:
        """Forbid a fix for each finding that the input did not have. Return whether any is new."""
        is_new = False
        for finding, suspect in self._caused.items():
            # What a corrected draft asks of the authorities is no fault of the fix.
            if suspect and finding.file in self._ranks and not self._choice.leaves_open(finding):
                position, fix = suspect
                if fix.name not in self._blamed[position]:
                    self._blamed[position][fix.name] = for_causing(fix.cause, finding)
                    is_new = True
        return is_new

    def _left(self, remaining: Iterable[Finding]) -> Iterator[Withheld]:
        """Yield each finding that was to be fixed and remains, and each that is left open."""
        choice, caused = self._choice, self._caused
        blamed = (each for of_record in self._blamed.values() for each in of_record.values())
        tried = {each.finding: each for each in (*blamed, *self._withheld)}
        for finding in remaining:
            known = choice.chosen(finding) or finding
            known = known if finding in caused else choice.as_in_input(finding)
            if known in tried:
                yield tried[known]
            elif finding in caused and choice.leaves_open(finding):
                yield Withheld(finding=finding, reason=str(NOT_ASKED_FOR))
            elif choice.wants(known) or (finding in caused and choice.follows_up(finding)):
                yield Withheld(finding=known, reason=self._why_untried(finding))
            elif finding in caused and finding.file in self._ranks:
                yield Withheld(finding=finding, reason=tr("it comes of another fix"))

    def _why_untried(self, finding: Finding) -> str:
        remedy = remedy_of(finding)
        if finding.file not in self._ranks and not self._choice.changed_only:
            return tr("only --changed-only writes the records of the authorities")
        if not self._choice.wants(finding):
            return tr("another fix has changed its record, which needs another look")
        if remedy and remedy.edits_of_other:
            return tr("the link cannot be removed from the record at its other end")
        return str(NOT_CLEARED)

    def _corrections(self) -> Iterator[Correction]:
        """List the changes in the order of the input, under the name that each record had there."""

        def in_input_order(record: ChangedRecord) -> tuple[int, RecordPosition]:
            return self._ranks.get(record.position[0], len(self._ranks)), record.position

        earliest: dict[RecordPosition, ChangedRecord] = {}
        for record in sorted(self._changed, key=in_input_order):
            first = earliest.setdefault(record.position, record)
            for fix, before, after in record.changes:
                yield Correction(
                    rule=fix.rule,
                    fix=fix.safety,
                    focus=first.focus,
                    label=first.label,
                    number=record.number or None,
                    file=record.position[0],
                    record=record.position[1],
                    before=before,
                    after=after,
                    finding=fix.cause,
                )

    def _notes(self, outcome: Outcome) -> Iterator[str]:
        """Say what could not be fixed at all."""
        for copy in self._inputs.rdf_copies:
            yield tr("{name} is passed over: it holds RDF.", name=copy.name)
        findings, links_back = outcome.findings, ids_with(Trait.ASKS_FOR_LINK_BACK)
        if unanswered := sum(f.rule in links_back and not f.record for f in findings):
            yield tr_plural(
                unanswered,
                "{count:,} link back cannot be added, since the authorities are given as RDF or "
                "as a release. Give their records to --authorities.",
                "{count:,} links back cannot be added, since the authorities are given as RDF or "
                "as a release. Give their records to --authorities.",
            )

    def _write(self, file: IO[bytes]) -> None:
        if self._choice.changed_only:
            last = {each.position: each for each in self._changed}
            others = [each.data for each in last.values() if each.of_authorities]
            joining.write_some(self._copies, last.keys(), others, file)
        else:
            joining.write_whole(self._copies, file)


def _with_changes(copies: list[RecordFile], changed: list[ChangedRecord]) -> list[RecordFile]:
    records: dict[str, dict[Extent, bytes]] = defaultdict(dict)
    for each in changed:
        if each.extent:
            records[each.position[0]][each.extent] = each.data
    return [copy.with_records(records[copy.name]) for copy in copies]
