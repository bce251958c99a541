"""Sorts the differences between two graphs into changes that a cataloguer would name."""

import heapq
import weakref
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from rameau_skos._rdf.blank_nodes import has_blank_node
from rameau_skos._rdf.syntaxes import as_ntriples
from rameau_skos._rdf.terms import LABEL, SKOS, Description, Literal, Term, Triple
from rameau_skos._support import database
from rameau_skos._vocabulary.blocks import decode_block
from rameau_skos._vocabulary.index import Index

_NOTES = (
    "note",
    "scopeNote",
    "editorialNote",
    "historyNote",
    "changeNote",
    "definition",
    "example",
)
_ASPECTS = {
    "relabelled": [SKOS + "prefLabel"],
    "moved": [SKOS + "broader"],
    "related": [SKOS + "related"],
    "variants": [SKOS + "altLabel"],
    "notes": [SKOS + name for name in _NOTES],
}
KINDS = ("added", "withdrawn", "merged", "became_stub", *_ASPECTS)

Entry = dict[str, Any]


class Comparison:
    """It keeps the triples that differ on disk, and outlasts the two vocabularies."""

    def __init__(self, old: Index, new: Index) -> None:
        self.entries: dict[str, list[Entry]] = {kind: [] for kind in KINDS}
        self._db = database.create()
        weakref.finalize(self, self._db.close)
        self._db.execute("CREATE TABLE triple (line BLOB, has_blank INTEGER, is_new INTEGER)")
        absorbed = new.successors()
        for subject, before, after in _differing_blocks(old, new):
            self._keep(before - after, is_new=False)
            self._keep(after - before, is_new=True)
            self._sort_out(subject, old, new, absorbed)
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

    def _sort_out(self, uri: str, old: Index, new: Index, absorbed: dict[str, list[str]]) -> None:
        was, now = _state(uri, old), _state(uri, new)
        if was == now == "live":
            for kind, entry in _changed_aspects(uri, old, new):
                self.entries[kind].append(entry)
        elif now == "live":
            self.entries["added"].append(_named(uri, new))
        elif was == "live" and uri in absorbed:
            into = [_named(successor, new) for successor in absorbed[uri]]
            self.entries["merged"].append({**_named(uri, old), "into": into})
        elif was == "live":
            self.entries["became_stub" if now == "stub" else "withdrawn"].append(_named(uri, old))

    def lines(self, *, added: bool, with_blank_nodes: bool) -> Iterator[bytes]:
        """As N-Triples, sorted."""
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
    """Each subject with its stated triples, old and new. Blocks with the same bytes stay unread."""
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


def _changed_aspects(uri: str, old: Index, new: Index) -> Iterator[tuple[str, Entry]]:
    before, after = old.about(uri), new.about(uri)
    for kind, predicates in _ASPECTS.items():
        was = {(predicate, v) for predicate in predicates for v in before.get(predicate, [])}
        now = {(predicate, v) for predicate in predicates for v in after.get(predicate, [])}
        if was != now:
            values = {"removed": _values(was - now, old), "added": _values(now - was, new)}
            yield kind, _named(uri, new) | values


def _values(statements: Iterable[tuple[str, Term]], index: Index) -> list[Entry]:
    return [
        _named(value, index)
        if isinstance(value, str)
        else {"text": value.text, "language": value.language}
        for _, value in sorted(statements, key=str)
    ]


def _named(uri: str, index: Index) -> Entry:
    about = index.about(uri)
    labels = [
        term
        for term in about.get(SKOS + "prefLabel", about.get(LABEL, []))
        if isinstance(term, Literal)
    ]
    label = min(labels, key=lambda term: (term.language != "fr", term.language or ""), default=None)
    return {"uri": uri, "label": label.text if label else None}
