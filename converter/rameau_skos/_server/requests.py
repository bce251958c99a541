"""Reads a request within its limits, and picks among what it accepts."""

import re
from collections.abc import Sequence
from urllib.parse import parse_qs

from starlette.exceptions import HTTPException
from starlette.requests import Request

from rameau_skos._api.website import Pages, Website
from rameau_skos._server import limits
from rameau_skos._support.language import LANGUAGES, Language, tr

FORM = "application/x-www-form-urlencoded"
_QUALITY = re.compile(r";\s*q\s*=\s*([01](?:\.[0-9]*)?|\.[0-9]+)")


def own_path(request: Request) -> str:
    """Return the path, less the one under which a host has mounted the application."""
    path: str = request.scope["path"]
    return path.removeprefix(request.scope.get("root_path", ""))


def media_type_of(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


async def body_of(request: Request, limit: int = limits.BODY_BYTES) -> bytes:
    body = bytearray()
    async for block in request.stream():
        body += block
        if len(body) > limit:
            raise HTTPException(413, tr("The request is over {limit:,} bytes.", limit=limit))
    return bytes(body)


async def text_of(request: Request) -> str:
    try:
        return (await body_of(request)).decode("utf-8-sig")
    except UnicodeDecodeError:
        raise HTTPException(400, tr("The request is not in UTF-8.")) from None


async def parameters_of(request: Request) -> dict[str, list[str]]:
    """Read the parameters in the address and, if a form was posted, in the body."""
    text = request.url.query
    if request.method == "POST" and media_type_of(request) == FORM:
        text += "&" + await text_of(request)
    try:
        return parse_qs(text, keep_blank_values=True, errors="strict")
    except UnicodeDecodeError:
        raise HTTPException(400, tr("The request is not in UTF-8.")) from None


def whole_number(request: Request, name: str, default: int) -> int:
    text = request.query_params.get(name) or str(default)
    if not re.fullmatch("[0-9]{1,9}", text):
        raise HTTPException(400, tr("{name} must be a whole number.", name=name))
    return int(text)


def typed_text(request: Request, name: str) -> str:
    return within_length(request.query_params.get(name, ""))


def within_length(text: str) -> str:
    if len(text) > limits.TYPED_CHARACTERS:
        raise HTTPException(
            413, tr("A name is over {limit:,} characters.", limit=limits.TYPED_CHARACTERS)
        )
    return text


def preferred(request: Request, offers: Sequence[str]) -> str | None:
    """Choose the media type of the highest quality: on a tie one that is named, then our first."""
    qualities = _qualities(request.headers.get("accept") or "*/*")

    def rank(offer: str) -> tuple[float, bool]:
        ranges = (offer, offer.partition("/")[0] + "/*", "*/*")
        quality = next((qualities[name] for name in ranges if name in qualities), 0)
        return quality, offer in qualities

    best = max(offers, key=rank)
    return best if rank(best)[0] else None


def named_in_accept(request: Request, offers: Sequence[str]) -> str | None:
    """Choose as `preferred` does, but count no wildcard."""
    named = _qualities(request.headers.get("accept", ""))
    offers = [offer for offer in offers if offer in named]
    return preferred(request, offers) if offers else None


def named_language(request: Request) -> Language | None:
    """Return the language that the address names, by its first folder or else by ?lang."""
    folder = own_path(request).removeprefix("/").partition("/")[0]
    return _first_language([folder, request.query_params.get("lang", "")])


def page_language(request: Request) -> Language:
    """Return the language that the address names, or else the one that the browser prefers."""
    qualities = _qualities(request.headers.get("accept-language", ""))
    tags = sorted((tag for tag in qualities if qualities[tag]), key=lambda tag: -qualities[tag])
    accepted = _first_language([tag.partition("-")[0] for tag in tags])
    return named_language(request) or accepted or ("en" if set(tags) - {"*"} else "fr")


def pages_for(website: Website, request: Request) -> Pages:
    """Return the site in the language of the request, or refuse a folder that is no language."""
    if request.path_params.get("language", "fr") not in LANGUAGES:
        raise HTTPException(404)
    return website.pages[page_language(request)]


def _first_language(names: list[str]) -> Language | None:
    return next((known for name in names for known in LANGUAGES if name == known), None)


def _qualities(header: str) -> dict[str, float]:
    """Read an Accept or Accept-Language header."""
    return {
        name: float(match[1]) if (match := _QUALITY.search(item)) else 1
        for item in header.lower().split(",")
        if (name := item.partition(";")[0].strip())
    }
