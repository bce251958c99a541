"""One spelling for text, whichever carrier and encoding it came through."""

import re
import unicodedata
from functools import lru_cache

from rameau_skos._support.language import tr

# Marks of direction and of hyphenation, and stray byte order marks.
UNSEEN = re.compile("[\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_BLANKS = re.compile("[ \t\xa0\u202f]+")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_UNDECOMPOSED = str.maketrans(
    {"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "ħ": "h"}
)
_ACCENTS = re.compile("[\u02b0-\u036f\ufe20-\ufe2f]")
_WORDS = re.compile(r"[^\W_]+")


class UnwritableError(ValueError):
    """The text holds a character that XML, and so RDF/XML, has no way to write."""


def clean(text: str) -> str:
    if match := _UNWRITABLE.search(text):
        raise UnwritableError(tr("the control character U+{code:04X}", code=ord(match[0])))
    # IdRef puts U+034F before a diaeresis, where it blocks composition.
    text = UNSEEN.sub("", text).replace("\u034f", "")
    return unicodedata.normalize("NFC", _BLANKS.sub(" ", text)).strip()


@lru_cache(maxsize=1024)
def fold(text: str) -> str:
    """The words alone, with no case, accents or punctuation."""
    return " ".join(_WORDS.findall(unaccented(text)))


def unaccented(text: str) -> str:
    """In lower case too."""
    text = text.casefold()
    if text.isascii():
        return text
    text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return text if text.isascii() else text.translate(_UNDECOMPOSED)
