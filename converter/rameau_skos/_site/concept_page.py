"""What a concept's page shows, taken from the graph."""

from collections.abc import Iterator
from typing import NamedTuple

from rameau_skos._model.heading import spell
from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.terms import (
    DCTERMS,
    GEO,
    LABEL,
    MADS,
    PREFIXES,
    RDFS,
    RS,
    SCHEMA,
    SKOS,
    Description,
    Literal,
    Term,
    is_triple_term,
)
from rameau_skos._support.language import english, tr, translated
from rameau_skos._vocabulary.blocks import About, by_predicate
from rameau_skos._vocabulary.concepts import Concept, nodes, periods_of, text_in
from rameau_skos._vocabulary.index import Index

_NOTES = ("definition", "scopeNote", "note", "historyNote", "changeNote", "example")
_MATCHES = {
    "exactMatch": english("Same concept"),
    "closeMatch": english("Close match"),
    "broadMatch": english("Broader match"),
    "narrowMatch": english("Narrower match"),
    "relatedMatch": english("Related match"),
}


class Reference(NamedTuple):
    """A source or an equivalent."""

    text: str
    address: str | None = None
    detail: str = ""
    language: str | None = None


class Period(NamedTuple):
    concept: Concept
    start: int | None  # None is an open end
    end: int | None
    left: float = 0  # in per cent of the timeline
    width: float = 0


class Timeline(NamedTuple):
    first: int
    last: int
    periods: list[Period]


class ConceptPage:
    def __init__(self, index: Index, concept: Concept, language: str) -> None:
        self._index = index
        self._language = language
        self._block = index.block(concept.uri)
        self._own = dict(self._block)
        self.concept = concept
        self.about = self.about_node(concept.uri)

    def about_node(self, node: str) -> About:
        return by_predicate(self._own[node]) if node in self._own else self._index.about(node)

    def literals(self, *predicates: str) -> list[Literal]:
        values = (value for predicate in predicates for value in self.about.get(predicate, ()))
        return sorted(
            (v for v in values if isinstance(v, Literal)), key=lambda v: (v.language or "", v.text)
        )

    def variants(self) -> list[Literal]:
        forms = self.literals(SKOS + "prefLabel", SKOS + "altLabel")
        others = [form for form in forms if form.text != self.concept.label]
        return sorted(others, key=lambda form: form.language != "fr")

    def notes(self) -> list[Literal]:
        return [note for name in _NOTES for note in self.literals(SKOS + name)]

    def linked(self, *predicates: str) -> list[Concept]:
        uris = {uri for predicate in predicates for uri in self._nodes(predicate)}
        return self._index.among(uris)

    def elsewhere(self, relation: str) -> list[str]:
        """The targets of these links that have no page, since the input does not describe them."""
        return self._index.not_among(nodes(self.about, SKOS + relation))

    def related(self) -> list[Concept]:
        return self.linked(SKOS + "related", RDFS + "seeAlso")

    def successors(self) -> list[Concept]:
        return self.linked(DCTERMS + "isReplacedBy")

    def containers(self) -> list[Concept]:
        return self.linked(SCHEMA + "containedInPlace", RS + "subdivides")

    def subdivisions(self) -> list[Concept]:
        """Those that are neither periods nor places within it."""
        every = self._index.subdivisions(self.concept.label)
        return [c for c in every if c.container != self.concept.uri and not c.has_period]

    def unresolved(self) -> list[Literal]:
        return self.literals(DCTERMS + "relation")

    def terms(self, name: str) -> list[str]:
        """The labels of the values of one of our code lists."""
        return sorted(self._label(uri) or uri for uri in self._nodes(RS + name))

    def text(self, name: str) -> str:
        return _text(self.about, DCTERMS + name)

    def pages(self) -> list[str]:
        return [uri for uri in self._nodes(RDFS + "seeAlso") if not self._index.concept(uri)]

    def sources(self) -> list[Reference]:
        found = []
        for node in map(self.about_node, self._nodes(MADS + "hasSource")):
            url = next((_plain(value) for value in node.get(SCHEMA + "url", ())), None)
            text = _text(node, MADS + "citationSource") or url or ""
            found.append(Reference(text, url, _text(node, RS + "consultedOn")))
        notes = self.literals(SKOS + "editorialNote")
        return found or [Reference(note.text, language=note.language) for note in notes]

    def equivalents(self) -> Iterator[tuple[str, Reference]]:
        """Each under the name of its file, or else of its relation."""
        shown = set()
        for predicate in ("equivalent", "noEquivalent"):
            for node in map(self.about_node, self._nodes(RS + predicate)):
                url = next((_plain(value) for value in node.get(SCHEMA + "url", ())), None)
                shown.add(url)
                reference = Reference(
                    _text(node, LABEL) or url or "", url, _text(node, RS + "consultedOn")
                )
                yield _text(node, RS + "authorityFile") or tr("Close match"), reference
        for name, words in _MATCHES.items():
            for uri in self._nodes(SKOS + name):
                if uri not in shown:
                    yield translated(words), Reference(self._label(uri) or uri, uri)

    def position(self) -> tuple[float, float] | None:
        try:
            latitude, longitude = (float(_text(self.about, GEO + name)) for name in ("lat", "long"))
        except ValueError:
            return None
        return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None

    def timeline(self) -> Timeline | None:
        """The periods of this place, or of the place that this is a period of."""
        concept = self.concept
        if concept.is_subdivided and not concept.has_period:
            return None
        every = self._index.subdivisions(spell(concept.head))
        periods = [self._period(other) for other in every if other.has_period]
        if not periods:
            return None
        years = [year for period in periods for year in period[1:3] if year is not None] or [0]
        first, last = min(years), max(years)
        # Open ends run into the margins.
        margin = max((last - first) * 0.08, 1)

        def placed(period: Period) -> Period:
            if period.start is None and period.end is None:
                return period
            start = first - margin if period.start is None else period.start
            end = last + margin if period.end is None else period.end
            scale = 100 / (last - first + 2 * margin)
            left, width = (start - first + margin) * scale, max((end - start) * scale, 0.8)
            return period._replace(left=round(left, 1), width=round(width, 1))

        ordered = sorted(map(placed, periods), key=lambda p: (not p.width, p.left, p.width))
        return Timeline(first, last, ordered)

    def _period(self, concept: Concept) -> Period:
        _, start, end = next(iter(periods_of(self._index.block(concept.uri))), ("", None, None))
        return Period(concept, start, end)

    def as_rdf(self, syntax: str) -> str:
        """With its helper nodes."""
        writer = syntaxes.WRITERS[syntax](self._prefixes())
        descriptions = [
            # Another publisher's file can hold triple terms, which JSON-LD cannot write.
            Description(subject, [pair for pair in statements if not is_triple_term(pair[1])])
            for subject, statements in self._block
        ]
        return (writer.opening() + writer.piece(descriptions) + writer.closing).decode()

    def _prefixes(self) -> dict[str, str]:
        usable = self._index.facts.naming.prefixes
        return {name: iri for name, iri in PREFIXES.items() if name in usable}

    def _nodes(self, predicate: str) -> list[str]:
        nodes = (value for value in self.about.get(predicate, ()) if isinstance(value, str))
        return sorted(nodes, key=lambda iri: (len(iri), iri))  # which puts -10 after -9

    def _label(self, uri: str) -> str:
        return text_in(self._index.about(uri), self._language, LABEL, SKOS + "prefLabel")


def _plain(value: Term) -> str:
    return value if isinstance(value, str) else value.text


def _text(about: dict[str, list[Term]], predicate: str) -> str:
    return min(map(_plain, about.get(predicate, ())), default="")
