"""Corrects in a subject field what can be corrected without any doubt."""

from collections.abc import Iterator
from itertools import chain

from rameau_skos._linking.links import TOPIC_ROLES, Link, Linked, is_allowed
from rameau_skos._linking.subject_matcher import LOCAL_CODE
from rameau_skos._marc.dialects.bibliographic import corrected
from rameau_skos._marc.records import MarcField
from rameau_skos._model.catalogue import (
    Bibliographic,
    NewNumber,
    Number,
    Subject,
    SubjectCorrection,
)
from rameau_skos._model.heading import HeadingPart, spell
from rameau_skos._model.identifiers import Key, make_key, split_key, uri_key
from rameau_skos._model.name_keys import fold, match_key
from rameau_skos._model.sources import LOCAL
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Lexicon, numbers_of


def corrected_field(
    field: MarcField, linked: Linked, record: Bibliographic, lexicon: Lexicon
) -> MarcField | None:
    """Return the field as it should be, or None if there is nothing to change."""
    found = list(_corrections(field, linked, record, lexicon))
    new = corrected(record, field, linked.subject, found) if found else field
    return None if new == field else new


def _corrections(
    field: MarcField, linked: Linked, record: Bibliographic, lexicon: Lexicon
) -> Iterator[SubjectCorrection]:
    for link in linked.all_links:
        concept = link.concept
        if not concept or concept.is_deprecated or not _is_sound(link, concept, linked, lexicon):
            continue
        # A name is not checked, but gains the number of the authority whose very heading it is.
        is_named = link.role == "name" and link.method == "Heading"
        if link.covered_by == "known" or not (linked.is_judged(link) or is_named):
            continue
        number = _number(field, link, concept, linked, record, lexicon)
        parts = _heading(link, linked)
        if number or parts:
            abbreviated = bool(parts) and _ends_in_abbreviation(link, concept)
            yield SubjectCorrection(link.start, link.size, number, parts, link.way, abbreviated)


def _is_sound(link: Link, concept: StoredConcept, linked: Linked, lexicon: Lexicon) -> bool:
    """Tell whether the link is sure enough for the field to be made to agree with it."""
    if concept.kind == "Reference" or link.role == "missing":
        return False
    if linked.with_topics and link.role in TOPIC_ROLES and not is_allowed(concept, link.start):
        return False
    if not link.is_by_number:
        return not _repeats_what_follows(link, concept, linked)
    if not link.is_of_its_kind:
        return False
    if link.is_written_right or link.is_foreign:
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


def _repeats_what_follows(link: Link, concept: StoredConcept, linked: Linked) -> bool:
    """Tell whether a variant's heading ends with the subdivision that the field has next."""
    end = link.start + link.size
    following = [match_key(each.text) for each in linked.subject.elements[end : end + 1]]
    return len(concept.components) > link.size and following == [
        match_key(spell(concept.components[-1]))
    ]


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


def _number(
    field: MarcField,
    link: Link,
    concept: StoredConcept,
    linked: Linked,
    record: Bibliographic,
    lexicon: Lexicon,
) -> NewNumber | None:
    """Return the number to add or to correct, if there is one."""
    subject, typed, local = linked.subject, link.number, lexicon.local_number(concept)
    own = NewNumber(make_key(LOCAL, local[1]), local[0].link_subfield) if local else None
    code, position = subject.citing.number_code, None
    if typed and (link.method == "FormerNumber" or link.has_unknown_number):
        code, position = typed.code, typed.position
        if own and own.code == code:
            return own._replace(position=position)
    elif link.is_foreign or link.covered_by:
        return None  # a number that is put among the elements of another would cut that one short
    elif own:
        return _for_the_field(own, field, link, subject)
    elif typed and not _is_agencys_in_local_subfield(typed, concept, subject):
        return None  # one that we cannot read may be the library's own
    cited = (number.key for each in subject.elements for number in each.numbers if number.key)
    only = subject.citing.agency
    agency = only or next((split_key(key)[0] for key in cited), record.agency)
    key = _key(concept, lexicon, agency, bool(only))
    return NewNumber(key, code, position) if key else None


def _is_agencys_in_local_subfield(typed: Number, concept: StoredConcept, subject: Subject) -> bool:
    """Tell whether a field has an agency's number only where other systems will not look for it."""
    is_alone = subject.citing.number_code not in subject.subfield_codes
    return typed.code == LOCAL_CODE and is_alone and any(numbers_of(concept))


def _for_the_field(
    own: NewNumber, field: MarcField, link: Link, subject: Subject
) -> NewNumber | None:
    """Place a library system's number, which it takes for that of the whole field."""
    typed = {
        at: text.strip() for at, (code, text) in enumerate(field.subfields) if code == own.code
    }
    if not typed:
        return own if subject.is_hierarchy or not link.start else None
    # An unlinked field can have the subfield, empty or with a zero.
    is_whole = subject.is_hierarchy or link.size == len(subject.elements)
    is_free = {*typed.values()} <= {"", "0"}
    return own._replace(position=min(typed)) if is_whole and is_free else None


def _key(concept: StoredConcept, lexicon: Lexicon, agency: str | None, only: bool) -> Key | None:
    """Choose the number to cite an authority by: that of `agency` if it has one, or its own."""
    file, sources = lexicon.source_of(concept), lexicon.sources.by_agency
    numbers = [
        pair for pair in numbers_of(concept) if file.family in (sources[pair[0]].family, LOCAL)
    ]
    wanted = [pair for pair in numbers if pair[0] == agency]
    if wanted or only:
        return make_key(*wanted[0]) if len(wanted) == 1 else None
    if file.namespace and concept.uri.startswith(file.namespace):
        return uri_key(concept.uri)
    own = [pair for pair in numbers if pair[1] in concept.identifier]
    if concept.identifier and not own:
        return make_key(LOCAL, concept.identifier)
    return next((make_key(*pair) for pair in own or numbers), None)


def _heading(link: Link, linked: Linked) -> tuple[HeadingPart, ...] | None:
    """Return the parts of the heading to write, or None to leave the text as it is."""
    if linked.subject.is_hierarchy or link.is_foreign or link.is_written_right:
        return None
    parts = link.parts_to_write()
    end = link.start + link.size
    smaller = next((each for each in linked.all_links if each.start == end and each.larger), None)
    if parts and smaller and link.way.subdivisions == "indirect":
        # A place before another is part of that one's form, which has to agree.
        through = [form[-2:-1] for form in smaller.subdivision_forms]
        return parts if (parts[-1].text,) in through else None
    return parts


def _ends_in_abbreviation(link: Link, concept: StoredConcept) -> bool:
    """Tell whether the typed text is a form of the authority that has a final stop of its own."""
    forms = (form for form in (concept.label, *concept.variants) if form.endswith((".", ".)")))
    return match_key(link.text) in map(match_key, forms)
