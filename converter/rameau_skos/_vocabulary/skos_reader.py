"""The one SKOS reader: only it knows the many ways to say one thing in RDF.

It works out what a graph implies in plain SKOS, with both directions of each link. The graph that
the mapper makes of records is in that form already.
"""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from msgspec import msgpack

from rameau_skos._rdf.terms import (
    DCTERMS,
    OWL,
    RDF,
    RDFS,
    RS,
    SKOS,
    SKOSXL,
    TRUE,
    TYPE,
    Literal,
    Statement,
    Term,
    Triple,
)
from rameau_skos._vocabulary.blocks import Implied

_LABELS = ("prefLabel", "altLabel", "hiddenLabel")
NOTES = ("definition", "scopeNote", "note", "historyNote", "changeNote", "example")
_LINKS = ("broader", "narrower", "related", "inScheme", "topConceptOf", "hasTopConcept")
# The predicates that skos_reader.sql reads, by their names there.
_PREDICATES = {
    **{name: SKOS + name for name in (*_LABELS, *_LINKS, "exactMatch", "member")},
    **{f"xl:{name}": SKOSXL + name for name in _LABELS},
    **{f"note:{name}": SKOS + name for name in (*NOTES, "editorialNote")},
    "literalForm": SKOSXL + "literalForm",
    "value": RDF + "value",
    "type": TYPE,
    "subClassOf": RDFS + "subClassOf",
    "equivalentClass": OWL + "equivalentClass",
    "isPartOf": DCTERMS + "isPartOf",
    "deprecated": OWL + "deprecated",
    "stub": RS + "stub",
}
_NAMES = {iri: name for name, iri in _PREDICATES.items()}
_TOP_CLASSES = {
    SKOS + "Concept": "Concept",
    SKOS + "ConceptScheme": "ConceptScheme",
    SKOS + "Collection": "Collection",
    SKOS + "OrderedCollection": "Collection",
    SKOSXL + "Label": "Label",
    RS + "GeneralReference": "GeneralReference",
}
# Of a concept that is typed as one, these need no other spelling.
_PLAIN = {SKOS + name for name in (*_LABELS, "broader", "narrower", "related", "exactMatch")}
_SAYING_NOTHING = {OWL + "NamedIndividual", OWL + "Thing", RDFS + "Resource"}
_decode_literal = msgpack.Decoder(Literal).decode


class SkosReader:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._db = database
        database.execute("CREATE TABLE fact (subject TEXT, predicate TEXT, object)")
        database.execute("CREATE TABLE top_class (class TEXT, top TEXT)")
        database.executemany("INSERT INTO top_class VALUES (?, ?)", _TOP_CLASSES.items())

    def note(self, subject: str, statements: list[Statement]) -> None:
        self._note((subject, predicate, value) for predicate, value in statements)

    def note_for_restating(self, triples: list[Triple]) -> None:
        """Note only what `restated` and the counts of concepts need, which is far less."""
        concept = SKOS + "Concept"
        typed = {subject for subject, name, value in triples if name == TYPE and value == concept}
        self._note(each for each in triples if each[1] not in _PLAIN or each[0] not in typed)

    def _note(self, triples: Iterable[Triple]) -> None:
        facts = [
            (subject, name, fact)
            for subject, predicate, value in triples
            if (name := _NAMES.get(predicate)) and (fact := _fact(name, value)) is not None
        ]
        if facts:
            self._db.executemany("INSERT INTO fact VALUES (?, ?, ?)", facts)

    def finish(self) -> None:
        """Make the tables `concept` and `implied`, once every statement is noted."""
        self._db.executescript(Path(__file__).with_suffix(".sql").read_text("utf-8"))

    def implied(self, subject: str, stated: list[Statement]) -> Implied | None:
        """Return what the graph implies of a subject, beyond what it states in plain SKOS."""
        query = (
            "SELECT is_inferred, predicate, object FROM implied WHERE subject = ? ORDER BY 1, 2, 3"
        )
        implied, known = Implied(), set(stated)
        for is_inferred, name, fact in self._db.execute(query, (subject,)):
            if (statement := _statement(name, fact)) not in known:
                known.add(statement)
                (implied.inferred if is_inferred else implied.restated).append(statement)
        return implied if implied.restated or implied.inferred else None

    def restated(self) -> Iterator[Triple]:
        """Yield in plain SKOS all that is said in another way, even if it is said plainly too."""
        query = "SELECT subject, predicate, object FROM implied WHERE NOT is_inferred"
        rows = self._db.execute(query)
        return ((subject, *_statement(name, fact)) for subject, name, fact in rows)

    def main_scheme(self) -> str | None:
        """Return the scheme with the most concepts."""
        query = """
            SELECT object FROM (
                SELECT object FROM fact WHERE predicate = 'inScheme'
                UNION ALL SELECT object FROM implied WHERE predicate = 'inScheme'
                UNION ALL SELECT subject FROM scheme
            ) WHERE substr(object, 1, 1) NOT IN ('_', '<')
            GROUP BY object ORDER BY count(*) DESC, object LIMIT 1
        """
        row = self._db.execute(query).fetchone()
        return row[0] if row else None

    def extreme_uris(self) -> tuple[str, str]:
        """Return the first and the last concept's URI, whose common start all the others share."""
        query = "SELECT min(subject), max(subject) FROM concept WHERE subject NOT GLOB '_:*'"
        first, last = self._db.execute(query).fetchone()
        return first or "", last or ""

    def counts(self) -> Counter[str]:
        """Count the concepts by state, the general references, and the stated links."""
        query = """
            SELECT coalesce((
                SELECT min(predicate) FROM fact
                WHERE predicate IN ('deprecated', 'stub') AND subject = concept.subject
            ), 'live'), count(*) FROM concept GROUP BY 1
            UNION ALL SELECT 'reference', count(*) FROM typed WHERE top = 'GeneralReference'
            UNION ALL SELECT 'blank', count(*) FROM concept WHERE subject GLOB '_:*'
            UNION ALL SELECT predicate, count(*) FROM (
                SELECT DISTINCT * FROM fact WHERE predicate IN ('broader', 'narrower', 'related')
            ) GROUP BY 1
        """
        return Counter(dict(self._db.execute(query)))


def _statement(name: str, fact: str | bytes) -> Statement:
    return _PREDICATES[name], fact if isinstance(fact, str) else _decode_literal(fact)


def _fact(name: str, value: Term) -> str | bytes | None:
    """Return an object as the table holds it, or None where the statement implies nothing."""
    if name in ("deprecated", "stub"):
        is_true = isinstance(value, Literal) and value.text.strip().lower() in ("true", "1")
        return msgpack.encode(TRUE) if is_true else None
    if name in _LABELS:
        return ""
    if name in ("literalForm", "value"):
        return msgpack.encode(value) if isinstance(value, Literal) else None
    is_node = isinstance(value, str) and not value.startswith("<<")
    return str(value) if is_node and value not in _SAYING_NOTHING else None
