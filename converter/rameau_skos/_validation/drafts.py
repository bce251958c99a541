"""Checks drafts against an authority file, of which only the records around them are read.

Those neighbours join the drafts as records, so the same rules run as on a whole file.
"""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping import gazetteer
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._mapping.rows import Rows, rows_of
from rameau_skos._marc.dialects.intermarc.headings import period_key
from rameau_skos._model.authority import Authority, Link, Relation
from rameau_skos._model.heading import SUBDIVISIONS, Heading, Part, PartKind, spell
from rameau_skos._model.identifiers import DRAFT, Key, make_key, split_key, typed_key, uri_key
from rameau_skos._model.periods import Period, plain_years
from rameau_skos._rdf.terms import SKOS
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr
from rameau_skos._validation.findings import Finding
from rameau_skos._vocabulary.concepts import Concept, nodes
from rameau_skos._vocabulary.graph import Graph
from rameau_skos._vocabulary.heading_parts import parts_in_label
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.matching.lexicon import Lexicon
from rameau_skos._vocabulary.stored import StoredVocabulary

# A draft can cause these in another record, which is then the one to edit.
_CAUSED_IN_OTHERS = (
    "link-not-reciprocal",
    "link-heading-stale",
    "link-to-deprecated",
    "parallel-not-reciprocal",
    "related-in-hierarchy",
)
_RELATIONS: tuple[Relation, ...] = ("broader", "narrower", "related")


class AuthorityFile:
    # On a whole file, one would flag every link out of an extract, and the other repeat a rule.
    RULES_TURNED_ON = ("link-target-absent", "variant-is-heading")

    def __init__(self, stored: StoredVocabulary) -> None:
        self._stored = stored
        self._drafts: set[Key] = set()
        self._stubs: set[Key] = set()
        self._headings: set[str] = set()  # of the drafts
        self._cited: dict[Key, Heading] = {}  # by its target, the heading in a draft's link
        self._near: set[str] = set()  # the URIs of the neighbours
        self._keys: dict[str, Key] = {}  # by URI, the number by which a draft names a concept
        self.mended: dict[Key, Catalogued] = {}  # the records to take in place of the file's own

    @property
    def _lexicon(self) -> Lexicon:
        return self._stored.lexicon

    @property
    def _index(self) -> Index:
        return self._stored.index

    @property
    def size(self) -> int:
        return self._stored.summary.concepts

    def neighbours(self, drafts: list[Authority]) -> list[Rows]:
        self._drafts = {draft.key for draft in drafts}
        if not drafts:
            return []
        if not (self.size or self._stored.summary.stubs):
            raise InputError(tr("Nothing to check against: the authorities hold no concept."))
        self._headings = {draft.heading.label for draft in drafts}
        links = (link for draft in drafts for link in draft.links)
        self._cited = {link.target: link.heading for link in links if link.target}
        concepts = {concept for draft in drafts for concept in self._around(draft)}
        concepts = self._with_ancestors(concepts)
        self._near = {concept.uri for concept in concepts}
        known = self._drafts | {self._key_of(concept) for concept in concepts}
        rows = {}
        for concept in sorted(concepts, key=lambda concept: concept.uri):
            # A draft with an existing number stands in for that record.
            if (key := self._key_of(concept)) not in self._drafts:
                rows[key] = self._rows(concept, drafts[0], known)
        for key, authority in self._absorbed(drafts, known):
            rows[key] = rows_of(authority, Origin(""), None, converted=True)
        return list(rows.values())

    def about_drafts(self, findings: Iterable[Finding], graph: Graph) -> Iterator[Finding]:
        drafts = {graph.iri_of(key) for key in self._drafts}
        # Of a stub only the heading is known, and not which links its record has.
        stubs = {graph.iri_of(key) for key in self._stubs}
        for finding in findings:
            is_caused = finding.rule in _CAUSED_IN_OTHERS and finding._details.other in drafts
            if finding.focus in drafts or (is_caused and finding.focus not in stubs):
                yield finding

    def _around(self, draft: Authority) -> Iterator[Concept]:
        if own := self._numbered(draft.key):
            self._keys[own.uri] = draft.key
            yield own
            yield from (other for _, other in self._linked(own))
        targets = [link.target for link in draft.links] + [each.target for each in draft.parallels]
        for target in filter(None, targets):
            if concept := self._numbered(target):
                self._keys.setdefault(concept.uri, target)
                yield concept
            yield from self._successors(target)
        for link in draft.links:
            yield from self._lexicon.labelled(link.heading.label)
        heading = draft.heading
        yield from self._lexicon.labelled(heading.label)
        names = [heading.label, *(variant.label for variant in draft.variants)]
        names += [spell(heading.components()[0]), spell(heading.parts[:-1])]
        for name in filter(None, names):
            yield from (form.concept for form in self._lexicon.forms(name))
        if draft.variants and heading.texts("inversion"):
            yield from self._lexicon.named(heading.entry)

    def _numbered(self, key: Key) -> Concept | None:
        """The concept itself, even if it is withdrawn."""
        if split_key(key)[0] == DRAFT:
            return None
        return self._lexicon.with_number(key)

    def _successors(self, key: Key) -> list[Concept]:
        match = self._lexicon.by_number(key, key)
        return [match.concept] if match and match.concept and match.method == "FormerNumber" else []

    def _linked(self, concept: Concept) -> Iterator[tuple[Relation, Concept]]:
        about = self._index.about(concept.uri)
        for relation in _RELATIONS:
            others = map(self._index.concept, nodes(about, SKOS + relation))
            yield from ((relation, other) for other in others if other)

    def _with_ancestors(self, concepts: set[Concept]) -> set[Concept]:
        """A cycle through a draft goes up from one of its links, and back to another."""
        waiting = list(concepts)
        for concept in waiting:
            above = set(self._index.broader(concept)) - concepts
            concepts |= above
            waiting += above
        return concepts

    def _key_of(self, concept: Concept) -> Key:
        key = self._keys.get(concept.uri) or uri_key(concept.uri, known_only=True)
        return key or typed_key(concept.identifier) or make_key("uri", concept.uri)

    def _rows(self, concept: Concept, draft: Authority, known: set[Key]) -> Rows:
        """From its own record where the authorities are records, since that tells more."""
        key = self._key_of(concept)
        has_records = bool(self._stored.summary.converted)
        # A stub tells that a record has this heading, and that is all that a duplicate needs.
        is_converted = not concept.is_stub or concept.label in self._headings
        found = self._stored.graph.catalogued(concept.uri) if has_records else None
        found = self.mended.get(key, found)
        if found and found.record and found.authority.key == key:
            # Only its heading can name a draft that has no number yet.
            links = tuple(
                link
                for link in found.authority.links
                if link.target in known
                or (not link.target and link.heading.label in self._headings)
            )
            authority = replace(found.authority, links=links, maybe_same_as=(), replaces=())
            return rows_of(authority, found.record.origin, found.record, converted=is_converted)
        if concept.is_stub:
            self._stubs.add(key)
        links = () if concept.is_stub else tuple(self._links(concept))
        authority = self._authority(key, concept, draft, links)
        return rows_of(authority, Origin(""), None, converted=is_converted)

    def _links(self, concept: Concept) -> Iterator[Link]:
        about = self._index.about(concept.uri)
        for relation in _RELATIONS:
            for uri in nodes(about, SKOS + relation):
                # A hub has thousands of links, of which few are near the drafts.
                if uri in self._near and (other := self._index.concept(uri)):
                    yield Link(relation, self._key_of(other), _heading(other.label, other.parts))

    def _absorbed(
        self, drafts: list[Authority], known: set[Key]
    ) -> Iterator[tuple[Key, Authority]]:
        """The records that the drafts cite, and of which a merger has left only the number."""
        for draft in drafts:
            for link in draft.links:
                if link.target and link.target not in known:
                    for successor in self._successors(link.target):
                        former = self._authority(link.target, successor, draft, ())
                        later = (self._key_of(successor),)
                        yield link.target, replace(former, is_deleted=True, replaced_by=later)

    def _authority(
        self, key: Key, concept: Concept, draft: Authority, links: tuple[Link, ...]
    ) -> Authority:
        """In the format and the vocabulary of the drafts."""
        is_place = concept.may_be_place and not concept.is_stub
        successor = self._lexicon.current(concept) if concept.is_deprecated else None
        parts = concept.exact_parts() or _with_likely_kinds(concept.parts, self._cited.get(key))
        heading = replace(_heading(concept.label, parts), language=draft.heading.language)
        return Authority(
            key=key,
            dialect=draft.dialect,
            source=draft.source,
            is_place=is_place,
            is_reference=concept.kind == "Reference",
            is_deleted=concept.is_deprecated,
            headings=(replace(heading, is_place=is_place),),
            variants=tuple(_heading(text, parts_in_label(text)) for text in concept.variants),
            links=links,
            replaced_by=(self._key_of(successor),) if successor else (),
        )


def _heading(label: str, parts: tuple[Part, ...]) -> Heading:
    spans = ((text, plain_years(text)) for kind, text in parts if kind == "period")
    periods = tuple(Period(text, period_key(span), span) for text, span in spans if span)
    return Heading(label, "fr", parts, periods, is_place=True)


def _with_likely_kinds(parts: tuple[Part, ...], cited: Heading | None) -> tuple[Part, ...]:
    """A label does not tell the kind of each subdivision. The draft's own link does, if it fits."""
    typed = [part.kind for part in cited.parts if part.kind in SUBDIVISIONS] if cited else []
    ranks = [rank for rank, part in enumerate(parts) if part.kind in SUBDIVISIONS]
    if len(typed) != len(ranks):
        typed = [_likely_kind(parts[rank].text) for rank in ranks]
    kinds = dict(zip(ranks, typed, strict=True))
    return tuple(Part(kinds.get(rank, kind), text) for rank, (kind, text) in enumerate(parts))


def _likely_kind(subdivision: str) -> PartKind:
    if plain_years(subdivision):
        return "period"
    return "place" if gazetteer.territories_named(subdivision) else "topic"
