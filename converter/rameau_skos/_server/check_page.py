"""/fr/check and /en/check: a form for records, and what its script asks for."""

from base64 import b64encode

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from rameau_skos._api.website import SYNTAXES, Website
from rameau_skos._server import limits, requests
from rameau_skos._support.language import tr

# What the script can ask for, with its media type.
_ANSWERS = {"findings": "text/html", "fixed": "application/json"} | {
    syntax: media_type for media_type, syntax in SYNTAXES.items() if syntax != "nt"
}


def form(website: Website, request: Request) -> Response:
    page = requests.pages_for(website, request).render(
        "check",
        "check",
        most_bytes=limits.BODY_BYTES,
        seconds=website.check_seconds,
        has_damage=bool(website.summary.damaged),
    )
    return HTMLResponse(page)


async def check(website: Website, request: Request) -> Response:
    """Check the records in the body. None of them is in the address, which a proxy would log."""
    requests.pages_for(website, request)  # which refuses an unknown language
    wanted = request.query_params.get("answer", "findings")
    if wanted not in _ANSWERS:
        choices = ", ".join(_ANSWERS)
        raise HTTPException(400, tr("answer must be one of: {choices}.", choices=choices))
    accepted = request.query_params.getlist("accept")
    if wanted == "fixed" and not accepted:
        raise HTTPException(400, tr("Accept at least one fix."))
    job = {
        "records": b64encode(await requests.body_of(request)).decode(),
        "answer": wanted,
        "media_type": _ANSWERS[wanted],
        "accepted": accepted,
        "unsafe": request.query_params.get("unsafe") == "true",
        "options": website.check_options,
    }
    media_type, body = await website.checks.run(job)
    return Response(body, media_type=media_type, headers={"Cache-Control": "no-store"})
