"""rameau-skos publish"""

from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from rameau_skos._cli import shared, summary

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
@shared.lc_option
@shared.input_options
@shared.run_options
def publish(
    inputs: tuple[str, ...],
    sample: bool,
    output: Path,
    retrieved: datetime | None,
    lc_authorities: tuple[Path, ...],
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Validate authority records, and write them as a release: dumps, exports and a description."""
    from rameau_skos._cli.settings import Settings
    from rameau_skos._documents.harvest_folder import retrieval_date
    from rameau_skos._documents.release_folder import read_manifest
    from rameau_skos._mapping.inputs import Inputs
    from rameau_skos._release.change_formats import one_line
    from rameau_skos._release.publication import Publication
    from rameau_skos._release.replacement import check_is_replaceable
    from rameau_skos._validation.validator import Validation

    sources = shared.sources_of(inputs, sample)
    settings = Settings(config)
    options = shared.public_options(config, flags)
    reading = shared.taken(flags, "carrier", "encoding")
    own = settings.section("publish")
    # [validate]'s own threshold is for cataloguers, who can mend what a publisher cannot.
    checks = (
        settings.validation()
        | {"fail_on": own.pop("fail_on", None)}
        | shared.taken(flags, "fail_on", "ignore", "baseline")
    )
    validation = Validation(**shared.given(**checks))
    publication = Publication(
        **own | shared.given(**flags),
        retrieved=retrieved.date() if retrieved else retrieval_date(sources),
        fail_on_is_set=bool(checks["fail_on"]),
    )
    check_is_replaceable(output)
    shared.check_destinations(sources, summary_file)
    if publication.previous:
        read_manifest(publication.previous)

    progress = shared.progress(quiet)
    with ExitStack() as cleanup:
        records = Inputs(
            sources,
            options,
            cleanup,
            to="publish",
            lc_authorities=lc_authorities,
            progress=progress,
            **reading,
        )
        for line in summary.damage_lines(records.summary):
            shared.say(line)
        manifest, changes = publication.run(records, validation, output, progress)

    if summary_file:
        shared.write_json(summary_file, records.summary.as_dict() | {"release": manifest})
    if not quiet:
        lines = [*summary.reading_lines(records.summary), *summary.release_lines(manifest, output)]
        shared.say("\n".join([*lines, one_line(changes)] if changes else lines))
    if records.summary.damaged:
        click.get_current_context().exit(shared.Status.FAULTY_DATA)
