"""rameau-skos push"""

import os
from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._cli import shared


@click.command(short_help="Load a release into a triplestore.")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--endpoint", required=True, metavar="URL", help="The server's graph store.")
@click.option("--graph", metavar="IRI", help="The named graph to replace.  [default: the scheme]")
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
def push(folder: Path, quiet: bool, **flags: Any) -> None:
    """Replace one named graph by a release, through the SPARQL Graph Store Protocol.

    Credentials, for Basic or Digest, come from RAMEAU_SKOS_USER and RAMEAU_SKOS_PASSWORD.
    """
    user, password = os.environ.get("RAMEAU_SKOS_USER"), os.environ.get("RAMEAU_SKOS_PASSWORD", "")
    with shared.progress_line(quiet) as progress:
        pushed = rameau_skos.push(folder, user=user, password=password, progress=progress, **flags)
    if not quiet:
        shared.say(pushed)
