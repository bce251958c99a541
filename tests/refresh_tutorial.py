"""Write today's output into the guides and tutorials, and take the pictures again. Needs Chromium.

python3 bootstrap.py python tests/refresh_tutorial.py [en|fr]
"""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tutorial import GUIDES, PAGES, ROOT, Reader

WIDTH = 960
COLOURS = 64


def write_outputs(reader, page):
    text = page.read_text("utf-8")
    # From the end, so that the earlier blocks stay where they were found.
    for block, printed in reversed(reader.follow(reader.blocks[-1].step)):
        if block.output:
            start, end = block.output.span
            text = text[:start] + printed + text[end:]
        elif printed:
            sys.exit(f"{page.name} needs a text block for what this prints:\n{block.text}")
    page.write_text(text, "utf-8", newline="\n")


def take_pictures(reader, language, browser):
    page = browser.new_page(viewport={"width": WIDTH, "height": 300}, locale=language)

    def take(name):
        picture = Image.open(io.BytesIO(page.screenshot(full_page=True)))
        # With a palette, the file is several times smaller.
        picture = picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1)
        picture.save(ROOT / f"docs/pictures/{name}.{language}.png", optimize=True)

    (report,) = reader.folder.glob("*.html")
    page.goto(report.as_uri())
    take("report")

    (draft,) = [
        block for block in reader.blocks if block.language == "text" and "file" in block.options
    ]
    with reader.server() as server:
        page.goto(f"{server.url}{language}/")
        page.get_by_role("combobox").fill("lascaux cave")
        page.get_by_role("option").first.click()
        page.get_by_role("heading", name="Lascaux, Grotte de").wait_for()
        page.wait_for_load_state()
        take("concept")

        page.goto(f"{server.url}{language}/check")
        page.locator("textarea").fill(draft.text)
        page.locator("#check .toolbar .primary").click()
        page.locator(".record").first.wait_for()
        take("check")


def main():
    for page in GUIDES.values():
        with tempfile.TemporaryDirectory() as clone:
            write_outputs(Reader(page, Path(clone)), page)
    chromium = shutil.which("chromium") or sys.exit("There is no chromium on the PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        for language in sys.argv[1:] or PAGES:
            with tempfile.TemporaryDirectory() as clone:
                reader = Reader(PAGES[language], Path(clone))
                write_outputs(reader, PAGES[language])
                take_pictures(reader, language, browser)


if __name__ == "__main__":
    main()
