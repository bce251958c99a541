"""What a location or the name of a country stands for, in the codes of ISO and GeoNames."""

from functools import cache, lru_cache
from typing import NamedTuple

from rameau_skos._mapping import gazetteer
from rameau_skos._model.countries import country_rows
from rameau_skos._model.heading import HasParts
from rameau_skos._model.name_keys import alignment_key, fold
from rameau_skos._support.gathering import grouped
from rameau_skos._support.resources import code_list

_OVERSEAS = {code: number for number, (_, code) in gazetteer.OVERSEAS.items()}
_PARTS_OF_A_COUNTRY = ("Cisjordanie", "Gaza, Bande de")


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


def location_of(heading: HasParts) -> Location | None:
    """Read the first qualifier of the head that is a location. The LC puts colons between them."""
    for qualifiers in heading.head_qualifiers():
        for qualifier in qualifiers.split(" : "):
            if location := location_in(qualifier):
                return location
    return None


@lru_cache(maxsize=4096)
def location_in(qualifier: str) -> Location | None:
    """Read a qualifier such as "Dordogne", "Calif.", "Hesse, Allemagne" or "Guna, Inde"."""
    *smaller, outer = qualifier.split(", ")
    if not (location := _outer_location(outer) or _shared_country(outer)):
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


def _shared_country(names: str) -> Location | None:
    """Read the LC's "N.Y. and N.J." as the country that both lie in."""
    first, second = map(_outer_location, names.partition(" and ")[::2])
    return Location(first.country) if first and second and first.country == second.country else None


def meanings_of(text: str) -> list[Location]:
    """Return all that a name or a code such as "79", "ES" or "FR-2A" can stand for."""
    return _meanings().get(alignment_key(text), [])


def country_named(text: str) -> str | None:
    """Return the ISO code of the country that has this name or code."""
    return next((each.country for each in meanings_of(text) if not each.division), None)


def with_sovereign(code: str) -> list[str]:
    """Return a country's code, and France's after that of an overseas département."""
    return [code, "FR"] if code in _OVERSEAS else [code]


def headed(label: str) -> set[Location]:
    """Return the country, département or state whose own record can have this heading."""
    if code := country_headed(label):
        return {Location(code)}
    if division := _lc_divisions().get(label):
        return {division}
    territory = gazetteer.by_heading().get(label)
    return {Location(territory.country, territory.code)} if territory else set()


def country_headed(label: str) -> str | None:
    """Return the ISO code of the country whose own record can have this heading."""
    return _countries_by_heading().get(label)


def country_of_division(label: str) -> str | None:
    """Return the country of an LC heading such as "Ontario". "Georgia" leaves a doubt."""
    division = _lc_divisions().get(label)
    return division.country if division and not country_named(label) else None


@cache
def lc_headings(country: str, division: str) -> list[str]:
    """Return the LC's heading for a state or a province, if it uses that one as a location."""
    return [label for label, each in _lc_divisions().items() if each[:2] == (country, division)]


@cache
def country_headings(code: str) -> list[str]:
    """Return the headings that a country's own record can have, the likeliest first."""
    labels = [label for label, country in _countries_by_heading().items() if country == code]
    labels += [f"{label} (France)" for label in labels if code in _OVERSEAS]
    return [label for label in labels if label not in _PARTS_OF_A_COUNTRY]


@cache
def continents() -> dict[str, set[str]]:
    """Return the countries that can lie in each continent or larger part of one, by folded name."""
    found: dict[str, set[str]] = {}
    for continent in code_list("continents"):
        areas = tuple(continent["marc_areas"].split("|"))
        codes = {c for c, row in country_rows().items() if row["marc_areas"].startswith(areas)}
        found |= {fold(continent[language]): codes for language in ("fr", "en")}
    return found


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
    territories = gazetteer.by_heading().items()
    found = {label: Location(t.country, t.code) for label, t in territories if t.country}
    # The first two are cities too, and the others only a part of what their code stands for.
    for heading in ("Paris (France)", "Washington (D.C.)", *_PARTS_OF_A_COUNTRY):
        del found[heading]
    return found


@cache
def _countries_by_heading() -> dict[str, str]:
    territories = gazetteer.by_heading().items()
    french = {label: each.country for label, each in territories if each.country and not each.code}
    # For the LC, "Georgia" is the American state and "Micronesia" the region.
    return french | {row["lc_heading"] or row["en"]: code for code, row in country_rows().items()}


@cache
def _meanings() -> dict[str, list[Location]]:
    named = [(label, Location(code)) for label, code in _countries_by_heading().items()]
    for code, row in country_rows().items():
        named += [(row[column], Location(code)) for column in ("code", "alpha_3", "fr", "en")]
    for territory in gazetteer.territories():
        country, code = location = territory.country, territory.code
        names = (territory.name, code or country, code.lstrip("0"), f"{country}-{code}")
        named += [(name, Location(*location)) for name in names if country]
    for code, number in _OVERSEAS.items():
        named += [(name, Location(code)) for name in (number, f"FR-{number}")]
    for country, codes in _divisions().items():
        named += [(name, Location(country, code)) for name, code in codes.items()]
    return grouped(dict.fromkeys((alignment_key(name), each) for name, each in named if name))


@cache
def _lc_divisions() -> dict[str, Location]:
    rows = (*code_list("divisions"), *({"country": "US", **row} for row in code_list("us-states")))
    return {r["lc_heading"]: Location(r["country"], r["code"]) for r in rows if r["lc_heading"]}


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
