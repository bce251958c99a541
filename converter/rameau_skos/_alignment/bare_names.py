"""Removes articles and generic terms from the names that `alignment_words` gives."""

import re
from functools import cache

from rameau_skos._mapping.features import features_by_term

ARTICLES = ("le", "la", "les", "l", "el", "il", "the", "los", "las")

_LINKING_WORDS = "|".join([*ARTICLES, "d", "de", "du", "des", "di", "del", "della", "of", "van"])
_ARTICLE = re.compile(rf"(?<![^,])(?:{'|'.join(ARTICLES)}) ")


def without_articles(words: str) -> str:
    return _ARTICLE.sub("", words)


def without_terms(words: str) -> str:
    """Take the term from "lac de come" and "como lake", and the article from "la loire"."""
    return _generic_terms().sub("", words)


@cache
def _generic_terms() -> re.Pattern[str]:
    terms = "|".join(sorted(features_by_term(), key=len, reverse=True))
    opening = rf"(?<![^,])(?:(?:{terms}) )?(?:(?:{_LINKING_WORDS}) )*"
    return re.compile(rf"{opening}| (?:{terms})(?![^,])")
