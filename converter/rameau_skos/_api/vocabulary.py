"""The public face of a vocabulary."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Literal, Self

from rameau_skos._api.concept import Concept
from rameau_skos._api.destinations import (
    Destination,
    FilePath,
    check_destinations,
    path_of,
    writing,
)
from rameau_skos._mapping.summary import Summary
from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.syntaxes import Syntax
from rameau_skos._rdf.writers import Writer
from rameau_skos._support import amounts
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.stored import StoredVocabulary

# Writing a dump needs none of these, and starts sooner without them.
if TYPE_CHECKING:
    import pyoxigraph
    import rdflib

    from rameau_skos._api.query_rows import Rows

DumpFormat = Literal[Syntax, "csv", "geojson"]

_TABLES = {".csv": "csv", ".xlsx": "csv", ".geojson": "geojson"}


def dump_format_for(destination: Destination | None, named: str | None) -> str:
    return syntaxes.syntax_for(path_of(destination), named, _TABLES)


def _piece(writer: Writer, batch: Batch) -> bytes:
    return writer.piece(batch.stated())


class Vocabulary:
    """Concepts, kept on disk until it is closed. `load` and `convert` make one.

    Its length and its iteration are of the live concepts. A stub or a withdrawn concept can still
    be looked up, found by a search, or reached by a link.
    """

    def __init__(self, _stored: StoredVocabulary, /) -> None:
        self._stored = _stored

    @property
    def summary(self) -> Summary:
        return self._stored.summary

    def __getitem__(self, identifier: str | Concept) -> Concept:
        """Find a concept by any spelling of its number or URI, or raise `KeyError`."""
        if not (concept := self.get(identifier)):
            raise KeyError(identifier)
        return concept

    def get(self, identifier: str | Concept) -> Concept | None:
        name = identifier.uri if isinstance(identifier, Concept) else str(identifier)
        found = self._stored.lexicon.identified(name)
        return Concept(self._stored, found) if found else None

    def __contains__(self, identifier: object) -> bool:
        return bool(self.get(identifier if isinstance(identifier, Concept) else str(identifier)))

    def __iter__(self) -> Iterator[Concept]:
        for found in self._stored.index.live_concepts():
            yield Concept(self._stored, found)

    def __len__(self) -> int:
        return self._stored.index.count("live")

    def __bool__(self) -> bool:
        return True

    def search(self, text: str, *, limit: int = 20) -> list[Concept]:
        """Find concepts by the beginnings of words, or else by a near spelling, best first."""
        from rameau_skos._vocabulary.matching.search import Search

        hits, near = Search(self._stored.lexicon).find(text, max(limit, 0))
        return [Concept(self._stored, form.concept) for form in (*hits, *near)]

    def query(
        self,
        text: FilePath | None = None,
        *,
        named: str | None = None,
        values: Mapping[str, str | int | Concept] | None = None,
        implied: bool = False,
        allow_service: bool = False,
    ) -> "Rows":
        """Run SPARQL or a named query. See `rameau_skos.query`."""
        from rameau_skos._api.query_rows import QueryRequest

        question = QueryRequest(text, named, values, implied=implied, allow_service=allow_service)
        return question.ask(self._stored, self._stored.run)

    def triples(self) -> Iterator["pyoxigraph.Triple"]:
        """Stream the triples, grouped by subject and always in the same order."""
        from rameau_skos._rdf.libraries import to_oxigraph

        # As a generator it keeps the vocabulary, and so its files, for as long as it is read.
        yield from to_oxigraph(self._stored.graph.descriptions())

    def graph(self) -> "rdflib.Graph":
        """Return the whole graph, in memory."""
        from rameau_skos._rdf.libraries import to_rdflib

        graph = self._stored.graph
        return to_rdflib(graph.descriptions(), graph.naming.prefixes)

    def write(self, destination: Destination, syntax: DumpFormat | None = None) -> None:
        """Write to a binary stream, or replace a file whole.

        A file's extension gives the default syntax, and ".gz" compresses. "csv" has a row for each
        live concept, and is a workbook if the name ends in ".xlsx". "geojson" has a feature for
        each that has coordinates.
        """
        chosen = dump_format_for(destination, syntax)
        stored, graph = self._stored, self._stored.graph
        if (path := path_of(destination)) and path.exists():
            check_destinations(stored.paths, path, rdf_too=bool(graph.rdf_names))
        if chosen in _TABLES.values():
            from rameau_skos._release.linked_places import write_geojson
            from rameau_skos._release.place_table import write_places

            index = stored.index
            with writing(destination) as file:
                if chosen == "csv":
                    write_places(index.live_concepts(), index, file, path)
                else:
                    write_geojson(index.live_concepts(), index, file)
            return
        writer = syntaxes.WRITERS[chosen](graph.naming.prefixes)
        with writing(destination) as file:
            syntaxes.write_pieces(graph.results(partial(_piece, writer), stored.run), writer, file)

    def close(self) -> None:
        self._stored.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        summary = self.summary
        return f"<Vocabulary: {amounts.concepts(summary.concepts)}, {amounts.stubs(summary.stubs)}>"
