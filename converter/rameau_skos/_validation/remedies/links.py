"""Remedies for the links between records."""

import re
from collections.abc import Iterable

from rameau_skos._mapping import gazetteer
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc.dialects.values import first
from rameau_skos._marc.dialects.writing import WRITINGS
from rameau_skos._marc.records import Edit, Field
from rameau_skos._model.authority import Authority, Link, Relation
from rameau_skos._model.heading import Heading
from rameau_skos._model.identifiers import DRAFT, Key, split_key
from rameau_skos._model.spelling import fold
from rameau_skos._validation.findings import Remedy, Safety
from rameau_skos._validation.remedies.case import Case

_INVERSE: dict[Relation, Relation] = {
    "broader": "narrower",
    "narrower": "broader",
    "related": "related",
}
_WORD = re.compile(r"\w+")


def with_heading_of(target: Catalogued, link: Field, dialect: str) -> Field:
    """As it was typed, with its filing marks, where both records are in one format."""
    authority, record = target
    if record and authority.dialect == dialect:
        return WRITINGS[dialect].with_words_of(link, record.fields[authority.heading.rank])
    return WRITINGS[dialect].with_form(link, authority.heading)


def _links_to(source: Authority, target: Key) -> list[Link]:
    return [link for link in source.links if link.target == target]


def _trust_in_number(case: Case, link: Link, source: Authority, target: Authority) -> Safety | None:
    """A link whose heading is not its target's can as well have the wrong number."""
    copy = link.heading
    if copy.label in ("", target.heading.label):
        return "safe"
    answers = [each.relation for each in _links_to(target, source.key)]
    if _INVERSE.get(link.relation) in answers and len(_links_to(source, target.key)) == 1:
        return "safe"
    if case.graph.key_labelled(copy.label):
        return None
    if copy.label in (variant.label for variant in target.variants):
        return "safe"
    # A likeness is not enough: Haute-Savoie is not Haute-Saône, and many villages share a name.
    old, new = _qualifiers(copy), _qualifiers(target.heading)
    is_same_name = _words_of_name(copy) == _words_of_name(target.heading)
    return "safe" if is_same_name and (old <= new or new <= old) else "unsafe"


def _words_of_name(form: Heading) -> list[str]:
    """Sorted, so that an inversion makes no difference."""
    texts = (fold(text) for kind, text in form.parts if kind != "qualifier")
    return sorted(word for text in texts for word in _WORD.findall(text))


def _qualifiers(form: Heading) -> set[str]:
    found = set()
    for qualifier in form.texts("qualifier"):
        for name in qualifier.split(", "):
            short_forms = (each.short_form for each in gazetteer.territories_named(name))
            found.add(fold(next(filter(None, short_forms), name)))
    return found


def add_reciprocal_link(case: Case) -> Remedy | None:
    if not (other := case.other):
        return None
    own = _links_to(case.authority, other.authority.key)
    stated = _links_to(other.authority, case.authority.key)
    for link in stated:
        relation = _INVERSE.get(link.relation)
        # Two records can be linked in two ways, and each has its own finding.
        if relation and f"{{{relation}}}" in case.finding.message:
            safety = _trust_in_number(case, link, other.authority, case.authority)
            # If they disagree on the kind of link, one of them is wrong.
            if own or len({each.relation for each in stated}) > 1:
                safety = None
            field = case.writing.link_field(relation, other.authority)
            field = with_heading_of(other, field, case.authority.dialect)
            return Remedy(safety, (Edit(None, field),))
    return None


def copy_heading_of_target(case: Case) -> Remedy | None:
    if not ((other := case.other) and (link := case.link) and case.record):
        return None
    links = _links_to(case.authority, other.authority.key)
    ranks = [each.heading.rank for each in links if each.heading.label == case.value]
    dialect = case.authority.dialect
    edits = (Edit(rank, with_heading_of(other, case.fields[rank], dialect)) for rank in ranks)
    return case.remedy(_trust_in_number(case, link, case.authority, other.authority), edits)


def _renumbered(case: Case, safety: Safety, target: Key | None) -> Remedy | None:
    if case.rank is None or not target:
        return None
    # A number means nothing in another agency's file.
    if split_key(case.authority.key)[0] not in (DRAFT, "local", split_key(target)[0]):
        return None
    field = case.writing.with_number(case.fields[case.rank], target)
    return case.remedy(safety, [Edit(case.rank, field)])


def add_number_of_target(case: Case) -> Remedy | None:
    if not (link := case.link):
        return None
    subfields = case.fields[link.heading.rank].subfields
    # One that cannot be read may be the number of another file.
    typed = (first(subfields, case.writing.SUBFIELD_CODES["number"]) or "").strip()
    return _renumbered(case, "unsafe" if typed else "safe", link.target)


def number_by_heading(case: Case) -> Remedy | None:
    return _renumbered(case, "unsafe", case.graph.key_labelled(case.value))


def link_to_successor(case: Case) -> Remedy | None:
    successors = other.authority.replaced_by if (other := case.other) else ()
    if len(successors) != 1 or case.rank is None:
        return None
    if not (found := case.graph.catalogued(case.graph.iri_of(successors[0]) or "")):
        return None
    field = with_heading_of(found, case.fields[case.rank], case.authority.dialect)
    field = case.writing.with_number(field, found.authority.key)
    return case.remedy("unsafe", [Edit(case.rank, field)])


def remove_repeated_link(case: Case) -> Remedy | None:
    if not (link := case.link):
        return None
    repeats: dict[tuple[str, str], list[int]] = {}
    for each in case.authority.links:
        # With another heading it may be a link to another record, under the wrong number.
        if each.target == link.target and (link.target or each.heading.label == case.value):
            repeats.setdefault((each.relation, each.heading.label), []).append(each.heading.rank)
    return case.without_repeats(max(repeats.values(), key=len, default=[]))


def remove_link_to_itself(case: Case) -> Remedy | None:
    links = _links_to(case.authority, case.authority.key)
    # With another heading, it is the number that is wrong.
    if any(link.heading.label != case.authority.heading.label for link in links):
        return None
    return case.remedy("safe", _removals(links))


def remove_redundant_broader(case: Case) -> Remedy | None:
    return _unlinked(case, "broader")


def remove_related_ancestor(case: Case) -> Remedy | None:
    return _unlinked(case, "related")


def _unlinked(case: Case, relation: Relation) -> Remedy | None:
    """At both its ends."""
    # In a cycle every concept is above every other, so each link would seem needless.
    if case.in_cycles & {case.finding.focus, case.value}:
        return None
    links = (link for link in case.authority.links if link.relation == relation and link.target)
    own = [link for link in links if link.target and case.graph.iri_of(link.target) == case.value]
    answers = []
    if other := case.graph.catalogued(case.value):
        links_back = _links_to(other.authority, case.authority.key)
        answers = [link for link in links_back if link.relation == _INVERSE[relation]]
    if not (own or answers) or (answers and other and not other.record):
        return None
    return Remedy("unsafe", _removals(own), None, _removals(answers))


def _removals(links: Iterable[Link]) -> tuple[Edit, ...]:
    return tuple(Edit(link.heading.rank, None) for link in links)
