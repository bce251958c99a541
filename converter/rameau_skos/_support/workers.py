"""Spreads batches of work over several processes, and gives the results back in order."""

import gc
import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from rameau_skos._support.errors import InputError
from rameau_skos._support.language import Language, current_language, set_language, tr
from rameau_skos._support.temporary import TemporaryFolder, remove_abandoned

if TYPE_CHECKING:
    from concurrent.futures import Future

_Batch = TypeVar("_Batch")
_Result = TypeVar("_Result")

_BATCHES_AHEAD = 4  # for each worker

_work: Callable[[Any], object]  # set in each worker


def in_order(
    work: Callable[[_Batch], _Result],
    batches: Iterable[_Batch],
    jobs: int,
    *,
    is_worth_sending: Callable[[_Batch], bool] = lambda _: True,
) -> Iterator[_Result]:
    """Do as `map` does, in `jobs` processes. Where they are spawned, each is sent `work` once."""
    batches = iter(batches)
    # An input of one batch is done before workers would have started.
    yield from map(work, islice(batches, 1 if jobs > 1 else None))
    with ExitStack() as cleanup:
        pool: _Pool[_Batch, _Result] | None = None
        for batch in batches:
            if jobs > 1 and not pool and is_worth_sending(batch):
                # Where the system allows no more processes, the work is done without them.
                with suppress(OSError, NotImplementedError):
                    pool = _Pool(work, jobs, cleanup)
                jobs = jobs if pool else 1
            if pool and is_worth_sending(batch):
                pool.send(batch)
                yield from pool.results(leaving=jobs * _BATCHES_AHEAD)
            else:
                yield from pool.results(leaving=0) if pool else ()
                yield work(batch)
        yield from pool.results(leaving=0) if pool else ()


class _Pool(Generic[_Batch, _Result]):
    """Worker processes, whose results come back in files.

    Through the pool's own pipe a large result is copied in small blocks, and a worker that is
    killed half-way through it would leave the pool waiting for good.
    """

    def __init__(self, work: Callable[[_Batch], _Result], jobs: int, cleanup: ExitStack) -> None:
        from concurrent.futures import ProcessPoolExecutor

        if sys.platform == "win32":
            jobs = min(jobs, 61)  # the most that it can wait for
        self._folder = TemporaryFolder()
        cleanup.callback(self._folder.close)
        self._executor = ProcessPoolExecutor(
            jobs, initializer=_start_worker, initargs=(work, current_language())
        )
        cleanup.callback(self._executor.shutdown, cancel_futures=True)
        self._pending: deque[Future[Path]] = deque()
        self._sent = 0
        with _without_ctrl_c():
            self._executor.submit(int)  # which starts the processes

    def send(self, batch: _Batch) -> None:
        self._sent += 1
        with _noticing_a_lost_worker(), _without_ctrl_c():
            path = self._folder.path / str(self._sent)
            self._pending.append(self._executor.submit(_run, batch, path))

    def results(self, *, leaving: int) -> Iterator[_Result]:
        """Yield the results that are ready, and wait until at most `leaving` are owed."""
        while len(self._pending) > leaving or (self._pending and self._pending[0].done()):
            with _noticing_a_lost_worker():
                path = self._pending.popleft().result()
            with path.open("rb") as file:
                result: _Result = pickle.load(file)
            path.unlink()
            yield result


@contextmanager
def _noticing_a_lost_worker() -> Iterator[None]:
    from concurrent.futures import BrokenExecutor

    try:
        yield
    except BrokenExecutor:
        raise InputError(
            tr(
                "A worker process was ended, perhaps for lack of memory. "
                "--jobs 1 does without them. A Python script with several jobs needs "
                'if __name__ == "__main__":'
            )
        ) from None


@contextmanager
def _without_ctrl_c() -> Iterator[None]:
    """Block Ctrl-C for any process that starts meanwhile. The main one ends the rest."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _start_worker(work: Callable[[Any], object], language: Language) -> None:
    global _work
    _work = work
    set_language(language)
    # What the main process has made is for it to collect.
    gc.freeze()
    collect_rarely()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_the_main_process, daemon=True).start()


def collect_rarely() -> None:
    """Look for cycles seldom, since records make many small objects and next to none."""
    gc.set_threshold(50_000, 20, 20)


def _end_with_the_main_process() -> None:
    from multiprocessing import parent_process

    if main := parent_process():
        main.join()
        remove_abandoned(ended=main.pid)
        os._exit(1)


def _run(batch: object, path: Path) -> Path:
    result = _work(batch)
    with path.open("wb") as file:
        pickle.dump(result, file, pickle.HIGHEST_PROTOCOL)
    return path
