"""What SSSOM and a table of two columns share in reading their rows."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rameau_skos._support.errors import InputError
from rameau_skos._support.language import message, tr
from rameau_skos._tables.cells import Row

_PREDICATE = re.compile(
    r"(\S*[:#])?((exact|close|broad|narrow|related) ?match|sameas)>?|not|(skos|owl|rdfs):\w+",
    re.IGNORECASE,
)


def first_cell(cells: list[str]) -> str:
    return next(filter(str.strip, cells), "")


def is_comment(cells: list[str]) -> bool:
    return first_cell(cells).startswith("#")


@contextmanager
def at_line(name: str, line: int) -> Iterator[None]:
    """Turn a `ValueError` into the refusal of this line."""
    try:
        yield
    except ValueError as error:
        raise InputError(tr("{file}:{line}: {cause}.", file=name, line=line, cause=error)) from None


def refuse_predicates(name: str, rows: Iterable[Row]) -> None:
    """Refuse cells that say what kind of match a row is, where they would go unread."""
    for line, cells in rows:
        for cell in filter(_PREDICATE.fullmatch, cells):
            with at_line(name, line):
                raise ValueError(
                    message(
                        '"{cell}" is only read under the header of SSSOM: subject_id, '
                        "predicate_id, object_id and, for Not, predicate_modifier",
                        cell=cell,
                    )
                )
