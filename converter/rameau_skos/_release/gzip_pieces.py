"""One gzip member from pieces that several processes have compressed, as pigz makes it.

Joining whole gzip files would be simpler, but browsers read only the first.
"""

import struct
from typing import IO

from zlib_ng import zlib_ng

# No name and no time, so that equal content gives equal bytes.
_HEADER = b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff"
_LAST_BLOCK = b"\x03\x00"
_LEVEL = 2


def deflate(piece: bytes) -> bytes:
    compressor = zlib_ng.compressobj(_LEVEL, wbits=-zlib_ng.MAX_WBITS)
    return compressor.compress(piece) + compressor.flush(zlib_ng.Z_SYNC_FLUSH)


class GzipPieces:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._checksum = self._size = 0
        file.write(_HEADER)

    def add(self, piece: bytes, deflated: bytes) -> None:
        self._checksum = zlib_ng.crc32(piece, self._checksum)
        self._size += len(piece)
        self._file.write(deflated)

    def finish(self) -> None:
        self._file.write(_LAST_BLOCK + struct.pack("<II", self._checksum, self._size % (1 << 32)))
