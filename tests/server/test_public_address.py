import pytest
import requests

import rameau_skos
import servers

FORWARDED = {
    "X-Forwarded-Proto": "https",
    "X-Forwarded-Host": "example.org, inner.example",
    "X-Forwarded-Prefix": "/lieux",
    "X-Forwarded-For": "192.0.2.1",
}


def addresses(server, headers):
    """Of a concept, by the manifest, and of a redirection."""
    manifest = requests.get(server.url + "reconcile", headers=headers, timeout=60).json()
    moved = requests.get(server.url + "fr", headers=headers, allow_redirects=False, timeout=60)
    return manifest["view"]["url"].removesuffix("concept/{{id}}"), moved.headers["location"][:-3]


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        (FORWARDED, "https://example.org/lieux/"),
        (
            {"Forwarded": 'for=192.0.2.1;proto=https;host="a.example:8443"'},
            "https://a.example:8443/",
        ),
        ({"Host": "a.example", "X-Forwarded-Port": "81"}, "http://a.example:81/"),
    ],
)
def test_a_proxy_on_this_machine_is_trusted(site, headers, expected):
    assert addresses(site, headers) == (expected, expected)


def test_another_is_not(tmp_path):
    with servers.ours(tmp_path, "--sample", "--trusted-proxies", "192.0.2.0/24") as server:
        assert addresses(server, FORWARDED) == (server.url, server.url)


def test_a_base_url_outweighs_all(tmp_path):
    base = "https://places.example/rameau/"
    with servers.ours(tmp_path, "--sample", "--base-url", base[:-1]) as server:
        assert addresses(server, FORWARDED) == (base, base)
        assert f"<{base}sparql>" in server.get("sparql", "text/turtle").text


@pytest.mark.parametrize("options", [{"base_url": "/lieux"}, {"trusted_proxies": ["proxy"]}])
def test_a_wrong_address_is_refused(options):
    with pytest.raises(rameau_skos.UsageError, match="address"):
        rameau_skos.create_app(rameau_skos.SAMPLE, **options)
