"""The public face of a concept."""

from typing import NamedTuple

from rameau_skos._rdf.labels import by_language
from rameau_skos._rdf.terms import DCTERMS, LABEL, SKOS
from rameau_skos._support.gathering import reachable
from rameau_skos._support.language import tr
from rameau_skos._vocabulary import concepts
from rameau_skos._vocabulary.skos_reader import NOTES
from rameau_skos._vocabulary.stored import StoredVocabulary
from rameau_skos._vocabulary.whereabouts import position_of

_MATCHES = ("exact", "close", "broad", "narrow", "related")


class Part(NamedTuple):
    """One part of a heading."""

    kind: str  # entry, inversion, qualifier, complement, topic, place, period or form
    text: str


class Period(NamedTuple):
    label: str
    start: int | None  # a year, -550 being 550 BC. None is an open or unknown end.
    end: int | None


class Match(NamedTuple):
    """A concept of another vocabulary."""

    kind: str  # exact, close, broad, narrow or related
    uri: str


class Concept:
    """A concept of a `Vocabulary`, which has to be open for its links to be read."""

    def __init__(self, _stored: StoredVocabulary, _concept: concepts.StoredConcept, /) -> None:
        self._stored = _stored
        self._concept = _concept

    @property
    def uri(self) -> str:
        return self._concept.uri

    @property
    def label(self) -> str:
        """Return the preferred label: the French one, if there are several."""
        return self._concept.label_in("fr")

    @property
    def labels(self) -> dict[str, str]:
        """Return the preferred label of each language tag, "" standing for no language."""
        about = self._stored.index.about(self.uri)
        return by_language(about.get(SKOS + "prefLabel", ())) or by_language(about.get(LABEL, ()))

    @property
    def notes(self) -> dict[str, list[str]]:
        """Return the texts of the notes, by their names in SKOS, such as "scopeNote"."""
        about = self._stored.index.about(self.uri)
        found = {name: concepts.texts(about, SKOS + name) for name in (*NOTES, "editorialNote")}
        return {name: sorted(texts) for name, texts in found.items() if texts}

    @property
    def notations(self) -> list[str]:
        return sorted(concepts.texts(self._stored.index.about(self.uri), SKOS + "notation"))

    @property
    def kind(self) -> str | None:
        """Return place, topic, period, genre, person, body, title or reference, if it is known."""
        return None if self._concept.kind == "Unknown" else self._concept.kind.lower()

    @property
    def within(self) -> list["Concept"]:
        """Return the places that it lies in, at any depth, the nearest first."""
        return [Concept(self._stored, place) for place in self._stored.index.around(self._concept)]

    @property
    def countries(self) -> list[str]:
        """Return the ISO 3166-1 codes of its countries. The record of a river can name several."""
        return list(self._concept.countries)

    @property
    def country(self) -> str | None:
        """Return the ISO 3166-1 code of its country, if it has just one."""
        return self.countries[0] if len(self.countries) == 1 else None

    @property
    def position(self) -> tuple[float, float] | None:
        """Return the latitude and the longitude."""
        return position_of(self._stored.index.about(self.uri))

    @property
    def identifier(self) -> str | None:
        """Return the record number."""
        return self._concept.identifier or None

    @property
    def is_stub(self) -> bool:
        """Tell whether the concept is known only from the links that lead to it."""
        return self._concept.is_stub

    @property
    def is_deprecated(self) -> bool:
        return self._concept.is_deprecated

    @property
    def variants(self) -> list[str]:
        """Return the alternative labels, and the preferred ones in other languages."""
        about = self._stored.index.about(self.uri)
        others = [text for text in concepts.texts(about, SKOS + "prefLabel") if text != self.label]
        return sorted({*others, *concepts.texts(about, SKOS + "altLabel")})

    @property
    def parts(self) -> list[Part]:
        return [Part(part.kind, part.text) for part in self._concept.parts]

    @property
    def periods(self) -> list[Period]:
        """Return the periods in the heading."""
        block = self._stored.index.block(self.uri)
        return [Period(*period) for period in concepts.periods_of(block)]

    @property
    def matches(self) -> list[Match]:
        about = self._stored.index.about(self.uri)
        return [
            Match(kind, uri)
            for kind in _MATCHES
            for uri in concepts.nodes(about, f"{SKOS}{kind}Match")
        ]

    @property
    def broader(self) -> list["Concept"]:
        return self._linked(SKOS + "broader")

    @property
    def narrower(self) -> list["Concept"]:
        return self._linked(SKOS + "narrower")

    @property
    def related(self) -> list["Concept"]:
        return self._linked(SKOS + "related")

    @property
    def replaced_by(self) -> list["Concept"]:
        return self._linked(DCTERMS + "isReplacedBy")

    def ancestors(self) -> list["Concept"]:
        """Return the broader concepts at any distance, the nearest first."""
        return list(reachable([self], lambda concept: concept.broader))[1:]

    def descendants(self) -> list["Concept"]:
        """Return the narrower concepts at any distance, the nearest first."""
        return list(reachable([self], lambda concept: concept.narrower))[1:]

    def _linked(self, predicate: str) -> list["Concept"]:
        index = self._stored.index
        uris = concepts.nodes(index.about(self.uri), predicate)
        found = [*index.among(uris), *map(concepts.undescribed, index.not_among(uris))]
        return [Concept(self._stored, concept) for concept in found]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Concept) and other.uri == self.uri

    def __hash__(self) -> int:
        return hash(self.uri)

    def __repr__(self) -> str:
        label = self.label or tr("no label")
        state = "" if self._concept.state == "live" else f", {self._concept.state}"
        return f"<Concept {self.identifier or self.uri}: {label}{state}>"

    def _repr_html_(self) -> str:
        from rameau_skos._api import notebook

        facts = {
            "URI": [self.uri],
            tr("Number"): [self.identifier] if self.identifier else [],
            tr("Variants"): self.variants,
            tr("Within"): [other.label for other in self.within],
            tr("Broader"): [other.label for other in self.broader],
            tr("Narrower"): [other.label for other in self.narrower],
            tr("Related"): [other.label for other in self.related],
            tr("Replaced by"): [other.label for other in self.replaced_by],
        }
        rows = [(name, notebook.listed(values)) for name, values in facts.items() if values]
        return notebook.table(self.label, (), rows)
