"""What a file of alignments states, whatever its format."""

from enum import Enum
from typing import NamedTuple

from msgspec.structs import replace

from rameau_skos._model.identifiers import official_iri, typed_key
from rameau_skos._model.registers import registered_uri
from rameau_skos._rdf.iris import is_iri, is_web_address
from rameau_skos._rdf.terms import OWL, SKOS
from rameau_skos._support.language import Message, plural_message
from rameau_skos._vocabulary.whereabouts import Position

RELATIONS = {
    **{f"{SKOS}{kind}Match": kind for kind in ("exact", "close", "broad", "narrow", "related")},
    OWL + "sameAs": "exact",
}


class Reason(Enum):
    """Why a row is not merged."""

    OUTSIDE = plural_message(
        0,
        "{count:,} match left out, which names no concept of the input: {subject}",
        "{count:,} matches left out, which name no concept of the input. The first: {subject}",
    )
    UNDECIDED = plural_message(
        0,
        "{count:,} match left out, which is a candidate that has not been chosen: {subject}",
        "{count:,} matches left out, which are candidates among which none has been chosen. "
        "The first: {subject}",
    )
    # This cancels the match wherever else it is stated.
    REJECTED = plural_message(
        0,
        "{count:,} match left out, which has been rejected: {subject}",
        "{count:,} matches left out, which have been rejected. The first: {subject}",
    )
    DISPUTED = plural_message(
        0,
        "{count:,} row left out, whose Not a reviewer rejects: {subject}",
        "{count:,} rows left out, whose Not a reviewer rejects. The first: {subject}",
    )
    UNSURE = plural_message(
        0,
        "{count:,} match left out, of which the reviewer is unsure: {subject}",
        "{count:,} matches left out, of which the reviewer is unsure. The first: {subject}",
    )
    NO_CONFIDENCE = plural_message(
        0,
        "{count:,} match left out, whose confidence is 0: {subject}",
        "{count:,} matches left out, whose confidence is 0. The first: {subject}",
    )
    OTHER_PREDICATE = plural_message(
        0,
        "{count:,} row left out, whose predicate is no SKOS match: {subject}",
        "{count:,} rows left out, whose predicate is no SKOS match. The first: {subject}",
    )
    LITERAL = plural_message(
        0,
        "{count:,} row left out, which maps a literal and not a concept: {subject}",
        "{count:,} rows left out, which map a literal and not a concept. The first: {subject}",
    )
    NO_MATCH = plural_message(
        0,
        "{count:,} row left out, which gives no match: {subject}",
        "{count:,} rows left out, which give no match. The first: {subject}",
    )
    COMMENT = plural_message(
        0,
        "{count:,} row left out, which starts with #: {subject}",
        "{count:,} rows left out, which start with #. The first: {subject}",
    )

    def counted(self, count: int, first: str) -> Message:
        return replace(self.value, values=(("count", count), ("subject", first)))


class StatedMatch(NamedTuple):
    """A match as a file states it. Either end can be the input's concept, in any spelling.

    A row that states none has an objection, and as its subject the cell that a note quotes.
    """

    line: int
    subject: str
    relation: str = ""  # exact, close, broad, narrow or related
    object: str = ""
    position: Position | None = None  # of the other end
    insee: str = ""
    objection: Reason | None = None
    is_candidate: bool = False  # one of those that `align` left open


class AlignmentFile(NamedTuple):
    name: str
    rows: list[StatedMatch]
    title: str = ""
    license: str = ""
    uri: str = ""
    remarks: tuple[Message, ...] = ()


def target_uri(text: str) -> str | None:
    """Return the URI that the other end of a match stands for, if its spelling leaves no doubt."""
    if uri := registered_uri(text, "wikidata"):
        return uri
    if is_web_address(text) or (text.startswith("urn:") and is_iri(text)):
        return text
    # Bare digits could be any file's.
    key = None if text.isdecimal() else typed_key(text)
    return official_iri(key) if key else None
