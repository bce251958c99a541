"""A vocabulary on disk: its graph, its index and its SPARQL store, each made when first needed."""

import sqlite3
import threading
import weakref
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from rameau_skos._documents.release_folder import is_release
from rameau_skos._mapping.options import Options, Profile
from rameau_skos._mapping.summary import Summary
from rameau_skos._model.sources import SourceTable, built_in
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.language import message, tr, using_language
from rameau_skos._support.run import Run
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._vocabulary import cache
from rameau_skos._vocabulary.graph import Graph
from rameau_skos._vocabulary.graph_reading import Request, read_graph

# These wait until they are needed, so that `convert` starts sooner.
if TYPE_CHECKING:
    from rameau_skos._vocabulary.index import Index
    from rameau_skos._vocabulary.matching.lexicon import Lexicon
    from rameau_skos._vocabulary.sparql.store import SparqlStore


class _InputChangedError(Exception):
    """The input is no longer what a key of the cache was made from."""


class StoredVocabulary:
    def __init__(self, source: Request | Graph, action: str, run: Run) -> None:
        """Read nothing yet. `action` is the verb for the error if the input is empty."""
        self.run = run
        self.request = source if isinstance(source, Request) else None
        self.options = source.options
        self.notes: list[str] = []
        self._action = action
        self._absolute = _with_absolute_paths(self.request) if self.request else None
        self._inputs_state = ""
        self._reading = cache.Watch()  # of the input, while the graph was read
        self._entry: Path | None = None  # of the cache, once the index is there
        self._graph = source if isinstance(source, Graph) else None
        self._lexicon: Lexicon | None = None
        self._store: SparqlStore | None = None
        self._making = threading.RLock()
        self._cleanup = ExitStack()
        self._close = weakref.finalize(self, self._cleanup.close)

    @classmethod
    def of_index(cls, index: "Index") -> "StoredVocabulary":
        """Wrap an index alone, for a process that must not read the input again."""
        from rameau_skos._vocabulary.matching.lexicon import Lexicon

        stored = cls(Request(sources=(), options=Options()), "read", Run())
        index.facts = index.facts._replace(account=index.facts.account.of_graph_alone())
        # The served records' own sources can be among those that only the settings know.
        rows = {row.code: row for row in index.facts.naming.sources} | built_in().by_code
        stored._lexicon = Lexicon(index, SourceTable(tuple(rows.values())))
        return stored

    def close(self) -> None:
        self._close()

    @property
    def paths(self) -> list[Path]:
        """Return the files and folders among the inputs, which no output may replace."""
        sources = self._absolute.sources if self._absolute else ()
        found: list[Path] = []
        for source in sources if isinstance(sources, list) else ():
            found += [source] if isinstance(source, Path) else getattr(source, "paths", [])
        return [*found, *self._absolute.alignments] if self._absolute else found

    @cached_property
    def summary(self) -> Summary:
        account = self._graph.account if self._graph else self.index.facts.account
        return account.summary(self.run.language)

    @property
    def graph(self) -> Graph:
        """Return the graph. If the index came from the cache, the input is only read now."""
        with self._making, using_language(self.run.language):
            self._check_is_open()
            if not self._graph:
                assert self.request
                assert self._absolute
                has_moved = _with_absolute_paths(self.request) != self._absolute
                if self._entry and self._inputs_state != cache.state_of(self.paths):
                    raise InputError(
                        tr("The input has changed since it was loaded. Load it again.")
                    )
                request = self._absolute if has_moved else self.request
                with cache.watching(self._cached_paths()) as self._reading:
                    self._graph = read_graph(request, self._action, self._cleanup, self.run)
            return self._graph

    @property
    def index(self) -> "Index":
        return self.lexicon.index

    @property
    def lexicon(self) -> "Lexicon":
        with self._making, using_language(self.run.language):
            self._check_is_open()
            if not self._lexicon:
                from rameau_skos._vocabulary.matching.lexicon import Lexicon

                index = self._cleanup.enter_context(closing(self._open_index()))
                self._lexicon = Lexicon(index, self.options.known_sources)
            return self._lexicon

    @property
    def store(self) -> "SparqlStore":
        with self._making:
            self._check_is_open()
            if not self._store:
                from rameau_skos._vocabulary.sparql.store import SparqlStore

                self._store = SparqlStore(self.index, is_kept=bool(self._entry))
                self._cleanup.callback(self._store.close)
            return self._store

    def in_profile(self, profile: Profile) -> "StoredVocabulary":
        """Return the same input in another profile. It lasts as long as this one."""
        if profile == self.options.profile:
            return self
        run = replace(self.run, cache_folder=None)
        view = StoredVocabulary(self.graph.in_profile(profile), self._action, run)
        view.request, view._absolute = self.request, self._absolute
        self._cleanup.callback(view.close)
        return view

    def _open_index(self) -> "Index":
        """Open the index in the cache, or else a temporary one. Build it if it is not there."""
        from rameau_skos._vocabulary.index import Index

        if (folder := self.run.cache_folder) and (paths := self._cached_paths()):
            try:
                with cache.watching(paths) as keying:
                    entry, state = self._cache_entry(folder), cache.state_of(paths)
                with cache.kept(entry / cache.INDEX, partial(self._build_to_keep, keying)):
                    index = Index(entry / cache.INDEX)
                self._entry, self._inputs_state = entry, state
                return index
            except (OSError, sqlite3.OperationalError, _InputChangedError) as error:
                self.notes.append(tr("no store is kept for the next run: {error}", error=error))
            finally:
                cache.tidy(folder)
        path = self._cleanup.enter_context(closing(TemporaryFolder())).path / cache.INDEX
        self._build_index(path)
        return Index(path)

    def _build_to_keep(self, keying: cache.Watch, path: Path) -> None:
        """Build the index for a key, unless the graph was read from other bytes than the key's."""
        _ = self.graph
        if not keying.versions or self._reading != keying:
            raise _InputChangedError(message("the input changed while it was being read"))
        self._build_index(path)

    def _build_index(self, path: Path) -> None:
        from rameau_skos._vocabulary.index_builder import build_index

        build_index(self.graph, self.run, path)

    def _cached_paths(self) -> list[Path]:
        """Return the inputs, or nothing if no index of them is to be kept."""
        is_cached = self.run.cache_folder and self._absolute and self._absolute.paths()
        return self.paths if is_cached else []

    def _cache_entry(self, folder: Path) -> Path:
        assert self.request
        request, paths = self.request, self.request.paths() or self.paths
        is_aligned = request.alignments and request.aligns_rdf
        is_plain = not is_aligned and self.options.known_sources == built_in()
        if len(paths) == 1 and is_release(paths[0]) and is_plain:
            return cache.entry_for_release(folder, paths[0])
        choices = repr(replace(request, sources=()))
        return cache.entry_for_files(folder, [*paths, *request.alignments], choices)

    def _check_is_open(self) -> None:
        if not self._close.alive:
            raise UsageError(tr("This vocabulary is closed."))


def _with_absolute_paths(request: Request) -> Request:
    """Make the request independent of the working folder, which can change."""
    request = replace(request, alignments=tuple(path.absolute() for path in request.alignments))
    if not isinstance(request.sources, list):
        return request
    absolute = [each.absolute() if isinstance(each, Path) else each for each in request.sources]
    return replace(request, sources=absolute)
