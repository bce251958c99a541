"""/sparql: the query operation of the SPARQL 1.1 Protocol."""

import io

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.iris import is_iri
from rameau_skos._rdf.terms import PREFIXES, TYPE, Description, Statement
from rameau_skos._server import limits, requests
from rameau_skos._server.query_pool import Workers

_SD = "http://www.w3.org/ns/sparql-service-description#"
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
_FORMATS = (
    *(f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")),
    *("Turtle", "JSON-LD", "N-Triples", "RDF_XML"),
)


async def endpoint(request: Request) -> Response:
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

    workers: Workers = request.app.state.workers
    media_type, body = await workers.run(
        {
            "query": queries[0],
            "default_graphs": list(filter(None, parameters.get("default-graph-uri", []))),
            "named_graphs": list(filter(None, parameters.get("named-graph-uri", []))),
            "for_results": requests.preferred(request, _RESULTS),
            "for_graph": requests.preferred(request, list(GRAPHS)),
        }
    )
    return Response(body, media_type=media_type, headers={"Vary": "Accept"})


def _description(request: Request) -> Response:
    media_type = requests.preferred(request, [*GRAPHS, "text/html"]) or "text/turtle"
    if media_type == "text/html":
        return RedirectResponse(f"{requests.language_of(request)}/query", 303, {"Vary": "Accept"})
    address = f"{request.base_url}sparql"
    if not is_iri(address):
        raise HTTPException(400, "The Host header is not a host name.")
    statements: list[Statement] = [
        (TYPE, _SD + "Service"),
        (_SD + "endpoint", address),
        (_SD + "supportedLanguage", _SD + "SPARQL11Query"),
        *((_SD + "resultFormat", f"http://www.w3.org/ns/formats/{name}") for name in _FORMATS),
    ]
    file, prefixes = io.BytesIO(), {"rdf": PREFIXES["rdf"], "sd": _SD}
    syntaxes.write([Description(address, statements)], GRAPHS[media_type], prefixes, file)
    return Response(file.getvalue(), media_type=media_type, headers={"Vary": "Accept"})
