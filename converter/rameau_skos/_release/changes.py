"""Lists every triple that differs between two graphs, and names each concept's kinds of change."""

import heapq
import weakref
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import Any

from msgspec import msgpack

from rameau_skos._rdf.blank_nodes import has_blank_node
from rameau_skos._rdf.labels import LABELS
from rameau_skos._rdf.syntaxes import as_ntriples
from rameau_skos._rdf.terms import (
    DCTERMS,
    GEO,
    GEOSPARQL,
    MADS,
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
from rameau_skos._support.language import Message, current_language, message
from rameau_skos._vocabulary.blocks import decode_block
from rameau_skos._vocabulary.concepts import text_in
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
    "equivalents": (
        message("Equivalents changed"),
        [RS + name for name in ("equivalent", "noEquivalent", "nearestHeading")],
    ),
    "successors": (message("Successors changed"), [DCTERMS + "isReplacedBy"]),
    "stubs": (message("Stubs added or removed"), []),
    "other": (message("Otherwise changed"), []),
}
_OF_A_KIND = {predicate for _, predicates in CHANGE_KINDS.values() for predicate in predicates}
# These follow from a change of one of those kinds. Beside it, they make no change of their own.
_CONSEQUENCES = {
    *(DCTERMS + name for name in ("modified", "replaces")),
    *(MADS + name for name in ("elementList", "componentList", "hasSource")),
    *(SKOS + name for name in ("hiddenLabel", "topConceptOf")),
    *(RS + name for name in ("entryElement", "formerHeading")),
}
# The types of a subject that is no concept, each with its title.
OTHER_TYPES = {
    "scheme": message("Schemes changed"),
    "collection": message("Collections changed"),
    "resource": message("Other resources changed"),
}
_TYPE_OF_CLASS = {
    SKOS + "ConceptScheme": "scheme",
    SKOS + "Collection": "collection",
    SKOS + "OrderedCollection": "collection",
}
_LABELS_REMEMBERED = 10_000

ChangeEntry = dict[str, Any]  # as the JSON report has it

_decode_triple = msgpack.Decoder(Triple).decode


class Comparison:
    """What differs between two vocabularies. It outlasts them, and keeps its triples on disk."""

    def __init__(self, old: Index, new: Index) -> None:
        self.entries: dict[str, list[ChangeEntry]] = {kind: [] for kind in CHANGE_KINDS}
        self._db = database.create()
        weakref.finalize(self, self._db.close)
        self._db.executescript(
            "CREATE TABLE triple (owner, is_new, line, has_blank, packed);"
            "CREATE INDEX triple_by_owner ON triple (owner);"
            "CREATE TABLE subject (uri TEXT PRIMARY KEY, type TEXT, packed BLOB);"
        )
        owners = []
        for owner, before, after in _differing_blocks(old, new):
            owners.append(owner)
            self._keep(owner, before - after, is_new=False)
            self._keep(owner, after - before, is_new=True)
        # A helper node can pass from one block to another.
        on_both_sides = "SELECT line FROM triple GROUP BY 1 HAVING count(*) > 1"
        self._db.execute(f"DELETE FROM triple WHERE line IN ({on_both_sides})")
        sides, absorbed = (_Side(old), _Side(new)), new.successors()
        for owner in owners:
            self._account_for(owner, *sides, absorbed)
        counts = dict(self._db.execute("SELECT is_new, count(*) FROM triple GROUP BY 1"))
        self.triples_added, self.triples_removed = counts.get(True, 0), counts.get(False, 0)
        self.types = Counter(name for (name,) in self._db.execute("SELECT type FROM subject"))

    def _keep(self, owner: str, triples: set[Triple], *, is_new: bool) -> None:
        for triple in triples:
            subject, predicate, value = triple
            line = as_ntriples([Description(subject, [(predicate, value)])])
            has_blank = has_blank_node(subject) or has_blank_node(value)
            row = (owner, is_new, line, has_blank, msgpack.encode(triple))
            self._db.execute("INSERT INTO triple VALUES (?, ?, ?, ?, ?)", row)

    def _account_for(
        self, uri: str, old: "_Side", new: "_Side", absorbed: dict[str, list[str]]
    ) -> None:
        """List the changed triples of one block, and for a concept the kinds of its change."""
        query = "SELECT packed FROM triple WHERE owner = ? AND is_new = ? ORDER BY line"
        removed, added = (
            [_decode_triple(packed) for (packed,) in self._db.execute(query, (uri, is_new))]
            for is_new in (False, True)
        )
        for kind, entry in _changes_to(uri, old, new, absorbed, removed + added):
            self.entries[kind].append(entry)
        if removed or added:
            side = new if new.index.block(uri) else old
            listed = side.named(uri) | {
                "type": "concept" if old.state(uri) or new.state(uri) else side.type_of(uri),
                "removed": old.listed(uri, removed),
                "added": new.listed(uri, added),
            }
            row = (uri, listed["type"], msgpack.encode(listed))
            self._db.execute("INSERT INTO subject VALUES (?, ?, ?)", row)

    def subjects(self, of_type: str = "%") -> Iterator[ChangeEntry]:
        """Yield each subject whose triples differ, with those triples."""
        query = "SELECT packed FROM subject WHERE type LIKE ? ORDER BY rowid"
        return (msgpack.decode(packed) for (packed,) in self._db.execute(query, (of_type,)))

    def subject(self, uri: str) -> ChangeEntry | None:
        row = self._db.execute("SELECT packed FROM subject WHERE uri = ?", (uri,)).fetchone()
        return msgpack.decode(row[0]) if row else None

    def lines(self, *, added: bool, with_blank_nodes: bool) -> Iterator[bytes]:
        """Return the triples that were added or removed, as sorted lines of N-Triples."""
        query = "SELECT line FROM triple WHERE is_new = ? AND has_blank = ? ORDER BY line"
        return (line for (line,) in self._db.execute(query, (added, with_blank_nodes)))

    def overview(self) -> dict[str, Any]:
        """Return the JSON report, but for its lists."""
        return {
            "format_version": 1,
            "counts": {kind: len(entries) for kind, entries in self.entries.items()},
            "triples": {"added": self.triples_added, "removed": self.triples_removed},
            "subject_counts": {name: self.types[name] for name in ("concept", *OTHER_TYPES)},
        }


class _Side:
    """One of the two vocabularies, which puts its own terms into words."""

    def __init__(self, index: Index) -> None:
        self.index = index
        self._label = lru_cache(_LABELS_REMEMBERED)(self._find_label)

    def state(self, uri: str) -> str | None:
        concept = self.index.concept(uri)
        return concept.state if concept and concept.kind != "Reference" else None

    def type_of(self, uri: str) -> str:
        classes = self.index.about(uri).get(TYPE, [])
        return next((name for iri, name in _TYPE_OF_CLASS.items() if iri in classes), "resource")

    def named(self, uri: str) -> ChangeEntry:
        return {"uri": uri, "label": self._label(uri)}

    def _find_label(self, uri: str) -> str | None:
        return text_in(self.index.about(uri), current_language(), *LABELS) or None

    def value(self, term: Term) -> ChangeEntry:
        if isinstance(term, str):
            return self.named(term)
        typed = {"datatype": term.datatype} if term.datatype else {}
        return {"text": term.text, "language": term.language, **typed}

    def values(self, statements: list[Statement], predicates: Sequence[str]) -> list[ChangeEntry]:
        return [self.value(value) for predicate, value in statements if predicate in predicates]

    def listed(self, owner: str, triples: list[Triple]) -> list[ChangeEntry]:
        """Describe triples of a block. For a helper node, `via` is the owner's property."""
        if not triples:
            return []
        block = dict(self.index.block(owner))
        via: dict[Term, str] = {}
        reached = [owner]
        for node in reached:
            for predicate, value in block[node]:
                if value in block and value not in via and value != owner:
                    via[value] = via.get(node, predicate)
                    reached.append(str(value))
        return [
            {"subject": subject, "via": via.get(subject), "property": predicate} | self.value(value)
            for subject, predicate, value in triples
        ]

    def statements(self, uri: str) -> set[Statement]:
        """Return a subject's statements, with each helper node's content in place of its name."""
        (_, statements), *others = self.index.block(uri) or [Description(uri, [])]
        helpers = dict(others)

        def content(value: Term) -> Term:
            if not isinstance(value, str) or value not in helpers:
                return value
            said = sorted(helpers[value], key=str)
            terms = (term for predicate, term in said if predicate != TYPE)
            return Literal(" ; ".join(t.text if isinstance(t, Literal) else t for t in terms))

        return {(predicate, content(value)) for predicate, value in statements}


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


def _changes_to(
    uri: str, old: _Side, new: _Side, absorbed: dict[str, list[str]], triples: list[Triple]
) -> list[tuple[str, ChangeEntry]]:
    """Name a concept's changes. There is at least one if any of its stated `triples` differ."""
    was, now = old.state(uri), new.state(uri)
    if was != "live" and now == "live":
        return [("added", new.named(uri))]
    if was == "live" and now != "live":
        if uri in absorbed:
            return [("merged", old.named(uri) | {"into": list(map(new.named, absorbed[uri]))})]
        return [("became_stub" if now == "stub" else "withdrawn", old.named(uri))]
    if not (was or now):
        return []
    named = (new if now else old).named(uri)
    if "stub" in (was, now) and was != now:
        return [("stubs", named | {"was": was, "now": now})]
    before, after = old.statements(uri), new.statements(uri)
    removed, added = sorted(before - after, key=str), sorted(after - before, key=str)
    entries = []
    for kind, (_, predicates) in CHANGE_KINDS.items():
        values = {
            "removed": old.values(removed, predicates),
            "added": new.values(added, predicates),
        }
        if was == now and any(values.values()):
            entries.append((kind, named | values))
    properties = {predicate for predicate, _ in removed + added}
    properties = properties or {predicate for _, predicate, _ in triples}
    if entries:
        properties -= _OF_A_KIND | _CONSEQUENCES
    if properties:
        entries.append(("other", named | {"properties": sorted(properties)}))
    return entries
