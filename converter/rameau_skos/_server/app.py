"""The ASGI application: its routes, its headers and its errors."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Unpack

from starlette.applications import Starlette
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from rameau_skos._api.destinations import FilePath
from rameau_skos._api.input_sources import Cache, Conversion, Sources, run_for
from rameau_skos._api.website import ASSETS, Severity, Website
from rameau_skos._server import browser, checking, endpoint, limits, reconcile, requests
from rameau_skos._server.public_address import BASE_URL_KEY, PublicAddress, own_address
from rameau_skos._support.errors import UsageError
from rameau_skos._support.job_pool import JobLimits
from rameau_skos._support.job_process import JobError
from rameau_skos._support.language import Language, current_language, tr, using_language
from rameau_skos._support.run import Progress

_SECURITY_HEADERS = {
    "content-security-policy": (
        "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'"
    ),
    "x-content-type-options": "nosniff",
}
_JOB_STATUSES = {
    "wrong": 400,
    "unacceptable": 406,
    "too large": 422,
    "broken": 500,
    "unavailable": 503,
    "too long": 504,
}


def create_app(
    sources: Sources,
    *,
    query_timeout: float = 30,
    base_url: str | None = None,
    trusted_proxies: Sequence[str] = (),
    select: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    severity: Mapping[str, Severity] | None = None,
    shapes: FilePath | Sequence[FilePath] = (),
    cache: Cache = True,
    jobs: int = 1,
    progress: Progress | None = None,
    **conversion: Unpack[Conversion],
) -> Starlette:
    """Make the ASGI application that `serve` runs: the pages, /sparql and /reconcile.

    A host can mount it under any path. Pages are answered at once, and SPARQL once the store has
    been built in the background. Its processes and files go when the application is dropped, or
    the program ends.

    `base_url` is the address that users see. Without it, that is told by the request, and by the
    forwarded headers of `trusted_proxies`, which are IP addresses or networks. `select`, `ignore`,
    `severity` and `shapes` give the check page its rules, as for `validate`.
    """
    if not 0 < query_timeout <= 86_400:
        raise UsageError(tr("--query-timeout must be above 0 seconds, and a day at most."))
    address = PublicAddress(base_url, trusted_proxies)
    bounds = JobLimits(query_timeout, limits.RESULT_BYTES, limits.WORKER_BYTES, limits.WORKERS)
    rules = {"select": select, "ignore": ignore, "severity": severity, "shapes": shapes}
    run = run_for(jobs, progress, cache)
    website = Website(sources, conversion, bounds, limits.CHECKS, run, rules)
    app = Starlette(
        routes=_routes(website),
        middleware=[
            Middleware(_around_each_request, current_language(), address),
            Middleware(
                CORSMiddleware,
                allow_origins=["*"],
                allow_methods=["GET", "POST"],
                allow_headers=["*"],
            ),
        ],
        exception_handlers={
            **dict.fromkeys([HTTPException, JobError, UsageError], partial(_refuse, website)),
            ClientDisconnect: lambda *_: Response(None, 400),
        },
    )
    app.state.website = website
    return app


def _routes(website: Website) -> list[BaseRoute]:
    def route(path: str, answer: Callable[[Website, Request], object], *methods: str) -> Route:
        return Route(path, partial(answer, website), methods=methods or ["GET"])

    return [
        route("/sparql", endpoint.answer, "GET", "POST"),
        Mount("/assets", browser.Assets(directory=ASSETS)),
        route("/reconcile", reconcile.answer, "GET", "POST"),
        route("/reconcile/suggest/entity", reconcile.suggest_entities),
        route("/reconcile/suggest/type", reconcile.suggest_types),
        Route("/reconcile/suggest/property", reconcile.suggest_properties),
        Route("/reconcile/properties", reconcile.propose_properties),
        route("/reconcile/preview", reconcile.preview),
        route("/{language}/check", checking.form),
        route("/{language}/check", checking.posted_file, "POST"),
        route("/{language}/editor", checking.editor, "POST"),
        route("/", browser.home),
        route("/search", browser.suggestions),
        route("/short-names", browser.short_names, "POST"),
        route("/concept/{id:path}", browser.concept_page),
        route("/{language}/", browser.home),
        route("/{language}/search", browser.search),
        route("/{language}/concept/{id:path}", browser.concept_page),
        route("/{language}/a-z/{letter}-{number:int}", browser.letter),
        route("/{language}/list/{name}-{number:int}", browser.counted),
        route("/{language}/tree", browser.tree),
        route("/{language}/branch", browser.branch),
        route("/{language}/query", browser.query),
        route("/{language}/example", browser.example),
        route("/{language}/map", partial(browser.overview, "map")),
        route("/{language}/statistics", partial(browser.overview, "statistics")),
    ]


def _around_each_request(app: ASGIApp, default: Language, address: PublicAddress) -> ASGIApp:
    """Give each request the public address and a language, and each answer our headers."""

    async def call(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await app(scope, receive, send)
            return
        request = Request(scope)
        own = own_address(request)
        public = address.of(request, own)

        async def send_with_headers(event: Event) -> None:
            if event["type"] == "http.response.start":
                headers = MutableHeaders(scope=event)
                headers.update(_SECURITY_HEADERS)
                if (location := headers.get("location", "")).startswith(own):
                    headers["location"] = f"{public}{location.removeprefix(own)}"
            await send(event)

        # Accept-Language is not heeded here, so that a program gets the same errors on any system.
        with using_language(requests.named_language(request) or default):
            answer = app
            if not public:
                text = tr("The forwarded headers make no web address.")
                answer = PlainTextResponse(f"{text}\n", 400)
            await answer({**scope, BASE_URL_KEY: public}, receive, send_with_headers)

    return call


def _refuse(website: Website, request: Request, error: Exception) -> Response:
    """Answer an error as a page, as JSON or as plain text, to suit whoever asked."""
    status, text, headers = 400, str(error), None
    if isinstance(error, HTTPException):
        status, text, headers = error.status_code, error.detail, error.headers
    elif isinstance(error, JobError):
        status = _JOB_STATUSES[error.refusal]
        headers = {"Retry-After": "5"} if error.refusal == "unavailable" else None
    if status == 404:
        reason = error.reason if isinstance(error, browser.NotFoundError) else None
        if requests.preferred(request, ["text/plain", "text/html"]) == "text/html":
            return browser.missing(website, request, reason)
        text = str(reason or tr("Not Found"))
    elif status == 405:
        text = tr("Method Not Allowed")
    if requests.own_path(request).startswith("/reconcile"):
        return JSONResponse({"status": "error", "message": text}, status, headers)
    return PlainTextResponse(f"{text}\n", status, headers)
