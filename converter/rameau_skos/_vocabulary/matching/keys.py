"""When two texts count as the same."""

import re

from rameau_skos._model.spelling import fold, unaccented

# Brackets and subdivisions count: "Whitefish (Mont.)" is a town, "Whitefish, Mont" a mountain.
_TOKENS = re.compile(r"[^\W_]+|\(|--")
# So does an open end: "1958-...." is not "1958".
_OPEN_END = re.compile(r"(?<=\d) ?-(?= ?[.…(]| ?$| -- )")
_TYPOGRAPHY = str.maketrans({" ": None, "’": "'", "œ": "oe", "Œ": "Oe", "æ": "ae", "Æ": "Ae"})


def match_key(text: str) -> str:
    """Blind to case, accents, spaces and most punctuation."""
    if "-" in text:
        text = _OPEN_END.sub(" onward ", text)
    return " ".join(_TOKENS.findall(unaccented(text)))


def name_key(text: str) -> str:
    """Of the name alone, with no qualifier."""
    return fold(text.partition("(")[0])


def spelling(text: str) -> str:
    """Blind only to spaces, and to what older character sets cannot tell apart."""
    return text.replace(" ", "") if text.isascii() else text.translate(_TYPOGRAPHY)
