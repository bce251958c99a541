"""Fixes records in rounds, until a check of all that will be written finds nothing more to fix."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from typing import IO

from rameau_skos._documents.origins import Extent
from rameau_skos._fixing.choice import Choice
from rameau_skos._fixing.corrections import Correction, FlagAdvice, Mended
from rameau_skos._fixing.inputs import Inputs
from rameau_skos._fixing.mending import ADDS_FINDING, Fix, Mending, RecordPosition
from rameau_skos._fixing.record_round import CheckRecords, FixNames, Round
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc.write_back import joining
from rameau_skos._marc.write_back.record_file import RecordFile
from rameau_skos._model.identifiers import control_number
from rameau_skos._support.language import Message, tr, tr_plural
from rameau_skos._validation.findings import Finding, other_of
from rameau_skos._validation.locating import confidential_tags
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.rules import ids_with
from rameau_skos._validation.traits import Trait
from rameau_skos._vocabulary.graph import Graph


class RecordFixer:
    def __init__(
        self, inputs: Inputs, choice: Choice, check_whole: CheckRecords, check_alone: CheckRecords
    ) -> None:
        self._inputs, self._choice = inputs, choice
        self._check_whole, self._check_alone = check_whole, check_alone
        self._ranks = {copy.name: rank for rank, copy in enumerate(inputs.copies)}  # of the files
        self._at_first: Counter[object] = Counter()  # the input's findings, by their identities
        self._blamed: FixNames = defaultdict(set)  # the fixes that have caused a finding
        # What the rounds have made of the input so far.
        self._copies = inputs.copies
        self._mendings: list[Mending] = []  # that changed something
        self._withheld: Counter[Message] = Counter()  # in the last round, by reason

    def run(self) -> Mended:
        with self._check() as (first, graph):
            self._at_first = _tally(first.findings)
            # It is rare to start again: a fix has then caused a finding in another record.
            while self._blame(outcome := self._run_rounds(first, graph)):
                self._copies, self._mendings = self._inputs.copies, []
        self._withheld[ADDS_FINDING] += sum(map(len, self._blamed.values()))

        unread = self._inputs.account.summary(outcome.language)  # the files that hold no records
        summary = replace(
            outcome.summary,
            damaged=(*unread.damaged, *outcome.summary.damaged),
            notices=(*unread.notices, *outcome.summary.notices),
        )
        outcome = replace(self._choice.reported(outcome), summary=summary)
        return Mended(tuple(self._corrections()), outcome, list(self._notes(outcome)), self._write)

    def _check(self) -> AbstractContextManager[tuple[Outcome, Graph]]:
        mended = {
            each.authority.key: Catalogued(each.authority, each.kept.record)
            for each in self._of_authorities()
        }
        validation = self._choice.judging_by(self._choice.judges)
        return self._check_whole([copy.document() for copy in self._copies], validation, mended)

    def _run_rounds(self, outcome: Outcome, graph: Graph) -> Outcome:
        """Run rounds from the input's check until one changes nothing. Return the last check."""
        forbidden = defaultdict(set, {at: set(names) for at, names in self._blamed.items()})
        with ExitStack() as last_check:
            while changed := self._round(outcome.findings, graph, forbidden):
                # No fix is made twice, so two that undo each other cannot go on for ever.
                for mending in changed:
                    forbidden[mending.position].update(c.fix.name for c in mending.kept.changes)
                self._mendings += changed
                self._copies = _with_changes(self._copies, changed)
                last_check.close()
                outcome, graph = last_check.enter_context(self._check())
        return outcome

    def _round(
        self, findings: Iterable[Finding], graph: Graph, forbidden: FixNames
    ) -> list[Mending]:
        """Fix the selected findings and those that fixes have caused. Return what changed."""
        choice, caused = self._choice, _tally(findings) - self._at_first
        fixable = (finding for finding in findings if choice.allows(finding.fix))
        wanted = (each for each in fixable if choice.wants(each) or _identity(each) in caused)
        one = Round(self._copies, graph, choice, self._check_alone)
        tried = one.run(findings, wanted, forbidden)
        self._withheld = Counter(reason for each in tried for reason in each.withheld.values())
        return [mending for mending in tried if mending.kept.changes]

    def _blame(self, outcome: Outcome) -> bool:
        """Forbid a fix for each finding that the input did not have. Return whether any is new."""
        caused = _tally(outcome.findings) - self._at_first
        made: dict[object, list[tuple[RecordPosition, Fix]]] = defaultdict(list)
        for mending in self._mendings:
            for name in (mending.focus, mending.position):
                made[name] += [(mending.position, fix) for fix in mending.seen_by_others]
        copying, is_new = ids_with(Trait.COPIES_HEADING), False
        for finding in outcome.findings:
            # What a corrected draft asks of the authorities is no fault of the fix.
            if _identity(finding) in caused and finding.file in self._ranks:
                ends = (finding.focus, other_of(finding))
                suspects = made[finding.file, finding.record] + made[ends[1]]
                # The likeliest comes last. A heading that was only copied is not the cause.
                suspects.sort(key=lambda pair: (pair[1].rule not in copying, pair[1].other in ends))
                for position, fix in suspects[-1:]:
                    is_new |= fix.name not in self._blamed[position]
                    self._blamed[position].add(fix.name)
        return is_new

    def _of_authorities(self) -> Iterable[Mending]:
        """Return the last mending of each record that is not in the input."""
        last = {
            each.position: each for each in self._mendings if each.position[0] not in self._ranks
        }
        return last.values()

    def _corrections(self) -> Iterator[Correction]:
        """List the changes in the order of the input, under the name that each record had there."""

        def in_input_order(mending: Mending) -> tuple[int, RecordPosition]:
            return self._ranks.get(mending.position[0], len(self._ranks)), mending.position

        earliest: dict[RecordPosition, Mending] = {}
        for mending in sorted(self._mendings, key=in_input_order):
            first = earliest.setdefault(mending.position, mending)
            hidden = confidential_tags(mending.original)
            for fix, before, after in mending.kept.changes:
                yield Correction(
                    rule=fix.rule,
                    fix=fix.safety,
                    focus=first.focus,
                    label=first.original.authority.heading.label,
                    number=control_number(mending.authority.key) or None,
                    file=mending.position[0],
                    record=mending.position[1],
                    before=_shown(before, hidden),
                    after=_shown(after, hidden),
                )

    def _notes(self, outcome: Outcome) -> Iterator[str]:
        """Say what was not fixed, and why."""
        for why, count in (+self._withheld).items():
            yield tr_plural(count, "Not fixed, since {why}: {count:,}.", why=why)
        for copy in self._inputs.rdf_copies:
            yield tr("{name} is passed over: it holds RDF.", name=copy.name)
        findings, links_back = outcome.findings, ids_with(Trait.ASKS_FOR_LINK_BACK)
        elsewhere = sum(self._choice.allows(f.fix) and f.file not in self._ranks for f in findings)
        if elsewhere and not self._choice.changed_only:
            text = tr_plural(
                elsewhere,
                "--changed-only would fix {count:,} finding in the authorities.",
                "--changed-only would fix {count:,} findings in the authorities.",
            )
            yield FlagAdvice(text)
        if unanswered := sum(f.rule in links_back and not f.record for f in findings):
            text = tr_plural(
                unanswered,
                "{count:,} link back cannot be added, since the authorities are given as RDF or "
                "as a release. Give their records to --authorities.",
                "{count:,} links back cannot be added, since the authorities are given as RDF or "
                "as a release. Give their records to --authorities.",
            )
            yield FlagAdvice(text)

    def _write(self, file: IO[bytes]) -> None:
        if self._choice.changed_only:
            positions = {mending.position for mending in self._mendings}
            others = [mending.data for mending in self._of_authorities()]
            joining.write_some(self._copies, positions, others, file)
        else:
            joining.write_whole(self._copies, file)


def _with_changes(copies: list[RecordFile], mendings: list[Mending]) -> list[RecordFile]:
    records: dict[str, dict[Extent, bytes]] = defaultdict(dict)
    for mending in mendings:
        if mending.extent:
            records[mending.position[0]][mending.extent] = mending.data
    return [copy.with_records(records[copy.name]) for copy in copies]


def _shown(field: str | None, hidden_tags: set[str]) -> str | None:
    return f"{field[:3]} …" if field and field[:3] in hidden_tags else field


def _identity(finding: Finding) -> object:
    """Name a finding by what an edit leaves alone, which an unnumbered draft's URI is not."""
    is_unnumbered = finding.record and not finding.number
    return (finding.file, finding.record) if is_unnumbered else finding.focus, finding.rule


def _tally(findings: Iterable[Finding]) -> Counter[object]:
    return Counter(map(_identity, findings))
