"""Recovers a heading's parts where the format leaves them as punctuation in one subfield."""

import re
from functools import lru_cache

from rameau_skos._model.heading import HeadingPart, PartKind
from rameau_skos._model.name_keys import DASHES

# What follows an opening bracket. Brackets can hold brackets, as in "Séoul (Corée (République))".
_AFTER_NAME = re.compile(r"((?:[^()]++|\([^()]*+\))*+)\)(?: (.+))?", re.DOTALL)


def parts_in_label(label: str) -> tuple[HeadingPart, ...]:
    """Cut a label at its punctuation. That cannot tell subdivisions apart, so all are topics."""
    parts: list[HeadingPart] = []
    for element in filter(None, DASHES.split(label)):
        parts += split_element("topic" if parts else "entry", element, inversions=True)
    return tuple(parts)


def split_element(kind: PartKind, text: str, *, inversions: bool) -> list[HeadingPart]:
    """Split "Égée, Côte de la mer (Turquie)" into a name, an inversion and a qualifier."""
    name, _, rest = text.partition(" (")
    after = _after_name(rest) if name and "(" not in name and ")" not in name else ()
    name = name if after else text
    if inversions:
        entry, _, inversion = name.partition(", ")
        # The capital tells "Bois, Travail du" from "Villes disparues, en ruine, etc."
        if entry and inversion[:1].isupper() and ", " not in inversion:
            return [HeadingPart(kind, entry), HeadingPart("inversion", inversion), *after]
    return [HeadingPart(kind, name), *after]


# A few hundred territories qualify most places.
@lru_cache(maxsize=4096)
def _after_name(text: str) -> tuple[HeadingPart, ...]:
    """Read the qualifiers and the complement, or nothing if the brackets are ill-formed."""
    if not (match := _AFTER_NAME.fullmatch(text)):
        return ()
    parts = [HeadingPart("qualifier", qualifier.strip()) for qualifier in match[1].split(";")]
    if not all(part.text for part in parts):
        return ()
    return (*parts, HeadingPart("complement", match[2])) if match[2] else tuple(parts)
