"""rameau-skos validate"""

from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._api import summary_lines
from rameau_skos._cli import shared
from rameau_skos._cli.settings import Settings
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr


@click.command(short_help="Check records or SKOS against the rules.")
@shared.output_option
@click.option(
    "--format",
    type=shared.REPORT_FORMAT,
    help="The report's format.  [default: by -o, else text]",
)
@click.option(
    "--all", "show_all", is_flag=True, help="List every finding in a long text or HTML report."
)
@click.option(
    "--authorities",
    metavar="INPUT",
    multiple=True,
    help="Check the input as drafts, against these records, RDF or release.",
)
@shared.rule_options
@click.option("--baseline", type=shared.FILE, help="Accept the findings in this file.")
@click.option("--write-baseline", type=shared.FILE, help="Accept today's findings, and save them.")
@click.option("--shapes", type=shared.FILE, multiple=True, help="Add SHACL shapes of your own.")
@click.option(
    "--engine",
    type=click.Choice(["auto", "pyshacl"]),
    help="pyshacl is the reference, and far slower.  [default: auto]",
)
@shared.input_options
@shared.cache_option
@shared.jobs_option
@shared.run_options
def validate(
    inputs: tuple[str, ...],
    sample: bool,
    output: Path | None,
    authorities: tuple[str, ...],
    show_all: bool,
    cache: bool,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Check authority records, or SKOS in any RDF syntax, against the rules.

    INPUT is a file, a folder, - for standard input, or an archive of these. "rameau-skos rules"
    lists the rules. Nothing is fetched.
    """
    sources = shared.sources_of(inputs, sample)
    if "-" in inputs and "-" in authorities:
        raise UsageError(tr("Standard input can hold the drafts or the authorities, not both."))
    known = shared.sources_of(authorities, False) if authorities else []
    settings = Settings(config)
    options = settings.public_conversion() | settings.validation() | shared.set_flags(flags)
    others = (output, options.get("baseline"), options.get("write_baseline"), *options["shapes"])
    shared.check_summary_file(summary_file, *sources, *known, *others)
    with shared.progress_line(quiet) as progress:
        report = rameau_skos.validate(
            sources,
            authorities=known or None,
            output=output,
            show_all=show_all,
            cache=cache,
            progress=progress,
            **options,
        )
    if not output:
        report.write(
            shared.or_stdout(None), flags["format"], abridged=not show_all, show_all=show_all
        )

    shared.say(*summary_lines.damage_lines(report.summary))
    if not quiet:
        shared.say(*map(summary_lines.note_line, report.notes))
        if "headings" in report.not_applicable and not report.summary.read:
            shared.say(tr("Note: The cataloguing rules need records, or a --profile audit dump."))
        shared.say(*summary_lines.reading_lines(report.summary))
        # The text report ends with these words itself.
        if output or options.get("format", "text") != "text":
            shared.say(report)
    shared.write_summary(summary_file, report.summary.as_dict() | report.as_dict(findings=False))
    shared.end_as_faulty_if(not report.passed)
