"""Changes as text, as JSON, and as the SPARQL Update that makes them."""

import itertools
import json
from collections.abc import Iterator
from typing import IO, Literal

from rameau_skos._release.changes import Comparison, Entry
from rameau_skos._support.errors import InputError
from rameau_skos._support.plain_text import printable

ChangeFormat = Literal["text", "json", "sparql"]

SUFFIXES = {".txt": "text", ".json": "json", ".ru": "sparql", ".sparql": "sparql", ".rq": "sparql"}

_TITLES = {
    "added": "Added",
    "withdrawn": "Withdrawn",
    "merged": "Merged",
    "became_stub": "Became a stub",
    "relabelled": "Relabelled",
    "moved": "Moved",
    "related": "Related concepts changed",
    "variants": "Variants changed",
    "notes": "Notes changed",
    "narrower": "Narrower concepts changed",
    "coordinates": "Coordinates changed",
    "matches": "Matches changed",
    "equivalents": "Equivalents changed",
    "successors": "Successors changed",
    "stubs": "Stubs added or removed",
    "other": "Otherwise changed",
}
# Some servers compile each operation whole, and refuse a very long one.
_TRIPLES_IN_OPERATION = 1000


def write(name: str, changes: Comparison, file: IO[bytes], graph: str | None = None) -> None:
    if name == "sparql":
        _write_update(changes, file, graph)
    elif name == "json":
        file.write(json.dumps(changes.as_dict(), indent=2, ensure_ascii=False).encode() + b"\n")
    else:
        file.writelines(f"{printable(line)}\n".encode() for line in _lines(changes))


def can_be_an_update(changes: Comparison) -> bool:
    return not any(changes.lines(added=False, with_blank_nodes=True))


def one_line(changes: Comparison) -> str:
    counts = [
        f"{_TITLES[kind].lower()} {len(found):,}"
        for kind, found in changes.entries.items()
        if found
    ]
    triples = f"Triples: {changes.triples_added:,} added, {changes.triples_removed:,} removed."
    return (
        f"Concepts: {', '.join(counts)}. {triples}" if counts else f"No concept changed. {triples}"
    )


def _write_update(changes: Comparison, file: IO[bytes], graph: str | None) -> None:
    if not can_be_an_update(changes):
        raise InputError("Blank nodes have changed or gone, and a SPARQL Update cannot name them.")
    file.write(b"# Turns the old graph into the new one.\n")
    opening, closing = (f"GRAPH <{graph}> {{", "}") if graph else ("", "")
    for rank, (operation, lines) in enumerate(_operations(changes)):
        file.write(f"{';' if rank else ''}{operation} DATA {{{opening}\n".encode())
        file.writelines(lines)
        file.write(f"{closing}}}\n".encode())


def _operations(changes: Comparison) -> Iterator[tuple[str, list[bytes]]]:
    for operation in ("DELETE", "INSERT"):
        lines = changes.lines(added=operation == "INSERT", with_blank_nodes=False)
        while batch := list(itertools.islice(lines, _TRIPLES_IN_OPERATION)):
            yield operation, batch
    # A blank node's name holds within one operation.
    if batch := list(changes.lines(added=True, with_blank_nodes=True)):
        yield "INSERT", batch


def _lines(changes: Comparison) -> Iterator[str]:
    for kind, entries in changes.entries.items():
        if entries:
            yield f"{_TITLES[kind]} ({len(entries):,})"
        for entry in entries:
            yield f"  {_shown(entry)}"
            for key, sign in (("into", "→"), ("removed", "-"), ("added", "+")):
                yield from (f"    {sign} {_shown(value)}" for value in entry.get(key, []))
            yield from (f"    <{name}>" for name in entry.get("properties", []))
            if "was" in entry:
                yield f"    {entry['was'] or 'absent'} → {entry['now'] or 'absent'}"
        if entries:
            yield ""
    yield one_line(changes)


def _shown(value: Entry) -> str:
    if "uri" in value:
        return f"{value['label'] or ''} <{value['uri']}>".lstrip()
    return f'"{value["text"]}"' + (f"@{value['language']}" if value["language"] else "")
