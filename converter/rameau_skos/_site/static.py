"""Writes the concept pages, the index and the search as files that any web server can serve."""

import json
import shutil
from pathlib import Path

from rameau_skos._site.atlas import Atlas
from rameau_skos._site.pages import ASSETS, LANGUAGES, Pages
from rameau_skos._support.progress import Progress, counted


def write_site(atlas: Atlas, folder: Path, progress: Progress | None) -> None:
    def write(path: str, text: str) -> None:
        (folder / path).write_bytes(text.encode())

    (folder / "assets").mkdir(parents=True)
    for asset in ASSETS.iterdir():
        shutil.copyfile(asset, folder / "assets" / asset.name)
    # A script rather than JSON, which a browser would not fetch from a folder on disk.
    labels = [
        [atlas.ids[form.concept], form.text, *([] if form.is_heading else [form.concept.label])]
        for search in (atlas.search, atlas.search_others)
        for form in search.forms
    ]
    write(
        "assets/labels.js",
        f"window.labels = {json.dumps(labels, ensure_ascii=False, separators=(',', ':'))};\n",
    )

    for language in LANGUAGES:
        pages = Pages(atlas, language, is_static=True)
        for name in ("concept", "a-z"):
            (folder / language / name).mkdir(parents=True)
        write(f"{language}/index.html", pages.home())
        write(f"{language}/search.html", pages.render("search", "search.html", typed="", found=[]))
        for letter, number in pages.index_pages():
            write(f"{language}/a-z/{letter}-{number}.html", pages.index(letter, number))
        for concept in counted(atlas.in_order, f"Writing pages ({language})", progress):
            write(f"{language}/concept/{atlas.ids[concept]}.html", pages.concept(concept))
    write("index.html", Pages(atlas, LANGUAGES[0], is_static=True).home(root=""))
