"""Reads any input, whatever its carrier, as one series of records."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, cast

from rameau_skos._documents.opening import Document, open_path, open_stream
from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._documents.streams import STREAM_ERRORS
from rameau_skos._documents.xml_root import declared_encoding
from rameau_skos._marc.carriers import detect
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.encoding import (
    ASCII,
    ISO5426,
    LATIN1,
    UTF8,
    WINDOWS,
    Decoder,
    canonical_encoding,
    marc_set_of,
)
from rameau_skos._marc.carriers.other_content import OtherContent, not_records, unread_form
from rameau_skos._marc.records import (
    DamagedError,
    Frame,
    Item,
    MarcField,
    Record,
    Withdrawal,
    full_leader,
    indicators,
    parsed,
)
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import cause_of, message, tr

if TYPE_CHECKING:
    import pymarc


def open_sources(
    sources: Iterable[object], encoding: str | None
) -> Iterator[Document | Record | Damage]:
    """Open paths and streams as documents, and take pymarc's records as they are."""
    encoding = canonical_encoding(encoding) if encoding else None
    position = 0
    for source in sources:
        if isinstance(source, Document | Record):  # which `fix` checks again
            yield source
        elif isinstance(source, str | os.PathLike):
            yield from open_path(Path(source), encoding)
        elif hasattr(source, "read"):
            yield from open_stream(cast(IO[bytes], source), encoding)
        elif source is None or hasattr(source, "leader"):
            position += 1
            yield _from_pymarc(cast("pymarc.Record | None", source), position, encoding)
        else:
            kind = type(source).__name__
            raise UsageError(
                tr("Cannot read a {kind}: give paths, streams or pymarc records.", kind=kind)
            )


def _from_pymarc(
    source: "pymarc.Record | None", position: int, forced: str | None
) -> Record | Damage:
    origin = Origin("<pymarc>", position)
    if source is None:
        return Damage(origin, message("pymarc could not read it"))
    leader = full_leader(str(source.leader))
    marc_set = marc_set_of(leader)
    decoder = Decoder(b"", forced=forced, prefers_marc_set=True)

    def text(value: str | bytes | None) -> str:
        # A reader with to_unicode=False leaves the decoding to us.
        return decoder.decode(value, marc_set) if isinstance(value, bytes) else value or ""

    record = Record(leader, [], [], origin)
    try:
        for field in source.fields:
            if field.control_field:
                record.controls.append((field.tag, text(field.data)))
            else:
                pair = (field.indicator1 or " ") + (field.indicator2 or " ")
                subfields = [(code, text(value)) for code, value in field.subfields]
                record.fields.append(MarcField(field.tag, indicators(pair), subfields))
    except DamagedError as error:
        return Damage(origin, cause_of(error), record.control("001"))
    return record


def read_items(
    opened: Iterable[Document | Record | Damage], carrier: str | None = None
) -> Iterator[Item]:
    return parsed(read_frames(opened, carrier))


def read_frames(
    opened: Iterable[Document | Item], carrier: str | None = None
) -> Iterator[Item | Frame]:
    """Read as `read_items` does, but leave a record unparsed if its carrier can frame it so."""
    forced = detect.carrier_named(carrier)
    for source in opened:
        if not isinstance(source, Document):
            yield source
        elif isinstance(content := forced or detect.content_of(source.head), Carrier):
            yield from _read(source, content)
        else:
            yield without_records(source, content)


def _read(document: Document, carrier: Carrier) -> Iterator[Item | Frame]:
    decoder = decoder_for(document, carrier)
    last = None
    try:
        items = carrier.read(document.stream, document.name, decoder)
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
        yield Damage(Origin(document.name), cause)
        return
    if last is None:
        yield without_records(document, not_records(carrier.describe(document.head)))
    yield from decoder.notices(document.name)


def _is_settled(item: Item | Frame, superseded: frozenset[str]) -> bool:
    """Tell whether the harvest has a later version of it, or has itself listed it as missing."""
    if isinstance(item, Damage):
        return item.is_server_error or item.number in superseded
    if isinstance(item, Record):
        return (item.control("001") or "").strip() in superseded
    return isinstance(item, Withdrawal) and item.identifier in superseded


def without_records(document: Document, content: OtherContent) -> Damage | Notice:
    """Say what a file holds instead of records. That is damage if it should have held some."""
    if not content.is_certain:
        content = unread_form(document.head) or content
    if document.named or content.may_hide_records:
        return Damage(Origin(document.name), content.cause)
    return Notice(Origin(document.name), message("passed over: {cause}", cause=content.cause))


def decoder_for(document: Document, carrier: Carrier) -> Decoder:
    forced, declared = document.encoding, encoding_declared_in(document)
    # These are what files claim by default, so they are checked like undeclared ones.
    if not forced and declared not in (UTF8, ASCII, LATIN1, WINDOWS, ISO5426):
        forced = declared
    prefers_marc_set = carrier.encoding_declared_by == "record"
    return Decoder(document.head, forced=forced, prefers_marc_set=prefers_marc_set)


def encoding_declared_in(document: Document) -> str:
    """Return the encoding that XML declares. It is UTF-8 if none is, or any form of Unicode."""
    if declared := declared_encoding(document.head):
        with suppress(UsageError):
            name = canonical_encoding(declared[1].decode())
            return UTF8 if name.startswith("utf") else name
    return UTF8
