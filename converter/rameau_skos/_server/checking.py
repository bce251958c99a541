"""The check page, and the requests that check records. None has a record in its address."""

import msgspec
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from rameau_skos._api.check_request import CheckRequest, over_the_limit
from rameau_skos._api.website import SYNTAXES, Website
from rameau_skos._server import limits, requests
from rameau_skos._support.language import tr

# What can be asked for, with its media type.
_AS_RDF = {syntax: media_type for media_type, syntax in SYNTAXES.items() if syntax != "nt"}
_OF_PROGRAMS = {"findings": "text/html", "fixed": "application/json", **_AS_RDF}
_OF_EDITOR = {
    **dict.fromkeys(["findings", "offer", "fixed"], "application/json"),
    "records": "application/octet-stream",
    **_AS_RDF,
}


def form(website: Website, request: Request) -> Response:
    page = requests.pages_for(website, request).render(
        "check",
        "check",
        most_bytes=limits.BODY_BYTES,
        too_large=over_the_limit(limits.BODY_BYTES),
        seconds=website.checks.limits.seconds,
        has_damage=bool(website.summary.damaged),
    )
    return HTMLResponse(page)


async def editor(website: Website, request: Request) -> Response:
    """Answer the page's script, which sends the text on the screen and any dropped file."""
    body = await requests.body_of(request, limits.EDITOR_BYTES)
    try:
        asked = msgspec.json.decode(body, type=CheckRequest)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise HTTPException(400, tr("The request cannot be read: {error}.", error=error)) from None
    return await _answer(website, request, asked, _OF_EDITOR)


async def posted_file(website: Website, request: Request) -> Response:
    """Answer a program, which sends a file as the body."""
    parameters = request.query_params
    asked = CheckRequest(
        answer=parameters.get("answer", "findings"),
        file=await requests.body_of(request),
        unsafe=parameters.get("unsafe") == "true",
        is_bare=True,
        rules=tuple(parameters.getlist("accept")),
    )
    if asked.answer == "fixed" and not asked.rules:
        raise HTTPException(400, tr("Accept at least one fix."))
    return await _answer(website, request, asked, _OF_PROGRAMS)


async def _answer(
    website: Website, request: Request, asked: CheckRequest, media_types: dict[str, str]
) -> Response:
    requests.pages_for(website, request)  # which refuses an unknown language
    if asked.answer not in media_types:
        choices = ", ".join(media_types)
        raise HTTPException(400, tr("answer must be one of: {choices}.", choices=choices))
    job = {
        "request": msgspec.to_builtins(asked),
        "media_type": media_types[asked.answer],
        "most_bytes": limits.BODY_BYTES,
        "options": website.check_options,
        "rules": website.check_rules,
    }
    media_type, body = await website.checks.run(job)
    return Response(body, media_type=media_type, headers={"Cache-Control": "no-store"})
