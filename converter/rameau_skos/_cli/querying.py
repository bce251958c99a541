"""The commands that answer questions about a vocabulary: query and serve."""

from contextlib import closing
from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._cli.invocation import Ending, Invocation, Names, command, sources_of
from rameau_skos._support import amounts
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr


@command(short_help="Run SPARQL on records, dumps or a release.")
def query(
    call: Invocation,
    inputs: Names,
    sample: bool,
    listing: bool,
    show: str | None = None,
    typed: str | None = None,
    file: Path | None = None,
    pairs: tuple[str, ...] = (),
    output: Path | None = None,
    **options: Any,
) -> Ending:
    """Run a SPARQL SELECT, ASK, CONSTRUCT or DESCRIBE. The usual prefixes are declared.

    INPUT is records, RDF or a release folder. Its store is kept until the input changes.
    """
    if listing or show:
        from rameau_skos._api.querying import named_query_list, named_query_text

        call.stdout()  # If it is closed, click would print nothing and succeed.
        click.echo(named_query_text(show) if show else named_query_list())
        return Ending()
    if [typed, file, options.get("named")].count(None) != 2:
        raise UsageError(tr("Give one query: -q TEXT, -f FILE or --named NAME."))
    rows = call.api(
        rameau_skos.query,
        sources_of(inputs, sample),
        file if typed is None else _as_text(typed),
        values=_values(pairs),
        output=output or call.stdout(),
        **options,
    )
    call.remark_on(rows.summary, rows.notes)
    return Ending(is_faulty=bool(rows.summary.damaged))


def _as_text(argument: str) -> str:
    """Decode the bytes that are left in an argument where the terminal and the locale disagree."""
    try:
        return argument.encode(errors="surrogateescape").decode()
    except UnicodeError:
        raise UsageError(
            tr("The query is not in the locale's encoding. Give it with --file.")
        ) from None


def _values(pairs: tuple[str, ...]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair or not " ".join(pair.split()).isprintable():
            raise UsageError(tr("--set takes KEY=VALUE in plain text, not {pair!r}.", pair=pair))
    return {key.strip(" ?$"): value for key, _, value in (pair.partition("=") for pair in pairs)}


@command(short_help="Serve pages, SPARQL and reconciliation.")
def serve(
    call: Invocation, inputs: Names, sample: bool, host: str, port: int, **options: Any
) -> Ending:
    """Serve a vocabulary until Ctrl-C: pages at /, SPARQL at /sparql, OpenRefine at /reconcile.

    INPUT is records, RDF or a release folder.
    """
    from rameau_skos._server import listening

    sources = sources_of(inputs, sample)
    options["trusted_proxies"] = options["trusted_proxies"].replace(",", " ").split()
    with listening.listen(host, port) as listener:
        app = call.api(rameau_skos.create_app, sources, **options)
        with closing(app.state.website) as website:
            call.remark_on(website.summary, website.notes)
            name = f"[{host}]" if ":" in host else host
            ready = tr(
                "Serving {concepts} at {address} until Ctrl-C.",
                concepts=amounts.concepts(website.summary.concepts),
                address=f"http://{name}:{listener.getsockname()[1]}/",
            )
            listening.serve(app, listener, lambda: call.tell(ready))
    return Ending()
