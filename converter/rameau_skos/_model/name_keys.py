"""The keys under which names are compared and sorted.

Each key answers one question. Two names have the same key where the answer is yes.

    spelling_key    Are they spelt the same?
    lc_heading_key  Are they the same heading of the LC, typed by two people?
    clash_key       Would a reader take these two labels for one?
    match_key       Are they the same heading, however carelessly typed?
    fold            Have they the same words?
    bare_name_key   Have they the same name, whatever their qualifiers?
    alignment_key   Are they the same name, in files that follow other rules?

`filing_key` and `browsing_key` say which of two headings comes first.

The `audit` profile publishes `spelling_key`, `clash_key`, `fold` and `filing_key`, so a change to
one of those shows in the output.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from rameau_skos._model.heading import HeadingPart

# The abbreviations that people type for a French heading, and those that other files have.
IN_FULL = {"st": "saint", "ste": "sainte", "sts": "saints", "stes": "saintes", "mt": "mont"}
_IN_FULL_ABROAD = {"st": "saint", "sankt": "saint", "ste": "sainte", "mt": "mount", "ft": "fort"}
_ABBREVIATION = re.compile(rf"\b(?:{'|'.join(_IN_FULL_ABROAD)})\b")
ARTICLES = ("le", "la", "les", "l", "el", "il", "the", "los", "las")
_OPENING_ARTICLE = re.compile(rf"(?<![^,])(?:{'|'.join(ARTICLES)}) ")

_ACCENTS = re.compile("[\u02b0-\u036f\ufe20-\ufe2f]")
_UNDECOMPOSED = str.maketrans(
    {"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "ħ": "h"}
)
_TYPOGRAPHY = str.maketrans({" ": None, "’": "'", "œ": "oe", "Œ": "Oe", "æ": "ae", "Æ": "Ae"})
_WORD = re.compile(r"[^\W_]+")
_NUMBER = re.compile("[0-9]+")
_PUNCTUATION_BUT_COMMAS = re.compile(r"[^\w,]+")
_HYPHEN_IN_NAME = re.compile(r"(?<=[^\W\d])-(?=[^\W\d])")
# Before a subdivision. The LC does not space them, even after an open date: "1945---Congresses".
DASHES = re.compile(" ?--(?!-) ?")

# What a match key keeps besides words. The last stands for the open end of a period.
MARKS = ("(", "--", "\x01")
_WORD_OR_MARK = re.compile("|".join([_WORD.pattern, *map(re.escape, MARKS)]))
_OPEN_END = re.compile(r"(?<=\d) ?-(?= ?[.…(]| ?$| -- |--)")


def folding_tables() -> dict[str, object]:
    """Return what `fold` and the abbreviations need, for the search of a static site."""
    letters = {chr(code): text for code, text in _UNDECOMPOSED.items()}
    # JavaScript can only lower a text's case, which leaves these two as they are.
    letters |= {letter: letter.casefold() for letter in "ßς"}
    return {"accents": _ACCENTS.pattern, "letters": letters, "inFull": IN_FULL}


def _unaccented(text: str) -> str:
    """Remove case and accents, which is the first step of most keys."""
    text = text.casefold()
    if text.isascii():
        return text
    text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return text if text.isascii() else text.translate(_UNDECOMPOSED)


def spelling_key(text: str) -> str:
    """Ignore only spaces, and what older character sets cannot tell apart.

    >>> spelling_key("Crèvecœur-en-Auge (Calvados)")
    'Crèvecoeur-en-Auge(Calvados)'
    """
    return text.replace(" ", "") if text.isascii() else text.translate(_TYPOGRAPHY)


def lc_heading_key(heading: str) -> str:
    """Ignore what varies when a heading is copied by hand: case, apostrophes, spaced dashes.

    >>> lc_heading_key("Côte d’Ivoire -- History")
    "côte d'ivoire--history"
    """
    return DASHES.sub("--", heading).replace("’", "'").casefold()


def clash_key(label: str) -> str:
    """Ignore case, accents, the shape of apostrophes, and hyphens between words.

    >>> clash_key("Pont-l’Abbé (Finistère) -- 1914-1918")
    "pont l'abbe (finistere) -- 1914-1918"
    """
    key = _unaccented(label).replace("’", "'")
    return _HYPHEN_IN_NAME.sub(" ", key) if "-" in key else key


def match_key(text: str) -> str:
    r"""Ignore case, accents and punctuation, but for the marks that change the meaning.

    "Whitefish (Mont.)" is a town and "Whitefish, Mont" a mountain, and "1958-...." is not "1958".

    >>> match_key("Whitefish (Mont.)"), match_key("Whitefish, Mont")
    ('whitefish ( mont', 'whitefish mont')
    >>> match_key("France -- 1958-....")
    'france -- 1958 \x01'
    """
    if "-" in text:
        text = _OPEN_END.sub("\x01", text)
    return " ".join(_WORD_OR_MARK.findall(_unaccented(text)))


def has_subdivision(key: str) -> bool:
    """Tell whether a match key is that of a subdivided heading."""
    return "--" in key


def last_name_in(key: str) -> str:
    """Take from a match key the `bare_name_key` of its last element.

    >>> last_name_in(match_key("Paris (France) -- Pont Neuf (1607)"))
    'pont neuf'
    """
    return key.rpartition("--")[2].partition("(")[0].strip()


@lru_cache(maxsize=1024)
def fold(text: str) -> str:
    """Keep the words alone, with no case, accents or punctuation.

    >>> fold("L'Haÿ-les-Roses (Val-de-Marne)")
    'l hay les roses val de marne'
    """
    return " ".join(_WORD.findall(_unaccented(text)))


def bare_name_key(text: str) -> str:
    """Keep the words before the qualifiers.

    >>> bare_name_key("Saint-Étienne (Loire)")
    'saint etienne'
    """
    return fold(text.partition("(")[0])


def alignment_key(name: str) -> str:
    """Keep the letters alone, with abbreviations written out.

    >>> alignment_key("St. Louis"), alignment_key("La Fayette")
    ('saintlouis', 'lafayette')
    """
    return alignment_words(name.replace(",", " ")).replace(" ", "")


def alignment_words(names: str) -> str:
    """Fold names between commas at one go, since a dump of GeoNames has millions.

    >>> alignment_words("Sankt Gallen,St-Gall")
    'saint gallen,saint gall'
    """
    words = _PUNCTUATION_BUT_COMMAS.sub(" ", _unaccented(names))
    return _ABBREVIATION.sub(_in_full, words)


def _in_full(abbreviation: re.Match[str]) -> str:
    return _IN_FULL_ABROAD[abbreviation[0]]


def without_articles(words: str) -> str:
    """Remove the article that opens each name in the result of `alignment_words`."""
    return _OPENING_ARTICLE.sub("", words)


def alignment_keys(words: str) -> list[str]:
    """Return the `alignment_key` of each name in the result of `alignment_words`."""
    return words.replace(" ", "").split(",")


def filing_key(parts: Iterable[HeadingPart]) -> str:
    """Sort headings word by word and part by part, as the variants of a record are filed.

    >>> filing_key([HeadingPart("entry", "Orléans"), HeadingPart("qualifier", "Loiret")])
    'orleans / loiret'
    """
    # The slash sorts before any word, which puts a bare name before longer ones.
    return " / ".join([fold(part.text) for part in parts])


def browsing_key(parts: Iterable[HeadingPart], label: str) -> str:
    """Sort a list of concepts: in filing order, but with 987 before 1789.

    Accents only break ties, from the end of the label as in a French dictionary.
    """
    words = _NUMBER.sub(lambda number: number[0].zfill(4), filing_key(parts))
    accents = unicodedata.normalize("NFD", label.casefold())[::-1]
    return f"{words}\x01{accents}"
