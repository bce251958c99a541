"""The words of the vocabulary that a typed word could be a slip for."""

from functools import lru_cache

from rameau_skos._model.name_keys import IN_FULL
from rameau_skos._support.gathering import grouped
from rameau_skos._vocabulary.index import Index

_SHORTENED = {word: short for short, word in IN_FULL.items()}
_SHORT_WORD = 4  # as in index_finish.sql
LONG_WORD = 7  # from here on a word can have two slips
_MOST_ALIKE = 12
_GROUPS_REMEMBERED = 4096


class Spellings:
    """The words of the index, in groups by their first two letters and by their last two.

    One slip leaves a word one of those pairs, unless it is short, so few words need be compared.
    """

    def __init__(self, index: Index) -> None:
        self._index = index
        self._group = lru_cache(_GROUPS_REMEMBERED)(self._read_group)

    def _read_group(self, name: str) -> dict[int, frozenset[str]]:
        """Return the words of a group, by their length."""
        rows = self._index.rows("SELECT words FROM word_group WHERE name = ?", name)
        words = rows[0][0].split(" ") if rows else []
        by_length = grouped((len(word), word) for word in words)
        return {length: frozenset(alike) for length, alike in by_length.items()}

    def has(self, word: str) -> bool:
        return word in self._group(f"{word[:2]}-").get(len(word), ())

    def alike(self, word: str) -> list[str]:
        """Return the nearest other words."""
        found = self._within(word, 1)
        return self._within(word, 2) if not found and len(word) >= LONG_WORD else found

    def _within(self, word: str, slips: int) -> list[str]:
        # Imported here, since most runs have no word to look for.
        from rapidfuzz.distance import OSA
        from rapidfuzz.process import extract

        names = [f"{word[:2]}-", f"-{word[-2:]}", *["short"] * (len(word) <= _SHORT_WORD)]
        compared: list[str] = []
        for group in map(self._group, names):
            for length in range(len(word) - slips, len(word) + slips + 1):
                compared += group.get(length, ())
        found = extract(word, compared, scorer=OSA.distance, score_cutoff=slips, limit=None)
        return sorted({other for other, _, _ in found} - {word})[:_MOST_ALIKE]

    def cut_in_two(self, word: str) -> list[str]:
        """Return the pairs of words that it could be if a space was lost or mistyped: "dor"."""
        return [
            f"{word[:end]} {rest}"
            for end in range(1, len(word))
            if self.has(word[:end])
            for rest in (word[end:], word[end + 1 :])
            if rest and self.has(rest)
        ]


def with_abbreviation(word: str) -> list[str]:
    """Return the word, and its short or its full form if it has one."""
    other = IN_FULL.get(word) or _SHORTENED.get(word)
    return [word, other] if other else [word]
