"""The edits that would clear a finding. A remedy takes the rule's word that there is a fault."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from rameau_skos._mapping import gazetteer
from rameau_skos._marc.dialects.writing import Writing
from rameau_skos._marc.records import Edit, Field, Record
from rameau_skos._model.authority import Authority, Link, Relation
from rameau_skos._model.heading import Heading, Part, in_reading_order, spell
from rameau_skos._model.identifiers import Key
from rameau_skos._validation.findings import Finding
from rameau_skos._vocabulary.graph import Graph

_INVERSE: dict[Relation, Relation] = {
    "broader": "narrower",
    "narrower": "broader",
    "related": "related",
}
_ARTICLE = re.compile("(Les? |La |L['’])(.+)")


class Case(NamedTuple):
    """A finding with its record."""

    finding: Finding
    authority: Authority
    record: Record | None  # None for a record of which only the concept is known
    writing: Writing
    graph: Graph

    @property
    def rank(self) -> int | None:
        return self.finding._details.rank

    @property
    def field(self) -> Field | None:
        return self.record.fields[self.rank] if self.record and self.rank is not None else None

    @property
    def form(self) -> Heading:
        """The variant at fault, or else the heading."""
        forms = (*self.authority.headings, *self.authority.variants)
        return next((form for form in forms if form.rank == self.rank), self.authority.heading)

    @property
    def link(self) -> Link | None:
        return next((link for link in self.authority.links if link.heading.rank == self.rank), None)

    @property
    def other(self) -> Authority | None:
        found = self.graph.catalogued(self.finding._details.other or "")
        return found.authority if found else None

    def new_variant(self, parts: Iterable[Part]) -> Iterator[Edit]:
        yield Edit(None, self.writing.variant_field(_with_parts(self.authority.heading, parts)))

    def reworded(self, form: Heading) -> Iterator[Edit]:
        if self.field:
            yield Edit(self.rank, self.writing.with_form(self.field, form))

    def renumbered(self, target: Key | None) -> Iterator[Edit]:
        if self.field and target:
            yield Edit(self.rank, self.writing.with_number(self.field, target))


def _with_parts(form: Heading, parts: Iterable[Part]) -> Heading:
    parts = tuple(parts)
    return replace(form, label=spell(parts), parts=parts)


def _add_reciprocal_link(case: Case) -> Iterator[Edit]:
    if not (other := case.other):
        return
    own = {(link.relation, link.target) for link in case.authority.links}
    stated = (link.relation for link in other.links if link.target == case.authority.key)
    for relation in dict.fromkeys(_INVERSE[each] for each in stated if each in _INVERSE):
        # Two records can be linked in two ways, and each has its own finding.
        is_meant = f"{{{relation}}}" in case.finding.message
        if is_meant and (relation, other.key) not in own:
            yield Edit(None, case.writing.link_field(relation, other))


def _copy_heading_of_target(case: Case) -> Iterator[Edit]:
    if other := case.other:
        yield from case.reworded(other.heading)


def _add_number_of_target(case: Case) -> Iterator[Edit]:
    return case.renumbered(case.link.target if case.link else None)


def _number_by_heading(case: Case) -> Iterator[Edit]:
    return case.renumbered(case.graph.key_labelled(case.finding.value or ""))


def _link_to_successor(case: Case) -> Iterator[Edit]:
    successors = case.other.replaced_by if case.other else ()
    found = case.graph.catalogued(case.graph.iri_of(successors[0]) or "") if successors else None
    if found and len(successors) == 1 and case.field:
        field = case.writing.with_form(case.field, found.authority.heading)
        yield Edit(case.rank, case.writing.with_number(field, found.authority.key))


def _add_name_in_reading_order(case: Case) -> Iterator[Edit]:
    return case.new_variant(in_reading_order(case.authority.heading.parts))


def _add_inverted_name(case: Case) -> Iterator[Edit]:
    name, *rest = case.authority.heading.parts
    if match := _ARTICLE.fullmatch(name.text):
        inverted = [Part("entry", match[2]), Part("inversion", match[1].strip())]
        yield from case.new_variant([*inverted, *rest])


def _add_name_in_town(case: Case) -> Iterator[Edit]:
    heading = case.authority.heading
    (town, *_), *_, (spot, *_) = heading.components()
    location = next(filter(gazetteer.locates, heading.head_qualifiers()), None)
    # "Château" alone is no name, and only the cataloguer knows how the town's completes it.
    if " " in spot.text:
        qualifier = f"{town.text}, {location}" if location else town.text
        yield from case.new_variant([Part("entry", spot.text), Part("qualifier", qualifier)])


def _spell_location(case: Case) -> Iterator[Edit]:
    typed = case.finding.value or ""
    listed = gazetteer.listed_spelling(typed) or typed
    parts = [
        Part(kind, text.removesuffix(typed) + listed)
        if kind == "qualifier" and text.rpartition(", ")[2] == typed
        else Part(kind, text)
        for kind, text in case.form.parts
    ]
    return case.reworded(_with_parts(case.form, parts))


REMEDIES: dict[str, Callable[[Case], Iterable[Edit]]] = {
    "link-not-reciprocal": _add_reciprocal_link,
    "link-heading-stale": _copy_heading_of_target,
    "link-number-missing": _add_number_of_target,
    "link-number-wrong": _number_by_heading,
    "link-to-deprecated": _link_to_successor,
    "natural-order-variant-missing": _add_name_in_reading_order,
    "inverted-variant-missing": _add_inverted_name,
    "town-variant-missing": _add_name_in_town,
    "location-misspelt": _spell_location,
}
