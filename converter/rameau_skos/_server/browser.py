"""The pages, and what their scripts ask for."""

from urllib.parse import urlencode

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from rameau_skos._server import limits, requests
from rameau_skos._server.examples import examples
from rameau_skos._site.atlas import Atlas
from rameau_skos._site.concept_page import Entry
from rameau_skos._site.pages import LANGUAGES, PAGE_SIZE, Pages

_SYNTAXES = {
    "text/turtle": "turtle",
    "application/ld+json": "jsonld",
    "application/n-triples": "nt",
}
_SUFFIXES = {"ttl": "text/turtle", "jsonld": "application/ld+json", "nt": "application/n-triples"}
_VARY = {"Vary": "Accept, Accept-Language"}


class Browser:
    def __init__(self, atlas: Atlas) -> None:
        self._atlas = atlas
        self._pages = {language: Pages(atlas, language, is_static=False) for language in LANGUAGES}
        self._examples = examples(atlas)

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
        ]

    def pages(self, request: Request) -> Pages:
        if request.path_params.get("language", LANGUAGES[0]) not in LANGUAGES:
            raise HTTPException(404)
        return self._pages[requests.language_of(request)]

    def missing(self, request: Request) -> Response:
        language = request.url.path.split("/")[1]
        pages = self._pages.get(language) or self._pages[requests.language_of(request)]
        return HTMLResponse(pages.render("missing", "", root=_root(request)), 404)

    def _home(self, request: Request) -> Response:
        return HTMLResponse(self.pages(request).home(root=_root(request)), headers=_VARY)

    async def _suggestions(self, request: Request) -> Response:
        # Answered at once, since a thread would wait its turn behind slower pages.
        limit = min(requests.whole_number(request, "limit", 10), limits.CANDIDATES)
        results = [
            {
                "id": self._atlas.ids[concept],
                "uri": concept.uri,
                "label": concept.label,
                "variant": None if is_heading else text,
            }
            for text, concept, is_heading in self._atlas.find(
                requests.typed_in(request, "q"), limit
            )
        ]
        return JSONResponse({"results": results})

    def _search(self, request: Request) -> Response:
        typed = requests.typed_in(request, "q")
        found = self._atlas.find(typed, PAGE_SIZE + 1)
        path = f"search?{urlencode({'q': typed})}"
        return HTMLResponse(self.pages(request).render("search", path, typed=typed, found=found))

    def _concept(self, request: Request) -> Response:
        pages, typed = self.pages(request), requests.within_length(request.path_params["id"])
        name, _, suffix = typed.rpartition(".")
        name, media_type = (name, _SUFFIXES[suffix]) if suffix in _SUFFIXES else (typed, None)
        # As part of an ARK these would be ignored, and a page sent where data is asked for.
        if suffix in ("rdf", "xml", "json") or not (concept := self._atlas.identified(name)):
            raise HTTPException(404)
        media_type = media_type or requests.preferred(request, ["text/html", *_SYNTAXES])
        if media_type == "text/html":
            return HTMLResponse(pages.concept(concept, root=_root(request)), headers=_VARY)
        if not media_type:
            raise HTTPException(406, f"A concept comes as text/html or {', '.join(_SYNTAXES)}.")
        content = Entry(self._atlas, concept, LANGUAGES[0]).as_rdf(_SYNTAXES[media_type])
        return Response(content, media_type=media_type, headers=_VARY)

    def _index(self, request: Request) -> Response:
        pages = self.pages(request)
        letter, number = request.path_params["letter"], request.path_params["number"]
        if (letter, number) not in pages.index_pages():
            raise HTTPException(404)
        return HTMLResponse(pages.index(letter, number))

    def _tree(self, request: Request) -> Response:
        page = self.pages(request).render("tree", "tree", concepts=self._atlas.tops, start=0)
        return HTMLResponse(page)

    def _branch(self, request: Request) -> Response:
        atlas, name = self._atlas, request.query_params.get("id")
        if name and name not in atlas.by_id:
            raise HTTPException(404)
        concepts = atlas.narrower.get(atlas.by_id[name], []) if name else atlas.tops
        start = requests.whole_number(request, "start", 0)
        return HTMLResponse(
            self.pages(request).render("branch", "branch", concepts=concepts, start=start)
        )

    def _query(self, request: Request) -> Response:
        return HTMLResponse(self.pages(request).render("query", "query", examples=self._examples))


def _root(request: Request) -> str:
    depth: int = request.scope["raw_path"].count(b"/")
    return "../" * (depth - 1)
