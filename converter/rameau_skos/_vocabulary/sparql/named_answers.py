"""Answers the named queries. What takes the whole store to work out is done once, and kept."""

from collections.abc import Mapping

from pyoxigraph import Literal, QueryResultsFormat, QuerySolutions, parse_query_results

from rameau_skos._support.run import Run
from rameau_skos._vocabulary.sparql.named_queries import NamedQuery, all_queries
from rameau_skos._vocabulary.sparql.query_text import ParameterValue, bind
from rameau_skos._vocabulary.sparql.result_formats import QueryAnswer
from rameau_skos._vocabulary.sparql.store import SparqlStore

# The values of ?form in by-label.
_FORMS = """SELECT ?form {
    { ?concept skos:prefLabel ?form }
    UNION { ?concept skos:altLabel ?form }
    UNION { ?concept skos:hiddenLabel ?form }
    FILTER (isLiteral(?form) || isIRI(?form))
}"""
_MOST_FORMS = 10_000  # Beyond this, looking each up saves little.


def answer_named(
    query: NamedQuery, terms: Mapping[str, ParameterValue], store: SparqlStore, run: Run
) -> QueryAnswer:
    if not terms and (rows := store.kept_rows(query.text, run)):
        return QueryAnswer(parse_query_results(rows, QueryResultsFormat.TSV))
    if isinstance(label := terms.get("label"), Literal):
        terms = {**terms, **_forms_with(label.value, store.kept_rows(_FORMS, run))}
    return store.answer(bind(query.text, terms), run, implied=True)


def keep_answers(store: SparqlStore, run: Run) -> None:
    """Work out all that is kept with a new store, so that no later query waits for it."""
    if store.is_new:
        store.is_new = False
        for text in [_FORMS, *(query.text for query in all_queries() if not query.parameters)]:
            store.kept_rows(text, run)


def _forms_with(text: str, rows: bytes | None) -> dict[str, ParameterValue]:
    """Bind ?form to the labels that may contain the text, if they are few. The query decides."""
    wanted = text.casefold()
    if not rows or not set(wanted).isdisjoint('"\\\t\r\n'):  # which TSV escapes
        return {}
    header, *lines = rows.decode().removesuffix("\n").split("\n")
    found = {line for line in lines if wanted in line.casefold()}
    if len(found) > _MOST_FORMS:
        return {}
    forms = parse_query_results("\n".join([header, *found, ""]), QueryResultsFormat.TSV)
    assert isinstance(forms, QuerySolutions)
    return {"form": tuple(form for (form,) in forms)}
