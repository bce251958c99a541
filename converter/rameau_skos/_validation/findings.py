"""What `validate` and `link` find.

An engine's result becomes a `Fault` (see `faults`), which is what a rule says whichever record is
at fault. With the place of a record, its field and any remedy, that becomes a public `Finding`.
"""

import dataclasses
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from msgspec import Struct

from rameau_skos._mapping.audit_codes import CodedValue
from rameau_skos._marc.records import Edit
from rameau_skos._marc.shown_fields import Mark, ShownField
from rameau_skos._shacl.shapes import Result
from rameau_skos._validation.rules import Severity

Safety = Literal["safe", "unsafe"]


class Candidate(NamedTuple):
    """An authority that a heading could stand for."""

    uri: str
    label: str
    number: str | None
    score: float  # up to 100


class Fault(Struct, frozen=True, array_like=True, omit_defaults=True):
    """What a rule says of a concept or of a subject field."""

    rule: str
    severity: Severity
    result: Result  # with the bindings of its query
    # The text at fault, or a URI. It has INTERMARC's tags in any format, as a baseline holds it.
    value: str | None
    message: str = ""  # empty until `worded` has put in the tags of the record's format
    # For a subject field:
    heading: str | None = None
    candidates: tuple[Candidate, ...] = ()
    mark: Mark = Mark()
    # For a concept:
    label: str | None = None
    value_label: str | None = None
    cycle: tuple[str, ...] = ()
    coded: CodedValue | None = None  # if the value is a code at some position
    other: str | None = None  # the URI of the other concept, or of the target of the link at fault
    rank: int | None = None  # of the data field at fault, from 0
    dialect: str | None = None  # where the graph tells it


class Focus(NamedTuple):
    """The concept or the record that has a fault, and where it is in the input."""

    uri: str
    label: str | None
    number: str | None
    file: str | None
    record: int | None
    line: int | None


class Remedy(NamedTuple):
    """The changes to its record that would clear a finding."""

    safety: Safety | None  # None if it is only worth suggesting
    edits: tuple[Edit, ...] = ()
    control: tuple[str, str] | None = None  # the tag and the new text of a control field
    edits_of_other: tuple[Edit, ...] = ()  # to the record at the other end of a link


@dataclass(frozen=True, kw_only=True)
class Field:
    """The field of a record that a finding is about."""

    tag: str
    occurrence: int  # among the record's fields with this tag, from 1
    subfield: str | None  # the code of the one at fault
    text: str  # as it was typed, unless it is a confidential note
    line: int | None
    _mark: tuple[int, int] | None = dataclasses.field(default=None, repr=False, compare=False)

    def as_dict(self) -> dict[str, Any]:
        names = ("tag", "occurrence", "subfield", "text", "line")
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One fault of one concept."""

    rule: str
    severity: Severity
    focus: str  # the concept's URI
    label: str | None  # its heading
    number: str | None  # its record number
    value: str | None  # the text at fault, or the URI of the other concept
    value_label: str | None  # that other concept's heading
    message: str
    cycle: tuple[str, ...]  # the headings around a cycle, from the concept back to itself
    file: str | None
    record: int | None  # the record's rank in the file, from 1
    line: int | None  # where the record starts
    field: Field | None = None
    suggestion: str | None = None  # a whole field, to add or to put in its place
    fix: Safety | None = None  # whether `fix` mends it, and if it needs `unsafe` for that
    # These three are for a catalogue, whose findings have the title as their label.
    heading: str | None = None  # the one at fault
    count: int = 1  # of the findings with this rule and this heading
    candidates: tuple[Candidate, ...] = ()  # the best first
    _fault: Fault = dataclasses.field(repr=False, compare=False)
    _remedy: Remedy | None = dataclasses.field(default=None, repr=False, compare=False)

    def as_dict(self) -> dict[str, Any]:
        names = ("rule", "severity", "focus", "label", "number", "value", "value_label", "message")
        content = {
            **{name: getattr(self, name) for name in names},
            "cycle": list(self.cycle),
            "source": {"file": self.file, "record": self.record, "line": self.line},
            "field": self.field.as_dict() if self.field else None,
            "suggestion": self.suggestion,
            "fix": self.fix,
        }
        if self.heading is not None:
            candidates = [candidate._asdict() for candidate in self.candidates]
            content |= {"heading": self.heading, "count": self.count, "candidates": candidates}
        return content


def finding_of(
    fault: Fault,
    focus: Focus,
    shown: ShownField | None = None,
    *,
    remedy: Remedy | None = None,
    suggestion: str | None = None,
    fix: Safety | None = None,
    count: int = 1,
) -> Finding:
    """Make the finding of a worded fault in one concept or record."""
    field = None
    if shown:
        tag, occurrence, code, text, line, span = shown
        field = Field(
            tag=tag, occurrence=occurrence, subfield=code, text=text, line=line, _mark=span
        )
    return Finding(
        rule=fault.rule,
        severity=fault.severity,
        focus=focus.uri,
        label=focus.label,
        number=focus.number,
        value=fault.coded.text if fault.coded else fault.value,
        value_label=fault.value_label,
        message=fault.message,
        cycle=fault.cycle,
        file=focus.file,
        record=focus.record,
        line=focus.line,
        field=field,
        suggestion=suggestion,
        fix=fix,
        heading=fault.heading,
        count=count,
        candidates=fault.candidates,
        _fault=fault,
        _remedy=remedy,
    )


def remedy_of(finding: Finding) -> Remedy | None:
    return finding._remedy


def result_of(finding: Finding) -> Result:
    return finding._fault.result


def other_of(finding: Finding) -> str | None:
    """Return the URI of the other concept, or of the target of the link at fault."""
    return finding._fault.other
