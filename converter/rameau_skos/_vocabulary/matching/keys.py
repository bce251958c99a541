"""When two texts count as the same, and in which order they file."""

import re
import unicodedata

from rameau_skos._model.spelling import fold, unaccented
from rameau_skos._vocabulary.concepts import Concept

# Brackets and subdivisions count: "Whitefish (Mont.)" is a town, "Whitefish, Mont" a mountain.
_TOKENS = re.compile(r"[^\W_]+|\(|--|\x01")
# So does an open end, for which \x01 stands: "1958-...." is not "1958".
_OPEN_END = re.compile(r"(?<=\d) ?-(?= ?[.…(]| ?$| -- )")
_TYPOGRAPHY = str.maketrans({" ": None, "’": "'", "œ": "oe", "Œ": "Oe", "æ": "ae", "Æ": "Ae"})
_DIGITS = re.compile("[0-9]+")


def match_key(text: str) -> str:
    """Blind to case, accents, spaces and most punctuation."""
    if "-" in text:
        text = _OPEN_END.sub("\x01", text)
    return " ".join(_TOKENS.findall(unaccented(text)))


def is_subdivided(key: str) -> bool:
    return "--" in key


def last_name(key: str) -> str:
    """That of the last subdivision if there is one, with no qualifier."""
    return key.rpartition("--")[2].partition("(")[0].strip()


def name_key(text: str) -> str:
    """Of the name alone, with no qualifier."""
    return fold(text.partition("(")[0])


def spelling(text: str) -> str:
    """Blind only to spaces, and to what older character sets cannot tell apart."""
    return text.replace(" ", "") if text.isascii() else text.translate(_TYPOGRAPHY)


def filing_key(concept: Concept) -> str:
    """Word by word and part by part. Accents only break ties, from the end as in French."""
    words = "\x02".join([fold(part.text) for part in concept.parts])
    accents = unicodedata.normalize("NFD", concept.label.casefold())[::-1]
    return f"{_DIGITS.sub(lambda number: number[0].zfill(4), words)}\x01{accents}"
