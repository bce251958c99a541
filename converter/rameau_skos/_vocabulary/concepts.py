"""A concept as the index holds it, from its statements in plain SKOS."""

import re
import typing

from msgspec import Struct

from rameau_skos._mapping import containment, place_kinds
from rameau_skos._marc.dialects.brackets import parts_in_label
from rameau_skos._model.heading import HasParts, HeadingPart, components, spell
from rameau_skos._model.identifiers import BNF_SUBSET
from rameau_skos._model.kinds import BNF_KINDS, BNF_TOPICS, MADS_TYPES, Kind
from rameau_skos._model.name_keys import DASHES, browsing_key
from rameau_skos._rdf.labels import by_language, in_language
from rameau_skos._rdf.terms import (
    DCTERMS,
    LABEL,
    MADS,
    OWL,
    RS,
    SCHEMA,
    SKOS,
    TRUE,
    TYPE,
    Block,
    Description,
    Literal,
    is_blank,
)
from rameau_skos._support.file_names import is_device_name
from rameau_skos._vocabulary.blocks import Properties, by_predicate
from rameau_skos._vocabulary.heading_parts import stated_parts

ConceptKind = typing.Literal[Kind, "Reference"]
State = typing.Literal["live", "stub", "deprecated"]

_KINDS: dict[object, Kind] = {
    **{BNF_SUBSET + tag: kind for tag, kind in BNF_KINDS.items()},
    **{MADS + name: kind for kind, name in MADS_TYPES.items()},
}
_LAST_SEGMENT = re.compile(r"[/#:]([A-Za-z0-9_-]{1,64})(?:/id|/)?$")


class StoredConcept(Struct, HasParts, array_like=True, gc=False):
    """A concept, or a general reference, which is no concept in SKOS but is looked up as one."""

    uri: str
    label: str  # its record's own heading, or else the French one. To show it, use `label_in`.
    labels: dict[str, str]  # by language tag, if it has preferred labels in several languages
    kind: ConceptKind
    is_bnf_topic: bool  # it is in the BnF's subset of topics
    state: State
    identifier: str
    variants: tuple[str, ...]  # hidden labels and other languages' preferred ones too
    parts: tuple[HeadingPart, ...]
    has_stated_parts: bool  # or else they are told from the label's punctuation
    subdivision_forms: tuple[tuple[str, ...], ...]  # each names the larger places, then this one
    matches: tuple[str, ...]  # exact ones
    replaces: tuple[str, ...]
    successors: tuple[str, ...]
    head_use: str
    geographic_use: str
    place_kind: str
    # For addresses and file names. The index makes it unique, even where case does not count.
    short_name: str
    is_place_itself: bool = False  # and not a period or a subject of one
    countries: tuple[str, ...] = ()  # ISO codes

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StoredConcept) and other.uri == self.uri

    def __ne__(self, other: object) -> bool:  # or Struct's own would compare every field
        return not self == other

    def __hash__(self) -> int:
        return hash(self.uri)

    def label_in(self, language: str) -> str:
        """Return the preferred label for a reader of this language."""
        return in_language(self.labels, language) or self.label

    def filing_key(self, language: str) -> str:
        """Return the key by which the label in this language is sorted in a list."""
        label = self.label_in(language)
        return browsing_key(self.parts if label == self.label else parts_in_label(label), label)

    @property
    def is_stub(self) -> bool:
        return self.state == "stub"

    @property
    def is_deprecated(self) -> bool:
        return self.state == "deprecated"

    @property
    def may_be_place(self) -> bool:
        return self.kind in ("Place", "Unknown")

    @property
    def may_be_period(self) -> bool:
        """Outside INTERMARC a period with a name, such as "Moyen âge", has a topic's tag."""
        return self.kind == "Period" or (self.kind == "Topic" and not self.is_bnf_topic)

    @property
    def has_period(self) -> bool:
        return any(part.kind == "period" for part in self.parts)

    @property
    def components(self) -> list[list[HeadingPart]]:
        return components(self.parts)

    @property
    def head(self) -> list[HeadingPart]:
        return self.components[0] if self.parts else []

    @property
    def subdivisions(self) -> str:
        """The heading without its head."""
        return spell(self.parts[len(self.head) :])

    def exact_parts(self) -> tuple[HeadingPart, ...] | None:
        """Return the parts if the graph states them, and they spell the label."""
        labels = (self.label, DASHES.sub(" -- ", self.label))
        return self.parts if self.has_stated_parts and spell(self.parts) in labels else None

    def as_the_bnf_exports_it(self) -> str | None:
        """Return the heading as the BnF's UNIMARC has it, if that differs.

        There a period's qualifier joins the head: "Naples (Royaume ; Murat) -- 1808".
        """
        if not self.is_subdivided:
            return None
        rest = self.parts[len(self.head) :]
        moved = [part for part in rest if part.kind == "qualifier"]
        if not moved or not self.has_stated_parts or spell(self.parts) != self.label:
            return None
        return spell([*self.head, *moved, *(part for part in rest if part.kind != "qualifier")])


def read_concept(block: Block, about: Properties) -> StoredConcept | None:
    """Read the concept in a block, if any. `about` is its first description, by predicate."""
    uri, types = block[0].subject, about.get(TYPE, ())
    is_concept = SKOS + "Concept" in types
    if is_blank(uri) or not (is_concept or RS + "GeneralReference" in types):
        return None
    preferred = SKOS + "prefLabel" if is_concept else LABEL
    label, *variants = headings = texts(about, preferred) or [""]
    parts = stated_parts(block, about)
    labels = by_language(about[preferred]) if variants else {}
    if labels:
        label = spell(parts) if spell(parts) in headings else in_language(labels, "fr")
        variants = [heading for heading in headings if heading != label]
    variants += texts(about, SKOS + "altLabel") + texts(about, SKOS + "hiddenLabel")
    segment = _LAST_SEGMENT.search(uri)
    concept = StoredConcept(
        uri=uri,
        label=label,
        labels=labels,
        kind=_kind(about) if is_concept else "Reference",
        is_bnf_topic=BNF_TOPICS in about.get(DCTERMS + "isPartOf", ()),
        state=_state(about),
        identifier=min(texts(about, DCTERMS + "identifier"), default=""),
        variants=tuple(sorted(set(variants))),
        parts=parts or parts_in_label(label),
        has_stated_parts=bool(parts),
        subdivision_forms=_subdivision_forms(about, label),
        matches=nodes(about, SKOS + "exactMatch"),
        replaces=nodes(about, DCTERMS + "replaces"),
        successors=nodes(about, DCTERMS + "isReplacedBy"),
        head_use=_node(about, RS + "headUse"),
        geographic_use=_node(about, RS + "geographicUse"),
        place_kind=_node(about, RS + "placeKind"),
        short_name=segment[1] if segment and not is_device_name(segment[1]) else "",
    )
    concept.is_place_itself = _is_place_itself(concept, about)
    stated = texts(about, RS + "country") or texts(about, RS + "countryCode")
    if is_concept and not concept.is_deprecated and (stated or concept.may_be_place):
        concept.countries = containment.countries_of(concept, stated)
    return concept


def _is_place_itself(concept: StoredConcept, about: Properties) -> bool:
    if not concept.may_be_place:
        return False
    if SCHEMA + "containedInPlace" in about:
        return True
    if concept.is_stub:
        return containment.shows_a_place(concept)
    if not concept.is_subdivided:
        return True
    if concept.has_stated_parts:
        return bool(concept.place_kind) and not concept.place_kind.endswith("/collective")
    return place_kinds.names_a_spot(concept)


def _subdivision_forms(about: Properties, label: str) -> tuple[tuple[str, ...], ...]:
    """Read the forms of a plain heading, in which each subfield between the dashes is a place."""
    forms = texts(about, RS + "subdivisionForm")
    if not forms or "--" in label:
        return ()
    return tuple(sorted({tuple(DASHES.split(form)) for form in forms}))


def undescribed(uri: str) -> StoredConcept:
    """Make a stub for the target of a link, of which the graph says no more."""
    about: Properties = {TYPE: [SKOS + "Concept"], RS + "stub": [TRUE]}
    concept = read_concept([Description(uri, [])], about)
    assert concept
    return concept


def periods_of(block: Block) -> list[tuple[str, int | None, int | None]]:
    """Return the label, the first year and the last year of each period in a heading."""
    described = {subject: by_predicate(statements) for subject, statements in block}
    periods = (
        described.get(node, {}) for node in nodes(described[block[0].subject], DCTERMS + "temporal")
    )
    return [
        (text_in(about, "fr", LABEL), _year(about, RS + "startYear"), _year(about, RS + "endYear"))
        for about in periods
        if about
    ]


def _year(about: Properties, predicate: str) -> int | None:
    text = min(texts(about, predicate), default="")
    return int(text) if re.fullmatch("-?[0-9]{1,6}", text) else None


def _state(about: Properties) -> State:
    if TRUE in about.get(OWL + "deprecated", ()):
        return "deprecated"
    return "stub" if TRUE in about.get(RS + "stub", ()) else "live"


def texts(about: Properties, predicate: str) -> list[str]:
    """Return the literal values of a predicate."""
    if predicate not in about:
        return []
    return [value.text for value in about[predicate] if isinstance(value, Literal)]


def nodes(about: Properties, predicate: str) -> tuple[str, ...]:
    """Return the IRIs and blank nodes that a predicate leads to, in order."""
    if predicate not in about:
        return ()
    return tuple(sorted([value for value in about[predicate] if isinstance(value, str)]))


def text_in(about: Properties, language: str, *predicates: str) -> str:
    """Return the value of these predicates that suits a language. The first wins a tie."""
    found: dict[str, str] = {}
    for predicate in reversed(predicates):
        found |= by_language(about.get(predicate, ()))
    return in_language(found, language)


def _node(about: Properties, predicate: str) -> str:
    values = about.get(predicate)
    if values and len(values) == 1 and isinstance(values[0], str):
        return values[0]
    return min(nodes(about, predicate), default="") if values else ""


def _kind(about: Properties) -> Kind:
    """Read the kind from the type of the head, the BnF's subsets, or a MADS class."""
    for predicate in (RS + "headType", DCTERMS + "isPartOf", TYPE):
        if kinds := [_KINDS[value] for value in about.get(predicate, ()) if value in _KINDS]:
            return min(kinds, key=lambda kind: (kind == "Topic", kind))
    return "Unknown"
