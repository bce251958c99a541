"""Takes out of a value what library systems put in for their own use, whatever the carrier."""

import re
import sys
import unicodedata

from rameau_skos._model.spelling import clean

# Text of only these is printable and composed, and has no mark.
_PLAIN_LATIN = re.compile("[ -%'-;=?A-{}~\xa1-\xab\xae-\u02c5‐-‧]*+")
# The last is Aleph's and Voyager's spelling. Text can have been escaped more than once.
_REFERENCE = re.compile(
    r"&(?:amp;)*(?:#[xX]([0-9A-Fa-f]{1,6})|#([0-9]{1,7})|([A-Za-z]\w{1,30}));|<U\+([0-9A-F]{4,6})>"
)
# The two control characters around the words that filing ignores, and their written names.
_NON_SORTING = re.compile("[\x88\x89\x98\x9c]|\x1b[HI]|≠NS[BE]≠|[<{\\[]NS[BE][>}\\]]")
# These mean it only as a pair. "ˆ‰" and "˜œ" are the control characters read as Windows-1252.
_NON_SORTING_PAIR = re.compile(
    r"<<(?! )([^<>]{1,60})>>|¬([^¬]{1,60})¬|ˆ([^‰]{1,12})‰|˜([^œ]{1,12})œ|NSB(.{1,12}?)NSE"
)
# The Sudoc's "@" and INTERMARC's bar stand before the first word that files, so after an article.
_FILING_MARK = re.compile(
    r"""([\["«('’]? ?(?:[^\W\d_]{1,5}(?:['’] ?|[ -])){0,2}[\["«(]? ?)"""
    r"""(?:@(?=\S)|\|(?=[^\W\d_]|[\["«(]))"""
)
_SPACE_AFTER_ELISION = re.compile("(?<=['’]) $")


def needs_no_cleaning(text: str) -> bool:
    """Tell whether a text, and so each part of it, is clean but for blanks at its ends."""
    return bool(_PLAIN_LATIN.fullmatch(text)) and "  " not in text and "NSB" not in text


def plain_value(text: str, *, is_coded: bool = False) -> str:
    """Decode references and remove filing marks. Coded data keeps its bars, which are fill."""
    text = unicodedata.normalize("NFC", text)
    if needs_no_cleaning(text):
        return text.strip()
    text = unicodedata.normalize("NFC", _REFERENCE.sub(_character, text))
    text = _NON_SORTING_PAIR.sub(_article, _NON_SORTING.sub("", text))
    text = clean(text)
    if not is_coded and (mark := _FILING_MARK.match(text)):
        return _SPACE_AFTER_ELISION.sub("", mark[1]) + text[mark.end() :]
    return text


def without_filing_bar(text: str) -> str:
    """Remove the bar from an INTERMARC heading or title, where any bar is a filing mark."""
    before, _, after = text.partition("|")
    if before.rstrip().endswith(("'", "’")):
        return before.rstrip() + after.lstrip()
    return (before + (after.lstrip() if before.endswith(" ") else after)).strip()


def _article(pair: re.Match[str]) -> str:
    return _SPACE_AFTER_ELISION.sub("", pair[pair.lastindex or 0])


def _character(reference: re.Match[str]) -> str:
    hexadecimal, decimal, name, point = reference.groups()
    if name:
        from html.entities import html5

        return html5.get(f"{name};", reference[0])
    number = int(decimal) if decimal else int(hexadecimal or point, 16)
    return chr(number) if number <= sys.maxunicode else "\ufffd"
