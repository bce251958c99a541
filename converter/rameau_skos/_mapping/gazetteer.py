"""The countries, départements and US states by which RAMEAU locates a place."""

import difflib
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from rameau_skos._mapping import place_kinds
from rameau_skos._model.name_keys import fold
from rameau_skos._support.gathering import grouped
from rameau_skos._support.resources import code_list

# The overseas départements by their numbers, with the country codes that they have of their own.
OVERSEAS = {
    "971": ("Guadeloupe", "GP"),
    "972": ("Martinique", "MQ"),
    "973": ("Guyane", "GF"),
    "974": ("Réunion", "RE"),
    "976": ("Mayotte", "YT"),
}
_REST_OF_WORLD = ("915",)
# Low enough for one wrong letter in seven, and too high for "Marche" to pass for "Manche".
_LIKENESS = 0.85


class Territory(NamedTuple):
    name: str
    kind: Literal["Country", "Departement", "UsState"]
    headings: tuple[str, ...]  # the labels that its own record can have, likeliest first
    short_form: str | None = None
    domains: tuple[str, ...] = ()  # the geographic ones that a place in it can have
    country: str = ""  # its ISO code, or that of the country that it lies in
    code: str = ""  # of a département or a state


@lru_cache(maxsize=4096)
def territories_named(text: str) -> tuple[Territory, ...]:
    """Return the territories that a location can mean: "Jura" has one, and "Géorgie" two."""
    # A capital tells the département "Nord" from the compass point.
    return _by_name().get(text) or (territories_folded(fold(text)) if text[:1].isupper() else ())


@lru_cache(maxsize=4096)
def listed_spelling(text: str) -> str | None:
    """Return the listed name that a location stands for, if it is written otherwise."""
    if text in _by_name() or place_kinds.is_area(text):
        return None
    key, departements = fold(text), _departements()
    if name := departements.get(key):
        return name
    # The BnF can give a country more accents than our list does, as in Nigéria, but not fewer.
    for territory in territories_folded(key):
        if territory.name[1:] == text[1:] or _signs(text) < _signs(territory.name):
            return territory.name
    if not text[:1].isupper() or territories_folded(key):
        return None
    alike = difflib.get_close_matches(key, departements, 1, _LIKENESS)
    return departements[alike[0]] if alike else None


def _signs(name: str) -> int:
    """Count the hyphens and the accented letters."""
    return sum(letter == "-" or (letter.isalpha() and not letter.isascii()) for letter in name)


@cache
def _departements() -> dict[str, str]:
    """Return the names of the départements, by their numbers and by their folded names."""
    rows = code_list("departements")
    names = {fold(row[column]): row["name"] for row in rows for column in ("code", "name")}
    names |= {number: name for number, (name, _) in OVERSEAS.items()}
    return names | {key.lstrip("0"): name for key, name in names.items()}


def locates(qualifier: str) -> bool:
    """Tell whether a qualifier is a listed territory, or ends in one: "Hesse, Allemagne"."""
    return bool(territories_named(qualifier.rpartition(", ")[2]))


def headings_of(location: str) -> list[str]:
    """Return the labels that the record of a location can have."""
    territories = territories_named(location)
    return list(territories[0].headings) if territories else []


def headings_of_country(location: str) -> tuple[str, ...]:
    """Return the labels of the country that a département or a state lies in."""
    territories = territories_named(location)
    if not territories or not territories[0].code:
        return ()
    return ("France",) if territories[0].country == "FR" else ("États-Unis",)


def country_of(location: str) -> str | None:
    """Return the ISO code of the country that a location is, or lies in."""
    territories = territories_named(location.rpartition(", ")[2])
    return (territories[0].country or None) if territories else None


def territories() -> list[Territory]:
    return [territory for found in _by_name().values() for territory in found]


def territories_folded(name: str) -> tuple[Territory, ...]:
    return _by_folded_name().get(name, ())


def is_heading(label: str) -> bool:
    """Tell whether a label is the heading of a listed territory."""
    return label in by_heading()


@cache
def by_heading() -> dict[str, Territory]:
    """Return the territories, by each heading that their own records can have."""
    return {label: territory for territory in territories() for label in territory.headings}


@cache
def _by_folded_name() -> dict[str, tuple[Territory, ...]]:
    # "Mont." and "Or." are only states with their full stop.
    return {fold(name): found for name, found in _by_name().items() if "." not in name}


@cache
def _by_name() -> dict[str, tuple[Territory, ...]]:
    territories = []
    rows = code_list("geographic-domains")
    domains = {row["country"]: tuple(row["domains"].split("|")) for row in rows}
    for row in code_list("countries"):
        headings = tuple((row["headings"] or row["name"]).split("|"))
        short_form, codes = row["short_form"] or None, domains.get(row["code"], _REST_OF_WORLD)
        territories.append(
            Territory(row["name"], "Country", headings, short_form, codes, row["code"])
        )
    for row in code_list("departements"):
        name = row["name"]
        headings = (f"{name} (France ; département)", f"{name} (France)")
        territories.append(Territory(name, "Departement", headings, country="FR", code=row["code"]))
    for row in code_list("us-states"):
        name, abbreviation = row["name"], row["abbreviation"]
        headings = (f"{name} (États-Unis ; État)", f"{name} (États-Unis)")
        labels = (row["headings"],) if row["headings"] else headings
        # Puerto Rico and the Virgin Islands have country codes of their own.
        where = (row["code"], "") if row["code"] in ("PR", "VI") else ("US", row["code"])
        territories.append(Territory(abbreviation, "UsState", labels, None, _REST_OF_WORLD, *where))
        if name != abbreviation:
            # Written out, "New York" or "Washington" could as well be the city.
            territories.append(Territory(name, "UsState", (), abbreviation, _REST_OF_WORLD, *where))

    by_name = grouped((territory.name, territory) for territory in territories)
    return {name: tuple(meanings) for name, meanings in by_name.items()}
