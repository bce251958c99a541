"""What a concept's page shows, taken from the graph."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from rameau_skos._model.heading import spell
from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.labels import LABELS, best_tag
from rameau_skos._rdf.terms import (
    DCTERMS,
    LABEL,
    MADS,
    PREFIXES,
    RDF,
    RDFS,
    RS,
    SCHEMA,
    SKOS,
    Block,
    Description,
    Literal,
    Term,
    is_blank,
    is_triple_term,
)
from rameau_skos._site.overview import facets_of, list_name, value_label
from rameau_skos._support.language import Language, Message, message
from rameau_skos._vocabulary.blocks import Properties, by_predicate
from rameau_skos._vocabulary.concepts import StoredConcept, nodes, periods_of, text_in
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.skos_reader import NOTES
from rameau_skos._vocabulary.whereabouts import position_of

_MATCHES = {
    SKOS + "exactMatch": message("Same concept"),
    SKOS + "closeMatch": message("Close match"),
    SKOS + "broadMatch": message("Broader match"),
    SKOS + "narrowMatch": message("Narrower match"),
    SKOS + "relatedMatch": message("Related match"),
    "http://xmlns.com/foaf/0.1/focus": message("What it stands for"),
}


class ShownCitation(NamedTuple):
    """A source or an equivalent."""

    text: str
    address: str | None = None
    detail: str = ""


class ShownValue(NamedTuple):
    label: str
    list: str | None  # the name of the list of the concepts that have it


class TimelineBar(NamedTuple):
    concept: StoredConcept
    left: float  # in per cent of the timeline
    width: float


class ConceptPage:
    def __init__(self, index: Index, concept: StoredConcept, language: Language) -> None:
        self._index = index
        self._language = language
        self.block = index.block(concept.uri)
        self._own = dict(self.block)
        self.concept = concept
        self.about = self.about_node(concept.uri)
        self.position = position_of(self.about)

    def about_node(self, node: str) -> Properties:
        return by_predicate(self._own[node]) if node in self._own else self._index.about(node)

    def literals(self, *predicates: str) -> list[Literal]:
        values = (value for predicate in predicates for value in self.about.get(predicate, ()))
        return sorted(
            (v for v in values if isinstance(v, Literal)), key=lambda v: (v.language or "", v.text)
        )

    def translations(self) -> list[Literal]:
        """Return the preferred labels in the other languages."""
        shown = self.concept.label_in(self._language)
        labels = sorted(self.concept.labels.items())
        return [Literal(text, tag or None) for tag, text in labels if text != shown]

    def variants(self) -> list[Literal]:
        preferred = {self.concept.label, *self.concept.labels.values()}
        forms = self.literals(SKOS + "prefLabel", SKOS + "altLabel")
        return self._readers_first([form for form in forms if form.text not in preferred])

    def notes(self) -> list[Literal]:
        return self._readers_first([note for name in NOTES for note in self.literals(SKOS + name)])

    def _readers_first(self, texts: list[Literal]) -> list[Literal]:
        best = best_tag([text.language or "" for text in texts] or [""], self._language)
        return sorted(texts, key=lambda text: (text.language or "") != best)

    def notes_elsewhere(self) -> list[str]:
        """Return the addresses of the notes that are documents, whose text is not here."""
        uris = (uri for name in NOTES for uri in self._nodes(SKOS + name))
        return [u for u in uris if not is_blank(u) and RDF + "value" not in self.about_node(u)]

    def notations(self) -> list[str]:
        return [notation.text for notation in self.literals(SKOS + "notation")]

    def values(self, facet: str) -> list[ShownValue]:
        """Return the concept's values of one of the facets that the statistics count."""
        is_counted = self.concept.state == "live" and self.concept.kind != "Reference"
        return [
            ShownValue(
                value_label(self._index, facet, value, self._language),
                list_name(facet, value) if is_counted else None,
            )
            for name, value in self._facets
            if name == facet and value
        ]

    @cached_property
    def _facets(self) -> list[tuple[str, str]]:
        return list(facets_of(self._index, self.concept, self.about))

    def linked(self, *predicates: str) -> list[StoredConcept]:
        return self._index.among(uri for each in predicates for uri in nodes(self.about, each))

    def elsewhere(self, relation: str) -> list[str]:
        """Return the targets of these links that the input does not describe, and have no page."""
        return self._index.not_among(nodes(self.about, SKOS + relation))

    def related(self) -> list[StoredConcept]:
        return self.linked(SKOS + "related", RDFS + "seeAlso")

    def successors(self) -> list[StoredConcept]:
        return self.linked(DCTERMS + "isReplacedBy")

    def containers(self) -> list[StoredConcept]:
        around = self._index.around(self.concept) if self._is_known_place else []
        if around and set(around) <= set(self.linked(SKOS + "broader")):
            around = []  # which the page shows already
        return list(dict.fromkeys(self.linked(RS + "subdivides") + around))

    def places_within(self) -> list[StoredConcept]:
        return self._index.within(self.concept) if self._is_known_place else []

    @property
    def _is_known_place(self) -> bool:
        """Tell whether "within" means something. In any thesaurus it would repeat "broader"."""
        concept = self.concept
        return concept.kind == "Place" or concept.is_stub or bool(concept.countries)

    def subdivisions(self) -> list[StoredConcept]:
        """Return the subdivided headings that are neither periods nor places within this one."""
        every = self._index.subdivisions(self.concept.label)
        return [c for c in every if not c.is_place_itself and not c.has_period]

    def unresolved(self) -> list[Literal]:
        """Return the headings of the links whose target is unknown."""
        return self.literals(DCTERMS + "relation")

    def terms(self, name: str) -> list[str]:
        """Return the labels of the concept's values in one of our code lists."""
        return sorted(self._label(uri) or uri for uri in self._nodes(RS + name))

    def text(self, name: str) -> str:
        return _text(self.about, DCTERMS + name)

    def pages(self) -> list[str]:
        """Return the addresses of the record in its own catalogue."""
        return [uri for uri in self._nodes(RDFS + "seeAlso") if not self._index.concept(uri)]

    def sources(self) -> list[ShownCitation]:
        """Return the cited sources, or in plain SKOS the editorial notes that stand for them."""
        cited = map(self.about_node, self._nodes(MADS + "hasSource"))
        found = [_citation(node, MADS + "citationSource") for node in cited]
        return found or [ShownCitation(note.text) for note in self.literals(SKOS + "editorialNote")]

    def equivalents(self) -> Iterator[tuple[Message | str, ShownCitation]]:
        """Yield each equivalent under the name of its authority file, or else of its relation."""
        shown = set()
        for predicate in ("equivalent", "noEquivalent"):
            for node in map(self.about_node, self._nodes(RS + predicate)):
                citation = _citation(node, LABEL)
                shown.add(citation.address)
                yield _text(node, RS + "authorityFile") or _MATCHES[SKOS + "closeMatch"], citation
        for predicate, words in _MATCHES.items():
            for uri in self._nodes(predicate):
                if uri not in shown:
                    yield words, ShownCitation(self._label(uri) or uri, uri)

    def timeline(self) -> tuple[int, int, list[TimelineBar]] | None:
        """Return the first year, the last year and the periods of this heading's place."""
        if self.concept.is_subdivided and not self.concept.has_period:
            return None
        every = self._index.subdivisions(spell(self.concept.head))
        spans = {other: self._years_of(other) for other in every if other.has_period}
        if not spans:
            return None
        years = [year for span in spans.values() for year in span if year is not None] or [0]
        first, last = min(years), max(years)
        # Open ends run into the margins.
        margin = max((last - first) * 0.08, 1)
        scale = 100 / (last - first + 2 * margin)

        def bar(concept: StoredConcept, start: float | None, end: float | None) -> TimelineBar:
            if start is None and end is None:
                return TimelineBar(concept, 0, 0)
            start = first - margin if start is None else start
            end = last + margin if end is None else end
            left, width = (start - first + margin) * scale, max((end - start) * scale, 0.8)
            return TimelineBar(concept, round(left, 1), round(width, 1))

        bars = [bar(concept, *span) for concept, span in spans.items()]
        return first, last, sorted(bars, key=lambda b: (not b.width, b.left, b.width))

    def _years_of(self, concept: StoredConcept) -> tuple[int | None, int | None]:
        periods = periods_of(self._index.block(concept.uri))
        return periods[0][1:] if periods else (None, None)

    def _nodes(self, predicate: str) -> list[str]:
        nodes = (value for value in self.about.get(predicate, ()) if isinstance(value, str))
        return sorted(nodes, key=lambda iri: (len(iri), iri))  # which puts -10 after -9

    def _label(self, uri: str) -> str:
        return text_in(self._index.about(uri), self._language, *LABELS)


def concept_as_rdf(index: Index, block: Block, syntax: str) -> str:
    """Write a concept with its helper nodes."""
    usable = index.facts.naming.prefixes
    writer = syntaxes.WRITERS[syntax]({name: PREFIXES[name] for name in PREFIXES if name in usable})
    descriptions = [
        # Another publisher's file can hold triple terms, which JSON-LD cannot write.
        Description(subject, [pair for pair in statements if not is_triple_term(pair[1])])
        for subject, statements in block
    ]
    return (writer.opening() + writer.piece(descriptions) + writer.closing).decode()


def _citation(node: Properties, predicate: str) -> ShownCitation:
    url = next(map(_plain, node.get(SCHEMA + "url", ())), None)
    return ShownCitation(_text(node, predicate) or url or "", url, _text(node, RS + "consultedOn"))


def _plain(value: Term) -> str:
    return value if isinstance(value, str) else value.text


def _text(about: Properties, predicate: str) -> str:
    return min(map(_plain, about.get(predicate, ())), default="")
