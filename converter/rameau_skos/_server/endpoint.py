"""/sparql: the query operation of the SPARQL 1.1 Protocol."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from rameau_skos._api.website import QueryError, Website, service_description
from rameau_skos._server import limits, requests
from rameau_skos._support.errors import UsageError

_RESULTS = (
    *("application/sparql-results+json", "application/sparql-results+xml"),
    *("text/csv", "text/tab-separated-values", "application/json", "application/xml"),
)
GRAPHS = {
    "text/turtle": "turtle",
    "application/ld+json": "jsonld",
    "application/n-triples": "nt",
    "application/rdf+xml": "rdfxml",
}
_STATUSES = {
    "wrong": 400,
    "unacceptable": 406,
    "too large": 422,
    "broken": 500,
    "unavailable": 503,
    "too long": 504,
}


async def answer(website: Website, request: Request) -> Response:
    parameters = await requests.parameters_of(request)
    media_type = requests.media_type_of(request) if request.method == "POST" else requests.FORM
    if "update" in parameters or media_type == "application/sparql-update":
        raise HTTPException(403, "This is an update, and the store is read-only.")
    queries = parameters.get("query", [])
    if media_type == "application/sparql-query":
        queries.append(await requests.text_of(request))
    elif media_type != requests.FORM:
        raise HTTPException(415, f"Send a query as {requests.FORM} or application/sparql-query.")
    if not queries and request.method != "POST":
        return _description(request)
    if len(queries) != 1:
        raise HTTPException(400, "Send exactly one query.")
    if len(queries[0].encode()) > limits.QUERY_BYTES:
        raise HTTPException(413, f"The query is over {limits.QUERY_BYTES:,} bytes.")

    job = {
        "query": queries[0],
        "implied": parameters.get("implied") == ["true"],
        "default_graphs": list(filter(None, parameters.get("default-graph-uri", []))),
        "named_graphs": list(filter(None, parameters.get("named-graph-uri", []))),
        "for_results": requests.preferred(request, _RESULTS),
        "for_graph": requests.preferred(request, list(GRAPHS)),
    }
    try:
        media_type, body = await website.queries.run(job)
    except QueryError as error:
        headers = {"Retry-After": "5"} if error.refusal == "unavailable" else None
        raise HTTPException(_STATUSES[error.refusal], str(error), headers) from None
    return Response(body, media_type=media_type, headers={"Vary": "Accept"})


def _description(request: Request) -> Response:
    media_type = requests.preferred(request, [*GRAPHS, "text/html"]) or "text/turtle"
    if media_type == "text/html":
        return RedirectResponse(f"{requests.language_of(request)}/query", 303, {"Vary": "Accept"})
    try:
        body = service_description(f"{requests.base_url(request)}sparql", GRAPHS[media_type])
    except UsageError as error:
        raise HTTPException(400, str(error)) from None
    return Response(body, media_type=media_type, headers={"Vary": "Accept"})
