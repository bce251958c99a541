"""Writes CSV that French Excel opens as it is: semicolons, decimal commas and a BOM."""

import csv
import io
import re
from collections.abc import Iterable

from rameau_skos._support.plain_text import as_text, printable

BOM = "\ufeff"
CELL_CHARACTERS = 32_767

_NUMBER_OR_DATE = re.compile(r"[\d\s.,:/Ee%-]+")


class Number(str):
    """Digits that are meant as a number, with a full stop before any decimals."""


def line_for_excel(row: Iterable[object]) -> str:
    file = io.StringIO()
    csv.writer(file, delimiter=";").writerow(map(_cell, row))
    return file.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, int | Number):
        return str(value).replace(".", ",")
    text = printable(str(value or ""))
    # Excel would drop a leading zero, or make a date of it.
    return "'" + text if _NUMBER_OR_DATE.fullmatch(text) else as_text(text)
