"""Lists records by OAI-PMH 2.0, as IdRef speaks it."""

import itertools
from collections.abc import Callable, Sequence

from rameau_skos._harvest.ledger import Ledger
from rameau_skos._harvest.responses import Response
from rameau_skos._harvest.selection import Selection, Terms
from rameau_skos._model.identifiers import Key, split_key
from rameau_skos._support.errors import RemoteError

_PASSES = 3


class Oai:
    def __init__(self, ledger: Ledger, selection: Selection, terms: Terms) -> None:
        self._ledger = ledger
        self._selection = selection
        self._terms = terms

    def fetch_all(self, since: str | None) -> None:
        for rank in range(1, _PASSES + 1):
            gap = self._list(rank, since)
            if not gap:
                return
            if rank == _PASSES:
                self._ledger.gaps.append(gap)

    def _list(self, rank: int, since: str | None) -> str | None:
        """Returns why the list has to be started again, if it has."""
        first = {"metadataPrefix": self._terms.metadata_prefix, "set": self._selection.search}
        parameters = {key: value for key, value in (first | {"from": since}).items() if value}
        ledger = self._ledger
        tokens: set[str] = set()
        for page in itertools.count(1):
            check = self._allowing("noRecordsMatch", *["badResumptionToken"] * bool(tokens))
            label = f"pass{rank}-{page:07}"
            response = ledger.ask(label, {"verb": "ListRecords", **parameters}, check)
            ledger.expected = response.total or ledger.expected
            if response.error_code == "badResumptionToken":
                return "the server no longer knows its own resumption token"
            if response.following in tokens:
                return "the server gives the same resumption token again"
            if not response.following:
                break
            tokens.add(response.following)
            parameters = {"resumptionToken": response.following}
        count = len(ledger.received.keys() | ledger.deletions | ledger.failed.keys())
        if count < (ledger.expected or 0):
            return f"the server announced {ledger.expected:,} records, and gave {count:,}"
        return None

    def fetch(self, identities: Sequence[str]) -> None:
        for identity in identities:
            self._ledger.ask("record", self._lookup(identity), self._allowing("idDoesNotExist"))

    def fetch_again(self, identity: str) -> None:
        self._ledger.ask("again", self._lookup(identity))

    def _lookup(self, identity: str) -> dict[str, str]:
        if identity.startswith("idref:"):
            identity = self._terms.oai_identifier.replace("{}", split_key(Key(identity))[1])
        prefix = self._terms.metadata_prefix
        return {"verb": "GetRecord", "metadataPrefix": prefix, "identifier": identity}

    def _allowing(self, *codes: str) -> Callable[[Response], None]:
        def check(response: Response) -> None:
            if response.error is not None and response.error_code not in codes:
                endpoint = self._ledger.client.endpoint
                raise RemoteError(f"{endpoint} refused the request: {response.error}.")

        return check
