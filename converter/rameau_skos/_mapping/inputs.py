"""The graph that some inputs stand for: converted records, RDF files, or both."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TypeVar

from pyoxigraph import RdfFormat, Store

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Damage, Origin
from rameau_skos._mapping.intake import nothing_to, problem_at, take_in
from rameau_skos._mapping.mapper import Mapper
from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.options import Options
from rameau_skos._marc.carriers import detect
from rameau_skos._marc.carriers.reader import Sources, open_sources, read_frames, read_items
from rameau_skos._marc.records import Record
from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.reading import RdfFile
from rameau_skos._rdf.terms import Description
from rameau_skos._support.progress import Progress, counted
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._support.workers import worker_count

_Piece = TypeVar("_Piece")

_DECOMPOSED = (
    "it has decomposed accents (NFD). RDF is read as written, so such text does not equal "
    "the same text as it is usually typed"
)


class Inputs:
    def __init__(
        self,
        sources: Sources,
        options: Options,
        cleanup: ExitStack,
        *,
        to: str,
        carrier: str | None = None,
        encoding: str | None = None,
        lc_authorities: "Sources | None" = None,
        progress: Progress | None = None,
    ) -> None:
        """`to` is the action for the error if there is nothing: "check", "compare"."""
        self.options = options
        self.files: list[RdfFile] = []
        items = read_frames(self._set_rdf_aside(open_sources(sources, encoding), cleanup), carrier)
        lc_items = read_items(open_sources(lc_authorities, None)) if lc_authorities else None
        folder = TemporaryFolder()
        cleanup.callback(folder.close)
        self.index, self.summary = take_in(
            counted(items, "Reading records", progress),
            options,
            lc_items,
            folder.path,
            worker_count(),
        )
        cleanup.callback(self.index.close)
        decomposed = (file.name for file in self.files if file.has_decomposed_accents())
        notices = tuple(problem_at(Origin(name), _DECOMPOSED) for name in decomposed)
        self.summary = replace(self.summary, notices=notices + self.summary.notices)
        self.names = Names(options, self.index)
        if not self.summary.converted and not self.files:
            raise nothing_to(to, self.summary)

    def _set_rdf_aside(
        self, opened: Iterable[Document | Record | Damage], cleanup: ExitStack
    ) -> Iterator[Document | Record | Damage]:
        for source in opened:
            if isinstance(source, Document) and detect.carrier_of(source.head) == detect.RDF:
                self.files.append(RdfFile(source, cleanup))
            else:
                yield source

    def descriptions(self, options: Options | None = None) -> Iterable[Description]:
        """Of the records alone. Other options can ask for another profile."""
        if not self.summary.converted:
            return ()
        return chain.from_iterable(
            chain.from_iterable(self.mapper(options).rendered(list, 1, None))
        )

    def rendered(
        self, render: Callable[[list[Description]], _Piece], options: Options | None = None
    ) -> Iterable[_Piece]:
        """The same in pieces, which worker processes can make."""
        if not self.summary.converted:
            return ()
        return self.mapper(options).rendered(partial(flat, render), worker_count(), None)

    def mapper(self, options: Options | None) -> Mapper:
        return Mapper(self.index, options or self.options, self.names)


def flat(render: Callable[[list[Description]], _Piece], blocks: list[list[Description]]) -> _Piece:
    return render(list(chain.from_iterable(blocks)))


def as_ntriples(descriptions: Iterable[Description]) -> bytes:
    return syntaxes.as_ntriples(descriptions)


def bulk_load(store: Store, ntriples: Iterable[bytes]) -> None:
    with tempfile.TemporaryFile() as file:
        file.writelines(ntriples)
        file.seek(0)
        # Lenient, since our own IRIs need no second check.
        store.bulk_load(file, RdfFormat.N_TRIPLES, lenient=True)
