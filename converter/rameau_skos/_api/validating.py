"""`validate`, and the choice of rules that `publish` and `link` share with it."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from rameau_skos._api.destinations import Destination, FilePath, check_destinations, path_of
from rameau_skos._api.input_sources import Conversion, Sources, reading
from rameau_skos._api.report import Report
from rameau_skos._support.progress import Progress
from rameau_skos._validation.outcome import FailOn
from rameau_skos._validation.reports import Format, format_for
from rameau_skos._validation.rules import Severity
from rameau_skos._validation.validator import Engine, Language, Validation


def validate(
    sources: Sources,
    *,
    output: Destination | None = None,
    format: Format | None = None,
    select: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    severity: Mapping[str, Severity] | None = None,
    shapes: FilePath | Sequence[FilePath] = (),
    baseline: FilePath | None = None,
    write_baseline: FilePath | None = None,
    fail_on: FailOn = "violation",
    engine: Engine = "auto",
    lang: Language = "en",
    jobs: int = 1,
    progress: Progress | None = None,
    **conversion: Unpack[Conversion],
) -> Report:
    """Check records or anyone's SKOS, and write the report to `output` if there is one.

    `write_baseline` accepts all the findings, and saves them. `conversion` is as for `convert`.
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
        lang=lang,
    )
    format_for(path_of(output), format)
    # Without stubs, the links to records outside the input would go unchecked.
    audit: dict[str, Any] = {
        "profile": "audit",
        "stubs": True,
        "ordered_parts": bool(validation.shapes),
    }
    with reading(
        sources, conversion, action="check", jobs=jobs, progress=progress, **audit
    ) as stored:
        inputs = [*stored.paths, *validation.shapes]
        check_destinations(inputs, output, write_baseline, rdf_too=True)
        check_destinations(validation.baseline, output)
        plan = validation.plan()
        outcome = validation.check(stored.graph, plan, jobs, progress)
    if write_baseline:
        Report(outcome).write_baseline(write_baseline)
        outcome = replace(outcome, findings=(), accepted=tuple(outcome.findings))
    report = Report(outcome)
    if output is not None:
        report.write(output, format)
    return report


def validation_for(
    *,
    select: str | Sequence[str],
    ignore: str | Sequence[str],
    severity: Mapping[str, Severity] | None,
    fail_on: FailOn,
    lang: Language,
    shapes: FilePath | Sequence[FilePath] = (),
    baseline: FilePath | None = None,
    engine: Engine = "auto",
) -> Validation:
    return Validation(
        select=[select] if isinstance(select, str) else select,
        ignore=[ignore] if isinstance(ignore, str) else ignore,
        severity=severity or {},
        shapes=[Path(p) for p in ([shapes] if isinstance(shapes, str | os.PathLike) else shapes)],
        baseline=Path(baseline) if baseline else None,
        fail_on=fail_on,
        engine=engine,
        lang=lang,
    )
