"""Where a place is: what contains it, and its coordinates."""

from collections.abc import Iterable, Iterator
from itertools import chain

from rameau_skos._mapping import gazetteer, kinds
from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.record_index import RecordIndex
from rameau_skos._mapping.resource import Resource
from rameau_skos._model.authority import Authority, Box
from rameau_skos._model.heading import Heading, spell
from rameau_skos._model.identifiers import Key
from rameau_skos._rdf.terms import GEO, GEOSPARQL, PROJECT, RS, SCHEMA, TYPE, XSD, Literal


def add_kind(resource: Resource, authority: Authority) -> None:
    if kind := kinds.kind_of(authority):
        resource.add(RS + "placeKind", f"{PROJECT}kind/{kind}")


def add_location(
    resource: Resource, authority: Authority, names: Names, index: RecordIndex
) -> None:
    heading = authority.heading
    location = next(filter(gazetteer.locates, heading.head_qualifiers()), None)
    if location:
        resource.add(RS + "location", Literal(location, heading.language))
    if authority.is_deleted:
        return

    # A period or a subject of a place is not itself inside anything.
    if heading.is_subdivided and not kinds.is_spot_in_town(authority):
        return
    labels = chain(_shortened(heading), _containers(location, index) if location else ())
    for key in (index.concept_labelled(label, authority.key) for label in labels):
        if key and key != authority.key:
            resource.add(SCHEMA + "containedInPlace", names.record(key))
            return


def base_of(authority: Authority, index: RecordIndex) -> Key | None:
    """The record of the head alone, for a subdivided heading."""
    heading = authority.heading
    if not heading.is_subdivided:
        return None
    return index.concept_labelled(spell(heading.components()[0]), authority.key)


def _shortened(heading: Heading) -> Iterator[str]:
    components = heading.components()
    for size in range(len(components) - 1, 0, -1):
        yield spell([part for component in components[:size] for part in component])


def _containers(location: str, index: RecordIndex) -> Iterator[str]:
    """The labels that the containing place can have, the most precise first."""
    inner, _, outer = location.rpartition(", ")
    if inner:
        known = [label for label in gazetteer.headings_of(inner) if f"({outer}" in label]
        # "Liège, Belgique" could mean the town or its province; Belgium is certain.
        yield from known or ([] if _has_homonym(inner, outer, index) else [f"{inner} ({outer})"])
    yield from gazetteer.headings_of(outer)
    # For want of a record of the département or the state.
    yield from gazetteer.headings_of_country(outer)


def _has_homonym(name: str, location: str, index: RecordIndex) -> bool:
    opening = f"{name} ({location} ; "
    return any(
        label.startswith(opening) and kinds.is_division(label[len(opening) : -1])
        for _, label in index.namesakes(name)
    )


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
