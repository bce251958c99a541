"""Writes a dump, plain and compressed, from pieces that several processes have made.

The pieces form one gzip member, as pigz makes it. Joining whole gzip files would be simpler, but
browsers read only the first.
"""

import struct
from contextlib import ExitStack
from pathlib import Path

from zlib_ng import zlib_ng

from rameau_skos._rdf.writers import Writer

# The syntax of each dump of a release, by its suffix.
DUMPS = {".ttl": "turtle", ".nt": "nt", ".rdf": "rdfxml", ".jsonld": "jsonld"}

# No name and no time, so that equal content gives equal bytes.
_GZIP_HEADER = b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff"
_LAST_BLOCK = b"\x03\x00"
_LEVEL = 2


def deflate(piece: bytes) -> bytes:
    compressor = zlib_ng.compressobj(_LEVEL, wbits=-zlib_ng.MAX_WBITS)
    return compressor.compress(piece) + compressor.flush(zlib_ng.Z_SYNC_FLUSH)


class Dump:
    """The two files of one syntax, which `files` closes."""

    def __init__(self, path: Path, writer: Writer, files: ExitStack) -> None:
        self._writer = writer
        self._plain = files.enter_context(path.open("wb"))
        self._gzip = files.enter_context(path.with_name(f"{path.name}.gz").open("wb"))
        self._checksum = 0
        self._separator = b""
        self._gzip.write(_GZIP_HEADER)
        self._write(writer.opening())

    def add(self, plain: bytes, deflated: bytes) -> None:
        if plain:
            self._write(self._separator)
            self._write(plain, deflated)
            self._separator = self._writer.separator

    def finish(self) -> None:
        self._write(self._writer.closing)
        size = self._plain.tell() % (1 << 32)
        self._gzip.write(_LAST_BLOCK + struct.pack("<II", self._checksum, size))

    def _write(self, plain: bytes, deflated: bytes = b"") -> None:
        if plain:
            self._plain.write(plain)
            self._gzip.write(deflated or deflate(plain))
            self._checksum = zlib_ng.crc32(plain, self._checksum)
