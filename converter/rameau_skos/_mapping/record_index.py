"""Holds the authorities on disk, to put them in order and to work out what links them."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import replace

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.mergers import Mergers
from rameau_skos._mapping.rows import RecordRows, unpack, unpack_record
from rameau_skos._marc.records import Record
from rameau_skos._model.authority import Authority, Deletion, Parallel, RecordLink
from rameau_skos._model.identifiers import Key, split_key
from rameau_skos._model.kinds import Kind
from rameau_skos._model.periods import TimeSpan
from rameau_skos._model.record_periods import years_of_record
from rameau_skos._support.database import SharedDatabase, spare_memory
from rameau_skos._support.gathering import grouped

_SQL = Path(__file__).parent
_PARENTLESS = """
SELECT key FROM (
    SELECT key FROM record WHERE converted AND status = 'live'
    UNION ALL SELECT key FROM outside WHERE is_stub
) WHERE NOT EXISTS (SELECT 1 FROM edge WHERE subject = key AND relation = 'broader')
"""
_WITH_NARROWER = "AND EXISTS (SELECT 1 FROM edge WHERE subject = key AND relation = 'narrower')"
_INTO_RECORD = f"INTO record VALUES (?{', ?' * 17})"
_COLUMNS = {"link": 8, "candidate": 2, "variant": 1, "alias": 1, "merger": 2}


Edge = tuple[str, Key]  # a relation, and the record at its other end


class Outside(NamedTuple):
    """The target of a link, which is not converted."""

    key: Key
    label: str
    language: str
    is_stub: bool
    kind: Kind  # as its record, or else the tag of a link to it, tells


class _AuthorityAndRecord(NamedTuple):
    authority: Authority
    record: Record | None  # None where the authority was read from SKOS


class Catalogued(_AuthorityAndRecord):
    """An authority with its record. Its links are indexed, since a hub has thousands."""

    def links_to(self, target: Key | None) -> list[RecordLink]:
        return self._links_by_target.get(target, [])

    @cached_property
    def links_by_rank(self) -> dict[int, RecordLink]:
        return {link.heading.rank: link for link in reversed(self.authority.links)}

    @cached_property
    def _links_by_target(self) -> dict[Key | None, list[RecordLink]]:
        return grouped((link.target, link) for link in self.authority.links)


class RecordIndex:
    def __init__(self, folder: Path) -> None:
        self._database = SharedDatabase(folder / "records.sqlite", is_new=True)
        self._run("schema.sql")
        self.mergers = Mergers()
        self._serial = 0
        # "deleted" or "reference". A record that is not in the input is taken to be live.
        self.not_live: dict[Key, str] = {}

    @property
    def _db(self) -> sqlite3.Connection:
        return self._database.connection

    def close(self) -> None:
        self._database.close()

    def spare_memory(self) -> None:
        spare_memory(self._db)

    def _run(self, script: str, **values: int) -> None:
        self._db.executescript((_SQL / script).read_text("utf-8").format(**values))

    def add(self, batch: list[RecordRows]) -> list[tuple[Authority, Authority]]:
        """Store records. Of two with one key the later stays: return each such loser and winner."""
        if not batch:
            return []
        numbered = list(enumerate(batch, self._serial + 1))
        self._serial += len(batch)
        insert = self._db.executemany
        insert("INSERT INTO body VALUES (?, ?)", [(serial, rows.body) for serial, rows in numbered])
        typed = [(serial, rows.typed) for serial, rows in numbered if rows.typed]
        insert("INSERT INTO typed VALUES (?, ?)", typed)
        for table, columns in _COLUMNS.items():
            values = [(serial, *row) for serial, rows in numbered for row in getattr(rows, table)]
            insert(f"INSERT INTO {table} VALUES (?{', ?' * columns})", values)
        records = [(serial, *rows.record) for serial, rows in numbered]
        if insert(f"INSERT OR IGNORE {_INTO_RECORD}", records).rowcount == len(batch):
            return []
        stored = "SELECT serial FROM record WHERE serial >= ?"
        serials = {serial for (serial,) in self._db.execute(stored, (numbered[0][0],))}
        return [
            self._keep_later(serial, rows) for serial, rows in numbered if serial not in serials
        ]

    def _keep_later(self, serial: int, rows: RecordRows) -> tuple[Authority, Authority]:
        new, old = unpack(rows.body), self.authority(rows.key)
        assert old
        if new == old or _precedence(new) <= _precedence(old):
            return new, old
        self._db.execute(f"REPLACE {_INTO_RECORD}", (serial, *rows.record))
        return old, new

    def revise(self, rows: RecordRows) -> None:
        """Replace a stored authority by one that has the same heading and links."""
        serial = "(SELECT serial FROM record WHERE key = ?)"
        self._db.execute(
            f"UPDATE body SET packed = ? WHERE serial = {serial}", (rows.body, rows.key)
        )

    def delete(self, deletion: Deletion) -> None:
        modified = (deletion.modified or date.max).toordinal()
        rows = [(deletion.key, modified, later) for later in deletion.replaced_by or [None]]
        self._db.executemany("INSERT INTO deletion VALUES (?, ?, ?)", rows)

    def link_up(self, *, stubs: bool) -> None:
        """Work out the edges and the stubs, once every record is in."""
        self._run("settle.sql")
        self.mergers.settle(self._db)
        if self._db.execute("SELECT 1 FROM link WHERE rank IS NOT NULL").fetchone():
            self._run("link_by_heading.sql")
        self._run("link_to_twins.sql")
        self._run("link_up.sql", stubs=int(stubs))
        self.not_live = dict(
            self._db.execute("SELECT key, status FROM record WHERE status != 'live'")
        )

    def link_counts(self) -> Iterator[tuple[Key, int]]:
        """Yield each converted record's key and its number of links, in the order of the keys."""
        return self._db.execute("SELECT key, links FROM record WHERE converted ORDER BY key")

    def authorities(self, first: Key, last: Key) -> Iterator[Authority]:
        """Yield the converted records between two keys, with what the others tell of them."""
        query = (
            "SELECT serial, packed, status FROM record JOIN body USING (serial) "
            "WHERE key BETWEEN ? AND ? AND converted ORDER BY key"
        )
        for serial, packed, status in self._db.execute(query, (first, last)):
            authority = self.mergers.applied_to(unpack(packed))
            if status == "deleted":
                authority = replace(authority, is_deleted=True)
            if not all(link.target and not link.alias for link in authority.links):
                authority = self._with_targets(authority, serial)
            if authority.maybe_same_as and (confirmed := self.confirmed(authority.maybe_same_as)):
                authority = replace(authority, same_as=(*authority.same_as, confirmed))
            if authority.parallels:
                parallels = tuple(map(self._with_confirmed_target, authority.parallels))
                authority = replace(authority, parallels=parallels)
            if not all(period.years for period in authority.heading.periods):
                authority = self._with_years(authority)
            yield authority

    def _with_years(self, authority: Authority) -> Authority:
        heading, *others = authority.headings
        periods = tuple(
            period
            if period.key or period.years
            else period._replace(span=self.years_of(period.text))
            for period in heading.periods
        )
        return replace(authority, headings=(replace(heading, periods=periods), *others))

    def years_of(self, period: str) -> TimeSpan | None:
        """Return the years of a period that is named by words, if its record is in the input."""
        query = (
            "SELECT packed FROM record JOIN body USING (serial) "
            "WHERE status != 'deleted' AND label = ? AND kind != 'Place' ORDER BY key"
        )
        records = (unpack(packed) for (packed,) in self._db.execute(query, (period,)).fetchall())
        return next(filter(None, map(years_of_record, records)), None)

    def _with_confirmed_target(self, parallel: Parallel) -> Parallel:
        if not (parallel.is_tentative and parallel.target):
            return parallel
        return parallel._replace(target=self.confirmed([parallel.target]))

    def _with_targets(self, authority: Authority, serial: int) -> Authority:
        """Give its links the targets that were found by heading or by a local number."""
        links = list(authority.links)
        query = "SELECT rank, target FROM link WHERE serial = ? AND rank IS NOT NULL"
        for rank, target in self._db.execute(query, (serial,)):
            link = links[rank]
            is_found = bool(target) and not (link.target or link.alias)
            links[rank] = replace(link, target=target, is_found_by_heading=is_found)
        return replace(authority, links=tuple(links))

    def confirmed(self, candidates: Iterable[Key]) -> Key | None:
        """Return the candidate that is a live record of the input, if only one is."""
        found = [key for key in candidates if self.has(key) and key not in self.not_live]
        return found[0] if len(found) == 1 else None

    def doubtful_matches(self) -> Iterator[tuple[Key, list[Key]]]:
        """Yield each record that has a match which the input does not confirm, and its targets."""
        rows = self._db.execute(
            "SELECT record.key, group_concat(candidate.key, ' ') FROM candidate "
            "JOIN record USING (serial) WHERE converted GROUP BY 1, doubt ORDER BY 1, doubt"
        )
        for key, text in rows:
            if not self.confirmed(candidates := sorted(text.split())):
                yield key, candidates

    def sources(self, *, guessed: bool, agency: str = "") -> list[str]:
        """Return the codes of the files that the converted records, or an agency's, come from."""
        query = "SELECT DISTINCT authority_file FROM record WHERE converted AND is_guessed = ?"
        if agency:
            rows = self._db.execute(
                f"{query} AND key BETWEEN ? AND ?", (guessed, f"{agency}:", f"{agency};")
            )
        else:
            rows = self._db.execute(query, (guessed,))
        return [code for (code,) in rows]

    def guesses(self) -> Iterator[tuple[str, int, str]]:
        """Yield each source that was guessed, for how many converted records, and in which file."""
        return self._db.execute(
            "SELECT authority_file, count(*), file FROM record WHERE converted AND is_guessed "
            "GROUP BY file, 1"
        )

    def outside(self) -> Iterator[Outside]:
        """Yield the targets of links that are not converted, the stubs first."""
        query = "SELECT key, label, language, is_stub, kind FROM outside ORDER BY NOT is_stub, key"
        return map(Outside._make, self._db.execute(query))

    def edges(self, first: Key, last: Key) -> dict[Key, list[Edge]]:
        """Return the edges of the records between two keys, with the inverses of other links."""
        query = "SELECT * FROM edge WHERE subject BETWEEN ? AND ? ORDER BY 1, 2, 3"
        rows = self._db.execute(query, (first, last))
        return grouped((subject, (relation, other)) for subject, relation, other in rows)

    def top_concepts(self, *, with_narrower: bool) -> list[Key]:
        condition = _WITH_NARROWER if with_narrower else ""
        return [key for (key,) in self._db.execute(f"{_PARENTLESS} {condition} ORDER BY key")]

    def has(self, key: Key) -> bool:
        return self._one("SELECT 1 FROM record WHERE key = ?", key) is not None

    def is_place_itself(self, key: Key) -> bool:
        return bool(self._one("SELECT 1 FROM record WHERE key = ? AND is_place_itself", key))

    def keys_in_graph(self) -> frozenset[Key]:
        """Return the keys of the converted records and of the stubs."""
        query = "SELECT key FROM record WHERE converted UNION SELECT key FROM outside WHERE is_stub"
        return frozenset(key for (key,) in self._db.execute(query))

    def authority(self, key: Key) -> Authority | None:
        row = self._one("SELECT packed FROM record JOIN body USING (serial) WHERE key = ?", key)
        return unpack(row[0]) if row else None

    def as_read(self) -> list[Authority]:
        """Return all the records as they were read, before they are linked."""
        query = "SELECT packed FROM record JOIN body USING (serial) ORDER BY key"
        return [unpack(packed) for (packed,) in self._db.execute(query)]

    def catalogued(self, key: Key) -> Catalogued | None:
        """Return a record's authority and its fields, even if it is not converted."""
        authority = next(self.authorities(key, key), None) or self.authority(key)
        if not authority:
            return None
        row = self._one("SELECT packed FROM record JOIN typed USING (serial) WHERE key = ?", key)
        return Catalogued(authority, unpack_record(row[0]) if row else None)

    def concept_labelled(self, label: str, near: Key) -> Key | None:
        """Return the one concept with this heading: of the agency of `near`, or of its family."""
        found, agency = _labelled(self._database, label), split_key(near)[0] + ":"
        keys = [key for key, _ in found if key.startswith(agency)]
        if found and not keys:
            own = self._one("SELECT family FROM record WHERE key = ?", near)
            keys = [key for key, family in found if (family,) == own]
            # Two agencies can each have a record of it, of which either will do.
            keys = [key for key in keys if split_key(key)[0] == split_key(keys[0])[0]]
        return keys[0] if len(keys) == 1 else None

    def only_one_labelled(self, label: str) -> Key | None:
        """Return the one concept with this heading, of whatever agency."""
        found = _labelled(self._database, label)
        return found[0][0] if len(found) == 1 else None

    def namesakes(self, entry: str, most: int) -> list[Key]:
        """Return some of the places that have this name and only qualifiers, or all if they fit."""
        query = "SELECT key FROM record WHERE entry = ? AND status = 'live' LIMIT ?"
        return sorted(key for (key,) in self._db.execute(query, (entry, most)))

    def places_opening_with(self, text: str, most: int = -1) -> list[tuple[Key, str]]:
        """Return the key and the label of the places, with only qualifiers, that start so."""
        query = (
            "SELECT key, label FROM record INDEXED BY record_by_label WHERE status != 'deleted' "
            "AND label >= ?1 AND label < ?1 || char(1114111) AND status = 'live' "
            "AND entry IS NOT NULL ORDER BY label, key LIMIT ?2"
        )
        return self._db.execute(query, (text, most)).fetchall()

    def links_from_topics(self) -> dict[Key, list[Edge]]:
        """Return the links that unconverted topics state to converted records."""
        rows = self._db.execute(
            "SELECT DISTINCT source, relation, target FROM stated "
            "WHERE NOT converted AND status != 'deleted' AND target_converted AND internal "
            "ORDER BY 1, 2, 3"
        )
        return grouped((source, (relation, target)) for source, relation, target in rows)

    def origin(self, key: Key) -> Origin | None:
        """Return where a record is, or else the record that the graph took its label from."""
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
        """Yield the links that make no edge: source, relation, label, is the target deleted."""
        yield from self._db.execute(
            "SELECT source, relation, label, target IS NOT NULL FROM no_plain_edge "
            "WHERE (target IS NULL OR target_status = 'deleted') ORDER BY 1, 2, 3"
        )

    def counts(self) -> Counter[str]:
        """Count the records by status, the edges by relation, and the stubs."""
        rows = self._db.execute(
            "SELECT iif(converted, status, 'unconverted'), count(*) FROM record GROUP BY 1 "
            "UNION ALL SELECT relation, count(*) FROM edge GROUP BY 1 "
            "UNION ALL SELECT 'stub', count(*) FROM outside WHERE is_stub"
        )
        return Counter(dict(rows))

    def _one(self, query: str, parameter: object) -> Any:
        return self._db.execute(query, (parameter,)).fetchone()


# Most places ask for one of a few hundred containing places.
@lru_cache(maxsize=2048)
def _labelled(database: SharedDatabase, label: str) -> list[tuple[Key, str]]:
    """Return the key and the family of each concept with this heading."""
    query = (
        "SELECT key, family FROM record INDEXED BY record_by_label WHERE status != 'deleted' "
        "AND label = ? AND status = 'live' AND converted"
    )
    return sorted(database.rows(query, label))


def _precedence(authority: Authority) -> tuple[date, bool, str]:
    # On the same day the content decides, so that the order of the input never does.
    remarks = tuple(remark.in_language("en") for remark in authority.remarks)
    return authority.changed, authority.is_deleted, repr(replace(authority, remarks=remarks))
