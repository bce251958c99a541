"""Ranks the concepts that a name could stand for."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from rameau_skos._model.name_keys import fold
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.homonyms import can_lie_in, is_located, located_in, places_in
from rameau_skos._vocabulary.matching.lexicon import Lexicon, Wanted, distinct
from rameau_skos._vocabulary.matching.near_matches import is_known_place, near_matches
from rameau_skos._vocabulary.matching.search import Search

# The scores. near_matches.py has those for a name that is nearly spelt.
CERTAIN, _EXACT, _SAME_NAME, _SAME_WORDS, _OTHER_QUALIFIER = 100, 90, 75, 60, 30
_NAME_AND_LOCATION = 80  # below a near match that has the same letters
_IN_THE_PLACE = 10  # is added for lying in a larger place that was given

_FORMS_SEARCHED = 100


class RankedConcept(NamedTuple):
    concept: StoredConcept
    score: float  # up to 100
    is_certain: bool


def candidates(
    lexicon: Lexicon, typed: str, larger: Sequence[str], wanted: Wanted, *, all_kinds: bool = True
) -> list[RankedConcept]:
    """Rank the concepts that a name could stand for, the best first.

    `larger` are places that it lies in. Without `all_kinds`, concepts that merely have its words
    are given only if there is no other.
    """
    match = lexicon.by_text(typed, wanted)
    certain = match.concept if match else None
    if certain and not (larger or all_kinds):
        return [RankedConcept(certain, CERTAIN, True)]
    named = distinct(filter(wanted, lexicon.named(typed)))
    # With a qualifier of its own, "Vienne (Isère)" has merely a word in common with the others.
    scores: dict[StoredConcept, float] = dict.fromkeys(
        named, _OTHER_QUALIFIER if "(" in typed else _SAME_NAME
    )
    scores.update({certain: _EXACT} if certain else {})
    scores.update(dict.fromkeys(match.candidates if match else (), _SAME_NAME))
    # Only these spell the name, so only one of them can become certain.
    rivals = [concept for concept, score in scores.items() if score >= _SAME_NAME]

    others: list[tuple[StoredConcept, float]] = []
    # Pologne is no slip for Bologne, nor Mexique short for Nouveau-Mexique.
    is_known = not rivals and is_known_place(lexicon, typed)
    if not rivals:
        others += _name_and_location(lexicon, typed, wanted)
        near = near_matches(lexicon, typed, with_slips=not is_known).items()
        others += [(form.concept, score) for form, score in near if wanted(form.concept)]
    if all_kinds or not (rivals or others or is_known):
        others += _with_its_words(lexicon, typed, wanted)
    for concept, score in others:
        scores[concept] = max(scores.get(concept, 0), score)

    if larger:
        inside = located_in(lexicon, rivals, larger)
        for concept in inside or located_in(lexicon, scores, larger):
            scores[concept] += _IN_THE_PLACE * (2 if inside else 1)
        if len(inside) == 1:
            certain = inside[0]
        elif inside:
            certain = certain if certain in inside else None
        elif certain and (is_located(lexicon, certain) or len(rivals) > 1):
            certain = None  # It lies elsewhere, or nothing shows that it is this one.
        if certain and not can_lie_in(lexicon, certain, larger):
            certain = None
    found = [
        RankedConcept(c, CERTAIN if c == certain else min(scores[c], CERTAIN - 1), c == certain)
        for c in {*distinct(scores), *rivals}
    ]
    return sorted(found, key=_best_first)


def namesakes(concepts: Iterable[StoredConcept]) -> tuple[RankedConcept, ...]:
    """Rank concepts that are known to fit a name equally well."""
    return tuple(sorted((RankedConcept(c, _SAME_NAME, False) for c in concepts), key=_best_first))


def are_homonyms(ranked: Iterable[RankedConcept]) -> bool:
    """Tell whether several places have the name, and not merely several records of one heading."""
    return len({each.concept.label for each in ranked if each.score >= _SAME_NAME}) > 1


def _best_first(candidate: RankedConcept) -> tuple[float, int, str]:
    return -candidate.score, len(candidate.concept.label), candidate.concept.uri


def _name_and_location(
    lexicon: Lexicon, typed: str, wanted: Wanted
) -> Iterator[tuple[StoredConcept, float]]:
    """Read a text such as "Lyon, France", whose heading has another location."""
    name, *larger = places_in(typed)
    if not any(larger) or "--" in typed:
        return
    found = [concept for concept in lexicon.named(name) if wanted(concept)]
    for text in filter(None, larger):
        found = located_in(lexicon, found, [text]) if found else []
    yield from ((concept, _NAME_AND_LOCATION) for concept in found)


def _with_its_words(
    lexicon: Lexicon, typed: str, wanted: Wanted
) -> Iterator[tuple[StoredConcept, float]]:
    size = len(fold(typed))
    forms = (form for form in Search(lexicon).live(typed) if wanted(form.concept))
    for form in islice(forms, _FORMS_SEARCHED):
        yield form.concept, round(_SAME_WORDS * min(size / len(fold(form.text)), 1), 1)
