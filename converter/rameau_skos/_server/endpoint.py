"""/sparql: the query operation of the SPARQL 1.1 Protocol."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from rameau_skos._api.website import SYNTAXES, Website, service_description
from rameau_skos._server import limits, requests
from rameau_skos._server.public_address import BASE_URL_KEY
from rameau_skos._support.language import tr

_RESULTS = (
    *("application/sparql-results+json", "application/sparql-results+xml"),
    *("text/csv", "text/tab-separated-values", "application/json", "application/xml"),
)
# What `format` can name besides a media type: the type for rows, and that for a graph.
_FORMATS = {
    "json": ("application/sparql-results+json", "application/ld+json"),
    "xml": ("application/sparql-results+xml", "application/rdf+xml"),
    "csv": ("text/csv", None),
    "tsv": ("text/tab-separated-values", None),
    **dict.fromkeys(["turtle", "ttl", "n3"], (None, "text/turtle")),
    **dict.fromkeys(["jsonld", "json-ld"], (None, "application/ld+json")),
    **dict.fromkeys(["nt", "ntriples"], (None, "application/n-triples")),
    **dict.fromkeys(["rdfxml", "rdf"], (None, "application/rdf+xml")),
}
_EXTENSIONS = {
    "text/csv": "csv",
    "text/tab-separated-values": "tsv",
    "text/turtle": "ttl",
    "application/ld+json": "jsonld",
    "application/n-triples": "nt",
    "application/rdf+xml": "rdf",
}


async def answer(website: Website, request: Request) -> Response:
    parameters = await requests.parameters_of(request)
    media_type = requests.media_type_of(request) if request.method == "POST" else requests.FORM
    if "update" in parameters or media_type == "application/sparql-update":
        raise HTTPException(403, tr("This is an update, and the store is read-only."))
    queries = parameters.get("query", [])
    if media_type == "application/sparql-query":
        queries.append(await requests.text_of(request))
    elif media_type != requests.FORM:
        raise HTTPException(
            415, tr("Send a query as {form} or application/sparql-query.", form=requests.FORM)
        )
    if not queries and request.method != "POST":
        return _description(request)
    if len(queries) != 1:
        raise HTTPException(400, tr("Send exactly one query."))
    if len(queries[0].encode()) > limits.QUERY_BYTES:
        raise HTTPException(413, tr("The query is over {limit:,} bytes.", limit=limits.QUERY_BYTES))

    job = {
        "query": queries[0],
        "implied": parameters.get("implied") == ["true"],
        "default_graphs": list(filter(None, parameters.get("default-graph-uri", []))),
        "named_graphs": list(filter(None, parameters.get("named-graph-uri", []))),
        **_formats(request, parameters.get("format", [])),
    }
    media_type, body = await website.queries.run(job)
    headers = {"Vary": "Accept"}
    if job["for_excel"] or parameters.get("download") == ["true"]:
        extension = _EXTENSIONS.get(media_type, "json" if "json" in media_type else "xml")
        headers["Content-Disposition"] = f'attachment; filename="results.{extension}"'
    return Response(body, media_type=media_type, headers=headers)


def _formats(request: Request, names: list[str]) -> dict[str, object]:
    """Choose the media types for rows and for a graph, by `format` or else by Accept.

    Some clients send both, with a format that only other servers know.
    """
    # In an address, a plus sign that is not escaped stands for a space.
    names = [name.strip().lower().replace(" ", "+") for name in names if name.strip()]
    if "excel" in names:
        return {"for_results": "text/csv", "for_graph": "text/csv", "for_excel": True}
    accepted = requests.named_in_accept if names else requests.preferred
    for_results, for_graph = accepted(request, _RESULTS), accepted(request, list(SYNTAXES))
    for name in reversed(names):
        rows, graph = _FORMATS.get(name, (name, name))
        for_results = rows if rows in _RESULTS else for_results
        for_graph = graph if graph in SYNTAXES else for_graph
    if names and not (for_results or for_graph):
        known = ", ".join([*_FORMATS, "excel"])
        raise HTTPException(
            400, tr("There is no format {name}. Use: {known}.", name=names[0], known=known)
        )
    return {"for_results": for_results, "for_graph": for_graph, "for_excel": False}


def _description(request: Request) -> Response:
    """Describe the service to a program, or send a browser to the query page."""
    media_type = requests.preferred(request, [*SYNTAXES, "text/html"]) or "text/turtle"
    if media_type == "text/html":
        return RedirectResponse(f"{requests.page_language(request)}/query", 303, {"Vary": "Accept"})
    body = service_description(f"{request.scope[BASE_URL_KEY]}sparql", SYNTAXES[media_type])
    return Response(body, media_type=media_type, headers={"Vary": "Accept"})
