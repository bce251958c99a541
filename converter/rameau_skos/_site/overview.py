"""The vocabulary at a glance: its counts as bar charts, and its located places on a map."""

from collections import Counter

from rameau_skos._mapping.term_labels import labelled_terms
from rameau_skos._model.countries import country_name
from rameau_skos._rdf.terms import LABEL, RS, SKOS, Literal
from rameau_skos._vocabulary.blocks import by_predicate
from rameau_skos._vocabulary.concepts import nodes, text_in
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.whereabouts import countries_of, position_of


class Overview:
    """The counts of the named query `statistics`, made without waiting for a store."""

    def __init__(self, index: Index) -> None:
        self.counts: dict[str, Counter[str]] = {
            name: Counter() for name in ("kind", "country", "domain", "language")
        }
        # The longitude, the latitude, the short name and the label of each located place.
        self.points: list[tuple[float, float, str, str]] = []
        for concept in index.live_concepts():
            about = index.about(concept.uri)
            labels = {*about.get(SKOS + "prefLabel", ()), *about.get(SKOS + "altLabel", ())}
            tags = (label.language for label in labels if isinstance(label, Literal))
            self.counts["kind"].update(nodes(about, RS + "placeKind"))
            self.counts["country"].update(countries_of(about))
            self.counts["domain"].update(nodes(about, RS + "domain"))
            self.counts["language"].update(tag.lower() for tag in tags if tag)
            if position := position_of(about):
                latitude, longitude = (round(degrees, 4) for degrees in position)
                label = f"{concept.label} {index.distinguishing_number(concept)}".rstrip()
                self.points.append((longitude, latitude, concept.short_name, label))

    def bars(self, name: str, language: str) -> list[tuple[str, int, float]]:
        """Return the label, the count and the width in per cent of each bar, the longest first."""
        counts = self.counts[name]
        most = max(counts.values(), default=1)
        return [
            (_label(name, value, language), count, round(max(100 * count / most, 0.5), 1))
            for value, count in sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
        ]


def _label(name: str, value: str, language: str) -> str:
    if name == "country":
        return country_name(value, language)
    label = text_in(by_predicate(labelled_terms().get(value, ())), language, LABEL)
    code = value.rpartition("/")[2]
    return f"{code} {label}" if name == "domain" else label[:1].upper() + label[1:] or value
