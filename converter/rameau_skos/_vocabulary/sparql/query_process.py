"""A process that runs one query after another, and can be killed in the middle of any.

It reads a line of JSON, and answers with a line of JSON and then as many bytes as that announces.
With "build" as its first argument, it makes the store for such processes and ends.
"""

import io
import json
import math
import os
import re
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pyoxigraph
from pyoxigraph import NamedNode, QueryTriples, RdfFormat, Store

from rameau_skos._support.errors import UsageError
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.sparql import query_text, result_formats
from rameau_skos._vocabulary.sparql.store import copy_store, with_implied

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

Refusal = Literal["wrong", "unacceptable", "too large", "too long", "unavailable", "broken"]

_FORMATS = {"json": "json", "xml": "xml", "csv": "csv", "values": "tsv"}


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


def answer(store: Store, job: dict[str, Any]) -> tuple[Refusal | None, str, bytes]:
    """Why there is no answer, if there is none; the media type; and the body."""
    query, file = job["query"], _Bounded(job["result_bytes"])
    try:
        query_text.check(query, allow_service=False, advice="This endpoint does not allow it.")
        dataset = with_implied() if job["implied"] else {}
        if job["default_graphs"] or job["named_graphs"]:
            dataset["default_graph"] = [NamedNode(iri) for iri in job["default_graphs"]]
            dataset["named_graphs"] = [NamedNode(iri) for iri in job["named_graphs"]]
        found = store.query(query, prefixes=query_text.usual_prefixes(), **dataset)
        media_type = job["for_graph" if isinstance(found, QueryTriples) else "for_results"]
        if not media_type:
            return "unacceptable", "", b"No type in the Accept header fits this form of query."
        if isinstance(found, QueryTriples):
            syntax = RdfFormat.from_media_type(media_type)
            pyoxigraph.serialize(found, file, syntax, prefixes=query_text.usual_prefixes())
        else:
            result_formats.write(found, _FORMATS[re.split("[-+/]", media_type)[-1]], file)
    except SyntaxError as error:
        return "wrong", "", str(query_text.syntax_error(query, error)).encode()
    except _TooLargeError:
        return "too large", "", b"The result is over %d bytes. Add a LIMIT." % job["result_bytes"]
    except (UsageError, ValueError, RuntimeError) as error:
        return "wrong", "", str(error).encode(errors="replace")
    return None, media_type, file.getvalue()


def _confine(memory: int) -> None:
    if sys.platform != "win32":
        import resource

        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        memory = memory if hard == resource.RLIM_INFINITY else min(memory, hard)
        resource.setrlimit(resource.RLIMIT_DATA, (memory, hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _end_after(seconds: float) -> None:
    """The server would kill it sooner, unless it has been killed itself."""
    if sys.platform != "win32":
        signal.alarm(math.ceil(seconds))


def answer_queries(folder: str, memory: int) -> None:
    _confine(memory)
    store = Store.read_only(folder)
    print(flush=True)
    for line in sys.stdin.buffer:
        job = json.loads(line)
        _end_after(job["seconds"] + 2)
        refusal, media_type, body = answer(store, job)
        _end_after(0)
        head = json.dumps([refusal, media_type, len(body)]).encode()
        sys.stdout.buffer.writelines([head, b"\n", body])
        sys.stdout.buffer.flush()


def main(task: str, *arguments: str) -> None:
    # Ctrl-C reaches the whole process group, and is the server's to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(10)  # pages come first
    if task == "build":
        index, folder, jobs = arguments
        copy_store(Index(Path(index)), Path(folder), int(jobs))
    else:
        answer_queries(arguments[0], int(arguments[1]))


if __name__ == "__main__":
    main(*sys.argv[1:])
