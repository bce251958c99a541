"""One spelling for text, whichever carrier and encoding it came through."""

import re
import unicodedata
from functools import lru_cache

# Marks around the words that filing ignores; U+034F, which blocks composition; stray BOMs.
_INVISIBLE = re.compile("[\x88\x89\x98\x9c\u034f\u200b\ufeff]|≠NS[BE]≠")
# Text without these is printable and composed.
_BEYOND_PLAIN_LATIN = re.compile("[^ -~\xa1-\xac\xae-\u02ff‐-‧]")
_BLANKS = re.compile("[ \t\xa0\u202f]+")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_UNDECOMPOSED = str.maketrans(
    {"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "ħ": "h"}
)
_ACCENTS = re.compile("[\u02b0-\u036f\ufe20-\ufe2f]")
_WORDS = re.compile(r"[^\W_]+")


class UnwritableError(ValueError):
    """The text holds a character that XML, and so RDF/XML, has no way to write."""


def is_clean(text: str) -> bool:
    """But for any blanks at its ends. If so, each part of it is too."""
    return "  " not in text and not _BEYOND_PLAIN_LATIN.search(text)


def clean(text: str) -> str:
    if is_clean(text):
        return text.strip()
    if match := _UNWRITABLE.search(text):
        raise UnwritableError(f"the control character U+{ord(match[0]):04X}")
    composed = unicodedata.normalize("NFC", text)
    return unicodedata.normalize("NFC", _BLANKS.sub(" ", _INVISIBLE.sub("", composed))).strip()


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
