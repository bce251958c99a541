"""Runs the application under uvicorn, for the command line."""

import asyncio
import gc
import socket
from collections.abc import Callable
from typing import Any

import uvicorn
from starlette.applications import Starlette

from rameau_skos._server import limits
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr


def listen(host: str, port: int) -> socket.socket:
    """Open the port. It comes before the loading, so that a port in use is told at once."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address[:2], family=family)
    except (OSError, UnicodeError) as error:
        raise UsageError(
            tr("Cannot listen on {host}, port {port}: {error}.", host=host, port=port, error=error)
        ) from None
    # Without it, the body of an answer waits 40 ms for its head to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _log_unless_a_client_left(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """Keep asyncio on Windows from printing a traceback whenever a browser drops a connection."""
    if not isinstance(context.get("exception"), ConnectionResetError | ConnectionAbortedError):
        loop.default_exception_handler(context)


def serve(app: Starlette, listener: socket.socket, ready: Callable[[], None]) -> None:
    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            asyncio.get_running_loop().set_exception_handler(_log_unless_a_client_left)
            await super().startup(sockets)
            ready()

        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            # The jobs go first, or uvicorn would wait for the queries under way.
            app.state.website.end_jobs()
            await super().shutdown(sockets)

    # The collector would otherwise go through all that is loaded now and then, in mid-request.
    gc.freeze()
    config = uvicorn.Config(
        app,
        http="h11",
        ws="none",
        proxy_headers=False,  # the application reads them
        log_level="error",
        lifespan="off",
        timeout_graceful_shutdown=5,
        # A query in an address is up to three times as long.
        h11_max_incomplete_event_size=4 * limits.QUERY_BYTES,
    )
    Server(config).run([listener])
