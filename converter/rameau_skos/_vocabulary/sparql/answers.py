"""A query's results, read to their end so that they outlast the store."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from pyoxigraph import (
    Literal,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QueryTriples,
    Triple,
    parse_query_results,
)

from rameau_skos._rdf.terms import XSD
from rameau_skos._vocabulary.sparql.result_formats import Results, columns_of

_READERS: dict[str, Any] = {
    XSD + "integer": int,
    XSD + "decimal": float,
    XSD + "double": float,
    XSD + "float": float,
    XSD + "boolean": {"true": True, "false": False}.__getitem__,
    XSD + "date": date.fromisoformat,
    XSD + "dateTime": datetime.fromisoformat,
}


class QueryAnswer:
    def __init__(self, results: Results | QueryTriples) -> None:
        self._triples: list[Triple] | None = None
        self._packed = b""
        if isinstance(results, QueryTriples | list):
            self._triples = sorted(set(results), key=str)
        else:
            self._packed = results.serialize(format=QueryResultsFormat.JSON) or b""

    def results(self) -> Results:
        if self._triples is not None:
            return self._triples
        return parse_query_results(self._packed, QueryResultsFormat.JSON)

    def rows(self) -> Iterator[dict[str, Any]]:
        """Yield each row, with plain Python values."""
        results = self.results()
        if isinstance(results, QueryBoolean):
            yield {"boolean": bool(results)}
            return
        columns = columns_of(results)
        for row in results:
            yield dict(zip(columns, map(_plain, row), strict=True))


def _plain(term: object) -> object:
    if isinstance(term, Literal):
        # What Python has no value for, such as a date before year 1, stays text.
        with suppress(KeyError, ValueError):
            return _READERS[term.datatype.value](term.value)
        return term.value
    if isinstance(term, NamedNode):
        return term.value
    return None if term is None else str(term)
