"""A query as it is asked, and the rows of its answer."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, get_args, overload

from pyoxigraph import QueryBoolean, QuerySolutions

from rameau_skos._api.concept import Concept
from rameau_skos._api.destinations import Destination, FilePath, path_of, writing
from rameau_skos._mapping.summary import Summary
from rameau_skos._support import amounts
from rameau_skos._support.choices import check_choice
from rameau_skos._support.errors import UsageError
from rameau_skos._support.files import format_by_suffix
from rameau_skos._support.language import message, tr
from rameau_skos._support.run import Run
from rameau_skos._support.saved_text import read_saved_text
from rameau_skos._vocabulary.sparql import named_queries, query_text, result_formats
from rameau_skos._vocabulary.sparql.answer_map import write_map
from rameau_skos._vocabulary.sparql.named_answers import answer_named, keep_answers
from rameau_skos._vocabulary.sparql.result_formats import QueryAnswer
from rameau_skos._vocabulary.stored import StoredVocabulary
from rameau_skos._vocabulary.whereabouts import Position

RowFormat = Literal["table", "csv", "excel", "tsv", "json", "xml", "turtle", "geojson"]
ResultRow = dict[str, Any]

_IMPLIED = message(
    "the input implies statements that it does not make, such as inverse links, and the query has "
    "not seen them. --implied adds them"
)


class Rows(Sequence[ResultRow]):
    """Mappings of plain Python values, with None for a variable that is not bound.

    A graph has the columns subject, predicate and object. An ASK has one row, and is true or false.
    """

    def __init__(
        self,
        _answer: QueryAnswer,
        _summary: Summary,
        _notes: tuple[str, ...],
        _is_named: bool = False,
        _positions: Mapping[str, Position] | None = None,
        /,
    ) -> None:
        self._answer = _answer
        self._is_named = _is_named
        self._positions = _positions or {}  # since the vocabulary may be closed before `write`
        self.summary = _summary  # of reading the input
        self.notes = _notes  # worded for people

    @property
    def columns(self) -> list[str]:
        return result_formats.columns_of(self._answer.results())

    @cached_property
    def _rows(self) -> list[ResultRow]:
        return list(self._answer.rows())

    @overload
    def __getitem__(self, rank: int) -> ResultRow: ...
    @overload
    def __getitem__(self, rank: slice) -> list[ResultRow]: ...
    def __getitem__(self, rank: int | slice) -> ResultRow | list[ResultRow]:
        return self._rows[rank]

    def __iter__(self) -> Iterator[ResultRow]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __bool__(self) -> bool:
        results = self._answer.results()
        return bool(results if isinstance(results, QueryBoolean) else self._rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rows | list) and self._rows == list(other)

    def write(self, destination: Destination, format: RowFormat | None = None) -> None:
        """Write to a binary stream, or replace a file whole, in the format of its extension."""
        chosen = format_for(destination, format)
        results, path = self._answer.results(), path_of(destination)
        if chosen == "geojson" and not isinstance(results, QuerySolutions):
            raise UsageError(tr("GeoJSON is for a SELECT that gives concepts."))
        with writing(destination) as file:
            if chosen == "geojson":
                remarks = write_map(self._rows, self._positions, file)
                self.notes = tuple(dict.fromkeys([*self.notes, *remarks]))
            else:
                result_formats.write(results, chosen, file, path, is_named=self._is_named)

    def __repr__(self) -> str:
        return f"<Rows: {amounts.share(len(self), ', '.join(self.columns))}>"

    def _repr_html_(self) -> str:
        from rameau_skos._api import notebook

        return notebook.table("", self.columns, (row.values() for row in self if row), len(self))


def format_for(destination: Destination | None, named: str | None) -> str | None:
    if named:
        check_choice("format", named, get_args(RowFormat))
    return named or format_by_suffix(path_of(destination), result_formats.SUFFIXES, "--format")


class QueryRequest:
    """A query and its values. It is checked at once, so that an error waits for no long read."""

    def __init__(
        self,
        text: FilePath | None,
        named: str | None,
        values: Mapping[str, str | int | Concept] | None,
        *,
        implied: bool,
        allow_service: bool,
    ) -> None:
        if (text is None) == (named is None):
            raise UsageError(tr("Give one query: its text, its file, or the name of a named one."))
        self._named = None if named is None else named_queries.named(named)
        self._values = {
            name: value.uri if isinstance(value, Concept) else str(value)
            for name, value in (values or {}).items()
        }
        self._implied = implied or bool(self._named)
        self._allow_service = allow_service
        if self._named:
            self._named.check(self._values)
            return
        typed = text if isinstance(text, str) else read_saved_text(Path(text or ""))
        self._text = query_text.tidied(typed)
        query_text.check(self._text, allow_service=allow_service)
        terms = {name: named_queries.guessed_term(value) for name, value in self._values.items()}
        self._text = query_text.bind(self._text, terms)

    def ask(self, stored: StoredVocabulary, run: Run) -> Rows:
        store = stored.store
        if self._named:
            answer = answer_named(self._named, self._named.terms(self._values, stored), store, run)
        else:
            answer = store.answer(
                self._text, run, implied=self._implied, may_call_out=self._allow_service
            )
        keep_answers(store, run)
        notes = [str(_IMPLIED)] if stored.index.facts.has_implied and not self._implied else []
        if self._named and not any(answer.rows()):
            notes += self._named.why_nothing(self._values, stored.lexicon)
        notes = [*stored.notes, *notes]
        return Rows(answer, stored.summary, tuple(notes), bool(self._named), stored.index.positions)
