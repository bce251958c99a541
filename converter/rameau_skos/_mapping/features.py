"""What a generic term such as "lac" says of a place, in GeoNames' classes and codes."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from rameau_skos._model.heading import Part
from rameau_skos._model.spelling import fold
from rameau_skos._support.resources import code_list


class Feature(NamedTuple):
    name: str
    letter: str  # its class
    codes: frozenset[str]


@cache
def features_by_term() -> dict[str, Feature]:
    """The terms are folded."""
    return {
        fold(term): Feature(row["feature"], row["class"], frozenset(row["codes"].split()))
        for row in code_list("features")
        for term in row["terms"].split("|")
    }


@lru_cache(maxsize=1024)
def feature_opening(text: str) -> Feature | None:
    """Of the term that a text opens with, as "Ville ancienne d'Asie" and "Lac de" do."""
    words, features = fold(text[:60]).split(), features_by_term()
    openings = (" ".join(words[:size]) for size in (3, 2, 1))
    return next((features[opening] for opening in openings if opening in features), None)


def feature_of(element: Sequence[Part]) -> Feature | None:
    """Of one element of a heading, by its last qualifier that is a term, or by its inversion."""
    for kind, text in reversed(element):
        if kind == "qualifier" and (feature := features_by_term().get(fold(text))):
            return feature
        if kind == "inversion":
            return feature_opening(text)
    return None
