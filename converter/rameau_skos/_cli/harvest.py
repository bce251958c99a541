"""rameau-skos harvest"""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._api.summary_lines import note_line
from rameau_skos._cli import shared
from rameau_skos._cli.settings import Settings
from rameau_skos._support import amounts
from rameau_skos._support.language import tr, tr_plural

_GAPS_SHOWN = 20


@click.command(short_help="Fetch records from the BnF or IdRef.")
@click.argument("typed", metavar="[IDENTIFIER]...", nargs=-1)
@shared.folder_option
@click.option("--source", type=click.Choice(["bnf", "idref"]), help="[default: bnf]")
@click.option("--query", metavar="CQL", help="A search of the BnF.  [default: all RAMEAU places]")
@click.option("--set", "oai_set", metavar="SET", help="A set of IdRef.  [default: c, the places]")
@click.option("--identifiers", type=shared.FILE, multiple=True, help="Identifiers, one a line.")
@click.option("--dialect", type=click.Choice(["intermarc", "unimarc"]), help="The BnF has both.")
@click.option(
    "--follow",
    type=click.Choice(["broader", "narrower", "related"]),
    multiple=True,
    help="Also fetch the targets of these links.",
)
@click.option(
    "--depth",
    type=click.IntRange(min=1),
    metavar="N",
    help="How far to follow links: those of --follow, or else all.  [default: to their end]",
)
@click.option("--endpoint", metavar="URL", help="Another SRU or OAI-PMH server.")
@click.option("--delay", type=float, metavar="SECONDS", help="Between requests.  [default: 1]")
@click.option("--timeout", type=float, metavar="SECONDS", help="For a whole answer.  [default: 60]")
@click.option("--retries", type=int, metavar="N", help="For each request.  [default: 5]")
@click.option("--page-size", type=int, metavar="N", help="Records in an SRU page.  [default: 500]")
@click.option("--full", is_flag=True, help="Start afresh: do not resume, or ask for changes only.")
@click.option("--force", is_flag=True, help="Replace the folder's records by others, or by fewer.")
@shared.run_options
def harvest(
    typed: tuple[str, ...],
    output: Path,
    identifiers: tuple[Path, ...],
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Fetch authority records into a folder that every other command takes as INPUT.

    An IDENTIFIER is a record number, an FRBNF number, an ARK, a PPN, or a URL of these. Run it
    again with -o alone to resume, or to bring the folder up to date.
    """
    shared.check_summary_file(summary_file, *identifiers)
    options = Settings(config).section("harvest") | shared.set_flags(flags)
    with shared.progress_line(quiet) as progress, nullcontext() if quiet else _telling_of_retries():
        outcome = rameau_skos.harvest(
            [*typed, *identifiers], output=output, progress=progress, **options
        )

    shared.write_summary(summary_file, outcome.as_dict())
    if not quiet:
        shared.say(*_account(outcome, output))
    shared.say(*_gaps(outcome, output))
    shared.end_as_faulty_if(outcome.gaps)


@contextmanager
def _telling_of_retries() -> Iterator[None]:
    import logging

    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            shared.say(note_line(record.getMessage()))

    logger, handler = logging.getLogger("rameau_skos"), Notes()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def _account(outcome: "rameau_skos.Harvested", folder: Path) -> Iterator[str]:
    yield from (tr("Note: {note}.", note=note) for note in outcome.notes)
    if absent := outcome.absent_targets:
        shown = ", ".join(absent[:10]) + ", …" * (len(absent) > 10)
        yield tr_plural(
            len(absent),
            "Note: the server does not have {count:,} target of links: {shown}.",
            "Note: the server does not have {count:,} targets of links: {shown}.",
            shown=shown,
        )
    if not (outcome.records or outcome.deletions or outcome.since):
        yield tr("Note: the server has nothing in this set. Check its name, which --set changes.")
    what, requests = amounts.records(outcome.records), amounts.requests(outcome.requests)
    if outcome.deletions:
        what = tr_plural(
            outcome.deletions,
            "{what} and {count:,} deletion",
            "{what} and {count:,} deletions",
            what=what,
        )
    if outcome.since:
        fetched = tr(
            "Fetched {what} since {since} in {requests}.",
            what=what,
            since=outcome.since,
            requests=requests,
        )
    else:
        fetched = tr("Fetched {what} in {requests}.", what=what, requests=requests)
    state = tr(
        "{folder} is complete as of {retrieved}.", folder=folder, retrieved=outcome.retrieved
    )
    yield fetched if outcome.gaps else f"{fetched} {state}"


def _gaps(outcome: "rameau_skos.Harvested", folder: Path) -> Iterator[str]:
    yield from (tr("Incomplete: {gap}.", gap=gap) for gap in outcome.gaps[:_GAPS_SHOWN])
    if len(outcome.gaps) > _GAPS_SHOWN:
        yield tr_plural(
            len(outcome.gaps) - _GAPS_SHOWN, "{count:,} more, which --summary FILE.json lists."
        )
    if outcome.gaps and outcome.adopted:
        yield tr(
            "{folder} is marked incomplete, and publish will need --force. Run harvest again.",
            folder=folder,
        )
    elif outcome.gaps:
        yield tr(
            "{folder} keeps its earlier records. Run harvest again, or accept this with --force.",
            folder=folder,
        )
