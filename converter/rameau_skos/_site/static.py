"""Writes the concept pages, the index and the search as files that any web server can serve."""

import shutil
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from rameau_skos._documents.release_folder import STEM
from rameau_skos._site.overview import FACETS, Overview
from rameau_skos._site.pages import ASSETS, Pages, page_numbers
from rameau_skos._site.search_tables import search_scripts
from rameau_skos._support.file_names import entries_of
from rameau_skos._support.language import LANGUAGES, tr
from rameau_skos._support.run import Run
from rameau_skos._support.workers import in_order
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.index import Index

_CONCEPTS_IN_BATCH = 500
_SYNTAXES = {"ttl": "Turtle", "nt": "N-Triples", "rdf": "RDF/XML", "jsonld": "JSON-LD"}


def write_site(index: Index, folder: Path, run: Run) -> None:
    """Write the site inside a release. It takes the dumps along, so that it can be copied alone."""

    def write(path: str, text: str) -> None:
        (folder / path).write_bytes(text.encode())

    (folder / "assets").mkdir(parents=True)
    for asset in entries_of(ASSETS):
        shutil.copyfile(asset, folder / "assets" / asset.name)
    for name, script in search_scripts(index):
        write(f"assets/{name}.js", script)
    (folder / "downloads").mkdir()
    downloads = dict(_downloads(folder.parent))
    for name in downloads:
        shutil.copyfile(folder.parent / name, folder / "downloads" / name)

    overview = Overview(index)
    for language in LANGUAGES:
        pages = Pages(index, language, is_static=True)
        for name in ("concept", "a-z", "list"):
            (folder / language / name).mkdir(parents=True)
        write(f"{language}/index.html", pages.home(downloads=downloads))
        write(
            f"{language}/search.html",
            pages.render("search", "search.html", typed="", hits=[], near=[]),
        )
        for name in ("map", "statistics") if index.has_coordinates() else ("statistics",):
            write(f"{language}/{name}.html", pages.render(name, f"{name}.html", overview=overview))
        for bar in (bar for facet in FACETS for bar in overview.bars(facet, language)):
            for number in page_numbers(bar.size):
                path = f"{language}/list/{bar.name}-{number}.html"
                write(path, pages.counted(overview, bar, number))
        for letter, number in pages.letter_pages():
            write(f"{language}/a-z/{letter}-{number}.html", pages.letter(letter, number))
    write("index.html", Pages(index, "fr", is_static=True).home(root="", downloads=downloads))

    concepts = run.counted(index.concepts(), tr("Writing pages"))
    batches = iter(lambda: list(islice(concepts, _CONCEPTS_IN_BATCH)), [])
    list(in_order(partial(_write_concepts, index, folder), batches, run.jobs))


def _downloads(release: Path) -> Iterator[tuple[str, str]]:
    """Yield the smaller file of each syntax that the release has, with its title."""
    for suffix, title in _SYNTAXES.items():
        name = f"{STEM}.{suffix}"
        if (release / f"{name}.gz").exists():
            yield f"{name}.gz", f"{title} (gzip)"
        elif (release / name).exists():
            yield name, title


def _write_concepts(index: Index, folder: Path, concepts: list[StoredConcept]) -> None:
    for language in LANGUAGES:
        pages = Pages(index, language, is_static=True)
        for concept in concepts:
            path = folder / language / "concept" / f"{concept.short_name}.html"
            path.write_bytes(pages.concept(concept).encode())
