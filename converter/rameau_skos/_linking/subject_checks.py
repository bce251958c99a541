"""Runs the shapes on subject fields, once for all the fields that differ only in their words.

A million fields come down to some thousand patterns, in which marks stand for the words.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from msgspec import msgpack

from rameau_skos._linking import subject_facts
from rameau_skos._linking.links import Link, Linked
from rameau_skos._linking.subject_facts import Facts
from rameau_skos._rdf.terms import RS, Description, Literal, Statement
from rameau_skos._shacl.data import Data, columns_of
from rameau_skos._validation.rules import Rule, Severity, in_language

# It has the rank of its node, and that of its word in the node.
_MARK = re.compile("\ue000([0-9]+):([0-9]+)\ue001")
_PATTERNS_REMEMBERED = 50_000
_LINKS_REMEMBERED = 10_000


class _Node(NamedTuple):
    """What is said of a field, or of one of its links."""

    statements: tuple[Statement, ...]  # with marks
    key: bytes  # the same, in a form that is hashed once and compared at once
    words: list[str]


Pattern = tuple[_Node, ...]


class Fault(NamedTuple):
    """What a rule says of a field, whichever record has it."""

    rule: str
    severity: Severity
    value: str
    message: str
    component: str
    link: int | None  # the rank of the one at fault, if it is not the whole field
    marks: str | None  # the rule's rs:marks


def _node(rank: int, statements: Iterable[Statement]) -> _Node:
    words: list[str] = []
    spellings: dict[str, Literal] = {}
    marked: list[Statement] = []
    for predicate, value in statements:
        if predicate not in subject_facts.WORDS:
            marked.append((predicate, value))
            continue
        text = cast(Literal, value).text
        mark = _mark(rank, len(words))
        words.append(text)
        if predicate in subject_facts.SPELLINGS:
            mark = spellings.setdefault(text, mark)
        marked.append((predicate, mark))
    return _Node(tuple(marked), msgpack.encode(marked), words)


def _link_node(rank: int, link: Link, is_judged: bool) -> _Node:
    return _node(rank, subject_facts.of_link(link, is_judged))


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
        self._faults: dict[tuple[bytes, ...], list[Fault]] = {}
        # Most fields are new as a whole, but not their links.
        self._link_node = lru_cache(_LINKS_REMEMBERED)(_link_node)

    def pattern_of(self, linked: Linked, document_type: str | None) -> Pattern:
        nodes = [_node(0, subject_facts.of_field(linked.subject, document_type))]
        for rank, link in enumerate(linked.links + linked.covered, 1):
            nodes.append(self._link_node(rank, link, linked.is_judged(link)))
        return tuple(nodes)

    def check(self, patterns: Sequence[Pattern]) -> list[tuple[Fault, ...]]:
        """The faults of each."""
        if len(self._faults) > _PATTERNS_REMEMBERED:
            self._faults.clear()
        keyed = [(tuple([node.key for node in pattern]), pattern) for pattern in patterns]
        if new := {key: pattern for key, pattern in keyed if key not in self._faults}:
            facts = [tuple(node.statements for node in pattern) for pattern in new.values()]
            self._faults.update(zip(new, self._run(facts), strict=True))
        return [_with_words(self._faults[key], pattern) for key, pattern in keyed]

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


def _with_words(faults: list[Fault], pattern: Pattern) -> tuple[Fault, ...]:
    """An element that a field has twice is at fault once."""
    if not faults:
        return ()

    def word(mark: re.Match[str]) -> str:
        return pattern[int(mark[1])].words[int(mark[2])]

    worded: dict[tuple[str, str], Fault] = {}
    for fault in faults:
        value, message = (_MARK.sub(word, text) for text in fault[2:4])
        worded.setdefault((fault.rule, message), fault._replace(value=value, message=message))
    return tuple(worded.values())
