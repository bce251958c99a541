"""The one SPARQL store of a vocabulary, which `query` and `serve` share."""

import shutil
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from pyoxigraph import DefaultGraph, NamedNode, Store

from rameau_skos._rdf.libraries import bulk_load
from rameau_skos._rdf.syntaxes import as_ntriples
from rameau_skos._rdf.terms import PROJECT, Description
from rameau_skos._support.errors import InputError, RemoteError, UsageError
from rameau_skos._support.files import link_or_copy
from rameau_skos._support.language import tr
from rameau_skos._support.progress import Progress
from rameau_skos._support.threads import in_thread
from rameau_skos._vocabulary import cache
from rameau_skos._vocabulary.blocks import BLOCKS_IN_BATCH, Batch, render_blocks
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.sparql import query_text
from rameau_skos._vocabulary.sparql.answers import Answer

# What the SKOS reader adds stands apart, so that a query sees the input as it is unless it asks.
IMPLIED_GRAPH = PROJECT + "graph/implied"


class SparqlStore:
    def __init__(self, index: Index, *, is_kept: bool, jobs: int) -> None:
        """A store that is kept lies beside the index. Any other is in memory."""
        self._index = index
        self._is_kept = is_kept
        self._jobs = jobs
        self._store: Store | None = None

    def close(self) -> None:
        self._store = None  # a store lets go of its files when it is dropped

    def answer(
        self,
        query: str,
        *,
        implied: bool = False,
        may_call_out: bool = False,
        progress: Progress | None,
    ) -> Answer:
        try:
            return self._answer(query, implied, progress)
        except (OSError, RuntimeError) as error:
            is_ours = isinstance(error, OSError) and not may_call_out
            if not (is_ours or "corrupt" in str(error).lower()):
                failure = RemoteError if may_call_out else UsageError
                raise failure(tr("The query failed: {error}", error=error)) from None
        self.close()
        cache.discard(_folder_of(self._index))
        try:
            return self._answer(query, implied, progress)
        except (OSError, RuntimeError) as error:
            raise InputError(tr("The query failed: {error}", error=error)) from None

    def _answer(self, query: str, implied: bool, progress: Progress | None) -> Answer:
        if self._store is None:
            self._store = self._open(progress)
        dataset = with_implied() if implied and self._index.facts.has_implied else {}
        run = partial(self._store.query, query, prefixes=query_text.usual_prefixes(), **dataset)
        try:
            return in_thread(lambda: Answer(run()))
        except SyntaxError as error:
            raise query_text.syntax_error(query, error) from None

    def _open(self, progress: Progress | None) -> Store:
        folder = _folder_of(self._index)
        # If the cache is full or cannot be written, memory will do.
        with suppress(OSError):
            if self._is_kept:
                with cache.kept(folder, partial(_build, self._index, self._jobs, progress)):
                    return Store.read_only(str(folder))
        store = Store()
        _fill(store, self._index, self._jobs, progress)
        return store


def with_implied() -> dict[str, Any]:
    """The options of a query that is to see what the input implies too."""
    return {"default_graph": [DefaultGraph(), NamedNode(IMPLIED_GRAPH)]}


def copy_store(index: Index, target: Path, jobs: int) -> None:
    """For a server, since the cache can be rebuilt or emptied while that runs."""
    folder = _folder_of(index)
    try:
        with cache.kept(folder, partial(_build, index, jobs, None)):
            shutil.copytree(folder, target, copy_function=link_or_copy)
    except OSError:
        shutil.rmtree(target, ignore_errors=True)
        _build(index, jobs, None, target)


def _folder_of(index: Index) -> Path:
    return index.path.with_name("store")


def _build(index: Index, jobs: int, progress: Progress | None, folder: Path) -> None:
    store = Store(folder)
    _fill(store, index, jobs, progress)
    store.flush()


def _fill(store: Store, index: Index, jobs: int, progress: Progress | None) -> None:
    stage = tr("Building the store")
    bulk_load(
        store, render_blocks(index.database, _as_nquads, BLOCKS_IN_BATCH, jobs, progress, stage)
    )


def _as_nquads(batch: Batch) -> bytes:
    implied = as_ntriples(
        Description(subject, more.respelled + more.inferred)
        for subject, more in batch.implied.items()
    )
    # A literal's own line ends are escaped.
    return as_ntriples(batch.stated()) + implied.replace(
        b" .\n", f" <{IMPLIED_GRAPH}> .\n".encode()
    )
