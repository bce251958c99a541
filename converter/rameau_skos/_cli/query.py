"""rameau-skos query"""

from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._cli import shared
from rameau_skos._cli.settings import Settings
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr


@click.command(short_help="Run SPARQL on records, dumps or a release.")
@click.option("-q", "--query", "typed", metavar="TEXT", help="The query itself.")
@click.option("-f", "--file", type=shared.FILE, help="A file that holds it.")
@click.option("--named", metavar="NAME", help="One of the named queries.")
@click.option("--set", "pairs", metavar="KEY=VALUE", multiple=True, help="Bind a variable.")
@click.option("--list", "listing", is_flag=True, help="List the named queries.")
@click.option("--show", metavar="NAME", help="Print a named query.")
@shared.output_option
@click.option(
    "--format",
    type=click.Choice(["table", "csv", "excel", "tsv", "json", "xml", "turtle"]),
    help="excel is CSV for French Excel.  [default: by -o, else table, or turtle for a graph]",
)
@click.option("--allow-service", is_flag=True, help="Let SERVICE reach other servers.")
@click.option("--implied", is_flag=True, help="Also see what the input implies, as --named does.")
@shared.cache_option
@shared.input_options
@shared.jobs_option
@shared.config_option
@shared.quiet_option
def query(
    inputs: tuple[str, ...],
    sample: bool,
    typed: str | None,
    file: Path | None,
    pairs: tuple[str, ...],
    listing: bool,
    show: str | None,
    output: Path | None,
    config: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Run a SPARQL SELECT, ASK, CONSTRUCT or DESCRIBE. The usual prefixes are declared.

    INPUT is records, RDF or a release folder. Its store is kept until the input changes.
    """
    if listing or show:
        from rameau_skos._api.querying import named_query_list, named_query_text

        shared.or_stdout(None)  # which click would take for done
        click.echo(named_query_text(show) if show else named_query_list())
        return
    if [typed, file, flags["named"]].count(None) != 2:
        raise UsageError(tr("Give one query: -q TEXT, -f FILE or --named NAME."))
    with shared.progress_line(quiet, prints_result=not output) as progress:
        rows = rameau_skos.query(
            shared.sources_of(inputs, sample),
            file if typed is None else _as_text(typed),
            values=_values(pairs),
            output=shared.or_stdout(output),
            progress=progress,
            **Settings(config).public_conversion() | shared.set_flags(flags),
        )
    shared.say_if_remarkable(rows.summary, rows.notes, quiet=quiet)
    shared.end_as_faulty_if(rows.summary.damaged)


def _as_text(argument: str) -> str:
    """Where the terminal and the locale disagree, an argument comes with undecoded bytes."""
    try:
        return argument.encode(errors="surrogateescape").decode()
    except UnicodeError:
        raise UsageError(
            tr("The query is not in the locale's encoding. Give it with --file.")
        ) from None


def _values(pairs: tuple[str, ...]) -> dict[str, str]:
    if wrong := [
        pair for pair in pairs if "=" not in pair or not " ".join(pair.split()).isprintable()
    ]:
        raise UsageError(tr("--set takes KEY=VALUE in plain text, not {pair!r}.", pair=wrong[0]))
    return {key.strip(" ?$"): value for key, _, value in (pair.partition("=") for pair in pairs)}
