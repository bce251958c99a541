"""rameau-skos link"""

from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._api import summary_lines
from rameau_skos._cli import shared
from rameau_skos._cli.settings import Settings
from rameau_skos._support.language import tr


@click.command(short_help="Link a catalogue's place subjects to the concepts.")
@click.argument("inputs", metavar="BIB...", nargs=-1, required=True)
@shared.authorities_options
@shared.output_option
@shared.syntax_option
@click.option(
    "--profile",
    type=click.Choice(["full", "audit"]),
    default="full",
    help="audit adds the facts that the rules read.  [default: full]",
)
@click.option("--report", type=shared.FILE, help="Write the findings here.")
@click.option("--format", type=shared.REPORT_FORMAT, help="[default: by --report]")
@click.option("--write-marc", type=shared.FILE, help="Write the catalogue back, corrected.")
@click.option("--changes", type=shared.FILE, help="Its changes.  [default: FILE.changes.csv]")
@click.option("--decisions", type=shared.FILE, help="Apply the choices in this table.")
@click.option(
    "--write-decisions",
    type=shared.FILE,
    help="Write the unlinked headings as a table to fill in. It keeps its choices.",
)
@click.option(
    "--list-unchecked",
    is_flag=True,
    default=None,
    help="Report each place whose number is not among the authorities.",
)
@click.option(
    "--assume-rameau/--no-assume-rameau",
    default=None,
    help="Take a field with no $2 for RAMEAU.  [default: yes]",
)
@click.option(
    "--uri-template",
    metavar="URI",
    help="Name the records that have no URI, as in 'https://example.org/book/{id}'.",
)
@shared.rule_options
@shared.detection_options
@shared.cache_option
@shared.jobs_option
@shared.run_options
def link(
    inputs: tuple[str, ...],
    authorities: tuple[str, ...],
    sample: bool,
    output: Path | None,
    cache: bool,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Link the places in the subjects of bibliographic records to RAMEAU, and check them.

    BIB is a file, a folder, - for standard input, or an archive of these, in INTERMARC, UNIMARC
    or MARC 21. --from, --dialect and --encoding apply to it, and not to the authorities.
    """
    from rameau_skos._api.destinations import changes_beside, check_destinations
    from rameau_skos._api.input_sources import listed

    places = shared.authorities_of(authorities, sample, beside=inputs)
    catalogue = shared.sources_of(inputs, False)
    if flags["write_marc"] and not flags["changes"]:
        flags["changes"] = changes_beside(flags["write_marc"])
    outputs = (output, flags["report"], flags["write_marc"], flags["changes"])
    tables = (flags["decisions"], flags["write_decisions"])
    shared.check_summary_file(summary_file, *catalogue, *places, *outputs, *tables)
    listed(catalogue)  # so that a mistyped name is told before the authorities are read
    check_destinations([], *outputs, flags["write_decisions"])  # likewise
    settings = Settings(config)
    of_places: dict[str, Any] = settings.public_conversion() | {"topics": True}
    options = settings.section("link") | shared.set_flags(flags)
    if "base_uri" in of_places:
        options["base_uri"] = of_places["base_uri"]

    with (
        shared.progress_line(quiet, prints_result=not output) as progress,
        rameau_skos.load(
            places, cache=cache, jobs=flags["jobs"], progress=progress, **of_places
        ) as vocabulary,
    ):
        links = rameau_skos.link(
            catalogue,
            authorities=vocabulary,
            output=shared.or_stdout(output),
            progress=progress,
            **options,
        )

    report, overview = links.report, links.report.as_dict(findings=False)
    shared.say(*summary_lines.damage_lines(report.summary))
    if not quiet:
        shared.say(*summary_lines.reading_lines(report.summary, of_catalogue=True), links)
        if any(overview["counts"].values()) and not flags["report"]:
            shared.say(tr("--report FILE lists the findings."))
        unchecked = report.checked["unchecked"] + report.checked["subdivisions_unchecked"]
        if unchecked and not options.get("list_unchecked"):
            shared.say(tr("--list-unchecked reports each unchecked place."))
    content = report.summary.as_dict()
    reading = {key: content[key] for key in ("read", "converted", "skipped", "notices")}
    shared.write_summary(summary_file, overview | reading | {"linked_by": links.linked_by})
    shared.end_as_faulty_if(not report.passed)
