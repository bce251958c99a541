"""Aligns places with GeoNames or with another vocabulary."""

from collections.abc import Generator, Iterable
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from rameau_skos._alignment import geonames_choice, vocabulary_choice
from rameau_skos._alignment.geonames_dump import Gazetteer, is_dump
from rameau_skos._alignment.places import Places
from rameau_skos._alignment.proposals import Decision, one_for_each_target
from rameau_skos._alignment.sssom_writer import Source
from rameau_skos._documents.opening import Document, open_path
from rameau_skos._model.registers import register_named
from rameau_skos._rdf.terms import DCTERMS, LABEL, SKOS
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.blocks import by_predicate
from rameau_skos._vocabulary.concepts import nodes, text_in
from rameau_skos._vocabulary.graph import Graph


class Outcome(NamedTuple):
    decisions: list[Decision]  # in the order of the places' URIs
    places: int
    compared: int  # rows or concepts
    source: Source


def is_geonames(path: Path) -> bool:
    with closing(_documents(path)) as documents:
        return any(map(is_dump, documents))


def with_geonames(places: Places, paths: Iterable[Path], run: Run) -> Outcome:
    gazetteer = Gazetteer(geonames_choice.wanted_for(places), run)
    for path in paths:
        for document in _documents(path):
            if is_dump(document):
                gazetteer.read(document)
            # A country's archive comes with one.
            elif not document.name.lower().endswith("readme.txt"):
                raise InputError(
                    tr("{name} is not a dump of GeoNames, as the rest is.", name=document.name)
                )
    geonames = register_named("geonames")
    decisions = map(geonames_choice.Chooser(gazetteer.found).decide, places)
    source = Source(geonames.title, geonames.license)
    return Outcome(_settled(decisions), len(places), gazetteer.rows_read, source)


def with_vocabulary(places: Places, graph: Graph, run: Run) -> Outcome:
    others = list(Places(graph, run))
    decisions = map(vocabulary_choice.Chooser(others).decide, places)
    scheme = graph.naming.scheme
    about = by_predicate(next((s for node, s in graph.descriptions() if node == scheme), []))
    title = text_in(about, "fr", DCTERMS + "title", SKOS + "prefLabel", LABEL) or scheme
    source = Source(title, min(nodes(about, DCTERMS + "license"), default=""))
    return Outcome(_settled(decisions), len(places), len(others), source)


def _settled(decisions: Iterable[Decision | None]) -> list[Decision]:
    found = sorted(filter(None, decisions), key=lambda decision: decision.place.uri)
    return one_for_each_target(found)


def _documents(path: Path) -> Generator[Document, None, None]:
    for opened in open_path(path, None):
        if not isinstance(opened, Document):
            raise InputError(tr("{place}: {cause}.", place=opened.origin.file, cause=opened.cause))
        yield opened
