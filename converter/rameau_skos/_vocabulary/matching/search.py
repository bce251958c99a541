"""Finds concepts by the beginnings of the words in their labels, or else by near matches."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from rameau_skos._model.countries import country_name
from rameau_skos._model.identifiers import tidied
from rameau_skos._model.name_keys import IN_FULL, bare_name_key, fold
from rameau_skos._support.language import LANGUAGES
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Form, Lexicon, looks_like_identifier
from rameau_skos._vocabulary.matching.near_matches import near_matches

# The address of a concept's page, on this site or on a copy of it.
OWN_PAGE = re.compile(r"\S*/concept/([\w-]+)(?:\.\w+)?(?:[?#]\S*)?", re.ASCII)
NEAR_AMONG_HITS = 3  # the places that near matches get in a list that is full
UNFINISHED_WORD = 4  # the fewest letters
_LAST_ROW = 1 << 62


class Found(NamedTuple):
    hits: list[Form]
    near: list[Form]  # which are spelt otherwise, and must be shown as such


class Search:
    """A search can stop early, since the index has the shortest names first."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._index = lexicon.index

    def find(self, typed: str, limit: int) -> Found:
        """Search by identifier and by words. Stubs and withdrawn concepts come last."""
        named = [Form(concept.label, concept, True) for concept in self._identified(typed)]
        others = self._between(typed, self._index.facts.live_forms, _LAST_ROW)
        words = fold(typed)
        forms = chain(named, self.live(typed), self._named_with_location(words.split()), others)
        found = list(islice(_once_each(forms), limit))
        is_answered = bool(named) or any(_answers(words, fold(form.text)) for form in found)
        if is_answered and len(found) == limit:
            return Found(found, [])
        # "cote dor" spells Côte-d'Or, even if it also opens the words of some other label.
        spelt = near_matches(self._lexicon, typed, with_slips=False)
        listed = {form.concept for form in found}
        hits = [*(form for form in spelt if form.concept not in listed), *found]
        if is_answered or spelt:
            return Found(hits[:limit], [])
        slips = near_matches(self._lexicon, typed)
        others = _once_each(chain(slips, self._but_for_the_last_letter(words)))
        room = max(limit - len(hits), min(NEAR_AMONG_HITS, limit // 2))
        near = list(islice((form for form in others if form.concept not in listed), room))
        return Found(hits[: limit - len(near)], near)

    def _but_for_the_last_letter(self, word: str) -> Iterator[Form]:
        """Take one word for an unfinished name with a slip at its end, as "Rein" for Reims."""
        if len(word) >= UNFINISHED_WORD and word.isalpha():
            rows = self._matching(f'^"{word[:-1]}"*', 0, self._index.facts.live_forms)
            yield from (self._form(uri, text) for uri, text in islice(rows, NEAR_AMONG_HITS))

    def _identified(self, typed: str) -> list[StoredConcept]:
        if not looks_like_identifier(typed):
            return []
        page = OWN_PAGE.fullmatch(tidied(typed))
        named = self._lexicon.all_identified(typed)
        return named or (self._lexicon.all_identified(page[1]) if page else [])

    def _named_with_location(self, words: list[str]) -> Iterator[Form]:
        """Read "Strasbourg, France" as a name, then words of the places that it lies in."""
        query = """
            SELECT uri, text FROM form
            WHERE name IN (?, ?) AND is_searched AND NOT is_subdivided AND rowid <= ? ORDER BY rowid
        """
        for end in range(len(words) - 1, 0, -1):
            names = " ".join(words[:end]), " ".join(map(_in_full, words[:end]))
            for uri, text in self._index.rows(query, *names, self._index.facts.live_forms):
                form = self._form(uri, text)
                known = f" {fold(text)} {self.location_words(form.concept)}"
                if all(f" {word}" in known for word in words[end:]):
                    yield form

    def location_words(self, concept: StoredConcept) -> str:
        """Return the folded names of the places that a concept lies in, and of its countries."""
        around = self._index.around(concept)
        names = [name for place in around for name in (place.label, *place.labels.values())]
        names += [country_name(code, each) for code in concept.countries for each in LANGUAGES]
        return " ".join(dict.fromkeys(map(bare_name_key, names)))

    def live(self, typed: str) -> Iterator[Form]:
        return self._between(typed, 0, self._index.facts.live_forms)

    def live_or_near(self, typed: str) -> Iterator[Form]:
        found = self.live(typed)
        if first := next(found, None):
            return chain([first], found)
        return iter(near_matches(self._lexicon, typed))

    def all_forms(self) -> Iterator[Form]:
        """Yield every form that is searched, in the order in which results are given."""
        query = "SELECT uri, text FROM form WHERE is_searched ORDER BY rowid"
        return (self._form(uri, text) for uri, text in self._index.rows(query))

    def _between(self, typed: str, after: int, last: int) -> Iterator[Form]:
        """Search a range of rows, for forms that start as typed and then that have its words.

        Each concept comes once.
        """
        # Folding leaves letters and digits alone, so nothing typed can act as FTS5's syntax.
        if not (words := fold(typed)):
            return
        # The last word may be unfinished, and so is first taken for no abbreviation.
        *finished, unfinished = words.split()
        openings = dict.fromkeys([words, " ".join([*map(_in_full, finished), unfinished])])
        opening = " OR ".join(f'^"{opening}"*' for opening in openings)
        anywhere = " AND ".join(
            f'("{word}"* OR "{IN_FULL[word]}")' if word in IN_FULL else f'"{word}"*'
            for word in dict.fromkeys(words.split())
        )
        rows = chain.from_iterable(self._matching(p, after, last) for p in (opening, anywhere))
        yield from _once_each(self._form(uri, text) for uri, text in rows)

    def _matching(self, pattern: str, after: int, last: int) -> Iterator[tuple[str, str]]:
        query = """
            SELECT rowid, uri, text FROM form WHERE rowid IN (
                SELECT rowid FROM search WHERE search MATCH ? AND rowid > ? AND rowid <= ?
                ORDER BY rowid LIMIT ?
            ) ORDER BY rowid
        """
        size = 128
        while rows := self._index.rows(query, pattern, after, last, size):
            yield from ((uri, text) for _, uri, text in rows)
            if len(rows) < size:
                return
            after, size = rows[-1][0], size * 4

    def _form(self, uri: str, text: str) -> Form:
        concept = self._index.concept(uri)
        assert concept
        return Form(text, concept, text == concept.label)


def _in_full(word: str) -> str:
    return IN_FULL.get(word, word)


def _once_each(forms: Iterable[Form]) -> Iterator[Form]:
    seen = set()
    for form in forms:
        if form.concept.uri not in seen:
            seen.add(form.concept.uri)
            yield form


def _answers(words: str, label: str) -> bool:
    """Tell whether a hit is likely the one meant. For "rein", "la reine" is not."""
    return label.startswith(words) or " " in words or _in_full(words) in label.split()
