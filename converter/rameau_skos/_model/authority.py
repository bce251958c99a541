"""What a record says about its subject."""

from datetime import date
from typing import Literal, NamedTuple

from rameau_skos._model.heading import Heading
from rameau_skos._model.identifiers import Key, control_number, split_key
from rameau_skos._model.kinds import Kind
from rameau_skos._model.value import Value
from rameau_skos._rdf import terms
from rameau_skos._support.language import Message

Relation = Literal["broader", "narrower", "related", "broadMatch", "narrowMatch", "relatedMatch"]
Succession = Literal["earlier", "later"]
NoteKind = Literal[
    "reference",
    "use",
    "seeAlso",
    "information",
    "source",
    "vainSource",
    "history",
    "change",
    "example",
    "internal",
    "merger",
    "divergence",
    "categories",
    "citedIn",
    "validation",
]
CONFIDENTIAL: frozenset[NoteKind] = frozenset(
    {"internal", "merger", "divergence", "categories", "citedIn", "validation"}
)
_COUNTRY_CODE = terms.RS + "countryCode"


class RecordLink(Value, frozen=True):
    """A field that points to another authority record."""

    relation: Relation
    target: Key | None
    heading: Heading  # the link's own copy of the target's heading
    target_tag: str | None = None
    succession: Succession | None = None  # the target is an earlier or a later name
    alias: Key | None = None  # one of the target's aliases, which outweighs any other number
    is_found_by_heading: bool = False  # it has no valid number, and one record has its heading


class Parallel(NamedTuple):
    """The heading in another language."""

    form: Heading
    is_heading: bool  # of that language's own catalogue, rather than a variant in this one
    target: Key | None  # that catalogue's record
    indicators: str
    is_tentative: bool = False  # the target's agency is a guess, which only its record confirms


class Citation(Value, frozen=True):
    text: str
    urls: tuple[str, ...]
    dates: tuple[str, ...]


class Note(Value, frozen=True):
    kind: NoteKind
    text: str
    citations: tuple[Citation, ...] = ()
    rank: int = 0  # of its field


class CitedForm(Value, frozen=True):
    """An equivalent in free text, as typed."""

    heading: str
    file: str
    indicator: str


class Equivalent(Value, frozen=True):
    """The heading that another file, such as the LC's, has for the same thing."""

    heading: str | None  # None where the file was searched and has no equivalent
    file: str
    date: str | None
    uris: tuple[str, ...] = ()
    cited: CitedForm | None = None
    rank: int = 0  # of its field
    match: str | None = "closeMatch"  # in SKOS, or None if the heading is said to be no match

    @property
    def is_lc(self) -> bool:
        return self.file.upper().startswith(("LC", "LIBRARY OF CONGRESS"))


class FieldValue(Value, frozen=True):
    """What a subfield gives the property that a row maps it to."""

    predicate: str
    term: terms.Term
    is_public: bool
    tag: str
    place: tuple[int, int] | None  # the ranks of the field and the subfield, if it is a data field

    @property
    def text(self) -> str:
        return self.term if isinstance(self.term, str) else self.term.text


class Box(NamedTuple):
    west: float
    east: float
    north: float
    south: float


class Coded(Value, frozen=True):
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
    unknown_tags: tuple[str, ...] = ()  # that the format does not have in such a record


class Authority(Value, frozen=True, kw_only=True):
    key: Key
    dialect: str
    source: str  # a code of the table of sources
    is_source_guessed: bool = False
    kind: Kind
    is_reference: bool  # it points to other headings, and is not one itself
    is_deleted: bool
    headings: tuple[Heading, ...]  # the record's own, then any repeats of the field
    variants: tuple[Heading, ...] = ()
    parallels: tuple[Parallel, ...] = ()
    links: tuple[RecordLink, ...] = ()
    notes: tuple[Note, ...] = ()
    equivalents: tuple[Equivalent, ...] = ()
    domains: tuple[tuple[str, ...], ...] = ()  # the codes of each field
    boxes: tuple[Box, ...] = ()
    subdivision_forms: tuple[str, ...] = ()  # how it is written after another heading
    same_as: tuple[Key, ...] = ()
    close_to: tuple[Key, ...] = ()
    maybe_same_as: tuple[Key, ...] = ()  # one at most, which only its own record can confirm
    replaces: tuple[Key, ...] = ()
    replaced_by: tuple[Key, ...] = ()
    subset: str | None = None  # the IRI of the part of the source file that it belongs to
    created: date | None = None
    modified: date | None = None
    unmapped: tuple[str, ...] = ()  # the tag of each field that nothing reads, or "151 $#"
    remarks: tuple[Message, ...] = ()  # on values that could not be read
    coded: Coded = Coded()
    # The local numbers that it has beside its key, each after the code of the source that gave it.
    aliases: tuple[Key, ...] = ()
    link_subfield: str = ""  # in which its own file cites the first of them, if not the usual one
    domain_ranks: tuple[int, ...] = ()  # of the fields that `domains` come from
    values: tuple[FieldValue, ...] = ()
    # For a draft, what the authority file that it is checked against tells of it:
    replaced_heading: str | None = None  # that of the record with its number, if it is another
    unseen_targets: tuple[Key, ...] = ()  # those of its links whose own links are not known

    @property
    def heading(self) -> Heading:
        return self.headings[0]

    @property
    def countries(self) -> tuple[str, ...]:
        """The ISO 3166-1 codes that the record states."""
        return tuple([value.text for value in self.values if value.predicate == _COUNTRY_CODE])

    @property
    def is_place(self) -> bool:
        return self.kind == "Place"

    @property
    def number(self) -> str:
        """The number in its 001, even if a URI has taken that number's place as its key."""
        is_renamed = self.aliases and self.key.startswith("uri:")
        return split_key(self.aliases[0])[1] if is_renamed else control_number(self.key)

    @property
    def changed(self) -> date:
        """The date of its last change, by which the newer of two copies is told."""
        return self.modified or self.created or date.min


class Deletion(NamedTuple):
    """Word that a record is deleted, with nothing left of it but its number and any redirect."""

    key: Key
    modified: date | None
    replaced_by: tuple[Key, ...] = ()


class Skipped(NamedTuple):
    """A record that is read, but is no authority of the kinds asked for."""

    reason: Message
    is_sound: bool = True  # False if it has no heading that we know, which can be a slip
