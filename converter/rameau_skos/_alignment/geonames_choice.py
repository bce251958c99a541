"""Chooses, among the rows of GeoNames that have a place's name, the one that is the place."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from rameau_skos._alignment.bare_names import without_articles
from rameau_skos._alignment.geonames_dump import (
    BARE_NAME,
    COUNTRIES,
    MUNICIPALITIES,
    OWN_NAME,
    Found,
    Row,
    Wanted,
)
from rameau_skos._alignment.locations import Location, divisions_of, listed_territories
from rameau_skos._alignment.places import Place
from rameau_skos._alignment.proposals import (
    CANDIDATES_SHOWN,
    UNCHECKED,
    Decision,
    Target,
    left_open,
)
from rameau_skos._model.name_keys import alignment_key, alignment_keys, alignment_words
from rameau_skos._model.registers import register_named
from rameau_skos._support.language import english
from rameau_skos._vocabulary.whereabouts import Position

_CAPITALS = ("PPLC", "PPLA", "PPLA2")
_SEATS = (*_CAPITALS, "PPLA3", "PPLA4", "PPLG")
_NO_TOWNS = ("PPLX", "PPLA5", "PPLH", "PPLQ", "PPLW")  # quarters, and what is no more
# What a heading can be without saying so: "Toscane (Italie)", "Lesbos (Grèce)", "Himalaya".
_AREAS = frozenset({"ADM1", "ADM2", "RGN", "RGNH", "ISL", "ISLS", "MTS", "PEN", "CONT"})
_WITH_INSEE_CODES = ("FR", "GF", "GP", "MQ", "RE", "YT")
_PARIS = "75056"  # which older dumps do not give
_VILLAGE, _TOWN, _CITY = 1_000, 5_000, 50_000  # inhabitants
_TWICE, _SAME_SPOT, _SAME_TOWN, _NEARBY = 2, 8, 15, 25  # kilometres


class Hit(NamedTuple):
    row: Row
    which: int  # of the row's names


def wanted_for(places: Iterable[Place]) -> Wanted:
    wanted = Wanted({}, set())
    for place in places:
        wanted.numbers.update(_stated_numbers(place))
        inner = [place.location.inner] if place.location and place.location.inner else []
        locations = _locations_of(place)
        for key in (*place.keys, *place.variant_keys, *_keys_without_article(place), *inner):
            known = wanted.locations_by_key.get(key)
            wanted.locations_by_key[key] = tuple({*known, *locations}) if known else locations
    return wanted


def _locations_of(place: Place) -> tuple[Location, ...]:
    if place.location:
        return (place.location,)
    return tuple(map(Location, place.countries or [""]))


def _stated_numbers(place: Place) -> list[str]:
    matches = map(register_named("geonames").address.fullmatch, place.identities)
    return [match[1] for match in matches if match]


def _keys_without_article(place: Place) -> list[str]:
    words = alignment_words(place.name)
    bare = without_articles(words)
    return alignment_keys(bare) if bare != words else []


class Chooser:
    def __init__(self, found: Found) -> None:
        self._found = found
        self._territories = {_territory_of(row): row for row in found.territories}

    def decide(self, place: Place) -> Decision | None:
        """Nothing where no row could be the place."""
        if numbers := _stated_numbers(place):
            rows = [row for number in numbers if (row := self._found.by_number.get(number))]
            if not rows:
                return None
            targets, reason = [self._target(rows[0])], english("the record states it")
            return Decision(place, targets, reason, 1, justification="UnspecifiedMatching")
        if territory := listed_territories().get(place.label):
            if not (row := self._territories.get(territory)):
                return None
            return Decision(place, [self._target(row)], english("the code of the territory"), 0.99)
        if place.nature == "nameless":
            return None
        ways = {
            english("name"): place.keys,
            english("variant"): place.variant_keys,
            english("name without its article"): _keys_without_article(place),
        }
        for way, keys in ways.items():
            hits = self._hits(keys, place)
            if way == "name without its article":
                hits = [Hit(row, BARE_NAME) for row, which in hits if which == OWN_NAME]
            if hits and (decision := self._decide_among(hits, place, way)):
                return decision
        return None

    def _hits(self, keys: Iterable[str], place: Place) -> list[Hit]:
        """In its country and its division, the largest first."""
        locations = _locations_of(place)
        best: dict[str, Hit] = {}
        for key in keys:
            for row, which in self._found.by_key.get(key, ()):
                if not any(map(row.lies_in, locations)):
                    continue
                if row.number not in best or which < best[row.number].which:
                    best[row.number] = Hit(row, which)
        return sorted(best.values(), key=lambda hit: (-hit.row.population, hit.row.number))

    def _decide_among(self, hits: list[Hit], place: Place, way: str) -> Decision | None:
        if place.nature == "feature":
            return self._only([hit for hit in hits if hit.row.code in place.codes], place, way)
        areas = [hit for hit in hits if _could_be_area(hit, place)]
        towns = _towns_among(hits, place)
        if not towns:
            return self._only(areas, place, way)
        if not (inside := self._inside(towns, place)):
            return self._open(towns, place, UNCHECKED)
        remaining = self._narrowed(self._without_lesser(inside, hits, place), place)
        if len(remaining) > 1:
            return self._open(remaining, place, english("homonyms"))
        [town] = remaining
        if doubt := self._doubt(town, areas, hits, place):
            is_area = areas and not _is_known_town(town.row, hits)
            if is_area or (areas and place.nature == "jurisdiction"):
                return self._only(areas, place, way)
            return self._open([town, *areas], place, doubt)
        return self._match(town, place, way, has_homonyms=len(inside) > 1)

    def _only(self, hits: list[Hit], place: Place, way: str) -> Decision | None:
        """Nothing tells two lakes or two mountains of one name apart, but for coordinates."""
        if not hits:
            return None
        if not (inside := self._inside(hits, place)):
            return None if place.is_spot else self._open(hits, place, UNCHECKED)
        if len(remaining := self._narrowed(inside, place)) > 1:
            return self._open(remaining, place, english("homonyms"))
        if not _is_placed(place, remaining[0].row):
            return self._open(
                remaining, place, english("nothing in the record places it in that country")
            )
        return self._match(remaining[0], place, way, has_homonyms=len(inside) > 1)

    def _inside(self, hits: list[Hit], place: Place) -> list[Hit]:
        """Those in the smaller place that the heading names, if it does."""
        if not (place.location and place.location.inner):
            return hits
        containers = [row for row, _ in self._hits([place.location.inner], place)]
        return [hit for hit in hits if any(_holds(row, hit.row, place) for row in containers)]

    def _without_lesser(self, towns: list[Hit], hits: list[Hit], place: Place) -> list[Hit]:
        """One town, if all the others are hamlets or only also go by its name."""
        is_precise = bool(place.location and place.location.is_precise)

        def gives_way(other: Hit, town: Hit) -> bool:
            size, own_size = other.row.population, town.row.population
            if other.row.code in _NO_TOWNS and town.row.code not in _NO_TOWNS:
                return town.which <= other.which or own_size >= _CITY
            if town.which == OWN_NAME and other.which != OWN_NAME and is_precise:
                return True
            if town.which < other.which and size < own_size:
                return True
            # GeoNames has some towns twice.
            if _distance(other.row.position, town.row.position) < _TWICE and size < own_size:
                return True
            if _is_municipality(other.row, hits) or size >= _VILLAGE:
                return False
            return _is_municipality(town.row, hits) or own_size > 20 * size

        for town in sorted(towns, key=lambda hit: hit.which):
            if all(gives_way(other, town) for other in towns if other is not town):
                return [town]
        return towns

    def _narrowed(self, hits: list[Hit], place: Place) -> list[Hit]:
        """By what else the record says."""
        if len(hits) == 1:
            return hits
        by_variant = {hit.row.number for hit in self._hits(place.variant_keys, place)}
        tests: list[Callable[[Row], object]] = [
            lambda row: place.position and _distance(place.position, row.position) < _NEARBY,
            lambda row: place.location_in_note and row.lies_in(place.location_in_note),
            lambda row: row.number in by_variant,
        ]
        for test in tests:
            hits = [hit for hit in hits if test(hit.row)] or hits
        return hits

    def _doubt(self, town: Hit, areas: list[Hit], hits: list[Hit], place: Place) -> str:
        """Why the one town of that name may not be the place."""
        row, location = town.row, place.location
        is_precise = bool(location and location.is_precise)
        if place.nature == "jurisdiction" and row.code != "PPLC":
            return english("the record is of a jurisdiction, which may be more than the town")
        if place.is_french and location in (Location("FR"), Location("US")):
            is_capital = row.code in _CAPITALS and location == Location("FR")
            return (
                "" if is_capital else english("a town would be located by its département or state")
            )
        if not is_precise and not _is_known_town(row, hits):
            return english("GeoNames has only a hamlet or a quarter of that name")
        if not is_precise and _is_far(row, place):
            return english("it is far from the record's coordinates")
        if town.which != OWN_NAME and row.population < _TOWN and _is_shortened(place, row):
            return english("the name is only the beginning of this one")
        if town.which != OWN_NAME and row.code in _NO_TOWNS:
            return english("it is only another name of a quarter")
        landscapes = [area for area in areas if area.row.letter != "A" and area.which != BARE_NAME]
        is_sure = row.population >= _CITY or (is_precise and _is_known_town(row, hits))
        return english("an area has the same name") if landscapes and not is_sure else ""

    def _match(self, hit: Hit, place: Place, way: str, *, has_homonyms: bool) -> Decision:
        row, location = hit.row, place.location
        confidence, reasons = 0.99, [way]
        if hit.which != OWN_NAME and place.nature != "feature":
            reasons[0] = english("{cause}, as another name in GeoNames", cause=way)
            confidence -= 0.07
        if location and location.is_precise:
            reasons.append(
                english("département or state") if location.division else english("location")
            )
        else:
            reasons += [english("country")] if place.countries else []
            confidence -= 0.04 if location else 0.14
        if row.letter != "P":
            reasons.append(
                english("kind of place")
                if place.nature == "feature"
                else english("no town of that name")
            )
            confidence -= 0.05 if place.nature == "feature" else 0.15
        if has_homonyms:
            reasons.append(english("homonyms ruled out"))
            confidence -= 0.03
        if row.letter == "P" and _is_far(row, place):
            reasons.append(english("but far from the record's coordinates"))
            confidence -= 0.2
        confidence -= 0.1 if way != "name" else 0
        return Decision(place, [self._target(row)], "; ".join(reasons), round(confidence, 2))

    def _open(self, hits: list[Hit], place: Place, reason: str) -> Decision:
        return left_open(place, (self._target(hit.row) for hit in hits[:CANDIDATES_SHOWN]), reason)

    def _target(self, row: Row) -> Target:
        uri = register_named("geonames").template.format(row.number)
        return Target(uri, row.name, row.position, self._insee_code(row))

    def _insee_code(self, row: Row) -> str:
        """A hamlet has the code of the commune that it lies in, which is not its own."""
        code = row.divisions[3]
        if row.countries[0] not in _WITH_INSEE_CODES or row.code in _NO_TOWNS:
            return ""
        if row.code == "PPLC" and row.divisions[1] == "75":
            return _PARIS
        if len(code) != len(_PARIS) or not (row.letter == "P" or row.code == "ADM4"):
            return ""
        namesakes = self._found.by_key.get(alignment_key(row.name), ())
        if _is_municipality(row, [Hit(*namesake) for namesake in namesakes]):
            return code
        _, largest = self._found.communes.get(code, (0, row.number))
        return code if row.population and largest == row.number else ""


def _territory_of(row: Row) -> Location:
    code = "" if row.code in COUNTRIES else row.divisions[int(row.code[3]) - 1]
    return Location(row.countries[0], code)


def _towns_among(hits: list[Hit], place: Place) -> list[Hit]:
    # RAMEAU locates every town: "Rome" alone is the ancient state.
    if not place.location and (place.is_french or not (place.countries or place.position)):
        return []
    towns = [hit for hit in hits if hit.row.letter == "P"]
    towns += _communes_without_town(hits, towns)
    return [hit for hit in towns if _fits_listed_name(hit, place)]


def _is_placed(place: Place, row: Row) -> bool:
    """A heading has no location where its place crosses borders, or lies outside all of them."""
    if place.location or place.countries:
        return True
    is_near = place.position is not None and not _is_far(row, place)
    return is_near or len(set(filter(None, row.countries))) != 1


def _could_be_area(hit: Hit, place: Place) -> bool:
    if place.nature == "town":
        return False
    if place.nature == "jurisdiction":
        return hit.row.code in ("ADM1", "ADM2") and bool(place.location)
    if hit.row.code in place.codes:
        return hit.which != BARE_NAME
    if not place.location:
        return hit.row.code == "CONT"
    # "Orange (Calif.)" is not Orange County, nor "Sienne (Italie)" the province.
    is_in_a_division = hit.row.letter == "A" and (place.location.division or hit.row.code == "ADM2")
    return hit.row.code in _AREAS and not (is_in_a_division and hit.which == BARE_NAME)


def _communes_without_town(hits: list[Hit], towns: list[Hit]) -> list[Hit]:
    """A commune that was made of several often has no town of its name."""
    return [
        hit
        for hit in hits
        if (hit.row.code, hit.row.countries[0], hit.which) == ("ADM4", "FR", OWN_NAME)
        and not any(
            town.row.divisions == hit.row.divisions and town.row.code not in _NO_TOWNS
            for town in towns
        )
    ]


def _fits_listed_name(hit: Hit, place: Place) -> bool:
    """The heading "Brandebourg (Allemagne)" is the Land, although a town is also called so."""
    if not place.location or place.location.division or place.nature == "town":
        return True
    is_listed = place.keys[0] in divisions_of(place.location.country)
    return not is_listed or hit.row.code in _CAPITALS or hit.which == OWN_NAME


def _is_municipality(row: Row, namesakes: list[Hit]) -> bool:
    """Whether it is the seat of one, or one of the same name holds it."""
    return row.code in (*_SEATS, *MUNICIPALITIES) or any(
        other.code in MUNICIPALITIES and which == OWN_NAME and other.divisions == row.divisions
        for other, which in namesakes
    )


def _is_known_town(row: Row, namesakes: list[Hit]) -> bool:
    return row.code not in _NO_TOWNS and (row.population > 0 or _is_municipality(row, namesakes))


def _is_shortened(place: Place, row: Row) -> bool:
    return alignment_words(row.name).startswith(alignment_words(place.name) + " ")


def _holds(container: Row, row: Row, place: Place) -> bool:
    if container.code.startswith("ADM") and not place.is_spot:
        orders = int(container.code[3])
        return container.divisions[:orders] == row.divisions[:orders]
    if container.letter != "P":
        return False
    distance = _distance(container.position, row.position)
    if place.is_spot:
        pairs = zip(container.divisions, row.divisions, strict=True)
        return distance < _SAME_SPOT and all(a == b for a, b in pairs if a and b)
    # A province has the name of its capital.
    is_province = container.code in _CAPITALS and container.divisions[1].strip("0")
    if is_province and not (place.location and place.location.division):
        return container.divisions[:2] == row.divisions[:2]
    return distance < _SAME_TOWN


def _is_far(row: Row, place: Place) -> bool:
    if not place.position:
        return False
    return _distance(place.position, row.position) > _NEARBY


def _distance(one: Position, other: Position) -> float:
    """In kilometres, and close enough over short distances."""
    east = (one[1] - other[1] + 180) % 360 - 180
    return 111.2 * math.hypot(one[0] - other[0], east * math.cos(math.radians(one[0])))
