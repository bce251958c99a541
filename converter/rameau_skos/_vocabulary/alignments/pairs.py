"""Reads a table of exact matches, with two columns of identifiers and perhaps others."""

import re
from collections.abc import Callable
from itertools import islice

from rameau_skos._model.identifiers import possible_keys, uri_key
from rameau_skos._model.registers import register_of
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import message, tr
from rameau_skos._tables.cells import Row
from rameau_skos._tables.reading import SEPARATORS
from rameau_skos._vocabulary.alignments import sssom
from rameau_skos._vocabulary.alignments.rows import (
    at_line,
    first_cell,
    is_comment,
    refuse_predicates,
)
from rameau_skos._vocabulary.alignments.stated import AlignmentFile, Reason, StatedMatch, target_uri

_WRAPPED = re.compile(r'<(.*)>|=?"(.*)"')
# A record's number, as in "11 952 154" or "11952154.0".
_AS_AN_AMOUNT = re.compile(r"([0-9]{1,3})[\s,.]?([0-9]{3})[\s,.]?([0-9]{3})(?:[.,]0{1,2})?")
_DIGIT_OR_ADDRESS = re.compile("[0-9]|://")
_BETWEEN_CELLS = re.compile(f"[ {SEPARATORS}]+")
_CELLS_SAMPLED = 200


def is_pair(cells: list[str]) -> bool:
    return has_identifier(cells) and sum(map(_could_identify, cells)) > 1


def has_identifier(cells: list[str]) -> bool:
    return len(cells) > 1 and any(map(_identifies, cells))


def is_miscut(cells: list[str]) -> bool:
    """Tell whether a line was cut at the wrong sign, such as a label's comma or SSSOM's |."""
    return any("\t" in cell.strip() or is_pair(cell.split(";")) for cell in cells)


def _identifies(cell: str) -> bool:
    """Tell whether a cell is a URI, or a number of a file that we know."""
    return bool(target_uri(text := _bare(cell)) or possible_keys(text))


def _is_registered(cell: str) -> bool:
    return bool(register_of(target_uri(cell) or ""))


def _could_identify(cell: str) -> bool:
    """Tell whether a cell could also be the number of a local record."""
    return _identifies(cell) or (len(cell.split()) == 1 and bool(_DIGIT_OR_ADDRESS.search(cell)))


def _bare(cell: str) -> str:
    """Remove what SPARQL's results or a spreadsheet put in and around an identifier."""
    if number := _AS_AN_AMOUNT.fullmatch(cell := cell.strip()):
        return "".join(number.groups())
    match = _WRAPPED.fullmatch(cell)
    return match[1] or match[2] or "" if match else cell


def read_pairs(name: str, above: list[Row], lines: list[Row], separator: str) -> AlignmentFile:
    """Read the `lines`, which start with a sound pair, and the mistyped ones `above` them."""
    filled = sorted({rank for _, cells in lines for rank, cell in enumerate(cells) if cell})
    if len(filled) < 2:
        raise no_pairs(name)
    ends = filled if len(filled) == 2 else _identifying_columns(name, lines, filled)
    header, mistyped = _header_and_rows(above, ends)
    with at_line(name, header.line):
        columns = sssom.checked_columns(header.cells)
    review = {rank for rank, column in enumerate(columns) if column in sssom.REVIEW_COLUMNS}
    named = (rank for rank, column in enumerate(columns) if column)
    unread = sorted({*filled, *named} - {*ends, *review})
    lines = [*mistyped, *lines]
    refuse_predicates(name, (Row(line, _picked(cells, unread)) for line, cells in lines))
    width = len(header.cells or lines[0].cells)
    rows = []
    for line, cells in lines:
        subject, target = _picked(cells, ends)
        with at_line(name, line):
            _check_separators(cells, (subject, target), separator, width)
            if subject and target:
                match = StatedMatch(line, subject, "exact", target)
                rows.append(sssom.reviewed(match, dict(zip(columns, cells, strict=False))))
            else:
                rows.append(StatedMatch(line, first_cell(cells), objection=Reason.NO_MATCH))
    remark = message(
        "the matches are those of columns {first} and {second}. Not read: {others}",
        first=ends[0] + 1,
        second=ends[1] + 1,
        others=", ".join(_picked(header.cells, [rank])[0] or str(rank + 1) for rank in unread),
    )
    return AlignmentFile(name, rows, remarks=(remark,) if unread else ())


def no_pairs(name: str) -> InputError:
    return InputError(
        tr(
            "{name} is not SSSOM, RDF or a table of two columns: no line holds two identifiers.",
            name=name,
        )
    )


def _picked(cells: list[str], ranks: list[int]) -> list[str]:
    return [_bare(cells[rank]) if rank < len(cells) else "" for rank in ranks]


def _identifying_columns(name: str, lines: list[Row], filled: list[int]) -> list[int]:
    """Choose the first two columns of identifiers. Local numbers must leave no doubt."""

    def mostly(test: Callable[[str], bool], rank: int) -> bool:
        column = (_picked(cells, [rank])[0] for _, cells in lines)
        sample = list(islice(filter(None, column), _CELLS_SAMPLED))
        return 2 * sum(map(test, sample)) >= len(sample)

    possible = [rank for rank in filled if mostly(_could_identify, rank)]
    sure = [rank for rank in possible if mostly(_identifies, rank)]
    registered = [rank for rank in sure if mostly(_is_registered, rank)]
    # Before a column of Wikidata, say, a second address can be a source or the record's own.
    if len(sure) > 1 and (not registered or registered[0] in sure[:2]):
        return sure[:2]
    stand_first = len(sure) == 1 and sure[0] in filled[:2] and possible[:2] == filled[:2]
    if len(possible) == 2 or stand_first:
        return possible[:2]
    raise InputError(
        tr(
            "{name}: it is not clear which two columns hold the matches. Keep only those: "
            "a record's number, and a URI.",
            name=name,
        )
    )


def _header_and_rows(above: list[Row], ends: list[int]) -> tuple[Row, list[Row]]:
    """Tell the header, if there is one, from titles and from rows that are mistyped."""
    reviewing = [
        row for row in above if set(sssom.REVIEW_COLUMNS) & set(sssom.column_names(row.cells))
    ]
    full = [row for row in above if all(_picked(row.cells, ends)) and not is_comment(row.cells)]
    worded = [
        row for row in full if not _DIGIT_OR_ADDRESS.search("".join(_picked(row.cells, ends)))
    ]
    header = (reviewing or worded or [Row(0, [])])[-1]
    # What stands above a header is a title, even with a date in it.
    return header, [
        row
        for row in above
        if any(map(_identifies, row.cells))
        or _is_unseparated(row.cells)
        or (row.line > header.line and row in full)
    ]


def _is_unseparated(cells: list[str]) -> bool:
    """Tell whether one cell holds a pair, and the row no other."""
    parts = _BETWEEN_CELLS.split(first_cell(cells))
    return sum(map(bool, cells)) == 1 and not is_comment(cells) and is_pair(parts[:2])


def _check_separators(cells: list[str], ends: tuple[str, str], separator: str, width: int) -> None:
    if _is_unseparated(cells):
        raise ValueError(message("its cells are not separated as the others are"))
    # An address can hold a comma, as DBpedia's do.
    can_be_cut = any(
        "://" in end and not (register_of(end) or uri_key(end, known_only=True)) for end in ends
    )
    if can_be_cut and separator in (",", ";") and len(cells) > width:
        raise ValueError(
            message(
                "it has more cells than the first line. An address that holds {separator!r} "
                "must be in double quotes",
                separator=separator,
            )
        )
