"""Ends the program on Ctrl-C or SIGTERM, wherever it is."""

import os
import signal
import sys
import threading
import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import socket

_STATUSES: dict[int, int] = {signal.SIGINT: 130, signal.SIGTERM: 143}
if sys.platform == "win32":
    _STATUSES[signal.SIGBREAK] = 130  # Ctrl-Break
_SECONDS_TO_TIDY_UP = 2


def end_promptly_on_signals() -> None:
    # Leaving by an exception lets a half-written file be removed.
    for number in _STATUSES:
        # A shell has the jobs that it starts in the background ignore Ctrl-C.
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda number, _: sys.exit(_STATUSES[number]))
    import socket

    # Python runs that handler only between two of its own steps, and one step can be a whole
    # query in Oxigraph or SQLite. This socket is written to at once.
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.detach())
    threading.Thread(target=_end_if_stuck, args=(receiver,), daemon=True).start()


def _end_if_stuck(receiver: "socket.socket") -> None:
    while (number := receiver.recv(1)[0]) not in _STATUSES:
        pass
    time.sleep(_SECONDS_TO_TIDY_UP)
    try:
        from rameau_skos._support.temporary import remove_unfinished

        remove_unfinished()
    finally:
        os._exit(_STATUSES[number])
