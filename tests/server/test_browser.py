"""The pages in a real browser."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from served import HOSTILE, name

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    program = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not program:
        pytest.skip("no Chromium on the PATH: Debian has it as chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser, site):
    page = browser.new_page(viewport={"width": 375, "height": 700})
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: trouble.append(dialog.message))
    page.on("console", lambda line: "Security Policy" in line.text and trouble.append(line.text))
    page.on("request", lambda r: r.url.startswith((site.url, "file:")) or trouble.append(r.url))
    yield page
    page.close()
    assert trouble == []


def search_and_open(page):
    page.get_by_role("combobox").press_sequentially("GIRO")
    expect(page.get_by_role("option")).to_have_text(["Gérone (Espagne) Girona (Espagne)"])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("Gérone (Espagne)")
    page.get_by_role("link", name="English").click()
    expect(page.get_by_role("heading", name="Variants")).to_be_visible()
    page.get_by_role("combobox").fill("lascaux")
    page.keyboard.press("Enter")
    page.locator("#results a").first.click()
    expect(page.locator("h1")).to_have_text("Lascaux, Grotte de (Dordogne)")


def test_search_and_open_by_keyboard(page, site):
    page.goto(site.url + "fr/")
    search_and_open(page)
    page.get_by_role("combobox").fill("piege")
    expect(page.get_by_role("option")).to_have_text([f"Piège {HOSTILE}"])
    page.get_by_role("option").click()
    expect(page.locator("h1")).to_have_text(f"Piège {HOSTILE}")


def test_the_static_site_works_from_a_folder(page, run):
    run("publish", "--sample", "--site", "-o", "release")
    page.goto(Path("release/site/index.html").resolve().as_uri())
    search_and_open(page)


def test_the_tree_loads_as_it_opens_and_survives_a_cycle(page, site):
    page.goto(site.url + "en/tree")
    for label in ("Anneau A", "Anneau B", "France", "Zone"):
        page.get_by_role("button", name=f"Open or close: {label}", exact=True).press("Enter")
    expect(page.get_by_text("already above: a cycle")).to_have_count(1)
    rows = page.locator(f'[data-id="{name(35)}"] [data-id]')
    expect(rows).to_have_count(300)
    page.get_by_role("button", name="Show more").press("Enter")
    expect(rows).to_have_count(311)
    page.get_by_role("button", name="Open or close: Zone", exact=True).press("Space")
    expect(rows.first).to_be_hidden()


def test_the_query_page(page, site):
    page.goto(site.url + "en/query")
    page.get_by_label("Examples").select_option(label="statistics")
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_role("cell", name="broader links")).to_be_visible()
    editor = page.get_by_role("textbox", name="SPARQL")
    editor.fill(f"SELECT * {{ bnf:{name(33)} skos:note ?note BIND (<javascript:alert(1)> AS ?x) }}")
    editor.press("Control+Enter")
    expect(page.get_by_role("cell")).to_contain_text([HOSTILE, "javascript:alert(1)"])
    expect(page.locator("#answer a")).to_have_count(0)
    editor.fill("SELECT {")
    editor.press("Control+Enter")
    expect(page.get_by_role("status")).to_contain_text("not valid SPARQL")


@pytest.mark.parametrize(
    "path",
    ["", "tree", "query", "a-z/Z-1", "search?q=p", *(f"concept/{name(n)}" for n in (1, 33, 34))],
)
def test_no_page_is_wider_than_a_phone(page, site, path):
    page.goto(f"{site.url}fr/{path}")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_the_charts_and_the_map(page, site):
    page.goto(site.url + "fr/statistics")
    expect(page.locator(".bars li", has_text="Équateur")).to_be_visible()
    expect(page.locator("[data-language]").first).to_have_text("Français")
    page.get_by_role("link", name="Carte").click()
    expect(page.locator("#in-view")).to_contain_text("Aix (Nord)")
    page.get_by_role("button", name="Zoom avant").click()
    page.locator("canvas").hover()
    expect(page.locator(".tip")).to_have_text("Aix (Nord)")
    page.locator("canvas").click()
    expect(page.locator("h1")).to_have_text("Aix (Nord)")
