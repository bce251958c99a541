"""What a bibliographic record says about the places that its document is about."""

from typing import Literal, NamedTuple

from rameau_skos._model.heading import HeadingPart
from rameau_skos._model.identifiers import Key
from rameau_skos._model.periods import TimeSpan
from rameau_skos._model.sources import Source
from rameau_skos._model.value import Value
from rameau_skos._support.language import Message

# The levels of a hierarchical place name, from the largest down. The last two have no rank.
Level = Literal[
    "continent", "country", "state", "county", "city", "quarter", "venue", "feature", "space"
]
# A "head" is a place that opens a subject, and a "name" is a person, a body or a work that does.
# Of a "missing" element only the authority's number is left.
Role = Literal["head", "name", "topic", "place", "period", "form", "missing"] | Level
# An "OtherSubject" has no place as its head, and is read for its geographic subdivisions.
SubjectFormat = Literal[
    "IntermarcHeading",
    "UnimarcHeading",
    "UnimarcHierarchy",
    "Marc21Heading",
    "Marc21Hierarchy",
    "OtherSubject",
]


class Element(NamedTuple):
    """The head of a subject, one of its subdivisions, or one level of a hierarchical name."""

    role: Role
    text: str  # with its inversion and qualifiers
    number: str | None = None  # the authority's, as typed
    key: Key | None = None  # the record of the BnF or of IdRef that this number names
    # Where its text and its number are among the field's subfields.
    positions: tuple[int, ...] = ()
    number_position: int | None = None
    span: TimeSpan | None = None  # of a period: a dialect reads its key, and `link` does the rest


class Subject(NamedTuple):
    format: SubjectFormat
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
    unread: tuple[Message, ...] = ()  # why, for each subject field that could not be read
    omits_punctuation: bool = False  # it says that its fields have no closing marks
    issued: str | None = None  # such as "1936", "19XX" or "1692/1700"
    languages: tuple[str, ...] = ()  # by their codes in ISO 639-2
    periods: tuple[str, ...] = ()  # those that are subjects in a field of their own


class SubjectCorrection(NamedTuple):
    """The right number, the right heading, or both, for some elements in a row."""

    start: int
    size: int
    number: str | None
    parts: tuple[HeadingPart, ...] | None
    source: Source  # in whose way the parts are written
    ends_in_abbreviation: bool  # so a final stop of the typed text is no closing one
