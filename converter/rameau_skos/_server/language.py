"""The language of the answer to a request."""

from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from rameau_skos._server import requests
from rameau_skos._support.language import LANGUAGES, Language, using_language


def in_language_of_request(app: ASGIApp, default: Language) -> ASGIApp:
    """Accept-Language is not heeded, so a program gets the same errors on any system."""

    async def call(scope: Scope, receive: Receive, send: Send) -> None:
        named = _named(Request(scope)) if scope["type"] == "http" else None
        with using_language(named or default):
            await app(scope, receive, send)

    return call


def _named(request: Request) -> Language | None:
    folder = requests.own_path(request).removeprefix("/").partition("/")[0]
    names = (folder, request.query_params.get("lang"))
    return next((known for name in names for known in LANGUAGES if name == known), None)
