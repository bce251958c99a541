"""A match that is proposed, or the candidates that are left open, and the reasons why."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import Any, Literal, NamedTuple

from msgspec.structs import astuple, replace

from rameau_skos._alignment.places import Place
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import Language, Message, message
from rameau_skos._vocabulary.whereabouts import Position

_MOST_CANDIDATES = 10
HOMONYMS = message("homonyms")
UNCHECKED = message("its location could not be checked")
# Which of a place's names the other file has.
NAME, VARIANT = message("name"), message("variant")


class Target(NamedTuple):
    uri: str
    label: str
    position: Position | None = None
    insee: str = ""


class Pairing(NamedTuple):
    """A place with its match, or else with the candidates that a person has to choose from."""

    place: Place
    targets: list[Target]
    reasons: tuple[Message, ...]
    confidence: float = 0  # which is nought where it is left open
    justification: str = "CompositeMatching"  # in SEMAPV
    kind: Literal["exact", "close"] = "exact"

    @property
    def is_match(self) -> bool:
        return self.confidence > 0


Pair = Callable[[Place], Pairing | None]


class Aligned(NamedTuple):
    pairings: list[Pairing]  # in the order of the places' URIs
    compared: int  # rows or concepts
    title: str  # of the other file
    license: str


@lru_cache(maxsize=256)
def in_words(reasons: tuple[Message, ...], language: Language) -> str:
    """List the reasons, with semicolons between them."""
    listed, *others = reasons
    for reason in others:
        listed = message("{reasons}; {reason}", reasons=listed, reason=reason)
    return listed.in_language(language)


def left_open(place: Place, targets: Iterable[Target], reason: Message) -> Pairing:
    return Pairing(place, list(islice(targets, _MOST_CANDIDATES)), (reason,))


def once_for_namesakes(pair: Pair) -> Pair:
    """Remember what a search by name finds, since many records can have one heading."""

    @lru_cache(maxsize=1024)
    def remembered(*description: Any) -> Pairing | None:
        return pair(Place(*description))

    def pair_once(place: Place) -> Pairing | None:
        found = remembered(*astuple(replace(place, uri="", identities=(), broader=())))
        return found and found._replace(place=place)

    return pair_once


def one_for_each_target(found: Iterable[Pairing | None]) -> Iterator[Pairing]:
    """Leave a match open if another heading is as sure of its target. Sort them by URI too."""
    pairings = sorted(filter(None, found), key=lambda pairing: pairing.place.uri)
    claims = ((p.targets[0].uri, p.place.label, p.confidence) for p in pairings if p.is_match)
    rivals = grouped((uri, (label, sure)) for uri, label, sure in dict.fromkeys(claims))
    for pairing in pairings:
        place, confidence = pairing.place, pairing.confidence
        for label, theirs in rivals[pairing.targets[0].uri] if 0 < confidence < 1 else ():
            if label != place.label and theirs >= confidence:
                reason = message('"{label}" fits it at least as well', label=label)
                yield left_open(place, pairing.targets, reason)
                break
        else:
            yield pairing
