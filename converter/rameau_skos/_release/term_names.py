"""Properties and classes in words, for a list of changes."""

from rameau_skos._mapping.term_labels import labelled_terms
from rameau_skos._rdf.terms import LABEL, PREFIXES
from rameau_skos._support.language import current_language, message
from rameau_skos._vocabulary.blocks import by_predicate
from rameau_skos._vocabulary.concepts import text_in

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
    for prefix, namespace in PREFIXES.items():
        if iri.startswith(namespace):
            return f"{prefix}:{iri.removeprefix(namespace)}"
    return None


def own_label(iri: str) -> str:
    """Return the label of a term of the ontology or of a code list, or else nothing."""
    return text_in(by_predicate(labelled_terms().get(iri, ())), current_language(), LABEL)


def property_name(iri: str) -> str:
    short = prefixed(iri) or f"<{iri}>"
    return own_label(iri) or str(_NAMES.get(short, short))
