"""Puts the routes together, and runs them under uvicorn."""

import gc
import socket
from collections.abc import Callable
from pathlib import Path

import uvicorn
from pyoxigraph import Store
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from rameau_skos._server import endpoint, limits, requests
from rameau_skos._server.browser import Browser
from rameau_skos._server.query_pool import Workers
from rameau_skos._server.reconcile import Reconciler
from rameau_skos._server.store import atlas_of
from rameau_skos._site.pages import ASSETS
from rameau_skos._support.errors import UsageError

_HEADERS = [
    (
        "Content-Security-Policy",
        "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'",
    ),
    ("X-Content-Type-Options", "nosniff"),
]


def listen(host: str, port: int) -> socket.socket:
    """Before the loading, so that a port in use is told at once."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address[:2], family=family)
    except (OSError, UnicodeError) as error:
        raise UsageError(f"Cannot listen on {host}, port {port}: {error}.") from None
    # Without it, the body of an answer waits 40 ms for its head to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(
    folder: Path, listener: socket.socket, seconds: float, ready: Callable[[int], None]
) -> None:
    atlas = atlas_of(Store.read_only(str(folder)))
    browser, workers = Browser(atlas), Workers(folder, seconds)

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await workers.warm_up()
            await super().startup(sockets)
            ready(len(atlas.lexicon.live))

        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            # First, or it would wait for the queries under way.
            await workers.close()
            await super().shutdown(sockets)

    def refuse(request: Request, error: Exception) -> Response:
        assert isinstance(error, HTTPException)
        status, headers = error.status_code, error.headers
        if (
            status == 404
            and requests.preferred(request, ["text/plain", "text/html"]) == "text/html"
        ):
            return browser.missing(request)
        if request.url.path.startswith("/reconcile"):
            return JSONResponse({"status": "error", "message": error.detail}, status, headers)
        return PlainTextResponse(f"{error.detail}\n", status, headers)

    app = Starlette(
        routes=[
            Route("/sparql", endpoint.endpoint, methods=["GET", "POST"]),
            Mount("/assets", StaticFiles(directory=ASSETS)),
            *Reconciler(atlas, browser).routes(),
            *browser.routes(),
        ],
        middleware=[
            Middleware(
                CORSMiddleware,
                allow_origins=["*"],
                allow_methods=["GET", "POST"],
                allow_headers=["*"],
            )
        ],
        exception_handlers={
            HTTPException: refuse,
            ClientDisconnect: lambda *_: Response(None, 400),
        },
    )
    app.state.workers = workers
    # The collector would otherwise go through every concept now and then, in mid-request.
    gc.freeze()
    config = uvicorn.Config(
        app,
        http="h11",
        ws="none",
        log_level="error",
        headers=_HEADERS,
        lifespan="off",
        timeout_graceful_shutdown=5,
        # A query in an address is up to three times as long.
        h11_max_incomplete_event_size=4 * limits.QUERY_BYTES,
    )
    Server(config).run([listener])
