"""The keys under which names are compared, whatever their case, accents, spaces and hyphens."""

import re
from functools import cache

from rameau_skos._mapping.features import features_by_term
from rameau_skos._model.spelling import unaccented

ARTICLES = ("le", "la", "les", "l", "el", "il", "the", "los", "las")

_LINKING_WORDS = "|".join([*ARTICLES, "d", "de", "du", "des", "di", "del", "della", "of", "van"])
_PUNCTUATION = re.compile(r"[^\w,]+")
_SHORT_FORMS = {"st": "saint", "sankt": "saint", "ste": "sainte", "mt": "mount", "ft": "fort"}
_SHORT_FORM = re.compile(r"\b(?:st|sankt|ste|mt|ft)\b")
_ARTICLE = re.compile(rf"(?<![^,])(?:{'|'.join(ARTICLES)}) ")


def words_of(names: str) -> str:
    """Of names between commas, which are folded at one go since a dump has millions."""
    words = _PUNCTUATION.sub(" ", unaccented(names))
    return _SHORT_FORM.sub(_in_full, words)


def _in_full(match: re.Match[str]) -> str:
    return _SHORT_FORMS[match[0]]


def keys_of(words: str) -> list[str]:
    return words.replace(" ", "").split(",")


def name_key(name: str) -> str:
    return words_of(name.replace(",", " ")).replace(" ", "")


def without_articles(words: str) -> str:
    return _ARTICLE.sub("", words)


def without_terms(words: str) -> str:
    """Takes the term from "lac de come" and "como lake", and the article from "la loire"."""
    return _generic_terms().sub("", words)


@cache
def _generic_terms() -> re.Pattern[str]:
    terms = "|".join(sorted(features_by_term(), key=len, reverse=True))
    opening = rf"(?<![^,])(?:(?:{terms}) )?(?:(?:{_LINKING_WORDS}) )*"
    return re.compile(rf"{opening}| (?:{terms})(?![^,])")
