"""The statements that an input stands for, whether it is records or RDF."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple, TypeVar

from rameau_skos._documents.origins import Notice, Origin
from rameau_skos._mapping.options import Options
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._mapping.summary import Problem, Summary
from rameau_skos._model.identifiers import Key, official_iri
from rameau_skos._rdf.terms import Description, Statement
from rameau_skos._rdf.writers import Writer
from rameau_skos._support.progress import Progress
from rameau_skos._vocabulary.blocks import BLOCKS_IN_BATCH, Batch, Render

Piece = TypeVar("Piece")


class Run(NamedTuple):
    """Statements about one subject that stand together in their source."""

    subject: str
    statements: list[Statement]
    origin: Origin


class RdfSource(ABC):
    name: str
    # Of a vocabulary that is read again as RDF: its own inputs, and what they lost.
    paths: Sequence[Path] = ()
    damaged: tuple[Problem, ...] = ()
    is_named = True  # by the user, rather than found in a folder or an archive

    @abstractmethod
    def runs(self, notices: list[Notice]) -> Iterator[Run]:
        """A subject can have several. What had to be mended is added to `notices`."""


class Naming(NamedTuple):
    """What a dump's opening and a release's description need."""

    scheme: str
    namespace: str  # that of the concepts' URIs, or nothing
    sources: list[str]  # codes of vocab/sources.csv, the main one first
    prefixes: dict[str, str]


class Checking(NamedTuple):
    """A check of each batch, for a command that goes through the graph anyway."""

    audited: "Graph"
    check: Render[bytes]
    keep: Callable[[bytes], object]  # takes what `check` gives, in the main process


class Graph(ABC):
    options: Options
    summary: Summary
    naming: Naming
    rdf_names: list[str]  # of the inputs that are RDF
    has_confidential_notes = False  # that came as RDF, and that this graph leaves out

    @abstractmethod
    def rendered(
        self, render: Render[Piece], jobs: int = 1, progress: Progress | None = None
    ) -> Iterator[Piece]:
        """The graph in pieces, which are the same however many processes make them."""

    @abstractmethod
    def rendered_to_check(
        self, render: Render[Piece], size: int, jobs: int, progress: Progress | None
    ) -> Iterator[Piece]:
        """In batches of about `size` subjects. Those of records have the territories they name."""

    @abstractmethod
    def audited(self, *, unchecked_details: bool) -> "Graph":
        """The same input with all that the rules need, and the confidential notes."""

    @abstractmethod
    def origins(self, subjects: Iterable[str]) -> dict[str, tuple[Origin | None, str | None]]:
        """Where each is described, and its record number."""

    @abstractmethod
    def for_the_public(self) -> "Graph":
        """The same input in the full profile, which has no confidential note."""

    def rendered_while_checking(
        self, render: Render[Piece], checking: Checking, jobs: int, progress: Progress | None
    ) -> Iterator[Piece]:
        """As `rendered`, of the public graph. Only the check sees the audited one."""
        audited, check, keep = checking
        for checked in audited.rendered_to_check(check, BLOCKS_IN_BATCH, jobs, progress):
            keep(checked)
        yield from self.rendered(render, jobs, progress)

    def catalogued(self, subject: str) -> Catalogued | None:
        """The record that a subject comes from."""
        return None

    def iri_of(self, key: Key) -> str | None:
        """That of a link's target."""
        return official_iri(key)

    def key_labelled(self, label: str) -> Key | None:
        """Of the one live record with this heading."""
        return None

    def descriptions(self) -> Iterator[Description]:
        return chain.from_iterable(self.rendered(Batch.stated))

    def pieces(self, writer: Writer, jobs: int, progress: Progress | None) -> Iterator[bytes]:
        return self.rendered(partial(_piece, writer), jobs, progress)


def _piece(writer: Writer, batch: Batch) -> bytes:
    return writer.piece(batch.stated())
