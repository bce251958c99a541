"""What a concept says of its place: its names, where it is and what it is."""

import re
import typing
from collections.abc import Iterator, Sequence
from functools import partial

from msgspec import Struct, msgpack

from rameau_skos._mapping import place_kinds
from rameau_skos._mapping.features import Feature, feature_of, feature_opening, features_by_term
from rameau_skos._mapping.locations import Location, division_in, location_in
from rameau_skos._marc.dialects.brackets import parts_in_label
from rameau_skos._model.heading import HeadingPart, in_reading_order
from rameau_skos._model.name_keys import ARTICLES, alignment_key, fold
from rameau_skos._model.registers import registered_uri
from rameau_skos._rdf.terms import OWL, SKOS, Literal
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.blocks import Batch, Properties
from rameau_skos._vocabulary.concepts import StoredConcept, nodes, texts
from rameau_skos._vocabulary.graph import Graph
from rameau_skos._vocabulary.index_rows import Described, concepts_in
from rameau_skos._vocabulary.whereabouts import Position, position_of

Nature = typing.Literal[
    "town",
    "untold",  # which is most often a town
    "jurisdiction",  # by the record, and not by the heading
    "feature",  # a lake, a mountain, a building
    "nameless",  # in any gazetteer: a period, a subject, the surroundings of a town
]

_SAME_THING = (SKOS + "exactMatch", OWL + "sameAs", "http://xmlns.com/foaf/0.1/focus")
# The features that a kind of place allows, where nothing else in the record names one.
_CLASSES_BY_KIND = {"physical-feature": "HT", "building": "S", "engineering-work": "SR"}
_ALSO_A_TOWN = re.compile(r"\bet (?:une |sa )?(?:commune|ville)\b")


class Place(Struct, array_like=True, gc=False):
    uri: str
    label: str
    kind: str
    variants: tuple[str, ...]  # only where every kind is aligned
    languages: frozenset[str]  # those in which this is its preferred label
    identities: tuple[str, ...]  # the URIs that stand for the same thing, its own too
    equivalents: tuple[str, ...]  # its headings in other files
    broader: tuple[str, ...]
    position: Position | None
    nature: Nature = "nameless"
    codes: frozenset[str] = frozenset()  # the feature codes that it can have, if it is no town
    name: str = ""  # in reading order
    keys: tuple[str, ...] = ()  # of the name and, for a feature, of the name without its term
    variant_keys: tuple[str, ...] = ()
    location: Location | None = None
    is_spot: bool = False  # whether it is in the town that its location names
    countries: tuple[str, ...] = ()  # that of its location, or else the concept's
    location_in_note: Location | None = None

    @property
    def is_french(self) -> bool:
        return "fr" in self.languages


class Places:
    """The places of a graph, or with `topics` all its subjects.

    They are kept packed, since workers start as copies of this process.
    """

    def __init__(self, graph: Graph, run: Run, *, topics: bool = False) -> None:
        self._batches = list(graph.results(partial(_packed_places, topics), run))

    def __len__(self) -> int:
        return sum(count for count, _ in self._batches)

    def __iter__(self) -> Iterator[Place]:
        for _, packed in self._batches:
            yield from msgpack.decode(packed, type=list[Place])


def _packed_places(topics: bool, batch: Batch) -> tuple[int, bytes]:
    places = [
        _read(described, topics)
        for described in concepts_in(batch)
        if described.concept.state == "live"
        and described.concept.kind != "Reference"
        and (topics or described.concept.may_be_place)
    ]
    return len(places), msgpack.encode(places)


def _read(described: Described, topics: bool) -> Place:
    concept, about, _ = described
    same = [uri for predicate in _SAME_THING for uri in nodes(about, predicate)]
    labels = (each for each in about.get(SKOS + "prefLabel", ()) if isinstance(each, Literal))
    place = Place(
        uri=concept.uri,
        label=concept.label,
        kind=concept.kind,
        variants=concept.variants if topics else (),
        languages=frozenset(
            each.language for each in labels if each.language and each.text == concept.label
        ),
        identities=(concept.uri, *(registered_uri(uri) or uri for uri in same)),
        equivalents=tuple(described.equivalents()),
        broader=nodes(about, SKOS + "broader"),
        position=position_of(about),
    )
    if not concept.may_be_place:
        return place
    if not concept.parts or any(part.kind == "complement" for part in concept.parts):
        return place
    head, *subdivisions = concept.components
    place.location, others = _qualifiers_of(head)
    # GeoNames files an overseas town under its own code, where a record can state France's.
    place.countries = (place.location.country,) if place.location else concept.countries
    if subdivisions:
        _read_spot(place, concept)
    elif not any(map(place_kinds.is_area, others)):
        _read_name(place, concept, about, others)
    return place


def _qualifiers_of(element: Sequence[HeadingPart]) -> tuple[Location | None, list[str]]:
    """Return an element's location, and its other qualifiers. The LC puts colons between them."""
    location, others = None, []
    for part in element:
        for qualifier in part.text.split(" : ") if part.kind == "qualifier" else ():
            if not location and (found := location_in(qualifier)):
                location = found
            else:
                others.append(qualifier)
    return location, others


def _read_spot(place: Place, concept: StoredConcept) -> None:
    """Read a heading such as "Paris (France) -- Tour Eiffel" or "Blois (Loir-et-Cher) -- Pont"."""
    head, spot, *more = concept.components
    town, name = head[0].text, spot[0].text
    feature = feature_opening(name)
    if more or not (concept.place_kind and feature and place.location and len(spot) == 1):
        return
    place.nature, place.codes, place.is_spot = "feature", feature.codes, True
    place.name = town if fold(name) in features_by_term() else name
    place.keys = (alignment_key(place.name),)
    place.location = place.location._replace(inner=alignment_key(town))


def _read_name(
    place: Place, concept: StoredConcept, about: Properties, qualifiers: list[str]
) -> None:
    """Fill in the nature and the names of a place whose heading has no subdivision."""
    head = concept.head
    is_inverted = _is_inverted(head)
    terms = [features_by_term().get(fold(qualifier)) for qualifier in qualifiers]
    feature = terms[-1] if terms else feature_of(head) if is_inverted else None
    # A word that we do not know may be all that tells the place from a town.
    if None in terms or (is_inverted and not feature):
        return
    note = _telling_note(texts(about, SKOS + "note"), head[0].text)
    kind = concept.place_kind.rpartition("/")[2]
    if not feature and kind in ("", "jurisdiction", "physical-feature"):
        feature = _feature_in_note(note, place.location)

    if feature and feature.name != "town":
        place.nature, place.codes = "feature", feature.codes
    elif kind in _CLASSES_BY_KIND:
        allowed = (f for f in features_by_term().values() if f.letter in _CLASSES_BY_KIND[kind])
        place.nature, place.codes = "feature", frozenset().union(*(f.codes for f in allowed))
    elif kind not in ("", "jurisdiction"):
        return
    else:
        place.nature = "town" if feature else "jurisdiction" if kind else "untold"
        place.codes = _codes_by_own_term(head[0].text)
    place.name = in_reading_order(head)[0].text
    place.keys = _keys_of(head, place.nature)
    variants = (key for key in _variant_keys(place, concept) if key not in place.keys)
    place.variant_keys = tuple(dict.fromkeys(variants))
    if note and place.location and not place.location.division:
        place.location_in_note = division_in(note, place.location.country)


def _is_inverted(element: Sequence[HeadingPart]) -> bool:
    """Tell whether more than an article is inverted, as "Havre, Le" has only an article."""
    return any(part.kind == "inversion" and fold(part.text) not in ARTICLES for part in element)


def _telling_note(notes: list[str], name: str) -> str:
    """Choose a note that opens with a generic term, but not with a name like "Pont-l'Abbé"."""
    others = sorted(note for note in notes if not note.startswith(name))
    return next(filter(feature_opening, others), "".join(others[:1]))


def _feature_in_note(note: str, location: Location | None) -> Feature | None:
    """Read the term that opens a note: "Commune de l'Oise", "Région naturelle de l'Ain"."""
    feature = feature_opening(note) if note else None
    if not feature or _ALSO_A_TOWN.search(note[:60]):
        return None
    # "Canton de Méru" can be where a commune lies, and a village can be a commune.
    lies_in_it = feature.letter == "A" and location and location.division
    return None if lies_in_it or feature.name == "locality" else feature


def _codes_by_own_term(name: str) -> frozenset[str]:
    """Guess the codes from a term in the name: right for "Elwha Dam", not for "Lake Placid"."""
    words = fold(name).split()
    if len(words) < 2:
        return frozenset()
    feature = features_by_term().get(words[-1]) or feature_opening(name)
    return feature.codes if feature and feature.letter != "P" else frozenset()


def _keys_of(element: Sequence[HeadingPart], nature: Nature) -> tuple[str, ...]:
    names = [in_reading_order(element)[0].text]
    if nature == "feature":
        names.append(element[0].text)
    return tuple(filter(None, dict.fromkeys(map(alignment_key, names))))


def _variant_keys(place: Place, concept: StoredConcept) -> Iterator[str]:
    """Yield the keys of the variants that name the same kind of thing, in the same place."""
    for variant in concept.variants:
        parts = parts_in_label(variant)
        if not parts or any(part.kind in ("topic", "complement") for part in parts):
            continue
        location, others = _qualifiers_of(parts)
        if location and place.location and not location.agrees_with(place.location):
            continue
        feature = feature_of(parts)
        if place.nature == "feature":
            is_alike = not feature or bool(feature.codes & place.codes)
        else:
            is_alike = feature.name == "town" if feature else not (others or _is_inverted(parts))
        if is_alike and not any(map(place_kinds.is_area, others)):
            yield from _keys_of(parts, place.nature)
