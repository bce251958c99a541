"""That the French pages are French throughout, while the same server answers in English."""

import json

import lxml.html
import pytest
import requests

import servers
from english_words import english_in
from helpers import place

DAMAGED = (place(1, "France") + place(2, "Metz", "46 $a Mets")).encode()


def shown(response):
    page = lxml.html.fromstring(response.text)
    code = "ancestor::script or ancestor::textarea or ancestor::*[@lang='en']"
    return " ".join(page.xpath(f"//text()[not({code})] | //@aria-label | //@placeholder"))


@pytest.mark.parametrize("path", ["", "search?q=zz", "map", "statistics", "query", "check", "x"])
def test_pages(site, path):
    codes_of_languages = ("es", "it")
    assert english_in(shown(site.get(f"fr/{path}", "text/html")), *codes_of_languages) == []


def test_the_check_page_gives_causes_of_damage_in_its_language(site):
    french, english = (shown(site.post(f"{lang}/check", DAMAGED)) for lang in ("fr", "en"))
    assert "a une étiquette qui n'est pas de trois chiffres" in french
    assert english_in(french, "subjects", "parallel", "turtle") == []
    assert "has a tag that is not three digits" in english


def test_errors_are_english_unless_french_is_asked_for(site):
    assert "it ends too early" in site.get("sparql", query="SELECT * {").text
    assert "elle se termine trop tôt" in site.get("sparql", query="SELECT * {", lang="fr").text
    assert site.get("fr/x").text == "Introuvable\n"


def test_a_french_server_answers_programs_in_french(tmp_path):
    with servers.ours(tmp_path, "--sample", "--lang", "fr") as site:
        assert "elle se termine trop tôt" in site.get("sparql", query="SELECT * {").text
        assert "it ends too early" in site.get("sparql", query="SELECT * {", lang="en").text
        assert json.loads(site.get("reconcile").text)["defaultTypes"] == [
            {"id": "Place", "name": "Lieu"}
        ]
        assert "Browse by letter" in site.get("en/", "text/html").text


@pytest.mark.parametrize(
    ("accepted", "words"), [("fr", "caractère de contrôle"), ("en", "check character does not")]
)
def test_a_missing_page_gives_its_reason_in_the_language_of_the_browser(site, accepted, words):
    headers = {"Accept": "text/html", "Accept-Language": accepted}
    page = requests.get(site.url + "concept/cb13561395k", headers=headers, timeout=60)
    assert page.status_code == 404
    assert words in lxml.html.fromstring(page.text).find(".//main/p").text
