"""Writes the index of a vocabulary."""

import hashlib
from contextlib import closing
from pathlib import Path

from msgspec import msgpack

from rameau_skos._support.database import SharedDatabase, spare_memory
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.blocks import BLOCK_INDEX, BLOCK_TABLE
from rameau_skos._vocabulary.graph import Graph
from rameau_skos._vocabulary.index import Facts, decode_concept
from rameau_skos._vocabulary.index_rows import NOT_LIVE_WEIGHT, IndexRows, index_rows
from rameau_skos._vocabulary.unstated_whereabouts import add_unstated_steps

_SQL = Path(__file__).parent
_FEATURED = 18


def build_index(graph: Graph, run: Run, path: Path) -> None:
    with closing(IndexBuilder(path, graph)) as builder:
        for rows in graph.results(index_rows, run):
            builder.add(rows)
        builder.sort()
        builder.finish(Facts(graph.account, graph.naming, graph.has_confidential_notes))


class IndexBuilder:
    def __init__(self, path: Path, graph: Graph) -> None:
        self._may_lack_places = bool(graph.rdf_names) or graph.options.profile == "skos"
        self._database = SharedDatabase(path, is_new=True)
        self._db = self._database.connection
        spare_memory(self._db)
        self._db.execute(BLOCK_TABLE)
        self._db.executescript((_SQL / "index_schema.sql").read_text("utf-8"))
        self._has_implied = False
        self._featured: tuple[str, ...] = ()

    def add(self, rows: IndexRows) -> None:
        for table, values in rows._asdict().items():
            if values:
                marks = ", ".join("?" * len(values[0]))
                self._db.executemany(f"INSERT INTO {table} VALUES ({marks})", values)
        self._has_implied = self._has_implied or any(implied for _, _, implied in rows.block)

    def sort(self) -> None:
        """Index the rows, once all are in. SQLite does it alone, so other threads can run."""
        self._db.execute(BLOCK_INDEX)
        self._db.executescript((_SQL / "index_finish.sql").read_text("utf-8"))
        if self._may_lack_places:
            add_unstated_steps(self._db)
            for table in ("within", "country"):
                unstated = self._db.execute(f"SELECT 1 FROM {table} WHERE NOT is_stated")
                self._has_implied |= bool(unstated.fetchall())
        self._featured = self._largest()

    def finish(self, facts: Facts) -> None:
        """Complete the index once it is sorted, and store what is known of the whole."""
        self._make_short_names_unique()
        self._find_ways_up()
        query = "SELECT count(*) FROM form WHERE weight < ?"
        [(live_forms,)] = self._db.execute(query, (NOT_LIVE_WEIGHT,))
        facts = facts._replace(
            has_implied=self._has_implied, live_forms=live_forms, largest=self._featured
        )
        self._db.execute("INSERT INTO facts VALUES (?)", (msgpack.encode(facts),))
        self._db.commit()

    def close(self) -> None:
        self._database.close()

    def _make_short_names_unique(self) -> None:
        query = """
            SELECT packed FROM concept WHERE short_name COLLATE NOCASE IN (
                SELECT short_name FROM concept GROUP BY short_name COLLATE NOCASE
                HAVING count(*) > 1 OR short_name = ''
            )
        """
        for (packed,) in self._db.execute(query).fetchall():
            concept = decode_concept(packed)
            concept.short_name = hashlib.sha256(concept.uri.encode()).hexdigest()[:16]
            self._db.execute(
                "UPDATE concept SET short_name = ?, packed = ? WHERE uri = ?",
                (concept.short_name, msgpack.encode(concept), concept.uri),
            )

    def _find_ways_up(self) -> None:
        """Store each concept's next step to a top. A cycle with nothing above it gets one."""
        above: dict[str, str] = {}
        below: dict[str, list[str]] = {}
        for lower, upper in self._db.execute("SELECT * FROM broader ORDER BY lower, upper"):
            above.setdefault(lower, upper)
            below.setdefault(upper, []).append(lower)
        way_up: dict[str, str | None] = {}

        def descend(tops: list[str]) -> None:
            way_up.update(dict.fromkeys(tops))
            for upper in tops:
                for lower in below.get(upper, ()):
                    if lower not in way_up:
                        way_up[lower] = upper
                        tops.append(lower)

        descend(sorted(below.keys() - above.keys()))
        for uri in above:
            climbed = set()
            while uri not in way_up and uri not in climbed:
                climbed.add(uri)
                uri = above[uri]
            if uri not in way_up:
                descend([uri])
        self._db.executemany("INSERT INTO way_up VALUES (?, ?)", sorted(way_up.items()))
        self._db.execute("CREATE INDEX top ON way_up (uri) WHERE upper IS NULL")

    def _largest(self) -> tuple[str, ...]:
        """Return the live concepts with the most under them or within them."""
        query = """
            SELECT uri FROM concept LEFT JOIN (
                SELECT uri, sum(size) AS size FROM (
                    SELECT upper AS uri, count(*) AS size FROM broader GROUP BY 1
                    UNION ALL
                    SELECT upper, count(*) FROM (
                        SELECT lower, upper FROM within EXCEPT SELECT * FROM broader
                    ) GROUP BY 1
                ) GROUP BY 1
            ) USING (uri)
            WHERE uri IN (SELECT uri FROM filing) ORDER BY size DESC, uri LIMIT ?
        """
        return tuple(uri for (uri,) in self._db.execute(query, (_FEATURED,)))
