"""Finds the English in a text that should be French."""

import re
from functools import cache

import translations
from rameau_skos._support.resources import SHAPES
from translations import forms

_WORD = re.compile(r"[^\W\d_]{2,}")
# Addresses, paths, flags, ids, variables, tags, choices and English literals are the same in any
# language.
_NO_PROSE = re.compile(r'"[^"\n]*"@en|\S*(?:[/\\_?<>=|@]|\w[-:.]\w|--)\S*')


@cache
def _only_english():
    """The words of our messages that none of our French texts has."""
    entries = [entry for entry in translations.stored() if entry.id]

    def words(texts):
        text = re.sub(r"\{.*?\}", " ", " ".join(text for each in texts for text in forms(each)))
        return set(_WORD.findall(_NO_PROSE.sub(" ", text).lower()))

    shapes = "".join(path.read_text("utf-8") for path in SHAPES.glob("*.ttl"))
    french = [*(entry.string for entry in entries), *re.findall(r'"([^"]*)"@fr', shapes)]
    return words(entry.id for entry in entries) - words(french)


def english_in(text, *allowed):
    words = set(_WORD.findall(_NO_PROSE.sub(" ", text).lower()))
    return sorted(words & _only_english() - set(allowed))
