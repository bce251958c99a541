"""Findings kept on disk, for a catalogue that has more than memory holds."""

import weakref
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from msgspec import msgpack

from rameau_skos._marc.shown_fields import Mark, PlacedField
from rameau_skos._rdf.terms import Literal
from rameau_skos._shacl.shapes import Result
from rameau_skos._support import database
from rameau_skos._validation.findings import Candidate, Fault, Finding, Place, finding_of
from rameau_skos._validation.rules import SEVERITIES, Rule, Severity


class SubjectFault(NamedTuple):
    """What is wrong with a field, whichever record has it."""

    rule: str
    severity: Severity
    value: str
    message: str
    component: str
    heading: str
    # The subfield at fault: by its position and some of its words, or else by its code.
    position: int | None = None
    words: str = ""
    code: str | None = None
    candidates: tuple[Candidate, ...] = ()
    can_be_corrected: bool = False


# A record's URI, title, number, file, rank and line.
DocumentPlace = tuple[str, str | None, str | None, str, int | None, int | None]
# The last is the field as it should be.
Found = tuple[DocumentPlace, PlacedField, SubjectFault, str | None]

_decode = msgpack.Decoder(Found).decode
_IN_ORDER = """
    SELECT size, packed FROM (
        SELECT severity, heading, rule, count(*) AS size,
            sum(count(*)) OVER (PARTITION BY severity, heading) AS total
        FROM finding GROUP BY 1, 2, 3
    ) CROSS JOIN finding USING (severity, heading, rule)
    ORDER BY severity, total DESC, heading, rule, finding.rowid
"""


class FindingFile:
    """Gives them back by severity, and then by heading, the most frequent first."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.tally: Counter[tuple[Severity, str]] = Counter()
        self._shapes = {rule.id: rule.node for rule in rules}
        self._db = database.create()
        weakref.finalize(self, self._db.close)
        database.spare_memory(self._db)
        self._db.execute(
            "CREATE TABLE finding (severity INT, heading TEXT, rule TEXT, packed BLOB)"
        )

    def add(self, found: Iterable[Found]) -> None:
        rows = []
        for each in found:
            fault = each[2]
            self.tally[fault.severity, fault.rule] += 1
            rank = SEVERITIES.index(fault.severity)
            rows.append((rank, fault.heading, fault.rule, msgpack.encode(each)))
        self._db.executemany("INSERT INTO finding VALUES (?, ?, ?, ?)", rows)

    def headings_by_rule(self) -> dict[str, int]:
        return dict(
            self._db.execute("SELECT rule, count(DISTINCT heading) FROM finding GROUP BY 1")
        )

    def __iter__(self) -> Iterator[Finding]:
        # Made only now, which is quicker than keeping it up row by row.
        self._db.execute(
            "CREATE INDEX IF NOT EXISTS by_heading ON finding (severity, heading, rule)"
        )
        for count, packed in self._db.execute(_IN_ORDER):
            yield self._finding(_decode(packed), count)

    def _finding(self, found: Found, count: int) -> Finding:
        place, field, each, suggestion = found
        result = Result("", Literal(each.value), self._shapes[each.rule], each.component)
        mark = Mark(each.position, each.words, each.code)
        fault = Fault(
            each.rule,
            each.severity,
            result,
            each.value,
            each.message,
            each.heading,
            each.candidates,
        )
        return finding_of(
            fault, Place(*place), field.shown(mark), suggestion=suggestion, count=count
        )
