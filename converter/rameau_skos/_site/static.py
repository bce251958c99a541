"""Writes the concept pages, the index and the search as files that any web server can serve."""

import json
import shutil
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from rameau_skos._documents.release_folder import STEM
from rameau_skos._model.identifiers import Key, possible_keys, uri_key
from rameau_skos._site.overview import Overview
from rameau_skos._site.pages import ASSETS, Pages
from rameau_skos._support.file_names import entries_of
from rameau_skos._support.language import LANGUAGES, tr
from rameau_skos._support.run import Run
from rameau_skos._support.workers import in_order
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.matching.lexicon import Lexicon, looks_like_identifier
from rameau_skos._vocabulary.matching.search import Search

_CONCEPTS_IN_BATCH = 500
_SYNTAXES = {"ttl": "Turtle", "nt": "N-Triples", "rdf": "RDF/XML", "jsonld": "JSON-LD"}


def write_site(index: Index, folder: Path, run: Run) -> None:
    """Write the site inside a release. It takes the dumps along, so that it can be copied alone."""

    def write(path: str, text: str) -> None:
        (folder / path).write_bytes(text.encode())

    (folder / "assets").mkdir(parents=True)
    for asset in entries_of(ASSETS):
        shutil.copyfile(asset, folder / "assets" / asset.name)
    lexicon = Lexicon(index)
    write("assets/labels.js", _labels_script(lexicon))
    write("assets/numbers.js", _numbers_script(lexicon))
    (folder / "downloads").mkdir()
    downloads = dict(_downloads(folder.parent))
    for name in downloads:
        shutil.copyfile(folder.parent / name, folder / "downloads" / name)

    overview = Overview(index)
    for language in LANGUAGES:
        pages = Pages(index, language, is_static=True)
        for name in ("concept", "a-z"):
            (folder / language / name).mkdir(parents=True)
        write(f"{language}/index.html", pages.home(downloads=downloads))
        write(f"{language}/search.html", pages.render("search", "search.html", typed="", found=[]))
        for name in ("map", "statistics"):
            write(f"{language}/{name}.html", pages.render(name, f"{name}.html", overview=overview))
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


def _labels_script(lexicon: Lexicon) -> str:
    """List every label for static-search.js, which names the columns, in the order of results."""
    rows = []
    for text, concept, is_heading in Search(lexicon).all_forms():
        row = [
            concept.short_name,
            text,
            "" if is_heading else concept.label,
            lexicon.index.distinguishing_number(concept),
            "" if concept.state == "live" else concept.state,
        ]
        while not row[-1]:
            row.pop()
        rows.append(row)
    return _script("labels", rows)


def _numbers_script(lexicon: Lexicon) -> str:
    """List the short name of the concept that each key finds, and each other identifier."""
    query = "SELECT DISTINCT number FROM number WHERE instr(number, ':') ORDER BY 1"
    by_key = ((key, lexicon.found_by(Key(key))) for (key,) in lexicon.index.rows(query))
    by_name = ((name, lexicon.identified(name)) for name in _other_identifiers(lexicon))
    tables = {
        "keys": {key: concept.short_name for key, concept in by_key if concept},
        "names": {name: concept.short_name for name, concept in by_name if concept},
    }
    return _script("numbers", tables)


def _other_identifiers(lexicon: Lexicon) -> Iterator[str]:
    """Yield the identifiers that are more than a spelling of a live concept's key."""
    for concept in lexicon.index.concepts():
        key = uri_key(concept.uri, known_only=True)
        names = (concept.short_name, concept.uri, concept.identifier)
        for name in filter(looks_like_identifier, names):
            if concept.state != "live" or possible_keys(name)[:1] != [key]:
                yield name


def _script(name: str, content: object) -> str:
    """Wrap data in a script, since a browser would not fetch JSON from a disk."""
    return f"window.{name} = {json.dumps(content, ensure_ascii=False, separators=(',', ':'))};\n"
