"""Writes the concept pages, the index and the search as files that any web server can serve."""

import shutil
from functools import partial
from itertools import islice
from pathlib import Path

from rameau_skos._site import search_data
from rameau_skos._site.overview import Overview
from rameau_skos._site.pages import ASSETS, DOWNLOADS, LANGUAGES, OVERVIEWS, Pages
from rameau_skos._support.file_names import entries_of
from rameau_skos._support.language import tr
from rameau_skos._support.run import Run
from rameau_skos._support.workers import in_order
from rameau_skos._vocabulary.concepts import Concept
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.matching.lexicon import Lexicon

_CONCEPTS_IN_BATCH = 500


def write_site(index: Index, folder: Path, run: Run) -> None:
    """`folder` is in a release, whose dumps it takes along so that it can be copied alone."""

    def write(path: str, text: str) -> None:
        (folder / path).write_bytes(text.encode())

    (folder / "assets").mkdir(parents=True)
    for asset in entries_of(ASSETS):
        shutil.copyfile(asset, folder / "assets" / asset.name)
    lexicon = Lexicon(index)
    write("assets/labels.js", search_data.labels_script(lexicon))
    write("assets/numbers.js", search_data.numbers_script(lexicon))
    (folder / "downloads").mkdir()
    for name in DOWNLOADS:
        shutil.copyfile(folder.parent / name, folder / "downloads" / name)

    overview = Overview(index)
    for language in LANGUAGES:
        pages = Pages(index, language, is_static=True)
        for name in ("concept", "a-z"):
            (folder / language / name).mkdir(parents=True)
        write(f"{language}/index.html", pages.home())
        write(f"{language}/search.html", pages.render("search", "search.html", typed="", found=[]))
        for name in OVERVIEWS:
            write(f"{language}/{name}.html", pages.overview(name, overview))
        for letter, number in pages.letter_pages():
            write(f"{language}/a-z/{letter}-{number}.html", pages.letter(letter, number))
    write("index.html", Pages(index, LANGUAGES[0], is_static=True).home(root=""))

    concepts = run.counted(index.concepts(), tr("Writing pages"))
    batches = iter(lambda: list(islice(concepts, _CONCEPTS_IN_BATCH)), [])
    list(in_order(partial(_write_concepts, index, folder), batches, run.jobs))


def _write_concepts(index: Index, folder: Path, concepts: list[Concept]) -> None:
    for language in LANGUAGES:
        pages = Pages(index, language, is_static=True)
        for concept in concepts:
            path = folder / language / "concept" / f"{concept.short_name}.html"
            path.write_bytes(pages.concept(concept).encode())
