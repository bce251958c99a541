"""Replaces one named graph of a triplestore, by the SPARQL Graph Store Protocol."""

import re
import secrets
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests
from requests.auth import AuthBase, HTTPBasicAuth, HTTPDigestAuth

from rameau_skos._rdf.iris import is_iri, is_web_address
from rameau_skos._support.errors import RemoteError, UsageError
from rameau_skos._support.http import failure_of, has_credentials, open_session, status_of
from rameau_skos._support.language import message, tr, tr_plural
from rameau_skos._support.run import Run

_ACCOUNT = message("RAMEAU_SKOS_USER and RAMEAU_SKOS_PASSWORD (in Python, user and password)")

# Virtuoso takes at most 10 MB in one request.
PIECE_BYTES = 4 << 20
# The last segment of a graph store's address, and those of its query and update services.
_SERVICES = {
    "store": ("query", "update"),  # Oxigraph
    "data": ("sparql", "update"),  # Fuseki
    "sparql-graph-crud-auth": ("sparql-auth", "sparql-auth"),  # Virtuoso
    "sparql-graph-crud": ("sparql", "sparql"),
}
# RDF4J and GraphDB: a repository, or one of its services.
_REPOSITORY = re.compile(r"(.*/repositories/[^/]+)(?:/statements|/rdf-graphs/service)?")
_NO_SUCH_SERVICE = (404, 405, 501)


class Triplestore:
    def __init__(
        self,
        endpoint: str,
        query_url: str | None,
        update_url: str | None,
        timeout: float,
        account: tuple[str, str] | None,
    ) -> None:
        for url in filter(None, (endpoint, query_url, update_url)):
            if has_credentials(url):
                raise UsageError(
                    tr("Put the credentials in {account}, not in an address.", account=_ACCOUNT)
                )
            if not is_web_address(url):
                raise UsageError(tr('"{url}" is not a web address.', url=url))
        self._endpoint, query, update = _services_at(endpoint)
        self._timeout = timeout
        self._query_url, self._update_url = query_url or query, update_url or update
        self._is_update_named = bool(update_url)
        self._account = account
        self._session = open_session()
        self._auth: AuthBase | None = None

    def push(self, dump: Path, expected: int, graph: str, run: Run) -> bool:
        """Load `expected` triples from N-Triples, and tell whether the server swapped them in."""
        if not is_iri(graph):
            raise UsageError(tr('The graph "{graph}" is not an absolute IRI.', graph=graph))
        staging = f"urn:rameau-skos:staging:{secrets.token_hex(8)}"
        with self._session:
            try:
                try:
                    for rank, piece in enumerate(run.counted(_pieces(dump), tr("Sending pieces"))):
                        self._send("POST" if rank else "PUT", staging, piece)
                    self._check_count(staging, expected)
                    can_swap = self._can_update()
                except RemoteError as error:
                    raise RemoteError(
                        tr(
                            "{error} The graph <{graph}> is as it was.",
                            error=str(error),
                            graph=graph,
                        )
                    ) from None
                if can_swap:
                    self._check_status(self._update(f"MOVE <{staging}> TO <{graph}>"))
                else:
                    # One request, which a server takes whole or not at all.
                    with dump.open("rb") as file:
                        self._send("PUT", graph, file)
                self._check_count(graph, expected)
            finally:
                with suppress(RemoteError):
                    self._to_graph("DELETE", staging, timeout=30)
        return can_swap

    def _send(self, method: str, graph: str, body: Any) -> None:
        # N-Triples is Turtle too, and every server knows that media type.
        headers = {"Content-Type": "text/turtle; charset=utf-8"}
        self._check_status(self._to_graph(method, graph, data=body, headers=headers))

    def _check_count(self, graph: str, expected: int) -> None:
        if (count := self._count(graph)) != expected:
            raise RemoteError(
                tr_plural(
                    count,
                    "The server holds {count:,} triples in <{graph}>, not {expected:,}.",
                    graph=graph,
                    expected=expected,
                )
            )

    def _count(self, graph: str) -> int:
        """Count a graph's triples by a query, or with no query service by reading it back."""
        if url := self._query_url:
            query = f"SELECT (COUNT(*) AS ?n) WHERE {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}"
            headers = {"Accept": "application/sparql-results+json"}
            response = self._request("POST", url, data={"query": query}, headers=headers)
            if response.status_code not in _NO_SUCH_SERVICE:
                self._check_status(response)
                try:
                    return int(response.json()["results"]["bindings"][0]["n"]["value"])
                except (ValueError, LookupError, TypeError):
                    raise RemoteError(
                        tr("{query_url} did not answer with a count.", query_url=url)
                    ) from None
        headers = {"Accept": "application/n-triples"}
        response = self._to_graph("GET", graph, headers=headers, stream=True)
        try:
            self._check_status(response)
            return sum(line[:1] in (b"<", b"_") for line in response.iter_lines(1 << 16))
        except requests.RequestException as error:
            raise RemoteError(
                tr(
                    "{endpoint} broke off: {error}.",
                    endpoint=self._endpoint,
                    error=failure_of(error),
                )
            ) from None

    def _can_update(self) -> bool:
        """Try the update service. It may be missing only if its address was a guess of ours."""
        if not self._update_url:
            return False
        response = self._update("DROP SILENT GRAPH <urn:rameau-skos:staging:none>")
        if response.status_code in _NO_SUCH_SERVICE and not self._is_update_named:
            return False
        self._check_status(response)
        return True

    def _update(self, update: str) -> requests.Response:
        return self._request("POST", self._update_url or "", data={"update": update})

    def _to_graph(self, method: str, graph: str, **options: Any) -> requests.Response:
        return self._request(method, self._endpoint, params={"graph": graph}, **options)

    def _request(self, method: str, url: str, **options: Any) -> requests.Response:
        options.setdefault("timeout", self._timeout)
        try:
            # A redirect would turn a PUT into a GET, which then succeeds.
            response = self._session.request(
                method, url, auth=self._auth, allow_redirects=False, **options
            )
            if response.status_code == 401 and not self._auth and self._account:
                self._auth = _credentials(
                    response.headers.get("WWW-Authenticate", ""), *self._account
                )
                return self._request(method, url, **options)
        except requests.RequestException as error:
            raise RemoteError(
                tr("{url} cannot be reached: {error}.", url=url, error=failure_of(error))
            ) from None
        return response

    def _check_status(self, response: requests.Response) -> None:
        """Raise `RemoteError` unless the server has done what was asked."""
        if 200 <= response.status_code < 300:
            return
        address = urlsplit(response.url)._replace(query="").geturl()
        if response.status_code in (401, 403):
            said = tr("Check {account}, and that this account may write", account=_ACCOUNT)
        elif response.is_redirect:
            said = tr(
                "Name the address that it redirects to, {address}",
                address=response.headers["Location"],
            )
        else:
            said = " ".join(re.sub("<[a-zA-Z/!][^<>:]*>", " ", response.text).split())
            # A server can echo the request.
            for secret in (
                self._account[1] if self._account else None,
                response.request.headers.get("Authorization", "").rpartition(" ")[2],
            ):
                said = said.replace(secret, "…") if secret else said
        raise RemoteError(
            tr(
                "{address} answered {status}. {said}.",
                address=address,
                status=status_of(response),
                said=said[:300].rstrip("."),
            )
        )


def _services_at(endpoint: str) -> tuple[str, str | None, str | None]:
    """Return the graph store, and the query and update services if its address tells them."""
    if match := _REPOSITORY.fullmatch(endpoint.partition("?")[0].rstrip("/")):
        # Only this one heeds ?graph=. At the others, a DELETE would take the whole repository.
        return f"{match[1]}/rdf-graphs/service", match[1], f"{match[1]}/statements"
    base, _, last = endpoint.rstrip("/").rpartition("/")
    if last in _SERVICES:
        query, update = _SERVICES[last]
        return endpoint, f"{base}/{query}", f"{base}/{update}"
    return endpoint, None, None


def _credentials(challenge: str, user: str, password: str) -> AuthBase:
    if "digest" in challenge.lower():
        return HTTPDigestAuth(user, password)
    return HTTPBasicAuth(user.encode(), password.encode())


def _pieces(dump: Path) -> Iterator[bytes]:
    """Cut a dump into whole lines, as many at a time as one request can take."""
    # A blank node's name holds within one request, so all its triples go in the last.
    last: list[bytes] = []
    with dump.open("rb") as file:
        while piece := file.read(PIECE_BYTES) + file.readline():
            if b"_:" in piece:
                lines = piece.splitlines(keepends=True)
                last += [line for line in lines if b"_:" in line]
                piece = b"".join(line for line in lines if b"_:" not in line)
            if piece:
                yield piece
    if last:
        yield b"".join(last)
