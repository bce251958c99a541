"""`validate`, and the choice of rules that `publish` and `link` share with it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, NamedTuple, Unpack, cast

from rameau_skos._api.destinations import Destination, FilePath, check_destinations, path_of
from rameau_skos._api.input_sources import Cache, Conversion, Sources, one_or_many, reading, run_for
from rameau_skos._api.language import heeding_lang
from rameau_skos._api.report import Report
from rameau_skos._api.vocabulary import Vocabulary
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import Language, tr
from rameau_skos._support.run import Progress, Run
from rameau_skos._validation.outcome import FailOn, Outcome
from rameau_skos._validation.own_shapes import KnownRules
from rameau_skos._validation.reports import Format, format_for
from rameau_skos._validation.rules import Severity
from rameau_skos._validation.runner import view_for
from rameau_skos._validation.validator import Engine, Validation
from rameau_skos._vocabulary.stored import StoredVocabulary


@heeding_lang
def validate(
    sources: Sources,
    *,
    authorities: "Sources | None" = None,
    output: Destination | None = None,
    format: Format | None = None,
    show_all: bool = False,
    select: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    severity: Mapping[str, Severity] | None = None,
    shapes: FilePath | Sequence[FilePath] = (),
    baseline: FilePath | None = None,
    write_baseline: FilePath | None = None,
    fail_on: FailOn = "violation",
    engine: Engine = "auto",
    lang: Language | None = None,
    cache: Cache = True,
    jobs: int = 1,
    progress: Progress | None = None,
    **conversion: Unpack[Conversion],
) -> Report:
    """Check records or anyone's SKOS, and write the report to `output` if there is one.

    With `authorities`, the sources are drafts, which are checked against those; `cache` is for
    their index, as in `load`. `write_baseline` accepts all the findings, and saves them.
    `conversion` is as for `convert`.

    Raises `InputError` if nothing can be checked, and `UsageError` for a wrong option.
    """
    validation = validation_for(
        select=select,
        ignore=ignore,
        severity=severity,
        shapes=shapes,
        baseline=None if write_baseline else baseline,
        fail_on=fail_on,
        engine=engine,
    )
    format_for(path_of(output), format)
    run = run_for(jobs, progress, cache)
    with checking(sources, authorities, validation, conversion, run) as check:
        check_destinations(
            [*check.paths, *validation.known.paths], output, write_baseline, rdf_too=True
        )
        check_destinations(validation.baseline, output)
        outcome = check.run()
    if write_baseline:
        Report(outcome).write_baseline(write_baseline)
        outcome = replace(outcome, findings=(), accepted=tuple(outcome.findings))
    report = Report(outcome)
    if output is not None:
        report.write(output, format, show_all=show_all)
    return report


class PendingCheck(NamedTuple):
    """A validation whose inputs are open, and not yet read."""

    validation: Validation
    stored: StoredVocabulary
    authorities: StoredVocabulary | None
    context: Run

    @property
    def paths(self) -> list[Path]:
        return [*self.stored.paths, *(self.authorities.paths if self.authorities else [])]

    def run(self, spool: IO[bytes] | None = None) -> Outcome:
        """Check the input. What the workers send back waits in `spool` until they have ended."""
        plan = self.validation.plan()
        graph = self.stored.graph
        if self.authorities and graph.rdf_names:
            raise UsageError(
                tr(
                    "Drafts are records, and {name} is RDF. "
                    "To check it with the authorities, give both as inputs.",
                    name=graph.rdf_names[0],
                )
            )
        shared = self.validation.shared_pass(plan, spool) if spool else None
        if shared:
            for [checked] in graph.traverse([shared.sink], self.context):
                shared.keep(checked)
        outcome = self.validation.check(graph, plan, self.context, shared)
        if not self.authorities:
            return outcome
        # A draft that repeats one of those would pass unseen.
        damaged = (*outcome.summary.damaged, *self.authorities.summary.damaged)
        return replace(outcome, summary=replace(outcome.summary, damaged=damaged))


@contextmanager
def checking(
    sources: Sources,
    authorities: "Sources | None",
    validation: Validation,
    conversion: Conversion,
    run: Run,
) -> Iterator[PendingCheck]:
    # Without stubs, the links to records outside the input would go unchecked.
    options: dict[str, Any] = {"profile": "audit", "stubs": True, "drafts": True}
    options["view"] = view_for(validation.known.rules)
    with ExitStack() as stack:
        known = None
        if authorities is not None:
            from rameau_skos._validation.drafts import AuthorityFile

            if isinstance(sources, Vocabulary):
                raise UsageError(
                    tr(
                        "Drafts are records, and no Vocabulary. "
                        "To check it with the authorities, give both as inputs."
                    )
                )
            known = stack.enter_context(reading_authorities(authorities, conversion, run))
            validation = replace(validation, authorities=AuthorityFile(known))
            assert validation.authorities
            options["only_drafts"] = True
            options["neighbours"] = validation.authorities.neighbours
        stored = stack.enter_context(reading(sources, conversion, "check", run, **options))
        yield PendingCheck(validation, stored, known, run)


def reading_authorities(
    authorities: Sources, conversion: Conversion, run: Run
) -> AbstractContextManager[StoredVocabulary]:
    """Open the authorities without the options for reading, which describe the drafts."""
    of_reading = ("carrier", "dialect", "encoding", "lc_authorities")
    options = {} if isinstance(authorities, Vocabulary) else conversion
    naming = {key: value for key, value in options.items() if key not in of_reading}
    return reading(authorities, cast(Conversion, naming), "check against", run)


def validation_for(
    *,
    select: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    severity: Mapping[str, Severity] | None = None,
    fail_on: FailOn = "violation",
    shapes: FilePath | Sequence[FilePath] = (),
    baseline: FilePath | None = None,
    engine: Engine = "auto",
) -> Validation:
    """Gather the house rules, which every command that checks, mends or lists them follows."""
    return Validation(
        select=one_or_many(select),
        ignore=one_or_many(ignore),
        severity=severity or {},
        known=KnownRules(list(map(Path, one_or_many(shapes)))),
        baseline=Path(baseline) if baseline else None,
        fail_on=fail_on,
        engine=engine,
    )
