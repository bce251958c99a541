"""Reads and corrects subject fields, given a dialect's table of their tags and codes."""

import re
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import cast

from rameau_skos._marc.dialects.values import LETTER_CODES, Subfields
from rameau_skos._marc.records import DamagedError, Record
from rameau_skos._model.catalogue import Element, Role, Subject, SubjectCorrection, SubjectFormat
from rameau_skos._model.heading import HeadingPart, PartKind, components, spell
from rameau_skos._model.identifiers import Key, has_wrong_check, split_key, typed_key
from rameau_skos._model.sources import Source, named_by
from rameau_skos._support.language import Message, cause_of

Roles = Mapping[str, Role]  # by each subfield code that opens an element

# Enough for the common headings of a large catalogue.
FIELDS_REMEMBERED = 30_000

_STRAY_SPACE = re.compile(r"(?<=\() | (?=[),])")


@dataclass(frozen=True, kw_only=True)
class SubjectFields:
    """The tags and the subfield codes of one dialect's subjects."""

    places: Mapping[str, tuple[SubjectFormat, Roles]]  # the fields whose head is a place, by tag
    topic_tags: Container[str]
    roles: Roles  # in a heading of any kind
    place_code: str  # of a geographic subdivision
    text_of: Callable[[Subfields], str]  # spells the subfields of one element
    continuing: frozenset[str] = frozenset()  # the codes that continue an element under a place
    letters: frozenset[str] = LETTER_CODES  # those that can be part of any other heading
    number_code: str | None = None  # of an authority's number that stands before its element
    agencies: tuple[str, ...] = ()  # whose numbers those can be

    def read_all(
        self, record: Record, read: Callable[[str, str, tuple[tuple[str, str], ...]], Subject]
    ) -> tuple[tuple[tuple[int, Subject], ...], tuple[Message, ...]]:
        """Return the subjects that have a place, with their ranks, and why any is unreadable.

        Only a place subject that cannot be read makes the whole record a damaged one.
        """
        found, unread = [], []
        for rank, field in enumerate(record.fields):
            tag = field.tag
            # Codes, classes and local fields come after the subjects.
            if not "600" <= tag <= "662":
                continue
            if tag in self.places:
                found.append((rank, read(tag, field.indicators, tuple(field.subfields))))
            elif tag < "660" and tag.isdecimal() and _has_text(field.subfields, self.place_code):
                try:
                    found.append((rank, read(tag, field.indicators, tuple(field.subfields))))
                except DamagedError as error:
                    unread.append(cause_of(error))
        return tuple(found), tuple(unread)

    def read(
        self,
        tag: str,
        indicators: str,
        subfields: Subfields,
        system: str | None,
        is_rameau: bool | None,
    ) -> Subject:
        """Read the elements of a field whose subfields have been cleaned."""
        if tag in self.places:
            (kind, roles), continuing = self.places[tag], self.continuing
        else:
            head: Role = "topic" if tag in self.topic_tags else "name"
            kind, roles = "OtherSubject", {**self.roles, "a": head}
            continuing = self.letters.difference(roles)
        elements = []
        for role, at, positions in _grouped(subfields, roles, continuing, self.number_code):
            number = None if at is None else subfields[at][1]
            text = self.text_of([subfields[position] for position in positions])
            if "( " in text or " )" in text or " ," in text:
                text = _STRAY_SPACE.sub("", text)
            key = authority_key(number, self.agencies) if number else None
            elements.append(Element(role, text, number, key, tuple(positions), at))
        codes = "".join([code for code, text in subfields if text])
        return Subject(
            kind, tuple(elements), system, is_rameau, codes, indicators.replace(" ", "#")
        )

    def in_one_subfield(self, parts: list[HeadingPart], _: Source) -> Subfields:
        """Write an element with its inversion and qualifiers as punctuation."""
        code = next((code for code, role in self.roles.items() if role == parts[0].kind), "a")
        return [(code, spell(parts))]


@lru_cache(maxsize=4096)
def authority_key(number: str, agencies: tuple[str, ...]) -> Key | None:
    """Return the key of a valid number of one of these agencies."""
    key = typed_key(number)
    return key if key and split_key(key)[0] in agencies and not has_wrong_check(number) else None


def _has_text(subfields: Subfields, wanted: str) -> bool:
    for code, text in subfields:  # noqa: SIM110 (twice as fast as any)
        if code == wanted and text.strip():
            return True
    return False


def names_rameau(system: str | None) -> bool | None:
    """Tell whether a $2 has UNIMARC's or MARC 21's code for RAMEAU, or None with no $2."""
    return named_by(system) == named_by("rameau") if system else None


def _grouped(
    subfields: Subfields, roles: Roles, continuing: Container[str], number_code: str | None
) -> list[tuple[Role, int | None, list[int]]]:
    """Return each element's role, the position of its number, and those of its text."""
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
    return groups


def corrected(
    subfields: Subfields,
    subject: Subject,
    corrections: Iterable[SubjectCorrection],
    write: Callable[[list[HeadingPart], Source], Subfields],
) -> Subfields:
    """Apply corrections, with `write` to spell an element. What is right stays as typed."""
    slots = [[subfield] for subfield in subfields]
    for start, size, number, parts, source, _ in corrections:
        elements = subject.elements[start : start + size]
        positions = [position for element in elements for position in element.positions]
        first = positions[0] if positions else elements[0].number_position or 0
        if parts and positions:
            typed = {
                (element.role == "head", element.text): [subfields[at] for at in element.positions]
                for element in elements
            }
            starts = [element.positions[0] for element in elements if element.positions]
            for position in positions:
                slots[position] = []
            for rank, component in enumerate(components(parts), start):
                if rank and component[0].kind == "entry":
                    # An authority's head becomes the kind of subdivision that the field has there.
                    component[0] = HeadingPart(cast(PartKind, elements[0].role), component[0].text)
                # Each takes the place of a typed element, so that other subfields keep theirs.
                slot = slots[starts[min(rank - start, len(starts) - 1)]]
                slot += typed.get((not rank, spell(component))) or write(component, source)
        if number and (at := elements[0].number_position) is not None:
            slots[at] = [("3", number)]
        elif number:
            slots[first].insert(0, ("3", number))
    return [subfield for slot in slots for subfield in slot]
