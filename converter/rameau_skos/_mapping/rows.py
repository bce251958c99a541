"""An authority as the index stores it: whole, and in the rows that link it with the others."""

from typing import NamedTuple

from msgspec import msgpack

from rameau_skos._documents.origins import Origin
from rameau_skos._model.authority import Authority
from rameau_skos._model.identifiers import Key

# Several times as fast as pickle, on named tuples.
_DECODER = msgpack.Decoder(Authority)
unpack = _DECODER.decode


class Rows(NamedTuple):
    """For each table of schema.sql, its columns, less the serial number."""

    key: Key
    record: tuple[object, ...]
    body: bytes
    link: list[tuple[object, ...]]
    candidate: list[tuple[int, Key]]
    variant: list[tuple[str]]


def rows_of(authority: Authority, origin: Origin, *, converted: bool) -> Rows:
    heading, is_rameau = authority.heading, authority.is_rameau
    is_plain = all(part.kind == "qualifier" for part in heading.parts[1:])
    status = "reference" if authority.is_reference else "live"
    record = (
        *(authority.source, int(authority.is_place), int(converted)),
        *("deleted" if authority.is_deleted else status, authority.changed.isoformat()),
        *(heading.label, heading.language),
        heading.entry if is_plain and authority.is_place else None,
        len(authority.links),
        *origin,
    )
    links: list[tuple[object, ...]] = []
    for rank, (relation, target, named, _, _) in enumerate(authority.links):
        # Persons, bodies and titles are not in the index, so a namesake would be another thing.
        by_heading = None if target or relation.endswith("Match") else rank
        to_place = None if is_rameau else int(named.is_place)
        links.append((by_heading, to_place, relation, target, named.label, named.language))
    candidates = [(0, key) for key in authority.maybe_same_as]
    for rank, parallel in enumerate(authority.parallels, 1):
        if parallel.target and parallel.is_tentative:
            candidates.append((rank, parallel.target))
    # RAMEAU's links name a heading. Elsewhere they can lag behind a change of name.
    variants = [] if is_rameau else [(variant.label,) for variant in authority.variants]
    return Rows(authority.key, record, msgpack.encode(authority), links, candidates, variants)
