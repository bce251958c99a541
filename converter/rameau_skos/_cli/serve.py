"""rameau-skos serve"""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from rameau_skos._cli import shared, summary
from rameau_skos._support.errors import UsageError


@click.command(short_help="Serve pages, SPARQL and reconciliation.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 is any free one.",
)
@click.option(
    "--query-timeout",
    type=float,
    default=30,
    show_default=True,
    metavar="SECONDS",
    help="A query is ended after this long.",
)
@click.option("--no-cache", is_flag=True, help="Keep no store on disk for the next start.")
@shared.input_options
@shared.config_option
@shared.quiet_option
def serve(
    inputs: tuple[str, ...],
    sample: bool,
    host: str,
    port: int,
    query_timeout: float,
    no_cache: bool,
    config: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Serve a vocabulary until Ctrl-C: pages at /, SPARQL at /sparql, OpenRefine at /reconcile.

    INPUT is records, RDF or a release folder.
    """
    from rameau_skos._mapping.inputs import Inputs
    from rameau_skos._server import app
    from rameau_skos._server.store import build_store

    if not 0 < query_timeout <= 86_400:
        raise UsageError("--query-timeout must be above 0 seconds, and a day at most.")
    sources = shared.sources_of(inputs, sample)
    options = shared.public_options(config, flags)

    def read(cleanup: ExitStack) -> Inputs:
        found = Inputs(
            sources, options, cleanup, to="serve", progress=shared.progress(quiet), **flags
        )
        return shared.accounted(found, quiet=quiet)

    with ExitStack() as cleanup:
        listener = cleanup.enter_context(app.listen(host, port))
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"

        def ready(concepts: int) -> None:
            if not quiet:
                shared.say(
                    f"Serving {summary.plural(concepts, 'concept')} at {address} until Ctrl-C."
                )

        choices = None if no_cache else repr(("serve", options, flags))
        folder, damaged = build_store(sources, choices, read, cleanup)
        for problem in damaged:
            shared.say(f"Left out: {problem}")
        app.serve(folder, listener, query_timeout, ready)
