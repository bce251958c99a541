"""Sorts the differences between two graphs into changes that a cataloguer would name."""

import heapq
import weakref
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from rameau_skos._rdf.blank_nodes import has_blank_node
from rameau_skos._rdf.syntaxes import as_ntriples
from rameau_skos._rdf.terms import (
    DCTERMS,
    GEO,
    GEOSPARQL,
    LABEL,
    MATCHES,
    RS,
    SKOS,
    TYPE,
    Description,
    Literal,
    Statement,
    Term,
    Triple,
)
from rameau_skos._support import database
from rameau_skos._support.language import Message, message
from rameau_skos._vocabulary.blocks import decode_block
from rameau_skos._vocabulary.index import Index

_NOTES = [
    *(SKOS + name for name in ("note", "definition", "example")),
    *(f"{SKOS}{kind}Note" for kind in ("scope", "editorial", "history", "change")),
]
_COORDINATES = [GEOSPARQL + "hasGeometry", GEO + "lat", GEO + "long"]
# Each kind of change has a title, and the predicates that show it if a concept keeps its state.
CHANGE_KINDS: dict[str, tuple[Message, Sequence[str]]] = {
    "added": (message("Added"), []),
    "withdrawn": (message("Withdrawn"), []),
    "merged": (message("Merged"), []),
    "became_stub": (message("Became a stub"), []),
    "relabelled": (message("Relabelled"), [SKOS + "prefLabel"]),
    "moved": (message("Moved"), [SKOS + "broader"]),
    "related": (message("Related concepts changed"), [SKOS + "related"]),
    "variants": (message("Variants changed"), [SKOS + "altLabel"]),
    "notes": (message("Notes changed"), _NOTES),
    "narrower": (message("Narrower concepts changed"), [SKOS + "narrower"]),
    "coordinates": (message("Coordinates changed"), _COORDINATES),
    "matches": (message("Matches changed"), MATCHES),
    "equivalents": (message("Equivalents changed"), [RS + "equivalent", RS + "noEquivalent"]),
    "successors": (message("Successors changed"), [DCTERMS + "isReplacedBy"]),
    "stubs": (message("Stubs added or removed"), []),
    "other": (message("Otherwise changed"), []),
}

ChangeEntry = dict[str, Any]  # as the JSON report has it


class Comparison:
    """What differs between two vocabularies. It outlasts them, and keeps its triples on disk."""

    def __init__(self, old: Index, new: Index) -> None:
        self.entries: dict[str, list[ChangeEntry]] = {kind: [] for kind in CHANGE_KINDS}
        self._db = database.create()
        weakref.finalize(self, self._db.close)
        self._db.execute("CREATE TABLE triple (line BLOB, has_blank INTEGER, is_new INTEGER)")
        absorbed = new.successors()
        for subject, before, after in _differing_blocks(old, new):
            self._keep(before - after, is_new=False)
            self._keep(after - before, is_new=True)
            for kind, entry in _changes_to(subject, old, new, absorbed, before ^ after):
                self.entries[kind].append(entry)
        # A helper node can pass from one block to another.
        on_both_sides = "SELECT line FROM triple GROUP BY 1 HAVING count(*) > 1"
        self._db.execute(f"DELETE FROM triple WHERE line IN ({on_both_sides})")
        counts = dict(self._db.execute("SELECT is_new, count(*) FROM triple GROUP BY 1"))
        self.triples_added, self.triples_removed = counts.get(True, 0), counts.get(False, 0)

    def _keep(self, triples: set[Triple], *, is_new: bool) -> None:
        for subject, predicate, value in triples:
            line = as_ntriples([Description(subject, [(predicate, value)])])
            row = (line, has_blank_node(subject) or has_blank_node(value), is_new)
            self._db.execute("INSERT INTO triple VALUES (?, ?, ?)", row)

    def lines(self, *, added: bool, with_blank_nodes: bool) -> Iterator[bytes]:
        """Return the triples that were added or removed, as sorted lines of N-Triples."""
        query = "SELECT line FROM triple WHERE is_new = ? AND has_blank = ? ORDER BY line"
        return (line for (line,) in self._db.execute(query, (added, with_blank_nodes)))

    def as_dict(self) -> dict[str, Any]:
        return {
            "format_version": 1,
            "counts": {kind: len(entries) for kind, entries in self.entries.items()},
            "triples": {"added": self.triples_added, "removed": self.triples_removed},
            **self.entries,
        }


def _differing_blocks(old: Index, new: Index) -> Iterator[tuple[str, set[Triple], set[Triple]]]:
    """Yield each subject whose block has other bytes now, with its stated triples, old and new."""
    rows = heapq.merge(
        ((subject, 0, stated, implied) for subject, stated, implied in old.block_rows()),
        ((subject, 1, stated, implied) for subject, stated, implied in new.block_rows()),
    )
    for subject, group in groupby(rows, lambda row: row[0]):
        sides = {side: (stated, implied) for _, side, stated, implied in group}
        if sides.get(0) != sides.get(1):
            before, after = (
                _triples(sides[side][0]) if side in sides else set() for side in (0, 1)
            )
            yield subject, before, after


def _triples(packed: bytes) -> set[Triple]:
    return {(s, p, value) for s, statements in decode_block(packed) for p, value in statements}


def _state(uri: str, index: Index) -> str | None:
    concept = index.concept(uri)
    return concept.state if concept and concept.kind != "Reference" else None


def _changes_to(
    uri: str, old: Index, new: Index, absorbed: dict[str, list[str]], triples: set[Triple]
) -> list[tuple[str, ChangeEntry]]:
    """Name a concept's changes. There is at least one if any of its stated `triples` differ."""
    was, now = _state(uri, old), _state(uri, new)
    if was != "live" and now == "live":
        return [("added", _named(uri, new))]
    if was == "live" and now != "live":
        if uri in absorbed:
            into = [_named(successor, new) for successor in absorbed[uri]]
            return [("merged", _named(uri, old) | {"into": into})]
        return [("became_stub" if now == "stub" else "withdrawn", _named(uri, old))]
    if not (was or now):
        return []
    named = _named(uri, new if now else old)
    before, after = _statements(uri, old), _statements(uri, new)
    removed, added = sorted(before - after, key=str), sorted(after - before, key=str)
    if "stub" in (was, now) and was != now:
        return [("stubs", named | {"was": was, "now": now})]
    entries = []
    for kind, (_, predicates) in CHANGE_KINDS.items():
        values = {
            "removed": _values(removed, predicates, old),
            "added": _values(added, predicates, new),
        }
        if was == now and any(values.values()):
            entries.append((kind, named | values))
    properties = {predicate for predicate, _ in removed + added}
    properties = properties or {predicate for _, predicate, _ in triples}
    if properties and not entries:
        return [("other", named | {"properties": sorted(properties)})]
    return entries


def _statements(uri: str, index: Index) -> set[Statement]:
    """Return a subject's statements, with the content of each helper node in place of its name."""
    helpers = dict(index.block(uri)[1:])

    def content(value: Term) -> Term:
        if not isinstance(value, str) or value not in helpers:
            return value
        terms = (term for predicate, term in sorted(helpers[value], key=str) if predicate != TYPE)
        return Literal(" ; ".join(t.text if isinstance(t, Literal) else t for t in terms))

    about = index.about(uri)
    return {(predicate, content(value)) for predicate in about for value in about[predicate]}


def _values(
    statements: list[Statement], predicates: Sequence[str], index: Index
) -> list[ChangeEntry]:
    return [
        _named(value, index)
        if isinstance(value, str)
        else {"text": value.text, "language": value.language}
        for predicate, value in statements
        if predicate in predicates
    ]


def _named(uri: str, index: Index) -> ChangeEntry:
    about = index.about(uri)
    terms = about.get(SKOS + "prefLabel", about.get(LABEL, []))
    labels = [term for term in terms if isinstance(term, Literal)]
    label = min(labels, key=lambda term: (term.language != "fr", term.language or ""), default=None)
    return {"uri": uri, "label": label.text if label else None}
