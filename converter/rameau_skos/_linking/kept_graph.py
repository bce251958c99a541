"""Keeps the graph that `link` makes, so that its result can be queried."""

import gzip
import pickle
from collections.abc import Iterator
from itertools import islice

from rameau_skos._documents.origins import Notice, Origin
from rameau_skos._rdf.terms import Description
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._vocabulary.graph import Passage, RdfSource

_BATCH = 2000


class KeptGraph(RdfSource):
    """Keeps the links for a query, on disk, since memory must not grow with the catalogue."""

    name = "<links>"

    def __init__(self) -> None:
        self._folder = TemporaryFolder()
        self._path = self._folder.path / "links"

    def keeping(self, descriptions: Iterator[Description]) -> Iterator[Description]:
        """Pass the descriptions on, and keep a copy."""
        with gzip.open(self._path, "wb", compresslevel=1) as file:
            while batch := list(islice(descriptions, _BATCH)):
                pickle.dump(batch, file)
                yield from batch

    def passages(self, notices: list[Notice]) -> Iterator[Passage]:
        with gzip.open(self._path) as file:
            while file.peek(1):
                for subject, statements in pickle.load(file):
                    yield Passage(subject, statements, Origin(self.name))
