"""Findings kept on disk, for a catalogue that has more than memory holds."""

import pickle
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from rameau_skos._rdf.terms import Literal
from rameau_skos._shacl.shapes import Result
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._validation.findings import Details, Finding
from rameau_skos._validation.rules import SEVERITIES, Rule, Severity


class Fault(NamedTuple):
    """What a rule says of a field, whichever record has it."""

    rule: str
    severity: Severity
    value: str
    message: str
    component: str


# A record's URI, title, number, file, rank and line.
DocumentPlace = tuple[str, str | None, str | None, str, int | None, int | None]


class FindingFile:
    """Gives them back by severity, and then in the order in which they came."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.tally: Counter[tuple[Severity, str]] = Counter()
        self._shapes = {rule.id: rule.node for rule in rules}
        self._folder = TemporaryFolder()

    def add(self, found: list[tuple[DocumentPlace, Fault]]) -> None:
        self.tally.update((fault.severity, fault.rule) for _, fault in found)
        for severity in SEVERITIES:
            with (self._folder.path / severity).open("ab") as file:
                pickle.dump([pair for pair in found if pair[1].severity == severity], file)

    def __iter__(self) -> Iterator[Finding]:
        for severity in SEVERITIES if self.tally else ():
            with (self._folder.path / severity).open("rb") as file, suppress(EOFError):
                while True:
                    yield from (self._finding(*pair) for pair in pickle.load(file))

    def _finding(self, place: DocumentPlace, fault: Fault) -> Finding:
        focus, label, number, file, record, line = place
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
            _details=Details(
                Result(focus, Literal(fault.value), shape, fault.component), fault.value
            ),
        )
