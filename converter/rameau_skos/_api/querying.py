"""Runs a query on an input."""

from collections.abc import Mapping
from typing import Unpack

from rameau_skos._api.concept import Concept
from rameau_skos._api.destinations import Destination, FilePath, check_destinations
from rameau_skos._api.input_sources import (
    Cache,
    Conversion,
    Sources,
    reading,
    run_for,
    warn_of_damage,
)
from rameau_skos._api.query_rows import QueryRequest, RowFormat, Rows, format_for
from rameau_skos._api.vocabulary import Vocabulary
from rameau_skos._support.run import Progress
from rameau_skos._vocabulary.sparql import named_queries


def query(
    sources: Sources,
    text: FilePath | None = None,
    *,
    named: str | None = None,
    values: Mapping[str, str | int | Concept] | None = None,
    implied: bool = False,
    allow_service: bool = False,
    output: Destination | None = None,
    format: RowFormat | None = None,
    cache: Cache = True,
    jobs: int = 1,
    progress: Progress | None = None,
    **conversion: Unpack[Conversion],
) -> Rows:
    """Run SPARQL, from a string or from the file at a `Path`, or else a named query.

    `values` binds variables. With `implied` the query also sees what the input implies, such as
    inverse links, as a named one always does. Raises `UsageError` for a wrong query.
    """
    question = QueryRequest(text, named, values, implied=implied, allow_service=allow_service)
    format_for(output, format)
    run = run_for(jobs, progress, cache)
    with reading(sources, conversion, "query", run) as stored:
        query_file = [] if isinstance(text, str) else [text]
        check_destinations([*stored.paths, *query_file], output, rdf_too=True)
        if stored.index.facts.has_confidential_notes and not isinstance(sources, Vocabulary):
            # Whoever has an audit dump may query all of it. That store is never kept or served.
            stored = stored.in_profile("audit")
        warn_of_damage(stored.summary)
        rows = question.ask(stored, run)
    if output is not None:
        rows.write(output, format)
    return rows


def named_query_text(name: str) -> str:
    return named_queries.named(name).text.rstrip()


def named_query_list() -> str:
    lines = []
    for known in named_queries.all_queries():
        lines.append(f"{known.name:23}{known.purpose}")
        lines += [f"{'':25}--set {key}=…  {words}" for key, (_, words) in known.parameters.items()]
    return "\n".join(lines)
