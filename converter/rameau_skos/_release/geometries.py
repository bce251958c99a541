"""A concept's coordinates as a GeoJSON geometry."""

import json
import re
from typing import Any

from rameau_skos._rdf.terms import GEO, GEOSPARQL, Block
from rameau_skos._vocabulary.blocks import Properties, by_predicate
from rameau_skos._vocabulary.concepts import texts
from rameau_skos._vocabulary.whereabouts import position_in

_TYPES = {
    name.upper(): name
    for name in ("Point", "LineString", "Polygon", "MultiLineString", "MultiPolygon")
}
# With no reference system named, or with the default one, WKT has the longitude first.
_WKT = re.compile(r"\s*(?:<[^>]*CRS84>\s*)?([A-Za-z]+)\s*(\([-+0-9.eE\s,()]*\))\s*")
_PAIR = re.compile(r"([-+0-9.eE]+)\s+([-+0-9.eE]+)")
_BRACKETS = str.maketrans("()", "[]")


def geometry_of(about: Properties, block: Block) -> dict[str, Any] | None:
    """Return a concept's first readable geometry, or else the point at its coordinates."""
    for node in about.get(GEOSPARQL + "hasGeometry", ()):
        statements = next((found for subject, found in block if subject == node), [])
        for text in texts(by_predicate(statements), GEOSPARQL + "asWKT"):
            if geometry := _from_wkt(text):
                return geometry
    if GEO + "lat" not in about:
        return None
    return _from_wkt(f"POINT({' '.join(texts(about, GEO + 'long') + texts(about, GEO + 'lat'))})")


def _from_wkt(text: str) -> dict[str, Any] | None:
    match = _WKT.fullmatch(text)
    if not match or not (name := _TYPES.get(match[1].upper())):
        return None
    if not all(position_in(latitude, longitude) for longitude, latitude in _PAIR.findall(match[2])):
        return None
    try:
        pairs = _PAIR.sub(lambda pair: json.dumps([float(pair[1]), float(pair[2])]), match[2])
        coordinates = json.loads(pairs.translate(_BRACKETS))
    except (ValueError, RecursionError):
        return None
    if not coordinates or not isinstance(coordinates[0], list):
        return None
    return {"type": name, "coordinates": coordinates[0] if name == "Point" else coordinates}
