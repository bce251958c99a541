"""Searches by SRU 1.2, as the BnF's catalogue speaks it."""

import re
from collections.abc import Sequence

from rameau_skos._harvest.client import UnsoundError
from rameau_skos._harvest.ledger import Ledger
from rameau_skos._harvest.responses import Response
from rameau_skos._harvest.selection import Selection, Terms
from rameau_skos._model.identifiers import Key, ark, split_key
from rameau_skos._support.errors import RemoteError

_PASSES = 4
_PAST_THE_END = "info:srw/diagnostic/1/61"


class Sru:
    def __init__(self, ledger: Ledger, selection: Selection, terms: Terms) -> None:
        self._ledger = ledger
        self._selection = selection
        self._terms = terms

    def fetch_all(self, _since: str | None) -> None:
        """Page through the hits until as many distinct ones have come as the server announces.

        They are ordered by score, so a record can slip from a later page to an earlier one. Each
        further pass cuts the pages elsewhere.
        """
        ledger = self._ledger
        total: int | None = None
        seen: set[str] = set()
        for rank in range(1, _PASSES + 1):
            size, start = max(1, self._terms.page_size * (8 - rank) // 7), 1
            while True:
                response = self._page(rank, start, size)
                if response.error:
                    break
                if response.total != total:
                    # Records came or went, so those seen before may not be among this number.
                    total, seen = response.total, set()
                    ledger.expected = total
                seen.update(entry.identity for entry in response.entries if entry.identity)
                start += len(response.entries)
                is_counted = len(seen) >= (total or 0)
                is_over = not response.entries or (start > (total or 0) and not response.following)
                if is_counted and (rank > 1 or is_over or start > 2 * len(seen)):
                    return
                if is_over or start > 2 * (total or 0):
                    break
        ledger.gaps.append(f"the server announced {total:,} records, and gave {len(seen):,}")

    def _page(self, rank: int, start: int, size: int) -> Response:
        def check(response: Response) -> None:
            if response.error_code == _PAST_THE_END and start > 1:
                return
            self._refuse_error(response)
            if response.total == 0 and self._ledger.received:
                raise UnsoundError("it suddenly announces no record")

        parameters = self._parameters(self._selection.search or "", start, size)
        return self._ledger.ask(f"pass{rank}-{start:07}", parameters, check)

    def fetch(self, identities: Sequence[str]) -> None:
        """Several at a time, then one by one for any that did not come."""
        size = self._terms.identifiers_per_request
        for start in range(0, len(identities), size):
            batch = identities[start : start + size]
            if len(batch) > 1:
                self._ledger.ask("records", self._lookup(batch))
            for identity in batch:
                if identity not in self._ledger.received:
                    self._ledger.ask("record", self._lookup([identity]), self._refuse_error)

    def fetch_again(self, identity: str) -> None:
        self._ledger.ask("again", self._lookup([identity]))

    def _lookup(self, identities: Sequence[str]) -> dict[str, str]:
        names = [
            ark(split_key(Key(name))[1]) if name.startswith("bnf:") else name for name in identities
        ]
        query = self._terms.identifier_query
        if (self._selection.query or "").lstrip("( ").startswith("bib."):
            query = query.replace("aut.", "bib.")
        return self._parameters(query.replace("{}", quoted(" ".join(names))), 1, len(names))

    def _parameters(self, query: str, start: int, size: int) -> dict[str, str]:
        return {
            "version": "1.2",
            "operation": "searchRetrieve",
            "query": query,
            "recordSchema": f"{self._selection.dialect or 'intermarc'}xchange",
            "startRecord": str(start),
            "maximumRecords": str(size),
        }

    def _refuse_error(self, response: Response) -> None:
        if response.error is not None:
            endpoint = self._ledger.client.endpoint
            raise RemoteError(f"{endpoint} refused the request: {response.error}.")


def quoted(term: str) -> str:
    """One CQL term, in which no character ends the quotes or acts as a wildcard."""
    return '"' + re.sub(r'(["\\*?^])', r"\\\1", term) + '"'
