"""Reads an authority from SKOS, as a MARC dialect reads one from a record.

It is for the concepts around a draft, when the authority file is RDF or a release. They then go
through the one mapper, so a fact that the rules compare between records has a single definition.
"""

from collections.abc import Iterator, Mapping, Sequence

from rameau_skos._mapping import gazetteer
from rameau_skos._marc.dialects.brackets import parts_in_label
from rameau_skos._marc.dialects.intermarc.headings import period_key
from rameau_skos._model.authority import Authority, RecordLink, Relation
from rameau_skos._model.heading import SUBDIVISIONS, Heading, HeadingPart, PartKind
from rameau_skos._model.identifiers import Key, make_key, typed_key, uri_key
from rameau_skos._model.kinds import Kind
from rameau_skos._model.periods import HeadingPeriod, plain_years
from rameau_skos._rdf.terms import SKOS
from rameau_skos._vocabulary.concepts import StoredConcept, nodes
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.matching.lexicon import Lexicon

_RELATIONS: tuple[Relation, ...] = ("broader", "narrower", "related")


def stated_links(index: Index, concept: StoredConcept) -> Iterator[tuple[Relation, str]]:
    """Yield the relation and the target's URI of each link of a concept."""
    about = index.about(concept.uri)
    return ((relation, uri) for relation in _RELATIONS for uri in nodes(about, SKOS + relation))


class SkosDialect:
    """What SKOS leaves unsaid is taken from the drafts: the format, the source and the numbers."""

    def __init__(
        self,
        lexicon: Lexicon,
        drafts: Sequence[Authority],
        concepts: Mapping[str, StoredConcept],
        keys: Mapping[str, Key],
    ) -> None:
        """Links are read only to `concepts`. `keys` are the numbers that the drafts give URIs."""
        self._lexicon, self._concepts, self._keys = lexicon, concepts, keys
        self._draft = drafts[0]
        links = (link for draft in drafts for link in draft.links)
        self._cited = {link.target: link.heading for link in links if link.target}

    def key_of(self, concept: StoredConcept) -> Key:
        key = self._keys.get(concept.uri) or uri_key(concept.uri, known_only=True)
        return key or typed_key(concept.identifier) or make_key("uri", concept.uri)

    def read(self, key: Key, concept: StoredConcept) -> Authority:
        """Read a concept as the record with this key."""
        kind = "Unknown" if concept.kind == "Reference" or concept.is_stub else concept.kind
        if concept.may_be_place and not concept.is_stub:
            kind = "Place"
        successor = self._lexicon.current(concept) if concept.is_deprecated else None
        parts = concept.exact_parts() or _with_likely_kinds(concept.parts, self._cited.get(key))
        return Authority(
            key=key,
            dialect=self._draft.dialect,
            source=self._draft.source,
            is_source_guessed=self._draft.is_source_guessed,
            kind=kind,
            is_reference=concept.kind == "Reference",
            is_deleted=concept.is_deprecated,
            headings=(_heading(concept.label, parts, self._draft.heading.language, kind),),
            variants=tuple(
                _heading(text, parts_in_label(text), kind=kind) for text in concept.variants
            ),
            links=() if concept.is_stub else tuple(self._links(concept)),
            replaced_by=(self.key_of(successor),) if successor else (),
        )

    def _links(self, concept: StoredConcept) -> Iterator[RecordLink]:
        for relation, uri in stated_links(self._lexicon.index, concept):
            # A hub has thousands of links, of which few are near the drafts.
            if other := self._concepts.get(uri):
                yield RecordLink(relation, self.key_of(other), _heading(other.label, other.parts))


def _heading(
    label: str, parts: tuple[HeadingPart, ...], language: str = "fr", kind: Kind = "Place"
) -> Heading:
    # The key of a period is needed to suggest a link to the heading.
    spans = ((part.text, plain_years(part.text)) for part in parts if part.kind == "period")
    periods = tuple(HeadingPeriod(text, period_key(span), span) for text, span in spans if span)
    return Heading(label, language, parts, periods, kind=kind)


def _with_likely_kinds(
    parts: tuple[HeadingPart, ...], cited: Heading | None
) -> tuple[HeadingPart, ...]:
    """Give subdivisions the kinds that a label does not tell: a draft's link's, or a guess."""
    typed = [part.kind for part in cited.parts if part.kind in SUBDIVISIONS] if cited else []
    ranks = [rank for rank, part in enumerate(parts) if part.kind in SUBDIVISIONS]
    if len(typed) != len(ranks):
        typed = [_likely_kind(parts[rank].text) for rank in ranks]
    kinds = dict(zip(ranks, typed, strict=True))
    return tuple(
        HeadingPart(kinds.get(rank, part.kind), part.text) for rank, part in enumerate(parts)
    )


def _likely_kind(subdivision: str) -> PartKind:
    if plain_years(subdivision):
        return "period"
    return "place" if gazetteer.territories_named(subdivision) else "topic"
