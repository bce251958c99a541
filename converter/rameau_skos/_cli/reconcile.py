"""rameau-skos reconcile"""

from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._api import summary_lines
from rameau_skos._cli import shared
from rameau_skos._cli.settings import Settings
from rameau_skos._support.language import tr


@click.command(short_help="Add the authority for each place name in a spreadsheet.")
@click.argument("table", metavar="TABLE")
@click.option("--column", metavar="NAME", required=True, help="The column with the places.")
@click.option("--within", metavar="NAME", multiple=True, help="A column with a larger place.")
@shared.authorities_options
@shared.output_option
@click.option("--encoding", metavar="NAME", help="The table's, if its detection fails.")
@shared.cache_option
@shared.jobs_option
@shared.run_options
def reconcile(
    table: str,
    authorities: tuple[str, ...],
    sample: bool,
    output: Path | None,
    cache: bool,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Add the columns uri, heading, score and match to TABLE, a CSV file or - for standard input.

    match is true where the name leads to one authority for certain. Any other is to be reviewed.
    """
    from rameau_skos._api.destinations import check_destinations
    from rameau_skos._api.input_sources import listed

    [source] = shared.sources_of([table], False)
    places = shared.authorities_of(authorities, sample, beside=[table])
    shared.check_summary_file(summary_file, source, *places, output)
    listed(source)  # so that a mistyped name is told before the authorities are read
    check_destinations([], output)  # likewise
    of_places: dict[str, Any] = Settings(config).public_conversion() | {"topics": True}
    with (
        shared.progress_line(quiet, prints_result=not output) as progress,
        rameau_skos.load(
            places, cache=cache, jobs=flags["jobs"], progress=progress, **of_places
        ) as vocabulary,
    ):
        result = rameau_skos.reconcile(
            source,
            authorities=vocabulary,
            output=shared.or_stdout(output),
            progress=progress,
            **flags,
        )

    shared.write_summary(summary_file, {"rows": len(result.rows), **result.counts})
    shared.say(*summary_lines.damage_lines(result.summary))
    if not quiet:
        if result.added_columns[0] != "uri":
            columns = ", ".join(result.added_columns)
            shared.say(tr("Note: the added columns are {columns}.", columns=columns))
        shared.say(result)
    shared.end_as_faulty_if(result.summary.damaged)
