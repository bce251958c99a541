"""Ranks the concepts that a name in a spreadsheet could stand for."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from rameau_skos._model.spelling import fold
from rameau_skos._vocabulary.concepts import Concept
from rameau_skos._vocabulary.matching.homonyms import is_located, located_in
from rameau_skos._vocabulary.matching.lexicon import Lexicon, Wanted, distinct
from rameau_skos._vocabulary.matching.search import Search

_EXACT, _SAME_NAME, _SAME_WORDS, _IN_THE_PLACE = 90, 75, 60, 10
_SEARCHED = 100


class Candidate(NamedTuple):
    concept: Concept
    score: float  # up to 100
    is_certain: bool


def candidates(
    lexicon: Lexicon, search: Search, typed: str, larger: Sequence[str], wanted: Wanted
) -> list[Candidate]:
    match = lexicon.by_text(typed, wanted)
    exact = ((match.concept,) if match.concept else match.candidates) if match else ()
    named = distinct(filter(wanted, lexicon.named(typed)))
    scores: dict[Concept, float] = {}
    size = len(fold(typed))
    for form in islice((form for form in search.live(typed) if wanted(form.concept)), _SEARCHED):
        scores[form.concept] = round(_SAME_WORDS * min(size / len(fold(form.text)), 1), 1)
    for concept in named:
        # With a qualifier of its own, "Vienne (Isère)" has merely a word in common with the others.
        scores[concept] = max(scores.get(concept, 0), 30) if "(" in typed else _SAME_NAME
    scores.update(dict.fromkeys(exact, _EXACT if match and match.concept else _SAME_NAME))

    certain = match.concept if match else None
    if larger:
        rivals = [concept for concept, score in scores.items() if score >= _SAME_NAME]
        inside = located_in(lexicon, rivals, larger)
        for concept in inside or located_in(lexicon, scores, larger):
            scores[concept] += _IN_THE_PLACE * (2 if inside else 1)
        if inside:
            certain = inside[0] if len(inside) == 1 else certain if certain in inside else None
        elif certain and (is_located(lexicon, certain) or len(rivals) > 1):
            certain = None
    if certain:
        scores[certain] = 100
    ranked = sorted(scores.items(), key=lambda pair: (-pair[1], len(pair[0].label), pair[0].uri))
    return [
        Candidate(c, min(score, 100 if c == certain else 99), c == certain) for c, score in ranked
    ]
