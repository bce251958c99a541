"""/fr/check and /en/check: a form for records, and what its script asks for."""

from base64 import b64encode

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from rameau_skos._api.website import Website
from rameau_skos._server import jobs, limits, requests
from rameau_skos._server.browser import Browser
from rameau_skos._support.language import tr

_ANSWERS = ("findings", "fixed", "turtle", "jsonld", "rdfxml")


class CheckPage:
    def __init__(self, website: Website, browser: Browser, seconds: float) -> None:
        self._website = website
        self._browser = browser
        self._seconds = seconds

    def routes(self) -> list[Route]:
        return [
            Route("/{language}/check", self._form),
            Route("/{language}/check", self._check, methods=["POST"]),
        ]

    def _form(self, request: Request) -> Response:
        page = self._browser.pages(request).render(
            "check",
            "check",
            most_bytes=limits.BODY_BYTES,
            seconds=self._seconds,
            has_damage=bool(self._website.summary.damaged),
        )
        return HTMLResponse(page)

    async def _check(self, request: Request) -> Response:
        """The body is the records. Nothing of them is in the address, which a proxy would log."""
        self._browser.pages(request)  # which refuses an unknown language
        wanted = request.query_params.get("answer", _ANSWERS[0])
        if wanted not in _ANSWERS:
            raise HTTPException(
                400, tr("answer must be one of: {choices}.", choices=", ".join(_ANSWERS))
            )
        accepted = request.query_params.getlist("accept")
        if wanted == "fixed" and not accepted:
            raise HTTPException(400, tr("Accept at least one fix."))
        job = {
            "records": b64encode(await requests.body_of(request)).decode(),
            "answer": wanted,
            "accepted": accepted,
            "unsafe": request.query_params.get("unsafe") == "true",
            "options": self._website.check_options,
        }
        media_type, body = await jobs.run(self._website.checks, job)
        return Response(body, media_type=media_type, headers={"Cache-Control": "no-store"})
