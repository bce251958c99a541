"""Runs checks on a graph: a batch at a time where that is sound, and on the whole otherwise.

A check that stays within a subject and its helper nodes runs in the workers. For the others, the
workers send back the predicates that they read. Two things can only be known afterwards: whether
each batch had all its helper nodes, and whether a class has subclasses. The checks for which that
went wrong are run again, on the whole.
"""

import gc
import pickle
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from typing import IO, NamedTuple

from rameau_skos._mapping.audit_codes import CODE_PREDICATES
from rameau_skos._model.authority import CONFIDENTIAL
from rameau_skos._model.identifiers import DRAFTS
from rameau_skos._rdf.labels import LABELS
from rameau_skos._rdf.terms import MADS, OWL, RDF, RS, TYPE, Description, Term
from rameau_skos._shacl.data import Columns, Data, columns_of
from rameau_skos._shacl.engine import Check
from rameau_skos._shacl.shapes import SUBCLASS_OF, Result
from rameau_skos._support.language import tr
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.graph import Graph, Sink, View
from rameau_skos._vocabulary.rdf_sorting import TO_HELPERS

# Enough for the start of each rule to cost little, and few enough to stay in the cache.
SUBJECTS_AT_ONCE = 128

# What a finding shows of a node.
TEXTS = (RS + "text", RS + "code", MADS + "citationSource")
TO_CONFIDENTIAL_NOTES = tuple(f"{RS}{kind}Note" for kind in CONFIDENTIAL)
FIELD_RANK, UNIMARC_PLACE = RS + "fieldRank", RS + "UnimarcPlace"
_OF_SHOWN_NODES = {*TEXTS, FIELD_RANK}
_OF_FOCUS_NODES = frozenset(CODE_PREDICATES.values())
_ALWAYS_KEPT = {*LABELS, *TO_CONFIDENTIAL_NOTES, OWL + "imports", SUBCLASS_OF}

# The predicates that are expected to stay within a batch. A wrong guess only costs time.
_BACKWARDS = frozenset({*TO_HELPERS, RS + "previous"} - {RDF + "first", RDF + "rest"})
# Each batch of records has its own copy of a territory, which only its own headings point to.
_FORWARDS = _BACKWARDS | {RS + "namesTerritory"}


class Task(NamedTuple):
    check: Check
    # Whether it also sees, in plain SKOS, what the input says in another way.
    sees_restated: bool


@dataclass
class PassOutput:
    """The results of one batch or of all, and the statements that later checks will read."""

    results: dict[str, list[Result]] = field(default_factory=dict)  # for each that has a focus node
    stated: Columns = field(default_factory=dict)
    restated: Columns = field(default_factory=dict)
    leaving: set[str] = field(default_factory=set)  # the predicates that led out of a batch
    counts: Counter[str] = field(default_factory=Counter)

    def include(self, other: "PassOutput") -> None:
        for name, results in other.results.items():
            self.results.setdefault(name, []).extend(results)
        for columns, more in ((self.stated, other.stated), (self.restated, other.restated)):
            for predicate, column in more.items():
                columns.setdefault(predicate, {}).update(column)
        self.leaving |= other.leaving
        self.counts += other.counts


class TaskResults(NamedTuple):
    results: dict[str, list[Result]]  # for each task that has a focus node
    data: Data  # with what the findings show
    counts: Counter[str]  # of triples, of place records and of bibliographic records


class SharedPass:
    """The first pass, when a command runs it along with its own work on each batch.

    Its output waits in a file, and so takes no memory until that work's processes have ended.
    """

    def __init__(
        self, tasks: Mapping[str, Task], view: View, file: IO[bytes], *, keeps_all_texts: bool
    ) -> None:
        first = _Pass(tasks, keeps_all_texts=keeps_all_texts)
        self.sink = Sink(first.pickled, view, SUBJECTS_AT_ONCE)
        self.keep = file.write
        self._file = file

    def output(self) -> PassOutput:
        """Read back what the sink has made of all the batches."""
        output, end = PassOutput(), self._file.tell()
        self._file.seek(0)
        while self._file.tell() < end:
            output.include(pickle.load(self._file))
        return output


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Pause the collector: checks make no cycles, and it would search all that they keep."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            # This counts it all as old. Or the next search, for young objects, would read it all.
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()


@without_garbage_collection()
def run_tasks(
    graph: Graph,
    tasks: Mapping[str, Task],
    view: View,
    run: Run,
    *,
    keeps_all_texts: bool,
    shared: SharedPass | None = None,
) -> TaskResults:
    """Run each task on the graph, in the first pass if it can be and on the whole otherwise.

    `keeps_all_texts` is for results from another engine, which can name any helper node.
    """
    first = _Pass(tasks, keeps_all_texts=keeps_all_texts)
    output = shared.output() if shared else first.over(graph, view, run)
    whole = {name: task for name, task in tasks.items() if name not in first.batched}

    superclasses = set(chain.from_iterable(output.stated.get(SUBCLASS_OF, {}).values()))
    # A batch did not hold all that these read, so their results cannot be trusted.
    unsound = {
        name: task
        for name, task in tasks.items()
        if task.check.reads.classes & superclasses
        or (name in first.batched and task.check.reads.through & output.leaving)
    }
    if unsound:
        whole |= unsound
        second = _Pass(whole, keeps_all_texts=True, is_second=True)
        output.stated.clear()
        again = second.over(graph, view, run)
        output.stated, output.restated = again.stated, again.restated

    stated = Data(output.stated)
    data = stated.with_more(output.restated)
    results = {name: found for name, found in output.results.items() if name not in whole}
    # For each predicate, how many rules have yet to follow it backwards.
    readers = Counter(chain.from_iterable(task.check.reads.backwards for task in whole.values()))
    for name, task in run.counted(whole.items(), tr("Running rules"), len(whole)):
        results |= _results([(name, task)], stated, data)
        readers.subtract(task.check.reads.backwards)
        finished = {predicate for predicate in task.check.reads.backwards if not readers[predicate]}
        stated.forget_subjects(finished)
        data.forget_subjects(finished)
    return TaskResults(results, data, output.counts)


def stays_within_subject(check: Check) -> bool:
    """Tell whether a check reads nothing but its focus and the helper nodes of that."""
    return check.reads.stays_within(_FORWARDS, _BACKWARDS)


def _results(
    tasks: Iterable[tuple[str, Task]], stated: Data, with_restated: Data
) -> dict[str, list[Result]]:
    """Run the tasks, and return the results of those that have a focus node."""
    return {
        name: results
        for name, (check, sees_restated) in tasks
        if (results := check.run(with_restated if sees_restated else stated)) is not None
    }


class _Pass:
    """Runs the tasks that it can on each batch, and keeps what the others will read."""

    def __init__(
        self, tasks: Mapping[str, Task], *, keeps_all_texts: bool, is_second: bool = False
    ) -> None:
        """A second pass runs no task, and keeps every type, since classes have subclasses."""
        self.batched = batched = {
            name: task
            for name, task in tasks.items()
            if not is_second and stays_within_subject(task.check)
        }
        later = [task for name, task in tasks.items() if name not in batched]
        keeps_all_texts |= any(not task.sees_restated for task in later)
        reads = [task.check.reads for task in later]
        self._through = set[str]().union(*(task.check.reads.through for task in batched.values()))
        self._keeps_everything = any(each.any_predicate for each in reads)
        self._classes = set[Term]([UNIMARC_PLACE]).union(*(each.classes for each in reads))
        self._predicates = _ALWAYS_KEPT.union(
            *(each.predicates for each in reads),
            (*TEXTS, *_OF_FOCUS_NODES) if keeps_all_texts else (),
            [TYPE] if is_second else (),
        )
        # A user's shape can name any node. Ours come to a helper node only along what they read.
        self._keeps_all_helpers = keeps_all_texts or any(
            each.any_predicate or each.starts_anywhere for each in reads
        )
        self._of_any_node = {OWL + "imports", SUBCLASS_OF}.union(
            *(each.backwards | each.targets for each in reads)
        )

    def over(self, graph: Graph, view: View, run: Run) -> PassOutput:
        output = PassOutput()
        for [of_batch] in graph.traverse([Sink(self._check_batch, view, SUBJECTS_AT_ONCE)], run):
            output.include(of_batch)
        return output

    def pickled(self, batch: Batch) -> bytes:
        """Check a batch, and return the output in a form that can wait in a file."""
        return pickle.dumps(self._check_batch(batch), pickle.HIGHEST_PROTOCOL)

    def _check_batch(self, batch: Batch) -> PassOutput:
        descriptions = batch.stated()
        stated = Data(columns_of(descriptions), is_batch=True)
        restated = columns_of(Description(s, more.restated) for s, more in batch.implied.items())
        results = _results(self.batched.items(), stated, stated.with_more(restated))

        described: set[Term] = {subject for subject, _ in descriptions}
        leaving = {
            predicate
            for predicate in self._through
            if not described.issuperset(chain.from_iterable(stated.objects(predicate).values()))
        }
        counts = count_records(stated)
        counts["triples"] = sum(len(statements) for _, statements in descriptions)
        shown: set[Term | None] = {block[0].subject for block in batch.blocks}
        shown.update(result.value for found in results.values() for result in found)
        at_fault = {result.focus for found in results.values() for result in found}
        unread = described - shown - at_fault
        unread = set() if self._keeps_all_helpers else self._out_of_reach(unread, stated)
        kept = self._kept(stated.columns, shown, at_fault, unread)
        return PassOutput(
            results, kept, self._kept(restated, shown, at_fault, set()), leaving, counts
        )

    def _out_of_reach(self, helpers: set[Term], data: Data) -> set[Term]:
        """Return the helper nodes that no later task can come to, such as a record's sources."""
        return helpers.difference(
            *(chain.from_iterable(data.objects(each).values()) for each in self._predicates),
            *map(data.objects, self._of_any_node),
            *map(data.instances, self._classes),
        )

    def _kept(
        self, columns: Columns, shown: Set[Term | None], at_fault: Set[Term], unread: Set[Term]
    ) -> Columns:
        """Keep the statements that a later task will read, or that a finding will show."""
        kept: Columns = {}
        for predicate, column in columns.items():
            if self._keeps_everything or predicate in self._predicates:
                kept[predicate] = column
            elif predicate in _OF_SHOWN_NODES:
                kept[predicate] = {node: column[node] for node in column.keys() & shown}
            elif predicate in _OF_FOCUS_NODES:
                kept[predicate] = {node: column[node] for node in column.keys() & at_fault}
            elif predicate == TYPE:
                is_unread = self._classes.isdisjoint
                kept[TYPE] = {node: kinds for node, kinds in column.items() if not is_unread(kinds)}
        # Equal lists of values become one tuple, which is sent and held once.
        shared: dict[Sequence[Term], Sequence[Term]] = {}
        return {
            predicate: {
                node: shared.setdefault(values, values)
                for node, values in zip(column, map(tuple, column.values()), strict=True)
                if node not in unread
            }
            for predicate, column in kept.items()
        }


def count_records(stated: Data) -> Counter[str]:
    """Count the records of each kind that some data describes."""
    typed = stated.subjects(TYPE)
    return Counter(
        audited=sum(len(typed.get(RS + name, ())) for name in ("PlaceAuthority", "TopicAuthority")),
        drafts=sum(str(each).startswith(DRAFTS) for each in stated.objects(RS + "inInput")),
        with_keys=len(stated.objects(RS + "headingKey")),
        documents=len(stated.objects(RS + "subjectField")),
    )
