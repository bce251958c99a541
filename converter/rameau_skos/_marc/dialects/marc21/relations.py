"""Reads what a link (5XX) says that its target is, from $4, $w or the words of $i."""

from rameau_skos._marc.dialects.values import Subfields, first
from rameau_skos._model.name_keys import fold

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


def meaning_of(subfields: Subfields) -> str:
    """Return "broader", "narrower", "earlier" or "later", or else ""."""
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
