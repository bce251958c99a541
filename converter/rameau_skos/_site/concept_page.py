"""What a concept's page shows, taken from the graph."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.iris import is_iri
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
    TYPE,
    Description,
    Literal,
    Term,
)
from rameau_skos._site.atlas import Atlas
from rameau_skos._vocabulary.concepts import Concept

_NOTES = ("definition", "scopeNote", "note", "historyNote", "changeNote", "example")
_MATCHES = {
    "exactMatch": "Same concept",
    "closeMatch": "Close match",
    "broadMatch": "Broader match",
    "narrowMatch": "Narrower match",
    "relatedMatch": "Related match",
}
# They lead to the concept's own helper nodes.
_HELPER_LINKS = {
    *(MADS + name for name in ("elementList", "componentList", "hasSource")),
    *(RS + name for name in ("equivalent", "noEquivalent", "consultedInVain")),
    *(PREFIXES["rdf"] + name for name in ("first", "rest")),
    PREFIXES["geosparql"] + "hasGeometry",
    DCTERMS + "temporal",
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


class Entry:
    def __init__(self, atlas: Atlas, concept: Concept, language: str) -> None:
        self._atlas = atlas
        self._language = language
        self.concept = concept
        self.about = atlas.about(concept.uri)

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
        return self._atlas.filed(filter(None, map(self._atlas.concepts.get, uris)))

    def related(self) -> list[Concept]:
        return self.linked(SKOS + "related", RDFS + "seeAlso")

    def successors(self) -> list[Concept]:
        return self.linked(DCTERMS + "isReplacedBy")

    def containers(self) -> list[Concept]:
        return self.linked(SCHEMA + "containedInPlace", RS + "subdivides")

    def subdivisions(self) -> list[Concept]:
        """Those that are neither periods nor places within it."""
        every = self._atlas.subdivided.get(self.concept.label, ())
        return [c for c in every if c.container != self.concept.uri and not _has_period(c)]

    def unresolved(self) -> list[Literal]:
        return self.literals(DCTERMS + "relation")

    def terms(self, name: str) -> list[str]:
        """The labels of the values of one of our code lists."""
        return sorted(self._label(uri) or uri for uri in self._nodes(RS + name))

    def text(self, name: str) -> str:
        return _text(self.about, DCTERMS + name)

    def pages(self) -> list[str]:
        return [uri for uri in self._nodes(RDFS + "seeAlso") if uri not in self._atlas.concepts]

    def sources(self) -> list[Reference]:
        found = []
        for node in map(self._atlas.about, self._nodes(MADS + "hasSource")):
            url = next((_plain(value) for value in node.get(SCHEMA + "url", ())), None)
            text = _text(node, MADS + "citationSource") or url or ""
            found.append(Reference(text, url, _text(node, RS + "consultedOn")))
        notes = self.literals(SKOS + "editorialNote")
        return found or [Reference(note.text, language=note.language) for note in notes]

    def equivalents(self) -> Iterator[tuple[str, Reference]]:
        """Each under the name of its file, or else of its relation."""
        shown = set()
        for predicate in ("equivalent", "noEquivalent"):
            for node in map(self._atlas.about, self._nodes(RS + predicate)):
                url = next((_plain(value) for value in node.get(SCHEMA + "url", ())), None)
                shown.add(url)
                reference = Reference(
                    _text(node, LABEL) or url or "", url, _text(node, RS + "consultedOn")
                )
                yield _text(node, RS + "authorityFile") or "Close match", reference
        for name, words in _MATCHES.items():
            for uri in self._nodes(SKOS + name):
                if uri not in shown:
                    yield words, Reference(self._label(uri) or uri, uri)

    def position(self) -> tuple[float, float] | None:
        try:
            latitude, longitude = (float(_text(self.about, GEO + name)) for name in ("lat", "long"))
        except ValueError:
            return None
        return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None

    def timeline(self) -> Timeline | None:
        """The periods of this place, or of the place that this is a period of."""
        head, is_subdivided, _ = self.concept.label.partition(" -- ")
        if is_subdivided and not _has_period(self.concept):
            return None
        every = filter(_has_period, self._atlas.subdivided.get(head, ()))
        periods = [self._period(concept) for concept in every]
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
        nodes = self._atlas.about(concept.uri).get(DCTERMS + "temporal", [""])
        node = self._atlas.about(_plain(nodes[0]))
        years = (_text(node, f"{RS}{end}Year") for end in ("start", "end"))
        start, end = (int(year) if re.fullmatch("-?[0-9]{1,6}", year) else None for year in years)
        return Period(concept, start, end)

    def as_rdf(self, syntax: str) -> str:
        """With its helper nodes."""
        descriptions: list[Description] = []
        waiting, seen = [self.concept.uri], {self.concept.uri}
        for subject in waiting:
            about = self._atlas.about(subject) if descriptions else self.about
            statements = [
                (predicate, value)
                for predicate in sorted(
                    about,
                    key=lambda predicate: (predicate != TYPE, SKOS not in predicate, predicate),
                )
                for value in sorted(
                    about[predicate], key=lambda value: (SKOS not in repr(value), repr(value))
                )
                # Another publisher's file can hold what these syntaxes could not write.
                if (is_iri(value) if isinstance(value, str) else predicate != TYPE)
            ]
            descriptions += [Description(subject, statements)] if statements else []
            nodes = [
                v
                for predicate, v in statements
                if predicate in _HELPER_LINKS and isinstance(v, str)
            ]
            waiting += [node for node in nodes if node not in seen]
            seen.update(nodes)
        file = io.BytesIO()
        syntaxes.write(descriptions, syntax, PREFIXES, file)
        return file.getvalue().decode()

    def _nodes(self, predicate: str) -> list[str]:
        nodes = (value for value in self.about.get(predicate, ()) if isinstance(value, str))
        return sorted(nodes, key=lambda iri: (len(iri), iri))  # which puts -10 after -9

    def _label(self, uri: str) -> str:
        return text_in(self._atlas.about(uri), self._language, LABEL, SKOS + "prefLabel")


def text_in(about: dict[str, list[Term]], language: str, *predicates: str) -> str:
    texts = [
        value
        for predicate in predicates
        for value in about.get(predicate, ())
        if isinstance(value, Literal)
    ]
    best = min(texts, key=lambda text: (text.language != language, text.text), default=None)
    return best.text if best else ""


def _has_period(concept: Concept) -> bool:
    return any(part.kind == "period" for part in concept.loose_parts)


def _plain(value: Term) -> str:
    return value if isinstance(value, str) else value.text


def _text(about: dict[str, list[Term]], predicate: str) -> str:
    return min(map(_plain, about.get(predicate, ())), default="")
