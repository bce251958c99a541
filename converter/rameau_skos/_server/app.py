"""`create_app`: the routes, put together as an ASGI application."""

from collections.abc import Sequence
from functools import partial
from typing import Unpack

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rameau_skos._api.input_sources import Cache, Conversion, Sources
from rameau_skos._api.website import ASSETS, Website
from rameau_skos._server import endpoint, limits, requests
from rameau_skos._server.assets import Assets
from rameau_skos._server.browser import Browser
from rameau_skos._server.check_page import CheckPage
from rameau_skos._server.language import in_language_of_request
from rameau_skos._server.public_address import PublicAddress
from rameau_skos._server.reconcile import Reconciler
from rameau_skos._support.errors import UsageError
from rameau_skos._support.job_pool import JobLimits
from rameau_skos._support.language import tr, translated
from rameau_skos._support.progress import Progress

_HEADERS = [
    (
        b"content-security-policy",
        b"default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'",
    ),
    (b"x-content-type-options", b"nosniff"),
]


def create_app(
    sources: Sources,
    *,
    query_timeout: float = 30,
    base_url: str | None = None,
    trusted_proxies: Sequence[str] = (),
    cache: Cache = True,
    jobs: int = 1,
    progress: Progress | None = None,
    **conversion: Unpack[Conversion],
) -> Starlette:
    """What `serve` runs: pages, /sparql and /reconcile. A host can mount it under any path.

    Pages are answered at once, and SPARQL once the store has been built in the background. Its
    processes and files go when the application is dropped, or the program ends.

    `base_url` is the address that users see. Without it, that is told by the request, and by the
    forwarded headers of `trusted_proxies`, which are IP addresses or networks.
    """
    if not 0 < query_timeout <= 86_400:
        raise UsageError(tr("--query-timeout must be above 0 seconds, and a day at most."))
    address = PublicAddress(base_url, trusted_proxies)
    bounds = JobLimits(query_timeout, limits.RESULT_BYTES, limits.WORKER_BYTES, limits.WORKERS)
    for_checks = bounds._replace(processes=limits.CHECKS)
    website = Website(
        sources, conversion, bounds, for_checks, cache=cache, jobs=jobs, progress=progress
    )
    browser = Browser(website)
    app = Starlette(
        routes=[
            Route("/sparql", partial(endpoint.answer, website), methods=["GET", "POST"]),
            Mount("/assets", Assets(directory=ASSETS)),
            *Reconciler(website, browser).routes(),
            *CheckPage(website, browser, query_timeout).routes(),
            *browser.routes(),
        ],
        middleware=[
            Middleware(_with_security_headers),
            Middleware(in_language_of_request, website.language),
            Middleware(address.middleware),
            Middleware(
                CORSMiddleware,
                allow_origins=["*"],
                allow_methods=["GET", "POST"],
                allow_headers=["*"],
            ),
        ],
        exception_handlers={
            HTTPException: partial(_refuse, browser),
            ClientDisconnect: lambda *_: Response(None, 400),
        },
    )
    app.state.website = website
    return app


def _refuse(browser: Browser, request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    status, headers = error.status_code, error.headers
    if status == 404 and requests.preferred(request, ["text/plain", "text/html"]) == "text/html":
        return browser.missing(request, error.detail)
    message = translated(error.detail)  # which can be Starlette's own
    if requests.own_path(request).startswith("/reconcile"):
        return JSONResponse({"status": "error", "message": message}, status, headers)
    return PlainTextResponse(f"{message}\n", status, headers)


def _with_security_headers(app: ASGIApp) -> ASGIApp:
    async def call(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        await app(scope, receive, send_with_headers)

    return call
