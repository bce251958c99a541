"""Chooses, among the rows of GeoNames that have a place's name, the one that is the place."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from rameau_skos._alignment.geonames_dump import (
    BARE_NAME,
    MUNICIPALITIES,
    OWN_NAME,
    Extract,
    Sought,
    Toponym,
    read_dumps,
)
from rameau_skos._alignment.places import Place, Places
from rameau_skos._alignment.proposals import (
    HOMONYMS,
    NAME,
    UNCHECKED,
    VARIANT,
    Aligned,
    Pair,
    Pairing,
    Target,
    left_open,
    once_for_namesakes,
    one_for_each_target,
)
from rameau_skos._mapping.locations import (
    Location,
    divisions_of,
    listed_territories,
    with_sovereign,
)
from rameau_skos._model.name_keys import (
    alignment_key,
    alignment_keys,
    alignment_words,
    without_articles,
)
from rameau_skos._model.registers import register_named
from rameau_skos._support.language import Message, message
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.whereabouts import Position

_CAPITALS = ("PPLC", "PPLA", "PPLA2")
_SEATS = (*_CAPITALS, "PPLA3", "PPLA4", "PPLG")
_NO_TOWNS = ("PPLX", "PPLA5", "PPLH", "PPLQ", "PPLW")  # quarters, and what is no more
# What a heading can be without saying so: "Toscane (Italie)", "Lesbos (Grèce)", "Himalaya".
_AREAS = frozenset({"ADM1", "ADM2", "RGN", "RGNH", "ISL", "ISLS", "MTS", "PEN", "CONT"})
_PARIS = "75056"  # which older dumps do not give
_VILLAGE, _TOWN, _CITY = 1_000, 5_000, 50_000  # inhabitants
_TWICE, _SAME_SPOT, _SAME_TOWN, _NEARBY = 2, 8, 15, 25  # kilometres
_BY_DIVISION, _BY_COUNTRY = message("département or state"), message("country")
_NO_ARTICLE = message("name without its article")

Municipalities = set[tuple[str, ...]]  # those of one name, by the codes of their divisions


class Hit(NamedTuple):
    """A row that has the name that is looked for."""

    row: Toponym
    which: int  # OWN_NAME, OTHER_NAME or BARE_NAME


def with_geonames(places: Places, paths: Iterable[Path], run: Run) -> Aligned:
    extract = read_dumps(paths, _sought_for(places), run)
    by_name = once_for_namesakes(partial(_by_name, extract))
    pairings = one_for_each_target(_pair(place, extract, by_name) for place in places)
    geonames = register_named("geonames")
    return Aligned(list(pairings), extract.rows_read, geonames.title, geonames.license)


def _sought_for(places: Iterable[Place]) -> Sought:
    """List the names and the numbers that are worth keeping from a dump."""
    sought = Sought({}, set())
    for place in places:
        sought.numbers.update(_stated_numbers(place))
        inner = [place.location.inner] if place.location and place.location.inner else []
        locations = _locations_of(place)
        for key in (*place.keys, *place.variant_keys, *_keys_without_article(place), *inner):
            known = sought.locations_by_key.get(key)
            sought.locations_by_key[key] = tuple({*known, *locations}) if known else locations
    return sought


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


def _pair(place: Place, extract: Extract, by_name: Pair) -> Pairing | None:
    """Look for a place by number, by code, then by name. Return None if no row could be it."""
    if numbers := _stated_numbers(place):
        if not (rows := [row for number in numbers if (row := extract.by_number.get(number))]):
            return None
        reasons = (message("the record states it"),)
        return Pairing(place, [_target(rows[0], extract)], reasons, 1, "UnspecifiedMatching")
    if territory := listed_territories().get(place.label):
        if not (row := extract.territories.get(territory)):
            return None
        reasons = (message("the code of the territory"),)
        return Pairing(place, [_target(row, extract)], reasons, 0.99)
    return None if place.nature == "nameless" else by_name(place)


def _by_name(extract: Extract, place: Place) -> Pairing | None:
    return (
        _NameSearch(place, extract, NAME).choose(place.keys)
        or _NameSearch(place, extract, VARIANT).choose(place.variant_keys)
        or _NameSearch(place, extract, _NO_ARTICLE).choose(_keys_without_article(place))
    )


class _NameSearch:
    """One attempt to find a place, by one kind of name."""

    def __init__(self, place: Place, extract: Extract, way: Message) -> None:
        self._place, self._extract, self._way = place, extract, way
        self._is_precise = bool(place.location and place.location.is_precise)

    def choose(self, keys: Iterable[str]) -> Pairing | None:
        place, hits = self._place, self._hits(keys)
        if self._way is _NO_ARTICLE:
            hits = [Hit(row, BARE_NAME) for row, which in hits if which == OWN_NAME]
        if not hits:
            return None
        if place.nature == "feature":
            return self._only([hit for hit in hits if hit.row.code in place.codes])
        areas = [hit for hit in hits if _could_be_area(hit, place)]
        if not (towns := _towns_among(hits, place)):
            return self._only(areas)
        municipalities = _municipalities(hits)
        if not (inside := self._inside(towns)):
            return self._open(towns, UNCHECKED)
        if len(remaining := self._narrowed(self._without_lesser(inside, municipalities))) > 1:
            return self._open(remaining, HOMONYMS)
        [town] = remaining
        is_known = _is_known_town(town.row, municipalities)
        if doubt := self._doubt(town, areas, is_known):
            if areas and (place.nature == "jurisdiction" or not is_known):
                return self._only(areas)
            return self._open([town, *areas], doubt)
        return self._match(town, has_homonyms=len(inside) > 1)

    def _hits(self, keys: Iterable[str]) -> list[Hit]:
        """Find the rows with these keys in the place's country and division, the largest first."""
        locations = _locations_of(self._place)
        best: dict[str, Hit] = {}
        for key in keys:
            for row, which in self._extract.by_key.get(key, ()):
                if not any(map(row.lies_in, locations)):
                    continue
                if row.number not in best or which < best[row.number].which:
                    best[row.number] = Hit(row, which)
        return sorted(best.values(), key=lambda hit: (-hit.row.population, hit.row.number))

    def _only(self, hits: list[Hit]) -> Pairing | None:
        """Match a place that is no town. Size does not tell two lakes or two mountains apart."""
        if not hits:
            return None
        if not (inside := self._inside(hits)):
            return None if self._place.is_spot else self._open(hits, UNCHECKED)
        if len(remaining := self._narrowed(inside)) > 1:
            return self._open(remaining, HOMONYMS)
        if not _is_placed(self._place, remaining[0].row):
            return self._open(remaining, message("nothing in the record places it in that country"))
        return self._match(remaining[0], has_homonyms=len(inside) > 1)

    def _inside(self, hits: list[Hit]) -> list[Hit]:
        """Keep the hits in the smaller place that the heading names, if it names one."""
        place = self._place
        if not (place.location and place.location.inner):
            return hits
        containers = [row for row, _ in self._hits([place.location.inner])]
        return [hit for hit in hits if any(_holds(row, hit.row, place) for row in containers)]

    def _without_lesser(self, towns: list[Hit], municipalities: Municipalities) -> list[Hit]:
        """Keep one town alone, if the others are hamlets or have the name only as an alias."""

        def gives_way(other: Hit, town: Hit) -> bool:
            size, own_size = other.row.population, town.row.population
            if other.row.code in _NO_TOWNS and town.row.code not in _NO_TOWNS:
                return town.which <= other.which or own_size >= _CITY
            if town.which == OWN_NAME and other.which != OWN_NAME and self._is_precise:
                return True
            if town.which < other.which and size < own_size:
                return True
            # GeoNames has some towns twice.
            if _distance(other.row.position, town.row.position) < _TWICE and size < own_size:
                return True
            if _is_municipality(other.row, municipalities) or size >= _VILLAGE:
                return False
            return _is_municipality(town.row, municipalities) or own_size > 20 * size

        rival = towns[0]
        for town in sorted(towns, key=lambda hit: hit.which):
            # The rival of the last one is likely to be this one's too.
            others = (other for other in chain([rival], towns) if other is not town)
            if not (found := next((o for o in others if not gives_way(o, town)), None)):
                return [town]
            rival = found
        return towns

    def _narrowed(self, hits: list[Hit]) -> list[Hit]:
        """Narrow homonyms down by the record's coordinates, its note and its variants."""
        if len(hits) == 1:
            return hits
        place = self._place
        by_variant = {hit.row.number for hit in self._hits(place.variant_keys)}
        tests: list[Callable[[Toponym], object]] = [
            lambda row: place.position and _distance(place.position, row.position) < _NEARBY,
            lambda row: place.location_in_note and row.lies_in(place.location_in_note),
            lambda row: row.number in by_variant,
        ]
        for test in tests:
            hits = [hit for hit in hits if test(hit.row)] or hits
        return hits

    def _doubt(self, town: Hit, areas: list[Hit], is_known: bool) -> Message | None:
        """Say why the one town of that name may not be the place."""
        place, row, location = self._place, town.row, self._place.location
        if place.nature == "jurisdiction" and row.code != "PPLC":
            return message("the record is of a jurisdiction, which may be more than the town")
        if place.is_french and location in (Location("FR"), Location("US")):
            if row.code in _CAPITALS and location == Location("FR"):
                return None
            return message("a town would be located by its département or state")
        if not self._is_precise and not is_known:
            return message("GeoNames has only a hamlet or a quarter of that name")
        if not self._is_precise and _is_far(row, place):
            return message("it is far from the record's coordinates")
        if town.which != OWN_NAME and row.population < _TOWN and _is_shortened(place, row):
            return message("the name is only the beginning of this one")
        if town.which != OWN_NAME and row.code in _NO_TOWNS:
            return message("it is only another name of a quarter")
        landscapes = [area for area in areas if area.row.letter != "A" and area.which != BARE_NAME]
        is_sure = row.population >= _CITY or (self._is_precise and is_known)
        return message("an area has the same name") if landscapes and not is_sure else None

    def _match(self, hit: Hit, *, has_homonyms: bool) -> Pairing:
        """Propose a match, with less confidence for each thing that does not confirm it."""
        place, row, location = self._place, hit.row, self._place.location
        confidence, reasons = 0.99, [self._way]
        if hit.which != OWN_NAME and place.nature != "feature":
            reasons = [message("{way}, as another name in GeoNames", way=self._way)]
            confidence -= 0.07
        if location and self._is_precise:
            reasons.append(_BY_DIVISION if location.division else message("location"))
        else:
            reasons += [_BY_COUNTRY] if place.countries else []
            confidence -= 0.04 if location else 0.14
        if row.letter != "P" and place.nature == "feature":
            reasons.append(message("kind of place"))
            confidence -= 0.05
        elif row.letter != "P":
            reasons.append(message("no town of that name"))
            confidence -= 0.15
        if has_homonyms:
            reasons.append(message("homonyms ruled out"))
            confidence -= 0.03
        if row.letter == "P" and _is_far(row, place):
            reasons.append(message("but far from the record's coordinates"))
            confidence -= 0.2
        confidence -= 0 if self._way is NAME else 0.1
        return Pairing(place, [_target(row, self._extract)], tuple(reasons), round(confidence, 2))

    def _open(self, hits: list[Hit], reason: Message) -> Pairing:
        return left_open(self._place, (_target(hit.row, self._extract) for hit in hits), reason)


def _target(row: Toponym, extract: Extract) -> Target:
    uri = register_named("geonames").template.format(row.number)
    return Target(uri, row.name, row.position, _insee_code(row, extract))


def _insee_code(row: Toponym, extract: Extract) -> str:
    """Return the row's INSEE code, unless it is a hamlet that has the code of its commune."""
    code = row.divisions[3]
    if "FR" not in with_sovereign(row.countries[0]) or row.code in _NO_TOWNS:
        return ""
    if row.code == "PPLC" and row.divisions[1] == "75":
        return _PARIS
    if len(code) != len(_PARIS) or not (row.letter == "P" or row.code == "ADM4"):
        return ""
    if _is_municipality(row, _municipalities(extract.by_key.get(alignment_key(row.name), ()))):
        return code
    _, largest = extract.communes.get(code, (0, row.number))
    return code if row.population and largest == row.number else ""


def _towns_among(hits: list[Hit], place: Place) -> list[Hit]:
    # RAMEAU locates every town: "Rome" alone is the ancient state.
    if not place.location and (place.is_french or not (place.countries or place.position)):
        return []
    towns = [hit for hit in hits if hit.row.letter == "P"]
    towns += _communes_without_town(hits, towns)
    return [hit for hit in towns if _fits_listed_name(hit, place)]


def _is_placed(place: Place, row: Toponym) -> bool:
    """Tell whether the record agrees with where the row lies.

    A heading has no location where its place crosses borders, or lies outside all of them.
    """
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
    """Find the communes with no town of their name, as is common after a merger."""
    with_town = {town.row.divisions for town in towns if town.row.code not in _NO_TOWNS}
    return [
        hit
        for hit in hits
        if (hit.row.code, hit.row.countries[0], hit.which) == ("ADM4", "FR", OWN_NAME)
        and hit.row.divisions not in with_town
    ]


def _fits_listed_name(hit: Hit, place: Place) -> bool:
    """Reject a town that only goes by a division's name: "Brandebourg" is the Land."""
    if not place.location or place.location.division or place.nature == "town":
        return True
    is_listed = place.keys[0] in divisions_of(place.location.country)
    return not is_listed or hit.row.code in _CAPITALS or hit.which == OWN_NAME


def _municipalities(namesakes: Iterable[tuple[Toponym, int]]) -> Municipalities:
    named = (row for row, which in namesakes if which == OWN_NAME)
    return {row.divisions for row in named if row.code in MUNICIPALITIES}


def _is_municipality(row: Toponym, municipalities: Municipalities) -> bool:
    """Tell whether it is the seat of a municipality, or lies in one of the same name."""
    return row.code in (*_SEATS, *MUNICIPALITIES) or row.divisions in municipalities


def _is_known_town(row: Toponym, municipalities: Municipalities) -> bool:
    is_inhabited = row.population > 0 or _is_municipality(row, municipalities)
    return is_inhabited and row.code not in _NO_TOWNS


def _is_shortened(place: Place, row: Toponym) -> bool:
    return alignment_words(row.name).startswith(alignment_words(place.name) + " ")


def _holds(container: Toponym, row: Toponym, place: Place) -> bool:
    """Tell whether the row lies in the container, or near it if that is a town."""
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


def _is_far(row: Toponym, place: Place) -> bool:
    return place.position is not None and _distance(place.position, row.position) > _NEARBY


def _distance(one: Position, other: Position) -> float:
    """Estimate a distance in kilometres, closely enough if it is short."""
    east = (one[1] - other[1] + 180) % 360 - 180
    return 111.2 * math.hypot(one[0] - other[0], east * math.cos(math.radians(one[0])))
