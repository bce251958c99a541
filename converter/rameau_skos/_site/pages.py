"""Fills the templates. A page's links are relative, so the site can stand under any path."""

import math
import re
from functools import partial
from pathlib import Path
from typing import Any

from markupsafe import Markup

from rameau_skos._model.identifiers import is_mistyped
from rameau_skos._model.kinds import kind_note
from rameau_skos._rdf.labels import DESCRIPTIONS, TITLES
from rameau_skos._rdf.terms import DCTERMS
from rameau_skos._site.concept_page import ConceptPage, concept_as_rdf
from rameau_skos._site.overview import FACETS, Bar, Overview
from rameau_skos._support.language import Language, figure, message, tr, using_language
from rameau_skos._support.templates import templates_in
from rameau_skos._vocabulary.concepts import StoredConcept, text_in
from rameau_skos._vocabulary.credits import credits_in
from rameau_skos._vocabulary.index import Index

ASSETS = Path(__file__).parent / "assets"
PAGE_SIZE = 300

_WEB_ADDRESS = re.compile(r"https?://[^\s/]\S*", re.IGNORECASE)


def _figure(number: float) -> str:
    """Write a number with narrow spaces in French, which a page can show and a console cannot."""
    return figure(number).replace(" ", "\u202f")


def _year(year: int) -> str:
    return tr("{year} BC", year=-year) if year < 0 else str(year)


def _filed(concepts: list[StoredConcept], language: str) -> list[StoredConcept]:
    """Sort anew a list that is in the order of the headings, if it shows translations."""
    if all(concept.label_in(language) == concept.label for concept in concepts):
        return concepts
    return sorted(concepts, key=lambda concept: concept.filing_key(language))


_TEMPLATES = templates_in(Path(__file__).parent / "templates")
_TEMPLATES.globals.update(
    figure=_figure, year=_year, filed=_filed, facets=FACETS, kind_note=kind_note
)
_TEMPLATES.tests["web_address"] = lambda text: bool(_WEB_ADDRESS.fullmatch(text or ""))
_TEMPLATES.tests["mistyped"] = is_mistyped
_TEMPLATES.policies["json.dumps_kwargs"]["separators"] = (",", ":")


class Pages:
    """The site in one language."""

    def __init__(self, index: Index, language: Language, *, is_static: bool) -> None:
        self._index = index
        self._letters = index.letters(language)
        self.language = language
        self.suffix = ".html" if is_static else ""
        scheme = index.about(index.facts.naming.scheme)
        title = text_in(scheme, language, *TITLES)
        self.title = title or message("Vocabulary").in_language(language)
        self._shared = {
            "index": index,
            "language": language,
            "is_static": is_static,
            "suffix": self.suffix,
            "site_title": self.title,
            "description": text_in(scheme, language, *DESCRIPTIONS),
            "licences": [
                uri for uri in scheme.get(DCTERMS + "license", ()) if isinstance(uri, str)
            ],
            "credits": credits_in(index),
            "has_map": index.has_coordinates(),
            "page_size": PAGE_SIZE,
            "letters": sorted(self._letters, key=lambda letter: (letter == "0", letter)),
        }

    def render(self, template: str, path: str, /, *, root: str | None = None, **values: Any) -> str:
        """Fill a template. `path` is that of the page, under the folder of its language."""
        root = "../" * (path.partition("?")[0].count("/") + 1) if root is None else root
        here = {"path": path, "root": root, "base": f"{root}{self.language}/", "page": template}
        with using_language(self.language):
            return _TEMPLATES.get_template(f"{template}.html").render(self._shared | here | values)

    def home(self, *, root: str | None = None, downloads: dict[str, str] | None = None) -> str:
        path = "index.html" if self.suffix else ""
        return self.render("home", path, root=root, downloads=downloads)

    def concept(self, concept: StoredConcept, *, root: str | None = None) -> str:
        entry = ConceptPage(self._index, concept, self.language)
        # Only "<" could end the script element that holds this.
        data = Markup(concept_as_rdf(self._index, entry.block, "jsonld").replace("<", "\\u003C"))
        path = f"concept/{concept.short_name}{self.suffix}"
        return self.render("concept", path, root=root, entry=entry, concept=concept, data=data)

    def preview(self, concept: StoredConcept) -> str:
        entry = ConceptPage(self._index, concept, self.language)
        return self.render("preview", "preview", entry=entry)

    def letter_pages(self) -> list[tuple[str, int]]:
        """Return the letter and the number of each page of the index from A to Z."""
        return [
            (letter, number)
            for letter, count in self._letters.items()
            for number in page_numbers(count)
        ]

    def letter(self, letter: str, number: int) -> str:
        starts = range(0, self._letters[letter], PAGE_SIZE)
        filed = partial(self._index.under_letter, letter, self.language)
        return self.render(
            "index",
            f"a-z/{letter}-{number}{self.suffix}",
            letter=letter,
            number=number,
            firsts=[filed(start, 1)[0] for start in starts],
            concepts=filed(starts[number - 1], PAGE_SIZE),
        )

    def counted(self, overview: Overview, bar: Bar, number: int) -> str:
        """Render one page of the list of what a bar counts."""
        entries, start = overview.entries(bar, self.language), (number - 1) * PAGE_SIZE
        concept = self._index.concept
        return self.render(
            "list",
            f"list/{bar.name}-{number}{self.suffix}",
            bar=bar,
            number=number,
            firsts=[concept(uri) for uri, _ in entries[::PAGE_SIZE]],
            entries=[(concept(uri), text) for uri, text in entries[start : start + PAGE_SIZE]],
        )


def page_numbers(entries: int) -> range:
    """Return the numbers of the pages that a list of this length takes."""
    return range(1, math.ceil(entries / PAGE_SIZE) + 1)
