"""What the subject fields of the dialects have in common: elements, and their numbers."""

import re
from collections.abc import Callable, Container, Iterable, Mapping
from functools import lru_cache
from typing import cast

from rameau_skos._marc.dialects.values import LETTER_CODES, Subfields
from rameau_skos._marc.records import DamagedError, Record
from rameau_skos._model.catalogue import Element, Role, Subject, SubjectCorrection
from rameau_skos._model.heading import Heading, HeadingPart, PartKind, spell
from rameau_skos._model.identifiers import Key, has_wrong_check, split_key, typed_key
from rameau_skos._support.language import Message, cause_of

SUBDIVISION_CODES = {"topic": "x", "place": "y", "period": "z"}
# Enough for the common headings of a large catalogue.
FIELDS_REMEMBERED = 30_000

_STRAY_SPACE = re.compile(r"(?<=\() | (?=[),])")


def tidy(text: str) -> str:
    has_any = "( " in text or " )" in text or " ," in text
    return _STRAY_SPACE.sub("", text) if has_any else text


@lru_cache(maxsize=4096)
def authority_key(number: str, agencies: tuple[str, ...]) -> Key | None:
    key = typed_key(number)
    return key if key and split_key(key)[0] in agencies and not has_wrong_check(number) else None


def read_subjects(
    record: Record,
    place_tags: Container[str],
    place_code: str,
    read: Callable[[str, str, tuple[tuple[str, str], ...]], Subject],
) -> tuple[tuple[tuple[int, Subject], ...], tuple[Message, ...]]:
    """The subjects with a place, each with its rank, and why any could not be read.

    Only a place subject that cannot be read makes the whole record a damaged one.
    """
    found, unread = [], []
    for rank, field in enumerate(record.fields):
        tag = field.tag
        # Codes, classes and local fields come after the subjects.
        if not "600" <= tag <= "662":
            continue
        if tag in place_tags:
            found.append((rank, read(tag, field.indicators, tuple(field.subfields))))
        elif tag < "660" and tag.isdecimal() and _has_subdivision(field.subfields, place_code):
            try:
                found.append((rank, read(tag, field.indicators, tuple(field.subfields))))
            except DamagedError as error:
                unread.append(cause_of(error))
    return tuple(found), tuple(unread)


def _has_subdivision(subfields: Subfields, wanted: str) -> bool:
    for code, text in subfields:  # noqa: SIM110 (twice as fast as any)
        if code == wanted and text.strip():
            return True
    return False


def names_rameau(system: str | None) -> bool | None:
    """UNIMARC's code, or that of the Library of Congress's list."""
    return system.lower().rstrip(".") in ("rameau", "ram") if system else None


def read_elements(
    subfields: Subfields,
    roles: Mapping[str, Role],
    continuing: Container[str],
    text_of: Callable[[Subfields], str],
    agencies: tuple[str, ...],
    number_code: str | None = "3",
) -> tuple[Element, ...]:
    """`roles` are those of the codes that open an element. A number stands before its element."""
    groups: list[tuple[Role, int | None, list[int]]] = []
    number_at = None
    for position, (code, text) in enumerate(subfields):
        if not text:
            continue
        if code == number_code:
            if number_at is not None:
                groups.append(("missing", number_at, []))
            number_at = position
        elif code in continuing and groups and groups[-1][2]:
            groups[-1][2].append(position)
        elif code in roles or code in continuing:
            groups.append((roles.get(code) or roles["a"], number_at, [position]))
            number_at = None
    if number_at is not None and groups and all(group[1] is None for group in groups):
        # Some library systems write a field's only $3 last.
        groups[0] = (groups[0][0], number_at, groups[0][2])
    elif number_at is not None:
        groups.append(("missing", number_at, []))

    elements = []
    for role, at, positions in groups:
        number = None if at is None else subfields[at][1]
        text = tidy(text_of([subfields[position] for position in positions]))
        key = authority_key(number, agencies) if number else None
        elements.append(Element(role, text, number, key, tuple(positions), at))
    return tuple(elements)


def roles_under(head: Role, roles: Mapping[str, Role]) -> tuple[dict[str, Role], frozenset[str]]:
    """For a head that is no place: the roles, and the codes that continue an element."""
    return {**roles, "a": head}, LETTER_CODES.difference(roles)


def codes_of(subfields: Subfields) -> str:
    return "".join([code for code, text in subfields if text])


def corrected(
    subfields: Subfields,
    subject: Subject,
    corrections: Iterable[SubjectCorrection],
    write: Callable[[list[HeadingPart]], Subfields],
) -> Subfields:
    """`write` gives the subfields of one element. What is right already stays as it was typed."""
    slots = [[subfield] for subfield in subfields]
    for start, size, number, parts in corrections:
        elements = subject.elements[start : start + size]
        positions = [position for element in elements for position in element.positions]
        first = positions[0] if positions else elements[0].number_position or 0
        if parts and positions:
            typed = {
                (element.role == "head", element.text): [subfields[at] for at in element.positions]
                for element in elements
            }
            for position in positions:
                slots[position] = []
            for rank, component in enumerate(Heading("", "", parts).components(), start):
                if rank and component[0].kind == "entry":
                    component[0] = HeadingPart(_kind_of(elements[0]), component[0].text)
                slots[first] += typed.get((not rank, spell(component))) or write(component)
        if number and (at := elements[0].number_position) is not None:
            slots[at] = [("3", number)]
        elif number:
            slots[first].insert(0, ("3", number))
    return [subfield for slot in slots for subfield in slot]


def _kind_of(element: Element) -> PartKind:
    """An authority's head becomes the kind of subdivision that the field has there."""
    return cast(PartKind, element.role)
