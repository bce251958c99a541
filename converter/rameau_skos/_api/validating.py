"""The public face of a validation."""

import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from rameau_skos._api.report import Report
from rameau_skos._mapping.options import Options
from rameau_skos._marc.carriers.reader import Sources
from rameau_skos._support.workers import worker_count
from rameau_skos._validation.outcome import FailOn
from rameau_skos._validation.rules import Severity
from rameau_skos._validation.validator import Engine, Language, Validation
from rameau_skos._vocabulary.reading import Request, read_graph

_Path = str | os.PathLike[str]


def validate(
    sources: Sources,
    *,
    select: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    severity: Mapping[str, Severity] | None = None,
    shapes: _Path | Sequence[_Path] = (),
    baseline: _Path | None = None,
    fail_on: FailOn = "violation",
    engine: Engine = "auto",
    lang: Language = "en",
    topics: bool = False,
    uri_template: str | None = None,
    carrier: str | None = None,
    dialect: str | None = None,
    encoding: str | None = None,
) -> Report:
    """Check records, as `convert` takes them, or SKOS in any RDF syntax.

    Raises `InputError` if nothing can be checked, and `UsageError` for a wrong option.
    """
    validation = Validation(
        select=[select] if isinstance(select, str) else select,
        ignore=[ignore] if isinstance(ignore, str) else ignore,
        severity=severity or {},
        shapes=[Path(p) for p in ([shapes] if isinstance(shapes, str | os.PathLike) else shapes)],
        baseline=Path(baseline) if baseline else None,
        fail_on=fail_on,
        engine=engine,
        lang=lang,
    )
    plan = validation.plan()
    options = Options(
        profile="audit",
        ordered_parts=bool(shapes),
        topics=topics,
        uri_template=uri_template,
        dialect=dialect,
    )
    request = Request(sources=sources, options=options, carrier=carrier, encoding=encoding)  # type: ignore[arg-type]
    with ExitStack() as cleanup:
        graph = read_graph(request, cleanup, action="check", jobs=worker_count())
        return Report(validation.check(graph, plan, worker_count(), None))
