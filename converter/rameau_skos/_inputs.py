"""The graph that some inputs stand for: converted records, RDF files, or both."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import TypeVar

from pyoxigraph import RdfFormat, Store

from rameau_skos._carriers import detect
from rameau_skos._carriers.files import Document
from rameau_skos._carriers.reader import Sources, open_sources, read_frames, read_items
from rameau_skos._carriers.record import Damage, Origin, Record
from rameau_skos._intake import nothing_to, problem_at, take_in
from rameau_skos._mapper.graph import Mapper
from rameau_skos._mapper.names import Names
from rameau_skos._options import Options
from rameau_skos._progress import Progress, unseen
from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.reading import RdfFile
from rameau_skos._rdf.terms import Description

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
        follow: Progress = unseen,
    ) -> None:
        """`to` is the verb for the error if there is nothing: "check", "compare"."""
        self.options = options
        self.files: list[RdfFile] = []
        items = read_frames(self._set_rdf_aside(open_sources(sources, encoding), cleanup), carrier)
        lc_items = read_items(open_sources(lc_authorities, None)) if lc_authorities else None
        self.index, self.summary = take_in(follow(items, "Reading records"), options, lc_items)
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
        return self.mapper(options).descriptions()

    def rendered(
        self, render: Callable[[list[Description]], _Piece], options: Options | None = None
    ) -> Iterable[_Piece]:
        """The same in pieces, which worker processes can make."""
        if not self.summary.converted:
            return ()
        return self.mapper(options).rendered(render)

    def mapper(self, options: Options | None) -> Mapper:
        return Mapper(self.index, options or self.options, self.names)


def as_ntriples(descriptions: Iterable[Description]) -> bytes:
    return syntaxes.render(descriptions, "nt", {})


def bulk_load(store: Store, ntriples: Iterable[bytes]) -> None:
    with tempfile.TemporaryFile() as file:
        file.writelines(ntriples)
        file.seek(0)
        # Lenient, since our own IRIs need no second check.
        store.bulk_load(file, RdfFormat.N_TRIPLES, lenient=True)
