"""Reads any input, whatever its carrier, as one series of records."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeAlias, cast

from rameau_skos._documents.opening import Document, open_path, open_stream
from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._documents.streams import STREAM_ERRORS
from rameau_skos._documents.xml_root import xml_root
from rameau_skos._marc.carriers import detect
from rameau_skos._marc.carriers.encoding import ISO5426, WINDOWS, Decoder, canonical_encoding
from rameau_skos._marc.carriers.other_content import OtherContent, not_records, unread_form
from rameau_skos._marc.carriers.pymarc_records import from_pymarc
from rameau_skos._marc.records import Frame, Item, Record, Withdrawal, parsed
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import message, tr

if TYPE_CHECKING:
    import pymarc

Source: TypeAlias = "str | os.PathLike[str] | IO[bytes] | IO[str] | pymarc.Record"
Sources: TypeAlias = "Source | Iterable[Source | None]"

# Each carrier's module, which is imported when a file needs it.
READERS = {
    "iso2709": "iso2709",
    "xml": "xml_envelope",
    "text": "pasted_text",
    "marcmaker": "marcmaker",
    "json": "marcjson",
    "aleph": "aleph",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")


def open_sources(sources: Sources, encoding: str | None) -> Iterator[Document | Record | Damage]:
    encoding = canonical_encoding(encoding) if encoding else None
    position = 0
    for source in [sources] if _is_single(sources) else cast(Iterable[object], sources):
        if isinstance(source, Document | Record):  # which `fix` checks again
            yield source
        elif isinstance(source, str | os.PathLike):
            yield from open_path(Path(source), encoding)
        elif hasattr(source, "read"):
            yield from open_stream(cast(IO[bytes], source), encoding)
        elif source is None or hasattr(source, "leader"):
            position += 1
            yield from_pymarc(cast("pymarc.Record | None", source), position, encoding)
        else:
            raise UsageError(
                tr(
                    "Cannot read a {kind}: give paths, streams or pymarc records.",
                    kind=type(source).__name__,
                )
            )


def _is_single(sources: object) -> bool:
    # Strings, streams and pymarc records can all be iterated over.
    if isinstance(sources, str | bytes) or not isinstance(sources, Iterable):
        return True
    return hasattr(sources, "read") or hasattr(sources, "leader")


def read_items(
    opened: Iterable[Document | Record | Damage], carrier: str | None = None
) -> Iterator[Item]:
    return parsed(read_frames(opened, carrier))


def read_frames(
    opened: Iterable[Document | Record | Damage], carrier: str | None = None
) -> Iterator[Item | Frame]:
    """Leaves the records unparsed where the carrier can frame them without that."""
    if carrier and carrier not in READERS:
        raise UsageError(
            tr(
                'Unknown carrier "{carrier}". Use one of: {choices}.',
                carrier=carrier,
                choices=", ".join(READERS),
            )
        )
    for source in opened:
        if isinstance(source, Document):
            yield from _read(source, carrier or detect.content_of(source.head))
        else:
            yield source


def read_as(carrier: str, stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item | Frame]:
    reader = import_module(f"{__package__}.{READERS[carrier]}")
    return cast(Iterator[Item | Frame], reader.read(stream, file, decoder))


def _read(document: Document, carrier: str | OtherContent) -> Iterator[Item | Frame]:
    origin = Origin(document.name)
    if isinstance(carrier, OtherContent):
        yield _no_records(document, carrier)
        return
    decoder = decoder_for(document, carrier)
    last = None
    try:
        items = read_as(carrier, document.stream, document.name, decoder)
        for item in parsed(items) if document.superseded else items:
            last = item
            if document.superseded is None or not _is_settled(item, document.superseded):
                yield item
    except STREAM_ERRORS as error:
        if last and (position := last.origin.position):
            cause = message(
                "the rest of the file after record {position} cannot be read: {error}",
                position=position,
                error=error,
            )
        else:
            cause = message("the rest of the file cannot be read: {error}", error=error)
        yield Damage(origin, cause)
        return
    if last is None:
        root = xml_root(document.head) if carrier == "xml" else ""
        yield _no_records(
            document,
            not_records(
                message("XML with the root <{root}>", root=root) if root else message("other data")
            ),
        )
    yield from decoder.notices(document.name)


def _is_settled(item: Item | Frame, superseded: frozenset[str]) -> bool:
    """Whether the harvest has a later version of it, or has itself listed it as missing."""
    if isinstance(item, Damage):
        return item.is_servers or item.number in superseded
    if isinstance(item, Record):
        return (item.control("001") or "").strip() in superseded
    return isinstance(item, Withdrawal) and item.identifier in superseded


def _no_records(document: Document, content: OtherContent) -> Damage | Notice:
    if not content.is_certain:
        content = unread_form(document.head) or content
    if document.named or content.may_hide_records:
        return Damage(Origin(document.name), content.cause)
    return Notice(Origin(document.name), message("passed over: {cause}", cause=content.cause))


def decoder_for(document: Document, carrier: str) -> Decoder:
    forced = document.encoding
    declared = _DECLARED.match(document.head)
    if declared and not forced:
        with suppress(UsageError):
            name = canonical_encoding(declared[1].decode())
            # These are what files claim by default, so they are checked like undeclared ones.
            if not name.startswith(("utf", "ascii", WINDOWS, ISO5426)) and name != "iso8859-1":
                forced = name
    legacy = ISO5426 if carrier == "iso2709" else WINDOWS
    return Decoder(document.head, forced=forced, legacy=legacy)
