"""The vocabulary at a glance: its counts as bar charts, the lists that they count, and a map."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from rameau_skos._mapping.term_labels import labelled_terms
from rameau_skos._model.countries import country_name
from rameau_skos._model.kinds import KIND_NAMES
from rameau_skos._rdf.labels import LABELS
from rameau_skos._rdf.terms import LABEL, PROJECT, RS, SKOS, Literal
from rameau_skos._support.language import Language, message
from rameau_skos._vocabulary.blocks import Properties, by_predicate
from rameau_skos._vocabulary.concepts import StoredConcept, nodes, text_in
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.whereabouts import Position, position_of

# The title of each chart.
FACETS = {
    "subject": message("Concepts by kind of subject"),
    "kind": message("Places by kind"),
    "country": message("Concepts by country"),
    "domain": message("Concepts by domain"),
    "collection": message("Concepts by collection"),
    "language": message("Headings and variants by language"),
}
_MAP_FILTERS = ("country", "kind")
_UNSTATED = {"": message("No country"), "und": message("Undetermined")}


class Bar(NamedTuple):
    facet: str
    value: str
    label: str
    size: int

    @property
    def name(self) -> str:
        return list_name(self.facet, self.value)


class Overview:
    """What the named query `statistics` counts, listed without waiting for a store."""

    def __init__(self, index: Index) -> None:
        self._index = index
        # The concepts that have each value, and under a language each with one of its labels.
        self._lists: dict[tuple[str, str], list[tuple[str, str]]] = {}
        self._located: list[tuple[StoredConcept, Position, list[str]]] = []
        self.places = 0
        for concept in index.live_concepts():
            self.places += concept.may_be_place
            about = index.about(concept.uri)
            values = list(facets_of(index, concept, about))
            for pair in values:
                self._lists.setdefault(pair, []).append((concept.uri, ""))
            for label in {*about.get(SKOS + "prefLabel", ()), *about.get(SKOS + "altLabel", ())}:
                if isinstance(label, Literal) and label.language:
                    pair = "language", label.language.lower()
                    self._lists.setdefault(pair, []).append((concept.uri, label.text))
            if position := position_of(about):
                names = [list_name(*pair) for pair in values if pair[0] in _MAP_FILTERS]
                self._located.append((concept, position, names))
        if not any(facet == "country" and value for facet, value in self._lists):
            self._lists.pop(("country", ""), None)
        if {value for facet, value in self._lists if facet == "subject"} == {"place"}:
            del self._lists["subject", "place"]
        self.counts = {facet: Counter[str]() for facet in FACETS}
        for (facet, value), entries in self._lists.items():
            self.counts[facet][value] = len(entries)
        self._named = {list_name(*pair): pair for pair in self._lists}
        self.entries = lru_cache(8)(self._entries)
        self._ranks = lru_cache(2)(self._filing_ranks)

    def bar(self, name: str, language: Language) -> Bar | None:
        """Return the bar whose list has this name."""
        if not (pair := self._named.get(name)):
            return None
        return Bar(*pair, value_label(self._index, *pair, language), len(self._lists[pair]))

    def bars(self, facet: str, language: Language) -> list[Bar]:
        """Return a chart's bars, the longest first, and last that of the concepts with no value."""
        bars = (self.bar(list_name(facet, value), language) for value in self.counts[facet])
        return sorted(filter(None, bars), key=lambda bar: (not bar.value, -bar.size, bar.value))

    def _entries(self, bar: Bar, language: Language) -> list[tuple[str, str]]:
        """Return what a bar counts, in filing order."""
        ranks = self._ranks(language)
        entries = self._lists[bar.facet, bar.value]
        return sorted(entries, key=lambda entry: (ranks.get(entry[0], len(ranks)), entry))

    def _filing_ranks(self, language: Language) -> dict[str, int]:
        query = "SELECT uri FROM filing WHERE language IN ('', ?) ORDER BY key, uri"
        return {uri: rank for rank, (uri,) in enumerate(self._index.rows(query, language))}

    def points(self, language: Language) -> list[tuple[float, float, str, str, list[str]]]:
        """Return each located place's longitude, latitude, short name, label and lists."""
        points = []
        for concept, (latitude, longitude), names in self._located:
            label = f"{concept.label_in(language)} {self._index.distinguishing_number(concept)}"
            point = round(longitude, 4), round(latitude, 4)
            points.append((*point, concept.short_name, label.rstrip(), names))
        return points

    def map_filter(self, facet: str, language: Language) -> list[Bar]:
        """Return the values of a facet that some located place has."""
        on_map = {name for _, _, names in self._located for name in names}
        return [bar for bar in self.bars(facet, language) if bar.name in on_map]


def facets_of(index: Index, concept: StoredConcept, about: Properties) -> Iterator[tuple[str, str]]:
    """Yield the facet and the value of each list of concepts that a live concept is in."""
    values = {
        "subject": [] if concept.kind in ("Unknown", "Reference") else [concept.kind.lower()],
        "kind": nodes(about, RS + "placeKind"),
        "country": concept.countries or [""],
        "domain": nodes(about, RS + "domain"),
        "collection": index.collections_of(concept),
    }
    return ((facet, value) for facet in values for value in dict.fromkeys(values[facet]))


@lru_cache(4096)
def list_name(facet: str, value: str) -> str:
    """Name the list of a value, as in "country-fr", in a way that is safe for a file."""
    code = value.swapcase() if facet == "country" else value.removeprefix(f"{PROJECT}{facet}/")
    if not re.fullmatch("[a-z0-9-]{0,40}", code):
        code = hashlib.sha256(value.encode()).hexdigest()[:16]
    return f"{facet}-{code or 'none'}"


def value_label(index: Index, facet: str, value: str, language: Language) -> str:
    """Put a value into words. A language keeps its tag, which the browser can name."""
    if value in _UNSTATED:
        return _UNSTATED[value].in_language(language)
    if facet == "subject":
        return KIND_NAMES[value.title()].in_language(language)
    if facet == "country":
        return country_name(value, language)
    if label := text_in(by_predicate(labelled_terms().get(value, ())), language, LABEL):
        code = value.rpartition("/")[2]
        return f"{code} {label}" if facet == "domain" else label[0].upper() + label[1:]
    return text_in(index.about(value), language, *LABELS) or value
