"""One spelling for text, whichever carrier and encoding it came through."""

import re
import unicodedata

from rameau_skos._support.language import message

# Marks of direction and of hyphenation, and stray byte order marks.
UNSEEN = re.compile("[\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_BLANKS = re.compile("[ \t\xa0\u202f]+")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class UnwritableError(ValueError):
    """The text holds a character that XML, and so RDF/XML, has no way to write."""


def clean(text: str) -> str:
    """Compose a text as NFC, with single plain spaces and no invisible marks."""
    if match := _UNWRITABLE.search(text):
        raise UnwritableError(message("the control character U+{code:04X}", code=ord(match[0])))
    # IdRef puts U+034F before a diaeresis, where it blocks composition.
    text = UNSEEN.sub("", text).replace("\u034f", "")
    return unicodedata.normalize("NFC", _BLANKS.sub(" ", text)).strip()
