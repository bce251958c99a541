"""Runs the shapes on subject fields, once for all the fields that differ only in their words.

A million fields come down to some thousand patterns, in which marks stand for the words.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from msgspec import msgpack

from rameau_skos._linking import subject_facts
from rameau_skos._linking.subject_facts import Facts
from rameau_skos._rdf.terms import RS, Description, Literal
from rameau_skos._shacl.data import Data, columns_of
from rameau_skos._validation.rules import Rule, Severity, in_language

# It has the rank of its node, and that of its word.
_MARK = re.compile("\ue000([0-9]+):([0-9]+)\ue001")
_PATTERNS_REMEMBERED = 50_000


class Pattern(NamedTuple):
    facts: Facts
    words: list[str]


class Fault(NamedTuple):
    """What a rule says of a field, whichever record has it."""

    rule: str
    severity: Severity
    value: str
    message: str
    component: str
    link: int | None  # the rank of the one at fault, if it is not the whole field
    marks: str | None  # the rule's rs:marks


def pattern_of(facts: Facts) -> Pattern:
    words: list[str] = []
    nodes = []
    for rank, statements in enumerate(facts):
        spellings: dict[str, Literal] = {}
        node = []
        for predicate, value in statements:
            if predicate not in subject_facts.WORDS:
                node.append((predicate, value))
                continue
            text = cast(Literal, value).text
            mark = _mark(rank, len(words))
            words.append(text)
            if predicate in subject_facts.SPELLINGS:
                mark = spellings.setdefault(text, mark)
            node.append((predicate, mark))
        nodes.append(tuple(node))
    return Pattern(tuple(nodes), words)


@lru_cache(maxsize=1024)
def _mark(node: int, word: int) -> Literal:
    return Literal(f"\ue000{node}:{word}\ue001")


class Checker:
    def __init__(
        self, rules: Sequence[Rule], severities: Mapping[str, Severity], language: str
    ) -> None:
        self._rules = rules
        self._severities = severities
        self._language = language
        self._faults: dict[bytes, list[Fault]] = {}

    def check(self, patterns: Sequence[Pattern]) -> list[tuple[Fault, ...]]:
        """The faults of each."""
        if len(self._faults) > _PATTERNS_REMEMBERED:
            self._faults.clear()
        # Bytes are hashed once and compared at once, which the facts themselves are not.
        keys = [msgpack.encode(pattern.facts) for pattern in patterns]
        keyed = list(zip(keys, patterns, strict=True))
        if new := {key: pattern.facts for key, pattern in keyed if key not in self._faults}:
            self._faults.update(zip(new, self._run(list(new.values())), strict=True))
        return [_with_words(self._faults[key], pattern.words) for key, pattern in keyed]

    def _run(self, patterns: list[Facts]) -> list[list[Fault]]:
        data = Data(columns_of(_graph(patterns)))
        found: list[set[Fault]] = [set() for _ in patterns]
        for rule in self._rules:
            severity = self._severities.get(rule.id, rule.severity)
            marks = next(iter(rule.annotation("marks")), None)
            for result in rule.check.run(data) or ():
                value = result.value
                if isinstance(value, str):
                    value = data.objects(RS + "text")[value][0]
                message = in_language(dict(result.messages), self._language)
                text = cast(Literal, value).text
                rank = int(cast(str, result.focus).rpartition(":")[2])
                # The element at fault is the last one whose words the message quotes.
                node = max((int(mark[1]) for mark in _MARK.finditer(message)), default=0)
                link = node - 1 if node else None
                found[rank].add(
                    Fault(rule.id, severity, text, message, result.component, link, marks)
                )
        return [sorted(faults, key=lambda f: (f.rule, f.link or 0, f.message)) for faults in found]


def _graph(patterns: list[Facts]) -> Iterable[Description]:
    for rank, facts in enumerate(patterns):
        yield Description(f"urn:record:{rank}", [(RS + "subjectField", f"urn:field:{rank}")])
        yield from subject_facts.describe(facts, f"urn:field:{rank}")


def _with_words(faults: list[Fault], words: list[str]) -> tuple[Fault, ...]:
    """An element that a field has twice is at fault once."""
    worded: dict[tuple[str, str], Fault] = {}
    for fault in faults:
        value, message = (_MARK.sub(lambda mark: words[int(mark[2])], text) for text in fault[2:4])
        worded.setdefault((fault.rule, message), fault._replace(value=value, message=message))
    return tuple(worded.values())
