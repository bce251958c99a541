"""The processes that run queries. Oxigraph has no time-out, so a late one is killed."""

import asyncio
import json
import sys
from asyncio.subprocess import DEVNULL, PIPE, Process
from contextlib import suppress
from pathlib import Path
from typing import Any

from starlette.exceptions import HTTPException

from rameau_skos._server import limits


class Workers:
    def __init__(self, folder: Path, seconds: float) -> None:
        self._folder = folder
        self._seconds = seconds
        self._idle: list[Process] = []
        self._all: set[Process] = set()
        self._is_closed = False
        self._turns = asyncio.Semaphore(limits.WORKERS)

    async def warm_up(self) -> None:
        self._idle += await asyncio.gather(self._start(), self._start())

    async def run(self, job: dict[str, Any]) -> tuple[str, bytes]:
        """The media type and the body of the answer."""
        try:
            async with asyncio.timeout(self._seconds):
                await self._turns.acquire()
        except TimeoutError:
            message = f"{limits.WORKERS} other queries are running. Try again."
            raise HTTPException(503, message, {"Retry-After": "5"}) from None
        try:
            status, media_type, body = await self._ask(job)
        finally:
            self._turns.release()
        if status != 200:
            raise HTTPException(status, body.decode())
        return media_type, body

    async def _ask(self, job: dict[str, Any]) -> tuple[int, str, bytes]:
        self._check_is_open()
        self._idle = [worker for worker in self._idle if worker.returncode is None]
        worker = self._idle.pop() if self._idle else await self._start()
        assert worker.stdin
        assert worker.stdout
        job = job | {"seconds": self._seconds, "result_bytes": limits.RESULT_BYTES}
        try:
            async with asyncio.timeout(self._seconds):
                worker.stdin.write(json.dumps(job).encode() + b"\n")
                status, media_type, size = json.loads(await worker.stdout.readuntil())
                body = await worker.stdout.readexactly(size)
        except BaseException as error:
            await self._end(worker, has_died=isinstance(error, EOFError))
            if isinstance(error, TimeoutError):
                raise HTTPException(
                    504, f"The query was ended after {self._seconds:g} s."
                ) from None
            if isinstance(error, EOFError):
                self._check_is_open()
                cause = f"needs over {limits.WORKER_BYTES >> 20:,} MB, or is nested too deeply"
                raise HTTPException(422, f"The query was ended: it {cause}.") from None
            raise
        self._idle.append(worker)
        return status, media_type, body

    async def _start(self) -> Process:
        # -P keeps the working folder, which can hold anyone's files, off the import path.
        command = [
            "-P",
            "-m",
            "rameau_skos._server.query_process",
            self._folder,
            limits.WORKER_BYTES,
        ]
        worker = await asyncio.create_subprocess_exec(
            sys.executable, *map(str, command), stdin=PIPE, stdout=PIPE, stderr=DEVNULL
        )
        self._all.add(worker)
        assert worker.stdout
        if not await worker.stdout.readline():
            await self._end(worker, has_died=True)
            raise HTTPException(500, "A process for the query could not open the store.")
        return worker

    async def _end(self, worker: Process, *, has_died: bool) -> None:
        self._all.discard(worker)
        # To kill a dead one would reap it behind asyncio's back, which logs a warning.
        if not has_died:
            with suppress(ProcessLookupError):
                worker.kill()
        await worker.communicate()

    def _check_is_open(self) -> None:
        if self._is_closed:
            raise HTTPException(503, "The server is stopping.")

    async def close(self) -> None:
        self._is_closed = True
        for worker in self._all:
            with suppress(ProcessLookupError):
                worker.kill()
        await asyncio.gather(*(worker.wait() for worker in self._all))
