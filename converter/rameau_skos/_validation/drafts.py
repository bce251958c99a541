"""Checks drafts against an authority file, of which only the records around them are read.

Those neighbours join the drafts before they are mapped, so the same rules run as on a whole file.
"""

from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import chain

from msgspec.structs import replace

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.namesakes import name_key
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._mapping.rows import RecordRows, rows_of, unpack
from rameau_skos._model.authority import Authority
from rameau_skos._model.heading import spell
from rameau_skos._model.identifiers import DRAFT, Key, split_key
from rameau_skos._model.name_keys import bare_name_key
from rameau_skos._shacl.shapes import SH, text_of
from rameau_skos._support.errors import InputError
from rameau_skos._support.gathering import reachable
from rameau_skos._support.language import tr
from rameau_skos._support.run import Run
from rameau_skos._validation.findings import Finding, other_of
from rameau_skos._validation.rules import ShapeRule, ids_with
from rameau_skos._validation.traits import Trait
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.graph import Graph, View
from rameau_skos._vocabulary.matching.lexicon import Lexicon
from rameau_skos._vocabulary.skos_dialect import SkosDialect, stated_links
from rameau_skos._vocabulary.stored import StoredVocabulary

# The format in which each agency keeps its records, for authorities that are given as RDF.
_DIALECT_OF_AGENCY = {"bnf": "intermarc", "idref": "unimarc", "lcsh": "marc21", "lcnaf": "marc21"}


class AuthorityFile:
    def __init__(self, stored: StoredVocabulary) -> None:
        self.mended: Mapping[Key, Catalogued] = {}  # the records to take in place of the file's own
        self.replaced: list[StoredConcept] = []  # the live ones whose numbers the drafts have
        self.draft_headings: set[str] = set()
        self._stored = stored
        self._drafts: set[Key] = set()
        self._unseen: dict[Key, str] = {}  # the headings of those whose links are not known

    @property
    def size(self) -> int:
        return self._stored.summary.concepts

    def neighbours(self, drafts: list[Authority]) -> list[RecordRows]:
        """Return the records that the rules have to compare the drafts with."""
        self._drafts = {draft.key for draft in drafts}
        if not drafts:
            return []
        if not (self.size or self._stored.summary.stubs):
            raise InputError(tr("Nothing to check against: the authorities hold no concept."))
        lexicon = self._stored.lexicon
        concepts, keys = _neighbourhood(lexicon, drafts)
        skos = SkosDialect(lexicon, drafts, concepts, keys)
        self.draft_headings = headings = {draft.heading.label for draft in drafts}
        present = self._drafts | set(map(skos.key_of, concepts.values()))
        names, rows, replaced = {name_key(draft.heading) for draft in drafts}, {}, {}
        for _, concept in sorted(concepts.items()):
            # A draft with an existing number stands in for that record.
            if (key := skos.key_of(concept)) in self._drafts:
                replaced[key] = concept
                continue
            # Its own record tells more than its concept.
            if found := self._record_of(key, concept):
                authority, record = _within(found.authority, present, headings), found.record
            else:
                authority, record = skos.read(key, concept), None
                dialect = self._dialect(key, concept)
                authority = replace(authority, dialect=dialect or authority.dialect)
                if concept.is_stub or not dialect:
                    self._unseen[key] = concept.label
            # A stub tells that a record has this heading, and that is all that a duplicate needs.
            is_namesake = concept.is_stub and (name_key(authority.heading) or None) in names
            authority = replace(authority, kind="Place") if is_namesake else authority
            converted = not concept.is_stub or concept.label in headings or is_namesake
            origin = record.origin if record else Origin("")
            rows[key] = rows_of(authority, origin, record, lexicon.sources, converted=converted)
        # Of a record that the drafts cite, a merger may have left only the number.
        for absent in (link.target for draft in drafts for link in draft.links):
            if absent and absent not in present and (successor := _successor(lexicon, absent)):
                former, later = skos.read(absent, successor), (skos.key_of(successor),)
                former = replace(former, links=(), is_deleted=True, replaced_by=later)
                rows[absent] = rows_of(former, Origin(""), None, lexicon.sources, converted=True)
        self.replaced = [concept for concept in replaced.values() if concept.state == "live"]
        return [*rows.values(), *self._revised(drafts, replaced)]

    def link_targets(self, drafts: list[Authority]) -> Iterator[RecordRows]:
        """Yield the same records, but only for the drafts' links to find them."""
        sources = self._stored.lexicon.sources
        for rows in self.neighbours(drafts):
            target = replace(unpack(rows.body), links=())
            if target.key not in self._drafts:
                yield rows_of(target, Origin(""), None, sources, converted=False)

    def _revised(
        self, drafts: list[Authority], replaced: Mapping[Key, StoredConcept]
    ) -> Iterator[RecordRows]:
        """Yield the drafts that would replace another heading, or that link to an unseen record."""
        sources = self._stored.lexicon.sources
        by_heading = {label: key for key, label in self._unseen.items()}
        for draft in drafts:
            targets = (link.target or by_heading.get(link.heading.label) for link in draft.links)
            unseen = tuple(dict.fromkeys(key for key in targets if key and key in self._unseen))
            former = replaced[draft.key].label if draft.key in replaced else None
            former = None if former == draft.heading.label else former
            if former or unseen:
                revised = replace(draft, replaced_heading=former, unseen_targets=unseen)
                yield rows_of(revised, Origin(""), None, sources, converted=True)

    def _dialect(self, key: Key, concept: StoredConcept) -> str | None:
        """Return the format of a concept's record, or None if it may never have had one."""
        lexicon = self._stored.lexicon
        read_as = lexicon.index.facts.account.dialects.get(lexicon.source_of(concept).code)
        return read_as or _DIALECT_OF_AGENCY.get(split_key(key)[0])

    def about_drafts(
        self, findings: Iterable[Finding], graph: Graph, rules: Iterable[ShapeRule]
    ) -> Iterator[Finding]:
        """Keep the findings of the drafts, and those that they cause in other records."""
        drafts = {graph.iri_of(key) for key in self._drafts}
        unseen = {graph.iri_of(key) for key in self._unseen}
        causable = ids_with(Trait.CAUSED_BY_DRAFT)
        own_rules = {rule.id: rule for rule in rules if not rule.is_builtin}
        values = _values_of(drafts, graph, own_rules.values()) if own_rules else set()
        for finding in findings:
            is_caused = finding.rule in causable and other_of(finding) in drafts
            # A user's shape can have a draft's field or text as its focus.
            is_inside = finding.rule in own_rules and finding.focus in values
            if finding.focus in drafts or is_inside or (is_caused and finding.focus not in unseen):
                yield finding

    def _record_of(self, key: Key, concept: StoredConcept) -> Catalogued | None:
        found = self.mended.get(key)
        if not found and self._stored.summary.converted:
            found = self._stored.graph.catalogued(concept.uri)
        return found if found and found.record and found.authority.key == key else None


def _values_of(subjects: Set[str | None], graph: Graph, rules: Iterable[ShapeRule]) -> set[str]:
    """Return these records' helper nodes, and their other values that the rules target."""
    targeted = {p for rule in rules for p in rule.shapes.values(rule.node, SH + "targetObjectsOf")}
    values = set()
    for block in chain.from_iterable(graph.results(Batch.completed, Run(), View.ANY_SHAPES)):
        for node, statements in block if block[0].subject in subjects else ():
            values.add(node)
            values.update(text_of(value) for path, value in statements if path in targeted)
    return values - graph.origins(values).keys()


def _neighbourhood(
    lexicon: Lexicon, drafts: list[Authority]
) -> tuple[dict[str, StoredConcept], dict[str, Key]]:
    """Return by URI the concepts around the drafts, and the numbers that the drafts give them."""
    index, keys = lexicon.index, dict[str, Key]()
    found: list[StoredConcept | None] = []
    for draft in drafts:
        if own := _numbered(lexicon, draft.key):
            keys[own.uri] = draft.key
            found += [own, *(index.concept(uri) for _, uri in stated_links(index, own))]
        targets = [link.target for link in draft.links] + [each.target for each in draft.parallels]
        for target in filter(None, targets):
            if concept := _numbered(lexicon, target):
                keys.setdefault(concept.uri, target)
            found += [concept, _successor(lexicon, target)]
        found += _namesakes(lexicon, draft)
    # A cycle through a draft goes up from one of its links, and back to another.
    with_ancestors = reachable(filter(None, found), index.broader)
    return {concept.uri: concept for concept in with_ancestors}, keys


def _namesakes(lexicon: Lexicon, draft: Authority) -> Iterator[StoredConcept]:
    """Yield the concepts that have a form of the draft, its base heading or that of a link."""
    heading = draft.heading
    for label in (heading.label, *(link.heading.label for link in draft.links)):
        yield from lexicon.labelled(label)
    names = [heading.label, *(variant.label for variant in draft.variants)]
    names += [spell(heading.components()[0]), spell(heading.parts[:-1])]
    for name in filter(None, names):
        yield from (form.concept for form in lexicon.forms(name))
    if draft.variants and heading.texts("inversion"):
        yield from lexicon.named(heading.entry)
    if name := name_key(heading):
        query = "SELECT uri FROM form WHERE name IN (?, ?) AND NOT (is_equivalent OR is_subdivided)"
        rows = lexicon.index.rows(query, name, bare_name_key(heading.label))
        yield from lexicon.index.among(uri for (uri,) in rows)


def _numbered(lexicon: Lexicon, key: Key) -> StoredConcept | None:
    """Return the concept with this number, even if it is withdrawn."""
    return None if split_key(key)[0] == DRAFT else lexicon.with_number(key)


def _successor(lexicon: Lexicon, key: Key) -> StoredConcept | None:
    found = lexicon.by_number(key, key)
    return found.concept if found and found.method == "FormerNumber" else None


def _within(authority: Authority, keys: set[Key], draft_headings: set[str]) -> Authority:
    """Drop what a record says of records that are not in the check."""
    # Only its heading can name a draft that has no number yet.
    links = tuple(
        link
        for link in authority.links
        if (link.target in keys if link.target else link.heading.label in draft_headings)
    )
    return replace(authority, links=links, maybe_same_as=(), replaces=())
