"""`publish`, and its result."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any, Unpack

from rameau_skos._api import summary_lines
from rameau_skos._api.comparing import Changes
from rameau_skos._api.destinations import FilePath
from rameau_skos._api.input_sources import (
    Cache,
    Conversion,
    Sources,
    reading,
    require_concepts,
    run_for,
    warn_of_damage,
)
from rameau_skos._api.language import heeding_lang
from rameau_skos._api.report import Report
from rameau_skos._api.validating import validation_for
from rameau_skos._documents.harvest_folder import retrieval_date
from rameau_skos._documents.release_folder import is_release, read_manifest
from rameau_skos._release import gate
from rameau_skos._release.formats import formats_named
from rameau_skos._release.publication import Previous, Publication
from rameau_skos._release.replacement import check_is_replaceable, locked
from rameau_skos._support.errors import InputError, RefusedError, UsageError
from rameau_skos._support.language import Language, tr, using_language
from rameau_skos._support.run import Progress, Run
from rameau_skos._validation.outcome import FailOn
from rameau_skos._validation.rules import Severity


@dataclass(frozen=True, kw_only=True, repr=False)
class Release:
    """A published release. It stands for its folder as a path, and `str` sums it up."""

    path: Path
    version: str
    manifest: Mapping[str, Any]  # its release.json
    report: Report  # whose summary is of reading the input
    changes: Changes | None  # since the previous release
    notes: tuple[str, ...]  # worded for people

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        with using_language(self.report._outcome.language):
            notes = (tr("Note: {note}.", note=note) for note in self.notes)
            changes = [] if self.changes is None else [str(self.changes)]
            lines = summary_lines.release_lines(self.manifest, self.path)
            return "\n".join([*notes, *changes, *lines])

    def __repr__(self) -> str:
        return f"<Release {self.version} in {self.path}>"


@heeding_lang
def publish(
    sources: Sources,
    *,
    output: FilePath,
    previous: FilePath | None = None,
    version: str | None = None,
    retrieved: date | str | None = None,
    base_url: str = "",
    max_loss: float = 5,
    force: bool = False,
    site: bool = False,
    formats: str | Sequence[str] = (),
    fail_on: FailOn | None = None,
    select: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    severity: Mapping[str, Severity] | None = None,
    shapes: FilePath | Sequence[FilePath] = (),
    baseline: FilePath | None = None,
    lang: Language | None = None,
    cache: Cache = True,
    jobs: int = 1,
    progress: Progress | None = None,
    **conversion: Unpack[Conversion],
) -> Release:
    """Validate records or anyone's SKOS, and write them as a release in the folder `output`.

    `formats` chooses its dumps and exports, which by default are all written.
    With no `fail_on`, only a violation of SKOS itself stops it. Raises `RefusedError`, and leaves
    nothing, if the findings, damaged records or lost concepts forbid a release.
    """
    folder = Path(output)
    run = run_for(jobs, progress, cache)
    validation = validation_for(
        select=select,
        ignore=ignore,
        severity=severity,
        shapes=shapes,
        baseline=baseline,
        fail_on=fail_on or "violation",
    )
    with ExitStack() as cleanup:
        stored = cleanup.enter_context(reading(sources, conversion, "publish", run))
        paths = stored.paths
        released = [read_manifest(path) for path in paths if is_release(path)]
        publication = Publication(
            version=version,
            retrieved=_day(retrieved) or _retrieval_of(paths, released),
            base_url=base_url,
            max_loss=max_loss,
            force=force,
            site=site,
            formats=formats_named(formats),
            fail_on_is_set=bool(fail_on),
            former_concepts=tuple(uri for each in released for uri in each["former_concepts"]),
            run=run,
        )
        cleanup.enter_context(locked(folder))
        check_is_replaceable(folder)
        earlier = read_manifest(Path(previous)) if previous else None
        plan = validation.plan()

        graph = stored.graph.in_profile("full")
        require_concepts(graph.summary, "publish", graph.rdf_names)
        if not force:
            gate.check_damage(graph.summary)
        warn_of_damage(graph.summary, stacklevel=4)  # past heeding_lang

        last = None
        if previous and earlier:
            old = cleanup.enter_context(reading(previous, {}, "compare", run))
            last = Previous(Path(previous), earlier, old.index)
        follows_on = last and last.folder.resolve() == folder.resolve()
        is_guarded = is_release(folder) and not (force or follows_on)
        replaced = _replaced(folder, run, cleanup) if is_guarded else None
        manifest, outcome, comparison, notes = publication.write(
            graph, validation, plan, last, folder, replaced
        )
        summaries = (old.summary if last else graph.summary, graph.summary)
    return Release(
        path=folder,
        version=manifest["version"],
        manifest=manifest,
        report=Report(outcome),
        changes=Changes(comparison, summaries) if comparison else None,
        notes=tuple(notes),
    )


def _replaced(folder: Path, run: Run, cleanup: ExitStack) -> Previous:
    """Open the release that is to be replaced, so that its URIs can be looked for."""
    try:
        stored = cleanup.enter_context(reading(folder, {}, "compare", run))
        return Previous(folder, read_manifest(folder), stored.index)
    except InputError as error:
        raise RefusedError(
            tr(
                "Nothing was published: the URIs of the release in {folder} cannot be checked. "
                "{error} Replace it all the same with --force.",
                folder=folder,
                error=error,
            )
        ) from None


def _day(value: date | str | None) -> date | None:
    if not isinstance(value, str):
        return value.date() if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(value)
    except ValueError:
        raise UsageError(
            tr('retrieved is "{value}", and must be a day, as in 2026-12-01.', value=value)
        ) from None


def _retrieval_of(paths: list[Path], manifests: list[dict[str, Any]]) -> date | None:
    """Return the day up to which the harvests and releases in the input are current."""
    days = [retrieval_date(paths), *(_day(manifest["retrieved"]) for manifest in manifests)]
    return min(filter(None, days), default=None)
