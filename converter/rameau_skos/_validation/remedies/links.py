"""Remedies for the links between records."""

import re
from collections.abc import Iterable

from rameau_skos._mapping import gazetteer
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc.dialects.values import first
from rameau_skos._marc.dialects.writing import WRITINGS, with_words
from rameau_skos._marc.records import Edit, MarcField
from rameau_skos._model.authority import Authority, RecordLink, Relation
from rameau_skos._model.heading import Heading, in_reading_order
from rameau_skos._model.identifiers import DRAFT, Key, split_key
from rameau_skos._model.name_keys import fold
from rameau_skos._validation.findings import Remedy, Safety
from rameau_skos._validation.remedies.faulty_record import FaultyRecord, safe_if

_INVERSE: dict[Relation, Relation] = {
    "broader": "narrower",
    "narrower": "broader",
    "related": "related",
}
# As a query binds them to ?field.
_RELATION_NAMED = {"{" + relation + "}": relation for relation in _INVERSE}
_WORD = re.compile(r"\w+")


def with_heading_of(target: Catalogued, link: MarcField, dialect: str) -> MarcField:
    """Copy the target's heading into a link. Within one format it keeps its filing marks."""
    authority, record = target
    writing = WRITINGS[dialect]
    if not record or authority.dialect != dialect:
        return with_words(writing, link, writing.form_subfields(authority.heading))
    typed = ((code, text.strip()) for code, text in record.fields[authority.heading.rank].subfields)
    words = [(code, text) for code, text in typed if text and not writing.is_control_code(code)]
    return with_words(writing, link, words)


def _shares_its_number(source: Catalogued, target: Key | None) -> bool:
    """Tell whether links with different headings have this number, which is wrong in one."""
    return bool(target and len({link.heading.label for link in source.links_to(target)}) > 1)


def _names_a_namesake(link: RecordLink, source: Authority, target: Authority) -> bool:
    """Tell whether a link was matched by its heading, though its tag is for another kind of thing.

    In UNIMARC a link to the topic "Champagne" has not the tag of a link to the place.
    """
    writing = WRITINGS.get(source.dialect)
    if not (writing and link.is_found_by_heading and link.relation in _INVERSE):
        return False
    return link.heading.tag != writing.link_field(link.relation, target).tag


def _trust_in_number(
    faulty: FaultyRecord, link: RecordLink, source: Catalogued, linked: Catalogued
) -> Safety | None:
    """Rate a fix that takes a link's number as right, though its heading may disagree."""
    copy, target = link.heading, linked.authority
    if copy.label == target.heading.label:
        return safe_if(not _names_a_namesake(link, source.authority, target))
    if _shares_its_number(source, target.key):
        return None
    answers = [each.relation for each in linked.links_to(source.authority.key)]
    if not copy.label or _INVERSE.get(link.relation) in answers:
        return "safe"
    if faulty.graph.key_labelled(copy.label):
        return None
    is_variant = copy.label in (variant.label for variant in target.variants)
    return safe_if(is_variant or _is_same_heading(copy, target.heading))


def _is_same_heading(copy: Heading, heading: Heading) -> bool:
    """Tell whether a copy differs from a heading only in the way in which it is written."""
    # A likeness is not enough: Haute-Savoie is not Haute-Saône, and many villages share a name.
    if _words_of_name(copy) != _words_of_name(heading):
        return False
    old, new = _qualifiers(copy), _qualifiers(heading)
    # One qualifier tells Sienne from its province, and Rome (Italie) from the ancient state. Only
    # a place in a département or a US state has no wider namesake that goes without a location.
    lacking = [gazetteer.territories_named(text) for text in heading.texts("qualifier")]
    is_local = all(meanings and meanings[0].kind != "Country" for meanings in lacking)
    return old == new or (not old and is_local)


def _words_of_name(form: Heading) -> list[str]:
    """Return the words outside qualifiers, in reading order so that an inversion is no change."""
    texts = (fold(part.text) for part in in_reading_order(form.parts) if part.kind != "qualifier")
    return [word for text in texts for word in _WORD.findall(text)]


def _qualifiers(form: Heading) -> set[str]:
    found = set()
    for qualifier in form.texts("qualifier"):
        for name in qualifier.split(", "):
            short_forms = (each.short_form for each in gazetteer.territories_named(name))
            found.add(fold(next(filter(None, short_forms), name)))
    return found


def add_reciprocal_link(faulty: FaultyRecord) -> Remedy | None:
    if not (other := faulty.other):
        return None
    # Two records can be linked in two ways, and each has its own finding.
    missing = _RELATION_NAMED[faulty.fault.result.binding("field") or ""]
    stated = other.links_to(faulty.authority.key)
    answered = [link for link in stated if link.relation == _INVERSE[missing]]
    if not answered:
        return None
    link = max(answered, key=lambda each: each.heading.label == faulty.authority.heading.label)
    safety = _trust_in_number(faulty, link, other, faulty.catalogued)
    # If they disagree on the kind of link, one of them is wrong.
    own = faulty.catalogued.links_to(other.authority.key)
    if own or len({each.relation for each in stated}) > 1:
        safety = None
    field = faulty.writing.link_field(missing, other.authority)
    return Remedy(safety, (Edit(None, with_heading_of(other, field, faulty.authority.dialect)),))


def copy_heading_of_target(faulty: FaultyRecord) -> Remedy | None:
    if not ((other := faulty.other) and (link := faulty.link) and faulty.record):
        return None
    links = faulty.catalogued.links_to(other.authority.key)
    ranks = [each.heading.rank for each in links if each.heading.label == faulty.value]
    dialect = faulty.authority.dialect
    edits = (Edit(rank, with_heading_of(other, faulty.fields[rank], dialect)) for rank in ranks)
    return faulty.remedy(_trust_in_number(faulty, link, faulty.catalogued, other), edits)


def _with_number(faulty: FaultyRecord, safety: Safety, target: Key | None) -> Remedy | None:
    found = faulty.record_of(faulty.graph.iri_of(target) or "") if target else None
    if faulty.rank is None or not (target and found):
        return None
    # A number means nothing in another agency's file.
    is_in_one_file = faulty.authority.aliases and found.authority.aliases
    agency = split_key(faulty.authority.key)[0]
    if not is_in_one_file and agency not in (DRAFT, "local", split_key(target)[0]):
        return None
    field = faulty.writing.with_number(faulty.fields[faulty.rank], found.authority)
    return faulty.remedy(safety, [Edit(faulty.rank, field)])


def add_number_of_target(faulty: FaultyRecord) -> Remedy | None:
    if not ((link := faulty.link) and (other := faulty.other)):
        return None
    subfields = faulty.fields[link.heading.rank].subfields
    # One that cannot be read may be the number of another file.
    typed = (first(subfields, faulty.writing.SUBFIELD_CODES["number"]) or "").strip()
    is_in_doubt = typed or _names_a_namesake(link, faulty.authority, other.authority)
    return _with_number(faulty, safe_if(not is_in_doubt), link.target)


def number_by_heading(faulty: FaultyRecord) -> Remedy | None:
    return _with_number(faulty, "unsafe", faulty.graph.key_labelled(faulty.value))


def link_to_successor(faulty: FaultyRecord) -> Remedy | None:
    if not (other := faulty.other) or _shares_its_number(faulty.catalogued, other.authority.key):
        return None
    successors = other.authority.replaced_by
    if len(successors) != 1 or faulty.rank is None:
        return None
    if not (found := faulty.record_of(faulty.graph.iri_of(successors[0]) or "")):
        return None
    field = with_heading_of(found, faulty.fields[faulty.rank], faulty.authority.dialect)
    field = faulty.writing.with_number(field, found.authority)
    return faulty.remedy("unsafe", [Edit(faulty.rank, field)])


def remove_repeated_link(faulty: FaultyRecord) -> Remedy | None:
    if not (link := faulty.link):
        return None
    repeats: dict[tuple[str, str], list[int]] = {}
    for each in faulty.catalogued.links_to(link.target):
        # With another heading it may be a link to another record, under the wrong number.
        if link.target or each.heading.label == faulty.value:
            repeats.setdefault((each.relation, each.heading.label), []).append(each.heading.rank)
    return faulty.without_repeats(max(repeats.values(), key=len, default=[]))


def remove_link_to_itself(faulty: FaultyRecord) -> Remedy | None:
    authority = faulty.authority
    links = faulty.catalogued.links_to(authority.key)
    # With another heading, it is the number that is wrong.
    if any(link.heading.label != authority.heading.label for link in links):
        return None
    is_in_doubt = any(_names_a_namesake(link, authority, authority) for link in links)
    return faulty.remedy(safe_if(not is_in_doubt), _removals(links))


def remove_link(faulty: FaultyRecord, relation: Relation) -> Remedy | None:
    """Remove the link to the concept that the fault names, at both its ends."""
    # In a cycle every concept is above every other, so each link would seem needless.
    if faulty.in_cycles & {faulty.fault.result.focus, faulty.value}:
        return None
    links = (link for link in faulty.authority.links if link.relation == relation and link.target)
    own = [
        link for link in links if link.target and faulty.graph.iri_of(link.target) == faulty.value
    ]
    answers = []
    if other := faulty.record_of(faulty.value):
        ends = faulty.catalogued, other
        if any(_shares_its_number(one, two.authority.key) for one, two in (ends, ends[::-1])):
            return None
        links_back = other.links_to(faulty.authority.key)
        answers = [link for link in links_back if link.relation == _INVERSE[relation]]
    if not (own or answers) or (answers and other and not other.record):
        return None
    return Remedy("unsafe", _removals(own), None, _removals(answers))


def _removals(links: Iterable[RecordLink]) -> tuple[Edit, ...]:
    return tuple(Edit(link.heading.rank, None) for link in links)
