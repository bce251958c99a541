"""Checks many records a batch at a time, and lets through only what later rules will read.

Most rules look at one record. They run here, on small stores and in worker processes. The rules
that read other records need about a quarter of the triples, so only those go into the one store.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from pyoxigraph import NamedNode, RdfFormat, Store

from rameau_skos._rdf.syntaxes import as_ntriples
from rameau_skos._rdf.terms import RS, TRUE, Description
from rameau_skos._shacl.fast import FastEngine, Rewritten
from rameau_skos._shacl.shapes import Result
from rameau_skos._support.progress import Progress
from rameau_skos._validation.rules import Rule, builtin_rules
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.graph import Graph

# Enough for the preparing of each query to cost little beside its running.
RECORDS_AT_ONCE = 1000
# What the counts and the findings read, whatever the rules.
_FOR_THE_REPORT = {"type", "prefLabel", "label", "title", "stub"}
_IS_RECORD = (RS + "inInput", TRUE)


class _Checked(NamedTuple):
    results: dict[str, list[Result]]  # by rule, for each that has a focus node
    ntriples: bytes


class BatchChecks:
    def __init__(self, known: Sequence[Rule], chosen: Sequence[Rule]) -> None:
        self.results: dict[str, list[Result]] = {}
        self._rules = [rule for rule in known if not rule.reads_other_records]
        self._chosen = set(chosen)
        shapes = " ".join(rule.turtle() for rule in known if rule.reads_other_records)
        names = {*re.findall(r"\w:(\w+)", shapes), *_FOR_THE_REPORT}
        self._is_read = lru_cache(None)(lambda predicate: re.split("[#/]", predicate)[-1] in names)

    def __reduce__(self) -> tuple[object, ...]:
        return _of_builtin_rules, ({rule.id for rule in self._chosen},)

    def ntriples(self, graph: Graph, jobs: int, progress: Progress | None) -> Iterator[bytes]:
        batches = graph.rendered_to_check(self._check, RECORDS_AT_ONCE, jobs, progress)
        for results, ntriples in batches:
            for rule, found in results.items():
                self.results.setdefault(rule, []).extend(found)
            yield ntriples

    def _check(self, batch: Batch) -> _Checked:
        descriptions = batch.stated()
        store = Store()
        store.load(as_ntriples(descriptions), RdfFormat.N_TRIPLES, lenient=True)
        engine = FastEngine(store, Rewritten())
        results = {
            rule.id: engine.run(rule.shapes, rule.node, trusted=True)
            if rule in self._chosen
            else []
            for rule in self._rules
            if engine.has_focus(rule.shapes, rule.node)
        }
        values = (result.value for found in results.values() for result in found)
        at_fault = {value.value for value in values if isinstance(value, NamedNode)}
        return _Checked(results, as_ntriples(self._still_needed(descriptions, at_fault)))

    def _still_needed(
        self, descriptions: list[Description], at_fault: set[str]
    ) -> Iterator[Description]:
        """A finding quotes the field at fault, unless what points to it says it is confidential."""
        is_read = self._is_read
        pairs = [pair for _, statements in descriptions for pair in statements]
        unreached = {value for predicate, value in pairs if not is_read(predicate)}
        unreached -= {value for predicate, value in pairs if is_read(predicate)}
        for subject, statements in descriptions:
            if subject in at_fault:
                yield Description(subject, statements)
            elif subject not in unreached or _IS_RECORD in statements:
                kept = [pair for pair in statements if is_read(pair[0]) or pair[1] in at_fault]
                yield Description(subject, kept)


def _of_builtin_rules(chosen: set[str]) -> BatchChecks:
    return BatchChecks(builtin_rules(), [rule for rule in builtin_rules() if rule.id in chosen])
