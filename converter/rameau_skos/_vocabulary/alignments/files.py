"""Reads a file of alignments: SSSOM, RDF or a table of two columns."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from rameau_skos._documents.opening import Document, documents_in
from rameau_skos._documents.streams import STREAM_ERRORS
from rameau_skos._marc.carriers import detect
from rameau_skos._model.spelling import UnwritableError, clean
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._rdf.reading import RdfFile
from rameau_skos._rdf.terms import DCTERMS, GEO, RS, Statement, is_blank
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr
from rameau_skos._support.saved_text import decode_saved_text
from rameau_skos._tables.cells import Row
from rameau_skos._tables.reading import SEPARATORS
from rameau_skos._vocabulary.alignments import sssom
from rameau_skos._vocabulary.alignments.stated import RELATIONS, AlignmentFile, StatedMatch
from rameau_skos._vocabulary.blocks import by_predicate
from rameau_skos._vocabulary.concepts import texts
from rameau_skos._vocabulary.whereabouts import position_of

_OF_A_TARGET = (GEO + "lat", GEO + "long", RS + "inseeCode")
# Two addresses on a line are a table, although they open as N-Triples do.
_TWO_ADDRESSES = re.compile(rb"\s*<[^<>\s]+>[\t;,]<[^<>\s]+>[ \t]*(?:[\r\n]|$)")
_AS_IN_SPARQL_RESULTS = re.compile(r'<(.*)>|"(.*)"')
_IDENTIFIER = re.compile(r"\S*(?:[0-9]|://)\S*")


def read_alignments(path: Path) -> Iterator[AlignmentFile]:
    for document in documents_in(path):
        is_rdf = detect.holds_rdf(document.head)
        is_table = not is_rdf or _TWO_ADDRESSES.match(document.head)
        yield _read_table(document) if is_table else _read_rdf(document)


def _read_rdf(document: Document) -> AlignmentFile:
    matches, licenses = [], set()
    described: dict[str, list[Statement]] = {}
    with ExitStack() as cleanup:
        for (subject, predicate, value), line in RdfFile(document, cleanup).triples():
            if predicate in _OF_A_TARGET:
                described.setdefault(subject, []).append((predicate, value))
            elif not isinstance(value, str) or is_blank(value):
                if predicate in RELATIONS:
                    raise InputError(
                        tr(
                            "{where}: a match of <{subject}> has no URI for a target.",
                            where=f"{document.name}:{line}" if line else document.name,
                            subject=subject,
                        )
                    )
            elif predicate in RELATIONS:
                matches.append(StatedMatch(subject, RELATIONS[predicate], value, line))
            elif predicate == DCTERMS + "license" and is_web_address(value):
                licenses.add(value)
    if not matches:
        raise InputError(tr("{name} holds no SKOS match and no owl:sameAs.", name=document.name))

    def located(match: StatedMatch) -> StatedMatch:
        about = by_predicate(described.get(match.object) or described.get(match.subject, ()))
        insee = min(texts(about, RS + "inseeCode"), default="")
        return match._replace(position=position_of(about), insee=insee)

    license = licenses.pop() if len(licenses) == 1 else ""
    return AlignmentFile(document.name, list(map(located, matches)), license=license)


def _read_table(document: Document) -> AlignmentFile:
    name = document.name
    try:
        text = re.sub("\r\n?", "\n", decode_saved_text(document.stream.read()))
        comments, lines = _lines(text.replace("\ufeff", "").rstrip("\x1a"))
    except (*STREAM_ERRORS, csv.Error, UnwritableError) as error:
        raise InputError(
            tr(
                "{name} cannot be read as SSSOM, RDF or a table of two columns: {error}.",
                name=name,
                error=error,
            )
        ) from None
    for rank, (_, cells) in enumerate(lines):
        if sssom.is_header(cells) and len(cells) > 2:
            return sssom.read_sssom(name, comments, lines[rank], lines[rank + 1 :])

    # A title and the names of the columns can stand before the first pair.
    starts = (n for n, (_, cells) in enumerate(lines) if _is_pair(cells))
    if (start := next(starts, None)) is None:
        raise InputError(
            tr(
                "{name} is not SSSOM, RDF or a table of two columns: no line holds just two "
                "identifiers.",
                name=name,
            )
        )
    matches = []
    for rank, (line, cells) in enumerate(lines):
        has_identifier = any(map(_IDENTIFIER.fullmatch, cells))
        is_heading = rank < start and (len(cells) == 1 or not has_identifier)
        if len(cells) > 2 and not is_heading:
            raise InputError(
                tr(
                    "{name}:{line}: it has {count} cells, and must have two.",
                    name=name,
                    line=line,
                    count=len(cells),
                )
            )
        # An empty second cell says that there is no match.
        if len(cells) == 2 and not is_heading:
            subject, target = map(_bare, cells)
            matches.append(StatedMatch(subject, "exact", target, line))
        elif not is_heading and re.search(f"[ {SEPARATORS}]", cells[0]):
            raise InputError(
                tr(
                    "{name}:{line}: its cells are not separated as the others are.",
                    name=name,
                    line=line,
                )
            )
    return AlignmentFile(name, matches)


def _lines(text: str) -> tuple[list[str], list[Row]]:
    """Return the comments, and the other lines without the empty cells around the table."""
    sample = [line for line in text[:20_000].split("\n") if not line.lstrip('"').startswith("#")]
    separator = max(SEPARATORS, key=lambda sign: sum(sign in line for line in sample))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=False)
    comments, lines = [], []
    for cells in reader:
        while cells and not cells[-1].strip():
            cells.pop()
        if cells and cells[0].startswith("#"):
            comments.append(separator.join(cells))
        elif cells:
            lines.append(Row(reader.line_num, list(map(clean, cells))))
    table = [cells for _, cells in lines if len(cells) > 1]
    margin = min((next(n for n, cell in enumerate([*c, "."]) if cell) for c in table), default=0)
    return comments, [Row(line, cells[margin:] or cells) for line, cells in lines]


def _is_pair(cells: list[str]) -> bool:
    return len(cells) == 2 and all(map(_IDENTIFIER.fullmatch, cells))


def _bare(cell: str) -> str:
    match = _AS_IN_SPARQL_RESULTS.fullmatch(cell)
    return match[1] or match[2] or "" if match else cell
