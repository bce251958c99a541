"""Runs the shapes on subject fields, once for all the fields that differ only in their words.

A million fields come down to some thousand patterns, in which marks stand for the words.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, cast

from rameau_skos._linking import subject_facts
from rameau_skos._linking.subject_facts import Facts
from rameau_skos._rdf.terms import RS, Description, Literal, Statement
from rameau_skos._shacl.data import Data, columns_of
from rameau_skos._validation.finding_file import Fault
from rameau_skos._validation.rules import Rule, Severity, in_language

_MARK = re.compile("\ue000([0-9]+)\ue001")
_PATTERNS_REMEMBERED = 50_000


class Pattern(NamedTuple):
    facts: Facts
    words: list[str]


def pattern_of(facts: Facts) -> Pattern:
    marks: dict[str, Literal] = {}

    def masked(statement: Statement) -> Statement:
        predicate, value = statement
        if predicate not in subject_facts.WORDS:
            return statement
        text = cast(Literal, value).text
        return predicate, marks.get(text) or marks.setdefault(
            text, Literal(f"\ue000{len(marks)}\ue001")
        )

    return Pattern(tuple([tuple(map(masked, node)) for node in facts]), list(marks))


class Checker:
    def __init__(
        self, rules: Sequence[Rule], severities: Mapping[str, Severity], language: str
    ) -> None:
        self._rules = rules
        self._severities = severities
        self._language = language
        self._faults: dict[Facts, list[Fault]] = {}

    def check(self, patterns: Sequence[Pattern]) -> list[tuple[Fault, ...]]:
        """The faults of each."""
        if len(self._faults) > _PATTERNS_REMEMBERED:
            self._faults.clear()
        if new := [facts for facts in {p.facts for p in patterns} if facts not in self._faults]:
            self._run(new)
        return [
            tuple(_with_words(fault, words) for fault in self._faults[facts])
            for facts, words in patterns
        ]

    def _run(self, patterns: list[Facts]) -> None:
        data = Data(columns_of(_graph(patterns)))
        found: list[set[Fault]] = [set() for _ in patterns]
        for rule in self._rules:
            severity = self._severities.get(rule.id, rule.severity)
            for result in rule.check.run(data) or ():
                value = result.value
                if isinstance(value, str):
                    value = data.objects(RS + "text")[value][0]
                message = in_language(dict(result.messages), self._language)
                text = cast(Literal, value).text
                rank = int(cast(str, result.focus).rpartition(":")[2])
                found[rank].add(Fault(rule.id, severity, text, message, result.component))
        self._faults.update(zip(patterns, map(sorted, found), strict=True))


def _graph(patterns: list[Facts]) -> Iterable[Description]:
    for rank, facts in enumerate(patterns):
        yield Description(f"urn:record:{rank}", [(RS + "subjectField", f"urn:field:{rank}")])
        yield from subject_facts.describe(facts, f"urn:field:{rank}")


def _with_words(fault: Fault, words: list[str]) -> Fault:
    value, message = (_MARK.sub(lambda mark: words[int(mark[1])], text) for text in fault[2:4])
    return Fault(fault.rule, fault.severity, value, message, fault.component)
