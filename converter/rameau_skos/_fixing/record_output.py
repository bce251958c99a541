"""Writes the edited documents as one file: whole, or only some of their records."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import IO, Literal

from rameau_skos._documents.origins import Damage, Notice
from rameau_skos._fixing.input_copies import InputCopy
from rameau_skos._fixing.mending import Place
from rameau_skos._marc.carriers.field_spans import end_of_json
from rameau_skos._marc.carriers.reader import read_frames
from rameau_skos._marc.records import Withdrawal
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

_DECLARATION = re.compile(rb"\s*(<\?xml[^>]*\?>)")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w.-]+)""")
_NAMESPACE = re.compile(rb"""\sxmlns(:[\w.-]+|)\s*=\s*("[^"]*"|'[^']*')""")
_FIRST_RECORD = re.compile(
    rb"<(?:([\w.-]+):)?(?:record|r|notice)\b[^>]*>\s*<(?:[\w.-]+:)?"
    rb"(?:leader|controlfield|datafield|l>|[cd]\d|rs>|f\s)"
)
_HAS_ONE_ROOT = ("xml", "json")


def check_joinable(copies: Sequence[InputCopy]) -> None:
    def kind(copy: InputCopy) -> tuple[str, bytes | None]:
        declared = _ENCODING.match(copy.original.head)
        return copy.editor.carrier, declared[1].lower() if declared else None

    unlike = [(copy, copies[0]) for copy in copies if kind(copy) != kind(copies[0])]
    # ISO 2709 declares a character set for each record, and XML for the file.
    if len(copies) > 1 and copies[0].editor.carrier not in ("iso2709", "xml"):
        by_encoding = {_encoding_of(copy): copy for copy in copies}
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


def _encoding_of(copy: InputCopy) -> Literal["ascii", "unicode", "older"]:
    try:
        is_ascii = {text.isascii() for text in codecs.iterdecode(copy.blocks(), "utf-8")} <= {True}
    except UnicodeDecodeError:
        return "older"
    is_marked = copy.original.byte_order_mark or copy.original.wide_encoding
    return "ascii" if is_ascii and not is_marked else "unicode"


def write_whole(copies: Sequence[InputCopy], file: IO[bytes]) -> None:
    first = copies[0]
    if len(copies) > 1 and first.editor.carrier in _HAS_ONE_ROOT:
        blocks = _joined(copies, (data for copy in copies for data in _records(copy, None)))
    else:
        blocks = _end_to_end(copies)
    _write(first, blocks, file)


def write_some(
    copies: Sequence[InputCopy], places: Set[Place], others: Iterable[bytes], file: IO[bytes]
) -> None:
    """`others` are records from elsewhere, which come last."""
    names = {name for name, _ in places}
    records = [data for copy in copies if copy.name in names for data in _records(copy, places)]
    _write(copies[0], _joined(copies, [*records, *others]), file)


def _end_to_end(copies: Sequence[InputCopy]) -> Iterator[bytes]:
    last = b""
    for rank, copy in enumerate(copies):
        if rank and copy.editor.carrier != "iso2709":
            yield copy.editor.line_end * 2
        elif last and not last.endswith(b"\x1d"):
            yield b"\x1d"  # or a record that is cut short would take in the next file's first
        for block in copy.blocks():
            last = block.rstrip(b" \r\n\x00\x1a") or last
            yield block


def _records(copy: InputCopy, places: Set[Place] | None) -> Iterator[bytes]:
    """With no `places`, all of them."""
    carrier = copy.editor.carrier
    for item in read_frames([copy.document()], carrier):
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
        data = copy.read(item.extent)
        yield data[: end_of_json(data)] if carrier == "json" else data


def _joined(copies: Sequence[InputCopy], records: Iterable[bytes]) -> Iterator[bytes]:
    carrier, line_end = copies[0].editor.carrier, copies[0].editor.line_end
    if carrier == "json":
        yield b"["
        yield from (b"," * bool(rank) + line_end + data for rank, data in enumerate(records))
        yield line_end + b"]" + line_end
    elif carrier == "xml":
        yield _opening_of_xml([copy.original.head for copy in copies], line_end)
        yield from (data + line_end for data in records)
        yield b"</collection>" + line_end
    else:
        ending = {"iso2709": b"\x1d", "aleph": line_end}.get(carrier, line_end * 2)
        yield from (data + ending for data in records)


def _namespaces(head: bytes) -> dict[bytes, bytes]:
    record = _FIRST_RECORD.search(head)
    namespaces = dict(_NAMESPACE.findall(head[: record.end() if record else None]))
    if record and record[1] and (own := namespaces.get(b":" + record[1])):
        namespaces[b""] = own
    return namespaces


def _opening_of_xml(heads: Sequence[bytes], line_end: bytes) -> bytes:
    """A collection, with the namespaces that the records had around them."""
    namespaces = _namespaces(heads[0])
    for head in heads[1:]:
        for prefix, uri in _namespaces(head).items():
            namespaces.setdefault(prefix, uri)
    declaration = _DECLARATION.match(heads[0])
    root = b"<collection%s>" % b"".join(b" xmlns%s=%s" % pair for pair in namespaces.items())
    return (declaration[1] + line_end if declaration else b"") + root + line_end


def _write(first: InputCopy, blocks: Iterator[bytes], file: IO[bytes]) -> None:
    file.write(first.original.byte_order_mark)
    if wide := first.original.wide_encoding:
        blocks = (text.encode(wide) for text in codecs.iterdecode(blocks, "utf-8"))
    for block in blocks:
        file.write(block)
