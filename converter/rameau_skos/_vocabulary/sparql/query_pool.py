"""The processes that run a server's queries. Oxigraph has no time-out, so a late one is killed.

Threads wait on them, so that the pool needs no event loop of its own and no word of a start.
"""

import asyncio
import json
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from subprocess import DEVNULL, PIPE
from typing import TYPE_CHECKING, Any, NamedTuple

from rameau_skos._support.errors import RameauSkosError
from rameau_skos._support.temporary import TemporaryFolder, remove_abandoned
from rameau_skos._vocabulary.index import Index

if TYPE_CHECKING:
    from rameau_skos._vocabulary.sparql.query_process import Refusal

_Process = subprocess.Popen[bytes]


class QueryLimits(NamedTuple):
    seconds: float
    result_bytes: int
    process_bytes: int
    processes: int


class QueryError(RameauSkosError):
    def __init__(self, refusal: "Refusal", message: str) -> None:
        super().__init__(message)
        self.refusal = refusal


class QueryPool:
    def __init__(self, index: Index, limits: QueryLimits, jobs: int) -> None:
        """Starts to build the store, or to copy it from the cache."""
        self._limits = limits
        self._folder = TemporaryFolder()
        self._store = self._folder.path / "store"
        self._threads = ThreadPoolExecutor(limits.processes)
        self._lock = threading.Lock()
        self._all: set[_Process] = set()
        self._idle: list[_Process] = []
        self._is_closed = False
        self._ready: Future[None] = Future()
        self._ready.set_running_or_notify_cancel()  # so that no request can cancel it
        builder = self._start("build", index.path, self._store, jobs, stderr=PIPE)
        threading.Thread(target=self._wait_for_store, args=(builder,), daemon=True).start()

    async def run(self, job: dict[str, Any]) -> tuple[str, bytes]:
        """The media type and the body of the answer. The wait for the store has no limit."""
        await asyncio.wrap_future(self._ready)
        self._check_is_open()
        queued = self._threads.submit(self._ask, job)
        answer = asyncio.wrap_future(queued)
        await asyncio.wait([answer], timeout=self._limits.seconds)
        if queued.cancel():
            message = f"{self._limits.processes} other queries are running. Try again."
            raise QueryError("unavailable", message)
        return await answer

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            processes, idle = list(self._all), list(self._idle)
        for process in processes:
            process.kill()
            process.wait()
        for process in idle:
            self._end(process)
        self._threads.shutdown(wait=False)
        self._folder.close()
        remove_abandoned()  # what a build that was cut short has left

    def _wait_for_store(self, builder: _Process) -> None:
        _, said = builder.communicate()
        try:
            self._check_is_open()
            if builder.returncode:
                cause = said.decode(errors="replace").strip().rpartition("\n")[2]
                raise QueryError("broken", f"The store could not be built. {cause}")
            self._idle.append(self._new_process())
        except (QueryError, OSError) as error:
            self._ready.set_exception(error)
        else:
            self._ready.set_result(None)

    def _ask(self, job: dict[str, Any]) -> tuple[str, bytes]:
        limits = self._limits
        process = self._idle_process() or self._new_process()
        assert process.stdin
        assert process.stdout
        job = job | {"seconds": limits.seconds, "result_bytes": limits.result_bytes}
        is_late = threading.Event()

        def end_late() -> None:
            is_late.set()
            process.kill()

        timer = threading.Timer(limits.seconds, end_late)
        timer.start()
        try:
            process.stdin.write(json.dumps(job).encode() + b"\n")
            process.stdin.flush()
            refusal, media_type, size = json.loads(process.stdout.readline())
            body = process.stdout.read(size)
            has_ended = len(body) < size
        except (OSError, ValueError):
            has_ended = True
        timer.cancel()
        timer.join()
        if has_ended or is_late.is_set():
            self._end(process)
            self._check_is_open()
            if is_late.is_set():
                raise QueryError("too long", f"The query was ended after {limits.seconds:g} s.")
            cause = f"needs over {limits.process_bytes >> 20:,} MB, or is nested too deeply"
            raise QueryError("too large", f"The query was ended: it {cause}.")
        self._idle.append(process)
        if refusal:
            raise QueryError(refusal, body.decode())
        return media_type, body

    def _idle_process(self) -> _Process | None:
        with suppress(IndexError):
            while (process := self._idle.pop()).poll() is not None:
                self._end(process)
            return process
        return None

    def _new_process(self) -> _Process:
        process = self._start("answer", self._store, self._limits.process_bytes)
        assert process.stdout
        if not process.stdout.readline():
            self._end(process)
            self._check_is_open()
            raise QueryError("broken", "A process for the query could not open the store.")
        return process

    def _start(self, *arguments: object, stderr: int = DEVNULL) -> _Process:
        # -P keeps the working folder, which can hold anyone's files, off the import path.
        command = [sys.executable, "-P", "-m", f"{__package__}.query_process", *map(str, arguments)]
        with self._lock:
            self._check_is_open()
            process = subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=stderr)
            self._all.add(process)
        return process

    def _end(self, process: _Process) -> None:
        process.kill()
        # Leaving closes its pipes, and waits for it.
        with suppress(OSError), process, self._lock:
            self._all.discard(process)

    def _check_is_open(self) -> None:
        if self._is_closed:
            raise QueryError("unavailable", "The server is stopping.")
