"""One harvest: the search, the named records, the targets of their links, and the gaps."""

import itertools
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from rameau_skos._documents.harvest_folder import Fetch
from rameau_skos._harvest import fetches
from rameau_skos._harvest.client import Client
from rameau_skos._harvest.ledger import Ledger
from rameau_skos._harvest.oai import Oai
from rameau_skos._harvest.selection import ALL_OF_RAMEAU, ENDPOINTS, Selection, Terms
from rameau_skos._harvest.sru import Sru
from rameau_skos._model.identifiers import Key, control_number
from rameau_skos._support.errors import InputError, RemoteError, UsageError
from rameau_skos._support.language import Message, message, tr
from rameau_skos._support.run import Run


@dataclass(frozen=True, kw_only=True)
class Harvested:
    """What one run of `harvest` fetched."""

    records: int
    deletions: int
    requests: int
    since: str | None  # where only changes were asked for, the day from which
    retrieved: str
    gaps: list[str]  # why it is incomplete
    absent_targets: list[str]  # of links, which the server does not have
    notes: list[str]  # worded for people
    adopted: bool  # whether the folder now holds it, in place of its earlier records

    @property
    def complete(self) -> bool:
        return not self.gaps

    def as_dict(self) -> dict[str, Any]:
        return {"format_version": 1, "complete": self.complete, **asdict(self)}


def fill(
    folder: Path,
    selection: Selection,
    client: Client,
    terms: Terms,
    run: Run,
    *,
    full: bool,
    force: bool,
) -> Harvested:
    """Fetch the records into the folder, or resume that, or bring it up to date."""
    endpoint = client.endpoint
    with client.session, fetches.locked(folder):
        harvest = fetches.stored_harvest(folder)
        fetch = fetches.begin(folder, harvest, selection, endpoint, full=full)
        ledger = Ledger(folder / fetch.folder, client, selection, run)
        try:
            absent = _fetch(ledger, selection, terms, fetch)
        except RemoteError as error:
            if not ledger.responses:
                fetches.abandon(folder, harvest)
                raise
            raise RemoteError(tr("{error} Run harvest again to resume.", error=error)) from None
        if not ledger.responses and (selection.source == "bnf" or selection.identifiers):
            fetches.abandon(folder, harvest)
            failure = RemoteError if ledger.failed or ledger.expected else InputError
            gaps = map(str, ledger.gaps[:10])
            raise failure("\n  ".join([tr("{endpoint} gave no record.", endpoint=endpoint), *gaps]))
        fetch.records, fetch.gaps = len(ledger.received), ledger.gaps
        fetch.responses, fetch.server_date = ledger.responses, ledger.server_date
        adopted = fetches.adopt(folder, harvest, fetch, ledger.received, force=force)
    return Harvested(
        records=fetch.records,
        deletions=len(ledger.deletions),
        requests=client.requests,
        since=fetch.since,
        retrieved=fetch.retrieved,
        gaps=list(map(str, fetch.gaps)),
        absent_targets=absent,
        notes=ledger.notes,
        adopted=adopted,
    )


def plan(
    folder: Path, asked: dict[str, Any], endpoint: str | None, *, topics: bool, force: bool
) -> tuple[Selection, str]:
    """Choose the records and the endpoint. What is not asked for is as the folder has it."""
    harvest = fetches.stored_harvest(folder)
    asked = {name: value for name, value in asked.items() if value is not None}
    known = [fetch for fetch in (harvest.unfinished, *harvest.fetches[-1:]) if fetch]
    is_idref = "oai_set" in asked or asked.get("identifiers", [""])[0].startswith("idref:")
    if topics:
        if asked.keys() & {"query", "oai_set"}:
            raise UsageError(tr("--topics asks for all of RAMEAU, so give no --query or --set."))
        usual = known[0].selection["source"] if known else "bnf"
        asked |= ALL_OF_RAMEAU[asked.setdefault("source", "idref" if is_idref else usual)]
    for fetch in known:
        if asked.items() <= fetch.selection.items():
            return Selection(**fetch.selection), endpoint or fetch.endpoint
    if harvest.fetches and not force:
        raise UsageError(
            tr(
                "{folder} holds a harvest of other records. "
                "Name another folder, or give --force to replace it.",
                folder=folder,
            )
        )
    asked.setdefault("source", "idref" if is_idref else "bnf")
    selection = Selection(**asked)
    kept = next((f.endpoint for f in known if f.selection["source"] == selection.source), None)
    return selection, endpoint or kept or ENDPOINTS[selection.source]


def _fetch(ledger: Ledger, selection: Selection, terms: Terms, fetch: Fetch) -> list[str]:
    """Fetch the selection, and return the targets of links that the server does not have."""
    service = (Sru if selection.source == "bnf" else Oai)(ledger, selection, terms)
    asked = set(selection.identifiers)
    retried: set[str] = set()

    def complete(identities: set[str]) -> None:
        wanted = sorted(identities - ledger.received.keys())
        if wanted:
            ledger.expected = len(ledger.received) + len(wanted)
            service.fetch(wanted)
        for identity in sorted(ledger.failed.keys() - retried - {""}):
            retried.add(identity)
            service.fetch_again(identity)

    if selection.search is not None:
        fetch.since = service.fetch_all(fetch.since)
    complete(asked)
    for _ in range(selection.depth) if selection.depth else itertools.count():
        targets: set[str] = {k for k in ledger.targets if k.startswith(f"{selection.source}:")}
        if not (targets := targets - asked - ledger.received.keys()):
            break
        asked |= targets
        complete(targets)

    absent = asked - ledger.received.keys() - ledger.failed.keys() - ledger.deletions
    typed = absent & set(selection.identifiers)
    failures = ledger.failed | dict.fromkeys(typed, message("the server has no such record"))
    ledger.gaps += [_missing(identity, cause) for identity, cause in sorted(failures.items())]
    return sorted(map(_shown, absent - typed))


def _missing(identity: str, cause: Message) -> Message:
    if not identity:
        return message("a record with no identifier is missing: {cause}", cause=cause)
    return message("{number} is missing: {cause}", number=_shown(identity), cause=cause)


def _shown(identity: str) -> str:
    is_key = identity.startswith(("bnf:", "idref:"))
    return control_number(Key(identity)) if is_key else identity
