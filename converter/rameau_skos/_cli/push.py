"""rameau-skos push"""

from pathlib import Path

import click

from rameau_skos._cli import shared


@click.command(short_help="Load a release into a triplestore.")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--endpoint", required=True, metavar="URL", help="The server's graph store.")
@click.option("--graph", required=True, metavar="IRI", help="The named graph to replace.")
@click.option("--query-endpoint", metavar="URL", help="Its query service, if that cannot be told.")
@click.option("--update-endpoint", metavar="URL", help="Its update service, likewise.")
@click.option(
    "--timeout",
    type=click.FloatRange(min=0, min_open=True),
    default=600,
    metavar="SECONDS",
    show_default=True,
    help="How long to wait for each answer.",
)
@shared.quiet_option
def push(
    folder: Path,
    endpoint: str,
    graph: str,
    query_endpoint: str | None,
    update_endpoint: str | None,
    timeout: float,
    quiet: bool,
) -> None:
    """Replace one named graph by a release, through the SPARQL Graph Store Protocol.

    Credentials, for Basic or Digest, come from RAMEAU_SKOS_USER and RAMEAU_SKOS_PASSWORD.
    """
    from rameau_skos._release.triplestore import Triplestore

    server = Triplestore(endpoint, query_endpoint, update_endpoint, timeout)
    count, is_swapped = server.push(folder, graph, shared.progress(quiet))
    if not quiet:
        how = (
            "swapped in from a temporary graph"
            if is_swapped
            else "sent in one request, for want of an update service"
        )
        shared.say(f"<{graph}> now holds {count:,} triples, {how}.")
