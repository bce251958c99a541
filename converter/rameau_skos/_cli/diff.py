"""rameau-skos diff"""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from rameau_skos._cli import shared, summary


@click.command(short_help="Compare two releases, dumps or sets of records.")
@click.argument("old")
@click.argument("new")
@shared.output_option
@click.option(
    "--format",
    "name",
    type=click.Choice(["text", "json", "sparql"]),
    help="sparql is an update from OLD to NEW.  [default: by -o, else text]",
)
@click.option("--graph", metavar="IRI", help="The named graph that the update is for.")
@shared.reading_options
@shared.run_options
def diff(
    old: str,
    new: str,
    output: Path | None,
    name: str | None,
    graph: str | None,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Tell what changed from OLD to NEW. Each is a release folder, a dump or records."""
    from rameau_skos._mapping.inputs import Inputs
    from rameau_skos._rdf.iris import is_iri
    from rameau_skos._release import change_formats
    from rameau_skos._release.changes import compare
    from rameau_skos._release.snapshot import Snapshot, open_database
    from rameau_skos._support.errors import InputError
    from rameau_skos._support.files import format_by_suffix

    sources = shared.sources_of((old, new), False)
    shared.check_destinations(sources, output, summary_file, rdf_too=True)
    name = name or format_by_suffix(output, change_formats.SUFFIXES, "--format") or "text"
    if graph and not (is_iri(graph) and name == "sparql"):
        raise click.UsageError("--graph takes an absolute IRI, and goes with --format sparql.")
    options = shared.public_options(config, flags)

    with ExitStack() as cleanup:
        database, snapshots = open_database(cleanup), []
        damage: list[str] = []
        for table, source, typed in zip(("old", "new"), sources, (old, new), strict=True):
            inputs = Inputs(
                source, options, cleanup, to="compare", progress=shared.progress(quiet), **flags
            )
            damage += summary.damage_lines(inputs.summary)
            shared.accounted(inputs, quiet=quiet)
            snapshots.append(Snapshot(database, table, inputs))
            if not snapshots[-1].states():
                raise InputError(f"Nothing to compare: {typed} holds no skos:Concept.")
        changes = compare(*snapshots)
        with shared.destination(output) as file:
            change_formats.write(name, changes, snapshots[0], snapshots[1], file, graph)

    if summary_file:
        shared.write_json(
            summary_file,
            {key: changes.as_dict()[key] for key in ("format_version", "counts", "triples")},
        )
    is_said = quiet or (name == "text" and not output)
    for line in damage if is_said else [*damage, change_formats.one_line(changes)]:
        shared.say(line)
    if damage:
        click.get_current_context().exit(shared.Status.FAULTY_DATA)
