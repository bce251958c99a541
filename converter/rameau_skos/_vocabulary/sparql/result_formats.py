"""Gives a query's results as Python values, and writes them in each format."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import IO, Any

import pyoxigraph
from pyoxigraph import (
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    Triple,
)

from rameau_skos._rdf.terms import XSD
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import message, tr, translation_of
from rameau_skos._support.plain_text import printable
from rameau_skos._tables.cells import Number
from rameau_skos._tables.writing import FOR_EXCEL, CsvDialect, names_workbook, write_table
from rameau_skos._vocabulary.sparql.query_text import usual_prefixes

SUFFIXES = {
    ".txt": "table",
    ".csv": "csv",
    ".xlsx": "excel",
    ".tsv": "tsv",
    ".json": "json",
    ".jsonld": "json",
    ".geojson": "geojson",
    ".xml": "xml",
    ".rdf": "xml",
    ".ttl": "turtle",
}

Results = QuerySolutions | QueryBoolean | list[Triple]
_OF_GRAPHS = {"turtle": RdfFormat.TURTLE, "json": RdfFormat.JSON_LD, "xml": RdfFormat.RDF_XML}
_DIALECTS = {"csv": CsvDialect(","), "tsv": CsvDialect("\t"), "excel": FOR_EXCEL}
_FOR_PEOPLE = ("table", "excel")
_NUMBER_TYPES = ("#integer", "#decimal", "#double")
_NUMBER = re.compile("-*[0-9][0-9.eE-]*")
_COLUMNS_OF_A_GRAPH = (message("subject"), message("predicate"), message("object"))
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
    """A query's results, read to their end so that they outlast the store."""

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
        return pyoxigraph.parse_query_results(self._packed, QueryResultsFormat.JSON)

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
    if isinstance(term, pyoxigraph.Literal):
        # What Python has no value for, such as a date before year 1, stays text.
        with suppress(KeyError, ValueError):
            return _READERS[term.datatype.value](term.value)
        return term.value
    if isinstance(term, pyoxigraph.NamedNode):
        return term.value
    return None if term is None else str(term)


def write(
    results: Results,
    name: str | None,
    file: IO[bytes],
    path: Path | None = None,
    *,
    is_named: bool = False,
) -> None:
    """Write the results in the format called `name`.

    The formats for people translate our own words, such as the variables of a named query.
    """
    name = name or ("turtle" if isinstance(results, list) else "table")
    if isinstance(results, list) and name in _OF_GRAPHS:
        pyoxigraph.serialize(results, file, _OF_GRAPHS[name], prefixes=usual_prefixes())
    elif name == "turtle":
        raise UsageError(
            tr("Turtle is for CONSTRUCT and DESCRIBE. Use table, csv, tsv, json or xml.")
        )
    elif not isinstance(results, list) and name in ("tsv", "json", "xml"):
        results.serialize(file, QueryResultsFormat.from_extension(name))
    elif isinstance(results, QueryBoolean):
        answer = message("true") if results else message("false")
        word = str(answer) if name in _FOR_PEOPLE else answer.in_language("en")
        if names_workbook(path):
            write_table(file, path, columns_of(results), [[word]])
        else:
            file.write(f"{word}\n".encode())
    else:
        columns = columns_of(results)
        if name in _FOR_PEOPLE and (is_named or isinstance(results, list)):
            columns = list(map(translation_of, columns))
        rows = (list(map(_cell, row)) for row in results)
        if name == "table":
            lines = _table([list(map(printable, row)) for row in (columns, *rows)])
            file.writelines(map(str.encode, lines))
        else:
            write_table(file, path, columns, rows, _DIALECTS[name])


def columns_of(results: Results) -> list[str]:
    if isinstance(results, QuerySolutions):
        return [variable.value for variable in results.variables]
    if isinstance(results, list):
        return [column.in_language("en") for column in _COLUMNS_OF_A_GRAPH]
    return ["boolean"]


def _cell(term: object) -> str:
    if isinstance(term, pyoxigraph.Literal):
        is_number = term.datatype.value.endswith(_NUMBER_TYPES) and _NUMBER.fullmatch(term.value)
        return Number(term.value) if is_number else term.value
    if isinstance(term, pyoxigraph.NamedNode):
        return term.value
    return "" if term is None else str(term)


def _table(rows: list[list[str]]) -> Iterable[str]:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    for row in (rows[0], ["-" * width for width in widths], *rows[1:]):
        cells = (
            cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)
        )
        yield "  ".join(cells).rstrip() + "\n"


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
