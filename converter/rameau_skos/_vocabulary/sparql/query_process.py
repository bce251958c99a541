"""The process that runs a server's queries.

With "build" as its first argument, it makes the store for such processes and ends.
"""

import io
import re
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyoxigraph
from pyoxigraph import NamedNode, QueryResultsFormat, QueryTriples, RdfFormat, Store

from rameau_skos._support import job_process, memory_limit
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.sparql import query_text, result_formats
from rameau_skos._vocabulary.sparql.store import copy_store, dataset_for

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

# The key is the last word of a media type.
_FORMATS = {
    "json": QueryResultsFormat.JSON,
    "xml": QueryResultsFormat.XML,
    "csv": QueryResultsFormat.CSV,
    "values": QueryResultsFormat.TSV,
}


class _TooLargeError(Exception):
    pass


class _Bounded(io.BytesIO):
    def __init__(self, limit: int) -> None:
        super().__init__()
        self._limit = limit

    def write(self, data: "ReadableBuffer") -> int:
        if self.tell() + len(memoryview(data)) > self._limit:
            raise _TooLargeError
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
            return "unacceptable", "", message.encode()
        if job["for_excel"]:
            rows = list(found) if isinstance(found, QueryTriples) else found
            result_formats.write(rows, "excel", file)
        elif isinstance(found, QueryTriples):
            syntax = RdfFormat.from_media_type(media_type)
            pyoxigraph.serialize(found, file, syntax, prefixes=query_text.usual_prefixes())
        else:
            found.serialize(file, _FORMATS[re.split("[-+/]", media_type)[-1]])
    except SyntaxError as error:
        return "wrong", "", str(query_text.syntax_error(query, error)).encode()
    except _TooLargeError:
        message = tr(
            "The result is over {result_bytes} bytes. Add a LIMIT.",
            result_bytes=job["result_bytes"],
        )
        return "too large", "", message.encode()
    except (UsageError, ValueError, RuntimeError) as error:
        return "wrong", "", str(error).encode(errors="replace")
    return None, media_type, file.getvalue()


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
