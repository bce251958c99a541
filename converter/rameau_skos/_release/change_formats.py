"""Changes as text, as JSON, and as the SPARQL Update that makes them."""

import itertools
from collections.abc import Iterator
from typing import IO, Literal

from rameau_skos._rdf.terms import is_named_node
from rameau_skos._release.changes import CHANGE_KINDS, OTHER_TYPES, ChangeEntry, Comparison
from rameau_skos._release.term_names import own_label, prefixed, property_name
from rameau_skos._support.errors import InputError
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import figure, message, tr, tr_plural
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.reports.json_report import STREAMED, streamed

ChangeFormat = Literal["text", "json", "sparql"]

SUFFIXES = {".txt": "text", ".json": "json", ".ru": "sparql", ".sparql": "sparql", ".rq": "sparql"}

_STATES = {
    None: message("absent"),
    "stub": message("stub"),
    "live": message("live"),
    "deprecated": message("deprecated"),
}
_SIGNS = {"removed": "-", "added": "+"}
# Some servers compile each operation whole, and refuse a very long one.
_TRIPLES_IN_OPERATION = 1000


def write(name: str, changes: Comparison, file: IO[bytes], graph: str | None = None) -> None:
    if name == "sparql":
        write_update(changes, file, graph)
    elif name == "json":
        report = changes.overview() | changes.entries | {"subjects": STREAMED}
        file.writelines(piece.encode() for piece in streamed(report, changes.subjects()))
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
    sentences = [tr("Concepts: {changes}.", changes=", ".join(counts))] if counts else []
    sentences += [
        tr("{what}: {count:,}.", what=title, count=changes.types[name])
        for name, title in OTHER_TYPES.items()
        if changes.types[name]
    ]
    added = tr_plural(changes.triples_added, "{count:,} added")
    removed = tr_plural(changes.triples_removed, "{count:,} removed")
    triples = tr("Triples: {added}, {removed}.", added=added, removed=removed)
    return " ".join([*(sentences or [tr("No concept changed.")]), triples])


def write_update(
    changes: Comparison, file: IO[bytes], graph: str | None, former_graph: str | None = None
) -> None:
    """Write the update for a named graph or the default one. The old triples may be in another."""
    if not can_be_an_update(changes):
        raise InputError(
            tr("Blank nodes have changed or gone, and a SPARQL Update cannot name them.")
        )
    file.write(f"# {tr('Turns the old graph into the new one.')}\n".encode())
    if former_graph and former_graph != graph:
        file.write(f"COPY <{former_graph}> TO <{graph}> ;\n".encode())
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
    by_concept = grouped(
        (entry["uri"], (kind, entry)) for kind, found in changes.entries.items() for entry in found
    )
    for kind, entries in changes.entries.items():
        if not entries:
            continue
        yield f"{CHANGE_KINDS[kind][0]} ({figure(len(entries))})"
        for entry in entries:
            yield from _entry_lines(entry)
            # What no kind of change shows goes under the concept's last entry.
            own = dict(by_concept[entry["uri"]])
            if kind != list(own)[-1]:
                continue
            if subject := changes.subject(entry["uri"]):
                yield from _triple_lines(subject, own)
            else:  # It changed only by what another subject's triples imply.
                yield from (f"    {property_name(iri)}" for iri in entry.get("properties", []))
        yield ""
    for name, title in OTHER_TYPES.items():
        if changes.types[name]:
            yield f"{title} ({figure(changes.types[name])})"
            for subject in changes.subjects(name):
                yield f"  {_shown(subject)}"
                yield from _triple_lines(subject, {})
            yield ""
    yield one_line(changes)


def _entry_lines(entry: ChangeEntry) -> Iterator[str]:
    yield f"  {_shown(entry)}"
    for key, sign in {"into": "→", **_SIGNS}.items():
        yield from (f"    {sign} {_shown(value)}" for value in entry.get(key, []))
    if "was" in entry:
        yield f"    {_STATES[entry['was']]} → {_STATES[entry['now']]}"


def _triple_lines(subject: ChangeEntry, entries: dict[str, ChangeEntry]) -> Iterator[str]:
    """Word a subject's triples, but for those that its `entries` show, then its helper nodes'."""
    shown = {
        (side, predicate, _shown(value))
        for kind, entry in entries.items()
        for predicate in CHANGE_KINDS[kind][1]
        for side in _SIGNS
        for value in entry[side]
    }
    lines = []
    for side, sign in _SIGNS.items():
        for triple in subject[side]:
            name, value = property_name(triple["property"]), _shown(triple)
            node = _helper_name(triple) if triple["subject"] != subject["uri"] else ""
            if node or (side, triple["property"], value) not in shown:
                line = f"{sign} " + tr("{property}: {value}", property=name, value=value)
                lines.append((node, name, line))
    lines.sort(key=lambda each: each[:2])
    for node, group in itertools.groupby(lines, lambda each: each[0]):
        yield from [f"    {node}"] if node else ()
        yield from (f"{'      ' if node else '    '}{line}" for _, _, line in group)


def _helper_name(triple: ChangeEntry) -> str:
    node = _node(triple["subject"])
    return f"{property_name(triple['via'])} {node}" if triple["via"] else node


def _shown(value: ChangeEntry) -> str:
    if "uri" in value:
        label = own_label(value["uri"]) or value["label"] or ""
        return f"{label} {_node(value['uri'])}".lstrip()
    if "datatype" in value:
        return f'"{value["text"]}"^^{_node(value["datatype"])}'
    return f'"{value["text"]}"' + (f"@{value['language']}" if value["language"] else "")


def _node(term: str) -> str:
    return prefixed(term) or (f"<{term}>" if is_named_node(term) else term)
