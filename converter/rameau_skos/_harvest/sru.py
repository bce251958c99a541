"""Searches by SRU 1.2, as the BnF's catalogue speaks it."""

import re
from collections.abc import Sequence

from rameau_skos._harvest.client import UnsoundError
from rameau_skos._harvest.ledger import Ledger
from rameau_skos._harvest.responses import Response
from rameau_skos._harvest.selection import Selection, Terms
from rameau_skos._model.identifiers import Key, ark, split_key
from rameau_skos._support.language import message

_PASSES = 4
_PAST_THE_END = "info:srw/diagnostic/1/61"


class Sru:
    def __init__(self, ledger: Ledger, selection: Selection, terms: Terms) -> None:
        self._ledger = ledger
        self._selection = selection
        self._terms = terms

    def fetch_all(self, _since: str | None) -> str | None:
        """Page through the hits until it is sure that all of them have come, and no others.

        A record that comes or goes shifts the later ones, and one of them can then slip from a page
        that is still to come to one that has been read. The hits are ordered by score, which can
        also change between requests. So each further pass cuts the pages elsewhere.
        """
        ledger = self._ledger
        seen: set[str] = set()  # in the passes since the hits last changed
        for rank in range(1, _PASSES + 1):
            total_before = ledger.expected
            hits, has_shifted = self._pass(rank)
            total = ledger.expected or 0
            is_whole = not has_shifted and len(hits) >= total
            have_changed = total != total_before or len(seen | hits) > total
            seen = hits if is_whole or have_changed else seen | hits
            if is_whole or (not have_changed and len(seen) == total):
                ledger.keep_only(seen)
                return None
        if len(seen) < total:
            ledger.gaps.append(
                message(
                    "the server announced {total:,} records, and gave {count:,}",
                    total=total,
                    count=len(seen),
                )
            )
        else:
            ledger.gaps.append(message("the records kept changing while they were fetched"))
        return None

    def _pass(self, rank: int) -> tuple[set[str], bool]:
        """Return the hits, and whether they shifted. To show that, pages overlap by one hit."""
        ledger = self._ledger
        size = max(2, self._terms.page_size * (8 - rank) // 7)
        hits: set[str] = set()
        start, overlap, has_shifted = 1, "", False
        while True:
            response = self._page(rank, start, size)
            page = [entry.identity for entry in response.entries]
            if overlap and page[:1] != [overlap]:
                has_shifted = True
            if response.error:
                return hits, has_shifted
            total = ledger.expected = response.total or 0
            hits.update(filter(None, page))
            start += len(page)
            # Some servers give the same page whatever is asked for.
            if not page or (start > total and not response.following) or start > 2 * total:
                return hits, has_shifted
            overlap = page[-1] if len(page) > 1 else ""
            start -= bool(overlap)

    def _page(self, rank: int, start: int, size: int) -> Response:
        def check(response: Response) -> None:
            if response.error_code == _PAST_THE_END and start > 1:
                return
            self._ledger.refuse_error(response)
            if response.total == 0 and self._ledger.received:
                raise UnsoundError(message("it suddenly announces no record"))

        parameters = self._parameters(self._selection.search or "", start, size)
        return self._ledger.ask(f"pass{rank}-{start:07}", parameters, check)

    def fetch(self, identities: Sequence[str]) -> None:
        """Fetch records several at a time, then one by one any that did not come."""
        size = self._terms.identifiers_per_request
        for start in range(0, len(identities), size):
            batch = identities[start : start + size]
            if len(batch) > 1:
                self._ledger.ask("records", self._lookup(batch))
            for identity in batch:
                if identity not in self._ledger.received:
                    self._ledger.ask("record", self._lookup([identity]), self._ledger.refuse_error)

    def fetch_again(self, identity: str) -> None:
        self._ledger.ask("again", self._lookup([identity]))

    def _lookup(self, identities: Sequence[str]) -> dict[str, str]:
        names = [
            ark(split_key(Key(name))[1]) if name.startswith("bnf:") else name for name in identities
        ]
        query = self._terms.identifier_query
        if (self._selection.query or "").lstrip("( ").startswith("bib."):
            query = query.replace("aut.", "bib.")
        return self._parameters(query.replace("{}", _cql_term(" ".join(names))), 1, len(names))

    def _parameters(self, query: str, start: int, size: int) -> dict[str, str]:
        return {
            "version": "1.2",
            "operation": "searchRetrieve",
            "query": query,
            "recordSchema": f"{self._selection.dialect or 'intermarc'}xchange",
            "startRecord": str(start),
            "maximumRecords": str(size),
        }


def _cql_term(term: str) -> str:
    """Quote a term, so that no character ends the quotes or acts as a wildcard."""
    return '"' + re.sub(r'(["\\*?^])', r"\\\1", term) + '"'
