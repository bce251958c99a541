"""A heading: its parts, and the labels that they spell."""

import re
from collections.abc import Sequence
from operator import attrgetter
from typing import Literal

from rameau_skos._model.kinds import Kind
from rameau_skos._model.periods import HeadingPeriod
from rameau_skos._model.value import Value

PartKind = Literal[
    "entry",
    "inversion",
    "qualifier",
    "complement",
    "forename",
    "subordinate",  # a body under a body, or a title under a name
    "topic",
    "place",
    "period",
    "form",
]
SUBDIVISIONS: frozenset[PartKind] = frozenset({"topic", "place", "period", "form"})

_KIND = attrgetter("kind")
# Not the dots of an open date, nor the stop of an initial or of "J.-C.".
_FINAL_STOP = re.compile(r"(?:(?<=[^\W_]{2})|(?<=\)))\.$")
_SEPARATORS: dict[PartKind, str] = {
    "entry": ", ",
    "inversion": ", ",
    "forename": ", ",
    "complement": " ",
    "subordinate": ". ",
    **dict.fromkeys(SUBDIVISIONS, " -- "),
}


class HeadingPart(Value, frozen=True):
    kind: PartKind
    text: str


class HasParts:
    """What the parts tell of a heading, be it a record's or a concept's."""

    __slots__ = ()
    parts: tuple[HeadingPart, ...]

    @property
    def entry(self) -> str:
        return self.parts[0].text if self.parts else ""

    @property
    def is_subdivided(self) -> bool:
        return not SUBDIVISIONS.isdisjoint(map(_KIND, self.parts[1:]))

    @property
    def is_inverted(self) -> bool:
        return "inversion" in map(_KIND, self.parts)

    def texts(self, kind: PartKind) -> list[str]:
        return [part.text for part in self.parts if part.kind == kind]

    def head_qualifiers(self) -> list[str]:
        qualifiers = []
        for rank, part in enumerate(self.parts):
            if rank and part.kind in SUBDIVISIONS:
                break
            if part.kind == "qualifier":
                qualifiers.append(part.text)
        return qualifiers


class Heading(Value, HasParts, frozen=True):
    label: str
    language: str
    parts: tuple[HeadingPart, ...]
    periods: tuple[HeadingPeriod, ...] = ()
    # As the field was typed, which only the cataloguing rules look at.
    tag: str = ""
    kind: Kind = "Unknown"  # as its tag tells
    subfield_codes: str = ""
    coded_form: str | None = None
    language_code: str | None = None
    rank: int = 0  # of its field among the record's data fields, from 0

    @property
    def is_place(self) -> bool:
        return self.kind == "Place"

    def components(self) -> list[list[HeadingPart]]:
        return components(self.parts)


def components(parts: Sequence[HeadingPart]) -> list[list[HeadingPart]]:
    """Group the parts into the head and each subdivision, with their inversions and qualifiers."""
    groups: list[list[HeadingPart]] = []
    for part in parts:
        if part.kind in SUBDIVISIONS or not groups:
            groups.append([])
        groups[-1].append(part)
    return groups


def spell(parts: Sequence[HeadingPart]) -> str:
    """Punctuate the parts as RAMEAU does, as in "Metz (Moselle) -- 1870 (Siège)"."""
    label, in_brackets = "", False
    for part in parts:
        kind, text = part.kind, part.text
        if kind == "qualifier":
            label = f"{label[:-1]} ; {text})" if in_brackets else f"{label} ({text})".lstrip()
        elif not label:
            label = text
        elif kind == "subordinate" and label.endswith("."):
            label += " " + text
        else:
            label += _SEPARATORS[kind] + text
        in_brackets = kind == "qualifier"
    return label


def without_final_stop(text: str) -> str:
    """Remove the stop that closes a heading or a title in MARC 21."""
    return _FINAL_STOP.sub("", text) if text.endswith(".") else text


def in_reading_order(parts: Sequence[HeadingPart]) -> list[HeadingPart]:
    """Undo the inversions: "Auge" and "Pays d'" become "Pays d'Auge"."""
    result: list[HeadingPart] = []
    name = 0
    for part in parts:
        if part.kind == "inversion" and result:
            space = "" if part.text.endswith(("'", "’", "-")) else " "
            result[name] = HeadingPart(result[name].kind, part.text + space + result[name].text)
            continue
        if part.kind in SUBDIVISIONS:
            name = len(result)
        result.append(part)
    return result
