"""Aligns places with GeoNames or with another vocabulary."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from rameau_skos._alignment import geonames_choice
from rameau_skos._alignment.geonames_dump import read_dumps
from rameau_skos._alignment.places import Places
from rameau_skos._alignment.proposals import Pairing, one_for_each_target
from rameau_skos._alignment.vocabulary_choice import OtherVocabulary
from rameau_skos._model.registers import register_named
from rameau_skos._rdf.terms import DCTERMS, LABEL, SKOS
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.blocks import by_predicate
from rameau_skos._vocabulary.concepts import nodes, text_in
from rameau_skos._vocabulary.graph import Graph


class Aligned(NamedTuple):
    pairings: list[Pairing]  # in the order of the places' URIs
    compared: int  # rows or concepts
    title: str  # of the other file
    license: str


def with_geonames(places: Places, paths: Iterable[Path], run: Run) -> Aligned:
    extract = read_dumps(paths, geonames_choice.sought_for(places), run)
    pairings = one_for_each_target(geonames_choice.pair(place, extract) for place in places)
    geonames = register_named("geonames")
    return Aligned(list(pairings), extract.rows_read, geonames.title, geonames.license)


def with_vocabulary(places: Places, graph: Graph, run: Run) -> Aligned:
    others = list(Places(graph, run))
    pairings = one_for_each_target(map(OtherVocabulary(others).pair, places))
    scheme = graph.naming.scheme
    about = by_predicate(next((s for node, s in graph.descriptions() if node == scheme), []))
    title = text_in(about, "fr", DCTERMS + "title", SKOS + "prefLabel", LABEL) or scheme
    license = min(nodes(about, DCTERMS + "license"), default="")
    return Aligned(list(pairings), len(others), title, license)
