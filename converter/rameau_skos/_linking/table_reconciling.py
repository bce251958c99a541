"""Adds the best authority for one column of a table, and leaves the rest as it is."""

from collections.abc import Iterable, Iterator
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import IO, NamedTuple

from rameau_skos._model.kinds import KIND_NAMES
from rameau_skos._model.name_keys import fold
from rameau_skos._model.spelling import UNSEEN
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr
from rameau_skos._tables.cells import Row, Verbatim
from rameau_skos._tables.reading import NoHeaderError, SeveralSheetsError, Table, read_table
from rameau_skos._tables.writing import CsvDialect, Layout, table_writer
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.candidates import CERTAIN, candidates
from rameau_skos._vocabulary.matching.lexicon import Lexicon, Wanted

_LONGEST_NAME = 1000


class Added(NamedTuple):
    """The values of the added columns."""

    uri: str | None = None
    heading: str | None = None
    score: int | None = None
    is_match: bool = False
    kind: str | None = None  # which has a column only where every kind is looked for


def read_names(
    name: str, data: bytes, column: str, encoding: str | None, sheet: str | None
) -> Table:
    """Read a table whose header is the first row that has this column."""

    def is_header(cells: list[str]) -> bool:
        return _key(column) in map(_key, cells)

    try:
        return read_table(name, data, is_header, encoding=encoding, sheet=sheet)
    except NoHeaderError as error:
        raise _no_column(name, column, error.first_cells) from None
    except SeveralSheetsError as error:
        raise UsageError(tr("{error} Choose one with --sheet.", error=error)) from None


def rank_of(name: str, table: Table, column: str) -> int:
    """Find a column. Case and accents count only where two columns differ in nothing else."""
    header = table.header.cells
    ranks = [rank for rank, cell in enumerate(header) if cell == column]
    ranks = ranks or [rank for rank, cell in enumerate(header) if _key(cell) == _key(column)]
    if len(ranks) > 1:
        raise UsageError(
            tr(
                '{name} has {count} columns "{column}". Rename all but one.',
                name=name,
                count=len(ranks),
                column=column,
            )
        )
    if not ranks:
        raise _no_column(name, column, header)
    return ranks[0]


def _key(name: str) -> str:
    return fold(name) or name


def _no_column(name: str, column: str, header: list[str]) -> UsageError:
    names = ", ".join(f'"{cell[:40]}"' for cell in header[:30] if cell.strip())
    if names:
        return UsageError(
            tr(
                '{name} has no column "{column}". It has {names}.',
                name=name,
                column=column,
                names=names,
            )
        )
    return UsageError(tr('{name} has no column "{column}". It is empty.', name=name, column=column))


def added_names(table: Table, topics: bool) -> list[str]:
    """Name the added columns, with a number after each if the table has one of them already."""
    taken = {cell.strip().lower() for cell in table.header.cells}
    suffixes = ("" if number == 1 else f"_{number}" for number in count(1))
    added = ("uri", tr("heading"), "score", tr("match"), *[tr("kind")] * topics)
    choices = ([name + suffix for name in added] for suffix in suffixes)
    return next(names for names in choices if taken.isdisjoint(names))


def reconciled(
    rows: Iterable[Row], column: int, within: list[int], lexicon: Lexicon, topics: bool
) -> Iterator[Added]:
    """Find the best authority for each row. `within` are the columns with larger places."""
    best = cache(partial(_best, lexicon, _is_subject if topics else _is_place))
    for _, cells in rows:
        larger = tuple(filter(None, (_tidy(cells[rank]) for rank in within)))
        yield best(_tidy(cells[column]), larger)


def _tidy(cell: str) -> str:
    return " ".join(UNSEEN.sub("", cell).split())


def _best(lexicon: Lexicon, wanted: Wanted, typed: str, larger: tuple[str, ...]) -> Added:
    if not fold(typed) or len(typed) > _LONGEST_NAME:
        return Added()
    numbered = list(lexicon.all_current(typed))
    if len(numbered) == 1 and wanted(numbered[0]):
        return Added(numbered[0].uri, numbered[0].label, CERTAIN, True, numbered[0].kind)
    if not (found := candidates(lexicon, typed, larger, wanted, all_kinds=False)):
        return Added()
    concept, score, is_certain = found[0]
    return Added(concept.uri, concept.label, int(score), is_certain, concept.kind)


def _is_place(concept: StoredConcept) -> bool:
    return concept.may_be_place and not concept.is_stub


def _is_subject(concept: StoredConcept) -> bool:
    return concept.kind != "Reference" and not concept.is_stub


def write_reconciled(
    table: Table, added: Iterable[Added], file: IO[bytes], path: Path | None, topics: bool
) -> None:
    """Write the table and the added columns. CSV is in UTF-8, with the separator that it had."""
    separator = table.separator or ";"
    # Excel needs a byte order mark, and a program that wrote plain UTF-8 may not expect it.
    dialect = CsvDialect(separator, has_bom=separator == ";" or not table.is_plain_utf8)

    def kept(row: Row) -> list[str]:
        # A workbook's text can look like a formula, and has no apostrophe to say that it is none.
        return list(map(Verbatim, row.cells)) if table.separator else row.cells

    header = [*kept(table.header), *added_names(table, topics)]
    layout = Layout(list(map(kept, table.above)), table.widths)
    verdicts = {True: tr("true"), False: tr("false")}
    with table_writer(file, path, header, dialect, layout) as add_row:
        for row, (uri, heading, score, is_match, kind) in zip(table.rows, added, strict=True):
            verdict = "" if row.is_empty else verdicts[is_match]
            named = [str(KIND_NAMES[kind]) if kind else None] * topics
            add_row([*kept(row), uri, heading, score, verdict, *named])
