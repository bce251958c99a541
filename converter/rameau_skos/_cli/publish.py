"""rameau-skos publish"""

from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._api import summary_lines
from rameau_skos._cli import shared
from rameau_skos._cli.settings import Settings

_FOLDER = click.Path(path_type=Path)


@click.command(short_help="Write a release folder, ready for a web server.")
@shared.folder_option
@click.option(
    "--previous", type=_FOLDER, metavar="DIR", help="The last release, whose URIs are kept."
)
@click.option(
    "--version", metavar="V", help="[default: the date of retrieval, or of the last change]"
)
@click.option(
    "--retrieved",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    help="When the records were fetched.  [default: a harvest's own date]",
)
@click.option("--base-url", metavar="URL", help="Where the folder will be on the web.")
@click.option(
    "--max-loss",
    type=float,
    metavar="PERCENT",
    help="How many of the previous concepts may be missing.  [default: 5]",
)
@click.option("--force", is_flag=True, help="Publish despite that limit, damage or gaps.")
@click.option(
    "--fail-on",
    type=shared.FAIL_ON,
    help="Stop for any rule at this severity.  [default: violations of the skos group]",
)
@click.option("--ignore", metavar="RULE", multiple=True, help="Leave out this rule or group.")
@click.option("--baseline", type=shared.FILE, help="Accept the findings in this file.")
@click.option("--site", is_flag=True, default=None, help="Also write web pages, in site/.")
@shared.alignments_option
@shared.lc_option
@shared.input_options
@shared.cache_option
@shared.jobs_option
@shared.run_options
def publish(
    inputs: tuple[str, ...],
    sample: bool,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Validate records or SKOS, and write them as a release: dumps, exports and a description."""
    sources = shared.sources_of(inputs, sample)
    settings = Settings(config)
    # [validate]'s own threshold is for cataloguers, who can mend what a publisher cannot.
    checks: dict[str, Any] = settings.validation() | {"fail_on": None}
    options = settings.public_conversion() | checks | settings.section("publish")
    alignments = [*flags["alignments"], *options.get("alignments", ())]
    shared.check_summary_file(summary_file, *sources, *alignments)
    with shared.progress_line(quiet) as progress:
        release = rameau_skos.publish(
            sources, progress=progress, **options | shared.set_flags(flags)
        )

    summary = release.report.summary
    shared.say(*summary_lines.damage_lines(summary))
    shared.write_summary(summary_file, summary.as_dict() | {"release": release.manifest})
    if not quiet:
        shared.say(*summary_lines.reading_lines(summary), release)
    shared.end_as_faulty_if(summary.damaged)
