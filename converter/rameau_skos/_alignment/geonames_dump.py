"""Streams a GeoNames dump, and keeps the rows that have one of the names looked for."""

import re
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct

from rameau_skos._documents.opening import Document, documents_in
from rameau_skos._documents.streams import STREAM_ERRORS
from rameau_skos._mapping.features import features_by_term
from rameau_skos._mapping.locations import Location, with_sovereign
from rameau_skos._model.name_keys import ARTICLES, alignment_keys, alignment_words, without_articles
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import message, plural_message, tr
from rameau_skos._support.run import Run
from rameau_skos._support.workers import in_order
from rameau_skos._vocabulary.whereabouts import Position, required_position

COUNTRIES = frozenset({"PCL", "PCLI", "PCLIX", "PCLD", "PCLF", "PCLS"})
MUNICIPALITIES = frozenset({"ADM3", "ADM4"})
# Which of a row's names has the key: its own, another, or one without its term or its article.
OWN_NAME, OTHER_NAME, BARE_NAME = range(3)

_COLUMNS = 19
_MOST_JOBS = 2  # since each worker holds all the names that are looked for
_BLOCK = 1 << 20
# Each of these is the first row of a file, or the second, under a header.
_FIRST_ROW, _POSTAL_CODE, _ALTERNATE_NAME = (
    re.compile(rb"\s*+(?:[^\n]*\n\s*+)?" + row)
    for row in (
        rb"[0-9]+(?:\t[^\t\n]*){18}",
        rb"[A-Z]{2}(?:\t[^\t\n]*){8}(?:\t[-0-9.]*){2}(?:\t[0-9]?)?\r?(?:\n|\Z)",
        rb"[0-9]+\t[0-9]+\t[\w-]*\t[^\t\n]+(?:\t1?){0,4}(?:\t[^\t\n]*){0,2}\r?(?:\n|\Z)",
    )
)
_NUMBER_IN_A_CELL = re.compile(r"(?<![^\t])-?[0-9.]+\t")
_BRACKETS = re.compile(r" \([^()]*\)")
_BETWEEN_LANGUAGES = re.compile(" ?/ ?| - ")
_LINKING_WORDS = "|".join([*ARTICLES, "d", "de", "du", "des", "di", "del", "della", "of", "van"])


class Toponym(Struct, frozen=True, gc=False):
    """A row of a dump."""

    number: str
    name: str
    position: Position
    letter: str  # its feature class
    code: str
    countries: tuple[str, ...]  # its own first
    divisions: tuple[str, ...]  # the codes of the four orders, which can be empty
    population: int

    def lies_in(self, location: Location) -> bool:
        """Tell whether it is in the location's country and division."""
        country, division, _ = location
        if country and country not in self.countries:
            return False
        if not division:
            return True
        first, second = self.divisions[:2]
        if country == "FR":
            return second in division.split("|")  # Corsica has two départements
        return first == division or (country == "BE" and second == division)


class Sought(NamedTuple):
    """The names and the numbers of the rows that are worth keeping."""

    locations_by_key: dict[str, tuple[Location, ...]]  # a location with no country is anywhere
    numbers: set[str]


class Extract(Struct):
    """What is kept of the dumps, or of a block of one."""

    rows_read: int = 0
    by_key: dict[str, list[tuple[Toponym, int]]] = {}  # each with which of its names has the key
    by_number: dict[str, Toponym] = {}
    territories: dict[Location, Toponym] = {}  # countries, départements and US states
    # By INSEE code, the population and the number of the largest place that has it.
    communes: dict[str, tuple[int, str]] = {}

    def add(self, other: "Extract") -> None:
        self.rows_read += other.rows_read
        for key, hits in other.by_key.items():
            self.by_key.setdefault(key, []).extend(hits)
        self.by_number |= other.by_number
        self.territories |= other.territories
        for code, largest in other.communes.items():
            self.communes[code] = max(largest, self.communes.get(code, largest))


def is_geonames(path: Path) -> bool:
    """Tell whether a file is a dump, or an archive or a folder that holds one."""
    with closing(documents_in(path)) as documents:
        return any(map(_is_dump, documents))


def _is_dump(document: Document) -> bool:
    """Tell whether a file is a dump. Refuse GeoNames' other files, which can have its name."""
    if _FIRST_ROW.match(document.head):
        return True
    for pattern, content in (
        (_POSTAL_CODE, message("postal codes")),
        (_ALTERNATE_NAME, message("alternate names")),
    ):
        if pattern.match(document.head):
            raise InputError(
                tr(
                    "{name} holds GeoNames' {content}, which are not read. Give a dump of places, "
                    "such as FR.zip or cities1000.zip, from the top of {address}",
                    name=document.name,
                    content=content,
                    address="https://download.geonames.org/export/dump/",
                )
            )
    return False


def read_dumps(paths: Iterable[Path], sought: Sought, run: Run) -> Extract:
    extract = Extract()
    for document in (document for path in paths for document in documents_in(path)):
        name = document.name
        if _is_dump(document):
            work = partial(_read_block, sought, name)
            for part in in_order(work, _blocks(document), min(run.jobs, _MOST_JOBS)):
                extract.add(part)
                run.report(tr("Reading GeoNames"), extract.rows_read)
        elif not name.lower().endswith("readme.txt"):  # A country's archive comes with one.
            raise InputError(tr("{name} is not a dump of GeoNames, as the rest is.", name=name))
    return extract


def _blocks(document: Document) -> Iterator[tuple[int, bytes]]:
    """Yield blocks of whole lines, each with the number of its first line."""
    line, pending = 1, bytearray()
    try:
        while data := document.stream.read(_BLOCK):
            pending += data
            if len(pending) >= _BLOCK:
                if not (end := pending.rfind(b"\n") + 1):
                    raise _refusal(document.name, line, tr("this is no row of GeoNames"))
                yield line, bytes(pending[:end])
                line += pending.count(b"\n")
                del pending[:end]
    except STREAM_ERRORS as error:
        raise InputError(
            tr("{name} cannot be read to its end: {error}.", name=document.name, error=error)
        ) from None
    yield line, bytes(pending)


def _read_block(sought: Sought, file: str, block: tuple[int, bytes]) -> Extract:
    first_line, data = block
    try:
        lines = data.decode().split("\n")
    except UnicodeDecodeError as error:
        line = first_line + data.count(b"\n", 0, error.start)
        raise _refusal(file, line, tr("this is not UTF-8, as GeoNames' files are")) from None
    rows = [(line, text) for line, text in enumerate(lines, first_line) if text.strip()]
    # GeoNames gives no header, but people add one. A row has numbers, even a mistyped one.
    if first_line == 1 and not _NUMBER_IN_A_CELL.search(rows[0][1]):
        del rows[0]
    extract = Extract(rows_read=len(rows))
    for line, text in rows:
        try:
            _read_row(text.split("\t"), sought, extract)
        except ValueError as error:
            cause = tr("this is no row of GeoNames: {error}", error=error)
            raise _refusal(file, line, cause) from None
    return extract


def _refusal(file: str, line: int, cause: str) -> InputError:
    return InputError(tr("{file}:{line}: {cause}.", file=file, line=line, cause=cause))


def _read_row(cells: list[str], sought: Sought, extract: Extract) -> None:
    if len(cells) != _COLUMNS:
        raise ValueError(
            plural_message(
                len(cells), "it has {count} columns, and not {expected}", expected=_COLUMNS
            )
        )
    number, letter, code, country = cells[0], cells[6], cells[7], cells[8]
    if number in sought.numbers:
        extract.by_number[number] = _row(cells)
    if letter != "P" and code not in _codes_used():
        return
    if code in COUNTRIES or (country, code) in (("FR", "ADM2"), ("US", "ADM1")):
        division = {"ADM1": cells[10], "ADM2": cells[11]}.get(code, "")
        extract.territories[Location(country, division)] = _row(cells)
    if "FR" in with_sovereign(country) and letter == "P" and code != "PPLX":
        size = int(cells[14] or 0), number
        extract.communes[cells[13]] = max(size, extract.communes.get(cells[13], size))

    row = None
    for key, which in _keys(cells).items():
        if locations := sought.locations_by_key.get(key):
            row = row or _row(cells)
            if any(map(row.lies_in, locations)):
                extract.by_key.setdefault(key, []).append((row, which))


def _keys(cells: list[str]) -> dict[str, int]:
    """Return the keys of a row's names, each with which of its names it comes from."""
    name, ascii_name, others = cells[1:4]
    own = name if name == ascii_name else f"{name},{ascii_name}"
    if "," in name:
        own = own.replace(", ", " ")
    # "Halle (Saale)" and "Biel/Bienne". A quarter is written "Zürich / Enge", and is not Zürich.
    if "(" in name or "/" in name or " - " in name:
        shorter = _BRACKETS.sub("", own)
        own += "," + (shorter if cells[7] == "PPLX" else _BETWEEN_LANGUAGES.sub(",", shorter))
    words = alignment_words(f"{own},{others}" if others else own)
    keys = alignment_keys(words)
    bare = without_articles(words) if cells[6] == "P" else _generic_terms().sub("", words)
    which = dict.fromkeys(alignment_keys(bare), BARE_NAME) if bare != words else {}
    which.update(dict.fromkeys(keys, OTHER_NAME))
    which.update(dict.fromkeys(keys[: own.count(",") + 1], OWN_NAME))
    return which


@cache
def _generic_terms() -> re.Pattern[str]:
    """Match the term in "lac de come" and "como lake", and the article in "la loire"."""
    terms = "|".join(sorted(features_by_term(), key=len, reverse=True))
    opening = rf"(?<![^,])(?:(?:{terms}) )?(?:(?:{_LINKING_WORDS}) )*"
    return re.compile(rf"{opening}| (?:{terms})(?![^,])")


def _row(cells: list[str]) -> Toponym:
    position = required_position(cells[4], cells[5])
    if not (cells[0].isdecimal() and (cells[14] or "0").lstrip("-").isdecimal()):
        raise ValueError(
            message(
                'its number "{number}" or its population "{population}" is no number',
                number=cells[0],
                population=cells[14],
            )
        )
    countries = (cells[8], *filter(None, cells[9].split(",")))
    divisions, population = tuple(cells[10:14]), int(cells[14] or 0)
    return Toponym(
        cells[0], cells[1], position, cells[6], cells[7], countries, divisions, population
    )


@cache
def _codes_used() -> frozenset[str]:
    return COUNTRIES.union(
        MUNICIPALITIES, ["CONT"], *(f.codes for f in features_by_term().values())
    )
