"""A real browser at a phone's width."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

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
    ours = (site.url, "file:", "blob:")
    page.on("request", lambda request: request.url.startswith(ours) or trouble.append(request.url))
    yield page
    page.close()
    assert trouble == []
