"""Runs what cannot be interrupted, so that its caller can be."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import copy_context
from typing import TypeVar

_Result = TypeVar("_Result")

# Oxigraph recurses on each link of a chain such as "a UNION b UNION …", and crashes with no room.
_STACK_BYTES = 64 << 20
_starting = threading.Lock()


def started(work: Callable[[], _Result]) -> Future[_Result]:
    """Start the work in a thread with a large stack."""
    future: Future[_Result] = Future()
    future.set_running_or_notify_cancel()  # so that no one who waits for it can cancel it

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    with _starting:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            # The program would wait for an executor's thread on its way out.
            threading.Thread(target=copy_context().run, args=[run], daemon=True).start()
        finally:
            threading.stack_size(usual)
    return future


def in_thread(work: Callable[[], _Result], *, timeout: float | None = None) -> _Result:
    """Start the work, and wait for its result.

    Raise `TimeoutError` if it is late. The work is then left to end by itself.
    """
    future = started(work)
    deadline = time.monotonic() + (math.inf if timeout is None else timeout)
    # The waits are short, since Ctrl-C ends none on Windows.
    while not future.done() and (left := deadline - time.monotonic()) > 0:
        wait([future], min(left, 0.2))
    return future.result(0)
