"""The countries, départements and US states by which RAMEAU locates a place."""

from functools import cache, lru_cache
from typing import Literal, NamedTuple

from rameau_skos._model.spelling import fold
from rameau_skos._support.resources import code_list


class Territory(NamedTuple):
    name: str
    kind: Literal["Country", "Departement", "UsState"]
    headings: tuple[str, ...]  # the labels that its own record can have, likeliest first
    short_form: str | None = None


@lru_cache(maxsize=4096)
def territories_named(text: str) -> tuple[Territory, ...]:
    exact, folded = _tables()
    # A capital tells the département "Nord" from the compass point.
    return exact.get(text) or (folded.get(fold(text), ()) if text[:1].isupper() else ())


def locates(qualifier: str) -> bool:
    """Whether a qualifier is a known territory, or ends in one as "Hesse, Allemagne" does."""
    return bool(territories_named(qualifier.rpartition(", ")[2]))


def headings_of(location: str) -> list[str]:
    """The labels that the record of a location can have."""
    territories = territories_named(location)
    return list(territories[0].headings) if territories else []


def territories_folded(name: str) -> tuple[Territory, ...]:
    return _tables()[1].get(name, ())


def headings_named(folded: str) -> list[str]:
    return [label for territory in territories_folded(folded) for label in territory.headings]


def is_heading(label: str) -> bool:
    """Whether it is the heading of a listed territory."""
    return label in _headings()


@cache
def _headings() -> frozenset[str]:
    meanings = (territory for found in _tables()[0].values() for territory in found)
    return frozenset(label for territory in meanings for label in territory.headings)


@cache
def _tables() -> tuple[dict[str, tuple[Territory, ...]], dict[str, tuple[Territory, ...]]]:
    territories = []
    for row in code_list("countries"):
        headings = tuple((row["headings"] or row["name"]).split("|"))
        territories.append(Territory(row["name"], "Country", headings, row["short_form"] or None))
    for row in code_list("departements"):
        name = row["name"]
        headings = (f"{name} (France ; département)", f"{name} (France)")
        territories.append(Territory(name, "Departement", headings))
    for row in code_list("us-states"):
        name, abbreviation = row["name"], row["abbreviation"]
        headings = (f"{name} (États-Unis ; État)", f"{name} (États-Unis)")
        territories.append(
            Territory(abbreviation, "UsState", (row["headings"],) if row["headings"] else headings)
        )
        if name != abbreviation:
            # Written out, "New York" or "Washington" could as well be the city.
            territories.append(Territory(name, "UsState", (), abbreviation))

    exact: dict[str, tuple[Territory, ...]] = {}
    for territory in territories:
        exact[territory.name] = (*exact.get(territory.name, ()), territory)
    # "Mont." and "Or." are only states with their full stop.
    return exact, {fold(name): found for name, found in exact.items() if "." not in name}
