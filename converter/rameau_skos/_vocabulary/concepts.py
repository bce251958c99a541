"""The little that matching needs of each concept, gathered from a graph in any order."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import pyoxigraph
from pyoxigraph import NamedNode, Quad

from rameau_skos._mapping.inputs import Inputs
from rameau_skos._mapping.parts import PROPERTIES
from rameau_skos._model.heading import SUBDIVISIONS, Part, PartKind, spell
from rameau_skos._model.identifiers import BNF_SUBSET
from rameau_skos._rdf.terms import DCTERMS, LABEL, MADS, OWL, RS, SCHEMA, SKOS, TYPE, Description

# A UNIMARC record does not tell a topic from a period. Anyone's SKOS tells nothing.
Kind = Literal["Place", "Topic", "Period", "TopicOrPeriod", "Reference", "Unknown"]
# Subject, predicate, the object's IRI or text, and its language.
Fact = tuple[str, str, str, str | None]

_PART_KINDS = {predicate: kind for kind, predicate in reversed(PROPERTIES.items())}
_ONE = {
    DCTERMS + "identifier": "identifier",
    DCTERMS + "isReplacedBy": "successor",
    RS + "headUse": "head_use",
    RS + "geographicUse": "geographic_use",
    RS + "placeKind": "place_kind",
    SCHEMA + "containedInPlace": "container",
}
_MANY = {
    SKOS + "altLabel": "variants",
    SKOS + "hiddenLabel": "variants",
    SKOS + "exactMatch": "matches",
    DCTERMS + "replaces": "replaces",
}
_MARKS = {RS + "stub": "is_stub", OWL + "deprecated": "is_deprecated"}
_KINDS: dict[str, Kind] = {
    **{f"{BNF_SUBSET}{tag}": "Topic" for tag in range(160, 167)},
    BNF_SUBSET + "167": "Place",
    BNF_SUBSET + "168": "Period",
    MADS + "Geographic": "Place",
    MADS + "Temporal": "Period",
    MADS + "Topic": "TopicOrPeriod",
}
PREDICATES = frozenset(
    {*_PART_KINDS, *_ONE, *_MANY, *_MARKS}
    | {TYPE, LABEL, SKOS + "prefLabel", DCTERMS + "isPartOf", RS + "headType"}
)


@dataclass(slots=True, eq=False)
class Concept:
    uri: str
    label: str = ""
    kind: Kind = "Unknown"
    identifier: str = ""
    variants: list[str] | tuple[()] = ()
    matches: list[str] | tuple[()] = ()
    replaces: list[str] | tuple[()] = ()
    successor: str = ""
    container: str = ""
    head_use: str = ""
    geographic_use: str = ""
    place_kind: str = ""
    is_stub: bool = False
    is_deprecated: bool = False
    loose_parts: tuple[Part, ...] = ()

    @property
    def may_be_place(self) -> bool:
        return self.kind in ("Place", "Unknown")

    def parts(self) -> tuple[Part, ...] | None:
        """In the order that spells its heading, if the graph has them."""
        found: list[Part] = []
        while spell(found) != self.label:
            opening = [part for part in self.loose_parts if (part.kind == "entry") != bool(found)]
            fitting = [part for part in opening if self._goes_on([*found, part])]
            if not fitting:
                return None
            found.append(max(fitting, key=lambda part: len(part.text)))
        return tuple(found)

    def _goes_on(self, parts: list[Part]) -> bool:
        text = spell(parts)
        is_open = parts[-1].kind == "qualifier" and self.label.startswith(text[:-1] + " ; ")
        return is_open or self.label.startswith(text)

    def as_the_bnf_exports_it(self) -> str | None:
        """In UNIMARC a period's qualifier joins the head: "Naples (Royaume ; Murat) -- 1808"."""
        if "(" not in self.label.partition(" -- ")[2] or not (parts := self.parts()):
            return None
        cut = next(rank for rank, part in enumerate([*parts, None]) if _ends_head(part))
        moved = [part for part in parts[cut:] if part.kind == "qualifier"]
        return spell([*parts[:cut], *moved, *(p for p in parts[cut:] if p.kind != "qualifier")])


def _ends_head(part: Part | None) -> bool:
    return part is None or part.kind in SUBDIVISIONS


def facts_of(inputs: Inputs) -> Iterator[Fact]:
    for facts in inputs.rendered(_facts_among):
        yield from facts
    for file in inputs.files:
        yield from facts_in(quad for quad, _ in file.quads() if quad.predicate.value in PREDICATES)


def _facts_among(descriptions: list[Description]) -> list[Fact]:
    return [
        (subject, predicate, value, None)
        if isinstance(value, str)
        else (subject, predicate, value.text, value.language)
        for subject, statements in descriptions
        for predicate, value in statements
        if predicate in PREDICATES
    ]


def facts_in(quads: Iterable[Quad]) -> Iterator[Fact]:
    for subject, predicate, value, _ in quads:
        if isinstance(subject, NamedNode):
            predicate = predicate.value
            if isinstance(value, NamedNode):
                yield subject.value, predicate, value.value, None
            elif isinstance(value, pyoxigraph.Literal):
                yield subject.value, predicate, value.value, value.language


def gather(facts: Iterable[Fact]) -> dict[str, Concept]:
    """The concepts and general references, by URI."""
    concepts: dict[str, Concept] = {}
    headings: dict[str, list[tuple[bool, str]]] = {}
    labels: dict[str, str] = {}
    for uri, predicate, value, language in facts:
        if predicate not in PREDICATES:
            continue
        if predicate == LABEL:
            labels[uri] = value
            continue
        if predicate == TYPE and value != RS + "GeneralReference":
            continue
        concept = concepts.get(uri) or concepts.setdefault(uri, Concept(uri))
        if predicate == SKOS + "prefLabel":
            headings.setdefault(uri, []).append((language != "fr", value))
        else:
            _note(concept, predicate, value)
    for uri, concept in concepts.items():
        if uri in headings:
            concept.label, *others = (text for _, text in sorted(headings[uri]))
            concept.variants = [*concept.variants, *others]
        elif concept.kind == "Reference":
            concept.label = labels.get(uri, "")
    return {uri: concepts[uri] for uri in sorted(concepts) if concepts[uri].label}


def _note(concept: Concept, predicate: str, value: str) -> None:
    if predicate in _PART_KINDS:
        kind: PartKind = _PART_KINDS[predicate]
        concept.loose_parts += (Part(kind, value),)
    elif predicate in _ONE:
        setattr(concept, _ONE[predicate], sys.intern(value))
    elif predicate in _MANY:
        values = getattr(concept, _MANY[predicate]) or []
        values.append(value)
        setattr(concept, _MANY[predicate], values)
    elif predicate in _MARKS:
        setattr(concept, _MARKS[predicate], value in ("true", "1"))
    elif predicate == TYPE:
        concept.kind = "Reference"
    elif value in _KINDS and (concept.kind == "Unknown" or value.startswith(BNF_SUBSET)):
        concept.kind = _KINDS[value]
