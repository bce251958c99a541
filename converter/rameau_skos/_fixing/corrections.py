"""What a fixer gives back, and its changes as a diff and as a table."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import IO, NamedTuple

from rameau_skos._fixing.withheld import Withheld
from rameau_skos._support.language import tr, tr_context
from rameau_skos._support.plain_text import printable
from rameau_skos._tables.writing import table_writer
from rameau_skos._validation.findings import Finding, Safety
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import safety_name


@dataclass(frozen=True, kw_only=True)
class Correction:
    """One field of a record, or one statement about a concept, that `fix` has changed."""

    rule: str
    fix: Safety
    focus: str  # the concept's URI
    label: str | None  # its heading, before any change
    number: str | None  # its record number
    file: str | None
    record: int | None  # the record's rank in the file, from 1
    before: str | None  # None for what was added
    after: str | None  # None for what was removed
    # The one whose fix this change is, or follows from. `fix` always gives it.
    finding: Finding | None = field(default=None, repr=False, compare=False)


class Mended(NamedTuple):
    """Records or SKOS that have been fixed, and are not yet written."""

    corrections: tuple[Correction, ...]
    outcome: Outcome  # of the check of the result
    withheld: list[Withheld]
    notes: list[str]  # on what else was left
    write: Callable[[IO[bytes]], None]


def diff_lines(corrections: Iterable[Correction]) -> Iterator[str]:
    """Yield for each record its title, then for each rule what goes and what comes."""
    for _, of_record in groupby(corrections, lambda each: (each.focus, each.file, each.record)):
        changes = list(of_record)
        yield printable(_title(changes[0]))
        for (rule, safety), of_rule in groupby(changes, lambda each: (each.rule, each.fix)):
            alike = list(of_rule)
            yield f"  {rule}" + (f" ({safety_name(safety)})" if safety == "unsafe" else "")
            yield from (printable(f"  - {each.before}") for each in alike if each.before)
            yield from (printable(f"  + {each.after}") for each in alike if each.after)
        yield ""


def _title(correction: Correction) -> str:
    if not correction.record:
        return f"{correction.label or ''} <{correction.focus}>".lstrip()
    title = tr(
        "{file}: record {record}: {label}",
        file=correction.file,
        record=correction.record,
        label=correction.label,
    )
    return f"{title} ({correction.number})" if correction.number else title


def write_changes(corrections: Iterable[Correction], file: IO[bytes], path: Path | None) -> None:
    """Write a table for Excel, with a row for each change."""
    columns = [tr("Record number"), tr("Heading"), tr("Rule"), tr("Fix"), tr("Before"), tr("After")]
    columns += [tr("File"), tr_context("in a file", "Position"), "URI"]
    with table_writer(file, path, columns) as add_row:
        for each in corrections:
            change = (each.rule, safety_name(each.fix), each.before, each.after)
            add_row((each.number, each.label, *change, each.file, each.record, each.focus))
