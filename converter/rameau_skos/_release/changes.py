"""Sorts the differences between two graphs into changes that a cataloguer would name."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from rameau_skos._rdf.terms import DCTERMS, LABEL, SKOS, Literal, Term
from rameau_skos._release.snapshot import Snapshot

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


@dataclass
class Changes:
    entries: dict[str, list[Entry]] = field(default_factory=lambda: {kind: [] for kind in KINDS})
    triples_added: int = 0
    triples_removed: int = 0

    def as_dict(self) -> dict[str, Any]:
        return {
            "format_version": 1,
            "counts": {kind: len(entries) for kind, entries in self.entries.items()},
            "triples": {"added": self.triples_added, "removed": self.triples_removed},
            **self.entries,
        }


def successors(graph: Snapshot) -> dict[str, list[str]]:
    """For each concept that another has absorbed, that other."""
    pairs = {(old, new) for new, old in graph.pairs(DCTERMS + "replaces")}
    found: dict[str, list[str]] = {}
    for old, new in sorted(pairs | set(graph.pairs(DCTERMS + "isReplacedBy"))):
        found.setdefault(old, []).append(new)
    return found


def compare(old: Snapshot, new: Snapshot) -> Changes:
    changes, touched = Changes(), set()
    for subject, statements in new.without(old):
        changes.triples_added += len(statements)
        touched.add(subject)
    for subject, statements in old.without(new):
        changes.triples_removed += len(statements)
        touched.add(subject)

    before, after, absorbed = old.states(), new.states(), successors(new)
    for uri in sorted(touched):
        was, now = before.get(uri), after.get(uri)
        if was == now == "live":
            _compare_concept(uri, old, new, changes)
        elif now == "live":
            changes.entries["added"].append(_named(uri, new))
        elif was == "live" and uri in absorbed:
            into = [_named(successor, new) for successor in absorbed[uri]]
            changes.entries["merged"].append({**_named(uri, old), "into": into})
        elif was == "live":
            changes.entries["became_stub" if now == "stub" else "withdrawn"].append(
                _named(uri, old)
            )
    return changes


def _compare_concept(uri: str, old: Snapshot, new: Snapshot, changes: Changes) -> None:
    before, after = old.about(uri), new.about(uri)
    for kind, predicates in _ASPECTS.items():
        was, now = (
            {(predicate, v) for predicate in predicates for v in side.get(predicate, [])}
            for side in (before, after)
        )
        if was != now:
            entry = {"removed": _values(was - now, old), "added": _values(now - was, new)}
            changes.entries[kind].append({**_named(uri, new), **entry})


def _values(statements: Iterable[tuple[str, Term]], graph: Snapshot) -> list[Entry]:
    return [
        _named(value, graph)
        if isinstance(value, str)
        else {"text": value.text, "language": value.language}
        for _, value in sorted(statements, key=str)
    ]


def _named(uri: str, graph: Snapshot) -> Entry:
    about = graph.about(uri)
    labels = [
        term
        for term in about.get(SKOS + "prefLabel", about.get(LABEL, []))
        if isinstance(term, Literal)
    ]
    label = min(labels, key=lambda term: (term.language != "fr", term.language or ""), default=None)
    return {"uri": uri, "label": label.text if label else None}
