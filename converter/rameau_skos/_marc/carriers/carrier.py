"""What a carrier has to know about its form. `detect.CARRIERS` lists those that there are."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Literal

from rameau_skos._marc.carriers.encoding import UTF8, Decoder
from rameau_skos._marc.carriers.patches import Patch
from rameau_skos._marc.records import Frame, Item, Record
from rameau_skos._support.language import Message, message


class Carrier(ABC):
    """One way of writing MARC records in a file, such as ISO 2709 or XML.

    Every command loads every carrier, so a heavy import waits in the method that needs it. A
    method that writes raises ValueError or LookupError for what its form cannot hold.
    """

    name: str  # as `--from` has it
    suffixes: tuple[str, ...] = ()  # of the file names that promise this carrier
    encoding_declared_by: Literal["record", "file"] | None = None
    has_one_root = False  # so that two files cannot be put end to end

    def recognises(self, head: bytes) -> bool:
        """Tell whether a file that opens with these bytes is in this carrier."""
        return False

    def recognises_line(self, line: str) -> bool:
        """Tell whether a line is a field. In a file that none recognises, the first one decides."""
        return False

    @abstractmethod
    def read(self, stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item | Frame]:
        """Yield the records and the damage. A record can be left as a frame for a worker."""

    def describe(self, head: bytes) -> Message:
        """Say what a file holds when `read` has found nothing in it."""
        return message("other data")

    def form_of(self, head: bytes) -> dict[str, object]:
        """Name the traits of a file that any other must share to be joined to it."""
        return {}

    def encoding_for(self, declared: str | None, usual: str | None) -> str:
        """Choose how to encode a record that is all ASCII so far. `usual` is how its like are."""
        return usual or UTF8

    @abstractmethod
    def patched(self, data: bytes, patch: Patch) -> bytes:
        """Return a record's bytes with its new fields, and with all else as it was."""

    @abstractmethod
    def write_record(self, record: Record, encoding: str, line_end: bytes) -> bytes:
        """Write a record that comes from elsewhere, and so has no bytes here to keep."""

    def write_file(
        self, records: Iterable[bytes], heads: Sequence[bytes], line_end: bytes
    ) -> Iterator[bytes]:
        """Make one file of records that were cut out of the files that open with `heads`."""
        return (self.ended(data, line_end) for data in records)

    def ended(self, tail: bytes, line_end: bytes) -> bytes:
        """Return the last bytes of a record or a file as they must be for another to follow."""
        # yaz-marcdump stops at a second blank line.
        return tail.rstrip(b"\r\n\x1a") + line_end * 2
