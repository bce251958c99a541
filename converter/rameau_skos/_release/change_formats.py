"""Changes as text, as JSON, and as the SPARQL Update that makes them."""

import itertools
import json
from collections.abc import Iterable, Iterator
from typing import IO

from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.terms import Description
from rameau_skos._release.changes import Changes, Entry
from rameau_skos._release.snapshot import Snapshot
from rameau_skos._support.errors import InputError
from rameau_skos._support.plain_text import printable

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
}
# Some servers compile each operation whole, and refuse a very long one.
_SUBJECTS_IN_OPERATION = 200


def write(
    name: str,
    changes: Changes,
    old: Snapshot,
    new: Snapshot,
    file: IO[bytes],
    graph: str | None = None,
) -> None:
    if name == "sparql":
        file.write(b"# Turns the old graph into the new one.\n")
        operations = itertools.chain(
            _batches("DELETE", old.without(new)), _batches("INSERT", new.without(old))
        )
        for rank, (operation, batch) in enumerate(operations):
            opening, closing = (f"GRAPH <{graph}> {{", "}") if graph else ("", "")
            file.write(f"{';' * bool(rank)}{operation} DATA {{{opening}\n".encode())
            syntaxes.write(batch, "nt", {}, file)
            file.write(f"{closing}}}\n".encode())
    elif name == "json":
        file.write(json.dumps(changes.as_dict(), indent=2, ensure_ascii=False).encode() + b"\n")
    else:
        file.writelines(f"{printable(line)}\n".encode() for line in _lines(changes))


def one_line(changes: Changes) -> str:
    counts = [
        f"{_TITLES[kind].lower()} {len(found):,}"
        for kind, found in changes.entries.items()
        if found
    ]
    triples = f"Triples: {changes.triples_added:,} added, {changes.triples_removed:,} removed."
    return (
        f"Concepts: {', '.join(counts)}. {triples}"
        if counts
        else f"No concept changed in name, place or notes. {triples}"
    )


def _batches(
    operation: str, descriptions: Iterable[Description]
) -> Iterator[tuple[str, list[Description]]]:
    remaining = iter(descriptions)
    while batch := list(itertools.islice(remaining, _SUBJECTS_IN_OPERATION)):
        for subject, statements in batch:
            nodes = (subject, *(value for _, value in statements if isinstance(value, str)))
            if any(node.startswith("_:") for node in nodes):
                raise InputError("The graphs have blank nodes, which a SPARQL Update cannot name.")
        yield operation, batch


def _lines(changes: Changes) -> Iterator[str]:
    for kind, entries in changes.entries.items():
        if entries:
            yield f"{_TITLES[kind]} ({len(entries):,})"
        for entry in entries:
            yield f"  {_shown(entry)}"
            for key, sign in (("into", "→"), ("removed", "-"), ("added", "+")):
                yield from (f"    {sign} {_shown(value)}" for value in entry.get(key, []))
        if entries:
            yield ""
    yield one_line(changes)


def _shown(value: Entry) -> str:
    if "uri" in value:
        return f"{value['label'] or ''} <{value['uri']}>".lstrip()
    return f'"{value["text"]}"' + (f"@{value['language']}" if value["language"] else "")
