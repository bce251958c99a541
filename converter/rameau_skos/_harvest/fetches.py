"""Brings a harvest folder up to date, without ever leaving it worse than it was."""

import re
import shutil
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import asdict
from datetime import date
from pathlib import Path

from rameau_skos._documents.harvest_folder import Fetch, Harvest, is_harvest, read_harvest
from rameau_skos._harvest.responses import OAI, read_response
from rameau_skos._harvest.selection import Selection
from rameau_skos._support import locks
from rameau_skos._support.errors import UsageError
from rameau_skos._support.file_names import entries_of
from rameau_skos._support.language import tr

_FETCH = re.compile(r"fetch-([0-9]+)")
_LOCK = ".rameau-skos.lock"
_STAGED = ".rameau-skos-*.part"


def stored_harvest(folder: Path) -> Harvest:
    """Return the folder's harvest, or an empty one. Refuse a folder that holds anything else."""
    if is_harvest(folder):
        return read_harvest(folder)
    is_used = folder.is_dir() and set(entries_of(folder)) - {folder / _LOCK, *folder.glob(_STAGED)}
    if is_used or folder.is_file():
        raise UsageError(
            tr("{folder} is neither empty nor a harvest, so it is left alone.", folder=folder)
        )
    return Harvest()


def locked(folder: Path) -> AbstractContextManager[None]:
    folder.mkdir(parents=True, exist_ok=True)
    return locks.locked(folder / _LOCK, folder, "harvest")


def begin(
    folder: Path, harvest: Harvest, selection: Selection, endpoint: str, *, full: bool
) -> Fetch:
    """Return the unfinished fetch if it is of the same records, and otherwise start a new one."""
    wanted, fetch = asdict(selection), harvest.unfinished
    if full or not fetch or fetch.selection != wanted:
        last = harvest.fetches[-1] if harvest.is_complete and not full else None
        is_list = selection.search is not None and not selection.relations
        names = filter(None, (_FETCH.fullmatch(path.name) for path in folder.iterdir()))
        fetch = Fetch(
            folder=f"fetch-{max((int(name[1]) for name in names), default=0) + 1:04}",
            endpoint=endpoint,
            selection=wanted,
            retrieved=date.today().isoformat(),
            since=last.server_date if last and last.selection == wanted and is_list else None,
        )
    fetch.endpoint = endpoint
    harvest.unfinished = fetch
    _save(folder, harvest)
    (folder / fetch.folder).mkdir(exist_ok=True)
    return fetch


def adopt(
    folder: Path, harvest: Harvest, fetch: Fetch, received: Mapping[str, object], *, force: bool
) -> bool:
    """Make a finished fetch the folder's content unless that is worse, and tell whether it is."""
    held = sum(earlier.records for earlier in harvest.fetches)
    is_no_worse = not harvest.is_complete and fetch.records >= held
    is_adopted = not fetch.gaps or is_no_worse or force
    if is_adopted and fetch.since:
        for earlier in harvest.fetches if received else ():
            _supersede(folder, earlier, received)
        # A fetch that found no change only moves the date on, which the latest one can do alone.
        harvest.fetches[1:] = [earlier for earlier in harvest.fetches[1:] if earlier.responses]
        harvest.fetches.append(fetch)
    elif is_adopted:
        harvest.fetches = [fetch]
    abandon(folder, harvest)
    return is_adopted


def abandon(folder: Path, harvest: Harvest) -> None:
    harvest.unfinished = None
    _save(folder, harvest)


def _supersede(folder: Path, fetch: Fetch, received: Mapping[str, object]) -> None:
    """Withdraw the records that came again: the last version wins, even with the same date."""
    for name, numbers in fetch.responses.items():
        entries = read_response((folder / fetch.folder / name).read_bytes(), OAI).entries
        again = {entry.number for entry in entries if entry.identity in received}
        numbers[:] = sorted({*numbers, *again} - {""})


def _save(folder: Path, harvest: Harvest) -> None:
    """Write the manifest, and remove the files that it no longer needs."""
    harvest.save(folder)
    in_use = {fetch.folder for fetch in (*harvest.fetches, harvest.unfinished) if fetch}
    for path in folder.iterdir():
        if _FETCH.fullmatch(path.name) and path.name not in in_use:
            shutil.rmtree(path, ignore_errors=True)
    for path in folder.rglob(_STAGED):
        path.unlink()
