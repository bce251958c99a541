"""What the location in a heading stands for, in GeoNames' codes."""

from functools import cache, lru_cache
from typing import NamedTuple

from rameau_skos._mapping import gazetteer
from rameau_skos._model.countries import country_rows
from rameau_skos._model.name_keys import alignment_key, fold
from rameau_skos._support.resources import code_list


class Location(NamedTuple):
    country: str
    division: str = ""  # the code of a département, a state or a listed division
    inner: str = ""  # the key of a smaller place, which only the other file can explain

    @property
    def is_precise(self) -> bool:
        """Whether RAMEAU counts on no two towns in it having the same name."""
        return bool(self.inner or (self.division and self.country in ("FR", "US")))

    def agrees_with(self, other: "Location") -> bool:
        pairs = zip(self, other, strict=True)
        return all(mine == theirs for mine, theirs in pairs if mine and theirs)


@lru_cache(maxsize=4096)
def location_in(qualifier: str) -> Location | None:
    """Read a qualifier such as "Dordogne", "Calif.", "Hesse, Allemagne" or "Guna, Inde"."""
    *smaller, outer = qualifier.split(", ")
    if not (location := _outer_location(outer)):
        return None
    for name in reversed(smaller):
        division = divisions_of(location.country).get(alignment_key(name))
        if division and not location.division:
            location = location._replace(division=division)
        else:
            location = location._replace(inner=alignment_key(name))
    return location


def _outer_location(name: str) -> Location | None:
    for territory in gazetteer.territories_named(name):
        if territory.country:
            return Location(territory.country, territory.code)
    if not name[:1].isupper():
        return None
    # Other files write "Germany", "England" and "Ont.".
    key = alignment_key(name)
    found = [Location(c, codes[key]) for c, codes in _divisions().items() if key in codes]
    return _english_countries().get(key) or (found[0] if len(found) == 1 else None)


def divisions_of(country: str) -> dict[str, str]:
    """Return the codes of a country's listed divisions, by the keys of their names."""
    return _divisions().get(country, {})


def division_in(note: str, country: str) -> Location | None:
    """Find the first division that a note such as "Ville de Thuringe" names."""
    words = fold(note.partition(".")[0][:80]).split()
    divisions = divisions_of(country)
    for start in range(len(words)):
        for end in range(min(start + 4, len(words)), start, -1):
            if code := divisions.get("".join(words[start:end])):
                return Location(country, code)
    return None


@cache
def listed_territories() -> dict[str, Location]:
    """Return the countries, départements and states, by the headings of their own records."""
    found = {}
    for name in gazetteer.countries_by_location():
        for territory in gazetteer.territories_named(name):
            location = Location(territory.country, territory.code)
            found.update(dict.fromkeys(territory.headings, location))
    # The first two are cities too, and the others only a part of what their code stands for.
    for heading in ("Paris (France)", "Washington (D.C.)", "Cisjordanie", "Gaza, Bande de"):
        del found[heading]
    return found


@cache
def _english_countries() -> dict[str, Location]:
    return {alignment_key(row["en"]): Location(code) for code, row in country_rows().items()}


@cache
def _divisions() -> dict[str, dict[str, str]]:
    divisions: dict[str, dict[str, str]] = {}
    for row in code_list("divisions"):
        codes = divisions.setdefault(row["country"], {})
        codes.update(dict.fromkeys(map(alignment_key, row["names"].split("|")), row["code"]))
    for row in code_list("departements"):
        divisions["FR"][alignment_key(row["name"])] = row["code"]
    return divisions
