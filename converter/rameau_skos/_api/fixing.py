"""`fix`, and what it gives back."""

import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Unpack, cast

from rameau_skos._api.destinations import (
    Destination,
    FilePath,
    check_destinations,
    path_of,
    writing,
)
from rameau_skos._api.input_sources import Cache, Conversion, Sources, listed, request_for, run_for
from rameau_skos._api.language import heeding_lang
from rameau_skos._api.report import Report
from rameau_skos._api.validating import checking, reading_authorities, validation_for
from rameau_skos._api.vocabulary import Vocabulary
from rameau_skos._documents.opening import Document
from rameau_skos._fixing import corrections
from rameau_skos._fixing.choice import Choice
from rameau_skos._fixing.corrections import Correction
from rameau_skos._fixing.inputs import Inputs
from rameau_skos._fixing.record_fixer import RecordFixer
from rameau_skos._fixing.skos_fixer import fix_skos
from rameau_skos._fixing.withheld import Withheld, notes_on
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc.dialects.record_codes import moment_of
from rameau_skos._marc.records import Record
from rameau_skos._marc.write_back import joining
from rameau_skos._model.identifiers import Key
from rameau_skos._support import amounts
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import Language, tr, tr_plural, using_language
from rameau_skos._support.run import Progress, Run
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import FailOn, Outcome
from rameau_skos._validation.rules import Severity, ids_with
from rameau_skos._validation.traits import Trait
from rameau_skos._validation.validator import Validation
from rameau_skos._vocabulary.graph import Graph

_LANGUAGE_TAG = re.compile(r"[a-z]{2,3}(-[A-Za-z0-9]{1,8})*")


@dataclass(frozen=True, kw_only=True, repr=False)
class Fixed:
    """What `fix` changed, or would change. `str` gives its conclusion."""

    changes: tuple[Correction, ...]  # in the order of the input
    report: Report  # on the result: the findings that remain
    notes: tuple[str, ...]  # on what was not fixed and why, worded for people
    withheld: tuple[Withheld, ...] = ()  # the findings that were to be fixed, and are not

    def diff(self) -> str:
        """Return, for each record, the fields that go and those that come."""
        with using_language(self.report._outcome.language):
            return "".join(line + "\n" for line in corrections.diff_lines(self.changes))

    def __str__(self) -> str:
        changed = {(each.focus, each.file, each.record) for each in self.changes}
        with using_language(self.report._outcome.language):
            if self.report.summary.read:
                where = amounts.records(len(changed))
            else:
                where = tr_plural(len(changed), "{count:,} resource", "{count:,} resources")
            return tr_plural(
                len(self.changes),
                "{count:,} change in {where}.",
                "{count:,} changes in {where}.",
                where=where,
            )

    def __repr__(self) -> str:
        return f"<Fixed: {self}>"


@heeding_lang
def fix(
    sources: Sources,
    *,
    output: Destination | None = None,
    dry_run: bool = False,
    authorities: "Sources | None" = None,
    select: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    findings: Iterable[Finding] | None = None,
    unsafe: bool = False,
    changed_only: bool = False,
    changes: Destination | None = None,
    set_date: str | date | None = None,
    default_language: str | None = None,
    severity: Mapping[str, Severity] | None = None,
    shapes: FilePath | Sequence[FilePath] = (),
    fail_on: FailOn = "violation",
    lang: Language | None = None,
    cache: Cache = True,
    jobs: int = 1,
    progress: Progress | None = None,
    **conversion: Unpack[Conversion],
) -> Fixed:
    """Mend records or anyone's SKOS, and write them to `output` unless it is a `dry_run`.

    Records keep their dialect, carrier and character set. `unsafe` also makes the fixes that want
    a look. `changed_only` writes just the records to reload, with those of `authorities` that
    lack a link to a draft. `changes` is given the table of changes. `default_language` is
    for the texts of SKOS that have none. With `findings`, from `validate` or a dry run on the same
    input, only those are mended. The other options are as for `validate`.

    `set_date` is a date, a time or "now". Each record that changes gets it in 005, and the status
    "corrected".

    Raises `InputError` if there is nothing to check, and `UsageError` for a wrong option.
    """
    run, moment = run_for(jobs, progress, cache), moment_of(set_date)
    if default_language is not None and not _LANGUAGE_TAG.fullmatch(default_language):
        raise UsageError(
            tr(
                '"{default_language}" is not a language tag, such as fr or pt-BR.',
                default_language=default_language,
            )
        )
    validation = validation_for(
        select=select, ignore=ignore, severity=severity, shapes=shapes, fail_on=fail_on
    )
    findings = None if findings is None else list(findings)
    if not all(isinstance(each, Finding) for each in findings or ()):
        raise UsageError(tr("findings takes the findings of a report. For rules, use select."))
    choose = partial(
        Choice, validation, findings=findings, unsafe=unsafe, changed_only=changed_only
    )
    request = request_for(sources, conversion, "fix")
    output = None if dry_run else output
    if not (authorities is None or isinstance(authorities, Vocabulary)):
        authorities = cast(Sources, listed(authorities))
    # Listing a vocabulary would read all its input again.
    known = authorities._stored.paths if isinstance(authorities, Vocabulary) else authorities
    check_destinations(validation.known.paths, output, changes, rdf_too=True)
    _check_destinations(request.sources, known, output, changes, changed_only=changed_only)
    with ExitStack() as stack:
        inputs, path = Inputs(request, stack, _stream_names(known), moment), path_of(output)
        if inputs.copies:
            if output is not None:
                joining.check_writable(inputs.copies, path, "fix", whole=not changed_only)
            if authorities is not None:
                stored = stack.enter_context(reading_authorities(authorities, conversion, run))
                authorities = Vocabulary(stored)
            also_on = () if authorities is None else ids_with(Trait.ON_TO_FIX_DRAFTS)
            # No rule reads what these two add, and they may not be readable twice.
            conversion = {**conversion, "lc_authorities": None, "alignments": None}
            whole = partial(_check, authorities, conversion, run)
            alone = partial(_check, None, conversion, replace(run, progress=None))
            choice = choose(also_on)
            mended = RecordFixer(inputs, choice, whole, alone).run()
        elif moment:
            raise UsageError(tr("--set-date is for records, not for RDF."))
        elif changed_only or authorities is not None:
            raise UsageError(tr("--changed-only and --authorities are for records, not for RDF."))
        else:
            choice = choose(ids_with(Trait.ON_TO_FIX_SKOS))
            mended = fix_skos(inputs, choice, request.options, default_language, path, run)
        # Neither file takes its place unless both are written.
        with ExitStack() as files:
            if changes is not None:
                file = files.enter_context(writing(changes))
                corrections.write_changes(mended.corrections, file, path_of(changes))
            if output is not None:
                mended.write(files.enter_context(writing(output)))
    dealt_with = [each.finding for each in mended.corrections]
    dealt_with += [each.finding for each in mended.withheld]
    withheld = (*dict.fromkeys(mended.withheld), *choice.declined(dealt_with))
    notes = [*notes_on(withheld), *mended.notes]
    if not unsafe and (count := sum(each.fix == "unsafe" for each in mended.outcome.findings)):
        text = tr_plural(
            count,
            "--unsafe can fix {count:,} more finding. Look first, with --dry-run.",
            "--unsafe can fix {count:,} more findings. Look first, with --dry-run.",
        )
        notes.append(text)
    report = Report(mended.outcome)
    return Fixed(changes=mended.corrections, report=report, notes=tuple(notes), withheld=withheld)


def _check_destinations(
    sources: object, authorities: object, output: object, changes: object, *, changed_only: bool
) -> None:
    """Refuse a destination that would replace an input, unless it is the only one, whole."""
    inputs = sources if isinstance(sources, list) else []
    others = authorities if isinstance(authorities, list) else []
    check_destinations([*inputs, *others], changes, rdf_too=True)
    path, only = path_of(output), path_of(inputs[0]) if len(inputs) == 1 else None
    is_in_place = path and only and path.resolve() == only.resolve()
    if is_in_place and changed_only:
        raise UsageError(
            tr(
                "{path} is the input, and --changed-only would drop its other records. "
                "Name another file.",
                path=path,
            )
        )
    check_destinations([*others, changes, *([] if is_in_place else inputs)], output, rdf_too=True)


def _stream_names(sources: object) -> list[str]:
    """Return the names that findings can give to those of the sources that are no files."""
    if sources is None:
        return []
    streams: Iterable[object] = sources if isinstance(sources, list) else []
    names = (str(getattr(each, "name", "")) for each in streams if hasattr(each, "read"))
    return ["<stream>", "<pymarc>", *names]


@contextmanager
def _check(
    authorities: "Sources | None",
    conversion: Conversion,
    run: Run,
    records: Sequence[Document | Record],
    validation: Validation,
    mended: Mapping[Key, Catalogued],
) -> Iterator[tuple[Outcome, Graph]]:
    with checking(cast(Sources, records), authorities, validation, conversion, run) as check:
        if check.validation.authorities:
            check.validation.authorities.mended = mended
        # A little slower, but each worker already holds all that the earlier rounds have left.
        with tempfile.TemporaryFile() as spool:
            outcome = check.run(spool)
        yield outcome, check.stored.graph
