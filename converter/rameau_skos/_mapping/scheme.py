"""The concept scheme, which credits the source of its records."""

from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.options import Options, Wording
from rameau_skos._model.identifiers import Key
from rameau_skos._model.spelling import clean
from rameau_skos._rdf.terms import DCTERMS, SKOS, TYPE, VANN, Description, Literal, Statement


def describe_scheme(options: Options, names: Names, top_concepts: list[Key]) -> Description:
    sources = names.sources
    creators = list(dict.fromkeys(source.creator for source in sources if source.creator))
    french = ", ".join(dict.fromkeys(source.title_fr for source in sources))
    english = ", ".join(dict.fromkeys(source.title_en for source in sources))
    credit = f" ({', '.join(creators)})" if creators else ""
    title = options.title or {
        "fr": f"{french} : {'lieux et sujets' if options.topics else 'noms géographiques'}",
        "en": f"{english}: {'places and topics' if options.topics else 'place names'}",
    }
    description = options.description or {
        "fr": f"Notices d'autorité converties en SKOS. Source : {french}{credit}.",
        "en": f"Authority records converted to SKOS. Source: {english}{credit}.",
    }
    statements: list[Statement] = [(TYPE, SKOS + "ConceptScheme")]
    statements += [(DCTERMS + "title", text) for text in literals(title)]
    statements += [(DCTERMS + "description", text) for text in literals(description)]
    statements += [(DCTERMS + "creator", Literal(name)) for name in creators]
    if license := options.license or sources[0].license:
        statements.append((DCTERMS + "license", license))
    if names.namespace:
        statements.append((VANN + "preferredNamespaceUri", Literal(names.namespace)))
    statements += [(SKOS + "hasTopConcept", names.record(key)) for key in top_concepts]
    return Description(names.scheme, statements)


def literals(wording: Wording) -> list[Literal]:
    texts = {"fr": wording} if isinstance(wording, str) else wording
    return [Literal(clean(text), language) for language, text in sorted(texts.items())]
