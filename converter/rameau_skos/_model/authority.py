"""What a record says about its place or topic."""

from datetime import date
from typing import Literal, NamedTuple

from rameau_skos._model.heading import Heading
from rameau_skos._model.identifiers import Key

Relation = Literal["broader", "narrower", "related", "broadMatch", "narrowMatch", "relatedMatch"]
NoteKind = Literal[
    "reference",
    "use",
    "seeAlso",
    "information",
    "source",
    "vainSource",
    "merger",
    "divergence",
    "categories",
    "citedIn",
    "validation",
]
CONFIDENTIAL: frozenset[NoteKind] = frozenset(
    {"merger", "divergence", "categories", "citedIn", "validation"}
)


class Link(NamedTuple):
    relation: Relation
    target: Key | None
    heading: Heading  # the link's own copy of the target's heading
    target_tag: str | None = None


class Citation(NamedTuple):
    text: str
    urls: tuple[str, ...]
    dates: tuple[str, ...]


class Note(NamedTuple):
    kind: NoteKind
    text: str
    citations: tuple[Citation, ...] = ()


class CitedForm(NamedTuple):
    """An equivalent in free text, as typed."""

    heading: str
    file: str
    indicator: str


class Equivalent(NamedTuple):
    heading: str | None  # None where the file was searched and has no equivalent
    file: str
    date: str | None
    uris: tuple[str, ...] = ()
    cited: CitedForm | None = None


class Box(NamedTuple):
    west: float
    east: float
    north: float
    south: float


class Coded(NamedTuple):
    """Coded values as typed. A blank position is "#", and None is a value that is not there."""

    control_number: str | None = None
    ark: str | None = None
    created: str | None = None
    modified: str | None = None
    link_type: str | None = None
    head_use: str | None = None
    geographic_subdivision: str | None = None
    edition: str | None = None
    sudoc_numbers: tuple[str, ...] = ()
    empty_subfields: tuple[str, ...] = ()
    status: str | None = None
    linkability: str | None = None
    level: str | None = None


class Authority(NamedTuple):
    key: Key
    dialect: str
    is_place: bool
    is_reference: bool  # it points to other headings, and is not one itself
    is_deleted: bool
    headings: tuple[Heading, ...]  # one, unless the record is at fault
    variants: tuple[Heading, ...]
    links: tuple[Link, ...]
    notes: tuple[Note, ...]
    equivalents: tuple[Equivalent, ...]
    domains: tuple[tuple[str, ...], ...]  # the codes of each field
    boxes: tuple[Box, ...]
    same_as: tuple[Key, ...]
    replaces: tuple[Key, ...]
    subset: str | None  # the IRI of the part of the source file that it belongs to
    created: date | None
    modified: date | None
    unmapped: tuple[str, ...]  # the tag of each field that nothing reads
    remarks: tuple[str, ...]  # on values that could not be read
    coded: Coded

    @property
    def heading(self) -> Heading:
        return self.headings[0]

    @property
    def changed(self) -> date:
        return self.modified or self.created or date.min


class Deletion(NamedTuple):
    """Word that a record is deleted, with nothing left of it but its number."""

    key: Key
    modified: date | None


class Skipped(NamedTuple):
    reason: str
