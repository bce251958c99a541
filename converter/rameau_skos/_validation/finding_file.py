"""Keeps findings on disk, for a catalogue that has more than memory holds."""

import weakref
from collections import Counter
from collections.abc import Iterator

from msgspec import msgpack

from rameau_skos._marc.shown_fields import PlacedField
from rameau_skos._support import database
from rameau_skos._validation.findings import Fault, Finding, Focus, finding_of
from rameau_skos._validation.rules import SEVERITIES, Severity

_decode = msgpack.Decoder(tuple[Focus, PlacedField, Fault, str | None]).decode
_IN_ORDER = """
    SELECT size, packed FROM (
        SELECT severity, heading, rule, count(*) AS size,
            sum(count(*)) OVER (PARTITION BY severity, heading) AS total
        FROM finding GROUP BY 1, 2, 3
    ) CROSS JOIN finding USING (severity, heading, rule)
    ORDER BY severity, total DESC, heading, rule, finding.rowid
"""


class FindingFile:
    """Gives findings back by severity, and then by heading, the most frequent first."""

    def __init__(self) -> None:
        self.tally: Counter[tuple[Severity, str]] = Counter()
        self._db = database.create()
        weakref.finalize(self, self._db.close)
        database.spare_memory(self._db)
        self._db.execute(
            "CREATE TABLE finding (severity INT, heading TEXT, rule TEXT, packed BLOB)"
        )

    def add(self, focus: Focus, field: PlacedField, fault: Fault, suggestion: str | None) -> None:
        self.tally[fault.severity, fault.rule] += 1
        packed = msgpack.encode((focus, field, fault, suggestion))
        row = SEVERITIES.index(fault.severity), fault.heading, fault.rule, packed
        self._db.execute("INSERT INTO finding VALUES (?, ?, ?, ?)", row)

    def headings_by_rule(self) -> dict[str, int]:
        """Count the different headings that each rule has findings for."""
        return dict(
            self._db.execute("SELECT rule, count(DISTINCT heading) FROM finding GROUP BY 1")
        )

    def __iter__(self) -> Iterator[Finding]:
        # Making the index only now is quicker than keeping it up row by row.
        self._db.execute(
            "CREATE INDEX IF NOT EXISTS by_heading ON finding (severity, heading, rule)"
        )
        for count, packed in self._db.execute(_IN_ORDER):
            focus, field, fault, suggestion = _decode(packed)
            shown = field.shown(fault.mark)
            yield finding_of(fault, focus, shown, suggestion=suggestion, count=count)
