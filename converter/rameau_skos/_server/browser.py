"""The pages, and what their scripts ask for."""

import re
from urllib.parse import quote, urlencode

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from rameau_skos._api.website import LANGUAGES, PAGE_SIZE, Concept, Pages, Website, is_mistyped
from rameau_skos._server import limits, requests
from rameau_skos._support.errors import RameauSkosError, UsageError
from rameau_skos._support.language import english, tr

_SYNTAXES = {
    "text/turtle": "turtle",
    "application/ld+json": "jsonld",
    "application/n-triples": "nt",
    "application/rdf+xml": "rdfxml",
    "text/n3": "turtle",  # which is a part of N3
}
_SUFFIXES = {
    "html": "text/html",
    "ttl": "text/turtle",
    "n3": "text/n3",
    "nt": "application/n-triples",
    **dict.fromkeys(["rdf", "xml"], "application/rdf+xml"),
    **dict.fromkeys(["jsonld", "json"], "application/ld+json"),
}
_WITH_SUFFIX = re.compile(r"(.+)\.([A-Za-z][A-Za-z0-9]{1,7})")
_VARY = {"Vary": "Accept, Accept-Language"}


class Browser:
    def __init__(self, website: Website) -> None:
        self._website = website
        self._pages = website.pages

    def routes(self) -> list[Route]:
        return [
            Route("/", self._home),
            Route("/search", self._suggestions),
            Route("/short-names", self._short_names, methods=["POST"]),
            Route("/concept/{id:path}", self._concept),
            Route("/{language}/", self._home),
            Route("/{language}/search", self._search),
            Route("/{language}/concept/{id:path}", self._concept),
            Route("/{language}/a-z/{letter}-{number:int}", self._index),
            Route("/{language}/tree", self._tree),
            Route("/{language}/branch", self._branch),
            Route("/{language}/query", self._query),
            Route("/{language}/example", self._example),
            Route("/{language}/map", self._map),
            Route("/{language}/statistics", self._statistics),
        ]

    def pages(self, request: Request) -> Pages:
        if request.path_params.get("language", LANGUAGES[0]) not in LANGUAGES:
            raise HTTPException(404)
        return self._pages[requests.language_of(request)]

    def missing(self, request: Request, reason: str) -> Response:
        path = requests.own_path(request).removeprefix("/")
        language, _, rest = path.partition("/")
        if language in LANGUAGES:
            path = rest
        else:
            language = requests.language_of(request)
        path = quote(path) + (f"?{request.url.query}" if request.url.query else "")
        page = self._pages[language].render("missing", path, root=_root(request), reason=reason)
        return HTMLResponse(page, 404)

    def _home(self, request: Request) -> Response:
        return HTMLResponse(self.pages(request).home(root=_root(request)), headers=_VARY)

    async def _suggestions(self, request: Request) -> Response:
        # Answered at once, since a thread would wait its turn behind slower pages.
        limit = min(requests.whole_number(request, "limit", 10), limits.CANDIDATES)
        typed = requests.typed_in(request, "q")
        results = [
            {
                "id": concept.short_name,
                "uri": concept.uri,
                "label": concept.label,
                "variant": None if is_heading else text,
                "number": self._website.distinguishing_number(concept) or None,
                "state": concept.state,
            }
            for text, concept, is_heading in self._website.search(typed, limit)
        ]
        return JSONResponse({"results": results, "mistyped": not results and is_mistyped(typed)})

    async def _short_names(self, request: Request) -> Response:
        """For links to our own pages. The body has a URI on each line."""
        uris = (await requests.text_of(request)).split()
        return JSONResponse(await run_in_threadpool(self._website.short_names, uris))

    def _search(self, request: Request) -> Response:
        typed = requests.typed_in(request, "q")
        found = self._website.search(typed, PAGE_SIZE + 1)
        path = f"search?{urlencode({'q': typed})}"
        return HTMLResponse(self.pages(request).render("search", path, typed=typed, found=found))

    def _concept(self, request: Request) -> Response:
        pages = self.pages(request)
        concept, media_type = self._concept_at(requests.within_length(request.path_params["id"]))
        media_type = media_type or requests.preferred(request, ["text/html", *_SYNTAXES])
        if media_type == "text/html":
            return HTMLResponse(pages.concept(concept, root=_root(request)), headers=_VARY)
        if not media_type:
            raise HTTPException(
                406, tr("A concept comes as text/html or {choices}.", choices=", ".join(_SYNTAXES))
            )
        try:
            content = self._website.page_of(concept, LANGUAGES[0]).as_rdf(_SYNTAXES[media_type])
        except RameauSkosError as error:
            raise HTTPException(406, str(error)) from None
        return Response(content, media_type=media_type, headers=_VARY)

    def _concept_at(self, typed: str) -> tuple[Concept, str | None]:
        """With the media type that its suffix asks for."""
        # The suffix comes off first, since as a part of an ARK it would be ignored.
        match = _WITH_SUFFIX.fullmatch(typed)
        if match and (concept := self._website.identified(match[1])):
            if media_type := _SUFFIXES.get(match[2].lower()):
                return concept, media_type
            known = ", ".join(f".{suffix}" for suffix in _SUFFIXES)
            raise HTTPException(
                404, english("This concept has no such format. Use: {formats}.", formats=known)
            )
        if concept := self._website.identified(typed):
            return concept, None
        if is_mistyped(match[1] if match else typed):
            raise HTTPException(
                404, english("The check character does not fit: this number is mistyped.")
            )
        raise HTTPException(404)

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
        pages = self.pages(request)
        examples = self._website.examples.offered()
        return HTMLResponse(pages.render("query", "query", examples=examples))

    def _example(self, request: Request) -> Response:
        """The text of an example, with the values of its fields."""
        self.pages(request)  # which refuses an unknown language
        values = {name: requests.typed_in(request, name) for name in request.query_params}
        try:
            text = self._website.examples.text(values.pop("example", ""), values)
        except UsageError as error:
            raise HTTPException(400, str(error)) from None
        return PlainTextResponse(text)


def _root(request: Request) -> str:
    """The way from this page up to the root of the application."""
    # As it was sent, since an identifier can hold escaped slashes.
    sent: bytes = request.scope.get("raw_path") or request.scope["path"].encode()
    mount: str = request.scope["path"].removesuffix(requests.own_path(request))
    return "../" * (sent.partition(b"?")[0].count(b"/") - mount.count("/") - 1)
