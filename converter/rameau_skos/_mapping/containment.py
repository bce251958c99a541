"""What a place lies in, and which country a heading is of. Nothing else works these out.

The mapper states both for records. For RDF that does not state them, the index asks here too.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from rameau_skos._mapping import gazetteer, locations, place_kinds, places
from rameau_skos._model.heading import SUBDIVISIONS, HasParts, components, spell
from rameau_skos._model.name_keys import fold

_Id = TypeVar("_Id")


def countries_of(heading: HasParts, stated: Sequence[str] = ()) -> tuple[str, ...]:
    """Return the ISO codes that a place's record states, or else the one that its heading shows."""
    if stated:
        return tuple(sorted(set(stated)))
    location = locations.location_of(heading)
    country = location.country if location else country_opening(heading)
    if not country and heading.parts:
        country = locations.country_of_division(spell(components(heading.parts)[0]))
    return (country,) if country else ()


def country_opening(heading: HasParts) -> str | None:
    """Return the country that a heading is or opens with, as "Pologne -- Histoire" does."""
    if not heading.parts:
        return None
    head = components(heading.parts)[0]
    # The BnF's UNIMARC moves a period's qualifier to the head: "France (Louis XIV) -- 1643-1715".
    has_period = bool(heading.texts("period"))
    while not (country := locations.country_headed(spell(head))):
        last = head.pop()
        is_of_period = has_period and not (last.text.islower() or place_kinds.is_term(last.text))
        if last.kind != "qualifier" or not (place_kinds.is_area(last.text) or is_of_period):
            return None
    return country


def shows_a_place(heading: HasParts) -> bool:
    """Tell whether a heading alone shows a place, and not a topic that groups some."""
    if heading.is_subdivided:
        return False
    terms = heading.head_qualifiers() + heading.texts("inversion")
    is_listed = countries_of(heading) or fold(heading.entry) in locations.continents()
    return bool(is_listed) or any(map(place_kinds.is_term, terms))


class Headings(NamedTuple, Generic[_Id]):
    """The ways to look up the other places of a vocabulary."""

    record: Callable[[str], _Id | None]  # by its heading
    stub: Callable[[str], _Id | None]
    opening_with: Callable[[str], Iterable[str]]  # the headings that start "Name (Location ; "


def located_in(heading: HasParts, countries: Sequence[str], others: Headings[_Id]) -> list[_Id]:
    """Find the nearest record that a place's location names, and one for each of its countries.

    A stub that comes before the record is given too, since broader places can list it.
    """
    own, found = spell(heading.parts), []
    location = locations.location_of(heading)
    located = location.country if location else ""
    ways = [_shortened(heading) + _location(heading, others) + _country(located, own)]
    ways += [_country(code, own) for code in countries if code != located]
    if location and location.division:
        ways.append(locations.lc_headings(location.country, location.division))
    for labels in ways:
        for label in labels:
            if label != own and (record := others.record(label)):
                found.append(record)
                break
            if label != own and (stub := others.stub(label)):
                found.append(stub)
    return found


def _shortened(heading: HasParts) -> list[str]:
    """List the heading without its last subdivision, then without the last two, and so on."""
    labels: list[str] = []
    for rank, part in enumerate(heading.parts):
        if rank and part.kind in SUBDIVISIONS:
            labels.insert(0, spell(heading.parts[:rank]))
    return labels


def _location(heading: HasParts, others: Headings[_Id]) -> list[str]:
    """List the labels that the place in a heading's location can have, the most precise first."""
    inner, _, outer = (places.location_of(heading) or "").rpartition(", ")
    if not inner:
        return gazetteer.headings_of(outer)
    labels = [label for label in gazetteer.headings_of(inner) if f"({outer}" in label]
    # "Liège, Belgique" could mean the town or its province; Belgium is certain.
    opening = f"{inner} ({outer} ; "
    if not labels and not any(
        place_kinds.is_division(label[len(opening) : -1]) for label in others.opening_with(opening)
    ):
        labels = [f"{inner} ({outer})"]
    return labels + gazetteer.headings_of(outer)


def _country(code: str, own: str) -> list[str]:
    """List the labels that a country's record can have, unless that is the place's own."""
    found = []
    for labels in map(locations.country_headings, locations.with_sovereign(code)):
        if own not in labels:
            found += labels
    return found
