"""Opens files, folders, streams and archives as a series of named byte streams."""

import codecs
import gzip
import io
import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple, cast

from rameau_skos._documents import harvest_folder, release_folder
from rameau_skos._documents.origins import Damage, Origin
from rameau_skos._documents.streams import STREAM_ERRORS, Expansion, peek, replay
from rameau_skos._support.errors import InputError

_MANIFESTS = {
    release_folder.MANIFEST: release_folder.FORMAT,
    harvest_folder.MANIFEST: harvest_folder.FORMAT,
}
_WIDE = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Document(NamedTuple):
    name: str
    head: bytes  # the first bytes of `stream`, for telling what it is
    stream: IO[bytes]
    named: bool  # by the user, rather than found in a folder or an archive
    encoding: str | None
    # For a harvested response: the numbers of its records that a later response gave again.
    superseded: frozenset[str] | None = None


def open_path(path: Path, encoding: str | None) -> Iterator[Document | Damage]:
    try:
        yield from _walk(path, encoding, set()) if path.is_dir() else _open(path, True, encoding)
    except OSError as error:
        raise _unreadable(path, error) from None


def require(path: Path) -> None:
    """Fails as opening it would if it is not there. A pipe is left unread."""
    try:
        path.stat()
    except OSError as error:
        raise _unreadable(path, error) from None


def _unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"{_printable(error.filename or path)}: {error.strerror}.")


def open_stream(stream: IO[bytes] | IO[str], encoding: str | None) -> Iterator[Document | Damage]:
    name = getattr(stream, "name", None)
    name = _printable(name) if isinstance(name, str) else "<stream>"
    if isinstance(stream.read(0), str):
        stream, encoding = replay(stream), None
    return _unpack(cast(IO[bytes], stream), name, True, encoding)


def _open(path: Path, named: bool, encoding: str | None) -> Iterator[Document | Damage]:
    with path.open("rb") as stream:
        yield from _unpack(stream, _printable(path), named, encoding)


def _walk(folder: Path, encoding: str | None, seen: set[Path]) -> Iterator[Document | Damage]:
    if release_folder.is_release(folder):
        yield from _open(release_folder.dump_of(folder), False, None)
        return
    if harvest_folder.is_harvest(folder):
        yield from _responses(folder, encoding)
        return
    seen.add(folder.resolve())
    for path in sorted(folder.iterdir()):
        if _is_hidden(path.name):
            continue
        if not path.is_dir():
            yield from _open(path, False, encoding)
        elif path.resolve() not in seen:
            yield from _walk(path, encoding, seen)


def _responses(folder: Path, encoding: str | None) -> Iterator[Document | Damage]:
    for fetch in harvest_folder.read_harvest(folder).readable(folder):
        for gap in fetch.gaps:
            yield Damage(Origin(_printable(folder)), f"the harvest is incomplete: {gap}")
        for name, numbers in fetch.responses.items():
            for opened in _open(folder / fetch.folder / name, False, encoding):
                if isinstance(opened, Document):
                    opened = opened._replace(superseded=frozenset(numbers))
                yield opened


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def _printable(path: str | Path) -> str:
    return os.fsencode(path).decode(errors="backslashreplace")


def _unpack(
    stream: IO[bytes], name: str, named: bool, encoding: str | None, within: Expansion | None = None
) -> Iterator[Document | Damage]:
    try:
        head, stream = peek(stream)
        if not head.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
            yield _as_narrow_text(Document(name, head, stream, named, encoding))
            return
        expansion = within or Expansion()
        stream = stream if within else expansion.packed(stream)
        with expansion.one_deeper():
            if head.startswith(b"PK"):
                yield from _members(stream, name, encoding, expansion)
            else:
                inner = expansion.unpacked(cast(IO[bytes], gzip.GzipFile(fileobj=stream)))
                yield from _unpack(inner, name, named, encoding, expansion)
    except STREAM_ERRORS as error:
        yield Damage(Origin(name), f"it cannot be unpacked or decoded: {error}")


def _members(
    stream: IO[bytes], name: str, encoding: str | None, expansion: Expansion
) -> Iterator[Document | Damage]:
    # A zip file's directory is at its end, and the stream may be a pipe.
    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(stream, copy)
        with zipfile.ZipFile(copy) as archive:
            if kind := _folder_of_ours(archive):
                # Read as loose files, its graph would come many times, or its gaps go unseen.
                yield Damage(
                    Origin(name), f"it holds a {kind} folder, which must be unpacked first"
                )
                return
            for member in sorted(archive.infolist(), key=lambda member: member.filename):
                parts = PurePosixPath(member.filename).parts
                if member.is_dir() or any(_is_hidden(part) for part in parts if part != ".."):
                    continue
                expansion.check()
                full_name = f"{name}/{member.filename}"
                try:
                    inner = archive.open(member)
                except (RuntimeError, zipfile.BadZipFile) as error:
                    cause = "it is encrypted" if member.flag_bits & 1 else error
                    yield Damage(Origin(full_name), f"it cannot be unpacked: {cause}")
                    continue
                with inner:
                    yield from _unpack(
                        expansion.unpacked(inner), full_name, False, encoding, expansion
                    )


def _folder_of_ours(archive: zipfile.ZipFile) -> str | None:
    for member in archive.infolist():
        kind = _MANIFESTS.get(PurePosixPath(member.filename).name)
        if kind and not member.flag_bits & 1:
            with archive.open(member) as manifest:
                if kind.encode() in manifest.read(200):
                    return kind
    return None


def _as_narrow_text(document: Document) -> Document:
    """Drop a byte order mark, and turn UTF-16 and UTF-32 into UTF-8."""
    head, stream, encoding = document.head, document.stream, document.encoding
    if head.startswith(codecs.BOM_UTF8):
        stream.read(3)
        return document._replace(head=head[3:])
    wide = next((name for mark, name in _WIDE if head.startswith(mark)), None)
    if not wide and encoding and encoding.startswith(("utf-16", "utf-32")):
        wide = encoding
    if not wide and len(head) >= 8 and head[:8].count(0) == 4:
        wide = {b"\0" * 4: "utf-16-le"}.get(head[1:8:2]) or {b"\0" * 4: "utf-16-be"}.get(head[:8:2])
    if not wide:
        return document
    head, stream = peek(replay(io.TextIOWrapper(stream, wide, newline="")))
    return document._replace(head=head, stream=stream, encoding=None)
