"""The processes that do a server's long jobs. Such a job has no time-out, so a late one is killed.

Threads wait on them, so that the pool needs no event loop of its own and no word of a start.
"""

import asyncio
import json
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from subprocess import DEVNULL, PIPE
from typing import Any, NamedTuple

from rameau_skos._support.job_process import Answer, JobError, Refusal
from rameau_skos._support.language import Message, current_language, tr
from rameau_skos._support.temporary import TemporaryFolder, remove_abandoned
from rameau_skos._support.threads import in_thread, started

_Process = subprocess.Popen[bytes]


class JobLimits(NamedTuple):
    seconds: float
    result_bytes: int
    process_bytes: int
    processes: int


class JobPool:
    """Processes that each run `module`. `noun` is what errors call one of their jobs.

    `prepare` must be called before the first job.
    """

    def __init__(self, module: str, noun: Message, limits: JobLimits) -> None:
        self._module = module
        self._noun = noun
        self.limits = limits
        self._folder = TemporaryFolder()
        self.data = self._folder.path / "data"  # for the processes to read
        self._threads = ThreadPoolExecutor(limits.processes)
        self._lock = threading.Lock()
        self._all: set[_Process] = set()
        self._idle: list[_Process] = []
        self._is_closed = False

    def prepare(self, make_data: Callable[[], None]) -> None:
        """Make the processes' data in the background. Jobs wait until that is done."""
        self._ready = started(make_data)

    def add_idle_process(self) -> None:
        self._idle.append(self._new_process())

    async def run(self, job: dict[str, Any]) -> Answer:
        """Return the answer, or raise `JobError`. The wait for the data has no limit."""
        await asyncio.wrap_future(self._ready)
        self.check_is_open()
        queued = self._threads.submit(copy_context().run, self._ask, job)
        answer = asyncio.wrap_future(queued)
        await asyncio.wait([answer], timeout=self.limits.seconds)
        if queued.cancel():
            message = tr("All {count} workers are busy. Try again.", count=self.limits.processes)
            raise JobError("unavailable", message)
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

    def _ask(self, job: dict[str, Any]) -> Answer:
        limits = self.limits
        process = self._idle_process() or self._new_process()
        job = job | {
            "seconds": limits.seconds,
            "result_bytes": limits.result_bytes,
            "language": current_language(),
        }
        try:
            exchange = partial(_exchange, process, job)
            refusal, media_type, body = in_thread(exchange, timeout=limits.seconds)
        except (OSError, ValueError, EOFError) as error:
            self._end(process)
            self.check_is_open()
            if isinstance(error, TimeoutError):
                message = tr(
                    "The {job} was ended after {seconds:g} s.",
                    job=self._noun,
                    seconds=limits.seconds,
                )
                raise JobError("too long", message) from None
            message = tr(
                "The {job} was ended: it needs over {size:,} MB, or is nested too deeply.",
                job=self._noun,
                size=limits.process_bytes >> 20,
            )
            raise JobError("too large", message) from None
        self._idle.append(process)
        if refusal:
            raise JobError(refusal, body.decode())
        return media_type, body

    def _idle_process(self) -> _Process | None:
        with suppress(IndexError):
            while (process := self._idle.pop()).poll() is not None:
                self._end(process)
            return process
        return None

    def _new_process(self) -> _Process:
        process = self.start("answer", self.data, self.limits.process_bytes)
        assert process.stdout
        if not process.stdout.readline():
            self._end(process)
            self.check_is_open()
            raise JobError("broken", tr("A process for the {job} could not start.", job=self._noun))
        return process

    def start(self, *arguments: object, stderr: int = DEVNULL) -> _Process:
        """Start a process of the module, which is killed when the pool closes."""
        # -P keeps the working folder, which can hold anyone's files, off the import path.
        command = [sys.executable, "-P", "-m", self._module, *map(str, arguments)]
        with self._lock:
            self.check_is_open()
            process = subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=stderr)
            self._all.add(process)
        return process

    def _end(self, process: _Process) -> None:
        process.kill()
        # Leaving closes its pipes, and waits for it.
        with suppress(OSError), process, self._lock:
            self._all.discard(process)
        remove_abandoned(ended=process.pid)  # its files can hold what a user sent

    def check_is_open(self) -> None:
        if self._is_closed:
            raise JobError("unavailable", tr("The server is stopping."))


def _exchange(process: _Process, job: dict[str, Any]) -> tuple[Refusal | None, str, bytes]:
    assert process.stdin
    assert process.stdout
    process.stdin.write(json.dumps(job).encode() + b"\n")
    process.stdin.flush()
    refusal, media_type, size = json.loads(process.stdout.readline())
    if len(body := process.stdout.read(size)) < size:
        raise EOFError
    return refusal, media_type, body
