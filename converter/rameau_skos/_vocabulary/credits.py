"""The sources that a scheme credits for its alignments."""

from typing import NamedTuple

from rameau_skos._rdf.terms import DCTERMS, LABEL
from rameau_skos._vocabulary.concepts import nodes, text_in
from rameau_skos._vocabulary.index import Index


class Credit(NamedTuple):
    uri: str
    title: str
    license: str


def credits_in(index: Index) -> list[Credit]:
    credits = []
    for uri in nodes(index.about(index.facts.naming.scheme), DCTERMS + "source"):
        about = index.about(uri)
        if title := text_in(about, "fr", LABEL):
            credits.append(Credit(uri, title, min(nodes(about, DCTERMS + "license"), default="")))
    return credits
