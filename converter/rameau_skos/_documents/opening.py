"""Opens files, folders, streams and archives as a series of named byte streams."""

import codecs
import io
import os
import re
import shutil
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import IO, NamedTuple, cast

from rameau_skos._documents import archives, harvest_folder, release_folder
from rameau_skos._documents.archives import Member
from rameau_skos._documents.origins import Damage, Origin
from rameau_skos._documents.streams import STREAM_ERRORS, Expansion, of_blocks, peek, replay
from rameau_skos._documents.versions import open_input
from rameau_skos._documents.xml_root import declared_encoding
from rameau_skos._support.errors import InputError
from rameau_skos._support.file_names import entries_of, is_system_file
from rameau_skos._support.language import message, tr
from rameau_skos._support.temporary import TemporaryFolder

_MANIFESTS = {
    release_folder.MANIFEST: release_folder.FORMAT,
    harvest_folder.MANIFEST: harvest_folder.FORMAT,
}
# These are zip files, each known by one of its members.
_OFFICE = {
    "word/document.xml": message(
        "it holds {content}, not records", content=message("a Word document")
    ),
    "xl/workbook.xml": message(
        "it is a workbook, which is read only as a table, in a file of its own"
    ),
    "META-INF/manifest.xml": message(
        "it is an OpenDocument file, which is read only as a table, in a file of its own"
    ),
}
_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Document(NamedTuple):
    """A file of the input, unpacked and ready to be read once."""

    name: str
    head: bytes  # the first bytes of `stream`, for telling what it is
    stream: IO[bytes]
    named: bool  # by the user, rather than found in a folder or an archive
    encoding: str | None
    # For a harvested response: the numbers of its records that a later response gave again.
    superseded: frozenset[str] | None = None
    # What the file has, and `stream` no longer: a byte order mark, and UTF-16 or UTF-32.
    byte_order_mark: bytes = b""
    wide_encoding: str | None = None


def open_path(path: Path, encoding: str | None) -> Iterator[Document | Damage]:
    try:
        yield from _walk(path, encoding, set()) if path.is_dir() else _open(path, True, encoding)
    except OSError as error:
        raise _unreadable(path, error) from None


def documents_in(path: Path) -> Generator[Document, None, None]:
    """Open a file that is of no use unless it is whole, and so raise InputError at any damage."""
    for opened in open_path(path, None):
        if isinstance(opened, Damage):
            raise InputError(tr("{place}: {cause}.", place=opened.origin.file, cause=opened.cause))
        yield opened


def require(path: Path) -> None:
    """Refuse a path that is not there, as opening it would. A pipe is left unread."""
    try:
        path.stat()
    except OSError as error:
        raise _unreadable(path, error) from None


def _unreadable(path: Path, error: OSError) -> InputError:
    place = _printable(error.filename or path)
    return InputError(tr("{place}: {cause}.", place=place, cause=error))


def open_stream(stream: IO[bytes] | IO[str], encoding: str | None) -> Iterator[Document | Damage]:
    name = getattr(stream, "name", None)
    name = _printable(name) if isinstance(name, str) else "<stream>"
    if isinstance(stream.read(0), str):
        stream, encoding = of_blocks(_in_utf8(cast(IO[str], stream))), None
    return _unpack(cast(IO[bytes], stream), name, True, encoding)


def _in_utf8(text: IO[str]) -> Iterator[bytes]:
    """Encode a stream of text, and have its XML declaration name the encoding that it now has."""
    for rank, piece in enumerate(iter(lambda: text.read(io.DEFAULT_BUFFER_SIZE), "")):
        block = piece.encode(errors="surrogateescape")
        if not rank and (declared := declared_encoding(block)):
            block = block[: declared.start(1)] + b"UTF-8" + block[declared.end(1) :]
        yield block


def _open(
    path: Path, named: bool, encoding: str | None, within: Expansion | None = None
) -> Iterator[Document | Damage]:
    # What is `within` an archive is only a temporary copy of part of the input.
    with path.open("rb") if within else open_input(path) as stream:
        yield from _unpack(stream, _printable(path), named, encoding, within)


def _walk(folder: Path, encoding: str | None, seen: set[Path]) -> Iterator[Document | Damage]:
    if release_folder.is_release(folder) or harvest_folder.is_harvest(folder):
        yield from _open_release_or_harvest(folder, encoding, named=not seen)
        return
    seen.add(folder.resolve())
    for path in entries_of(folder):
        if _is_hidden(path.name):
            continue
        if not path.is_dir():
            yield from _open(path, False, encoding)
        elif path.resolve() not in seen:
            yield from _walk(path, encoding, seen)


def _open_release_or_harvest(
    folder: Path, encoding: str | None, within: Expansion | None = None, *, named: bool = False
) -> Iterator[Document | Damage]:
    """Open the dump of a release, or the responses of a harvest.

    Read as loose files, a release would give its graph many times, and a harvest hide its gaps.
    """
    if release_folder.is_release(folder):
        yield from _open(release_folder.dump_of(folder), named, None, within)
        return
    for fetch in harvest_folder.read_harvest(folder).readable(folder):
        for gap in fetch.gaps:
            cause = message("the harvest is incomplete: {gap}", gap=gap)
            yield Damage(Origin(_printable(folder)), cause)
        for name, numbers in fetch.responses.items():
            for opened in _open(folder / fetch.folder / name, False, encoding, within):
                if isinstance(opened, Document):
                    opened = opened._replace(superseded=frozenset(numbers))
                yield opened


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or is_system_file(name)


def _printable(path: str | Path) -> str:
    return os.fsencode(path).decode(errors="backslashreplace")


def _unpack(
    stream: IO[bytes], name: str, named: bool, encoding: str | None, within: Expansion | None = None
) -> Iterator[Document | Damage]:
    """Yield a stream as one document, or else the documents that are packed in it."""
    try:
        head, stream = peek(stream)
        decompress = archives.decompressor(head)
        if not decompress and not archives.is_archive(head):
            yield _as_narrow_text(Document(name, head, stream, named, encoding))
            return
        expansion = within or Expansion()
        stream = stream if within else expansion.packed(stream)
        with expansion.one_deeper():
            if decompress:
                inner = expansion.unpacked(decompress(stream))
                yield from _unpack(inner, name, named, encoding, expansion)
            else:
                with archives.members_of(head, stream) as members:
                    yield from _members(members, name, encoding, expansion)
    except STREAM_ERRORS as error:
        yield Damage(
            Origin(name), message("it cannot be unpacked or decoded: {error}", error=error)
        )


def _members(
    members: list[Member], name: str, encoding: str | None, expansion: Expansion
) -> Iterator[Document | Damage]:
    if office := next(filter(None, (_OFFICE.get(member.name) for member in members)), None):
        yield Damage(Origin(name), office)
        return
    members = [member for member in members if not any(map(_is_hidden, _parts(member)))]
    for manifest in list(filter(_is_manifest, members)):
        folder = _parts(manifest)[:-1]
        inside = [member for member in members if _parts(member)[: len(folder)] == folder]
        members = [member for member in members if _parts(member)[: len(folder)] != folder]
        if inside:
            yield from _packed_folder(inside, manifest, name, encoding, expansion)
    for member in members:
        # A tar archive takes its members' full room, which has been counted.
        if member.expands:
            expansion.check()
        full_name = f"{name}/{member.name}"
        try:
            inner = member.open()
        except STREAM_ERRORS as error:
            yield Damage(Origin(full_name), message("it cannot be unpacked: {error}", error=error))
            continue
        with inner:
            stream = expansion.unpacked(inner) if member.expands else inner
            yield from _unpack(stream, full_name, False, encoding, expansion)


def _parts(member: Member) -> tuple[str, ...]:
    """Split a member's path, and drop all that could lead out of the archive."""
    parts = re.split(r"[/\\:]", member.name)
    return tuple(part for part in parts if part.strip(". "))


def _is_manifest(member: Member) -> bool:
    if kind := _MANIFESTS.get("".join(_parts(member)[-1:])):
        with suppress(*STREAM_ERRORS), member.open() as manifest:
            return kind.encode() in manifest.read(200)
    return False


def _packed_folder(
    members: list[Member], manifest: Member, name: str, encoding: str | None, expansion: Expansion
) -> Iterator[Document | Damage]:
    """Unpack a release or a harvest, so that it is checked and read as any other."""
    *parents, manifest_name = _parts(manifest)
    shown = "/".join([name, *parents])
    with closing(TemporaryFolder()) as folder:

        def unpack(*names: str) -> None:
            """Unpack the members that have these names, or with none all of them."""
            for member in members:
                parts = _parts(member)[len(parents) :]
                if not names or "/".join(parts) in names:
                    path = folder.path.joinpath(*parts)
                    path.parent.mkdir(parents=True, exist_ok=True)
                    with member.open() as source, path.open("wb") as target:
                        shutil.copyfileobj(expansion.unpacked(source), target)

        if manifest_name == harvest_folder.MANIFEST:
            unpack()
        else:
            unpack(release_folder.MANIFEST, release_folder.CHECKSUMS)
            unpack(release_folder.dump_name(folder.path))

        def renamed(text: str) -> str:
            return text.replace(_printable(folder.path), shown)

        try:
            for opened in _open_release_or_harvest(folder.path, encoding, expansion):
                if isinstance(opened, Document):
                    yield opened._replace(name=renamed(opened.name))
                else:
                    yield opened._replace(origin=Origin(renamed(opened.origin.file)))
        except InputError as error:
            raise InputError(renamed(str(error))) from None
        except OSError as error:
            raise InputError(renamed(str(_unreadable(folder.path, error)))) from None


def _as_narrow_text(document: Document) -> Document:
    """Drop a byte order mark, and turn UTF-16 and UTF-32 into UTF-8."""
    head, stream = document.head, document.stream
    if head.startswith(codecs.BOM_UTF8):
        stream.read(3)
        return document._replace(head=head[3:], byte_order_mark=codecs.BOM_UTF8)
    mark = next(filter(head.startswith, _WIDE_MARKS), b"")
    wide = _WIDE_MARKS.get(mark) or _unmarked_wide_encoding(head, document.encoding)
    if not wide:
        return document
    head, stream = peek(replay(io.TextIOWrapper(stream, wide, newline="")))
    if wide in ("utf-16", "utf-32"):
        wide += "-be" if mark.endswith(b"\xff") else "-le"
    return document._replace(
        head=head, stream=stream, encoding=None, byte_order_mark=mark, wide_encoding=wide
    )


def _unmarked_wide_encoding(head: bytes, forced: str | None) -> str | None:
    if forced and forced.startswith(("utf-16", "utf-32")):
        return forced
    # In UTF-16, every other byte of ASCII text is zero.
    if len(head) >= 8 and head[:8].count(0) == 4:
        if not any(head[1:8:2]):
            return "utf-16-le"
        if not any(head[:8:2]):
            return "utf-16-be"
    return None
