"""The static site's search says of what kind a result is."""

from pathlib import Path

from playwright.sync_api import expect

from helpers import unimarc


def test_a_result_that_is_no_place_shows_its_kind_in_the_pages_language(page, run):
    records = unimarc(1, "Romans (Ain)") + unimarc(2, "Romans", tag="280")
    Path("records.txt").write_text(records, "utf-8")
    run("publish", "records.txt", "--topics", "--site", "--fail-on", "never", "-o", "release")
    folder = Path("release/site").resolve().as_uri()
    for language, kind in (("en", "Genre or form"), ("fr", "Genre ou forme")):
        page.goto(f"{folder}/{language}/search.html?q=romans")
        expect(page.locator("#results li")).to_have_count(2)
        expect(page.locator("#results .kind")).to_have_text([kind])
