"""The command that fetches records, and its account of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import rameau_skos
from rameau_skos._api.summary_lines import note_line
from rameau_skos._cli.invocation import Ending, Invocation, command
from rameau_skos._support import amounts
from rameau_skos._support.language import tr, tr_plural

_GAPS_SHOWN = 20


@command(short_help="Fetch records from the BnF or IdRef.")
def harvest(
    call: Invocation,
    typed: tuple[str, ...],
    output: Path,
    identifiers: tuple[Path, ...] = (),
    **options: Any,
) -> Ending:
    """Fetch authority records into a folder that every other command takes as INPUT.

    An IDENTIFIER is a record number, an FRBNF number, an ARK, a PPN, or a URL of these. Run it
    again with -o alone to resume, or to bring the folder up to date.
    """
    with _telling_of_retries(call):
        outcome = call.api(rameau_skos.harvest, [*typed, *identifiers], output=output, **options)
    call.tell(*_account(outcome, output))
    call.warn(*_gaps(outcome, output))
    return Ending(outcome.as_dict(), is_faulty=not outcome.complete)


@contextmanager
def _telling_of_retries(call: Invocation) -> Iterator[None]:
    import logging

    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            call.tell(note_line(record.getMessage()))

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
