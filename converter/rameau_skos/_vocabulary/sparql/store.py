"""Runs one query, on a store that is built only if it has to be."""

import shutil
import tempfile
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack
from typing import IO

from pyoxigraph import Quad, Store

from rameau_skos._mapping.inputs import Inputs, as_ntriples, bulk_load
from rameau_skos._support.errors import InputError, RemoteError, UsageError
from rameau_skos._vocabulary.cache import Loaded, cache_for
from rameau_skos._vocabulary.sparql import query_text, result_formats


class Querier:
    def __init__(
        self, sources: Sequence[object], choices: str | None, read: Callable[[ExitStack], Inputs]
    ) -> None:
        self._read = read
        self._cache = cache_for(sources, choices, self._fill)
        self.remarks: list[str] = []

    def run(
        self,
        query_for: Callable[[Store], str],
        format_name: str | None,
        destination: AbstractContextManager[IO[bytes]],
        *,
        may_call_out: bool,
    ) -> list[str]:
        """Returns what was left out of the graph."""
        # Spooled, so that a store found damaged half-way has written nothing yet.
        with tempfile.TemporaryFile() as spool:
            for is_retry in (False, True):
                store, damaged = self._open(rebuild=is_retry)
                query = ""
                try:
                    query = query_for(store)
                    result_formats.write(
                        store.query(query, prefixes=query_text.usual_prefixes()), format_name, spool
                    )
                    break
                except SyntaxError as error:
                    raise query_text.syntax_error(query, error) from None
                except (OSError, RuntimeError) as error:
                    is_damage = "corrupt" in str(error).lower() or not (
                        may_call_out or isinstance(error, RuntimeError)
                    )
                    if is_retry or not (is_damage and self._cache):
                        failure = (
                            RemoteError if may_call_out else InputError if is_damage else UsageError
                        )
                        raise failure(f"The query failed: {error}") from None
                    spool.seek(0)
                    spool.truncate()
            spool.seek(0)
            with destination as file:
                shutil.copyfileobj(spool, file)
        return damaged

    def _open(self, *, rebuild: bool) -> Loaded:
        if self._cache:
            try:
                return self._cache.open(rebuild=rebuild)
            except OSError as error:
                self.remarks.append(f"no store is kept for the next query: {error}")
                self._cache = None
        store = Store()
        return Loaded(store, self._fill(store))

    def _fill(self, store: Store) -> list[str]:
        with ExitStack() as cleanup:
            inputs = self._read(cleanup)
            bulk_load(store, inputs.rendered(as_ntriples))
            for file in inputs.files:
                store.bulk_extend(Quad(*quad.triple) for quad, _ in file.quads())
            return [str(problem) for problem in inputs.summary.damaged]
