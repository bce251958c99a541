"""The words of a table of decisions, which is written in either language and read in both."""

import re

from rameau_skos._model.name_keys import fold
from rameau_skos._support.language import (
    LANGUAGES,
    Language,
    english,
    tr,
    translated,
    using_language,
)

COLUMNS = (english("heading"), english("context"), english("count"), english("choice"))
CANDIDATE = re.compile("candidate ([0-9]{1,2})")
# The name of an empty last column, which survives sorting and saving as a title line would not.
MARK = english("rameau-skos decisions")

# A context is a number, or else larger places and then one of these.
_LEVELS = (
    *(english("(continent)"), english("(country)"), english("(state)"), english("(county)")),
    *(english("(city)"), english("(quarter)"), english("(venue)"), english("(feature)")),
    english("(space)"),
)
_NUMBER = "number"


def our_columns(candidates: int) -> list[str]:
    ranks = range(1, candidates + 1)
    return [*map(translated, COLUMNS), *(tr("candidate {rank}", rank=rank) for rank in ranks)]


def language_of(header: list[str]) -> Language | None:
    """None if it is not the header."""
    names = set(map(fold, header))
    for language in LANGUAGES:
        with using_language(language):
            if {tr("heading"), tr("choice")} <= names:
                return language
    return None


def english_names(header: list[str]) -> dict[str, str]:
    """Of our columns, by their plain spelling in the language of this header."""
    with using_language("en"):
        in_english = our_columns(99)
    with using_language(language_of(header)):
        return dict(zip(map(fold, our_columns(99)), in_english, strict=True))


def context_in_words(context: str) -> str:
    if context.startswith(f"{_NUMBER} "):
        return tr("number") + context.removeprefix(_NUMBER)
    *larger, last = context.split(" -- ")
    return " -- ".join([*larger, translated(last) if last in _LEVELS else last])


def context_in_english(context: str) -> str:
    with using_language("fr"):
        number, levels = tr("number"), {translated(level): level for level in _LEVELS}
    if context.startswith(f"{number} "):
        return _NUMBER + context.removeprefix(number)
    *larger, last = context.split(" -- ")
    return " -- ".join([*larger, levels.get(last, last)])
