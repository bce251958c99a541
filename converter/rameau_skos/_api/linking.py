"""Links the subjects of a catalogue to authorities: `link`, and its result."""

import gc
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, Literal

from rameau_skos._api.destinations import (
    Destination,
    FilePath,
    changes_beside,
    check_destinations,
    path_of,
    writing,
)
from rameau_skos._api.input_sources import (
    Cache,
    Conversion,
    Sources,
    listed,
    open_vocabulary,
    reading,
    run_for,
)
from rameau_skos._api.language import heeding_lang
from rameau_skos._api.report import Report
from rameau_skos._api.validating import validation_for
from rameau_skos._api.vocabulary import Vocabulary
from rameau_skos._linking import subject_triples
from rameau_skos._linking.decision_table import DecisionTable
from rameau_skos._linking.decisions import Decisions
from rameau_skos._linking.kept_graph import KeptGraph
from rameau_skos._linking.linker import Linker
from rameau_skos._linking.record_linker import Choices, check_rules
from rameau_skos._linking.rewriting import Rewriter
from rameau_skos._mapping.options import Options
from rameau_skos._marc.carriers.reader import open_sources, read_frames
from rameau_skos._marc.dialects.record_codes import moment_of
from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.syntaxes import Syntax
from rameau_skos._rdf.terms import PROJECT
from rameau_skos._support.choices import check_choice
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import (
    Language,
    figure,
    message,
    tr,
    tr_plural,
    using_language,
)
from rameau_skos._support.run import Progress
from rameau_skos._support.setting_rows import SettingRows
from rameau_skos._validation.outcome import FailOn
from rameau_skos._validation.reports import Format, format_for
from rameau_skos._validation.reports.text_report import count_lines
from rameau_skos._validation.reports.wording import Words
from rameau_skos._validation.rules import Severity

_TO_LINK_TO: dict[str, Any] = {"topics": True, "to_link_to": True}
_METHODS = {
    "ByNumber": message("by number"),
    "ByFormerNumber": message("by the number of a replaced record"),
    "ByUncheckedNumber": message("by a number that is not among the authorities, and so unchecked"),
    "ByHeading": message("by heading"),
    "ByVariant": message("by variant"),
    "ByHierarchy": message("by name and larger places"),
    "ByDecision": message("by a decision"),
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Links:
    """What `link` did. `str` sums it up. As a source for `query` or `load`, it is its graph."""

    report: Report  # its `checked` counts the places, by what became of them
    linked_by: Mapping[str, int]  # numbers of place subjects, by the local name of rs:linkedBy
    corrected: int  # the number of fields that were corrected in `write_marc`
    uncorrected: int  # the number whose record could not hold the correction
    _corrections: tuple[Path, Path] | None  # the catalogue, and its list of changes
    _decisions: tuple[Path, int] | None  # the table, and its number of open questions
    _graph: KeptGraph | None

    def __str__(self) -> str:
        with using_language(self.report._outcome.language):
            return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        if any(self.linked_by.values()):
            yield tr("Place subjects are linked:")
        for method, count in self.linked_by.items():
            if count:
                yield f"  {figure(count)} {_METHODS[method]}"
        yield from (tr("Note: {note}.", note=note) for note in self.report.notes)
        if self._decisions:
            table, undecided = self._decisions
            yield tr_plural(
                undecided,
                "{table} has {count:,} heading to decide.",
                "{table} has {count:,} headings to decide.",
                table=table,
            )
        if self._corrections:
            catalogue, changes = self._corrections
            yield tr_plural(
                self.corrected,
                "Corrected {count:,} field in {catalogue}: see {changes}.",
                "Corrected {count:,} fields in {catalogue}: see {changes}.",
                catalogue=catalogue,
                changes=changes,
            )
        if self.uncorrected:
            yield tr_plural(
                self.uncorrected,
                "Note: {count:,} more could not be written in their record's character set, "
                "length or layout, and are listed there too.",
            )
        yield from count_lines(self.report._outcome)
        yield str(self.report)

    def __repr__(self) -> str:
        with using_language(self.report._outcome.language):
            return f"<Links: {Words(self.report._outcome).breakdown()[0]}>"

    def _repr_html_(self) -> str:
        return self.report._repr_html_()


@heeding_lang
def link(
    catalogue: Sources,
    *,
    authorities: Sources,
    output: Destination | None = None,
    to: Syntax | None = None,
    profile: Literal["full", "audit"] = "full",
    report: Destination | None = None,
    format: Format | None = None,
    write_marc: FilePath | None = None,
    changes: FilePath | None = None,
    set_date: str | date | None = None,
    decisions: FilePath | None = None,
    write_decisions: FilePath | None = None,
    topics: bool = False,
    list_unchecked: bool = False,
    assume_rameau: bool = True,
    source: str | None = None,
    own_sources: SettingRows = (),
    fields: SettingRows = (),
    uri_template: str | None = None,
    base_uri: str = PROJECT,
    select: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    severity: Mapping[str, Severity] | None = None,
    shapes: FilePath | Sequence[FilePath] = (),
    fail_on: FailOn = "violation",
    lang: Language | None = None,
    carrier: str | None = None,
    dialect: str | None = None,
    encoding: str | None = None,
    cache: Cache = True,
    jobs: int = 1,
    progress: Progress | None = None,
    _keeps_graph: bool = True,  # the command has no use for it
) -> Links:
    """Link the places in the subjects of bibliographic records to `authorities`, and check them.

    With `topics`, every other element is linked too. The links go to `output`, and the corrected
    catalogue to `write_marc`. `source` is the file that local authorities belong to or copy. The
    other options for reading apply to the catalogue: for the authorities' own, give a `Vocabulary`
    that `load` has made. `set_date` is as for `fix`.

    `write_decisions` is a table of the unlinked headings, which keeps any choices that it has
    already. `decisions` is such a table, to apply. It and `changes` are written as CSV, unless the
    name ends in ".xlsx".
    """
    if (changes and not write_marc) or (format and report is None):
        raise UsageError(tr("--changes goes with --write-marc, and --format with --report."))
    if (moment := moment_of(set_date)) and not write_marc:
        raise UsageError(tr("--set-date goes with --write-marc."))
    check_choice("profile", profile, ("full", "audit"))
    options = Options(
        base_uri=base_uri,
        profile=profile,
        topics=topics,
        uri_template=uri_template,
        dialect=dialect,
    )
    validation = validation_for(
        select=select, ignore=ignore, severity=severity, shapes=shapes, fail_on=fail_on
    )
    check_rules(validation, list_unchecked)  # so that a misspelt rule does not wait for the input
    syntax = syntaxes.syntax_for(path_of(output), to)
    format_for(path_of(report), format)
    corrections = None
    if write_marc:
        corrections = Path(write_marc), Path(changes or changes_beside(write_marc))
    records: Any = listed(catalogue)
    outputs = (output, report, *(corrections or ()))
    check_destinations(records, *outputs, write_decisions)
    check_destinations(decisions, *outputs)
    check_destinations(validation.known.paths, *outputs, write_decisions, rdf_too=True)

    run = run_for(jobs, progress, cache)
    with ExitStack() as cleanup:
        fixed = _TO_LINK_TO | {"base_uri": base_uri, "own_sources": own_sources, "fields": fields}
        stored = cleanup.enter_context(
            reading(authorities, {"source": source}, "link to", run, **fixed)
        )
        check_destinations(stored.paths, *outputs, write_decisions, rdf_too=True)
        table, table_path = DecisionTable(stored.lexicon), path_of(write_decisions)
        choices = Choices(
            options=options,
            validation=validation,
            assumes_usual=assume_rameau,
            decisions=_read_decisions(table, path_of(decisions), table_path),
            list_unchecked=list_unchecked,
        )
        linker = Linker(stored.lexicon, choices, cleanup, run)
        # The remembered fields are many and hold no cycles, so searching them is wasted.
        cleanup.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(2_000_000)
        opened, rewriter, copies = open_sources(records, encoding), None, None
        if corrections:
            rewriter = Rewriter(*corrections, cleanup)
            copies = rewriter.copying(opened, carrier, moment, cleanup)
        items = run.counted(read_frames(copies or opened, carrier), tr("Linking"))
        is_counted = table_path or choices.decisions.by_record
        descriptions = linker.descriptions(items, rewriter, table if is_counted else None)
        if graph := KeptGraph() if _keeps_graph else None:
            descriptions = graph.keeping(descriptions)
        if output is None:
            deque(descriptions, maxlen=0)
        else:
            with writing(output) as file:
                syntaxes.write(descriptions, syntax, subject_triples.prefixes(base_uri), file)
        notes = table.notes(is_written=bool(table_path))
        findings = Report(linker.outcome(stored.summary.damaged, notes))
        if report is not None:
            findings.write(report, format)
        if table_path:
            with writing(table_path) as file:
                table.write(file, table_path)
    return Links(
        report=findings,
        linked_by={method: linker.counts[method] for method in _METHODS},
        corrected=rewriter.written if rewriter else 0,
        uncorrected=rewriter.unwritten if rewriter else 0,
        _corrections=corrections,
        _decisions=(table_path, table.undecided) if table_path else None,
        _graph=graph,
    )


def open_authorities(
    sources: Sources, conversion: Conversion, cache: Cache, jobs: int, progress: Progress | None
) -> Vocabulary:
    """Open authorities of every kind and source, with local numbers too. Read nothing yet."""
    run = run_for(jobs, progress, cache)
    return Vocabulary(open_vocabulary(sources, conversion, "load", run, **_TO_LINK_TO))


def _read_decisions(table: DecisionTable, applied: Path | None, written: Path | None) -> Decisions:
    """Return the decisions to apply, and have `table` keep the choices of the file to write.

    One file can be both, and need not exist before the first run.
    """
    is_same = bool(applied and written and applied.resolve() == written.resolve())
    kept = table.read(written) if written and written.is_file() else Decisions()
    return kept if is_same else table.read(applied) if applied else Decisions()
