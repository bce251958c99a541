"""The pages, and what their scripts ask for."""

from urllib.parse import urlencode

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from rameau_skos._api.website import LANGUAGES, PAGE_SIZE, Pages, Website
from rameau_skos._server import limits, requests

_SYNTAXES = {
    "text/turtle": "turtle",
    "application/ld+json": "jsonld",
    "application/n-triples": "nt",
}
_SUFFIXES = {"ttl": "text/turtle", "jsonld": "application/ld+json", "nt": "application/n-triples"}
_VARY = {"Vary": "Accept, Accept-Language"}


class Browser:
    def __init__(self, website: Website) -> None:
        self._website = website
        self._pages = website.pages

    def routes(self) -> list[Route]:
        return [
            Route("/", self._home),
            Route("/search", self._suggestions),
            Route("/concept/{id:path}", self._concept),
            Route("/{language}/", self._home),
            Route("/{language}/search", self._search),
            Route("/{language}/concept/{id:path}", self._concept),
            Route("/{language}/a-z/{letter}-{number:int}", self._index),
            Route("/{language}/tree", self._tree),
            Route("/{language}/branch", self._branch),
            Route("/{language}/query", self._query),
            Route("/{language}/map", self._map),
            Route("/{language}/statistics", self._statistics),
        ]

    def pages(self, request: Request) -> Pages:
        if request.path_params.get("language", LANGUAGES[0]) not in LANGUAGES:
            raise HTTPException(404)
        return self._pages[requests.language_of(request)]

    def missing(self, request: Request) -> Response:
        language = requests.own_path(request).removeprefix("/").partition("/")[0]
        pages = self._pages.get(language) or self._pages[requests.language_of(request)]
        return HTMLResponse(pages.render("missing", "", root=_root(request)), 404)

    def _home(self, request: Request) -> Response:
        return HTMLResponse(self.pages(request).home(root=_root(request)), headers=_VARY)

    async def _suggestions(self, request: Request) -> Response:
        # Answered at once, since a thread would wait its turn behind slower pages.
        limit = min(requests.whole_number(request, "limit", 10), limits.CANDIDATES)
        results = [
            {
                "id": concept.short_name,
                "uri": concept.uri,
                "label": concept.label,
                "variant": None if is_heading else text,
            }
            for text, concept, is_heading in self._website.search(
                requests.typed_in(request, "q"), limit
            )
        ]
        return JSONResponse({"results": results})

    def _search(self, request: Request) -> Response:
        typed = requests.typed_in(request, "q")
        found = self._website.search(typed, PAGE_SIZE + 1)
        path = f"search?{urlencode({'q': typed})}"
        return HTMLResponse(self.pages(request).render("search", path, typed=typed, found=found))

    def _concept(self, request: Request) -> Response:
        pages, typed = self.pages(request), requests.within_length(request.path_params["id"])
        name, _, suffix = typed.rpartition(".")
        name, media_type = (name, _SUFFIXES[suffix]) if suffix in _SUFFIXES else (typed, None)
        # As part of an ARK these would be ignored, and a page sent where data is asked for.
        if suffix in ("rdf", "xml", "json") or not (concept := self._website.identified(name)):
            raise HTTPException(404)
        media_type = media_type or requests.preferred(request, ["text/html", *_SYNTAXES])
        if media_type == "text/html":
            return HTMLResponse(pages.concept(concept, root=_root(request)), headers=_VARY)
        if not media_type:
            raise HTTPException(406, f"A concept comes as text/html or {', '.join(_SYNTAXES)}.")
        content = self._website.page_of(concept, LANGUAGES[0]).as_rdf(_SYNTAXES[media_type])
        return Response(content, media_type=media_type, headers=_VARY)

    def _index(self, request: Request) -> Response:
        pages = self.pages(request)
        letter, number = request.path_params["letter"], request.path_params["number"]
        if (letter, number) not in pages.letter_pages():
            raise HTTPException(404)
        return HTMLResponse(pages.letter(letter, number))

    def _tree(self, request: Request) -> Response:
        page = self.pages(request).render(
            "tree", "tree", concepts=self._website.branch(None), start=0
        )
        return HTMLResponse(page)

    def _branch(self, request: Request) -> Response:
        name = request.query_params.get("id")
        concept = self._website.identified(requests.within_length(name)) if name else None
        if name and not concept:
            raise HTTPException(404)
        concepts = self._website.branch(concept)
        start = requests.whole_number(request, "start", 0)
        return HTMLResponse(
            self.pages(request).render("branch", "branch", concepts=concepts, start=start)
        )

    def _map(self, request: Request) -> Response:
        return HTMLResponse(self.pages(request).overview("map", self._website.overview))

    def _statistics(self, request: Request) -> Response:
        return HTMLResponse(self.pages(request).overview("statistics", self._website.overview))

    def _query(self, request: Request) -> Response:
        return HTMLResponse(
            self.pages(request).render("query", "query", examples=self._website.examples)
        )


def _root(request: Request) -> str:
    """The way from this page up to the root of the application."""
    # As it was sent, since an identifier can hold escaped slashes.
    sent: bytes = request.scope.get("raw_path") or request.scope["path"].encode()
    mount: str = request.scope["path"].removesuffix(requests.own_path(request))
    return "../" * (sent.partition(b"?")[0].count(b"/") - mount.count("/") - 1)
