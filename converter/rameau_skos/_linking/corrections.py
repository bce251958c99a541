"""Corrects in a subject field what can be corrected without any doubt."""

from collections.abc import Iterator

from rameau_skos._linking.links import Link, Linked
from rameau_skos._marc.dialects.bibliographic import corrected
from rameau_skos._marc.records import Field
from rameau_skos._model.catalogue import Bibliographic, SubjectCorrection
from rameau_skos._model.heading import HeadingPart
from rameau_skos._model.identifiers import split_key
from rameau_skos._model.name_keys import spelling_key
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Lexicon, numbers_of


def corrected_field(
    field: Field, linked: Linked, record: Bibliographic, lexicon: Lexicon
) -> Field | None:
    """Return the field as it should be, or None if there is nothing to change."""
    found = list(_corrections(linked, record, lexicon))
    new = corrected(record.dialect, field, linked.subject, found) if found else field
    return None if new == field else new


def _corrections(
    linked: Linked, record: Bibliographic, lexicon: Lexicon
) -> Iterator[SubjectCorrection]:
    subject, is_intermarc = linked.subject, record.dialect == "intermarc"
    cited = [split_key(element.key)[0] for element in subject.elements if element.key]
    for link in linked.all_links:
        concept = link.concept
        if not concept or concept.is_deprecated or not _is_sound(link, concept, lexicon):
            continue
        if link.covered_by == "known" or not linked.is_judged(link):
            continue
        number = None
        # A number that we cannot read may be the library's own, and is left alone. One that is
        # put among the elements of another would cut that one short.
        is_wrong = link.method == "FormerNumber" or link.has_unknown_number
        if is_wrong or not (link.number or link.covered_by):
            number = _number(concept, cited[0] if cited else record.agency, is_intermarc)
        parts = None if subject.is_hierarchy else _heading(link, concept, is_intermarc)
        if number or parts:
            yield SubjectCorrection(link.start, link.size, number, parts)


def _is_sound(link: Link, concept: StoredConcept, lexicon: Lexicon) -> bool:
    """Tell whether the link is sure enough for the field to be made to agree with it."""
    if concept.kind == "Reference" or link.role == "missing":
        return False
    if not link.is_by_number:
        return True
    wants_a_place = link.role not in ("topic", "period", "form")
    if concept.kind != "Unknown" and concept.may_be_place != wants_a_place:
        return False
    # Where the text is another authority's, either the number or the text could be the mistake.
    spelt = [form.concept for form in lexicon.forms(link.text)]
    return not spelt or any(other == concept or other.uri in concept.matches for other in spelt)


def _number(concept: StoredConcept, agency: str | None, is_intermarc: bool) -> str | None:
    """Choose the number to cite an authority by: that of `agency`, where it has one."""
    numbers = [pair for pair in numbers_of(concept) if pair[0] in ("bnf", "idref")]
    wanted = [number for source, number in numbers if source == agency]
    if wanted or is_intermarc:
        return wanted[0] if len(wanted) == 1 else None
    if not numbers and any(numbers_of(concept)):
        return concept.uri  # of the LC or the GND, whose bare numbers would not say so
    is_local = not any(number in concept.identifier for _, number in numbers)
    if is_local and concept.identifier:
        return concept.identifier
    return numbers[0][1] if numbers else None


def _heading(
    link: Link, concept: StoredConcept, is_intermarc: bool
) -> tuple[HeadingPart, ...] | None:
    """Return the parts of the heading to write, or None to leave the text as it is."""
    if spelling_key(link.text) in map(spelling_key, link.right_texts()):
        return None
    if parts := concept.exact_parts():
        return parts
    # From a label alone, INTERMARC's subfields and the kinds of subdivision cannot be told.
    is_plain = len(concept.parts) == 1 if is_intermarc else not concept.is_subdivided
    return (HeadingPart("entry", concept.label),) if is_plain else None
