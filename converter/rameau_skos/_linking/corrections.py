"""Corrects in a subject field what can be corrected without any doubt."""

from collections.abc import Iterator
from itertools import chain

from rameau_skos._linking.links import Link, Linked
from rameau_skos._marc.dialects.bibliographic import corrected
from rameau_skos._marc.records import MarcField
from rameau_skos._model.catalogue import Bibliographic, SubjectCorrection
from rameau_skos._model.heading import HeadingPart, spell
from rameau_skos._model.identifiers import split_key
from rameau_skos._model.name_keys import fold, match_key
from rameau_skos._model.sources import Source, source
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Lexicon, numbers_of


def corrected_field(
    field: MarcField, linked: Linked, record: Bibliographic, lexicon: Lexicon
) -> MarcField | None:
    """Return the field as it should be, or None if there is nothing to change."""
    found = list(_corrections(linked, record, lexicon))
    new = corrected(record, field, linked.subject, found) if found else field
    return None if new == field else new


def _corrections(
    linked: Linked, record: Bibliographic, lexicon: Lexicon
) -> Iterator[SubjectCorrection]:
    subject, is_intermarc = linked.subject, record.dialect == "intermarc"
    cited = [split_key(element.key)[0] for element in subject.elements if element.key]
    for link in linked.all_links:
        concept = link.concept
        if not concept or concept.is_deprecated or not _is_sound(link, concept, linked, lexicon):
            continue
        if link.covered_by == "known" or not linked.is_judged(link):
            continue
        number = None
        # A number that we cannot read may be the library's own, and is left alone. One that is
        # put among the elements of another would cut that one short.
        is_wrong = link.method == "FormerNumber" or link.has_unknown_number
        if is_wrong or not (link.number or link.covered_by):
            number = _number(concept, cited[0] if cited else record.agency, is_intermarc)
        way = source(link.source)
        if subject.is_rameau and not way.qualifiers:
            way = source("rameau")  # the field says what the local authorities do not
        parts = _heading(link, linked, way)
        if number or parts:
            abbreviated = bool(parts) and _ends_in_abbreviation(link, concept)
            yield SubjectCorrection(link.start, link.size, number, parts, way, abbreviated)


def _is_sound(link: Link, concept: StoredConcept, linked: Linked, lexicon: Lexicon) -> bool:
    """Tell whether the link is sure enough for the field to be made to agree with it."""
    if concept.kind == "Reference" or link.role == "missing":
        return False
    if not link.is_by_number:
        return True
    wants_a_place = link.role not in ("topic", "period", "form")
    if concept.kind != "Unknown" and concept.may_be_place != wants_a_place:
        return False
    if link.is_written_right:
        return True
    # A number at the end of a field can be that of a later element than it seems.
    if any(other.concept == concept and other.start > link.start for other in linked.links):
        return False
    # Where the text is another authority's, either the number or the text could be the mistake.
    spelt = [form.concept for form in lexicon.forms(link.text)]
    if link.role == "place":
        text = " -- ".join(filter(None, (link.larger, link.text)))
        spelt = lexicon.with_subdivision_form(text) or spelt
    if spelt:
        return any(other == concept or other.uri in concept.matches for other in spelt)
    return link.size == 1 or _covers_its_elements(link, concept, linked)


def _covers_its_elements(link: Link, concept: StoredConcept, linked: Linked) -> bool:
    """Tell whether a number is for all these elements, since it may be for the first alone."""
    typed = [each.text for each in linked.subject.elements[link.start : link.start + link.size]]
    own = [*map(spell, concept.components), *chain.from_iterable(link.subdivision_forms)]
    if {*map(match_key, own)}.isdisjoint(map(match_key, typed)):
        return False
    if link.subdivision_forms:
        return True
    # A subdivision that is nothing like the heading's may be the cataloguer's own, and right.
    return all(_words(old) & _words(new) for old, new in zip(typed[1:], own[1:], strict=False))


def _words(text: str) -> set[str]:
    return {word for word in fold(text).split() if len(word) > 3 or word.isdecimal()} or {text}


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


def _heading(link: Link, linked: Linked, way: Source) -> tuple[HeadingPart, ...] | None:
    """Return the parts of the heading to write, or None to leave the text as it is."""
    if linked.subject.is_hierarchy or link.is_written_right:
        return None
    parts = link.parts_to_write(way)
    end = link.start + link.size
    smaller = next((each for each in linked.all_links if each.start == end and each.larger), None)
    if parts and smaller and way.subdivisions == "indirect":
        # A place before another is part of that one's form, which has to agree.
        through = [form[-2:-1] for form in smaller.subdivision_forms]
        return parts if (parts[-1].text,) in through else None
    return parts


def _ends_in_abbreviation(link: Link, concept: StoredConcept) -> bool:
    """Tell whether the typed text is a form of the authority that has a final stop of its own."""
    forms = (form for form in (concept.label, *concept.variants) if form.endswith((".", ".)")))
    return match_key(link.text) in map(match_key, forms)
