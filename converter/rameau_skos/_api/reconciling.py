"""`reconcile`, and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import IO

from rameau_skos._api.destinations import (
    Destination,
    FilePath,
    check_destinations,
    path_of,
    writing,
)
from rameau_skos._api.input_sources import (
    Cache,
    Sources,
    one_or_many,
    reading,
    require_concepts,
    run_for,
    warn_of_damage,
)
from rameau_skos._linking import table_reconciling
from rameau_skos._mapping.summary import Summary
from rameau_skos._support import amounts
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.language import tr, tr_plural
from rameau_skos._support.run import Progress


@dataclass(frozen=True, kw_only=True, repr=False)
class Reconciled:
    """What `reconcile` found. `str` sums it up."""

    # The table's own cells as text, then the added values, each by the name of its column.
    rows: Sequence[Mapping[str, str | int | bool | None]]
    added_columns: Sequence[str]
    counts: Mapping[str, int]  # of the rows: matched, to_review, not_found and empty
    summary: Summary  # of reading the authorities
    _notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        counts = self.counts
        fates = [
            tr_plural(counts["matched"], "{count:,} matched"),
            tr("{to_review:,} with a candidate to review", to_review=counts["to_review"]),
            tr_plural(counts["not_found"], "{count:,} not found"),
        ]
        if counts["empty"]:
            fates.append(tr_plural(counts["empty"], "{count:,} empty"))
        conclusion = tr_plural(
            len(self.rows),
            "Reconciled {count:,} row: {fates}.",
            "Reconciled {count:,} rows: {fates}.",
            fates=", ".join(fates),
        )
        return "\n".join([*(tr("Note: {note}.", note=note) for note in self._notes), conclusion])

    def __repr__(self) -> str:
        return (
            f"<Reconciled: {amounts.share(self.counts['matched'], amounts.rows(len(self.rows)))}>"
        )


def reconcile(
    table: FilePath | IO[bytes] | IO[str],
    *,
    column: str,
    authorities: Sources,
    output: Destination | None = None,
    within: str | Sequence[str] = (),
    topics: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
    cache: Cache = True,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Reconciled:
    """Add `uri`, `heading`, `score` and `match` to a table, for the places in `column`.

    The table is CSV or a workbook, of which `sheet` chooses a sheet. `within` names the columns
    with larger places, which tell namesakes apart. `output` is CSV, unless it ends in ".xlsx".
    With `topics` a name can be of any kind, which a fifth column gives.
    """
    check_destinations(table, output)
    name, data = _content(table)
    if isinstance(data, str):
        data, encoding = data.encode(), "utf-8"
    content = table_reconciling.read_names(name, data, column, encoding, sheet)
    names = [column, *one_or_many(within)]
    rank, *larger = (table_reconciling.rank_of(name, content, each) for each in names)
    if not any(cells[rank].strip() for _, cells in content.rows):
        raise InputError(
            tr(
                'Nothing to reconcile: the column "{column}" of {name} is empty.',
                column=column,
                name=name,
            )
        )

    run = run_for(jobs, progress, cache)
    with reading(authorities, {}, "link to", run, topics=True) as stored:
        check_destinations(stored.paths, output, rdf_too=True)
        if topics:
            require_concepts(stored.summary, "link to")
        elif stored.index.live_kinds().isdisjoint(("Place", "Unknown")):
            raise InputError(tr("--authorities holds no place. --topics looks for any subject."))
        rows = run.counted(content.rows, tr("Reconciling"))
        added = list(table_reconciling.reconciled(rows, rank, larger, stored.lexicon, topics))
        summary = stored.summary
    warn_of_damage(summary)
    if output is not None:
        with writing(output) as file:
            table_reconciling.write_reconciled(content, added, file, path_of(output), topics)

    added_columns = table_reconciling.added_names(content, topics)
    columns = [*_distinct_names(list(map(str, content.header.cells))), *added_columns]
    counts = dict.fromkeys(("matched", "to_review", "not_found", "empty"), 0)
    results: list[dict[str, str | int | bool | None]] = []
    for row, values in zip(content.rows, added, strict=True):
        if not row.is_empty:
            cells = [*map(str, row.cells), *values[: len(added_columns)]]
            results.append(dict(zip(columns, cells, strict=True)))
            counts[_fate(row.cells[rank], values)] += 1
    return Reconciled(
        rows=results,
        added_columns=added_columns,
        counts=counts,
        summary=summary,
        _notes=tuple(map(str, content.notes)),
    )


def _content(table: FilePath | IO[bytes] | IO[str]) -> tuple[str, bytes | str]:
    if hasattr(table, "read"):
        return str(getattr(table, "name", "<stream>")), table.read()
    path = path_of(table)
    if not path:
        raise UsageError(tr("The table must be a path or a stream."))
    try:
        return str(path), path.read_bytes()
    except OSError as error:
        raise InputError(tr("{place}: {cause}.", place=path, cause=error)) from None


def _distinct_names(header: list[str]) -> list[str]:
    """Add its rank to a column that has no name, or an earlier one's."""
    return [
        name if name and name not in header[:rank] else f"{name}#{rank + 1}"
        for rank, name in enumerate(header)
    ]


def _fate(cell: str, added: table_reconciling.Added) -> str:
    if added.uri:
        return "matched" if added.is_match else "to_review"
    return "not_found" if cell.strip() else "empty"
