"""What a generic term such as "lac" says of a place, in GeoNames' classes and codes."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from rameau_skos._model.heading import HeadingPart
from rameau_skos._model.name_keys import fold
from rameau_skos._support.resources import code_list


class Feature(NamedTuple):
    name: str
    letter: str  # its class
    codes: frozenset[str]


@cache
def features_by_term() -> dict[str, Feature]:
    """Return the feature that each generic term stands for, by the folded term."""
    return {
        fold(term): Feature(row["feature"], row["class"], frozenset(row["codes"].split()))
        for row in code_list("features")
        for term in row["terms"].split("|")
    }


@lru_cache(maxsize=1024)
def feature_opening(text: str) -> Feature | None:
    """Find the feature of the term that a text opens with, as "Lac de" does."""
    words, features = fold(text[:60]).split(), features_by_term()
    openings = (" ".join(words[:size]) for size in (3, 2, 1))
    return next((features[opening] for opening in openings if opening in features), None)


def feature_of(element: Sequence[HeadingPart]) -> Feature | None:
    """Find the feature of a heading's element, by its last generic term or its inversion."""
    for part in reversed(element):
        if part.kind == "qualifier" and (feature := features_by_term().get(fold(part.text))):
            return feature
        if part.kind == "inversion":
            return feature_opening(part.text)
    return None
