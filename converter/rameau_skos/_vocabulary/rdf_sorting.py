"""Puts any RDF into blocks, in an order that depends on the graph alone."""

import sqlite3
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import get_args

from msgspec import msgpack

from rameau_skos._documents.origins import Origin
from rameau_skos._model.authority import CONFIDENTIAL, NoteKind
from rameau_skos._rdf.blank_nodes import has_blank_node, with_steady_names
from rameau_skos._rdf.terms import (
    DCTERMS,
    GEOSPARQL,
    MADS,
    RDF,
    RS,
    SKOS,
    SKOSXL,
    TYPE,
    Block,
    Description,
    Statement,
    Triple,
    is_blank,
)
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.graph import Passage
from rameau_skos._vocabulary.skos_reader import SkosReader

CONFIDENTIAL_LINKS = frozenset([RS + "privateValue", *(f"{RS}{kind}Note" for kind in CONFIDENTIAL)])
_AUDIT_FIELDS = (
    *("heading", "placeVariant", "topicVariant", "otherVariant", "parallelForm", "link", "period"),
    *(
        "domainField",
        "subjectField",
        "element",
        "lcNote",
        *(f"{kind}Note" for kind in get_args(NoteKind)),
    ),
)
# The predicates that lead to a helper node. So does any that leads to a blank one.
TO_HELPERS = {
    *(MADS + name for name in ("elementList", "componentList", "hasSource")),
    *(
        RS + name
        for name in (
            "equivalent",
            "noEquivalent",
            "nearestHeading",
            "consultedInVain",
            *_AUDIT_FIELDS,
        )
    ),
    *(SKOSXL + name for name in ("prefLabel", "altLabel", "hiddenLabel")),
    *(RDF + "first", RDF + "rest", GEOSPARQL + "hasGeometry", DCTERMS + "temporal"),
    *CONFIDENTIAL_LINKS,
}
_FIRST = {TYPE: 0, SKOS + "prefLabel": 1, SKOS + "altLabel": 2, SKOS + "hiddenLabel": 3}
_decode_statements = msgpack.Decoder(list[Statement]).decode


class RdfSorter:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._db = database
        self.reader = SkosReader(database)
        # JSON-LD would take the scheme of <geo:48.2,16.3> for the prefix of that name.
        self.clashing_prefixes: set[str] = set()
        self.has_confidential_links = False
        self._with_blanks: list[tuple[Triple, Origin]] = []
        database.executescript(
            "CREATE TABLE run (subject TEXT, statements BLOB, file TEXT, line INTEGER);"
            "CREATE TABLE pointer (subject TEXT, object TEXT, is_confidential INTEGER);"
            "CREATE TABLE field_text (subject TEXT);"
        )

    def add(self, runs: Iterable[Passage]) -> None:
        for subject, statements, origin in runs:
            named = []
            for predicate, value in statements:
                if isinstance(value, str) and not value.startswith("http"):
                    self._note_scheme(value)
                    if has_blank_node(value):
                        self._with_blanks.append(((subject, predicate, value), origin))
                        continue
                named.append((predicate, value))
            self._note_scheme(subject)
            if is_blank(subject):
                self._with_blanks += [((subject, *statement), origin) for statement in named]
            else:
                self._store(subject, named, origin)

    def _note_scheme(self, iri: str) -> None:
        if not iri.startswith("http"):
            self.clashing_prefixes.add(iri.partition(":")[0])

    def _store(self, subject: str, statements: list[Statement], origin: Origin) -> None:
        row = (subject, msgpack.encode(statements), origin.file, origin.line)
        self._db.execute("INSERT INTO run VALUES (?, ?, ?, ?)", row)
        self.reader.note(subject, statements)
        for predicate, value in statements:
            if predicate in CONFIDENTIAL_LINKS:
                self.has_confidential_links = True
            if isinstance(value, str) and (predicate in TO_HELPERS or value[0] == "_"):
                pointer = (subject, value, predicate in CONFIDENTIAL_LINKS)
                self._db.execute("INSERT INTO pointer VALUES (?, ?, ?)", pointer)
            elif predicate == RS + "text" and "/territory/" not in subject:
                self._db.execute("INSERT INTO field_text VALUES (?)", (subject,))

    def batches(self) -> Iterator[tuple[Batch, Origin | None]]:
        """Yield a batch for each block, with the place where its subject is first described."""
        self._store_blank_nodes()
        self.reader.finish()
        self._db.executescript(Path(__file__).with_suffix(".sql").read_text("utf-8"))
        query = """
            SELECT coalesce(owner, subject) AS top, subject, statements, file, line FROM (
                SELECT rowid AS rank, * FROM run
                UNION ALL SELECT DISTINCT NULL, subject, x'90', NULL, NULL FROM implied
            ) LEFT JOIN owned ON node = subject
            ORDER BY top NOT IN scheme, top NOT IN (SELECT subject FROM concept), top,
                subject != top, length(subject), subject, rank IS NULL, rank
        """
        for subject, group in groupby(self._db.execute(query), lambda row: row[0]):
            rows = list(group)
            block: Block = []
            for node, runs in groupby(rows, lambda row: row[1]):
                statements = {pair for run in runs for pair in _decode_statements(run[2])}
                block.append(Description(node, sorted(statements, key=_in_order)))
            implied = self.reader.implied(subject, block[0].statements)
            file, line = rows[0][3:]
            yield (
                Batch([block], {subject: implied} if implied else {}),
                file and Origin(file, line=line),
            )

    def _store_blank_nodes(self) -> None:
        renamed = with_steady_names([triple for triple, _ in self._with_blanks])
        for (subject, predicate, value), (_, origin) in zip(
            renamed, self._with_blanks, strict=True
        ):
            self._store(subject, [(predicate, value)], origin)
        self._with_blanks.clear()

    def confidential_nodes(self) -> frozenset[str]:
        """Return an audit dump's confidential notes, and any field that may be one."""
        query = """
            SELECT object FROM pointer WHERE is_confidential
            UNION SELECT subject FROM field_text WHERE subject NOT IN (SELECT object FROM pointer)
        """
        return frozenset(node for (node,) in self._db.execute(query))


def _in_order(statement: Statement) -> tuple[object, ...]:
    """Return a statement's sort key. Opentheso's importer needs "a skos:Concept" first."""
    predicate, value = statement
    rank = _FIRST.get(predicate, 4 if predicate.startswith(SKOS) else 5)
    if isinstance(value, str):
        # By length, so that the tenth helper node comes after the ninth.
        return rank, predicate, 0, value != SKOS + "Concept", len(value), value
    return rank, predicate, 1, value.language or "", value.text, value.datatype or ""
