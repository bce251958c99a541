"""What a file of alignments states, whatever its format."""

from typing import NamedTuple

from rameau_skos._rdf.terms import OWL, SKOS
from rameau_skos._vocabulary.whereabouts import Position

RELATIONS = {
    **{f"{SKOS}{kind}Match": kind for kind in ("exact", "close", "broad", "narrow", "related")},
    OWL + "sameAs": "exact",
}


class StatedMatch(NamedTuple):
    """A match as a file states it. Either end can be the input's concept, in any spelling."""

    subject: str
    relation: str  # exact, close, broad, narrow or related
    object: str
    line: int
    position: Position | None = None  # of the other end
    insee: str = ""
    is_rejected: bool = False
    is_candidate: bool = False  # one of those that `align` left open


class AlignmentFile(NamedTuple):
    name: str
    matches: list[StatedMatch]
    title: str = ""
    license: str = ""
    uri: str = ""
