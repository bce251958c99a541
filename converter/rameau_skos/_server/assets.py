"""Serves the scripts, styles and pictures of the pages."""

from pathlib import PurePath

from starlette.responses import Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

# Python would ask the registry on Windows, where a script is often "text/plain". No browser would
# then run it.
_MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
}


class Assets(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        if "content-type" in response.headers:
            suffix = PurePath(path).suffix.lower()
            response.headers["content-type"] = _MEDIA_TYPES.get(suffix, "application/octet-stream")
        return response
