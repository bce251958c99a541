"""rameau-skos validate"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from rameau_skos._cli import shared, summary


@click.command(short_help="Check records or SKOS against the rules.")
@shared.output_option
@click.option(
    "--format",
    "report_format",
    type=shared.REPORT_FORMAT,
    help="The report's format.  [default: by -o, else text]",
)
@click.option("--all", "show_all", is_flag=True, help="List every finding in a long text report.")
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
@shared.run_options
def validate(
    inputs: tuple[str, ...],
    sample: bool,
    output: Path | None,
    report_format: str | None,
    show_all: bool,
    write_baseline: Path | None,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Check authority records, or SKOS in any RDF syntax, against the rules.

    INPUT is a file, a folder, - for standard input, or gzip or zip of these. "rameau-skos rules"
    lists the rules. Nothing is fetched.
    """
    from rameau_skos._cli.settings import Settings
    from rameau_skos._validation import reports
    from rameau_skos._validation.reports import text_report
    from rameau_skos._validation.reports.wording import Words
    from rameau_skos._validation.validator import Validation

    sources = shared.sources_of(inputs, sample)
    chosen_format = reports.format_for(output, report_format)
    settings = Settings(config)
    options = shared.public_options(config, flags)
    reading = shared.taken(flags, "carrier", "encoding")
    validation = Validation(**settings.validation() | shared.given(**flags))
    shared.check_destinations(
        [*sources, *validation.shapes], output, summary_file, write_baseline, rdf_too=True
    )
    if write_baseline:
        validation = replace(validation, baseline=None)
    shared.check_destinations([validation.baseline], output, summary_file)

    from contextlib import ExitStack

    from rameau_skos._api.report import Report
    from rameau_skos._support.workers import worker_count
    from rameau_skos._vocabulary.reading import Request, read_graph

    plan = validation.plan()
    request = Request(
        sources=sources, options=replace(options, stubs=True, profile="audit"), **reading
    )
    with ExitStack() as cleanup:
        graph = read_graph(request, cleanup, action="check", jobs=worker_count())
        report = validation.check(graph, plan, worker_count(), None)
    if write_baseline:
        Report(report).write_baseline(write_baseline)
        report = replace(report, findings=(), accepted=tuple(report.findings))
    with shared.destination(output) as file:
        if chosen_format == "text":
            file.writelines(
                map(str.encode, text_report.render(report, abridged=not (show_all or output)))
            )
        else:
            reports.write(report, chosen_format, file)

    lines = list(summary.damage_lines(report.summary))
    if not quiet:
        lines += [f"Note: {remark}" for remark in report.remarks]
        if "headings" in report.not_applicable and not report.summary.read:
            lines.append("Note: The cataloguing rules need records, or a --profile audit dump.")
        lines += summary.reading_lines(report.summary)
        # The text report ends with these words itself.
        lines += Words(report).conclusion() if output or chosen_format != "text" else []
    for line in lines:
        shared.say(line)
    if summary_file:
        shared.write_json(summary_file, report.summary.as_dict() | report.overview())
    if not report.passed:
        click.get_current_context().exit(shared.Status.FAULTY_DATA)
