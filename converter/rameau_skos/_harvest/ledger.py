"""Keeps each response, and the account of which records have come.

A response is filed under a name made from its request. So a resumed run simply starts again, and
finds on disk all that the killed one had finished.
"""

import hashlib
import json
from collections.abc import Callable, Container, Mapping
from pathlib import Path

from rameau_skos._harvest.client import Client
from rameau_skos._harvest.responses import OAI, SRU, Response, ResponseEntry, read_response
from rameau_skos._harvest.selection import Selection
from rameau_skos._model.identifiers import Key
from rameau_skos._support.errors import RemoteError
from rameau_skos._support.files import replacing
from rameau_skos._support.language import Message, tr
from rameau_skos._support.run import Run


class Ledger:
    def __init__(self, folder: Path, client: Client, selection: Selection, run: Run) -> None:
        self._client = client
        self._folder = folder
        self._root_name = SRU if selection.source == "bnf" else OAI
        self._relations = selection.relations
        self._run = run
        self.responses: dict[str, list[str]] = {}
        self.received: dict[str, tuple[str, str]] = {}  # the response and number of each identity
        self.deletions: set[str] = set()
        self.failed: dict[str, Message] = {}  # what came in place of each record
        self.targets: set[Key] = set()  # of the links to follow
        self.gaps: list[Message] = []
        self.notes: list[str] = []
        self.expected: int | None = None  # how many records the server has announced
        self.server_date: str | None = None

    def ask(
        self,
        label: str,
        parameters: Mapping[str, str],
        check: Callable[[Response], None] = lambda _: None,
    ) -> Response:
        """Return the response to a request, from the folder or the server, and note its records.

        `check` raises for a response that must not be kept.
        """
        digest = hashlib.sha256(json.dumps(parameters, sort_keys=True).encode()).hexdigest()
        path = self._folder / f"{label}-{digest[:12]}.xml"

        def accept(body: bytes) -> Response:
            check(response := self._read(body))
            with replacing(path) as file:
                file.write(body)
            return response

        if path.exists():
            response = self._read(path.read_bytes())
        else:
            response = self._client.get(parameters, accept)
        self.server_date = self.server_date or response.date
        for entry in response.entries:
            self._enter(entry, path.name)
        self._run.report(tr("Fetching records"), len(self.received), self.expected)
        return response

    def refuse_error(self, response: Response, allowed: Container[str] = ()) -> None:
        """Raise `RemoteError` if the response is an error, unless its code is allowed."""
        if response.error is not None and response.error_code not in allowed:
            raise RemoteError(
                tr(
                    "{endpoint} refused the request: {error}.",
                    endpoint=self._client.endpoint,
                    error=response.error,
                )
            )

    def keep_only(self, identities: set[str]) -> None:
        """Drop the other records, which have been withdrawn since they came."""
        for identity in self.received.keys() - identities:
            response, number = self.received.pop(identity)
            self.responses[response].append(number)
        self.failed = {k: why for k, why in self.failed.items() if k in identities or not k}

    def _read(self, body: bytes) -> Response:
        return read_response(body, self._root_name, with_links=bool(self._relations))

    def _enter(self, entry: ResponseEntry, response: str) -> None:
        if entry.failure:
            if entry.identity not in self.received:
                self.failed[entry.identity] = entry.failure
            return
        self.failed.pop(entry.identity, None)
        self.responses.setdefault(response, [])
        if entry.is_deletion:
            self.deletions.add(entry.identity)
            return
        earlier = self.received.get(entry.identity)
        if earlier and earlier[0] != response and earlier[1]:
            self.responses[earlier[0]].append(earlier[1])
        self.received[entry.identity] = response, entry.number
        self.targets.update(key for relation, key in entry.links if relation in self._relations)
