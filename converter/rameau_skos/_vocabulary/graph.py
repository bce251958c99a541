"""The statements that an input stands for, and the one way to go through them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._mapping.account import Account
from rameau_skos._mapping.options import Options, Profile
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._mapping.summary import Summary
from rameau_skos._model.identifiers import Key
from rameau_skos._model.sources import Source
from rameau_skos._rdf.terms import Description, Statement
from rameau_skos._support.language import Language
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.blocks import BLOCKS_IN_BATCH, Batch

if TYPE_CHECKING:
    from rameau_skos._vocabulary.record_graph import Records

_Result = TypeVar("_Result")


class View(Enum):
    """Which statements a sink is given.

    A check gets the audit profile, with its confidential notes, whatever the graph's own profile.
    Each of its batches has the territories that it names, so that it can be checked alone.
    """

    DUMP = auto()  # those of the graph's own profile, each once
    OUR_RULES = auto()  # without the details that no rule of ours reads, a third of the graph
    ANY_SHAPES = auto()


class Sink(NamedTuple):
    """What a command does with each batch: write it, check it or index it."""

    work: Callable[[Batch], Any]  # runs in the workers, so it has to be picklable
    view: View = View.DUMP
    batch_size: int = BLOCKS_IN_BATCH  # in subjects. The smallest of all the sinks' is taken.


class Passage(NamedTuple):
    """Statements about one subject that stand together in their source."""

    subject: str
    statements: list[Statement]
    origin: Origin


class RdfSource(ABC):
    name: str
    is_named = True  # by the user, rather than found in a folder or an archive
    paths: Sequence[Path] = ()  # the inputs of a vocabulary that is read again as RDF
    # These two are known once the passages have been read.
    damaged: Sequence[Damage] = ()
    unkept: Sequence[Notice] = ()  # what is sound but not among them, such as the graphs' names

    @abstractmethod
    def passages(self, notices: list[Notice]) -> Iterator[Passage]:
        """Yield the statements, and add to `notices` what had to be mended."""

    def untagged(self) -> Iterator[tuple[str, str, str]]:
        """Yield the subject, predicate and text of each rdf:langString that was read as plain."""
        return iter(())


class Naming(NamedTuple):
    """The names that a dump's opening and a release's description need."""

    scheme: str
    namespace: str  # that of the concepts' URIs, or nothing
    sources: list[Source]  # those of the concepts, the main one first
    prefixes: dict[str, str]
    local: Source | None = None  # of the records that have only a local number


class Graph(ABC):
    options: Options
    naming: Naming
    account: Account
    language: Language  # of its summary
    records: "Records | None" = None
    rdf_names: Sequence[str] = ()  # of the inputs that are RDF
    unkept: Sequence[Notice] = ()  # of those inputs
    has_confidential_notes = False  # that came as RDF, and that a dump of this graph leaves out

    @abstractmethod
    def traverse(self, sinks: Sequence[Sink], run: Run) -> Iterator[list[Any]]:
        """Feed each batch to every sink, and yield what they make of it, in the sinks' order.

        The batches are the same, and come in the same order, however many processes there are.
        One can be empty.
        """

    @abstractmethod
    def in_profile(self, profile: Profile) -> "Graph":
        """Return the graph of the same input in another profile."""

    @abstractmethod
    def origins(self, subjects: Iterable[str]) -> dict[str, tuple[Origin | None, str | None]]:
        """Return where each subject is described, and its record number."""

    @cached_property
    def summary(self) -> Summary:
        return self.account.summary(self.language)

    def results(
        self, work: Callable[[Batch], _Result], run: Run, view: View = View.DUMP
    ) -> Iterator[_Result]:
        """Traverse the graph with a single sink."""
        return (result for [result] in self.traverse([Sink(work, view)], run))

    def descriptions(self, view: View = View.DUMP) -> Iterator[Description]:
        """Yield what is stated of each subject, in this process."""
        return chain.from_iterable(self.results(Batch.stated, Run(), view))

    def catalogued(self, subject: str) -> Catalogued | None:
        """Return the record that a subject comes from."""
        return self.records.catalogued(subject) if self.records else None

    def iri_of(self, key: Key) -> str | None:
        """Return the IRI by which a link of the records names this key."""
        return self.records.names.target(key) if self.records else None

    def key_labelled(self, label: str) -> Key | None:
        """Return the key of the one live record with this heading."""
        return self.records.index.only_one_labelled(label) if self.records else None
