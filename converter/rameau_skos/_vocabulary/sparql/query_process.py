"""The process that runs a server's queries.

With "build" as its first argument, it makes the store for such processes and ends.
"""

import io
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyoxigraph
from pyoxigraph import NamedNode, QueryResultsFormat, QueryTriples, RdfFormat, Store

from rameau_skos._support import job_process, memory_limit
from rameau_skos._support.errors import UsageError
from rameau_skos._support.job_process import JobError
from rameau_skos._support.language import tr
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.sparql import query_text, result_formats
from rameau_skos._vocabulary.sparql.store import copy_store, dataset_for

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class _Bounded(io.BytesIO):
    def __init__(self, limit: int) -> None:
        super().__init__()
        self._limit = limit

    def write(self, data: "ReadableBuffer") -> int:
        if self.tell() + len(memoryview(data)) > self._limit:
            message = tr(
                "The result is over {result_bytes} bytes. Add a LIMIT.", result_bytes=self._limit
            )
            raise JobError("too large", message)
        return super().write(data)


def answer(store: Store, job: dict[str, Any]) -> job_process.Answer:
    query, file = query_text.tidied(job["query"]), _Bounded(job["result_bytes"])
    try:
        query_text.check(query, allow_service=False, advice=tr("This endpoint does not allow it."))
        dataset = dataset_for(query, job["implied"])
        if job["default_graphs"] or job["named_graphs"]:
            dataset["default_graph"] = [NamedNode(iri) for iri in job["default_graphs"]]
            dataset["named_graphs"] = [NamedNode(iri) for iri in job["named_graphs"]]
        found = store.query(query, prefixes=query_text.usual_prefixes(), **dataset)
        media_type = job["for_graph" if isinstance(found, QueryTriples) else "for_results"]
        if not media_type:
            message = tr("No format that was asked for fits this form of query.")
            raise JobError("unacceptable", message)
        if job["for_excel"]:
            rows = list(found) if isinstance(found, QueryTriples) else found
            result_formats.write(rows, "excel", file)
        elif isinstance(found, QueryTriples):
            syntax = RdfFormat.from_media_type(media_type)
            pyoxigraph.serialize(found, file, syntax, prefixes=query_text.usual_prefixes())
        else:
            found.serialize(file, QueryResultsFormat.from_media_type(media_type))
    except SyntaxError as error:
        raise query_text.syntax_error(query, error) from None
    except (ValueError, RuntimeError) as error:
        raise UsageError(str(error)) from None
    return media_type, file.getvalue()


def main(task: str, *arguments: str) -> None:
    job_process.give_way_to_the_server()
    if task == "build":
        index, folder, jobs = arguments
        copy_store(Index(Path(index)), Path(folder), int(jobs))
    else:
        folder, memory = arguments
        memory_limit.limit_memory(int(memory))
        job_process.answer_jobs(partial(answer, Store.read_only(folder)))


if __name__ == "__main__":
    main(*sys.argv[1:])
