"""The one SPARQL store of a vocabulary, which `query` and `serve` share."""

import hashlib
import shutil
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from pyoxigraph import DefaultGraph, NamedNode, QueryResultsFormat, QuerySolutions, Store

from rameau_skos._rdf.libraries import bulk_load
from rameau_skos._rdf.syntaxes import as_ntriples
from rameau_skos._rdf.terms import PROJECT, Description
from rameau_skos._support.errors import InputError, RemoteError, UsageError
from rameau_skos._support.files import link_or_copy
from rameau_skos._support.language import tr
from rameau_skos._support.run import Run
from rameau_skos._support.threads import in_thread
from rameau_skos._vocabulary import cache
from rameau_skos._vocabulary.blocks import Batch, map_batches
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.sparql import query_text
from rameau_skos._vocabulary.sparql.result_formats import QueryAnswer
from rameau_skos._vocabulary.unstated_whereabouts import STAND_IN, stand_ins, unstated

# What the SKOS reader adds stands apart, so that a query sees the input as it is unless it asks.
IMPLIED_GRAPH = PROJECT + "graph/implied"
_STAND_IN_GRAPH = PROJECT + "graph/countries"


class SparqlStore:
    """A store that is built at its first query: beside the index if it is kept, else in memory."""

    def __init__(self, index: Index, *, is_kept: bool) -> None:
        self._index = index
        self._is_kept = is_kept
        self._store: Store | None = None
        self.is_new = False  # whether it has just been built in the cache

    def close(self) -> None:
        self._store = None  # a store lets go of its files when it is dropped

    def answer(
        self, query: str, run: Run, *, implied: bool = False, may_call_out: bool = False
    ) -> QueryAnswer:
        """Run a query. If the store turns out to be damaged, build it again and try once more."""
        try:
            return self._answer(query, implied, run)
        except (OSError, RuntimeError) as error:
            is_ours = isinstance(error, OSError) and not may_call_out
            if not (is_ours or "corrupt" in str(error).lower()):
                failure = RemoteError if may_call_out else UsageError
                raise failure(tr("The query failed: {error}", error=error)) from None
        self.close()
        cache.discard(_folder_of(self._index))
        try:
            return self._answer(query, implied, run)
        except (OSError, RuntimeError) as error:
            raise InputError(tr("The query failed: {error}", error=error)) from None

    def kept_rows(self, query: str, run: Run) -> bytes | None:
        """Return the TSV of a SELECT, which is run only once. Return None if nothing is kept."""

        def write(path: Path) -> None:
            results = self.answer(query, run, implied=True).results()
            assert isinstance(results, QuerySolutions)
            results.serialize(path, QueryResultsFormat.TSV)

        path = self._index.path.with_name(f"rows-{hashlib.sha256(query.encode()).hexdigest()[:24]}")
        if self._is_kept:
            with suppress(OSError), cache.kept(path, write):
                return path.read_bytes()
        return None

    def _answer(self, query: str, implied: bool, run: Run) -> QueryAnswer:
        if self._store is None:
            self._store = self._open(run)
        dataset = dataset_for(query, implied and self._index.facts.has_implied)
        ask = partial(self._store.query, query, prefixes=query_text.usual_prefixes(), **dataset)
        try:
            return in_thread(lambda: QueryAnswer(ask()))
        except SyntaxError as error:
            raise query_text.syntax_error(query, error) from None

    def _open(self, run: Run) -> Store:
        def build(staging: Path) -> None:
            _build(self._index, run, staging)
            self.is_new = True

        folder = _folder_of(self._index)
        # If the cache is full or cannot be written, memory will do.
        with suppress(OSError):
            if self._is_kept:
                with cache.kept(folder, build):
                    return Store.read_only(str(folder))
        store = Store()
        _fill(store, self._index, run)
        return store


def dataset_for(query: str, implied: bool) -> dict[str, Any]:
    """Return the options that show a query the graphs that it needs beside the input's own."""
    graphs = [IMPLIED_GRAPH] * implied + [_STAND_IN_GRAPH] * (STAND_IN in query)
    return {"default_graph": [DefaultGraph(), *map(NamedNode, graphs)]} if graphs else {}


def copy_store(index: Index, target: Path, jobs: int) -> None:
    """Give a server its own store, since the cache can be rebuilt or emptied while it runs."""
    folder, run = _folder_of(index), Run(jobs=jobs)
    try:
        with cache.kept(folder, partial(_build, index, run)):
            shutil.copytree(folder, target, copy_function=link_or_copy)
    except OSError:
        shutil.rmtree(target, ignore_errors=True)
        _build(index, run, target)


def _folder_of(index: Index) -> Path:
    return index.path.with_name("store")


def _build(index: Index, run: Run, folder: Path) -> None:
    store = Store(folder)
    _fill(store, index, run)
    store.flush()


def _fill(store: Store, index: Index, run: Run) -> None:
    stage = tr("Building the store")
    batches = map_batches(_as_nquads, index.database, run, stage)
    more = _in_graph(unstated(index), IMPLIED_GRAPH), _in_graph(stand_ins(index), _STAND_IN_GRAPH)
    bulk_load(store, chain(batches, more))


def _as_nquads(batch: Batch) -> bytes:
    implied = (Description(s, more.restated + more.inferred) for s, more in batch.implied.items())
    return as_ntriples(batch.stated()) + _in_graph(implied, IMPLIED_GRAPH)


def _in_graph(descriptions: Iterable[Description], graph: str) -> bytes:
    # A literal's own line ends are escaped.
    return as_ntriples(descriptions).replace(b" .\n", f" <{graph}> .\n".encode())
