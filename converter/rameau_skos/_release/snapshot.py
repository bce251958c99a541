"""Graphs on disk, side by side, with every literal as it was written."""

import itertools
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing

from rameau_skos._mapping.inputs import Inputs
from rameau_skos._rdf.libraries import from_oxigraph
from rameau_skos._rdf.terms import OWL, RS, SKOS, TYPE, Description, Literal, Statement, Term

# In the column of datatypes, this marks an IRI or a blank node.
_NODE = "@"
_Row = tuple[str, str, str, str, str]


def open_database(cleanup: ExitStack) -> sqlite3.Connection:
    database = cleanup.enter_context(closing(sqlite3.connect("")))
    database.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -64000;")
    return database


class Snapshot:
    def __init__(self, database: sqlite3.Connection, name: str, inputs: Inputs | None) -> None:
        self._db = database
        self._table = name
        self._ranks = itertools.count()
        database.execute(f"CREATE TABLE {name} (rank INTEGER, s, p, o, language, datatype)")
        if inputs:
            self._insert((next(self._ranks), item) for item in inputs.descriptions())
            for file in inputs.files:
                self._insert(
                    (
                        -1,
                        Description(
                            str(from_oxigraph(quad.subject)),
                            [(quad.predicate.value, from_oxigraph(quad.object))],
                        ),
                    )
                    for quad, _ in file.quads()
                )
        database.execute(f"CREATE INDEX {name}_by_subject ON {name} (s, p)")

    def add(self, description: Description) -> None:
        """To what is said of its subject already, or else at the end."""
        query = f"SELECT rank FROM {self._table} WHERE s = ? LIMIT 1"
        row = self._db.execute(query, (description.subject,)).fetchone()
        known = self.about(description.subject)
        new = [
            (predicate, value)
            for predicate, value in description.statements
            if value not in known.get(predicate, [])
        ]
        self._insert(
            [(row[0] if row else next(self._ranks), Description(description.subject, new))]
        )

    def _insert(self, descriptions: Iterable[tuple[int, Description]]) -> None:
        rows = (
            (rank, subject, predicate, value, "", _NODE)
            if isinstance(value, str)
            else (rank, subject, predicate, value.text, value.language or "", value.datatype or "")
            for rank, (subject, statements) in descriptions
            for predicate, value in statements
        )
        self._db.executemany(f"INSERT INTO {self._table} VALUES (?, ?, ?, ?, ?, ?)", rows)

    def descriptions(self) -> Iterator[Description]:
        # A subject's type comes first, even if it was added last.
        self._db.execute(
            f"CREATE INDEX IF NOT EXISTS {self._table}_in_order ON {self._table} (rank)"
        )
        query = f"SELECT s, p, o, language, datatype FROM {self._table} ORDER BY rank, rowid"
        for subject, statements in _grouped(self._db.execute(query)):
            yield Description(subject, sorted(statements, key=lambda pair: pair[0] != TYPE))

    def about(self, subject: Term) -> dict[str, list[Term]]:
        query = f"SELECT p, o, language, datatype FROM {self._table} WHERE s = ? ORDER BY rowid"
        found: dict[str, list[Term]] = {}
        for predicate, *value in (
            self._db.execute(query, (subject,)) if isinstance(subject, str) else ()
        ):
            found.setdefault(predicate, []).append(_term(*value))
        return found

    def pairs(self, predicate: str) -> Iterator[tuple[str, str]]:
        return self._db.execute(
            f"SELECT DISTINCT s, o FROM {self._table} WHERE p = ?", (predicate,)
        )

    def facts(self, predicates: Iterable[str]) -> Iterator[tuple[str, str, str, str | None]]:
        wanted = list(predicates)
        marks = ", ".join("?" * len(wanted))
        query = f"SELECT s, p, o, nullif(language, '') FROM {self._table} WHERE p IN ({marks})"
        return self._db.execute(query, wanted)

    def states(self) -> dict[str, str]:
        """Whether each concept is live, a stub or deprecated."""
        marks = "VALUES (?, ?), (?, 'true'), (?, 'true')"
        query = f"SELECT s, p FROM {self._table} WHERE (p, o) IN ({marks})"
        names = {TYPE: "live", RS + "stub": "stub", OWL + "deprecated": "deprecated"}
        rows = self._db.execute(
            query, (TYPE, SKOS + "Concept", RS + "stub", OWL + "deprecated")
        ).fetchall()
        states = {subject: "live" for subject, predicate in rows if predicate == TYPE}
        return states | {
            s: names[predicate] for s, predicate in rows if predicate != TYPE and s in states
        }

    def without(self, other: "Snapshot") -> Iterator[Description]:
        """The statements that `other` lacks, sorted."""
        columns = "SELECT s, p, o, language, datatype FROM"
        query = f"{columns} {self._table} EXCEPT {columns} {other._table} ORDER BY 1, 2, 3, 4, 5"
        return _grouped(self._db.execute(query))

    def __len__(self) -> int:
        return int(self._db.execute(f"SELECT count(*) FROM {self._table}").fetchone()[0])


def _grouped(rows: Iterable[_Row]) -> Iterator[Description]:
    for subject, group in itertools.groupby(rows, lambda row: row[0]):
        statements: list[Statement] = [
            (predicate, _term(o, lang, kind)) for _, predicate, o, lang, kind in group
        ]
        yield Description(subject, statements)


def _term(text: str, language: str, datatype: str) -> Term:
    return text if datatype == _NODE else Literal(text, language or None, datatype or None)
