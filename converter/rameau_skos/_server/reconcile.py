"""/reconcile: the Reconciliation Service API 0.2, which OpenRefine speaks."""

import json
import re
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response

from rameau_skos._api.website import (
    KIND_NAMES,
    PROPERTIES,
    RankedConcept,
    StoredConcept,
    Website,
    candidates,
    cells,
    fold,
    meanings_of,
)
from rameau_skos._server import limits, requests
from rameau_skos._server.public_address import BASE_URL_KEY
from rameau_skos._support.language import Message, message, tr
from rameau_skos._support.version import __version__

_CONCEPT = "http://www.w3.org/2004/02/skos/core#Concept"
_GENERAL_TYPE = "Concept"  # that of a concept that shows no kind
# The properties whose values name a larger place, and those whose values name the concept itself.
_LOCATING = ("containedInPlace", "location", "broader")
_IDENTIFYING = ("uri", "identifier", "exactMatch")
_SUGGESTED = 10


async def answer(website: Website, request: Request) -> Response:
    """Answer a batch of queries or a request for columns, or else give the manifest."""
    parameters = await requests.parameters_of(request)
    for name, work in (("queries", _batch), ("extend", _extend)):
        if name in parameters:
            try:
                content = json.loads(parameters[name][0])
                # This refuses NaN and half characters, which no answer could hold.
                json.dumps(content, ensure_ascii=False, allow_nan=False).encode()
            except (ValueError, RecursionError) as error:
                raise HTTPException(
                    400, tr("{name} is not valid JSON: {error}", name=name, error=error)
                ) from None
            content = _typed(content, dict, name)
            return JSONResponse(await run_in_threadpool(work, website, content))
    if request.method == "POST":
        raise HTTPException(400, tr("Send queries or extend, as {form}.", form=requests.FORM))
    return JSONResponse(_manifest(website, request))


def _manifest(website: Website, request: Request) -> dict[str, Any]:
    base = request.scope[BASE_URL_KEY]
    address = f"{base}reconcile"
    return {
        "versions": ["0.2"],
        "name": requests.pages_for(website, request).title,
        "identifierSpace": website.index.facts.naming.namespace or f"{base}concept/",
        "schemaSpace": _CONCEPT,
        "serviceVersion": __version__,
        "defaultTypes": _types(website),
        "view": {"url": f"{base}concept/{{{{id}}}}"},
        "preview": {"url": address + "/preview?id={{id}}", "width": 420, "height": 150},
        "suggest": {
            name: {"service_url": address, "service_path": f"/suggest/{name}"}
            for name in ("entity", "type", "property")
        },
        "extend": {"propose_properties": {"service_url": address, "service_path": "/properties"}},
    }


def _batch(website: Website, queries: dict[str, Any]) -> dict[str, Any]:
    if len(queries) > limits.BATCH:
        raise HTTPException(
            413, tr("A batch can have {limit} queries at most.", limit=limits.BATCH)
        )
    return {
        key: {"result": _results(website, _typed(query, dict, key))}
        for key, query in queries.items()
    }


def _results(website: Website, query: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the candidates for one query: by a number if it has one, or else by its name."""
    typed = " ".join(_typed(query.get("query", ""), str, "query").split())
    if len(typed) > limits.TYPED_CHARACTERS:
        typed = ""  # It is no name. An error would cost the other cells their answers.
    asked = _typed(query.get("limit", _SUGGESTED), int | float, "limit")
    limit = int(min(asked, limits.CANDIDATES))
    kinds = [name for name in _listed(query.get("type")) if name in [*KIND_NAMES, _GENERAL_TYPE]]
    values = _property_values(website, query)

    numbers = [typed, *(text for name in _IDENTIFYING for text in values.get(name, ()))]
    larger = [_name_of(website, text) for name in _LOCATING for text in values.get(name, ())]

    def among(fits: Callable[[StoredConcept, str], bool]) -> list[RankedConcept]:
        def wanted(concept: StoredConcept) -> bool:
            return _is_offered(concept) and (not kinds or any(fits(concept, k) for k in kinds))

        known = list(filter(wanted, website.current(numbers)))
        found = [RankedConcept(concept, 100, len(known) == 1) for concept in known]
        return found or candidates(website.lexicon, typed, larger, wanted)

    found = among(_is_of_type)
    if set(kinds) - {"Place", _GENERAL_TYPE} and not (found and found[0].is_certain):
        found = among(_may_be_of_type)
    return [
        _entity(concept) | {"type": [_type_of(concept)], "score": score, "match": is_certain}
        for concept, score, is_certain in found[: max(limit, 0)]
    ]


def _property_values(website: Website, query: dict[str, Any]) -> dict[str, list[str]]:
    """Return the values that a query gives, by the local name of their property."""
    values: dict[str, list[str]] = {}
    for item in _typed(query.get("properties", []), list, "properties"):
        pid = _typed(_typed(item, dict, message("a property")).get("pid"), str, "pid")
        name = re.split("[#/:]", pid)[-1]
        for value in _listed(item.get("v")):
            if text := _text_of(website, value, name).strip():
                values.setdefault(name, []).append(text[: limits.TYPED_CHARACTERS])
    if sum(map(len, values.values())) > limits.BATCH:
        raise HTTPException(
            413, tr("A query can have {limit} property values at most.", limit=limits.BATCH)
        )
    return values


def _text_of(website: Website, value: object, name: str) -> str:
    """Read a value. A cell that was reconciled with another service is known only by its name."""
    if not isinstance(value, dict):
        return str(value)
    identifier = str(value.get("id", ""))[: limits.TYPED_CHARACTERS]
    if name in _LOCATING and value.get("name"):
        concept = website.lexicon.identified(identifier)
        # Another service's identifier can be one of ours by chance.
        is_ours = concept and value["name"] in (concept.label, *concept.variants)
        return concept.label if concept and is_ours else str(value["name"])
    return identifier


def _name_of(website: Website, text: str) -> str:
    # "79" is a département before it is the number of a local record.
    concept = None if meanings_of(text) else website.lexicon.identified(text)
    return concept.label if concept else text


def _entity(concept: StoredConcept) -> dict[str, Any]:
    entity = {"id": concept.short_name, "name": concept.label}
    return entity | ({"description": concept.identifier} if concept.identifier else {})


def _extend(website: Website, request: dict[str, Any]) -> dict[str, Any]:
    """Return the values of some properties for some concepts, to be added as columns."""
    ids = [_typed(name, str, message("an id")) for name in _typed(request.get("ids"), list, "ids")]
    asked = _typed(request.get("properties"), list, "properties")
    names = [
        _typed(_typed(p, dict, message("a property")).get("id"), str, message("its id"))
        for p in asked
    ]
    if len(ids) > limits.EXTENDED:
        raise HTTPException(
            413, tr("A request can have {limit:,} ids at most.", limit=limits.EXTENDED)
        )
    if unknown := [name for name in names if name not in PROPERTIES]:
        name, choices = unknown[0], ", ".join(PROPERTIES)
        raise HTTPException(
            400, tr("There is no property {name}. Use: {choices}.", name=name, choices=choices)
        )
    rows = {}
    for name in ids:
        concept = website.lexicon.identified(name[: limits.TYPED_CHARACTERS])
        rows[name] = {
            key: cells(website.index, concept, key) if concept else []
            for key in dict.fromkeys(names)
        }
    return {"meta": _properties(names), "rows": rows}


def suggest_entities(website: Website, request: Request) -> Response:
    typed = requests.typed_text(request, "prefix")
    start = min(requests.whole_number(request, "cursor", 0), 1000)
    every = website.current([typed]) or (
        form.concept for form in website.search.live_or_near(typed)
    )
    found = islice(filter(_is_offered, every), start, start + _SUGGESTED)
    return JSONResponse({"result": [_entity(c) | {"notable": [_type_of(c)]} for c in found]})


def suggest_types(website: Website, request: Request) -> Response:
    return _suggested(request, _types(website))


def suggest_properties(request: Request) -> Response:
    return _suggested(request, _properties(PROPERTIES))


def propose_properties(request: Request) -> Response:
    limit = requests.whole_number(request, "limit", len(PROPERTIES))
    kind = request.query_params.get("type", "Place")
    properties = _properties(PROPERTIES)[:limit]
    return JSONResponse({"type": kind, "limit": limit, "properties": properties})


def preview(website: Website, request: Request) -> Response:
    if not (concept := website.lexicon.identified(requests.typed_text(request, "id"))):
        raise HTTPException(404)
    return HTMLResponse(requests.pages_for(website, request).preview(concept))


def _is_offered(concept: StoredConcept) -> bool:
    return not concept.is_stub and concept.kind != "Reference"


def _is_of_type(concept: StoredConcept, name: str) -> bool:
    return name in (concept.kind, _GENERAL_TYPE) or concept.kind == "Unknown"


def _may_be_of_type(concept: StoredConcept, name: str) -> bool:
    """Allow for the formats that call a period or a genre a topic, as earlier clients do."""
    return _is_of_type(concept, name) or {
        "Topic": not concept.may_be_place,
        "Period": concept.may_be_period,
        "Genre": concept.is_bnf_topic,
    }.get(name, False)


def _type_of(concept: StoredConcept) -> dict[str, str]:
    return _type(concept.kind)


def _types(website: Website) -> list[dict[str, str]]:
    kinds = website.index.live_kinds()
    return [_type(kind) for kind in KIND_NAMES if kind in kinds]


def _type(kind: str) -> dict[str, str]:
    return {"id": _GENERAL_TYPE if kind == "Unknown" else kind, "name": str(KIND_NAMES[kind])}


def _properties(keys: Iterable[str]) -> list[dict[str, str]]:
    return [{"id": key, "name": str(PROPERTIES[key].name)} for key in keys]


def _suggested(request: Request, items: list[dict[str, str]]) -> Response:
    typed = fold(requests.typed_text(request, "prefix"))
    found = [item for item in items if typed in fold(" ".join(item.values()))]
    return JSONResponse({"result": found[requests.whole_number(request, "cursor", 0) :]})


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _typed(value: object, kind: Any, name: Message | str) -> Any:
    """Return a value of the request if it has this type, and refuse the request if not."""
    if not isinstance(value, kind):
        words = {dict: tr("an object"), list: tr("a list"), str: tr("a string")}
        raise HTTPException(
            400, tr("{key} must be {kinds}.", key=name, kinds=words.get(kind) or tr("a number"))
        )
    return value
