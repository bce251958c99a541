"""Lists records by OAI-PMH 2.0, as IdRef speaks it."""

import itertools
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import partial

from rameau_skos._harvest.ledger import Ledger
from rameau_skos._harvest.selection import Selection, Terms
from rameau_skos._model.identifiers import Key, split_key
from rameau_skos._support.language import Message, message, tr, tr_plural

_PASSES = 3
# completeListSize may be an estimate. Far above what came, it more likely means a list cut short.
_ESTIMATE_MARGIN = 0.02
# A server can give any early date, such as year 1. The first window takes all that is before this.
_FIRST_DAY = "2000-01-01"


class Oai:
    def __init__(self, ledger: Ledger, selection: Selection, terms: Terms) -> None:
        self._ledger = ledger
        self._selection = selection
        self._terms = terms

    def fetch_all(self, since: str | None) -> str | None:
        """Fetch the sets, or their changes. Return `since`, or None if all had to be fetched."""
        ledger = self._ledger
        about = ledger.ask("identify", {"verb": "Identify"})
        if since and not about.keeps_deletions:
            ledger.notes.append(
                tr("the server does not promise to list deletions, so all was fetched")
            )
            since = None
        windows = list(_windows(since, about.earliest_date, about.date, self._terms.window_days))
        names = (self._selection.search or "").split(",")
        for name in map(str.strip, names):
            before = len(ledger.responses)
            for window in windows:
                self._fetch_window(window | {"set": name} if name else window)
            if len(names) > 1 and not since and len(ledger.responses) == before:
                ledger.notes.append(tr("the server has nothing in the set {name}", name=name))
        return since

    def _fetch_window(self, window: dict[str, str]) -> None:
        """List a set within some dates, again if need be, until all that is announced has come."""
        ledger = self._ledger
        seen: set[str] = set()
        for rank in range(1, _PASSES + 1):
            listed, sizes, gap = self._list(rank, window)
            count, announced = len(listed), sizes[-1] if sizes else 0
            is_confirmed = rank > 1 and listed <= seen
            seen |= listed
            if gap:
                continue
            # A record that leaves the list can shift another into a page that has been read.
            if len(set(sizes)) > 1 and not is_confirmed:
                gap = message("the list kept changing while it was fetched")
                continue
            if count >= announced:
                return
            gap = message(
                "the server announced {total:,} records, and gave {count:,}",
                total=announced,
                count=count,
            )
            if is_confirmed and announced - count <= max(1, announced * _ESTIMATE_MARGIN):
                ledger.notes.append(
                    tr_plural(
                        announced,
                        "the server announced {count:,} records, and gave {given:,} twice. "
                        "Its number is taken for an estimate",
                        given=count,
                    )
                )
                return
        ledger.gaps += [gap] if gap else []

    def _list(
        self, rank: int, window: dict[str, str]
    ) -> tuple[set[str], list[int], Message | None]:
        """Return what came, the size that each page announced, and why the list broke off."""
        parameters = {"metadataPrefix": self._terms.metadata_prefix, **window}
        tokens: set[str] = set()
        listed: set[str] = set()
        sizes: list[int] = []
        gap = None
        for page in itertools.count(1):
            allowed = ["noRecordsMatch", "badResumptionToken"] if tokens else ["noRecordsMatch"]
            check = partial(self._ledger.refuse_error, allowed=allowed)
            label = f"{window.get('from', 'start')}-pass{rank}-{page:07}"
            response = self._ledger.ask(label, {"verb": "ListRecords", **parameters}, check)
            listed.update(entry.identity for entry in response.entries)
            sizes += [response.total] if response.total else []
            if response.error_code == "badResumptionToken":
                gap = message("the server no longer knows its own resumption token")
            elif response.following in tokens:
                gap = message("the server gives the same resumption token again")
            if gap or not response.following:
                break
            tokens.add(response.following)
            parameters = {"resumptionToken": response.following}
        return listed, sizes, gap

    def fetch(self, identities: Sequence[str]) -> None:
        check = partial(self._ledger.refuse_error, allowed=["idDoesNotExist"])
        for identity in identities:
            self._ledger.ask("record", self._lookup(identity), check)

    def fetch_again(self, identity: str) -> None:
        self._ledger.ask("again", self._lookup(identity))

    def _lookup(self, identity: str) -> dict[str, str]:
        if identity.startswith("idref:"):
            identity = self._terms.oai_identifier.replace("{}", split_key(Key(identity))[1])
        prefix = self._terms.metadata_prefix
        return {"verb": "GetRecord", "metadataPrefix": prefix, "identifier": identity}


def _windows(
    since: str | None, earliest: str | None, today: str | None, days: int
) -> Iterator[dict[str, str]]:
    """Cut the time since `since` into windows, because IdRef times out on a long list.

    The two ends are open, so that no record falls outside.
    """
    window = {"from": since} if since else {}
    if days and today and (start := since or earliest):
        first, last = (date.fromisoformat(day) for day in (max(start, _FIRST_DAY), today))
        for offset in range(days, (last - first).days, days):
            following = first + timedelta(offset)
            yield window | {"until": (following - timedelta(1)).isoformat()}
            window = {"from": following.isoformat()}
    yield window
