"""Finds concepts by the beginnings of the words in their labels, or else by near matches."""

from collections.abc import Iterator
from itertools import chain, islice

from rameau_skos._model.name_keys import IN_FULL, fold
from rameau_skos._vocabulary.matching.lexicon import Form, Lexicon, looks_like_identifier
from rameau_skos._vocabulary.matching.near_matches import near_matches

_LAST_ROW = 1 << 62


class Search:
    """A search can stop early, since the index has the shortest names first."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._index = lexicon.index

    def find(self, typed: str, limit: int) -> list[Form]:
        """Search by identifier or by words. Stubs and withdrawn concepts come last."""
        if looks_like_identifier(typed) and (named := self._lexicon.all_identified(typed)):
            return [Form(concept.label, concept, True) for concept in named][:limit]
        others = self._between(typed, self._index.facts.live_forms, _LAST_ROW)
        found = list(islice(chain(self.live(typed), others), limit))
        if len(found) == limit:
            return found
        # "cote dor" spells Côte-d'Or, even if it also opens the words of some other label.
        near = near_matches(self._lexicon, typed, with_slips=not found)
        listed = {form.concept for form in found}
        return [*(m.form for m in near if m.form.concept not in listed), *found][:limit]

    def live(self, typed: str) -> Iterator[Form]:
        return self._between(typed, 0, self._index.facts.live_forms)

    def live_or_near(self, typed: str) -> Iterator[Form]:
        found = self.live(typed)
        if first := next(found, None):
            return chain([first], found)
        return (match.form for match in near_matches(self._lexicon, typed))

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
        seen = set()
        # The last word may be unfinished, and so is no abbreviation yet.
        *finished, unfinished = words.split()
        in_full = [*(IN_FULL.get(word, word) for word in finished), unfinished]
        openings = dict.fromkeys([words, " ".join(in_full)])
        pairs = dict.fromkeys(zip(words.split(), in_full, strict=True))
        anywhere = " AND ".join(f'"{a}"*' if a == b else f'("{a}"* OR "{b}")' for a, b in pairs)
        for pattern in (" OR ".join(f'^"{opening}"*' for opening in openings), anywhere):
            for uri, text in self._matching(pattern, after, last):
                if uri not in seen:
                    seen.add(uri)
                    yield self._form(uri, text)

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
