"""A match that is proposed, and what is left open."""

from collections.abc import Iterable
from typing import NamedTuple

from rameau_skos._alignment.places import Place
from rameau_skos._support.language import english, tr_context, translated
from rameau_skos._vocabulary.whereabouts import Position

CANDIDATES_SHOWN = 10
UNCHECKED = english("its location could not be checked")


class Target(NamedTuple):
    uri: str
    label: str
    position: Position | None = None
    insee: str = ""


class Decision(NamedTuple):
    """A match with one target, or else the candidates that a person has to choose from."""

    place: Place
    targets: list[Target]
    reason: str
    confidence: float = 0  # which is nought where it is left open
    relation: str = "exactMatch"
    justification: str = "CompositeMatching"  # in SEMAPV

    @property
    def is_match(self) -> bool:
        return self.confidence > 0


def reason_in_words(reason: str) -> str:
    """A reason is English until it is shown, and can list several, with semicolons."""
    # A heading can have one too.
    parts = [reason] if reason.startswith('"') else reason.split("; ")
    return f"{tr_context('in a list', ';')} ".join(map(translated, parts))


def left_open(place: Place, targets: Iterable[Target], reason: str) -> Decision:
    return Decision(place, list(targets)[:CANDIDATES_SHOWN], reason)


def one_for_each_target(decisions: list[Decision]) -> list[Decision]:
    """Of different headings with one target only the surest keeps it, and on a tie none does."""
    claims: dict[str, list[Decision]] = {}
    for decision in decisions:
        if decision.is_match:
            claims.setdefault(decision.targets[0].uri, []).append(decision)

    def settled(decision: Decision) -> Decision:
        if not 0 < decision.confidence < 1:
            return decision
        for other in claims[decision.targets[0].uri]:
            is_duplicate = other.place.label == decision.place.label
            if not is_duplicate and other.confidence >= decision.confidence:
                reason = english('"{label}" fits it at least as well', label=other.place.label)
                return left_open(decision.place, decision.targets, reason)
        return decision

    return list(map(settled, decisions))
