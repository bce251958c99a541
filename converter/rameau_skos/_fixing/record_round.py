"""One round: fixes what a check of the whole input has found, and what those fixes cause.

Only the records that change are checked again, each on its own, which costs little.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from functools import partial

from rameau_skos._documents.opening import Document
from rameau_skos._fixing.choice import Choice
from rameau_skos._fixing.mending import Fix, FixName, Mending, RecordPosition, fix_for
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc.dialects.writing import WRITINGS
from rameau_skos._marc.records import Edit, Record
from rameau_skos._marc.write_back.record_file import RecordFile
from rameau_skos._model.identifiers import Key
from rameau_skos._support.errors import InputError
from rameau_skos._validation.findings import Finding, other_of, remedy_of
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.remedies.links import with_heading_of
from rameau_skos._validation.rules import ids_with
from rameau_skos._validation.traits import Trait
from rameau_skos._validation.validator import Validation
from rameau_skos._vocabulary.graph import Graph

FixNames = dict[RecordPosition, set[FixName]]
# Reads and checks records, with some of the authorities' given as they have been mended.
# The graph is open for as long as the context.
CheckRecords = Callable[
    [Sequence[Document | Record], Validation, Mapping[Key, Catalogued]],
    AbstractContextManager[tuple[Outcome, Graph]],
]


class Round:
    def __init__(
        self, copies: list[RecordFile], graph: Graph, choice: Choice, check_alone: CheckRecords
    ) -> None:
        self._mendings: dict[str, Mending] = {}  # by URI
        self._copies = {copy.name: copy for copy in copies}
        self._graph, self._choice, self._check_alone = graph, choice, check_alone
        self._local_rules = choice.local_rules()

    def run(
        self, findings: Iterable[Finding], wanted: Mapping[Finding, Finding], forbidden: FixNames
    ) -> list[Mending]:
        """Fix the `wanted` ones among the findings, each with its cause. Return what was tried."""
        for finding, cause in wanted.items():
            self._take(finding, cause, forbidden)
        for finding in findings:
            if finding.rule in self._local_rules and finding.focus in self._mendings:
                self._mendings[finding.focus].local_findings.append(finding)
        active = list(self._mendings.values())
        for mending in active:
            mending.forbidden = forbidden.get(mending.position, set())
        while active := [mending for mending in active if mending.next_trial()]:
            self._judge(active)
        [copying] = ids_with(Trait.COPIES_HEADING)
        is_ours = copying in self._choice.judges and self._choice.judges[copying].is_builtin
        for mending in list(self._mendings.values()) if is_ours else ():
            if mending.authority.heading.label != mending.original.authority.heading.label:
                self._carry_heading(mending, copying)
        return list(self._mendings.values())

    def _take(self, finding: Finding, cause: Finding, forbidden: FixNames) -> None:
        """Give a finding's fix to its record, and to any other that it edits."""
        mending, remedy = self._mending(finding.focus), remedy_of(finding)
        if not (mending and remedy):
            return
        fix = fix_for(finding, mending.kept.record, cause)
        if remedy.edits_of_other:
            # A link goes at both its ends or not at all.
            other = self._mending(other_of(finding) or "")
            if not other or any(
                fix.name in forbidden.get(end.position, ()) for end in (mending, other)
            ):
                return
            fields = other.kept.record.fields
            other.waiting.append(
                fix._replace(edits=remedy.edits_of_other, fields=fields, other=finding.focus)
            )
        mending.waiting.append(fix)

    def _mending(self, uri: str) -> Mending | None:
        """Return the mending of a concept's record, or None if it has none that may be edited."""
        if uri in self._mendings:
            return self._mendings[uri]
        catalogued = self._graph.catalogued(uri)
        if not (catalogued and (record := catalogued.record)):
            return None
        if copy := self._copies.get(record.origin.file):
            write: Callable[[Record], bytes | None] = partial(copy.edited, record)
        elif self._choice.changed_only:
            # An authority's record is written as the first file of drafts has its own.
            write = next(iter(self._copies.values())).added
        else:
            return None
        self._mendings[uri] = Mending(uri, catalogued, write, self._graph, self._local_rules)
        return self._mendings[uri]

    def _judge(self, mendings: list[Mending]) -> None:
        """Run the local rules on all the trials at once. An authority's record is not checked."""
        of_input = [each for each in mendings if each.position[0] in self._copies]
        found: dict[RecordPosition, list[Finding]] = defaultdict(list)
        if of_input and self._local_rules:
            trials = [each.trial.record for each in of_input if each.trial]
            validation = self._choice.judging_by(self._local_rules)
            # No rule may apply to them, as with records that are not RAMEAU's.
            with suppress(InputError), self._check_alone(trials, validation, {}) as (outcome, _):
                for finding in outcome.findings:
                    found[finding.file or "", finding.record].append(finding)
        for mending in mendings:
            if mending.position[0] in self._copies:
                mending.judge(found[mending.position], self._choice)
            else:
                mending.keep_trial()

    def _carry_heading(self, renamed: Mending, rule: str) -> None:
        """Copy a new heading into the records that it links to. The next check finds any other."""
        old = renamed.original.authority
        target = Catalogued(renamed.authority, renamed.kept.record)
        last = renamed.last_renaming
        assert last
        safety = max(change.fix.safety for change in renamed.kept.changes)  # unsafe, if any is
        keys = dict.fromkeys(link.target for link in (*old.links, *renamed.authority.links))
        for uri in (self._graph.iri_of(key) for key in keys if key):
            citing = self._mending(uri or "")
            if not citing or citing.authority.dialect not in WRITINGS:
                continue
            fields, dialect = citing.kept.record.fields, citing.authority.dialect
            edits = tuple(
                Edit(link.heading.rank, with_heading_of(target, fields[link.heading.rank], dialect))
                for link in citing.authority.links
                if link.target in (old.key, None) and link.heading.label == old.heading.label
            )
            copy = Fix(rule, last.value, safety, last.cause, edits, fields, other=renamed.focus)
            citing.waiting = [copy]
            if citing.next_trial():
                citing.keep_trial()
