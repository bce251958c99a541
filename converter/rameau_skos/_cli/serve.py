"""rameau-skos serve"""

from contextlib import closing
from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._cli import shared
from rameau_skos._cli.settings import Settings
from rameau_skos._support import amounts
from rameau_skos._support.language import tr


@click.command(short_help="Serve pages, SPARQL and reconciliation.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    metavar="N",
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
    help="A query or a check of records is ended after this long.",
)
@click.option("--base-url", metavar="URL", help="The address that users see, behind a proxy.")
@click.option(
    "--trusted-proxies",
    default="127.0.0.1,::1",
    envvar="FORWARDED_ALLOW_IPS",
    show_default=True,
    metavar="ADDRESSES",
    help="The IP addresses or networks whose forwarded headers count.",
)
@shared.cache_option
@shared.input_options
@shared.jobs_option
@shared.config_option
@shared.quiet_option
def serve(
    inputs: tuple[str, ...],
    sample: bool,
    host: str,
    port: int,
    trusted_proxies: str,
    config: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Serve a vocabulary until Ctrl-C: pages at /, SPARQL at /sparql, OpenRefine at /reconcile.

    INPUT is records, RDF or a release folder.
    """
    from rameau_skos._server import listening

    sources = shared.sources_of(inputs, sample)
    options = Settings(config).public_conversion() | shared.set_flags(flags)
    options["trusted_proxies"] = trusted_proxies.replace(",", " ").split()
    with listening.listen(host, port) as listener:
        with shared.progress_line(quiet) as progress:
            app = rameau_skos.create_app(sources, progress=progress, **options)
        website = app.state.website
        shared.say_if_remarkable(website.summary, website.notes, quiet=quiet)
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"

        def ready() -> None:
            if not quiet:
                concepts = amounts.concepts(website.summary.concepts)
                shared.say(
                    tr(
                        "Serving {concepts} at {address} until Ctrl-C.",
                        concepts=concepts,
                        address=address,
                    )
                )

        with closing(website):
            listening.serve(app, listener, ready)
