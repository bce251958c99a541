"""The authority files that records come from."""

from collections.abc import Iterable
from functools import cache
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


@cache
def by_code() -> dict[str, Source]:
    return {row["code"]: Source(**row) for row in code_list("sources")}


def source(code: str) -> Source:
    return by_code()[code]


def in_order(codes: Iterable[str]) -> list[Source]:
    """Return the sources with these codes, the main one first."""
    wanted = set(codes)
    return [found for code, found in by_code().items() if code in wanted]
