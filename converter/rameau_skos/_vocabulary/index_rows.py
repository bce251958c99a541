"""The rows of the index for a batch of the graph. Workers make them."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec import msgpack

from rameau_skos._model.heading import spell
from rameau_skos._model.identifiers import bnf_key, key_in, uri_key
from rameau_skos._model.name_keys import browsing_key, has_subdivision, last_name_in, match_key
from rameau_skos._rdf.terms import LABEL, RDF, RS, SCHEMA, SKOS, Block
from rameau_skos._support.language import LANGUAGES
from rameau_skos._vocabulary.blocks import Batch, BlockRow, Properties, by_predicate
from rameau_skos._vocabulary.concepts import StoredConcept, nodes, read_concept, texts
from rameau_skos._vocabulary.whereabouts import position_of

_Row = tuple[object, ...]

# Search gives the lightest forms first. Each of these outweighs all that come after it.
NOT_LIVE_WEIGHT = 1 << 40
_EQUIVALENT_WEIGHT = 1 << 39
_SUBDIVIDED_WEIGHT = 1 << 38
_NAME_LETTER_WEIGHT = 1 << 20
_VARIANT_WEIGHT = 1 << 19


class Described(NamedTuple):
    """A concept with all that is stated and implied of it."""

    concept: StoredConcept
    about: Properties
    block: Block

    def equivalents(self) -> list[str]:
        """Return its headings in other files, such as the LC's."""
        if not (cited := self.about.get(RS + "equivalent")):
            return []
        helpers = (by_predicate(statements) for node, statements in self.block if node in cited)
        return [text for helper in helpers for text in texts(helper, LABEL)]


class IndexRows(NamedTuple):
    """The rows for each table of index_schema.sql."""

    block: list[BlockRow]
    concept: list[_Row]
    filing: list[_Row]
    member: list[_Row]
    located: list[_Row]
    broader: list[_Row]
    within: list[_Row]
    country: list[_Row]
    number: list[_Row]
    unsorted_form: list[_Row]
    subdivision_form: list[_Row]


def concepts_in(batch: Batch) -> list[Described]:
    found = []
    for block in batch.completed():
        about = by_predicate(block[0].statements)
        if concept := read_concept(block, about):
            found.append(Described(concept, about, block))
    return found


def index_rows(batch: Batch, concepts: list[Described] | None = None) -> IndexRows:
    """Make the rows for a batch. Pass its `concepts` if they have been read already."""
    rows = IndexRows(batch.rows(), *([] for _ in IndexRows._fields[1:]))
    for described in concepts_in(batch) if concepts is None else concepts:
        concept, about, _ = described
        key = browsing_key(concept.parts, concept.label)
        rows.concept.append(_concept_row(concept, key))
        if concept.state == "live" and concept.label:
            rows.filing.extend(_filing_rows(concept, key))
        if concept.state == "live" and (position := position_of(about)):
            rows.located.append((concept.uri, *position))
        rows.broader.extend([(concept.uri, upper) for upper in nodes(about, SKOS + "broader")])
        uppers = nodes(about, SCHEMA + "containedInPlace")
        rows.within.extend([(concept.uri, upper, 1) for upper in dict.fromkeys(uppers)])
        for code in concept.countries if concept.state == "live" else ():
            rows.country.append((concept.uri, code, +(RS + "country" in about)))
        rows.number.extend(_number_rows(concept, about))
        rows.unsorted_form.extend(_form_rows(concept, described.equivalents()))
        for form in concept.subdivision_forms if concept.state == "live" else ():
            rows.subdivision_form.append((match_key(" -- ".join(form[-2:])), concept.uri))
    is_concept = {row[0] for row in rows.concept}
    for block in batch.blocks:
        if block[0].subject not in is_concept:
            rows.member.extend((block[0].subject, uri) for uri in _members(block))
    return rows


def _members(block: Block) -> set[str]:
    """Return the members of a collection. The list of an ordered one is in its block."""
    is_ordered = SKOS + "memberList" in by_predicate(block[0].statements)
    predicates = (SKOS + "member", RDF + "first") if is_ordered else (SKOS + "member",)
    return {
        value
        for _, statements in block
        for predicate, value in statements
        if predicate in predicates and isinstance(value, str)
    }


def _filing_rows(concept: StoredConcept, own_key: str) -> Iterator[_Row]:
    for language in LANGUAGES if concept.labels else ("",):
        key = concept.filing_key(language) if language else own_key
        yield key[0].upper() if "a" <= key[0] <= "z" else "0", key, concept.uri, language


def _concept_row(concept: StoredConcept, key: str) -> _Row:
    return (
        concept.uri,
        concept.short_name,
        concept.state,
        concept.kind,
        spell(concept.head) if concept.is_subdivided else None,
        key,
        len(concept.replaces) + len(concept.successors),
        msgpack.encode(concept),
    )


def _number_rows(concept: StoredConcept, about: Properties) -> Iterator[_Row]:
    uri = concept.uri
    for number in (
        uri_key(uri, known_only=True),
        concept.identifier,
        *texts(about, RS + "localNumber"),
    ):
        if number:
            yield number, "own", uri
    for match in concept.matches:
        if key := uri_key(match):
            yield key, "match", uri
    for former in concept.replaces:
        if key := uri_key(former, known_only=True) or key_in(former):
            yield key, "former", uri
    for key in filter(None, map(bnf_key, texts(about, RS + "unconfirmedNumber"))):
        yield key, "cited", uri


def _form_rows(concept: StoredConcept, equivalents: list[str]) -> Iterator[_Row]:
    exported = concept.as_the_bnf_exports_it()
    own = (concept.label, exported, *concept.variants)
    # An equivalent is worth searching only if it calls the place by another name.
    others = [text for text in equivalents if not concept.label.startswith(text.partition(" (")[0])]
    for text in dict.fromkeys((*own, *others)):
        if not text:
            continue
        key = match_key(text)
        is_heading, is_subdivided = text in (concept.label, exported), has_subdivision(key)
        is_equivalent = text not in own
        weight = (
            NOT_LIVE_WEIGHT * (concept.state != "live")
            + _EQUIVALENT_WEIGHT * is_equivalent
            + _SUBDIVIDED_WEIGHT * is_subdivided
            + _NAME_LETTER_WEIGHT * len(key.partition(" (")[0])
            + _VARIANT_WEIGHT * (text != concept.label)
            + len(text)
        )
        is_searched = text != exported or text in concept.variants
        name = last_name_in(key)
        # As integers, which SQLite takes several times as fast as booleans.
        flags = +is_subdivided, +is_searched, +is_equivalent
        yield concept.uri, text, +is_heading, key, name, *flags, weight
