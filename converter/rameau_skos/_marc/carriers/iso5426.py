"""ISO 5426, the extended Latin character set of the BnF's older exports."""

import codecs
import re
import unicodedata

# Sixteen bytes a row, from 0xA0. A tilde marks a byte with no character.
_UPPER_HALF = (
    "~¡„£$¥†§′‘“«♭©℗®"
    "ʻʼ‚~~~‡·″’”»♯ʹʺ¿"
    "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307"
    "\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c"
    "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324"
    "\u0332\u0333\u0329\u032d~\u0360\u031b\ufe23"
    "~ÆĐ~~~Ĳ~ŁØŒ~Þ~~~"
    "~æđð~ıĳ~łøœßþ~~~"
)
# 0x88 and 0x89 enclose the words that filing ignores.
_CONTROLS = "~" * 8 + "\x98\x9c" + "~" * 22
_TABLE = "".join(map(chr, range(0x80))) + (_CONTROLS + _UPPER_HALF).replace("~", "\ufffe")

_DIACRITIC = "\u0300-\u0360\ufe23"
_ACCENTED = re.compile(f"([{_DIACRITIC}]+)([^{_DIACRITIC}\x00-\x1f]?)")
_WITH_DIACRITICS = re.compile(f"(.)([{_DIACRITIC}]+)")
_BYTES = {ord(sign): byte for byte, sign in reversed(list(enumerate(_TABLE))) if sign != "\ufffe"}
_SPACING = {"\u030a": "°", "\u0300": "`", "\u0301": "´", "\u0302": "^", "\u0303": "~"}


def decode(data: bytes, errors: str = "strict") -> str:
    """Decode to Unicode, where a diacritic follows its letter instead of preceding it."""
    return _ACCENTED.sub(_reorder, codecs.charmap_decode(data, errors, _TABLE)[0])


def encode(text: str) -> bytes:
    letters = unicodedata.normalize("NFD", text.replace("°", " \u030a"))
    return codecs.charmap_encode(_WITH_DIACRITICS.sub(r"\2\1", letters), "strict", _BYTES)[0]


def _reorder(match: re.Match[str]) -> str:
    diacritics, letter = match.groups()
    if letter in ("", " "):
        return _SPACING.get(diacritics, " " + diacritics)
    return letter + diacritics
