"""Findings kept on disk, for a catalogue that has more than memory holds."""

import weakref
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from msgspec import msgpack

from rameau_skos._marc.shown_fields import PlacedField, ShownField
from rameau_skos._rdf.terms import Literal
from rameau_skos._shacl.shapes import Result
from rameau_skos._support import database
from rameau_skos._validation.findings import Candidate, Details, Finding
from rameau_skos._validation.locating import public_field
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
        (focus, label, number, file, record, line), field, fault, suggestion = found
        shape = self._shapes[fault.rule]
        return Finding(
            rule=fault.rule,
            severity=fault.severity,
            focus=focus,
            label=label,
            number=number,
            value=fault.value,
            value_label=None,
            message=fault.message,
            cycle=(),
            file=file,
            record=record,
            line=line,
            field=public_field(_shown(field, fault)),
            suggestion=suggestion,
            heading=fault.heading,
            count=count,
            candidates=fault.candidates,
            _details=Details(
                Result(focus, Literal(fault.value), shape, fault.component), fault.value
            ),
        )


def _shown(placed: PlacedField, fault: SubjectFault) -> ShownField:
    if not fault.code:
        return placed.shown(fault.position, fault.words)
    # One that is repeated is marked where it comes again, and one that is missing nowhere.
    positions = [at for at, (code, _) in enumerate(placed.field.subfields) if code == fault.code]
    return placed.shown(positions[:2][-1] if positions else None)._replace(subfield=fault.code)
