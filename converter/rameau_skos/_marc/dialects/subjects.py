"""Reads and corrects subject fields, given a dialect's table of their tags and codes."""

import re
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass
from typing import cast

from rameau_skos._marc.dialects.values import LETTER_CODES, Subfields
from rameau_skos._marc.records import DamagedError, Record
from rameau_skos._model.catalogue import (
    Citing,
    Element,
    Number,
    Role,
    Subject,
    SubjectCorrection,
    SubjectFormat,
    Way,
)
from rameau_skos._model.heading import HeadingPart, PartKind, components, spell
from rameau_skos._model.identifiers import Key, official_iri, split_key
from rameau_skos._support.language import Message, cause_of

Roles = Mapping[str, Role]  # by each subfield code that opens an element
# From a field's tag, indicators and subfields, and whether all its elements are to be linked.
SubjectReader = Callable[[str, str, tuple[tuple[str, str], ...], bool], Subject]

# Enough for the common headings of a large catalogue.
FIELDS_REMEMBERED = 30_000

_STRAY_SPACE = re.compile(r"(?<=\() | (?=[),])")
# The organization or the host that a number opens with.
_ISSUER = re.compile(r"\([^()]+\)|https?://[^/]+")
_NUMBER_CODES = frozenset("013456789")


@dataclass(frozen=True, kw_only=True)
class SubjectFields:
    """The tags and the subfield codes of one dialect's subjects."""

    places: Mapping[str, tuple[SubjectFormat, Roles]]  # the fields whose head is a place, by tag
    heads: Mapping[str, Role]  # the other fields that are under authority control, by tag
    roles: Roles  # in a heading of any kind
    place_code: str  # of a geographic subdivision
    text_of: Callable[[Subfields], str]  # spells the subfields of one element
    continuing: frozenset[str] = frozenset()  # the codes that continue an element under a place
    letters: frozenset[str] = LETTER_CODES  # those that can be part of any other heading
    number_code: str | None = None  # of an authority's number that stands before its element

    def read_all(
        self, record: Record, read: SubjectReader, topics: bool
    ) -> tuple[tuple[tuple[int, Subject], ...], tuple[Message, ...]]:
        """Return the subjects with their ranks, and why any is unreadable.

        Without `topics`, those that have no place are left out.
        Only a place subject that cannot be read makes the whole record a damaged one.
        """
        found, unread = [], []
        for rank, field in enumerate(record.fields):
            tag = field.tag
            # Codes, classes and local fields come after the subjects.
            if not "600" <= tag <= "662":
                continue
            if tag not in self.places and not (topics and tag in self.heads):
                places = (text.strip() for code, text in field.subfields if code == self.place_code)
                if not (tag < "660" and tag.isdecimal() and any(places)):
                    continue
            try:
                found.append((rank, read(tag, field.indicators, tuple(field.subfields), topics)))
            except DamagedError as error:
                if tag in self.places:
                    raise
                unread.append(cause_of(error))
        return tuple(found), tuple(unread)

    def read(
        self,
        tag: str,
        indicators: str,
        subfields: Subfields,
        system: str | None,
        citing: Citing,
        topics: bool,
    ) -> Subject:
        """Read the elements of a field whose subfields have been cleaned."""
        if tag in self.places:
            (kind, roles), continuing = self.places[tag], self.continuing
        else:
            head = self.heads.get(tag, "name")
            if not topics:
                head = "topic" if head in ("topic", "form") else "name"
            kind, roles = "OtherSubject", {**self.roles, "a": head}
            continuing = self.letters.difference(roles)
        elements = []
        for role, at, positions in _grouped(subfields, roles, continuing, self.number_code):
            numbers = () if at is None else (Number(subfields[at][1], citing.number_code, at),)
            text = self.text_of([subfields[position] for position in positions])
            elements.append(Element(role, _STRAY_SPACE.sub("", text), tuple(positions), numbers))
        codes = "".join([code for code, text in subfields if text])
        for code in sorted(_NUMBER_CODES.intersection(codes) - {self.number_code}):
            _give_numbers(elements, subfields, code)
        return Subject(kind, tuple(elements), system, citing, codes, indicators.replace(" ", "#"))

    def in_one_subfield(self, parts: list[HeadingPart], _: Way) -> Subfields:
        """Write an element with its inversion and qualifiers as punctuation."""
        code = next((code for code, role in self.roles.items() if role == parts[0].kind), "a")
        return [(code, spell(parts))]


def code_of(system: str | None) -> str | None:
    """Read the code of a vocabulary in a $2."""
    return system.lower().rstrip(".") if system else None


def _give_numbers(elements: list[Element], subfields: Subfields, code: str) -> None:
    """Give each such subfield to its element: it follows them, unless the field opens with one."""
    numbers = [Number(text, c, at) for at, (c, text) in enumerate(subfields) if c == code and text]
    starts = {rank: each.positions[0] for rank, each in enumerate(elements) if each.positions}
    if not starts:
        return
    first, last = min(starts), max(starts)
    for number in numbers:
        after = number.position
        if numbers[0].position > starts[first]:
            latest = max(start for start in starts.values() if start < number.position)
            after = max((n.position for n in numbers if n.position < latest), default=-1)
        rank = next((rank for rank, start in starts.items() if start > after), last)
        if numbers[0].position > starts[last]:
            alike = [other for other in numbers if _issuer(other) == _issuer(number)]
            if len(alike) == len(elements):
                rank = alike.index(number)  # one for each element, all at the end
        elements[rank] = elements[rank]._replace(numbers=(*elements[rank].numbers, number))


def _issuer(number: Number) -> str:
    match = _ISSUER.match(number.text)
    return match[0].lower() if match else ""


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


def spelt(key: Key, bare: Container[str] = ()) -> str:
    """Write a number as a URI, which says whose it is, unless its agency is among `bare`."""
    agency, number = split_key(key)
    return number if agency in bare else official_iri(key) or number


def corrected(
    subfields: Subfields,
    subject: Subject,
    corrections: Iterable[SubjectCorrection],
    write: Callable[[list[HeadingPart], Way], Subfields],
    text_codes: Container[str],
    bare: Container[str] = (),
) -> Subfields:
    """Apply corrections, with `write` to spell an element. What is right stays as typed.

    So does an element with a subfield that is not among `text_codes`, which would be lost.
    """
    slots = [[subfield] for subfield in subfields]
    for start, size, number, parts, way, _ in corrections:
        elements = subject.elements[start : start + size]
        positions = [position for element in elements for position in element.positions]
        if parts and positions and all(subfields[at][0] in text_codes for at in positions):
            typed = {
                (not rank, element.text): [subfields[at] for at in element.positions]
                for rank, element in enumerate(elements, start)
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
                slot += typed.get((not rank, spell(component))) or write(component, way)
        if number and number.position is not None:
            slots[number.position] = [(number.code, spelt(number.key, bare))]
        elif number:
            slots[positions[0]].insert(0, (number.code, spelt(number.key, bare)))
    return [subfield for slot in slots for subfield in slot]
