"""The named queries, with values from the vocabulary at hand so that each can run as it is."""

from collections.abc import Callable, Sized

from pyoxigraph import Literal, NamedNode

from rameau_skos._rdf.terms import PROJECT
from rameau_skos._vocabulary.concepts import Concept
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.sparql import query_text
from rameau_skos._vocabulary.sparql.named_queries import Term, all_queries


def examples(index: Index) -> dict[str, str]:
    largest = list(filter(None, map(index.concept, index.facts.largest)))
    largest = largest or [next(index.concepts())]
    below = [lower for concept in largest for lower in index.narrower(concept)[:1]]
    neighbours: dict[str, Callable[[Concept], Sized]] = {
        "ancestors": index.path_from_top,
        "places-within": index.within,
        "periods": lambda concept: index.subdivisions(concept.label),
    }

    def telling(name: str) -> Concept:
        around = neighbours.get(name, index.narrower)
        # Enough rows to show what the query does, and no more.
        return max([*largest, *below], key=lambda concept: min(len(around(concept)), 20))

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
