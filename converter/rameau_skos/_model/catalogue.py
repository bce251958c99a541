"""What a bibliographic record says about the places that its document is about."""

from typing import Literal, NamedTuple

from rameau_skos._model.heading import Part
from rameau_skos._model.identifiers import Key
from rameau_skos._model.value import Value

# Of a hierarchical place name, from the largest down. The last two stand outside that order.
Level = Literal[
    "continent", "country", "state", "county", "city", "quarter", "venue", "feature", "space"
]
# "head" is a place's, and "name" that of a person, a body or a work. "missing" is an element of
# which only the authority's number is left.
Role = Literal["head", "name", "topic", "place", "period", "form", "missing"] | Level
# An "OtherSubject" has no place as its head, and is read for its geographic subdivisions.
Format = Literal[
    "IntermarcHeading",
    "UnimarcHeading",
    "UnimarcHierarchy",
    "Marc21Heading",
    "Marc21Hierarchy",
    "OtherSubject",
]


class Element(NamedTuple):
    role: Role
    text: str  # with its inversion and qualifiers
    number: str | None = None  # the authority's, as typed
    key: Key | None = None  # the record of the BnF or of IdRef that this number names
    # Where its text and its number are among the field's subfields.
    positions: tuple[int, ...] = ()
    number_position: int | None = None


class Subject(NamedTuple):
    format: Format
    elements: tuple[Element, ...]
    system: str | None
    is_rameau: bool | None  # None where the field does not say
    subfield_codes: str
    indicators: str
    is_iconographic: bool = False
    complements: tuple[str, ...] = ()
    locations: tuple[str, ...] = ()  # in the document
    # Where several elements were typed in one subfield: for each position, that in the field.
    typed_positions: tuple[int, ...] = ()

    @property
    def is_hierarchy(self) -> bool:
        return self.format in ("UnimarcHierarchy", "Marc21Hierarchy")

    @property
    def is_place_subject(self) -> bool:
        return self.format != "OtherSubject"

    @property
    def label(self) -> str:
        return " -- ".join([element.text for element in self.elements if element.text])


class Bibliographic(Value, frozen=True):
    dialect: str
    number: str | None
    uri: str | None  # the one that its agency gives it
    agency: str | None  # whose authority numbers it would cite: "bnf" or "idref"
    title: str | None
    document_type: str | None
    subjects: tuple[tuple[int, Subject], ...]  # each with its rank among the record's fields
    whole: str | None = None  # the URI of the record that this one describes a part of
    unread: tuple[str, ...] = ()  # why, for each subject field that could not be read


class Correction(NamedTuple):
    """For some elements in a row: their authority's number, its heading, or both."""

    start: int
    size: int
    number: str | None
    parts: tuple[Part, ...] | None
