"""Names blank nodes after what is said of them, so that every reading gives the same names.

The standard RDFC-1.0 takes exponential time on nodes that look alike, and renames all of them
when one changes.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from rameau_skos._rdf.terms import Term, Triple, is_blank, is_triple_term
from rameau_skos._support.gathering import reachable

# A predicate, whether the node is its subject, and the term at the other end.
_Edge = tuple[str, bool, Term]
_Edges = dict[str, set[_Edge]]

_IN_TRIPLE_TERM = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<>]*>|(_:\S+)')
# Past this many steps, linked nodes that still look alike are named in the order of the file.
_MOST_STEPS = 200_000


def has_blank_node(term: Term) -> bool:
    return is_blank(term) or (is_triple_term(term) and any(_IN_TRIPLE_TERM.findall(str(term))))


def with_steady_names(triples: Sequence[Triple]) -> Iterator[Triple]:
    """Yield the triples in their order, with their blank nodes renamed."""
    names = _names_in(triples)

    def name_of(node: str) -> str:
        if is_triple_term(node):
            return _IN_TRIPLE_TERM.sub(lambda each: name_of(each[1]) if each[1] else each[0], node)
        # One that stands only inside triple terms has nothing said of it.
        return names.setdefault(node, f"_:t{len(names)}") if is_blank(node) else node

    return ((name_of(s), p, name_of(o) if isinstance(o, str) else o) for s, p, o in triples)


def _names_in(triples: Iterable[Triple]) -> dict[str, str]:
    """Name linked nodes together, so that a change elsewhere leaves their names alone."""
    edges: _Edges = {}
    for subject, predicate, value in triples:
        if is_blank(subject):
            other = _IN_TRIPLE_TERM.sub(_unnamed, str(value)) if is_triple_term(value) else value
            edges.setdefault(subject, set()).add((predicate, True, other))
        if isinstance(value, str) and is_blank(value):
            edges.setdefault(value, set()).add((predicate, False, subject))
    names, twins = {}, Counter[str]()
    for group in _linked_groups(edges):
        hashes = _distinct_hashes(group)
        whole = _hash(*sorted(hashes.values()))
        twins[whole] += 1
        names.update(
            {node: f"_:b{_hash(whole, twins[whole], own)}" for node, own in hashes.items()}
        )
    return names


def _unnamed(found: re.Match[str]) -> str:
    return "[]" if found[1] else found[0]


def _linked_groups(edges: _Edges) -> Iterator[_Edges]:
    """Yield each group of linked blank nodes, with its nodes in the order of the file."""
    ranks = {node: rank for rank, node in enumerate(edges)}
    seen: set[str] = set()
    for first in edges:
        if first not in seen:
            group = list(
                reachable([first], lambda n: (str(o) for *_, o in edges[n] if is_blank(o)))
            )
            seen.update(group)
            yield {node: edges[node] for node in sorted(group, key=ranks.__getitem__)}


def _distinct_hashes(edges: _Edges) -> dict[str, str]:
    """Hash each node's statements with its neighbours' last hashes, until all differ."""
    hashes = dict.fromkeys(edges, "")
    kinds = 0
    for rank in range(max(_MOST_STEPS // len(edges), 1)):
        hashes = {node: _rehash(node, edges[node], hashes) for node in edges}
        counts = Counter(hashes.values())
        if len(counts) == len(edges):
            return hashes
        if len(counts) == kinds:
            # Nothing tells these apart, so it does not matter which is set apart.
            alike = min(value for value, count in counts.items() if count > 1)
            hashes[next(node for node in edges if hashes[node] == alike)] = _hash(alike, rank)
        kinds = len(set(hashes.values()))
    return {node: _hash(value, rank) for rank, (node, value) in enumerate(hashes.items())}


def _rehash(node: str, edges: set[_Edge], hashes: dict[str, str]) -> str:
    around = (
        repr((predicate, is_subject, hashes[str(other)] if is_blank(other) else other))
        for predicate, is_subject, other in edges
    )
    return _hash(hashes[node], *sorted(around))


def _hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]
