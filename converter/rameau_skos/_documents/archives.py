"""Lists the files in a zip or a tar archive, and opens compressed streams."""

import bz2
import gzip
import lzma
import re
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, TYPE_CHECKING, Any, NamedTuple, cast

from rameau_skos._documents.streams import HEAD_BYTES, STREAM_ERRORS, of_blocks
from rameau_skos._support.language import cause_of, message

if TYPE_CHECKING:
    import tarfile

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSIONS = ((b"\x1f\x8b", gzip.open), (rb"BZh\d", bz2.open), (b"\xfd7zXZ\0", lzma.open))
_BLOCK = 1 << 20


class Member(NamedTuple):
    name: str
    open: Callable[[], IO[bytes]]  # which can raise any of STREAM_ERRORS
    expands: bool  # it can be larger than the room that it takes in the archive


def is_archive(head: bytes) -> bool:
    return head.startswith(_ZIP) or head[257:263] in (b"ustar\0", b"ustar ")


def decompressor(head: bytes) -> Callable[[IO[bytes]], Any] | None:
    return next((opener for start, opener in _COMPRESSIONS if re.match(start, head)), None)


@contextmanager
def members_of(head: bytes, stream: IO[bytes]) -> Iterator[list[Member]]:
    """List an archive's files by name. If a tar archive breaks off, the error comes on leaving."""
    # A zip file's directory is at its end, and the stream may be a pipe.
    with tempfile.TemporaryFile() as copy:
        listing = _zip_members if head.startswith(_ZIP) else _tar_members
        with listing(stream, copy) as members:
            yield sorted(members, key=lambda member: member.name)


@contextmanager
def _zip_members(stream: IO[bytes], copy: IO[bytes]) -> Iterator[list[Member]]:
    shutil.copyfileobj(stream, copy)
    with zipfile.ZipFile(copy) as archive:
        files = [info for info in archive.infolist() if not info.is_dir()]
        yield [Member(info.filename, partial(_from_zip, archive, info), True) for info in files]


def _from_zip(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
    try:
        return archive.open(info)
    except RuntimeError as error:
        raise OSError(
            message("it is encrypted") if info.flag_bits & 1 else cause_of(error)
        ) from None


@contextmanager
def _tar_members(stream: IO[bytes], copy: IO[bytes]) -> Iterator[list[Member]]:
    import tarfile

    fault: Exception | None = None
    try:
        shutil.copyfileobj(stream, copy)
    except STREAM_ERRORS as error:
        fault = error
    copy.seek(0)
    members = []
    try:
        with tarfile.TarFile(fileobj=copy, errors="backslashreplace") as archive:
            try:
                for info in archive:
                    # A hard link repeats a file that is in the archive already.
                    if info.isfile() or info.issym():
                        opener = partial(_from_tar, archive, info)
                        members.append(Member(info.name, opener, info.issparse()))
                _require_end(copy, archive.offset)
            except (tarfile.TarError, ValueError) as error:
                fault = fault or OSError(cause_of(error))
            yield members
    except tarfile.TarError as error:
        fault = fault or OSError(cause_of(error))
        if not members:
            raise fault from None
    if fault:
        raise fault


def _require_end(copy: IO[bytes], offset: int) -> None:
    """Refuse a header that is broken or missing, at which tarfile stops without a word."""
    copy.seek(offset)
    if not (block := copy.read(_BLOCK)):
        raise ValueError(message("the archive is cut short"))
    while block:
        if block.strip(b"\0"):
            raise ValueError(message("the archive goes on after a broken header, or after its end"))
        block = copy.read(_BLOCK)


def _from_tar(archive: "tarfile.TarFile", info: "tarfile.TarInfo") -> IO[bytes]:
    if info.issym():
        raise OSError(message("it is a link, and links in an archive are not followed"))
    return of_blocks(_tar_blocks(cast(IO[bytes], archive.extractfile(info))))


def _tar_blocks(member: IO[bytes]) -> Iterator[bytes]:
    """Read a file of a tar archive, and raise one of STREAM_ERRORS in place of tarfile's own."""
    import tarfile

    try:
        yield from iter(partial(member.read, HEAD_BYTES), b"")
    except tarfile.TarError:
        raise EOFError(message("the archive is cut short")) from None
