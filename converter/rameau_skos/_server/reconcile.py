"""/reconcile: the Reconciliation Service API 0.2, which OpenRefine speaks."""

import json
import re
from itertools import islice
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from rameau_skos._api.website import PROPERTIES, Candidate, Concept, Website, fold
from rameau_skos._server import limits, public_address, requests
from rameau_skos._server.browser import Browser
from rameau_skos._support.language import english, tr, translated
from rameau_skos._support.version import __version__

_CONCEPT = "http://www.w3.org/2004/02/skos/core#Concept"
_PLACE, _TOPIC = english("Place"), english("Topic")
_LOCATING = ("containedInPlace", "location", "broader")
_IDENTIFYING = ("uri", "identifier", "exactMatch")
_SUGGESTED = 10


class Reconciler:
    def __init__(self, website: Website, browser: Browser) -> None:
        self._website = website
        self._browser = browser

    @property
    def _types(self) -> list[dict[str, str]]:
        return list(map(_type, [_PLACE, _TOPIC] if self._website.has_topics else [_PLACE]))

    def routes(self) -> list[Route]:
        return [
            Route("/reconcile", self._endpoint, methods=["GET", "POST"]),
            Route("/reconcile/suggest/entity", self._suggest_entities),
            Route("/reconcile/suggest/type", self._suggest_types),
            Route("/reconcile/suggest/property", self._suggest_properties),
            Route("/reconcile/properties", self._propose_properties),
            Route("/reconcile/preview", self._preview),
        ]

    async def _endpoint(self, request: Request) -> Response:
        parameters = await requests.parameters_of(request)
        for name, answer in (("queries", self._batch), ("extend", self._extend)):
            if name in parameters:
                try:
                    content = json.loads(parameters[name][0])
                    json.dumps(content, ensure_ascii=False, allow_nan=False).encode()
                except (ValueError, RecursionError) as error:
                    raise HTTPException(
                        400, tr("{name} is not valid JSON: {error}", name=name, error=error)
                    ) from None
                return JSONResponse(await run_in_threadpool(answer, _typed(content, dict, name)))
        if request.method == "POST":
            raise HTTPException(400, tr("Send queries or extend, as {form}.", form=requests.FORM))
        return JSONResponse(self._manifest(request))

    def _manifest(self, request: Request) -> dict[str, Any]:
        base = public_address.base_url(request)
        address = f"{base}reconcile"
        return {
            "versions": ["0.2"],
            "name": self._browser.pages(request).title,
            "identifierSpace": self._website.namespace or f"{base}concept/",
            "schemaSpace": _CONCEPT,
            "serviceVersion": __version__,
            "defaultTypes": self._types,
            "view": {"url": f"{base}concept/{{{{id}}}}"},
            "preview": {"url": address + "/preview?id={{id}}", "width": 420, "height": 150},
            "suggest": {
                name: {"service_url": address, "service_path": f"/suggest/{name}"}
                for name in ("entity", "type", "property")
            },
            "extend": {
                "propose_properties": {"service_url": address, "service_path": "/properties"}
            },
        }

    def _batch(self, queries: dict[str, Any]) -> dict[str, Any]:
        if len(queries) > limits.BATCH:
            raise HTTPException(
                413, tr("A batch can have {limit} queries at most.", limit=limits.BATCH)
            )
        return {
            key: {"result": self._results(_typed(query, dict, key))}
            for key, query in queries.items()
        }

    def _results(self, query: dict[str, Any]) -> list[dict[str, Any]]:
        typed = " ".join(_typed(query.get("query", ""), str, "query").split())
        if len(typed) > limits.TYPED_CHARACTERS:
            typed = ""  # It is no name. An error would cost the other cells their answers.
        limit = int(
            min(_typed(query.get("limit", _SUGGESTED), int | float, "limit"), limits.CANDIDATES)
        )
        types = [name for name in _listed(query.get("type")) if name in ("Place", "Topic")]
        values = self._property_values(query)

        def wanted(concept: Concept) -> bool:
            return _is_offered(concept) and (not types or _type_of(concept)["id"] in types)

        numbers = [typed, *(text for name in _IDENTIFYING for text in values.get(name, ()))]
        known = list(filter(wanted, self._website.current(numbers)))
        larger = [self._name_of(text) for name in _LOCATING for text in values.get(name, ())]
        found = [Candidate(concept, 100, len(known) == 1) for concept in known]
        found = found or self._website.candidates(typed, larger, wanted)
        return [
            self._entity(concept)
            | {"type": [_type_of(concept)], "score": score, "match": is_certain}
            for concept, score, is_certain in found[: max(limit, 0)]
        ]

    def _property_values(self, query: dict[str, Any]) -> dict[str, list[str]]:
        values: dict[str, list[str]] = {}
        for item in _typed(query.get("properties", []), list, "properties"):
            pid = _typed(_typed(item, dict, english("a property")).get("pid"), str, "pid")
            for value in _listed(item.get("v")):
                text = str(value.get("id", "") if isinstance(value, dict) else value).strip()
                name = re.split("[#/:]", pid)[-1]
                values.setdefault(name, []).extend([text[: limits.TYPED_CHARACTERS]] * bool(text))
        if sum(map(len, values.values())) > limits.BATCH:
            raise HTTPException(
                413, tr("A query can have {limit} property values at most.", limit=limits.BATCH)
            )
        return values

    def _name_of(self, text: str) -> str:
        concept = self._website.identified(text)
        return concept.label if concept else text

    def _entity(self, concept: Concept) -> dict[str, Any]:
        entity = {"id": concept.short_name, "name": concept.label}
        return entity | ({"description": concept.identifier} if concept.identifier else {})

    def _extend(self, request: dict[str, Any]) -> dict[str, Any]:
        ids = [
            _typed(name, str, english("an id")) for name in _typed(request.get("ids"), list, "ids")
        ]
        asked = _typed(request.get("properties"), list, "properties")
        names = [
            _typed(_typed(p, dict, english("a property")).get("id"), str, english("its id"))
            for p in asked
        ]
        if len(ids) > limits.EXTENDED:
            raise HTTPException(
                413, tr("A request can have {limit:,} ids at most.", limit=limits.EXTENDED)
            )
        if unknown := [name for name in names if name not in PROPERTIES]:
            raise HTTPException(
                400,
                tr(
                    "There is no property {name}. Use: {choices}.",
                    name=unknown[0],
                    choices=", ".join(PROPERTIES),
                ),
            )
        rows = {}
        for name in ids:
            concept = self._website.identified(name[: limits.TYPED_CHARACTERS])
            rows[name] = {
                key: self._website.cells(concept, key) if concept else []
                for key in dict.fromkeys(names)
            }
        return {
            "meta": [{"id": key, "name": translated(PROPERTIES[key].name)} for key in names],
            "rows": rows,
        }

    def _suggest_entities(self, request: Request) -> Response:
        typed = requests.typed_in(request, "prefix")
        start = min(requests.whole_number(request, "cursor", 0), 1000)
        every = self._website.suggestions(typed)
        found = islice(filter(_is_offered, every), start, start + _SUGGESTED)
        return JSONResponse(
            {"result": [self._entity(c) | {"notable": [_type_of(c)]} for c in found]}
        )

    def _suggest_types(self, request: Request) -> Response:
        return _suggested(request, self._types)

    def _suggest_properties(self, request: Request) -> Response:
        return _suggested(request, _properties())

    def _propose_properties(self, request: Request) -> Response:
        limit = requests.whole_number(request, "limit", len(PROPERTIES))
        kind = request.query_params.get("type", _PLACE)
        return JSONResponse({"type": kind, "limit": limit, "properties": _properties()[:limit]})

    def _preview(self, request: Request) -> Response:
        if not (concept := self._website.identified(requests.typed_in(request, "id"))):
            raise HTTPException(404)
        entry = self._website.page_of(concept, requests.language_of(request))
        return HTMLResponse(self._browser.pages(request).render("preview", "preview", entry=entry))


def _is_offered(concept: Concept) -> bool:
    return not concept.is_stub and concept.kind != "Reference"


def _type_of(concept: Concept) -> dict[str, str]:
    return _type(_PLACE if concept.may_be_place else _TOPIC)


def _type(name: str) -> dict[str, str]:
    return {"id": name, "name": translated(name)}


def _properties() -> list[dict[str, str]]:
    return [{"id": key, "name": translated(known.name)} for key, known in PROPERTIES.items()]


def _suggested(request: Request, items: list[dict[str, str]]) -> Response:
    typed = fold(requests.typed_in(request, "prefix"))
    found = [item for item in items if typed in fold(" ".join(item.values()))]
    return JSONResponse({"result": found[requests.whole_number(request, "cursor", 0) :]})


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _typed(value: object, kind: Any, name: str) -> Any:
    if not isinstance(value, kind):
        words = {dict: tr("an object"), list: tr("a list"), str: tr("a string")}
        key = translated(name) if " " in name else name  # A key of the protocol stays as it is.
        raise HTTPException(
            400, tr("{key} must be {kinds}.", key=key, kinds=words.get(kind) or tr("a number"))
        )
    return value
