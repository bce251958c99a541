"""Properties and classes in words, for a list of changes."""

from functools import lru_cache

from rameau_skos._mapping.term_labels import labelled_terms
from rameau_skos._rdf.terms import LABEL, PREFIXES
from rameau_skos._support.language import Language, current_language, message
from rameau_skos._vocabulary.blocks import by_predicate
from rameau_skos._vocabulary.concepts import text_in

_PREFIX_OF = {namespace: prefix for prefix, namespace in PREFIXES.items()}
# For the properties that the ontology gives no label.
_NAMES = {
    "dcterms:created": message("date of creation"),
    "dcterms:creator": message("creator"),
    "dcterms:description": message("description"),
    "dcterms:identifier": message("identifier"),
    "dcterms:isPartOf": message("part of"),
    "dcterms:isReplacedBy": message("replaced by"),
    "dcterms:license": message("licence"),
    "dcterms:modified": message("date of last change"),
    "dcterms:relation": message("link as text"),
    "dcterms:replaces": message("replaces"),
    "dcterms:title": message("title"),
    "owl:deprecated": message("deprecated"),
    "rdf:first": message("item"),
    "rdf:rest": message("next items"),
    "rdf:type": message("type"),
    "rdfs:label": message("label"),
    "rdfs:seeAlso": message("see also"),
    "skos:altLabel": message("variant"),
    "skos:broader": message("broader concept"),
    "skos:broadMatch": message("broader match"),
    "skos:changeNote": message("change note"),
    "skos:closeMatch": message("close match"),
    "skos:definition": message("definition"),
    "skos:editorialNote": message("editorial note"),
    "skos:exactMatch": message("exact match"),
    "skos:example": message("example"),
    "skos:hasTopConcept": message("top concept"),
    "skos:hiddenLabel": message("hidden label"),
    "skos:historyNote": message("history note"),
    "skos:inScheme": message("in the scheme"),
    "skos:member": message("member"),
    "skos:memberList": message("members in order"),
    "skos:narrower": message("narrower concept"),
    "skos:narrowMatch": message("narrower match"),
    "skos:notation": message("notation"),
    "skos:note": message("note"),
    "skos:prefLabel": message("heading"),
    "skos:related": message("related concept"),
    "skos:relatedMatch": message("related match"),
    "skos:scopeNote": message("scope note"),
    "skos:topConceptOf": message("top concept of"),
}


def prefixed(iri: str) -> str | None:
    """Return a name such as skos:Concept, if the term is of a vocabulary that we know."""
    start = max(iri.rfind("#"), iri.rfind("/")) + 1
    prefix = _PREFIX_OF.get(iri[:start])
    return prefix and f"{prefix}:{iri[start:]}"


def own_label(iri: str) -> str:
    """Return the label of a term of the ontology or of a code list, or else nothing."""
    statements = labelled_terms().get(iri)
    return text_in(by_predicate(statements), current_language(), LABEL) if statements else ""


def property_name(iri: str) -> str:
    return _name_in(current_language(), iri)


@lru_cache(maxsize=1024)
def _name_in(language: Language, iri: str) -> str:
    short = prefixed(iri) or f"<{iri}>"
    name = _NAMES.get(short)
    return own_label(iri) or (name.in_language(language) if name else short)
