"""`fix`, and what it gives back."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple, Unpack, cast

from rameau_skos._api.destinations import Destination, check_destinations, path_of, writing
from rameau_skos._api.input_sources import Cache, Conversion, Sources, listed, request_for, run_for
from rameau_skos._api.language import heeding_lang
from rameau_skos._api.report import Report
from rameau_skos._api.validating import checking, reading_authorities, validation_for
from rameau_skos._api.vocabulary import Vocabulary
from rameau_skos._documents.opening import Document
from rameau_skos._fixing import corrections, record_output, skos_fixer
from rameau_skos._fixing.choice import Choice
from rameau_skos._fixing.corrections import Correction
from rameau_skos._fixing.inputs import Inputs
from rameau_skos._fixing.record_fixer import RecordFixer
from rameau_skos._fixing.record_round import Checked, Checks
from rameau_skos._mapping.options import Options
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._mapping.scheme import literals
from rameau_skos._marc.carriers.editor import check_suffix
from rameau_skos._marc.records import Record
from rameau_skos._model.identifiers import Key
from rameau_skos._rdf import syntaxes
from rameau_skos._support import amounts
from rameau_skos._support.errors import UsageError
from rameau_skos._support.files import format_by_suffix
from rameau_skos._support.language import Language, tr, tr_plural, translated, using_language
from rameau_skos._support.progress import Progress
from rameau_skos._support.run import Run
from rameau_skos._validation.outcome import FailOn, Outcome
from rameau_skos._validation.passes import without_looking_for_cycles
from rameau_skos._validation.remedies.skos import Defaults
from rameau_skos._validation.rules import Severity
from rameau_skos._validation.validator import Validation

_LANGUAGE_TAG = re.compile(r"[a-z]{2,3}(-[A-Za-z0-9]{1,8})*")


@dataclass(frozen=True, kw_only=True, repr=False)
class Fixed:
    """What `fix` changed, or would change. `str` gives its conclusion."""

    changes: tuple[Correction, ...]  # in the order of the input
    report: Report  # on the result: the findings that remain
    notes: tuple[str, ...]  # on what was not fixed and why, worded for people

    def diff(self) -> str:
        """For each record, the fields that go and those that come."""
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


class _Result(NamedTuple):
    changes: tuple[Correction, ...]
    outcome: Outcome
    notes: list[str]
    write: Callable[[IO[bytes]], None]


@heeding_lang
def fix(
    sources: Sources,
    *,
    output: Destination | None = None,
    dry_run: bool = False,
    authorities: "Sources | None" = None,
    select: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    unsafe: bool = False,
    changed_only: bool = False,
    changes: Destination | None = None,
    default_language: str | None = None,
    severity: Mapping[str, Severity] | None = None,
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
    lack a link to a draft. `changes` is given the list of changes as CSV. `default_language` is
    for the texts of SKOS that have none. The other options are as for `validate`.

    Raises `InputError` if there is nothing to check, and `UsageError` for a wrong option.
    """
    run = run_for(jobs, progress, cache)
    if default_language is not None and not _LANGUAGE_TAG.fullmatch(default_language):
        raise UsageError(
            tr(
                '"{default_language}" is not a language tag, such as fr or pt-BR.',
                default_language=default_language,
            )
        )
    validation = validation_for(select=select, ignore=ignore, severity=severity, fail_on=fail_on)
    request = request_for(sources, conversion, "fix")
    output = None if dry_run else output
    known: Iterable[object] | None = None
    if isinstance(authorities, Vocabulary):
        known = authorities._stored.paths  # Listing it would read all its input again.
    elif authorities is not None:
        known = listed(authorities)
    _check_destinations(request.sources, known, output, changes, changed_only=changed_only)
    with ExitStack() as stack:
        inputs = Inputs(request, stack, _names_of(known))
        if not inputs.copies:
            if changed_only or known is not None:
                raise UsageError(
                    tr("--changed-only and --authorities are for records, not for RDF.")
                )
            choice = Choice(validation, skos_fixer.RULES_TURNED_ON, unsafe=unsafe)
            result = _fix_skos(inputs, choice, request.options, default_language, path_of(output))
        else:
            if output is not None:
                record_output.check_joinable(inputs.copies)
            if path := path_of(output):
                first = inputs.copies[0]
                check_suffix(path, first.original, first.editor.carrier, "fix")
            opened = None
            if known is not None:
                authorities = authorities if isinstance(known, list) else cast(Sources, known)
                assert authorities is not None
                opened = Vocabulary(
                    stack.enter_context(reading_authorities(authorities, conversion, run))
                )
            checks = _checks(opened, conversion, run)
            choice = Choice(validation, ["link-target-absent"] * (known is not None), unsafe=unsafe)
            result = _fix_records(inputs, choice, checks, changed_only=changed_only)
        # Neither file takes its place unless both are written.
        with ExitStack() as files:
            if changes is not None:
                table = corrections.table_lines(result.changes)
                files.enter_context(writing(changes)).writelines(map(str.encode, table))
            if output is not None:
                result.write(files.enter_context(writing(output)))
    notes = [*result.notes, *_advice(result.outcome, choice)]
    return Fixed(changes=result.changes, report=Report(result.outcome), notes=tuple(notes))


def _check_destinations(
    sources: object, authorities: object, output: object, changes: object, *, changed_only: bool
) -> None:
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


def _names_of(sources: object) -> list[str]:
    """Those that the findings will give to streams."""
    if sources is None:
        return []
    streams = (
        [each for each in sources if hasattr(each, "read")] if isinstance(sources, list) else []
    )
    return ["<stream>", "<pymarc>", *(str(getattr(stream, "name", "")) for stream in streams)]


def _checks(authorities: Vocabulary | None, conversion: Conversion, run: Run) -> Checks:
    # No rule reads what these two add, and they may not be readable twice.
    options = cast(Conversion, {**conversion, "lc_authorities": None, "alignments": None})

    @contextmanager
    def whole(
        documents: list[Document], validation: Validation, mended: Mapping[Key, Catalogued]
    ) -> Iterator[Checked]:
        sources = cast(Sources, documents)
        with checking(sources, authorities, validation, options, run) as check:
            if check.validation.authorities:
                check.validation.authorities.mended.update(mended)
            yield Checked(check.run(), check.stored.graph)

    def alone(records: list[Record], validation: Validation) -> Outcome:
        with checking(
            cast(Sources, records), None, validation, options, replace(run, progress=None)
        ) as check:
            return check.run()

    return Checks(whole, alone)


def _fix_records(inputs: Inputs, choice: Choice, checks: Checks, *, changed_only: bool) -> _Result:
    fixed = RecordFixer(inputs.copies, choice, checks, edits_authorities=changed_only).run()
    outcome = choice.reported(fixed.outcome)
    summary = replace(
        outcome.summary,
        damaged=(*inputs.damaged, *outcome.summary.damaged),
        notices=(*inputs.notices, *outcome.summary.notices),
    )
    notes = [
        tr_plural(count, "Not fixed, since {why}: {count:,}.", why=translated(why))
        for why, count in (+fixed.left).items()
    ]
    notes += [
        tr("{name} is passed over: it holds RDF.", name=copy.name) for copy in inputs.rdf_copies
    ]
    names = {copy.name for copy in inputs.copies}
    elsewhere = sum(choice.allows(f.fix) and f.file not in names for f in outcome.findings)
    if elsewhere and not changed_only:
        notes.append(
            tr_plural(
                elsewhere,
                "--changed-only would fix {count:,} finding in the authorities.",
                "--changed-only would fix {count:,} findings in the authorities.",
            )
        )
    unanswered = sum(f.rule == "link-not-reciprocal" and not f.record for f in outcome.findings)
    if unanswered:
        notes.append(
            tr_plural(
                unanswered,
                "{count:,} link back cannot be added, since the authorities are given as RDF or "
                "as a release. Give their records to --authorities.",
                "{count:,} links back cannot be added, since the authorities are given as RDF or "
                "as a release. Give their records to --authorities.",
            )
        )
    write = partial(record_output.write_whole, fixed.copies)
    if changed_only:
        places = {mending.place for mending in fixed.mendings}
        others = [mending.data for mending in fixed.of_authorities()]
        write = partial(record_output.write_some, fixed.copies, places, others)
    return _Result(tuple(fixed.corrections()), replace(outcome, summary=summary), notes, write)


@without_looking_for_cycles()
def _fix_skos(
    inputs: Inputs, choice: Choice, options: Options, language: str | None, path: Path | None
) -> _Result:
    own = syntaxes.syntax_of(inputs.rdf_copies[0].original.head) if inputs.rdf_copies else "turtle"
    syntax = format_by_suffix(path, syntaxes.SUFFIXES, "convert --to") or own
    fixer = skos_fixer.SkosFixer(inputs.rdf, choice, tuple(inputs.damaged))
    titles = tuple(literals(options.title)) if options.title else ()
    fixer.run(Defaults(choice.unsafe, language, options.scheme_uri, titles))
    prefixes = inputs.prefixes()
    changes, outcome = tuple(fixer.corrections(prefixes)), fixer.outcome()

    def write(file: IO[bytes]) -> None:
        if not changes and syntax == own and len(inputs.rdf) == len(inputs.rdf_copies) == 1:
            record_output.write_whole(inputs.rdf_copies, file)  # with its comments and its layout
        else:
            syntaxes.write(fixer.thesaurus.descriptions(), syntax, prefixes, file)

    left = Counter(each.rule for each in outcome.findings if choice.allows(each.fix))
    notes = []
    if not language and (untagged := left.pop("language-tag-missing", 0)):
        notes.append(
            tr_plural(
                untagged,
                "--default-language fr, or another, would tag {count:,} text.",
                "--default-language fr, or another, would tag {count:,} texts.",
            )
        )
    notes += [
        tr("Not fixed, for want of one plain repair: {count:,} {rule}.", count=count, rule=rule)
        for rule, count in left.items()
    ]
    return _Result(changes, outcome, notes, write)


def _advice(outcome: Outcome, choice: Choice) -> list[str]:
    count = Counter(finding.fix for finding in outcome.findings)["unsafe"]
    if choice.unsafe or not count:
        return []
    return [
        tr_plural(
            count,
            "--unsafe can fix {count:,} more finding. Look first, with --dry-run.",
            "--unsafe can fix {count:,} more findings. Look first, with --dry-run.",
        )
    ]
