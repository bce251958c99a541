"""rameau-skos query"""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rameau_skos._cli import shared
from rameau_skos._support.errors import UsageError

if TYPE_CHECKING:
    from pyoxigraph import Store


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
    "name",
    type=click.Choice(["table", "csv", "tsv", "json", "xml", "turtle"]),
    help="[default: by -o, else table, or turtle for a graph]",
)
@click.option("--allow-service", is_flag=True, help="Let SERVICE reach other servers.")
@click.option("--no-cache", is_flag=True, help="Keep no store on disk for the next query.")
@shared.input_options
@shared.config_option
@shared.quiet_option
def query(
    inputs: tuple[str, ...],
    sample: bool,
    typed: str | None,
    file: Path | None,
    named: str | None,
    pairs: tuple[str, ...],
    listing: bool,
    show: str | None,
    output: Path | None,
    name: str | None,
    allow_service: bool,
    no_cache: bool,
    config: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Run a SPARQL SELECT, ASK, CONSTRUCT or DESCRIBE. The usual prefixes are declared.

    INPUT is records, RDF or a release folder. Its store is kept until the input changes.
    """
    from rameau_skos._mapping.inputs import Inputs
    from rameau_skos._support.files import format_by_suffix
    from rameau_skos._support.saved_text import read_saved_text
    from rameau_skos._vocabulary.sparql import named_queries, query_text, result_formats
    from rameau_skos._vocabulary.sparql.store import Querier

    if listing or show:
        click.echo(named_queries.named(show).text.rstrip() if show else _listing())
        return
    if [typed, file, named].count(None) != 2:
        raise UsageError("Give one query: -q TEXT, -f FILE or --named NAME.")
    sources = shared.sources_of(inputs, sample)
    shared.check_destinations([*sources, file], output, rdf_too=True)
    name = name or format_by_suffix(output, result_formats.SUFFIXES, "--format")
    given = _settings(pairs)
    known = named_queries.named(named) if named else None
    source = known.text if known else read_saved_text(file) if file else _as_text(typed or "")
    query_text.check(source, allow_service=allow_service)
    if known:
        known.check(given)
    else:
        source = query_text.bind(
            source, {key: named_queries.guessed_term(value) for key, value in given.items()}
        )

    def query_for(store: "Store") -> str:
        return query_text.bind(source, known.terms(given, store)) if known else source

    options = shared.public_options(config, flags)

    def read(cleanup: ExitStack) -> Inputs:
        found = Inputs(
            sources, options, cleanup, to="query", progress=shared.progress(quiet), **flags
        )
        return shared.accounted(found, quiet=quiet)

    querier = Querier(sources, None if no_cache else repr((options, flags)), read)
    damaged = querier.run(query_for, name, shared.destination(output), may_call_out=allow_service)
    for line in [
        *(f"Note: {r}" for r in querier.remarks if not quiet),
        *(f"Left out: {d}" for d in damaged),
    ]:
        shared.say(line)
    if damaged:
        click.get_current_context().exit(shared.Status.FAULTY_DATA)


def _as_text(argument: str) -> str:
    """Where the terminal and the locale disagree, an argument comes with undecoded bytes."""
    try:
        return argument.encode(errors="surrogateescape").decode()
    except UnicodeError:
        raise UsageError(
            "The query is not in the locale's encoding. Give it with --file."
        ) from None


def _listing() -> str:
    from rameau_skos._vocabulary.sparql.named_queries import all_queries

    lines = []
    for known in all_queries():
        lines.append(f"{known.name:23}{known.purpose}")
        lines += [f"{'':25}--set {key}=…  {words}" for key, (_, words) in known.parameters.items()]
    return "\n".join(lines)


def _settings(pairs: tuple[str, ...]) -> dict[str, str]:
    if wrong := [
        pair for pair in pairs if "=" not in pair or not " ".join(pair.split()).isprintable()
    ]:
        raise UsageError(f"--set takes KEY=VALUE in plain text, not {wrong[0]!r}.")
    return {key.strip(" ?$"): value for key, _, value in (pair.partition("=") for pair in pairs)}
