"""Where the graph says that a concept is."""

from rameau_skos._rdf.terms import GEO
from rameau_skos._support.language import message
from rameau_skos._vocabulary.blocks import Properties
from rameau_skos._vocabulary.concepts import texts

Position = tuple[float, float]  # latitude, longitude


def position_of(about: Properties) -> Position | None:
    if GEO + "lat" not in about:
        return None
    latitude, longitude = (min(texts(about, GEO + name), default="") for name in ("lat", "long"))
    return position_in(latitude, longitude)


def position_in(latitude: str, longitude: str) -> Position | None:
    """Read decimal degrees, or return None if they are no point on the globe."""
    try:
        position = float(latitude), float(longitude)
    except ValueError:
        return None
    return position if abs(position[0]) <= 90 and abs(position[1]) <= 180 else None


def required_position(latitude: str, longitude: str) -> Position:
    """Read decimal degrees, or raise `ValueError` if they are no point on the globe."""
    if position := position_in(latitude, longitude):
        return position
    raise ValueError(
        message(
            '"{latitude}" and "{longitude}" are no latitude and longitude',
            latitude=latitude,
            longitude=longitude,
        )
    )
