"""What the tests in a browser ask of every page."""

from axe_playwright_python.sync_playwright import Axe


def assert_accessible(page):
    """And no wider than a phone."""
    faults = Axe().run(page).response["violations"]
    assert [
        (fault["id"], fault["nodes"][0]["html"])
        for fault in faults
        if fault["impact"] in ("serious", "critical")
    ] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
