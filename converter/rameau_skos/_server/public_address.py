"""The address at which users see the application. Behind a proxy, it is not our own."""

import re
from collections.abc import Sequence
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from urllib.parse import quote

from starlette.datastructures import Headers
from starlette.requests import Request

from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

# Where the scope of a request holds that address, which ends with a slash.
BASE_URL_KEY = "rameau_skos.base_url"

_BASE_URL = re.compile(r"https?://[\w.:\[\]-]+(?:/[\w.~%!$&'()*+,;=:@/-]*)?")
_FORWARDED_PAIR = re.compile(r'(\w+)="?([^";]*)')
_USUAL_PORTS = {"http": "80", "https": "443"}


def own_address(request: Request) -> str:
    """Return the address of the application, as this request reached it."""
    return str(request.base_url.replace(path=f"{_mount(request)}/"))


def _mount(request: Request) -> str:
    return quote(request.scope.get("root_path", "").rstrip("/"))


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

    def of(self, request: Request, own: str) -> str | None:
        """Return the address that this user sees, or None if a proxy's headers make none."""
        if self._stated or not self._is_trusted(request):
            return self._stated or own
        public = _as_forwarded(request.headers, own, _mount(request))
        return public if public == own or _BASE_URL.fullmatch(public) else None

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
    """Rebuild the address from RFC 7239's header, or from the older ones that most proxies send."""

    def first(name: str) -> str:
        # In a chain of proxies, the first is the one that the user reached.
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
