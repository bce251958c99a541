"""Fills the templates. A page's links are relative, so the site can stand under any path."""

import math
import re
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from rameau_skos._model.identifiers import is_mistyped
from rameau_skos._rdf.terms import DCTERMS, LABEL, SKOS
from rameau_skos._site.concept_page import ConceptPage
from rameau_skos._site.overview import Overview
from rameau_skos._support.language import Language, figure, tr, translated, using_language
from rameau_skos._vocabulary.concepts import Concept, text_in
from rameau_skos._vocabulary.credits import credits_in
from rameau_skos._vocabulary.index import Index

ASSETS = Path(__file__).parent / "assets"
LANGUAGES: tuple[Language, ...] = ("fr", "en")
OVERVIEWS = ("map", "statistics")
PAGE_SIZE = 300
DOWNLOADS = {
    "vocabulary.ttl.gz": "Turtle",
    "vocabulary.nt.gz": "N-Triples",
    "vocabulary.rdf.gz": "RDF/XML",
    "vocabulary.jsonld.gz": "JSON-LD",
}

_WEB_ADDRESS = re.compile(r"https?://[^\s/]\S*", re.IGNORECASE)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(_=tr, translated=translated, figure=_figure, year=_year)
    environment.tests["web_address"] = lambda text: bool(_WEB_ADDRESS.fullmatch(text or ""))
    environment.tests["mistyped"] = is_mistyped
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    return environment


def _figure(number: float) -> str:
    return figure(number).replace(" ", "\u202f")


def _year(year: int) -> str:
    return tr("{year} BC", year=-year) if year < 0 else str(year)


class Pages:
    """The site in one language."""

    def __init__(self, index: Index, language: Language, *, is_static: bool) -> None:
        self._index = index
        self._letters = index.letters()
        self.language = language
        self.suffix = ".html" if is_static else ""
        scheme = index.about(index.facts.naming.scheme)
        self.title = text_in(scheme, language, DCTERMS + "title", SKOS + "prefLabel", LABEL)
        with using_language(language):
            self.title = self.title or tr("Vocabulary")
        self._shared = {
            "index": index,
            "language": language,
            "is_static": is_static,
            "suffix": self.suffix,
            "site_title": self.title,
            "description": text_in(scheme, language, DCTERMS + "description"),
            "licences": [
                uri for uri in scheme.get(DCTERMS + "license", ()) if isinstance(uri, str)
            ],
            "credits": credits_in(index),
            "has_map": index.has_coordinates(),
            "page_size": PAGE_SIZE,
            "letters": sorted(self._letters, key=lambda letter: (letter == "0", letter)),
        }

    def render(self, template: str, path: str, /, *, root: str | None = None, **values: Any) -> str:
        """`path` is the page's own, under the folder of its language."""
        root = "../" * (path.partition("?")[0].count("/") + 1) if root is None else root
        here = {"path": path, "root": root, "base": f"{root}{self.language}/", "page": template}
        with using_language(self.language):
            page = _environment().get_template(f"{template}.html")
            return page.render(self._shared | here | values)

    def home(self, *, root: str | None = None) -> str:
        return self.render(
            "home",
            f"index{self.suffix}" if self.suffix else "",
            root=root,
            largest=self._index.among(self._index.facts.largest),
            downloads=DOWNLOADS,
        )

    def overview(self, name: str, overview: Overview) -> str:
        """`name` is one of OVERVIEWS."""
        return self.render(name, f"{name}{self.suffix}", overview=overview)

    def concept(self, concept: Concept, *, root: str | None = None) -> str:
        entry = ConceptPage(self._index, concept, self.language)
        # Inside a script, only "<" could end it.
        data = Markup(entry.as_rdf("jsonld").replace("<", "\\u003C"))
        path = f"concept/{concept.short_name}{self.suffix}"
        return self.render("concept", path, root=root, entry=entry, concept=concept, data=data)

    def letter_pages(self) -> list[tuple[str, int]]:
        return [
            (letter, number)
            for letter, count in self._letters.items()
            for number in range(1, math.ceil(count / PAGE_SIZE) + 1)
        ]

    def letter(self, letter: str, number: int) -> str:
        starts = range(0, self._letters[letter], PAGE_SIZE)
        return self.render(
            "index",
            f"a-z/{letter}-{number}{self.suffix}",
            letter=letter,
            number=number,
            firsts=[self._index.under_letter(letter, start, 1)[0] for start in starts],
            concepts=self._index.under_letter(letter, starts[number - 1], PAGE_SIZE),
        )
