"""Streams a GeoNames dump, and keeps the rows that have one of the names looked for."""

import re
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from msgspec import Struct

from rameau_skos._alignment import name_keys
from rameau_skos._alignment.locations import Location
from rameau_skos._documents.opening import Document
from rameau_skos._documents.streams import STREAM_ERRORS
from rameau_skos._mapping.features import features_by_term
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr, tr_plural
from rameau_skos._support.run import Run
from rameau_skos._support.workers import in_order
from rameau_skos._vocabulary.whereabouts import Position, position_in

COUNTRIES = frozenset({"PCL", "PCLI", "PCLIX", "PCLD", "PCLF", "PCLS"})
MUNICIPALITIES = frozenset({"ADM3", "ADM4"})
# Which of a row's names has the key: its own, another, or one without its term or its article.
OWN_NAME, OTHER_NAME, BARE_NAME = range(3)

_COLUMNS = 19
# Each worker holds all the names that are looked for.
_MOST_JOBS = 2
_BLOCK = 1 << 20
_FIRST_ROW = re.compile(rb"\s*[0-9]+(?:\t[^\t\n]*){18}")
_BRACKETS = re.compile(r" \([^()]*\)")
_BETWEEN_LANGUAGES = re.compile(" ?/ ?| - ")


class Row(Struct, frozen=True, gc=False):
    number: str
    name: str
    position: Position
    letter: str  # its feature class
    code: str
    countries: tuple[str, ...]  # its own first
    divisions: tuple[str, ...]  # the codes of the four orders, which can be empty
    population: int

    def lies_in(self, location: Location) -> bool:
        """As far as its country and its division go."""
        country, division, _ = location
        if country and country not in self.countries:
            return False
        if not division:
            return True
        first, second = self.divisions[:2]
        if country == "FR":
            return second in division.split("|")  # Corsica has two départements
        return first == division or (country == "BE" and second == division)


class Wanted(NamedTuple):
    locations_by_key: dict[str, tuple[Location, ...]]  # one with no country is anywhere
    numbers: set[str]


class Found(NamedTuple):
    """What is kept of a dump, or of a block of it."""

    by_key: dict[str, list[tuple[Row, int]]]
    by_number: dict[str, Row]
    territories: list[Row]  # countries, départements and US states
    communes: dict[str, tuple[int, str]]  # by INSEE code, the population and number of its largest


def is_dump(document: Document) -> bool:
    return bool(_FIRST_ROW.match(document.head))


class Gazetteer:
    def __init__(self, wanted: Wanted, run: Run) -> None:
        self.found = Found({}, {}, [], {})
        self.rows_read = 0
        self._wanted, self._run = wanted, run

    def read(self, document: Document) -> None:
        work = partial(_read_block, self._wanted, document.name)
        for rows, found in in_order(work, _blocks(document), min(self._run.jobs, _MOST_JOBS)):
            self.rows_read += rows
            for key, hits in found.by_key.items():
                self.found.by_key.setdefault(key, []).extend(hits)
            self.found.by_number.update(found.by_number)
            self.found.territories.extend(found.territories)
            for code, largest in found.communes.items():
                self.found.communes[code] = max(largest, self.found.communes.get(code, largest))
            self._run.report(tr("Reading GeoNames"), self.rows_read)


def _blocks(document: Document) -> Iterator[tuple[int, bytes]]:
    """Whole lines, with the number of the first."""
    line, pending = 1, bytearray()
    try:
        while data := document.stream.read(_BLOCK):
            pending += data
            if len(pending) >= _BLOCK:
                if not (end := pending.rfind(b"\n") + 1):
                    raise InputError(
                        tr(
                            "{name}:{line}: this is no row of GeoNames.",
                            name=document.name,
                            line=line,
                        )
                    )
                yield line, bytes(pending[:end])
                line += pending.count(b"\n")
                del pending[:end]
    except STREAM_ERRORS as error:
        raise InputError(
            tr("{name} cannot be read to its end: {error}.", name=document.name, error=error)
        ) from None
    yield line, bytes(pending)


def _read_block(wanted: Wanted, file: str, block: tuple[int, bytes]) -> tuple[int, Found]:
    first_line, data = block
    try:
        lines = data.decode().split("\n")
    except UnicodeDecodeError as error:
        line = first_line + data.count(b"\n", 0, error.start)
        raise InputError(
            tr("{file}:{line}: this is not UTF-8, as GeoNames' files are.", file=file, line=line)
        ) from None
    found, rows = Found({}, {}, [], {}), 0
    for line, text in enumerate(lines, first_line):
        if text and not text.isspace():
            rows += 1
            try:
                _read_row(text.split("\t"), wanted, found)
            except ValueError as error:
                raise InputError(
                    tr(
                        "{file}:{line}: this is no row of GeoNames: {error}.",
                        file=file,
                        line=line,
                        error=error,
                    )
                ) from None
    return rows, found


def _read_row(cells: list[str], wanted: Wanted, found: Found) -> None:
    if len(cells) != _COLUMNS:
        raise ValueError(
            tr_plural(len(cells), "it has {count} columns, and not {expected}", expected=_COLUMNS)
        )
    number, letter, code, country = cells[0], cells[6], cells[7], cells[8]
    if number in wanted.numbers:
        found.by_number[number] = _row(cells)
    if letter != "P" and code not in _codes_used():
        return
    if code in COUNTRIES or (country, code) in (("FR", "ADM2"), ("US", "ADM1")):
        found.territories.append(_row(cells))
    if country == "FR" and letter == "P" and code != "PPLX":
        size = int(cells[14] or 0), number
        found.communes[cells[13]] = max(size, found.communes.get(cells[13], size))

    row = None
    for key, which in _keys(cells).items():
        if locations := wanted.locations_by_key.get(key):
            row = row or _row(cells)
            if any(map(row.lies_in, locations)):
                found.by_key.setdefault(key, []).append((row, which))


def _keys(cells: list[str]) -> dict[str, int]:
    name, ascii_name, others = cells[1:4]
    own = name if name == ascii_name else f"{name},{ascii_name}"
    if "," in name:
        own = own.replace(", ", " ")
    # "Halle (Saale)" and "Biel/Bienne". A quarter is written "Zürich / Enge", and is not Zürich.
    if "(" in name or "/" in name or " - " in name:
        shorter = _BRACKETS.sub("", own)
        own += "," + (shorter if cells[7] == "PPLX" else _BETWEEN_LANGUAGES.sub(",", shorter))
    words = name_keys.words_of(f"{own},{others}" if others else own)
    keys = name_keys.keys_of(words)
    bare = (name_keys.without_articles if cells[6] == "P" else name_keys.without_terms)(words)
    which = dict.fromkeys(name_keys.keys_of(bare), BARE_NAME) if bare != words else {}
    which.update(dict.fromkeys(keys, OTHER_NAME))
    which.update(dict.fromkeys(keys[: own.count(",") + 1], OWN_NAME))
    return which


def _row(cells: list[str]) -> Row:
    if not (position := position_in(cells[4], cells[5])):
        raise ValueError(
            tr(
                '"{latitude}" and "{longitude}" are no latitude and longitude',
                latitude=cells[4],
                longitude=cells[5],
            )
        )
    if not (cells[0].isdecimal() and (cells[14] or "0").lstrip("-").isdecimal()):
        raise ValueError(
            tr(
                'its number "{number}" or its population "{population}" is no number',
                number=cells[0],
                population=cells[14],
            )
        )
    countries = (cells[8], *filter(None, cells[9].split(",")))
    divisions, population = tuple(cells[10:14]), int(cells[14] or 0)
    return Row(cells[0], cells[1], position, cells[6], cells[7], countries, divisions, population)


@cache
def _codes_used() -> frozenset[str]:
    return COUNTRIES.union(
        MUNICIPALITIES, ["CONT"], *(f.codes for f in features_by_term().values())
    )
