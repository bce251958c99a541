"""Changes as text, as JSON, and as the SPARQL Update that makes them."""

import itertools
import json
from collections.abc import Iterator
from typing import IO, Literal

from rameau_skos._release.changes import CHANGE_KINDS, ChangeEntry, Comparison
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import figure, message, tr, tr_plural
from rameau_skos._support.plain_text import printable

ChangeFormat = Literal["text", "json", "sparql"]

SUFFIXES = {".txt": "text", ".json": "json", ".ru": "sparql", ".sparql": "sparql", ".rq": "sparql"}

_STATES = {
    None: message("absent"),
    "stub": message("stub"),
    "live": message("live"),
    "deprecated": message("deprecated"),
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
    """Tell whether no blank node has to be deleted, since an update cannot name one."""
    return not any(changes.lines(added=False, with_blank_nodes=True))


def one_line(changes: Comparison) -> str:
    counts = [
        tr("{change} {count:,}", change=str(CHANGE_KINDS[kind][0]).lower(), count=len(found))
        for kind, found in changes.entries.items()
        if found
    ]
    concepts = (
        tr("Concepts: {changes}.", changes=", ".join(counts))
        if counts
        else tr("No concept changed.")
    )
    added = tr_plural(changes.triples_added, "{count:,} added")
    removed = tr_plural(changes.triples_removed, "{count:,} removed")
    return f"{concepts} " + tr("Triples: {added}, {removed}.", added=added, removed=removed)


def _write_update(changes: Comparison, file: IO[bytes], graph: str | None) -> None:
    if not can_be_an_update(changes):
        raise InputError(
            tr("Blank nodes have changed or gone, and a SPARQL Update cannot name them.")
        )
    file.write(f"# {tr('Turns the old graph into the new one.')}\n".encode())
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
        if not entries:
            continue
        yield f"{CHANGE_KINDS[kind][0]} ({figure(len(entries))})"
        for entry in entries:
            yield f"  {_shown(entry)}"
            for key, sign in (("into", "→"), ("removed", "-"), ("added", "+")):
                yield from (f"    {sign} {_shown(value)}" for value in entry.get(key, []))
            yield from (f"    <{name}>" for name in entry.get("properties", []))
            if "was" in entry:
                yield f"    {_STATES[entry['was']]} → {_STATES[entry['now']]}"
        yield ""
    yield one_line(changes)


def _shown(value: ChangeEntry) -> str:
    if "uri" in value:
        return f"{value['label'] or ''} <{value['uri']}>".lstrip()
    return f'"{value["text"]}"' + (f"@{value['language']}" if value["language"] else "")
