"""Reads headings and variants, and what a link says of its target (1XX, 4XX, 5XX, 7XX)."""

import re
from functools import cache

from rameau_skos._marc.dialects.brackets import split_element
from rameau_skos._marc.dialects.values import CONTROL_CODES, LETTER_CODES, Subfields, first
from rameau_skos._model.heading import Heading, HeadingPart, PartKind, without_final_stop
from rameau_skos._model.kinds import Kind
from rameau_skos._model.name_keys import fold
from rameau_skos._model.periods import HeadingPeriod
from rameau_skos._support.resources import code_list

_SUBDIVISIONS: dict[str, PartKind] = {"x": "topic", "z": "place", "y": "period", "v": "form"}
# By the last two digits of the tag.
KINDS: dict[str, Kind] = {"48": "Period", "50": "Topic", "51": "Place", "55": "Genre"}
_ABBREVIATED = re.compile(r"\b(?:etc|Inc|Ltd|Co|Corp|Bros|Jr|Sr|St|Mt|Mts|cent|Chr|Jh)\.$")
_NOT_IN_LABEL = CONTROL_CODES | {"i"}
# By the last two digits of the tag. The names of persons, bodies and titles take most letters.
_DEFINED = {"51": frozenset("agvxyz"), "50": frozenset("abgvxyz"), "81": frozenset("vxyz")}
# The codes of $w and the GND's, and the ends of URIs: the GND's, SKOS's and RDA's.
_CODES = {
    "broader": (
        "g obal obge obin obpa adue broaderTermGeneral broaderTermGeneric broaderTermInstantial "
        "broaderTermPartitive hierarchicalSuperiorOfPlaceOrGeographicName broader P50008"
    ),
    "narrower": "h narrower P50010",
    "earlier": "a vorg precedingPlaceOrGeographicName P50012",
    "later": "b nach succeedingPlaceOrGeographicName P50016",
}
# RDA's relationship designators, and their like in French and German.
_WORDS = {
    "broader": (
        "hierarchical superior, broader term, part of, superieur hierarchique, terme generique, "
        "oberbegriff, oberbegriff allgemein, oberbegriff generisch, oberbegriff instantiell, "
        "oberbegriff partitiv"
    ),
    "narrower": (
        "hierarchical subordinate, narrower term, subordonne hierarchique, terme specifique"
    ),
    "earlier": (
        "predecessor, predecessor of split, component of merger, absorbed corporate body, "
        "predecesseur, vorgaenger, vorganger"
    ),
    "later": (
        "successor, product of split, product of merger, absorbing corporate body, successeur, "
        "nachfolger"
    ),
}
_BY_CODE = {code: meaning for meaning, codes in _CODES.items() for code in codes.split()}
_BY_WORDS = {words: meaning for meaning, text in _WORDS.items() for words in text.split(", ")}


def read_heading(
    tag: str,
    subfields: Subfields,
    language: str,
    left_out: list[str] | None = None,
    rank: int = 0,
    *,
    has_bracketed_qualifiers: bool = True,
) -> Heading:
    """Read a heading, and add to `left_out` each subfield that the format does not define.

    The label keeps the record's own punctuation, and joins subdivisions as id.loc.gov does.
    """

    def parts_in(kind: PartKind, text: str) -> list[HeadingPart]:
        # Where a qualifier has its own subfield, brackets belong to the name: "Halle (Saale)".
        if has_bracketed_qualifiers:
            return split_element(kind, text, inversions=False)
        return [HeadingPart(kind, text)]

    kind = KINDS.get(tag[1:], "Unknown")
    defined = _DEFINED.get(tag[1:], LETTER_CODES)
    label, parts, periods = "", [], []
    for code, text in with_qualifier_codes(subfields):
        if code in _NOT_IN_LABEL or not text:
            continue
        if code not in defined:
            if left_out is not None:
                left_out.append(f"{tag} ${code}")
        elif code in _SUBDIVISIONS:
            label += f"--{text}" if label else text
            parts += parts_in(_SUBDIVISIONS[code], text)
        elif code == "g":  # the GND's qualifier, which has no brackets of its own
            label = f"{label} ({text})".lstrip()
            parts.append(HeadingPart("qualifier", text))
        else:
            label = f"{label} {text}" if label else text
            parts += parts_in("complement" if parts else "entry", text)
        if code == "y":
            periods.append(HeadingPeriod(text))
    return Heading(label, language, tuple(parts), tuple(periods), tag, kind, rank=rank)


def without_closing_stop(subfields: Subfields) -> Subfields:
    """Drop the stop that a library's heading has kept from the subject that it was made from."""
    for at in reversed(range(len(subfields))):
        code, text = subfields[at]
        if text and code not in _NOT_IN_LABEL:
            is_abbreviated = _ABBREVIATED.search(text) or text.split(", ")[-1] in _states()
            plain = text if is_abbreviated else without_final_stop(text)
            return [*subfields[:at], (code, plain), *subfields[at + 1 :]]
    return subfields


@cache
def _states() -> frozenset[str]:
    return frozenset(row["abbreviation"] for row in code_list("us-states"))


def with_qualifier_codes(subfields: Subfields) -> Subfields:
    """Read as a $g the "$9 g:Stadt" of the GND's older exports."""
    return [
        ("g", text[2:].strip()) if code == "9" and text.startswith("g:") else (code, text)
        for code, text in subfields
    ]


def meaning_of(subfields: Subfields) -> str:
    """Read from $4, $w or $i if a target is "broader", "narrower", "earlier" or "later"."""
    for code, text in subfields:
        # The GND's older exports have "$9 4:obpa".
        if code == "4" or (code == "9" and text.startswith("4:")):
            name = text.replace("#", "/").rpartition("/")[2].removeprefix("4:")
            if name in _BY_CODE:
                return _BY_CODE[name]
    if meaning := _BY_CODE.get((first(subfields, "w") or " ")[0]):
        return meaning
    words = first(subfields, "i")
    return _BY_WORDS.get(fold(words), "") if words else ""
