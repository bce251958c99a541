"""Reads the files of alignments: SSSOM, RDF or tables of two columns."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rameau_skos._documents.opening import Document, documents_in
from rameau_skos._documents.streams import STREAM_ERRORS
from rameau_skos._documents.versions import open_input
from rameau_skos._marc.carriers import detect
from rameau_skos._model.spelling import clean
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._rdf.reading import RdfFile
from rameau_skos._rdf.terms import DCTERMS, GEO, RS, Statement, is_blank
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr
from rameau_skos._support.saved_text import decode_saved_text
from rameau_skos._tables.cells import Row
from rameau_skos._tables.reading import (
    IsHeader,
    NoHeaderError,
    SeveralSheetsError,
    Table,
    read_table,
)
from rameau_skos._tables.writing import unguarded
from rameau_skos._vocabulary.alignments import pairs, sssom
from rameau_skos._vocabulary.alignments.listing import is_metadata, set_name
from rameau_skos._vocabulary.alignments.rows import at_line, first_cell, is_comment
from rameau_skos._vocabulary.alignments.stated import RELATIONS, AlignmentFile, Reason, StatedMatch
from rameau_skos._vocabulary.blocks import by_predicate
from rameau_skos._vocabulary.concepts import texts
from rameau_skos._vocabulary.whereabouts import position_of

_OF_A_TARGET = (GEO + "lat", GEO + "long", RS + "inseeCode")
# Two addresses on a line are a table, although they open as N-Triples do.
_TWO_ADDRESSES = re.compile(rb"\s*<[^<>\s]+>[\t;,]<[^<>\s]+>[ \t]*(?:[\r\n]|$)")
_JSON = re.compile(rb'[\s\[]*\{\s*"')
_KEY_OF_SSSOM = re.compile(rb'"(?:mapping_set_id|predicate_id|mapping_justification)"\s*:')


class _Saved(NamedTuple):
    name: str
    data: bytes


def read_alignments(paths: Iterable[Path]) -> list[AlignmentFile]:
    """Read the files that `alignment_files` has listed."""
    # A table waits, since its metadata can come after it.
    found: list[AlignmentFile | _Saved] = []
    metadata: dict[str, _Saved] = {}
    for document in (document for path in paths for document in _documents(path)):
        name = document.name
        if is_metadata(name):
            metadata.setdefault(set_name(name), _Saved(name, _content(document)))
        elif _JSON.match(document.head):
            found.append(_read_json(document))
        elif detect.holds_rdf(document.head) and not _TWO_ADDRESSES.match(document.head):
            found.append(_read_rdf(document))
        else:
            found.append(_Saved(name, _content(document)))
    for unused in sorted(metadata.keys() - {set_name(each.name) for each in found}):
        raise InputError(
            tr(
                "{name} is YAML, which is only read as the metadata of an SSSOM table of the "
                "same name. Give that table.",
                name=metadata[unused].name,
            )
        )
    return [
        each
        if isinstance(each, AlignmentFile)
        else _read_rows(*each, metadata.get(set_name(each.name)))
        for each in found
    ]


def _documents(path: Path) -> Iterator[Document]:
    """Unpack a file, unless it is a workbook, which is an archive too."""
    if _is_workbook(path):
        with open_input(path) as file:
            yield Document(str(path), b"", file, named=True, encoding=None)
    else:
        yield from documents_in(path)


def _is_workbook(path: Path) -> bool:
    # A pipe can be read only once. What cannot be opened is refused by the next reader.
    if path.is_file():
        with suppress(*STREAM_ERRORS), zipfile.ZipFile(path) as archive:
            return not {"xl/workbook.xml", "content.xml"}.isdisjoint(archive.namelist())
    return False


def _content(document: Document) -> bytes:
    try:
        return document.stream.read()
    except STREAM_ERRORS as error:
        raise InputError(
            tr("{name} cannot be read to its end: {error}.", name=document.name, error=error)
        ) from None


def _other_form(name: str, form: str) -> InputError:
    return InputError(
        tr(
            "{name} is SSSOM as {form}, which is not read. Give the same set as a table, in a "
            ".sssom.tsv file.",
            name=name,
            form=form,
        )
    )


def _read_json(document: Document) -> AlignmentFile:
    if _KEY_OF_SSSOM.search(data := _content(document)):
        raise _other_form(document.name, "JSON")
    if not detect.holds_rdf(document.head):
        raise InputError(
            tr(
                "{name} is JSON, which is not read. Give SSSOM as a table, RDF or a table of two "
                "columns.",
                name=document.name,
            )
        )
    return _read_rdf(document._replace(stream=io.BytesIO(data)))


def _read_rdf(document: Document) -> AlignmentFile:
    matches, licenses = [], set()
    described: dict[str, list[Statement]] = {}
    with ExitStack() as cleanup:
        for (subject, predicate, value), line in RdfFile(document, cleanup).triples():
            # Such a file can state its matches plainly too, but not which are rejected.
            if predicate.startswith(sssom.SSSOM):
                raise _other_form(document.name, "RDF")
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
                matches.append(StatedMatch(line, subject, RELATIONS[predicate], value))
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


def _read_rows(name: str, data: bytes, beside: _Saved | None) -> AlignmentFile:
    table = _table(name, data)
    above, lines = _filled(name, table.above), _filled(name, [table.header, *table.rows])
    # Under the header, such a line is a row that was put aside, or a spreadsheet's #N/A.
    comments = (row for row in lines if is_comment(row.cells))
    aside = [StatedMatch(n, first_cell(cells), objection=Reason.COMMENT) for n, cells in comments]
    lines = [row for row in lines if not is_comment(row.cells)]
    if sssom.is_header(table.header.cells):
        above = [row for row in above if not is_comment(row.cells)]
        file = sssom.read_sssom(name, _metadata(name, table, beside), above, lines[0], lines[1:])
    else:
        file = pairs.read_pairs(name, above, lines, table.separator)
    remarks = (*file.remarks, *table.notes)
    return file._replace(rows=[*file.rows, *aside], remarks=remarks)


def _table(name: str, data: bytes) -> Table:
    """Find the header of SSSOM, or else the first match, since two columns need no header."""
    # The first rows can all lack their match.
    for is_match in (pairs.is_pair, pairs.has_identifier):
        try:
            return read_table(name, data, partial(_opens_table, is_match), may_be_ragged=True)
        except NoHeaderError:
            continue
        except SeveralSheetsError as error:
            advice = tr("Save each sheet that is to be merged as a file of its own.")
            raise InputError(f"{error} {advice}") from None
    raise pairs.no_pairs(name)


def _opens_table(is_match: IsHeader, cells: list[str]) -> bool:
    if is_comment(cells) or pairs.is_miscut(cells):
        return False
    return sssom.is_header(cells) or is_match(list(map(unguarded, cells)))


def _filled(name: str, rows: list[Row]) -> list[Row]:
    """Clean the rows that hold something, and drop the empty cells at their end."""
    filled = []
    for line, cells in rows:
        with at_line(name, line):
            cells = [clean(unguarded(cell)) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        filled += [Row(line, cells)] if cells else []
    return filled


def _metadata(name: str, table: Table, beside: _Saved | None) -> sssom.Metadata:
    """Read the lines that start with #, and the file beside the table unless they suffice."""
    # A spreadsheet can have cut such a line into cells.
    separator = table.separator or ","
    comments = (separator.join(cells) for _, cells in table.above if is_comment(cells))
    embedded = sssom.parse_metadata(name, [line.strip(separator + " ")[1:] for line in comments])
    if not beside or "curie_map" in embedded:
        return embedded
    name, data = beside
    try:
        return sssom.parse_metadata(name, decode_saved_text(data).splitlines()) | embedded
    except UnicodeError as error:
        raise InputError(
            tr("{path} cannot be read: {error}. Save it in UTF-8.", path=name, error=error)
        ) from None
