"""rameau-skos fix"""

from collections import Counter
from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._api import summary_lines
from rameau_skos._cli import shared
from rameau_skos._cli.settings import Settings
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

# They accept or add findings, and neither is a reason to leave a record as it is.
_NOT_FOR_FIX = ("baseline", "shapes")


@click.command(short_help="Mend records or SKOS.")
@click.option(
    "-o", "--output", type=shared.FILE, help="Write here, or - for standard output; .gz compresses."
)
@click.option("--dry-run", is_flag=True, help="Print the changes, and write nothing.")
@click.option("--unsafe", is_flag=True, help="Also make the fixes that want a look.")
@click.option("--changed-only", is_flag=True, help="Write only the records to reload.")
@click.option("--changes", type=shared.FILE, help="List each change, as CSV for Excel.")
@click.option(
    "--authorities",
    metavar="INPUT",
    multiple=True,
    help="Fix the input as drafts, against these records, RDF or release.",
)
@click.option("--default-language", metavar="TAG", help="For the texts of SKOS that have none.")
@shared.rule_options
@shared.input_options
@shared.cache_option
@shared.jobs_option
@shared.run_options
def fix(
    inputs: tuple[str, ...],
    sample: bool,
    output: Path | None,
    dry_run: bool,
    authorities: tuple[str, ...],
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Mend what "validate" finds, in authority records or in SKOS.

    Records come back in their own dialect, carrier and character set. "rameau-skos rules" marks
    the rules that have a fix. The input is replaced only if -o names it.
    """
    if bool(output) == dry_run:
        raise UsageError(tr("Give either -o FILE, to write the result, or --dry-run, to see it."))
    sources = shared.sources_of(inputs, sample)
    if "-" in inputs and "-" in authorities:
        raise UsageError(tr("Standard input can hold the drafts or the authorities, not both."))
    known = shared.sources_of(authorities, False) if authorities else []
    settings = Settings(config)
    rules = {k: v for k, v in settings.section("validate").items() if k not in _NOT_FOR_FIX}
    options = settings.public_conversion() | rules | shared.set_flags(flags)
    shared.check_summary_file(summary_file, *sources, *known, output, flags["changes"])
    is_printed = output == Path("-")
    with shared.progress_line(quiet, prints_result=is_printed) as progress:
        fixed = rameau_skos.fix(
            sources,
            output=shared.or_stdout(None) if is_printed else output,
            authorities=known or None,
            progress=progress,
            **options,
        )
    if dry_run:
        click.echo(fixed.diff().encode(), nl=False)

    report, by_rule = fixed.report, Counter(change.rule for change in fixed.changes)
    shared.say(
        *(tr("Not checked: {problem}", problem=problem) for problem in report.summary.damaged)
    )
    if not quiet:
        shared.say(*summary_lines.reading_lines(report.summary))
        shared.say(*(f"{count:7}  {rule}" for rule, count in by_rule.most_common()))
        shared.say(
            tr("Would make {fixed}", fixed=fixed) if dry_run else tr("Made {fixed}", fixed=fixed)
        )
        shared.say(tr("After them:"), report, *map(summary_lines.note_line, fixed.notes))
    content = report.summary.as_dict() | report.as_dict(findings=False) | {"changes": by_rule}
    shared.write_summary(summary_file, content)
    shared.end_as_faulty_if(not report.passed)
