"""The pages, their assets, and what their scripts ask for."""

import re
from pathlib import PurePath
from urllib.parse import quote, urlencode

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from rameau_skos._api.website import (
    PAGE_SIZE,
    SYNTAXES,
    StoredConcept,
    Website,
    concept_as_rdf,
    is_mistyped,
    kind_note,
    page_numbers,
)
from rameau_skos._server import limits, requests
from rameau_skos._server.requests import pages_for
from rameau_skos._support.errors import RameauSkosError
from rameau_skos._support.language import LANGUAGES, Message, message, tr

_CONCEPT_SYNTAXES = SYNTAXES | {"text/n3": "turtle"}  # Turtle is a part of N3.
_CONCEPT_SUFFIXES = {
    "html": "text/html",
    "ttl": "text/turtle",
    "n3": "text/n3",
    "nt": "application/n-triples",
    **dict.fromkeys(["rdf", "xml"], "application/rdf+xml"),
    **dict.fromkeys(["jsonld", "json"], "application/ld+json"),
}
# Python would ask the registry on Windows, where a script is often "text/plain". No browser would
# then run it.
_ASSET_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
}
_WITH_SUFFIX = re.compile(r"(.+)\.([A-Za-z][A-Za-z0-9]{1,7})")
_VARY = {"Vary": "Accept, Accept-Language"}


class NotFoundError(HTTPException):
    """A 404 with a reason, which a page words in its own language."""

    def __init__(self, reason: Message) -> None:
        super().__init__(404)
        self.reason = reason


class Assets(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        if "content-type" in response.headers:
            suffix = PurePath(path).suffix.lower()
            response.headers["content-type"] = _ASSET_TYPES.get(suffix, "application/octet-stream")
        return response


def home(website: Website, request: Request) -> Response:
    return HTMLResponse(pages_for(website, request).home(root=_root(request)), headers=_VARY)


def missing(website: Website, request: Request, reason: Message | None) -> Response:
    path = requests.own_path(request).removeprefix("/")
    folder, _, rest = path.partition("/")
    path = quote(rest if folder in LANGUAGES else path)
    path += f"?{request.url.query}" if request.url.query else ""
    pages = website.pages[requests.page_language(request)]
    return HTMLResponse(pages.render("missing", path, root=_root(request), reason=reason), 404)


async def suggestions(website: Website, request: Request) -> Response:
    """Answer the search box at once, since a thread would wait its turn behind slower pages."""
    limit = min(requests.whole_number(request, "limit", 10), limits.CANDIDATES)
    typed = requests.typed_text(request, "q")
    language = requests.named_language(request) or "fr"
    hits, near = website.search.find(typed, limit)
    results = [
        {
            "id": concept.short_name,
            "uri": concept.uri,
            "label": concept.label_in(language),
            "variant": None if text == concept.label_in(language) else text,
            "number": website.index.distinguishing_number(concept) or None,
            "state": concept.state,
            "kind": kind_note(concept.kind, language) or None,
            "near": rank >= len(hits),
        }
        for rank, (text, concept, _) in enumerate([*hits, *near])
    ]
    return JSONResponse({"results": results, "mistyped": not results and is_mistyped(typed)})


async def short_names(website: Website, request: Request) -> Response:
    """Name our page for each URI in the body that has one, so that results can link to it."""
    uris = (await requests.text_of(request)).split()
    concepts = await run_in_threadpool(lambda: list(map(website.index.concept, uris)))
    return JSONResponse({concept.uri: concept.short_name for concept in concepts if concept})


def search(website: Website, request: Request) -> Response:
    typed = requests.typed_text(request, "q")
    hits, near = website.search.find(typed, PAGE_SIZE + 1)
    path = f"search?{urlencode({'q': typed})}"
    return HTMLResponse(
        pages_for(website, request).render("search", path, typed=typed, hits=hits, near=near)
    )


def concept_page(website: Website, request: Request) -> Response:
    """Give a concept as a page or as RDF, by the suffix of its address or else by Accept."""
    pages = pages_for(website, request)
    concept, media_type = _concept_at(website, requests.within_length(request.path_params["id"]))
    media_type = media_type or requests.preferred(request, ["text/html", *_CONCEPT_SYNTAXES])
    if media_type == "text/html":
        return HTMLResponse(pages.concept(concept, root=_root(request)), headers=_VARY)
    if not media_type:
        choices = ", ".join(_CONCEPT_SYNTAXES)
        raise HTTPException(406, tr("A concept comes as text/html or {choices}.", choices=choices))
    block = website.index.block(concept.uri)
    try:
        content = concept_as_rdf(website.index, block, _CONCEPT_SYNTAXES[media_type])
    except RameauSkosError as error:
        raise HTTPException(406, str(error)) from None
    return Response(content, media_type=media_type, headers=_VARY)


def _concept_at(website: Website, typed: str) -> tuple[StoredConcept, str | None]:
    """Return the concept that an address names, and the media type that its suffix asks for."""
    # The suffix comes off first, since as a part of an ARK it would be ignored.
    match = _WITH_SUFFIX.fullmatch(typed)
    if match and (concept := website.lexicon.identified(match[1])):
        if media_type := _CONCEPT_SUFFIXES.get(match[2].lower()):
            return concept, media_type
        known = ", ".join(f".{suffix}" for suffix in _CONCEPT_SUFFIXES)
        raise NotFoundError(
            message("This concept has no such format. Use: {formats}.", formats=known)
        )
    if concept := website.lexicon.identified(typed):
        return concept, None
    if is_mistyped(match[1] if match else typed):
        raise NotFoundError(message("The check character does not fit: this number is mistyped."))
    raise HTTPException(404)


def letter(website: Website, request: Request) -> Response:
    pages = pages_for(website, request)
    wanted = request.path_params["letter"], request.path_params["number"]
    if wanted not in pages.letter_pages():
        raise HTTPException(404)
    return HTMLResponse(pages.letter(*wanted))


def counted(website: Website, request: Request) -> Response:
    """List what a bar of the statistics counts."""
    pages, number = pages_for(website, request), request.path_params["number"]
    bar = website.overview.bar(request.path_params["name"], pages.language)
    if not bar or number not in page_numbers(bar.size):
        raise HTTPException(404)
    return HTMLResponse(pages.counted(website.overview, bar, number))


def tree(website: Website, request: Request) -> Response:
    pages = pages_for(website, request)
    return HTMLResponse(pages.render("tree", "tree", concepts=website.index.tops(), start=0))


def branch(website: Website, request: Request) -> Response:
    """List what is under a concept in the tree, or with no concept what is at its top."""
    name = requests.typed_text(request, "id")
    concept = website.lexicon.identified(name) if name else None
    if name and not concept:
        raise HTTPException(404)
    concepts = website.index.narrower(concept) if concept else website.index.tops()
    start = requests.whole_number(request, "start", 0)
    pages = pages_for(website, request)
    return HTMLResponse(pages.render("branch", "branch", concepts=concepts, start=start))


def overview(name: str, website: Website, request: Request) -> Response:
    return HTMLResponse(pages_for(website, request).render(name, name, overview=website.overview))


def query(website: Website, request: Request) -> Response:
    pages = pages_for(website, request)
    return HTMLResponse(pages.render("query", "query", examples=website.examples.offered()))


def example(website: Website, request: Request) -> Response:
    """Give the text of an example query, with the values of its fields."""
    pages_for(website, request)  # which refuses an unknown language
    values = {name: requests.typed_text(request, name) for name in request.query_params}
    return PlainTextResponse(website.examples.text(values.pop("example", ""), values))


def _root(request: Request) -> str:
    """Return the relative way from this page up to the root of the application."""
    # The path is taken as it was sent, since an identifier can hold escaped slashes.
    sent: bytes = request.scope.get("raw_path") or request.scope["path"].encode()
    mount: str = request.scope["path"].removesuffix(requests.own_path(request))
    return "../" * (sent.partition(b"?")[0].count(b"/") - mount.count("/") - 1)
