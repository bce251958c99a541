"""rameau-skos convert"""

from pathlib import Path

import click

from rameau_skos._cli import shared, summary


@click.command(short_help="Convert authority records to SKOS.")
@shared.output_option
@shared.syntax_option
@click.option(
    "--profile",
    type=click.Choice(["skos", "full", "audit"]),
    help="How much to write. audit holds confidential notes.  [default: full]",
)
@click.option("--stubs/--no-stubs", default=None, help="Keep links to records outside the input.")
@shared.lc_option
@shared.input_options
@shared.run_options
def convert(
    inputs: tuple[str, ...],
    sample: bool,
    output: Path | None,
    to: str | None,
    lc_authorities: tuple[Path, ...],
    carrier: str | None,
    encoding: str | None,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: object,
) -> None:
    """Convert place authorities in INTERMARC, UNIMARC or MARC 21 to SKOS.

    INPUT is a file, a folder, - for standard input, or gzip or zip of these. Its carrier,
    dialect and encoding are told from its content.
    """
    from rameau_skos._api.converting import Vocabulary
    from rameau_skos._cli.settings import Settings
    from rameau_skos._mapping.options import Options
    from rameau_skos._marc.carriers.reader import open_sources, read_frames, read_items
    from rameau_skos._rdf import syntaxes

    sources = shared.sources_of(inputs, sample)
    shared.check_destinations([*sources, *lc_authorities], output, summary_file)
    syntax = syntaxes.syntax_for(output, to)
    options = Options(**Settings(config).conversion() | shared.given(**flags))

    items = read_frames(open_sources(sources, encoding), carrier)
    items = shared.counted(items, "Reading records", quiet=quiet)
    lc_items = read_items(open_sources(lc_authorities, None)) if lc_authorities else None
    with Vocabulary(items, options, lc_items) as vocabulary:
        account = vocabulary.summary
        for line in summary.damage_lines(account):
            shared.say(line)
        with shared.destination(output) as file:
            # A spinner would tangle with a dump on the same terminal.
            vocabulary._write(file, syntax, shared.progress(quiet or not output))

    if summary_file:
        shared.write_json(summary_file, account.as_dict())
    if not quiet:
        shared.say("\n".join([*summary.reading_lines(account), *summary.graph_lines(account)]))
        if options.profile == "audit":
            shared.say("The audit profile holds confidential notes: do not publish it.")
    if account.damaged:
        click.get_current_context().exit(shared.Status.FAULTY_DATA)
