"""rameau-skos align"""

from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._cli import shared
from rameau_skos._cli.settings import Settings
from rameau_skos._support.language import tr


@click.command(short_help="Propose matches with GeoNames or another vocabulary.")
@click.option(
    "--with",
    "with_",
    type=click.Path(path_type=Path),
    multiple=True,
    required=True,
    metavar="FILE",
    help="A GeoNames dump as downloaded, or a vocabulary.",
)
@shared.output_option
@click.option("--candidates", type=shared.FILE, help="Write those of the places left open here.")
@shared.input_options
@shared.jobs_option
@shared.run_options
def align(
    inputs: tuple[str, ...],
    sample: bool,
    output: Path | None,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Propose matches for the places of INPUT, offline, and write them as SSSOM.

    Review them, then give the file to convert or publish with --alignments.
    """
    sources = shared.sources_of(inputs, sample)
    written = (output, flags["candidates"])
    shared.check_summary_file(summary_file, *sources, *flags["with_"], *written)
    options = Settings(config).public_conversion() | shared.set_flags(flags)
    # Those that have been reviewed are not to be written over, and the first run has none yet.
    options["alignments"] = [path for path in options.get("alignments", []) if path.exists()]
    with shared.progress_line(quiet, prints_result=not output) as progress:
        alignment = rameau_skos.align(
            sources, output=shared.or_stdout(output), progress=progress, **options
        )

    shared.write_summary(summary_file, alignment.summaries[0].as_dict() | alignment.as_dict())
    for summary in alignment.summaries:
        shared.say_if_remarkable(summary, quiet=quiet)
    if not quiet:
        shared.say(alignment)
        if alignment.candidates and not flags["candidates"]:
            shared.say(tr("--candidates FILE lists what the places left open could be."))
    shared.end_as_faulty_if(any(summary.damaged for summary in alignment.summaries))
