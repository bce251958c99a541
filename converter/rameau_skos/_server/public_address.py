"""The address at which users see the application, which a proxy can make another than ours."""

import re
from collections.abc import Sequence
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from urllib.parse import quote

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

_KEY = "rameau_skos.base_url"
_BASE_URL = re.compile(r"https?://[\w.:\[\]-]+(?:/[\w.~%!$&'()*+,;=:@/-]*)?")
_FORWARDED_PAIR = re.compile(r'(\w+)="?([^";]*)')
_USUAL_PORTS = {"http": "80", "https": "443"}


def base_url(request: Request) -> str:
    """It ends with a slash."""
    return str(request.scope[_KEY])


class PublicAddress:
    def __init__(self, stated: str | None, trusted_proxies: Sequence[str]) -> None:
        if stated is not None and not _BASE_URL.fullmatch(stated):
            raise UsageError(
                tr(
                    '--base-url "{stated}" must be a web address with no ? or #, such as https://example.org/places/.',
                    stated=stated,
                )
            )
        self._stated = stated and stated.rstrip("/") + "/"
        names = [trusted_proxies] if isinstance(trusted_proxies, str) else trusted_proxies
        self._trusted = [network for name in names for network in _networks(name)]

    def middleware(self, app: ASGIApp) -> ASGIApp:
        async def call(scope: Scope, receive: Receive, send: Send) -> None:
            if scope["type"] != "http":
                await app(scope, receive, send)
                return
            request = Request(scope)
            mount = quote(scope.get("root_path", "").rstrip("/"))
            own = str(request.base_url.replace(path=f"{mount}/"))
            public = self._stated or own
            if not self._stated and self._is_trusted(request):
                public = _as_forwarded(request.headers, own, mount)
            if public != own and not _BASE_URL.fullmatch(public):
                refusal = PlainTextResponse(
                    tr("The forwarded headers make no web address.") + "\n", 400
                )
                await refusal(scope, receive, send)
                return

            async def send_with_public_redirects(message: Message) -> None:
                if message["type"] == "http.response.start":
                    headers = MutableHeaders(scope=message)
                    if (location := headers.get("location", "")).startswith(own):
                        headers["location"] = public + location.removeprefix(own)
                await send(message)

            await app({**scope, _KEY: public}, receive, send_with_public_redirects)

        return call

    def _is_trusted(self, request: Request) -> bool:
        try:
            client = ip_address(request.client.host if request.client else "")
        except ValueError:
            return False
        client = getattr(client, "ipv4_mapped", None) or client
        return any(client in network for network in self._trusted)


def _networks(name: str) -> list[IPv4Network | IPv6Network]:
    if name == "*":
        return [ip_network("0.0.0.0/0"), ip_network("::/0")]
    try:
        return [ip_network(name, strict=False)]
    except ValueError:
        raise UsageError(
            tr(
                '--trusted-proxies: "{name}" is no IP address, and no network such as 10.0.0.0/8.',
                name=name,
            )
        ) from None


def _as_forwarded(headers: Headers, own: str, mount: str) -> str:
    """By RFC 7239, or by the older headers that most proxies send."""

    def first(name: str) -> str:
        """In a chain of proxies, the first is the one that the user reached."""
        return headers.get(name, "").partition(",")[0].strip()

    forwarded = {name.lower(): text for name, text in _FORWARDED_PAIR.findall(first("forwarded"))}
    own_scheme, _, own_host, _ = own.split("/", 3)
    scheme = (forwarded.get("proto") or first("x-forwarded-proto") or own_scheme[:-1]).lower()
    host = forwarded.get("host") or first("x-forwarded-host") or own_host
    port = first("x-forwarded-port")
    if port and port != _USUAL_PORTS.get(scheme) and not re.search(r":\d+$", host):
        host += f":{port}"
    prefix = first("x-forwarded-prefix").strip("/")
    return f"{scheme}://{host}{'/' if prefix else ''}{prefix}{mount}/"
