"""Goes once its callers use `RecordFile`."""

from pathlib import Path
from typing import TYPE_CHECKING

from rameau_skos._marc.records import Record

if TYPE_CHECKING:
    from rameau_skos._marc.carriers.write_back import RecordFile


class Editor:
    def __init__(self, file: "RecordFile") -> None:
        self.carrier, self.whole = file, file.added

    def edited(self, _: bytes, old: Record, new: Record, *, is_iso5426: bool) -> bytes | None:
        return self.carrier.edited(old, new, is_iso5426=is_iso5426)


def check_suffix(output: Path, _: object, file: "RecordFile", command: str) -> None:
    file.check_suffix(output, command)
