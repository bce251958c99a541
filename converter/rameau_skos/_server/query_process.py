"""A process that runs one query after another, and can be killed in the middle of any.

It reads a line of JSON, and answers with a line of JSON and then as many bytes as that announces.
"""

import io
import json
import math
import os
import re
import signal
import sys
from typing import TYPE_CHECKING, Any

import pyoxigraph
from pyoxigraph import NamedNode, QueryTriples, RdfFormat, Store

from rameau_skos._support.errors import UsageError
from rameau_skos._vocabulary.sparql import query_text, result_formats

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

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


def answer(store: Store, job: dict[str, Any]) -> tuple[int, str, bytes]:
    """The status, the media type and the body."""
    query, file = job["query"], _Bounded(job["result_bytes"])
    try:
        query_text.check(query, allow_service=False, advice="This endpoint does not allow it.")
        dataset: dict[str, Any] = {}
        if job["default_graphs"] or job["named_graphs"]:
            dataset["default_graph"] = [NamedNode(iri) for iri in job["default_graphs"]]
            dataset["named_graphs"] = [NamedNode(iri) for iri in job["named_graphs"]]
        found = store.query(query, prefixes=query_text.usual_prefixes(), **dataset)
        media_type = job["for_graph" if isinstance(found, QueryTriples) else "for_results"]
        if not media_type:
            return 406, "", b"No type in the Accept header fits this form of query."
        if isinstance(found, QueryTriples):
            syntax = RdfFormat.from_media_type(media_type)
            pyoxigraph.serialize(found, file, syntax, prefixes=query_text.usual_prefixes())
        else:
            result_formats.write(found, _FORMATS[re.split("[-+/]", media_type)[-1]], file)
    except SyntaxError as error:
        return 400, "", str(query_text.syntax_error(query, error)).encode()
    except _TooLargeError:
        return 422, "", b"The result is over %d bytes. Add a LIMIT." % job["result_bytes"]
    except (UsageError, ValueError, RuntimeError) as error:
        return 400, "", str(error).encode(errors="replace")
    return 200, media_type, file.getvalue()


def _confine(memory: int) -> None:
    if sys.platform != "win32":
        import resource

        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        memory = memory if hard == resource.RLIM_INFINITY else min(memory, hard)
        resource.setrlimit(resource.RLIMIT_DATA, (memory, hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.nice(10)  # pages come first


def _end_after(seconds: float) -> None:
    """The server would kill it sooner, unless it has been killed itself."""
    if sys.platform != "win32":
        signal.alarm(math.ceil(seconds))


def main(folder: str, memory: int) -> None:
    # Ctrl-C reaches the whole process group, and is the server's to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _confine(memory)
    store = Store.read_only(folder)
    print(flush=True)
    for line in sys.stdin.buffer:
        job = json.loads(line)
        _end_after(job["seconds"] + 2)
        status, media_type, body = answer(store, job)
        _end_after(0)
        head = json.dumps([status, media_type, len(body)]).encode()
        sys.stdout.buffer.writelines([head, b"\n", body])
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
