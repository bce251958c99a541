"""Other people's SKOS in memory, where remedies can change it and the rules read it again."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, cast

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._mapping.account import Account
from rameau_skos._mapping.options import Options, Profile
from rameau_skos._rdf.blank_nodes import with_steady_names
from rameau_skos._rdf.terms import OWL, SKOS, TRUE, TYPE, Description, Term, Triple
from rameau_skos._shacl.data import Columns, Data
from rameau_skos._shacl.shapes import Result
from rameau_skos._support import database
from rameau_skos._support.gathering import reachable
from rameau_skos._support.language import Language, Message
from rameau_skos._support.run import Run
from rameau_skos._validation.rules import ShapeRule
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.graph import Graph, Naming, RdfSource, Sink
from rameau_skos._vocabulary.skos_reader import SkosReader

BROADER, NARROWER = SKOS + "broader", SKOS + "narrower"


class TripleChange(NamedTuple):
    before: Triple | None
    after: Triple | None


class Repair(NamedTuple):
    """Changes that a result calls for. They are made, or not, before the remedy goes on."""

    result: Result
    changes: list[TripleChange]
    doubt: Message | None = None  # why they are unsafe, or why there are none


def addition(subject: Term, predicate: str, value: Term) -> TripleChange:
    """Add a statement, unless it would be about a literal."""
    return TripleChange(None, (subject, predicate, value) if isinstance(subject, str) else None)


def removal(subject: Term, predicate: str, value: Term) -> TripleChange:
    return TripleChange((subject, predicate, value) if isinstance(subject, str) else None, None)


def pairs(results: list[Result]) -> Iterator[tuple[Result, Term, Term]]:
    """Yield each result that has a value, with its focus and that value."""
    return ((each, each.focus, each.value) for each in results if each.value is not None)


class Thesaurus(Graph):
    """A graph that keeps the order of its input, and what each rule has found in it."""

    def __init__(
        self,
        sources: Sequence[RdfSource],
        options: Options,
        damaged: Iterable[Damage],
        language: Language,
        default_language: str | None,
    ) -> None:
        """Read the sources. `damaged` is what the input has lost besides."""
        self.options, self.language = options, language
        self.default_language = default_language  # for the texts that have none
        self.naming = Naming("", "", [], {})  # of no known file, as it is never dumped
        self.rdf_names = [source.name for source in sources]
        self.only_file = sources[0].name if len(sources) == 1 else None
        self._triples: set[Triple] = set()
        # The same lists, by subject as the file has them, and by predicate for the rules.
        self._subjects: dict[str, dict[str, list[Term]]] = {}
        self._columns: dict[str, dict[Term, list[Term]]] = {}
        self._named_narrower_by: dict[Term, list[str]] = {}
        self._changed: set[str] = set()  # the predicates, since the last commit
        self.known: dict[ShapeRule, list[Result]] = {}  # the results that still hold

        notices: list[Notice] = []
        triples = _read_triples(sources, notices)
        for triple in triples:
            self._put(triple)
        with closing(database.create()) as scratch:
            reader = SkosReader(scratch)
            reader.note_for_restating(triples)
            reader.finish()
            # What it says in another way than plain SKOS. The rules see that, and no output does.
            self._restated = [t for t in dict.fromkeys(reader.restated()) if t not in self._triples]
            states = reader.counts()
        self.account = Account(
            {
                "concepts": states["live"],
                "deprecated": states["deprecated"],
                "stubs": states["stub"],
            },
            damaged=[*damaged, *(entry for source in sources for entry in source.damaged)],
        ).with_notices_first(notices)

    def traverse(self, sinks: Sequence[Sink], run: Run) -> Iterator[list[Any]]:
        """Give what is stated, in the input's order. The rules read `data` instead."""
        size = min(sink.batch_size for sink in sinks)
        blocks = (
            [Description(subject, [(p, v) for p, values in about.items() for v in values])]
            for subject, about in self._subjects.items()
            if about
        )
        while batch := list(islice(blocks, size)):
            yield [sink.work(Batch(batch, {})) for sink in sinks]

    def in_profile(self, profile: Profile) -> Graph:
        """Return this graph, since `fix` must give back every statement."""
        return self

    def origins(self, subjects: Iterable[str]) -> dict[str, tuple[Origin | None, str | None]]:
        """Name the file alone, since the lines of the result are not those of the input."""
        return dict.fromkeys(subjects, (Origin(self.only_file or ""), None))

    @cached_property
    def data(self) -> Data:
        """The statements as the rules read them, until the next change."""
        more: Columns = {}
        for subject, predicate, value in self._restated:
            if (subject, predicate, value) not in self._triples:
                column = more.setdefault(predicate, {})
                column[subject] = (*column.get(subject, ()), value)
        return Data(cast(Columns, self._columns)).with_more(more)

    def results_of(self, rule: ShapeRule) -> list[Result]:
        """Run a rule, unless nothing that it reads has changed since it last ran."""
        if rule not in self.known:
            self.known[rule] = rule.check.run(self.data) or []
        return self.known[rule]

    def commit(self) -> None:
        """Forget the results that the changes since the last call may alter."""
        changed, self._changed = self._changed, set()
        for rule in list(self.known) if changed else ():
            reads = rule.check.reads
            if reads.any_predicate or TYPE in changed or reads.predicates & changed:
                del self.known[rule]

    def has(self, subject: Term, predicate: str, value: Term) -> bool:
        return (subject, predicate, value) in self._triples

    def values(self, subject: Term, predicate: str) -> Sequence[Term]:
        return tuple(self._columns.get(predicate, {}).get(subject, ()))

    def parents(self, concept: Term) -> set[Term]:
        """Return the broader concepts, whichever end states the link."""
        return {*self.values(concept, BROADER), *self._named_narrower_by.get(concept, ())}

    def is_above(self, ancestor: Term, concepts: set[Term], *, avoiding: Term = "") -> bool:
        """Tell whether `ancestor` is one of the concepts, or above one by a path of links."""
        return ancestor in reachable(concepts, lambda each: self.parents(each) - {avoiding})

    def withdrawn(self) -> set[Term]:
        return set(self.data.subjects(OWL + "deprecated").get(TRUE, ()))

    def apply(self, change: TripleChange) -> TripleChange | None:
        """Make a change. Return as much of it as changed anything."""
        old, new = change
        if old == new or (old and old not in self._triples):
            return None
        # In this order, so that the predicate keeps its place.
        added = new if new and self._put(new) else None
        if old:
            self._take(old)
        elif not added:
            return None
        self._changed.update(triple[1] for triple in (old, added) if triple)
        self.__dict__.pop("data", None)
        return TripleChange(old, added)

    def _put(self, triple: Triple) -> bool:
        """Store a triple, and return whether it is new."""
        if triple in self._triples:
            return False
        self._triples.add(triple)
        subject, predicate, value = triple
        about = self._subjects.setdefault(subject, {})
        if predicate in about:
            about[predicate].append(value)
        else:
            about[predicate] = self._columns.setdefault(predicate, {})[subject] = [value]
        if predicate == NARROWER:
            self._named_narrower_by.setdefault(value, []).append(subject)
        return True

    def _take(self, triple: Triple) -> None:
        self._triples.remove(triple)
        subject, predicate, value = triple
        values = self._subjects[subject][predicate]
        values.remove(value)
        if not values:
            del self._subjects[subject][predicate], self._columns[predicate][subject]
        if predicate == NARROWER:
            self._named_narrower_by[value].remove(subject)


def _read_triples(sources: Iterable[RdfSource], notices: list[Notice]) -> list[Triple]:
    """Read all the triples, and give steady names to the blank nodes, which a parser does not."""
    triples = [
        (subject, predicate, value)
        for source in sources
        for subject, statements, _ in source.passages(notices)
        for predicate, value in statements
    ]
    has_blanks = any(s[0] == "_" or (isinstance(o, str) and o[0] in "_<") for s, _, o in triples)
    return list(with_steady_names(triples)) if has_blanks else triples
