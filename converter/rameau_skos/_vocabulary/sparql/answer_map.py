"""Writes the rows of an answer as GeoJSON, each at the position of its concept."""

from collections.abc import Mapping, Sequence
from typing import IO, Any

from msgspec import json

from rameau_skos._support.language import tr_plural
from rameau_skos._vocabulary.whereabouts import Position


def write_map(
    rows: Sequence[dict[str, Any]], positions: Mapping[str, Position], file: IO[bytes]
) -> list[str]:
    """Write a point for each row that has one, and return the remark on the others, if any."""
    columns = list(rows[0]) if rows else []
    # One column for all rows, or a place with no position would be drawn at that of its parent.
    located = (name for name in columns if any(row[name] in positions for row in rows))
    column = "concept" if "concept" in columns else next(located, "")
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": position[::-1]},
            "properties": row,
        }
        for row in rows
        if (position := positions.get(row.get(column, "")))
    ]
    lines = b",\n".join(map(json.encode, features))
    file.write(b'{"type":"FeatureCollection","features":[\n' + lines + b"\n]}\n")
    if not (missing := len(rows) - len(features)):
        return []
    return [
        tr_plural(
            missing,
            "{count:,} row of {total:,} has no concept with a position, and is not on the map",
            "{count:,} rows of {total:,} have no concept with a position, and are not on the map",
            total=len(rows),
        )
    ]
