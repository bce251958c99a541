"""What a bibliographic record says about what its document is about."""

from typing import Literal, NamedTuple

from rameau_skos._model.heading import HeadingPart
from rameau_skos._model.identifiers import Key
from rameau_skos._model.periods import TimeSpan
from rameau_skos._model.value import Value
from rameau_skos._support.language import Message

# The levels of a hierarchical place name, from the largest down. The last two have no rank.
Level = Literal[
    "continent", "country", "state", "county", "city", "quarter", "venue", "feature", "space"
]
# A "head" is a place that opens a subject, and a "name" is a person, a body or a work that does.
# A "topic", a "period" or a "form" is a subdivision or, in first place, a head.
# Of a "missing" element only the authority's number is left.
Role = Literal["head", "name", "topic", "place", "period", "form", "missing"] | Level
# An "OtherSubject" has no place as its head.
SubjectFormat = Literal[
    "IntermarcHeading",
    "UnimarcHeading",
    "UnimarcHierarchy",
    "Marc21Heading",
    "Marc21Hierarchy",
    "OtherSubject",
]


class Number(NamedTuple):
    """What may be the number or the URI of an element's authority."""

    text: str
    code: str  # of its subfield
    position: int  # among the field's subfields
    key: Key | None = None  # the record that it names, once `link` has read it


class Element(NamedTuple):
    """The head of a subject, one of its subdivisions, or one level of a hierarchical name."""

    role: Role
    text: str  # with its inversion and qualifiers
    positions: tuple[int, ...] = ()  # of its text among the field's subfields
    numbers: tuple[Number, ...] = ()  # `link` keeps only the one that counts
    span: TimeSpan | None = None  # of a period: a dialect reads its key, and `link` does the rest

    @property
    def number(self) -> Number | None:
        return self.numbers[0] if self.numbers else None


class Citing(NamedTuple):
    """How a field names its vocabulary and its authorities."""

    code: str | None  # of the vocabulary. It is "" for free terms, and None if nothing tells it.
    number_code: str  # of the format's usual subfield for an authority's number
    indicator: str = ""  # that stands for the code, in MARC 21
    agency: str = ""  # the only one whose numbers the format takes, if it has one


class Subject(NamedTuple):
    format: SubjectFormat
    elements: tuple[Element, ...]
    system: str | None  # as typed
    citing: Citing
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


class Way(NamedTuple):
    """How a vocabulary writes its subjects: these columns of vocab/sources.csv."""

    qualifiers: str = ""
    subdivisions: str = ""
    closing_stop: bool = False


class NewNumber(NamedTuple):
    key: Key
    code: str  # of its subfield
    position: int | None = None  # of the number that it replaces


class SubjectCorrection(NamedTuple):
    """The right number, the right heading, or both, for some elements in a row."""

    start: int
    size: int
    number: NewNumber | None
    parts: tuple[HeadingPart, ...] | None
    way: Way
    ends_in_abbreviation: bool  # so a final stop of the typed text is no closing one
