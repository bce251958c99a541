"""The graph of records, which the mapper makes anew each time that it is read."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.mapper import Mapper
from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.options import Options
from rameau_skos._mapping.record_index import Catalogued, RecordIndex
from rameau_skos._mapping.summary import Summary
from rameau_skos._model.identifiers import Key, control_number
from rameau_skos._rdf.terms import Block
from rameau_skos._support.progress import Progress
from rameau_skos._vocabulary.blocks import Batch, Render
from rameau_skos._vocabulary.graph import Checking, Graph, Naming, Piece


class RecordGraph(Graph):
    def __init__(self, index: RecordIndex, options: Options, summary: Summary) -> None:
        self.options = options
        self.summary = summary
        self.rdf_names = []
        self._index = index
        self._names = names = Names(options, index)
        codes = [source.code for source in names.sources]
        self.naming = Naming(names.scheme, names.namespace, codes, names.prefixes())

    def rendered(
        self, render: Render[Piece], jobs: int = 1, progress: Progress | None = None
    ) -> Iterator[Piece]:
        return self._mapper().rendered(partial(_as_batch, render), jobs, progress)

    def rendered_to_check(
        self, render: Render[Piece], size: int, jobs: int, progress: Progress | None
    ) -> Iterator[Piece]:
        return self._mapper().whole_batches(partial(_as_batch, render), size, jobs, progress)

    def rendered_while_checking(
        self, render: Render[Piece], checking: Checking, jobs: int, progress: Progress | None
    ) -> Iterator[Piece]:
        """Each record is mapped once for both."""
        mapper = Mapper(self._index, replace(self.options, profile="audit"), self._names)
        for piece, checked in mapper.public_and_whole_batches(
            partial(_as_batch, render),
            partial(_as_batch, checking.check),
            jobs,
            progress,
            checks_terms=checking.audited.options.unchecked_details,
        ):
            checking.keep(checked)
            yield piece

    def audited(self, *, unchecked_details: bool) -> Graph:
        options = replace(self.options, profile="audit", unchecked_details=unchecked_details)
        return RecordGraph(self._index, options, self.summary)

    def for_the_public(self) -> Graph:
        options = replace(self.options, profile="full", unchecked_details=True)
        return self if options == self.options else RecordGraph(self._index, options, self.summary)

    def origins(self, subjects: Iterable[str]) -> dict[str, tuple[Origin | None, str | None]]:
        found = ((iri, self._keys[iri]) for iri in set(subjects) if iri in self._keys)
        return {iri: (self._index.origin(key), control_number(key) or None) for iri, key in found}

    def catalogued(self, subject: str) -> Catalogued | None:
        return self._index.catalogued(self._keys[subject]) if subject in self._keys else None

    def iri_of(self, key: Key) -> str | None:
        return self._names.target(key)

    def key_labelled(self, label: str) -> Key | None:
        return self._index.only_one_labelled(label)

    @cached_property
    def _keys(self) -> dict[str, Key]:
        """By IRI."""
        names = self._names
        keys = self._index.keys()
        return {iri: key for key in keys for iri in (names.record(key), names.outside(key))}

    def _mapper(self) -> Mapper:
        return Mapper(self._index, self.options, self._names)


def _as_batch(render: Render[Piece], blocks: list[Block]) -> Piece:
    return render(Batch(blocks, {}))
