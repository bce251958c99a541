"""The named queries, with values from the vocabulary at hand so that each can run as it is."""

from collections.abc import Callable, Sized

from pyoxigraph import Literal, NamedNode

from rameau_skos._rdf.terms import PROJECT
from rameau_skos._site.atlas import Atlas
from rameau_skos._vocabulary.concepts import Concept
from rameau_skos._vocabulary.sparql import query_text
from rameau_skos._vocabulary.sparql.named_queries import Term, all_queries


def examples(atlas: Atlas) -> dict[str, str]:
    live = atlas.lexicon.live or atlas.in_order
    neighbours: dict[str, Callable[[Concept], Sized]] = {
        "ancestors": lambda concept: atlas.broader.get(concept, ()),
        "places-within": lambda concept: atlas.within.get(concept.uri, ()),
        "periods": lambda concept: atlas.subdivided.get(concept.label, ()),
    }

    def telling(name: str) -> Concept:
        around = neighbours.get(name, lambda concept: atlas.narrower.get(concept, ()))
        # Enough rows to show what the query does, and no more.
        return max(live, key=lambda concept: min(len(around(concept)), 20))

    found = {}
    for query in sorted(all_queries(), key=lambda query: query.name != "by-label"):
        concept = telling(query.name)
        values: dict[str, Term] = {
            "concept": NamedNode(concept.uri),
            "text": Literal(concept.label[:4]),
            "year": Literal(1870),
            "domain": NamedNode(f"{PROJECT}domain/912"),
            "kind": NamedNode(f"{PROJECT}kind/physical-feature"),
        }
        terms = {name: values[kind] for name, (kind, _) in query.parameters.items()}
        found[query.name] = query_text.bind(query.text, terms).replace(
            "{ VALUES", "{\n    VALUES", 1
        )
    return found
