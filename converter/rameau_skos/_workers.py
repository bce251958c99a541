"""Spreads batches of work over several processes, and gives the results back in order.

The workers are forked, so they start at once and only batches and results are copied. The
standard pools would outlive a killed run, and their threads would slow the main process.
"""

import gc
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from rameau_skos._errors import InputError, UsageError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection
    from multiprocessing.process import BaseProcess

_Batch = TypeVar("_Batch")
_Result = TypeVar("_Result")

_VARIABLE = "RAMEAU_SKOS_JOBS"
# Beyond this, the main process cannot keep the workers busy.
_MOST_BY_DEFAULT = 4
# A small input is done before workers would pay.
_BATCHES_ALONE = 1
_RESULTS_HELD = 16


def use_all_cores() -> None:
    """For the command line. A program that calls the library is not forked unless it asks."""
    if sys.platform == "linux" and not os.environ.get(_VARIABLE):
        os.environ[_VARIABLE] = str(min(len(os.sched_getaffinity(0)), _MOST_BY_DEFAULT))


def worker_count() -> int:
    text = os.environ.get(_VARIABLE, "").strip() or "1"
    if not (text.isdecimal() and 1 <= int(text) <= 64):
        raise UsageError(f'{_VARIABLE} is "{text}", and must be a number from 1 to 64.')
    return int(text) if int(text) > 1 and sys.platform == "linux" else 0


def in_order(
    work: Callable[[_Batch], _Result],
    batches: Iterable[_Batch],
    workers: int,
    *,
    is_worth_sending: Callable[[_Batch], bool] = lambda _: True,
    on_start: Callable[[int], None] = lambda _: None,
) -> Iterator[_Result]:
    """As `map`. `on_start` runs in each worker, and is given its rank."""
    batches = iter(batches)
    yield from map(work, islice(batches, _BATCHES_ALONE if workers else None))
    pool: _Pool[_Batch, _Result] = _Pool()
    try:
        for batch in batches:
            if workers and is_worth_sending(batch):
                pool.start(workers, work, on_start)
                workers = 0
            if pool.processes and is_worth_sending(batch):
                pool.send(batch)
                yield from pool.results(leaving=_RESULTS_HELD)
            else:
                yield from pool.results(leaving=0)
                yield work(batch)
        yield from pool.results(leaving=0)
    finally:
        pool.stop()


class _Pool(Generic[_Batch, _Result]):
    def __init__(self) -> None:
        self.processes: list[BaseProcess] = []
        self._idle: list[Connection] = []
        self._busy: dict[Connection, int] = {}
        self._done: dict[int, _Result | Exception] = {}
        self._sent = self._given = 0

    def start(
        self, count: int, work: Callable[[_Batch], _Result], on_start: Callable[[int], None]
    ) -> None:
        import multiprocessing

        context = multiprocessing.get_context("fork")
        # Where the system allows no more processes, the work is done with fewer.
        with suppress(OSError):
            for rank in range(count):
                ours, theirs = context.Pipe()
                arguments = (theirs, [*self._idle, ours], work, on_start, rank)
                process = context.Process(target=_serve, args=arguments, daemon=True)
                # Ctrl-C is for the main process alone, which ends the others.
                mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
                try:
                    process.start()
                    self.processes.append(process)
                    self._idle.append(ours)
                finally:
                    theirs.close()
                    signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def send(self, batch: _Batch) -> None:
        # With one batch each, no two processes can wait on each other to read.
        if not self._idle:
            self._receive()
        connection = self._idle.pop()
        try:
            connection.send(batch)
        except OSError:
            raise _lost_worker() from None
        self._busy[connection] = self._sent
        self._sent += 1

    def results(self, *, leaving: int) -> Iterator[_Result]:
        """Those that are ready, and more until no more than `leaving` are owed."""
        while self._given in self._done or self._sent - self._given > leaving:
            while self._given not in self._done:
                self._receive()
            result = self._done.pop(self._given)
            self._given += 1
            if isinstance(result, Exception):
                raise result
            yield result

    def _receive(self) -> None:
        from multiprocessing.connection import wait

        ready = wait(list(self._busy))
        for connection in [c for c in self._busy if c in ready]:
            try:
                self._done[self._busy.pop(connection)] = connection.recv()
            except (EOFError, OSError):
                raise _lost_worker() from None
            self._idle.append(connection)

    def stop(self) -> None:
        for process in self.processes:
            process.kill()
            process.join()
        for connection in (*self._idle, *self._busy):
            connection.close()


def _serve(
    connection: "Connection",
    inherited: "list[Connection]",
    work: Callable[[Any], object],
    on_start: Callable[[int], None],
    rank: int,
) -> None:
    # What the main process has made is for it to collect, with the files that go with it.
    gc.freeze()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    # With these closed, the end of the main process is the end of the input.
    for other in inherited:
        other.close()
    on_start(rank)
    with suppress(EOFError, OSError):
        while True:
            batch = connection.recv()
            try:
                result = work(batch)
            except Exception as error:
                result = error
            connection.send(result)


def _lost_worker() -> InputError:
    return InputError(
        f"A worker process was ended, perhaps for lack of memory. {_VARIABLE}=1 does without them."
    )
