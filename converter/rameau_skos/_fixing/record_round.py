"""One round: fixes what a check of the whole input has found, and what those fixes cause.

Only the records that change are checked again, each on its own, which costs little.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rameau_skos._documents.opening import Document
from rameau_skos._fixing.choice import Choice
from rameau_skos._fixing.input_copies import InputCopy
from rameau_skos._fixing.mending import Mending, Place, fix_for
from rameau_skos._fixing.versions import Fix
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc.dialects.writing import WRITINGS, declares_iso5426, declares_unicode
from rameau_skos._marc.records import Edit, Record
from rameau_skos._model.identifiers import Key
from rameau_skos._support.errors import InputError
from rameau_skos._validation.findings import Finding, other_of, remedy_of
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.passes import stays_within_subject
from rameau_skos._validation.remedies.links import with_heading_of
from rameau_skos._validation.validator import Validation
from rameau_skos._vocabulary.graph import Graph

# They read one record's facts, but other records have a say in those facts.
_FOUND_BY_HEADING = ("link-unidentified", "link-number-missing")


class Checked(NamedTuple):
    outcome: Outcome
    graph: Graph


class Checks(NamedTuple):
    """How to run a validation. Its graph is open for as long as the context."""

    # With any authorities, of which some records are given as they have been mended.
    whole: Callable[
        [list[Document], Validation, Mapping[Key, Catalogued]], AbstractContextManager[Checked]
    ]
    alone: Callable[[list[Record], Validation], Outcome]


class Round:
    def __init__(
        self,
        copies: list[InputCopy],
        graph: Graph,
        choice: Choice,
        checks: Checks,
        *,
        edits_authorities: bool,
    ) -> None:
        self.mendings: dict[str, Mending] = {}  # by URI
        self._copies = {copy.name: copy for copy in copies}
        self._graph, self._choice, self._checks = graph, choice, checks
        self._edits_authorities = edits_authorities
        rules = (rule for rule in choice.judges if stays_within_subject(rule.check))
        self._local_rules = {rule.id for rule in rules if rule.id not in _FOUND_BY_HEADING}

    def run(
        self,
        findings: Iterable[Finding],
        is_wanted: Callable[[Finding], bool],
        forbidden: Mapping[Place, set[tuple[str, str | None]]],
    ) -> None:
        findings = list(findings)
        for finding in findings:
            if self._choice.allows(finding.fix) and is_wanted(finding):
                self._take(finding, forbidden)
        for finding in findings:
            if finding.rule in self._local_rules and finding.focus in self.mendings:
                self.mendings[finding.focus].counts[finding.rule] += 1
        for mending in self.mendings.values():
            mending.forbidden = forbidden.get(mending.place, set())
        active = list(self.mendings.values())
        while active := [mending for mending in active if mending.next_trial()]:
            self._judge(active)
        for mending in list(self.mendings.values()):
            if mending.authority.heading.label != mending.original.authority.heading.label:
                self._carry_heading(mending)

    def _take(
        self, finding: Finding, forbidden: Mapping[Place, set[tuple[str, str | None]]]
    ) -> None:
        mending, remedy = self._mending(finding.focus), remedy_of(finding)
        if not (
            mending and remedy and (fix := fix_for(finding, mending.kept.record, self._choice))
        ):
            return
        if remedy.edits_of_other:
            # A link goes at both its ends or not at all.
            other = self._mending(other_of(finding) or "")
            if not other or any(fix.name in forbidden.get(m.place, ()) for m in (mending, other)):
                return
            fields = other.kept.record.fields
            other.across.append(
                fix._replace(edits=remedy.edits_of_other, fields=fields, other=finding.focus)
            )
        (mending.within if fix.rule in self._local_rules else mending.across).append(fix)

    def _mending(self, uri: str) -> Mending | None:
        if uri in self.mendings:
            return self.mendings[uri]
        catalogued = self._graph.catalogued(uri)
        if not (catalogued and (record := catalogued.record)):
            return None
        if record.origin.file not in self._copies and not self._edits_authorities:
            return None
        write = partial(self._written, catalogued.authority.dialect, record)
        self.mendings[uri] = Mending(uri, catalogued, write, self._graph, self._choice)
        return self.mendings[uri]

    def _written(self, dialect: str, old: Record, new: Record) -> bytes | None:
        is_iso5426 = declares_iso5426(old)
        if not (copy := self._copies.get(old.origin.file)):
            editor = next(iter(self._copies.values())).editor
            is_unicode = declares_unicode(old, dialect)
            return editor.whole(new, is_iso5426=is_iso5426, is_unicode=is_unicode)
        if not old.extent:
            return None
        return copy.editor.edited(copy.read(old.extent), old, new, is_iso5426=is_iso5426)

    def _judge(self, mendings: list[Mending]) -> None:
        own = [each for each in mendings if each.place[0] in self._copies]
        found: dict[Place, list[Finding]] = defaultdict(list)
        if own and self._local_rules:
            trials = [each.trial.record for each in own if each.trial]
            validation = replace(self._choice.validation, select=sorted(self._local_rules))
            with suppress(InputError):  # no rule applies to them, as with topics
                for finding in self._checks.alone(trials, validation).findings:
                    found[finding.file or "", finding.record].append(finding)
        for mending in mendings:
            if mending.place[0] in self._copies:
                mending.judge(found[mending.place])
            else:
                mending.keep_trial()  # only drafts are checked

    def _carry_heading(self, renamed: Mending) -> None:
        """Into the records that it links to. The next check finds any other that copies it."""
        old = renamed.original.authority
        target = Catalogued(renamed.authority, renamed.kept.record)
        cause = renamed.seen_by_others[-1]
        safety = max(change.fix.safety for change in renamed.kept.changes)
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
            fix = Fix("link-heading-stale", cause.value, safety, edits, fields, None, renamed.focus)
            citing.across, citing.within = [fix], []
            if citing.next_trial():
                citing.keep_trial()
