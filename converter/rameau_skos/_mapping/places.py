"""Where a place is: what contains it, and its coordinates."""

from collections.abc import Iterable

from rameau_skos._mapping import gazetteer, place_kinds
from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.place_kinds import is_french_place
from rameau_skos._mapping.resource import Resource
from rameau_skos._model.authority import Authority, Box
from rameau_skos._model.heading import HasParts
from rameau_skos._model.identifiers import Key
from rameau_skos._rdf.terms import (
    GEO,
    GEOSPARQL,
    PROJECT,
    RS,
    SCHEMA,
    TYPE,
    XSD,
    Literal,
    Statement,
)

_COUNTRY, _WITHIN = RS + "country", SCHEMA + "containedInPlace"


def location_of(heading: HasParts) -> str | None:
    """Return the qualifier that says where the place is."""
    return next(filter(gazetteer.locates, heading.head_qualifiers()), None)


def add_kind(resource: Resource, authority: Authority) -> None:
    if is_french_place(authority) and (kind := place_kinds.place_kind_of(authority)):
        resource.add(RS + "placeKind", f"{PROJECT}kind/{kind}")


def add_location(resource: Resource, authority: Authority) -> None:
    if is_french_place(authority) and (location := location_of(authority.heading)):
        resource.add(RS + "location", Literal(location, authority.heading.language))


def whereabouts(countries: Iterable[str], within: Iterable[Key], names: Names) -> list[Statement]:
    statements: list[Statement] = [(_COUNTRY, Literal(code)) for code in countries]
    return statements + [(_WITHIN, names.record(key)) for key in within]


def add_coordinates(resource: Resource, boxes: Iterable[Box]) -> None:
    for rank, box in enumerate(boxes):
        if rank == 0:
            longitude = (box.west + box.east) / 2
            if box.west > box.east:
                longitude += -180 if longitude > 0 else 180
            for name, degrees in (("lat", (box.north + box.south) / 2), ("long", longitude)):
                resource.add(GEO + name, Literal(_number(degrees), None, XSD + "decimal"))
        wkt = Literal(_wkt(box), None, GEOSPARQL + "wktLiteral")
        geometry = resource.node(
            "geometry", [(TYPE, GEOSPARQL + "Geometry"), (GEOSPARQL + "asWKT", wkt)]
        )
        resource.add(GEOSPARQL + "hasGeometry", geometry)


def _wkt(box: Box) -> str:
    west, east, north, south = map(_number, box)
    if (west, north) == (east, south):
        return f"POINT({west} {north})"
    if west == east or north == south:
        return f"LINESTRING({west} {south}, {east} {north})"

    def ring(left: str, right: str) -> str:
        return (
            f"(({left} {south}, {right} {south}, {right} {north}, {left} {north}, {left} {south}))"
        )

    if box.west > box.east:  # it crosses the 180th meridian
        return f"MULTIPOLYGON({ring(west, '180')}, {ring('-180', east)})"
    return f"POLYGON{ring(west, east)}"


def _number(degrees: float) -> str:
    # Adding 0.0 drops the sign of a negative zero.
    return f"{round(degrees, 6) + 0.0:.6f}".rstrip("0").rstrip(".")
