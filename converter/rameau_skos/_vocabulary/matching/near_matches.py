"""Finds the labels that a name nearly spells. They are candidates, and never links."""

import re
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from operator import itemgetter

from rameau_skos._mapping.gazetteer import territories_folded
from rameau_skos._model.countries import country_rows
from rameau_skos._model.name_keys import IN_FULL, MARKS, fold, has_subdivision, last_name_in
from rameau_skos._support.resources import code_list
from rameau_skos._vocabulary.matching.lexicon import Form, Lexicon
from rameau_skos._vocabulary.matching.spellings import Spellings, with_abbreviation

# The scores for the same letters as a whole label, as its name alone, and as its first words.
_WHOLE_LABEL, _NAME, _FIRST_WORDS = 85, 74, 62
# With a slip, even a whole label stays below a name that is spelt right.
_WHOLE_LABEL_AT_MOST = 74
_VARIANT, _EQUIVALENT = 0.5, 2  # what each takes off the score
_LETTERS_FOR_A_SLIP, _MOST_SLIPS = 3.5, 3
_MOST_WORDS, _MOST_LETTERS = 14, 160
_FORMS_COMPARED = 100
_QUALIFIER = re.compile(r"\(.*?(?=--|$)")
_BETWEEN_QUALIFIERS = re.compile(r"[();]|,(?=[^(]*\))")
_FORMS_FOUND = """
    SELECT uri, text, key, is_heading, is_equivalent FROM form WHERE rowid IN (
        SELECT rowid FROM search WHERE search MATCH ? AND rowid <= ? ORDER BY rowid LIMIT ?
    ) ORDER BY rowid
"""


def is_known_place(lexicon: Lexicon, typed: str) -> bool:
    """Tell whether a text is the name of a place, even if the authorities lack its record.

    It can be a listed territory, the target of a link, or what locates another place.
    """
    name = fold(typed)
    if not name or territories_folded(name) or name in _countries_and_continents():
        return bool(name)
    rows = lexicon.index.rows(_FORMS_FOUND, f'"{name}"', sys.maxsize, _FORMS_COMPARED)
    return any(
        name in map(fold, _BETWEEN_QUALIFIERS.split(text)[1:])
        or (key == name and (concept := lexicon.index.concept(uri)) and concept.is_stub)
        for uri, text, key, _, is_equivalent in rows
        if not is_equivalent
    )


@cache
def _countries_and_continents() -> frozenset[str]:
    rows = (*country_rows().values(), *code_list("continents"))
    return frozenset(fold(row[language]) for row in rows for language in ("fr", "en"))


def near_matches(lexicon: Lexicon, typed: str, *, with_slips: bool = True) -> dict[Form, float]:
    """Score the nearest label of each live concept that the text nearly spells, best first."""
    words = fold(typed).split()
    letters = _letters(words)
    if not words or len(words) > _MOST_WORDS or len(letters) > _MOST_LETTERS:
        return {}
    slips = min(round(len(letters) / _LETTERS_FOR_A_SLIP), _MOST_SLIPS) if with_slips else 0
    spellings = lexicon.spellings
    # First the words that no label has are suspected, and only then all of them.
    unknown = {word for word in words if not word[0].isdigit() and not spellings.has(word)}
    # The first word must open the label, or "Frnace" would be lost among the places in France.
    # The last attempt is for the name of a subdivision.
    attempts = [(unknown, "^"), (set(words), "^"), (unknown, "")] if slips else [(set(), "^")]
    tried = {""}
    for suspected, anchor in attempts:
        pattern = _pattern(spellings, words, suspected, anchor)
        if pattern not in tried and (found := _compared(lexicon, pattern, words, slips)):
            return found
        tried.add(pattern)
    return {}


def _pattern(spellings: Spellings, words: list[str], suspected: set[str], anchor: str) -> str:
    """Write a query for FTS5. Folded words have only letters and digits, so none is syntax."""
    choices = [_choices(spellings, word, word in suspected) for word in words]
    readings = [choices]
    for rank in range(len(words) - 1):
        joined = words[rank] + words[rank + 1]
        whole = [joined] if spellings.has(joined) else []
        if not suspected.isdisjoint(words[rank : rank + 2]):
            whole += spellings.alike(joined) + spellings.cut_in_two(joined)
        if whole:
            readings.append([*choices[:rank], whole, *choices[rank + 2 :]])
    return " OR ".join(filter(None, (_all_of(reading, anchor) for reading in readings)))


def _choices(spellings: Spellings, word: str, is_suspected: bool) -> list[str]:
    """Return what a label can have for a word. With nothing, it need not have the word."""
    choices = with_abbreviation(word)
    if word in IN_FULL:
        return choices
    if is_suspected and (len(word) <= 2 or word[0].isdigit()):
        return []
    if is_suspected:
        choices += spellings.alike(word)
    return choices + spellings.cut_in_two(word)


def _all_of(words: list[list[str]], anchor: str) -> str:
    groups = [
        " OR ".join(f'{"" if rank else anchor}"{choice}"' for choice in choices)
        for rank, choices in enumerate(words)
        if choices
    ]
    return "(" + " AND ".join(f"({group})" for group in groups) + ")" if groups else ""


def _compared(
    lexicon: Lexicon, pattern: str, words: list[str], most_slips: int
) -> dict[Form, float]:
    """Score the labels that the pattern finds, by how few slips they are from the words."""
    from rapidfuzz.distance import OSA

    index, letters = lexicon.index, _letters(words)
    rows = index.rows(_FORMS_FOUND, pattern, index.facts.live_forms, _FORMS_COMPARED)
    best: dict[str, tuple[Form, float]] = {}
    for uri, text, key, is_heading, is_equivalent in rows:
        for part, score in _parts(text, key, len(words)):
            slips = OSA.distance(letters, part, score_cutoff=most_slips)
            if slips > most_slips:
                continue
            if slips:
                score = min(score, _WHOLE_LABEL_AT_MOST) * (
                    1 - slips / max(len(letters), len(part))
                )
            score -= _EQUIVALENT if is_equivalent else 0 if is_heading else _VARIANT
            if (uri not in best or score > best[uri][1]) and (concept := index.concept(uri)):
                best[uri] = Form(text, concept, bool(is_heading)), round(score, 1)
    return dict(sorted(best.values(), key=itemgetter(1), reverse=True))


def _parts(text: str, key: str, words_typed: int) -> Iterator[tuple[str, float]]:
    """Yield the letters of each part of a label that someone could type for it, and a score."""
    words = _words(key)
    yield _letters(words), _WHOLE_LABEL
    if "(" in key:
        yield _letters(_words(_QUALIFIER.sub("", key))), _NAME
    if has_subdivision(key):
        yield _letters(_words(last_name_in(key))), _FIRST_WORDS
    elif "," in text:
        yield _letters(fold(text.partition(",")[0]).split()), _FIRST_WORDS
    if 1 < words_typed < len(words):
        yield _letters(words[:words_typed]), _FIRST_WORDS - 1


def _words(key: str) -> list[str]:
    return [word for word in key.split() if word not in MARKS]


def _letters(words: Iterable[str]) -> str:
    return "".join([IN_FULL.get(word, word) for word in words])
