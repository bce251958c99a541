"""Holds the authorities on disk, to put them in order and to work out what links them."""

import pickle
import sqlite3
import weakref
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from rameau_skos._carriers.record import Origin
from rameau_skos._model.authority import Authority, Deletion, Parallel
from rameau_skos._model.identifiers import Key, split_key

_SQL = Path(__file__).parent
_PARENTLESS = """
SELECT key FROM (
    SELECT key FROM record WHERE converted AND status = 'live'
    UNION ALL SELECT key FROM outside WHERE is_stub
) WHERE NOT EXISTS (SELECT 1 FROM edge WHERE subject = key AND relation = 'broader')
"""
_WITH_NARROWER = "AND EXISTS (SELECT 1 FROM edge WHERE subject = key AND relation = 'narrower')"


class Outside(NamedTuple):
    key: Key
    label: str
    language: str
    is_stub: bool


class Stored(NamedTuple):
    converted: bool
    status: str  # live, reference or deleted
    label: str


class Index:
    def __init__(self) -> None:
        # SQLite unlinks a nameless database at once, so not even a killed run leaves it behind.
        self._db = sqlite3.connect("", check_same_thread=False)
        self.close = weakref.finalize(self, self._db.close)
        self._db.executescript((_SQL / "schema.sql").read_text("utf-8"))
        self._serial = 0

    def add(self, authority: Authority, origin: Origin, *, converted: bool) -> Authority | None:
        """Store it, unless a later version is there. Returns the version that lost, if any."""
        loser = None
        if rival := self._one("SELECT serial FROM record WHERE key = ?", authority.key):
            loser = self._body(rival[0])
            if _precedence(authority) <= _precedence(loser):
                return authority
            self._db.execute("DELETE FROM record WHERE serial = ?", rival)
        self._serial += 1
        heading = authority.heading
        is_plain = all(part.kind == "qualifier" for part in heading.parts[1:])
        status = "reference" if authority.is_reference else "live"
        self._db.execute(
            "INSERT INTO record VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                *(self._serial, authority.key, authority.source, authority.is_place, converted),
                *("deleted" if authority.is_deleted else status, authority.changed.isoformat()),
                *(heading.label, heading.language),
                heading.entry if is_plain and authority.is_place else None,
                *origin,
            ),
        )
        self._db.execute("INSERT INTO body VALUES (?, ?)", (self._serial, pickle.dumps(authority)))
        self._add_names_of_others(authority)
        return loser

    def _add_names_of_others(self, authority: Authority) -> None:
        serial, insert = self._serial, self._db.executemany
        links = []
        for rank, (relation, target, heading, *_) in enumerate(authority.links):
            # Persons, bodies and titles are not in the index, so a namesake would be another thing.
            by_heading = None if target or relation.endswith("Match") else rank
            to_place = None if authority.is_rameau else heading.is_place
            links.append(
                (serial, by_heading, to_place, relation, target, heading.label, heading.language)
            )
        insert("INSERT INTO link VALUES (?, ?, ?, ?, ?, ?, ?)", links)
        doubts = [(serial, 0, key) for key in authority.maybe_same_as]
        doubts += [
            (serial, rank, p.target)
            for rank, p in enumerate(authority.parallels, 1)
            if p.target and p.is_tentative
        ]
        if doubts:
            insert("INSERT INTO candidate VALUES (?, ?, ?)", doubts)
        # RAMEAU's links name a heading. Elsewhere they can lag behind a change of name.
        if not authority.is_rameau:
            insert(
                "INSERT INTO variant VALUES (?, ?)", [(serial, v.label) for v in authority.variants]
            )

    def delete(self, deletion: Deletion) -> None:
        modified = (deletion.modified or date.max).isoformat()
        self._db.execute("INSERT INTO deletion VALUES (?, ?)", (deletion.key, modified))

    def link_up(self, *, stubs: bool) -> None:
        """Work out the edges and the stubs, once every record is in."""
        self._db.executescript((_SQL / "link_up.sql").read_text("utf-8").format(stubs=int(stubs)))

    def authorities(self) -> Iterator[Authority]:
        """The converted ones, in the order of their numbers, with what the others tell of them."""
        query = (
            "SELECT serial, pickled, status FROM record JOIN body USING (serial) WHERE converted"
        )
        for serial, pickled, status in self._db.execute(query + " ORDER BY key"):
            authority: Authority = pickle.loads(pickled)
            if status == "deleted":
                authority = authority._replace(is_deleted=True)
            if not all(link.target for link in authority.links):
                authority = self._with_targets(authority, serial)
            if confirmed := self.confirmed(authority.maybe_same_as):
                authority = authority._replace(same_as=(*authority.same_as, confirmed))
            if any(parallel.is_tentative for parallel in authority.parallels):
                authority = authority._replace(
                    parallels=tuple(map(self._settled, authority.parallels))
                )
            yield authority

    def _settled(self, parallel: Parallel) -> Parallel:
        if not (parallel.is_tentative and parallel.target):
            return parallel
        return parallel._replace(target=self.confirmed([parallel.target]))

    def _with_targets(self, authority: Authority, serial: int) -> Authority:
        links = list(authority.links)
        query = "SELECT rank, target FROM link WHERE serial = ? AND rank IS NOT NULL"
        for rank, target in self._db.execute(query, (serial,)):
            links[rank] = links[rank]._replace(target=target)
        return authority._replace(links=tuple(links))

    def confirmed(self, candidates: Iterable[Key]) -> Key | None:
        """The only one of them whose own record is in the input."""
        found = [
            key for key in candidates if (stored := self.stored(key)) and stored.status == "live"
        ]
        return found[0] if len(found) == 1 else None

    def doubtful_matches(self) -> Iterator[tuple[Key, list[Key]]]:
        rows = self._db.execute(
            "SELECT record.key, group_concat(candidate.key, ' ') FROM candidate "
            "JOIN record USING (serial) WHERE converted GROUP BY 1, doubt ORDER BY 1, doubt"
        )
        for key, text in rows:
            if not self.confirmed(candidates := sorted(text.split())):
                yield key, candidates

    def sources(self) -> list[str]:
        query = "SELECT DISTINCT authority_file FROM record WHERE converted"
        return [code for (code,) in self._db.execute(query)]

    def outside(self) -> Iterator[Outside]:
        query = "SELECT key, label, language, is_stub FROM outside ORDER BY NOT is_stub, key"
        return map(Outside._make, self._db.execute(query))

    def edges(self, key: Key) -> list[tuple[str, Key]]:
        query = "SELECT relation, object FROM edge WHERE subject = ? ORDER BY relation, object"
        return self._db.execute(query, (key,)).fetchall()

    def top_concepts(self, *, with_narrower: bool) -> list[Key]:
        condition = _WITH_NARROWER if with_narrower else ""
        return [key for (key,) in self._db.execute(f"{_PARENTLESS} {condition} ORDER BY key")]

    def stored(self, key: Key) -> Stored | None:
        row = self._one("SELECT converted, status, label FROM record WHERE key = ?", key)
        return Stored._make(row) if row else None

    def in_graph(self, key: Key) -> bool:
        """Whether it is a converted record or a stub."""
        query = (
            "SELECT 1 FROM record WHERE key = ?1 AND converted "
            "UNION ALL SELECT 1 FROM outside WHERE key = ?1 AND is_stub"
        )
        return self._one(query, key) is not None

    def authority(self, key: Key) -> Authority | None:
        row = self._one("SELECT serial FROM record WHERE key = ?", key)
        return self._body(row[0]) if row else None

    def concept_labelled(self, label: str, near: Key) -> Key | None:
        """The one concept with this heading, among those of the same agency as `near`."""
        query = (
            "SELECT key FROM record WHERE label = ? AND status != 'deleted' "
            "AND status = 'live' AND converted"
        )
        agency = split_key(near)[0]
        found = [key for (key,) in self._db.execute(query, (label,)) if split_key(key)[0] == agency]
        return found[0] if len(found) == 1 else None

    def namesakes(self, entry: str) -> list[tuple[Key, str]]:
        """The places with this name and nothing but qualifiers after it, with their labels."""
        query = "SELECT key, label FROM record WHERE entry = ? AND status = 'live' ORDER BY key"
        return self._db.execute(query, (entry,)).fetchall()

    def topics_linked_with_concepts(self) -> Iterator[tuple[Key, str, Key]]:
        """The links that unconverted topics state to converted records."""
        yield from self._db.execute(
            "SELECT DISTINCT source, relation, target FROM stated "
            "WHERE NOT converted AND status != 'deleted' AND target_converted AND internal "
            "ORDER BY 1, 2, 3"
        )

    def origin(self, key: Key) -> Origin | None:
        """Where the record is, or else the record that the graph took its label from."""
        row = self._one(
            "SELECT file, position, line, offset FROM record WHERE serial = coalesce("
            "(SELECT serial FROM record WHERE key = ?1), "
            "(SELECT cited_by FROM outside WHERE key = ?1))",
            key,
        )
        return Origin._make(row) if row else None

    def keys(self) -> Iterator[Key]:
        query = "SELECT key FROM record UNION ALL SELECT key FROM outside"
        return (key for (key,) in self._db.execute(query))

    def lost_links(self) -> Iterator[tuple[Key, str, str, bool]]:
        """The links that make no edge: source, relation, label, and if the target is deleted."""
        yield from self._db.execute(
            "SELECT source, relation, label, target IS NOT NULL FROM stated "
            "WHERE converted AND status != 'deleted' "
            "AND (target IS NULL OR target_status = 'deleted') ORDER BY 1, 2, 3"
        )

    def counts(self) -> Counter[str]:
        rows = self._db.execute(
            "SELECT iif(converted, status, 'unconverted'), count(*) FROM record GROUP BY 1 "
            "UNION ALL SELECT relation, count(*) FROM edge GROUP BY 1 "
            "UNION ALL SELECT 'stub', count(*) FROM outside WHERE is_stub"
        )
        return Counter(dict(rows))

    def _body(self, serial: int) -> Authority:
        row = self._one("SELECT pickled FROM body WHERE serial = ?", serial)
        authority: Authority = pickle.loads(row[0])
        return authority

    def _one(self, query: str, parameter: object) -> Any:
        return self._db.execute(query, (parameter,)).fetchone()


def _precedence(authority: Authority) -> tuple[date, bool, str]:
    # On the same day the content decides, so that the order of the input never does.
    return authority.changed, authority.is_deleted, repr(authority)
