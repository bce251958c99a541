"""rameau-skos harvest"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rameau_skos._cli import shared
from rameau_skos._cli.summary import plural

if TYPE_CHECKING:
    from rameau_skos._harvest.harvester import Outcome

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
@click.option("--timeout", type=float, metavar="SECONDS", help="For an answer.  [default: 60]")
@click.option("--retries", type=int, metavar="N", help="For each request.  [default: 5]")
@click.option("--page-size", type=int, metavar="N", help="Records in an SRU page.  [default: 500]")
@click.option("--full", is_flag=True, help="Start afresh: do not resume, or ask for changes only.")
@click.option("--force", is_flag=True, help="Replace the folder's records by others, or by fewer.")
@shared.run_options
def harvest(
    typed: tuple[str, ...],
    output: Path,
    identifiers: tuple[Path, ...],
    follow: tuple[str, ...],
    full: bool,
    force: bool,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Fetch authority records into a folder that every other command takes as INPUT.

    An IDENTIFIER is a record number, an FRBNF number, an ARK, a PPN, or a URL of these. Run it
    again with -o alone to resume, or to bring the folder up to date.
    """
    from rameau_skos._cli.settings import Settings
    from rameau_skos._harvest.client import Manners
    from rameau_skos._harvest.harvester import Harvester
    from rameau_skos._harvest.selection import Terms, read_identifiers

    asked = shared.taken(flags, "source", "query", "oai_set", "dialect", "depth")
    asked |= shared.given(
        identifiers=read_identifiers(typed, identifiers) or None, follow=sorted(set(follow)) or None
    )
    values = Settings(config).section("harvest") | shared.given(**flags)
    harvester = Harvester(
        asked=asked,
        endpoint=values.pop("endpoint", None),
        manners=Manners(
            **{f.name: values.pop(f.name) for f in fields(Manners) if f.name in values}
        ),
        terms=Terms(**values),
        full=full,
        force=force,
    )
    shared.check_destinations(identifiers, summary_file)
    with _bar(quiet) as show:
        outcome = harvester.run(output, show, lambda text: None if quiet else _note(text))

    if summary_file:
        shared.write_json(summary_file, outcome.as_dict())
    for line in [*([] if quiet else _account(outcome, output)), *_gaps(outcome, output)]:
        shared.say(line)
    if outcome.gaps:
        click.get_current_context().exit(shared.Status.FAULTY_DATA)


def _note(text: str) -> None:
    shared.say(f"Note: {text}")


@contextmanager
def _bar(quiet: bool) -> Iterator[Callable[[int, int | None], None]]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    is_hidden = quiet or not sys.stderr.isatty()
    with Progress(*columns, console=Console(stderr=True), disable=is_hidden, transient=True) as bar:
        task = bar.add_task("Fetching records", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _account(outcome: "Outcome", folder: Path) -> Iterator[str]:
    if absent := outcome.absent_targets:
        shown = ", ".join(absent[:10]) + ", …" * (len(absent) > 10)
        yield f"Note: the server does not have {plural(len(absent), 'target')} of links: {shown}."
    if not (outcome.records or outcome.deletions or outcome.since):
        yield "Note: the server has nothing in this set. Check its name, which --set changes."
    what = plural(outcome.records, "record")
    what += f" and {plural(outcome.deletions, 'deletion')}" if outcome.deletions else ""
    what += f" since {outcome.since}" if outcome.since else ""
    state = "" if outcome.gaps else f" {folder} is complete as of {outcome.retrieved}."
    yield f"Fetched {what} in {plural(outcome.requests, 'request')}.{state}"


def _gaps(outcome: "Outcome", folder: Path) -> Iterator[str]:
    yield from (f"Incomplete: {gap}." for gap in outcome.gaps[:_GAPS_SHOWN])
    if len(outcome.gaps) > _GAPS_SHOWN:
        yield f"{len(outcome.gaps) - _GAPS_SHOWN:,} more, which --summary FILE.json lists."
    if outcome.gaps and outcome.adopted:
        yield f"{folder} is marked incomplete, and publish will need --force. Run harvest again."
    elif outcome.gaps:
        yield f"{folder} keeps its earlier records. Run harvest again, or accept this with --force."
