"""Writes files of records as one file, whole or in part, and refuses those that cannot be one."""

import codecs
from collections import deque
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import chain, zip_longest
from pathlib import Path
from typing import IO

from rameau_skos._documents.origins import Damage, Notice
from rameau_skos._documents.streams import HEAD_BYTES
from rameau_skos._marc.carriers.detect import CARRIERS
from rameau_skos._marc.carriers.reader import encoding_declared_in, read_frames
from rameau_skos._marc.records import Frame, Item, Record, Withdrawal
from rameau_skos._marc.write_back.record_file import RecordFile
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

_ARCHIVE_SUFFIXES = (".zip", ".tar", ".tgz", ".bz2", ".xz")
_RDF_SUFFIXES = (".ttl", ".nt", ".rdf", ".jsonld")

_Position = tuple[str, int | None]  # a record's file, and its rank there


def check_writable(
    copies: Sequence[RecordFile], output: Path | None, command: str, *, whole: bool = True
) -> None:
    """Refuse files that cannot make one valid file, or a name that promises another carrier."""
    if output:
        _check_suffix(copies[0], output, command)
    if len(copies) > 1:
        _check_alike(copies)
        # A terminator keeps any two records of ISO 2709 apart.
        if whole and copies[0].carrier.encoding_declared_by != "record":
            _check_joined(copies)


def write_whole(copies: Sequence[RecordFile], file: IO[bytes]) -> None:
    copies[0].write_alike(_joined(copies), file)


def write_some(
    copies: Sequence[RecordFile], places: Set[_Position], others: Iterable[bytes], file: IO[bytes]
) -> None:
    """Write the records at these places, and then `others`, which come from elsewhere."""
    names = {name for name, _ in places}
    records = (data for copy in copies if copy.name in names for data in _records(copy, places))
    copies[0].write_alike(_as_file(copies, chain(records, others)), file)


def _check_suffix(copy: RecordFile, output: Path, command: str) -> None:
    suffix = Path(output.name.lower().removesuffix(".gz")).suffix
    others = (each for each in CARRIERS.values() if each is not copy.carrier)
    misleads = suffix in _RDF_SUFFIXES or any(suffix in each.suffixes for each in others)
    if suffix in _ARCHIVE_SUFFIXES or (misleads and not copy.name.lower().endswith(suffix)):
        raise UsageError(
            tr(
                "{command} keeps the carrier of {name}, which is {carrier}. "
                "Name the file with another extension than {suffix}.",
                command=command,
                name=copy.name,
                carrier=copy.carrier.name,
                suffix=suffix,
            )
        )


def _check_alike(copies: Sequence[RecordFile]) -> None:
    """Refuse two files that differ in anything that both of them show."""
    seen: dict[str | None, tuple[object, RecordFile]] = {}
    for copy in copies:
        traits = {"carrier": copy.carrier, "declaration": encoding_declared_in(copy.original)}
        traits |= copy.carrier.form_of(copy.original.head)
        for trait, value in [*traits.items(), *copy.habits.items()]:
            if value and seen.setdefault(trait, (value, copy))[0] != value:
                raise UsageError(
                    tr(
                        "{first} and {second} differ in their carrier or their encoding, and "
                        "cannot be one file. Give each a run of its own.",
                        first=copy.name,
                        second=seen[trait][1].name,
                    )
                )


def _check_joined(copies: Sequence[RecordFile]) -> None:
    """Join the files on trial, and refuse them unless each record is read as it was on its own."""
    trial = copies[0].emptied()
    trial.original = trial.original._replace(superseded=None)  # which has been applied already
    trial.append(_joined(copies))
    apart = ((copy, item) for copy in copies for item in _items(copy))
    for alone, joined in zip_longest(apart, _items(trial)):
        copy, item = alone or (copies[-1], None)
        if _content(item) != _content(joined):
            raise _misread(copy)
    # They would all be turned into the UTF-16 of the first, which has no place for a stray byte.
    for copy in copies[1:] if trial.original.wide_encoding else ():
        try:
            deque(codecs.iterdecode(copy.blocks(), "utf-8"), maxlen=0)
        except UnicodeDecodeError:
            raise _misread(copy) from None


def _misread(copy: RecordFile) -> UsageError:
    return UsageError(
        tr(
            "{name} would be misread if it were joined to the other files. "
            "Give it a run of its own.",
            name=copy.name,
        )
    )


def _content(item: Item | Frame | None) -> object:
    if isinstance(item, Record):
        return item.leader, item.controls, item.fields
    return item.text if isinstance(item, Frame) else type(item)


def _joined(copies: Sequence[RecordFile]) -> Iterator[bytes]:
    *earlier, last = copies
    if earlier and last.carrier.has_one_root:
        yield from _as_file(copies, chain.from_iterable(map(_records, copies)))
        return
    for copy in earlier:
        cut = max(0, copy.size - HEAD_BYTES)
        yield from copy.blocks(0, cut)
        yield copy.carrier.ended(copy.read((cut, copy.size)), copy.line_end)
    yield from last.blocks()


def _as_file(copies: Sequence[RecordFile], records: Iterable[bytes]) -> Iterator[bytes]:
    heads = [copy.original.head for copy in copies]
    return copies[0].carrier.write_file(records, heads, copies[0].line_end)


def _items(copy: RecordFile) -> Iterator[Item | Frame]:
    items = read_frames([copy.document()], copy.carrier.name)
    return (item for item in items if not isinstance(item, Notice))


def _records(copy: RecordFile, places: Set[_Position] | None = None) -> Iterator[bytes]:
    """Yield the bytes of the records at these places, or else of all."""
    for item in _items(copy):
        if places is not None and (copy.name, item.origin.position) not in places:
            continue
        if isinstance(item, Damage | Notice | Withdrawal) or not item.extent:
            raise UsageError(
                tr(
                    "{name} holds a deletion or a damaged record, which would be lost if it were "
                    "joined to other files. Give it a run of its own, or use fix --changed-only.",
                    name=copy.name,
                )
            )
        yield copy.read(item.extent)
