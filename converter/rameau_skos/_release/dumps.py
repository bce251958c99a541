"""Writes a dump, plain and compressed, from pieces that several processes have made.

The pieces form one gzip member, as pigz makes it. Joining whole gzip files would be simpler, but
browsers read only the first.
"""

import struct
from collections.abc import Container
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from zlib_ng import zlib_ng

from rameau_skos._documents.release_folder import STEM
from rameau_skos._rdf.syntaxes import WRITERS
from rameau_skos._rdf.terms import Description
from rameau_skos._rdf.writers import Prefixes, Writer

# The syntax of each dump of a release, by its suffix.
DUMPS = {".ttl": "turtle", ".nt": "nt", ".rdf": "rdfxml", ".jsonld": "jsonld"}

# No name and no time, so that equal content gives equal bytes.
_GZIP_HEADER = b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff"
_LAST_BLOCK = b"\x03\x00"
_LEVEL = 2


class DumpForm(NamedTuple):
    """One syntax of a release, and which of its two files are wanted."""

    name: str
    writer: Writer
    is_plain: bool
    is_compressed: bool

    def piece(self, descriptions: list[Description]) -> tuple[bytes, bytes]:
        """Write some descriptions, as text and compressed."""
        text = self.writer.piece(descriptions)
        return text, _deflate(text) if self.is_compressed else b""


def dump_forms(formats: Container[str], prefixes: Prefixes) -> list[DumpForm]:
    forms = []
    for suffix, syntax in DUMPS.items():
        wanted = suffix[1:] in formats, f"{suffix[1:]}.gz" in formats
        if any(wanted):
            forms.append(DumpForm(STEM + suffix, WRITERS[syntax](prefixes), *wanted))
    return forms


class Dump:
    """The files of one syntax, which `files` closes."""

    def __init__(self, folder: Path, form: DumpForm, files: ExitStack) -> None:
        self._writer = form.writer
        self._plain = self._gzip = None
        self._checksum = self._size = 0
        self._separator = b""
        if form.is_plain:
            self._plain = files.enter_context((folder / form.name).open("wb"))
        if form.is_compressed:
            self._gzip = files.enter_context((folder / f"{form.name}.gz").open("wb"))
            self._gzip.write(_GZIP_HEADER)
        self._write(form.writer.opening())

    def add(self, plain: bytes, deflated: bytes) -> None:
        if plain:
            self._write(self._separator)
            self._write(plain, deflated)
            self._separator = self._writer.separator

    def finish(self) -> None:
        self._write(self._writer.closing)
        if self._gzip:
            trailer = struct.pack("<II", self._checksum, self._size % (1 << 32))
            self._gzip.write(_LAST_BLOCK + trailer)

    def _write(self, plain: bytes, deflated: bytes = b"") -> None:
        if plain and self._plain:
            self._plain.write(plain)
        if plain and self._gzip:
            self._gzip.write(deflated or _deflate(plain))
            self._checksum = zlib_ng.crc32(plain, self._checksum)
            self._size += len(plain)


def _deflate(piece: bytes) -> bytes:
    compressor = zlib_ng.compressobj(_LEVEL, wbits=-zlib_ng.MAX_WBITS)
    return compressor.compress(piece) + compressor.flush(zlib_ng.Z_SYNC_FLUSH)
