"""rameau-skos convert"""

from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._api import summary_lines
from rameau_skos._cli import shared
from rameau_skos._cli.settings import Settings
from rameau_skos._support.language import tr


@click.command(short_help="Convert authority records to SKOS.")
@shared.output_option
@click.option(
    "--to",
    type=click.Choice(["turtle", "nt", "rdfxml", "jsonld", "csv", "geojson"]),
    help="An RDF syntax, a table for French Excel, or a map.  [default: by -o, else turtle]",
)
@click.option(
    "--profile",
    type=click.Choice(["skos", "full", "audit"]),
    help="How much to write. audit holds confidential notes.  [default: full]",
)
@click.option("--stubs/--no-stubs", default=None, help="Keep links to records outside the input.")
@shared.alignments_option
@shared.lc_option
@shared.input_options
@shared.jobs_option
@shared.run_options
def convert(
    inputs: tuple[str, ...],
    sample: bool,
    output: Path | None,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Convert place authorities in INTERMARC, UNIMARC or MARC 21 to SKOS.

    INPUT is a file, a folder, - for standard input, or an archive of these. Its carrier,
    dialect and encoding are told from its content. RDF or a release is written again as it is.
    """
    from rameau_skos._api.vocabulary import dump_format_for

    sources = shared.sources_of(inputs, sample)
    options = Settings(config).conversion() | shared.set_flags(flags)
    other_inputs = [*flags["lc_authorities"], *options.get("alignments", ())]
    shared.check_summary_file(summary_file, *sources, *other_inputs, output)
    with (
        shared.progress_line(quiet, prints_result=not output) as progress,
        rameau_skos.convert(
            sources, output=shared.or_stdout(output), progress=progress, **options
        ) as vocabulary,
    ):
        summary = vocabulary.summary

    shared.say(*summary_lines.damage_lines(summary))
    shared.write_summary(summary_file, summary.as_dict())
    if not quiet:
        shared.say(*summary_lines.reading_lines(summary), *summary_lines.graph_lines(summary))
        if dump_format_for(output, flags["to"]) == "geojson":
            shared.say(
                tr("GeoJSON holds only those with coordinates, of which align can find more.")
            )
        if options.get("profile") == "audit":
            shared.say(tr("The audit profile holds confidential notes: do not publish it."))
    shared.end_as_faulty_if(summary.damaged)
