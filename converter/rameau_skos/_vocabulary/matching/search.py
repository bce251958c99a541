"""Finds concepts by the beginnings of the words in their labels."""

import bisect
import itertools
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator

from rameau_skos._model.spelling import fold
from rameau_skos._vocabulary.concepts import Concept
from rameau_skos._vocabulary.matching.keys import name_key
from rameau_skos._vocabulary.matching.lexicon import Form


class Search:
    """All the labels as one text, the shortest names first, so that a scan can stop early."""

    def __init__(self, concepts: Iterable[Concept]) -> None:
        self.forms = sorted(
            (
                Form(text, concept, text is concept.label)
                for concept in concepts
                for text in (concept.label, *sorted(concept.variants))
            ),
            key=lambda form: (
                " -- " in form.text,
                len(name_key(form.text)),
                not form.is_heading,
                len(form.text),
            ),
        )
        lines = [f"\n {fold(form.text)}".encode() for form in self.forms]
        self._text = b"".join([*lines, b"\n"])
        self._starts = array("q", itertools.accumulate(map(len, lines), initial=0))
        counts = Counter(self._text.split())
        self._words = sorted(counts)
        self._totals = array(
            "q", itertools.accumulate(map(counts.__getitem__, self._words), initial=0)
        )

    def find(self, typed: str) -> Iterator[Form]:
        """One form for each concept: first those that start as typed, then those with its words."""
        words = fold(typed).encode().split()
        if not words:
            return
        rarest = min(words, key=self._count)
        if not self._count(rarest):
            return
        seen: set[Concept] = set()
        wanted = [b" " + word for word in set(words) - {rarest}]
        for needle in (b"\n " + b" ".join(words), b" " + rarest):
            for rank, line in self._lines_with(needle):
                form = self.forms[rank]
                if form.concept not in seen and all(word in line for word in wanted):
                    seen.add(form.concept)
                    yield form

    def _lines_with(self, needle: bytes) -> Iterator[tuple[int, bytes]]:
        end = 0
        while (found := self._text.find(needle, end)) >= 0:
            rank = bisect.bisect_right(self._starts, found) - 1
            end = self._starts[rank + 1]
            yield rank, self._text[self._starts[rank] : end]

    def _count(self, prefix: bytes) -> int:
        first, last = (bisect.bisect_left(self._words, prefix + end) for end in (b"", b"\xff"))
        return self._totals[last] - self._totals[first]
