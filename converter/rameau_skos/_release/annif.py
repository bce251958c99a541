"""SKOS for Annif, which reads no variant in a CSV, and takes a dump's stubs for subjects."""

from collections.abc import Container, Iterable
from itertools import chain
from typing import IO

from msgspec import Struct, json

from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.terms import SKOS, TYPE, Description, Literal, Statement


class _Link(Struct, gc=False):
    uri: str


class _Jskos(Struct, rename="camel", gc=False):
    """What Annif has a use for. The rest of a line is not decoded."""

    uri: str
    pref_label: dict[str, str] = {}
    alt_label: dict[str, list[str]] = {}
    hidden_label: dict[str, list[str]] = {}
    notation: list[str] = []
    broader: list[_Link] = []
    narrower: list[_Link] = []
    related: list[_Link] = []


def write_skos_for_annif(
    jskos: Iterable[bytes],
    live: Container[str],
    scheme: str,
    titles: dict[str, str],
    file: IO[bytes],
) -> None:
    """From the JSKOS of the live concepts. Links to any others are left out."""
    statements: list[Statement] = [(TYPE, SKOS + "ConceptScheme")]
    statements += [(SKOS + "prefLabel", _label(text, tag)) for tag, text in titles.items()]
    decode = json.Decoder(_Jskos).decode
    concepts = (_describe(decode(line), live, scheme) for line in jskos)
    descriptions = chain([Description(scheme, statements)], concepts)
    syntaxes.write(descriptions, "turtle", {"skos": SKOS}, file)


def _describe(concept: _Jskos, live: Container[str], scheme: str) -> Description:
    statements: list[Statement] = [(TYPE, SKOS + "Concept"), (SKOS + "inScheme", scheme)]
    for tag, text in concept.pref_label.items():
        statements.append((SKOS + "prefLabel", _label(text, tag)))
    for name, variants in (("altLabel", concept.alt_label), ("hiddenLabel", concept.hidden_label)):
        for tag, texts in variants.items():
            statements += [(SKOS + name, _label(text, tag)) for text in texts]
    for text in concept.notation:
        statements.append((SKOS + "notation", Literal(text)))
    for name, links in (
        ("broader", concept.broader),
        ("narrower", concept.narrower),
        ("related", concept.related),
    ):
        for link in links:
            if link.uri in live:
                statements.append((SKOS + name, link.uri))
    return Description(concept.uri, statements)


def _label(text: str, tag: str) -> Literal:
    """JSKOS files a text that has no language under "und"."""
    return Literal(text, None if tag == "und" else tag)
