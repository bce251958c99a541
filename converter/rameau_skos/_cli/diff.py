"""rameau-skos diff"""

from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._cli import shared
from rameau_skos._cli.settings import Settings


@click.command(short_help="Compare two releases, dumps or sets of records.")
@click.argument("old", metavar="OLD")
@click.argument("new", metavar="NEW")
@shared.output_option
@click.option(
    "--format",
    type=click.Choice(["text", "json", "sparql"]),
    help="sparql is an update from OLD to NEW.  [default: by -o, else text]",
)
@click.option("--graph", metavar="IRI", help="The named graph that the update is for.")
@shared.reading_options
@shared.cache_option
@shared.jobs_option
@shared.run_options
def diff(
    old: str,
    new: str,
    output: Path | None,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Tell what changed from OLD to NEW. Each is a release folder, a dump or records."""
    before, after = shared.sources_of((old, new), False)
    shared.check_summary_file(summary_file, before, after, output)
    options = Settings(config).public_conversion() | shared.set_flags(flags)
    with shared.progress_line(quiet, prints_result=not output) as progress:
        changes = rameau_skos.diff(
            before, after, output=shared.or_stdout(output), progress=progress, **options
        )

    content = changes.as_dict()
    shared.write_summary(
        summary_file, {key: content[key] for key in ("format_version", "counts", "triples")}
    )
    for summary in changes.summaries:
        shared.say_if_remarkable(summary, quiet=quiet)
    # The text ends with this line itself.
    if not quiet and (output or options.get("format", "text") != "text"):
        shared.say(changes)
    shared.end_as_faulty_if(any(summary.damaged for summary in changes.summaries))
