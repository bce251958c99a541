"""Writes the edited files of records as one file: whole, or only some of their records."""

import codecs
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import IO, Literal

from rameau_skos._documents.origins import Damage, Notice
from rameau_skos._documents.xml_root import declared_encoding
from rameau_skos._fixing.mending import RecordPosition
from rameau_skos._marc.carriers.reader import read_frames
from rameau_skos._marc.carriers.write_back import RecordFile
from rameau_skos._marc.records import Withdrawal
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr


def check_joinable(copies: Sequence[RecordFile]) -> None:
    first = copies[0]
    unlike = [(copy, first) for copy in copies if _declared_form(copy) != _declared_form(first)]
    if len(copies) > 1 and not first.carrier.encoding_declared_by:
        by_encoding = {_actual_encoding(copy): copy for copy in copies}
        if {"unicode", "older"} <= by_encoding.keys():
            unlike.append((by_encoding["older"], by_encoding["unicode"]))
    if unlike:
        one, other = unlike[0]
        raise UsageError(
            tr(
                "{first} and {second} differ in their carrier or their encoding, and cannot be "
                "one file. Give each a run of its own.",
                first=one.name,
                second=other.name,
            )
        )


def _declared_form(copy: RecordFile) -> tuple[str, bytes]:
    """Return a file's carrier, and the encoding that it declares if that is not Unicode."""
    declared = declared_encoding(copy.original.head)
    encoding = declared[1].lower() if declared else b""
    return copy.carrier.name, b"" if encoding.startswith(b"utf") else encoding


def _actual_encoding(copy: RecordFile) -> Literal["ascii", "unicode", "older"]:
    try:
        is_ascii = {text.isascii() for text in codecs.iterdecode(copy.blocks(), "utf-8")} <= {True}
    except UnicodeDecodeError:
        return "older"
    is_marked = copy.original.byte_order_mark or copy.original.wide_encoding
    return "ascii" if is_ascii and not is_marked else "unicode"


def write_whole(copies: Sequence[RecordFile], file: IO[bytes]) -> None:
    if len(copies) > 1 and copies[0].carrier.has_one_root:
        _write_records(copies, (data for copy in copies for data in _records(copy)), file)
    else:
        copies[0].write_alike(_end_to_end(copies), file)


def write_some(
    copies: Sequence[RecordFile],
    places: Set[RecordPosition],
    others: Iterable[bytes],
    file: IO[bytes],
) -> None:
    """Write the records at these places, and then `others`, which come from elsewhere."""
    names = {name for name, _ in places}
    records = [data for copy in copies if copy.name in names for data in _records(copy, places)]
    _write_records(copies, [*records, *others], file)


def _write_records(copies: Sequence[RecordFile], records: Iterable[bytes], file: IO[bytes]) -> None:
    first, heads = copies[0], [copy.original.head for copy in copies]
    first.write_alike(first.carrier.write_file(records, heads, first.line_end), file)


def _end_to_end(copies: Sequence[RecordFile]) -> Iterator[bytes]:
    ending = b""
    for rank, copy in enumerate(copies):
        if rank:
            yield copy.carrier.between_files(ending, copy.line_end)
        for block in copy.blocks():
            ending = block.rstrip(b" \r\n\x00\x1a") or ending
            yield block


def _records(copy: RecordFile, places: Set[RecordPosition] | None = None) -> Iterator[bytes]:
    """Yield the bytes of the records at these places, or else of all."""
    for item in read_frames([copy.document()], copy.carrier.name):
        is_wanted = places is None or (copy.name, item.origin.position) in places
        if isinstance(item, Notice) or not is_wanted:
            continue
        if isinstance(item, Damage | Withdrawal) or not item.extent:
            raise UsageError(
                tr(
                    "{name} holds a deletion or a damaged record, which would be lost if it were "
                    "joined to other files. Give it a run of its own, or use --changed-only.",
                    name=copy.name,
                )
            )
        yield copy.read(item.extent)
