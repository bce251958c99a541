"""Where the places of an input are, if it does not say so: an older release, or anyone's SKOS."""

import os.path
import sqlite3
from collections.abc import Iterator
from functools import partial

from rameau_skos._mapping import containment, locations
from rameau_skos._rdf.terms import PROJECT, RS, SCHEMA, Description, Literal
from rameau_skos._support.gathering import grouped
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.index import Index, decode_concept

# Followed by an ISO code, it stands in queries for a country that has no record.
STAND_IN = PROJECT + "country/"
_WITHIN = SCHEMA + "containedInPlace"


def add_unstated_steps(db: sqlite3.Connection) -> None:
    """Add to the index's table `within` what the mapper would have stated."""
    rows = db.execute("SELECT packed FROM concept WHERE state != 'deprecated'")
    concepts = (decode_concept(packed) for (packed,) in rows)
    places = {concept.uri: concept for concept in concepts if concept.is_place_itself}
    by_label = grouped(((place.label, place.is_stub), uri) for uri, place in places.items())
    labels = (place.label for place in places.values())
    by_location = grouped((label.partition(" ; ")[0], label) for label in labels)

    def labelled(near: str, is_stub: bool, label: str) -> str | None:
        """Find the concept with this heading or, among several, that of the nearest namespace."""
        found = by_label.get((label, is_stub), ())
        shared = grouped((os.path.commonprefix([near, uri]).count("/"), uri) for uri in found)  # noqa: RUF071
        return nearest[0] if shared and len(nearest := shared[max(shared)]) == 1 else None

    steps = [step for step in db.execute("SELECT * FROM broader") if set(step) <= places.keys()]
    for uri, place in places.items():
        others = containment.Headings(
            partial(labelled, uri, False),
            partial(labelled, uri, True),
            lambda name: by_location.get(name.removesuffix(" ; "), ()),
        )
        steps += [(uri, upper) for upper in containment.located_in(place, place.countries, others)]
    db.executemany("INSERT OR IGNORE INTO within VALUES (?, ?, 0)", steps)


def country_records(index: Index, code: str) -> list[StoredConcept]:
    """Return a country's own records, or else its stubs."""
    for state in ("live", "stub"):
        for label in locations.country_headings(code):
            if found := [each for each in index.headed(label) if each.state == state]:
                return found
    return []


def unstated(index: Index) -> Iterator[Description]:
    """Yield the containing places and the countries that the input does not state."""
    for lower, upper in index.rows("SELECT lower, upper FROM within WHERE NOT is_stated"):
        yield Description(lower, [(_WITHIN, upper)])
    for uri, code in index.rows("SELECT uri, code FROM country WHERE NOT is_stated"):
        yield Description(uri, [(RS + "country", Literal(code))])


def stand_ins(index: Index) -> Iterator[Description]:
    """Yield the links that would lead to each country that has no record."""
    for (code,) in index.rows("SELECT DISTINCT code FROM country"):
        wanting = [
            each for each in locations.with_sovereign(code) if not country_records(index, each)
        ]
        for concept in index.in_country(code) if wanting else ():
            if concept.is_place_itself:
                yield Description(concept.uri, [(_WITHIN, STAND_IN + each) for each in wanting])
            elif containment.country_opening(concept) in wanting:
                yield Description(concept.uri, [(RS + "subdivides", STAND_IN + code)])
