"""Plain strings and tuples for RDF, which cost a fraction of a library's objects."""

from typing import NamedTuple

from msgspec import Struct

PROJECT = "https://w3id.org/rameau-skos/"

BNF_ONTO = "http://data.bnf.fr/ontology/bnf-onto/"
DCAT = "http://www.w3.org/ns/dcat#"
DCTERMS = "http://purl.org/dc/terms/"
GEO = "http://www.w3.org/2003/01/geo/wgs84_pos#"
GEOSPARQL = "http://www.opengis.net/ont/geosparql#"
MADS = "http://www.loc.gov/mads/rdf/v1#"
OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
RS = PROJECT + "def#"
SCHEMA = "https://schema.org/"
SKOS = "http://www.w3.org/2004/02/skos/core#"
SKOSXL = "http://www.w3.org/2008/05/skos-xl#"
VANN = "http://purl.org/vocab/vann/"
XSD = "http://www.w3.org/2001/XMLSchema#"

PREFIXES = {
    "dcat": DCAT,
    "dcterms": DCTERMS,
    "geo": GEO,
    "geosparql": GEOSPARQL,
    "madsrdf": MADS,
    "owl": OWL,
    "rdf": RDF,
    "rdfs": RDFS,
    "rs": RS,
    "schema": SCHEMA,
    "skos": SKOS,
    "vann": VANN,
    "xsd": XSD,
}

TYPE = RDF + "type"
UNTAGGED = RDF + "langString"  # as a datatype, which a text with a language has no need of
LABEL = RDFS + "label"
MATCHES = tuple(f"{SKOS}{kind}Match" for kind in ("exact", "close", "broad", "narrow", "related"))


class Literal(Struct, frozen=True, array_like=True, gc=False, cache_hash=True):
    text: str
    language: str | None = None
    datatype: str | None = None


# A string is an IRI. From other people's RDF it can also be a blank node, as "_:b", or a triple
# term, as "<<( … )>>".
Term = str | Literal
Statement = tuple[str, Term]
Triple = tuple[str, str, Term]
Quad = tuple[str, str, Term, str | None]  # with the name of its graph, if that has one


class Description(NamedTuple):
    """All that the graph says about one subject."""

    subject: str
    statements: list[Statement]


# The description of a subject, followed by those of the helper nodes that only it points to.
Block = list[Description]

TRUE = Literal("true", None, XSD + "boolean")
FALSE = Literal("false", None, XSD + "boolean")


def integer(number: int) -> Literal:
    return Literal(str(number), None, XSD + "integer")


def is_named_node(term: Term | None) -> bool:
    """Tell whether a term is an IRI."""
    return isinstance(term, str) and not term.startswith(("_:", "<<"))


def is_blank(term: Term) -> bool:
    return isinstance(term, str) and term.startswith("_:")


def is_triple_term(term: Term) -> bool:
    return isinstance(term, str) and term.startswith("<<")
