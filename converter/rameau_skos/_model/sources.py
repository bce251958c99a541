"""The authority files that records come from."""

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from rameau_skos._support.resources import code_list


class Source(NamedTuple):
    code: str
    family: str  # sources of one family can share a scheme
    title_fr: str
    title_en: str
    creator: str
    license: str
    namespace: str
    prefix: str
    subject_codes: str  # by which a subject names it, with spaces between them
    # How its subjects are written. Where one of the first two is empty, we do not know.
    qualifiers: str  # in "brackets", or in a "subfield" of their own where the format has one
    subdivisions: str  # "direct", as their headings, or "indirect", as their subdivision forms
    closing_stop: str  # "yes" if a subject in MARC 21 ends with a full stop


@cache
def by_code() -> dict[str, Source]:
    return {row["code"]: Source(**row) for row in code_list("sources")}


def source(code: str) -> Source:
    return by_code()[code]


@lru_cache(maxsize=64)
def named_by(subject_code: str) -> Source | None:
    """Return the first source that a subject names by this code."""
    code = subject_code.lower().rstrip(".")
    return next((each for each in by_code().values() if code in each.subject_codes.split()), None)


def holding(iri: str) -> Source | None:
    """Return the source whose namespace holds this IRI."""
    for each in by_code().values():
        if each.namespace and iri.startswith(each.namespace):
            return each
    return None


def in_order(codes: Iterable[str]) -> list[Source]:
    """Return the sources with these codes, the main one first."""
    wanted = set(codes)
    return [found for code, found in by_code().items() if code in wanted]
