"""Holds the authorities on disk, to put them in order and to work out what links them."""

import pickle
import sqlite3
import weakref
from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from rameau_skos._carriers.record import Origin
from rameau_skos._model.authority import Authority, Deletion, Link
from rameau_skos._model.identifiers import Key

_SCHEMA = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -64000;
CREATE TABLE record (
    serial INTEGER PRIMARY KEY, key TEXT UNIQUE, converted INTEGER, status TEXT, modified TEXT,
    label TEXT, language TEXT, entry TEXT, file TEXT, position INTEGER, line INTEGER, offset INTEGER
);
CREATE TABLE body (serial INTEGER PRIMARY KEY, pickled BLOB);
CREATE TABLE link (serial INTEGER, relation TEXT, target TEXT, label TEXT, language TEXT);
CREATE TABLE deletion (key TEXT, modified TEXT);
"""

_LINK_UP = """
CREATE INDEX record_by_label ON record (label) WHERE status != 'deleted';
CREATE INDEX record_by_entry ON record (entry) WHERE entry IS NOT NULL;
UPDATE link SET target = (
    SELECT min(key) FROM record WHERE label = link.label AND status != 'deleted' HAVING count(*) = 1
) WHERE target IS NULL;

-- Each link of a record that is still there, with what is known of its two ends.
CREATE VIEW stated AS
SELECT source.serial, source.key AS source, source.converted, source.status, source.modified,
    link.relation, link.target, link.label, link.language,
    coalesce(target.status, 'live') AS target_status,
    coalesce(target.converted, 0) AS target_converted,
    link.relation IN ('broader', 'narrower', 'related') AS internal
FROM link JOIN record AS source USING (serial)
LEFT JOIN record AS target ON target.key = link.target;

CREATE TABLE edge (
    subject TEXT, relation TEXT, object TEXT, PRIMARY KEY (subject, relation, object)
) WITHOUT ROWID;
INSERT OR IGNORE INTO edge
WITH kept AS (
    SELECT source, relation, target FROM stated
    WHERE internal AND converted AND status = 'live' AND target IS NOT NULL
        AND target_status = 'live' AND (target_converted OR {stubs})
)
SELECT * FROM kept
UNION ALL
SELECT target, CASE relation
    WHEN 'broader' THEN 'narrower' WHEN 'narrower' THEN 'broader' ELSE relation END, source
FROM kept ORDER BY 1, 2, 3;

-- The targets that are not converted, labelled by their own record or by the latest link.
CREATE TABLE outside (
    key TEXT PRIMARY KEY, label TEXT, language TEXT, is_stub INTEGER, cited_by INTEGER
) WITHOUT ROWID;
INSERT OR IGNORE INTO outside
SELECT target, coalesce(record.label, stated.label), coalesce(record.language, stated.language),
    EXISTS (SELECT 1 FROM edge WHERE subject = target), stated.serial
FROM stated LEFT JOIN record ON record.key = target
WHERE stated.converted AND stated.status != 'deleted' AND target IS NOT NULL
    AND NOT target_converted AND target_status != 'deleted'
    AND ({stubs} OR NOT internal OR stated.status = 'reference' OR target_status = 'reference')
ORDER BY target, stated.label = '', stated.modified DESC, stated.label, source;
"""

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
        self._db.executescript(_SCHEMA)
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
            "INSERT INTO record VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                *(self._serial, authority.key, converted),
                *("deleted" if authority.is_deleted else status, authority.changed.isoformat()),
                *(heading.label, heading.language),
                heading.entry if is_plain and authority.is_place else None,
                *origin,
            ),
        )
        self._db.execute("INSERT INTO body VALUES (?, ?)", (self._serial, pickle.dumps(authority)))
        self._db.executemany(
            "INSERT INTO link VALUES (?, ?, ?, ?, ?)",
            [
                (
                    self._serial,
                    link.relation,
                    link.target,
                    link.heading.label,
                    link.heading.language,
                )
                for link in authority.links
            ],
        )
        return loser

    def delete(self, deletion: Deletion) -> None:
        modified = (deletion.modified or date.max).isoformat()
        self._db.execute("INSERT INTO deletion VALUES (?, ?)", (deletion.key, modified))

    def link_up(self, *, stubs: bool) -> None:
        """Work out the edges and the stubs, once every record is in."""
        self._db.execute(
            "UPDATE record SET status = 'deleted' WHERE serial IN (SELECT serial FROM deletion "
            "JOIN record USING (key) WHERE deletion.modified >= record.modified)"
        )
        self._db.executescript(_LINK_UP.format(stubs=int(stubs)))

    def authorities(self) -> Iterator[Authority]:
        """The converted ones, in the order of their numbers."""
        query = "SELECT pickled, status FROM record JOIN body USING (serial) WHERE converted"
        for pickled, status in self._db.execute(query + " ORDER BY key"):
            authority: Authority = pickle.loads(pickled)
            yield authority._replace(is_deleted=True) if status == "deleted" else authority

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

    def target(self, link: Link) -> Key | None:
        """The record that a link names, by its number or else by a heading that only one has."""
        if link.target:
            return link.target
        query = "SELECT key FROM record WHERE label = ? AND status != 'deleted' LIMIT 2"
        found = self._db.execute(query, (link.heading.label,)).fetchall()
        return Key(found[0][0]) if len(found) == 1 else None

    def concept_labelled(self, label: str) -> Key | None:
        query = (
            "SELECT key FROM record WHERE label = ? AND status != 'deleted' "
            "AND status = 'live' AND converted LIMIT 2"
        )
        found = self._db.execute(query, (label,)).fetchall()
        return Key(found[0][0]) if len(found) == 1 else None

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
