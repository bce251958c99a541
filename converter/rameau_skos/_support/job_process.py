"""The other end of a job pool: a process that does one job after another, and can be killed.

It reads a line of JSON, and answers with a line of JSON and then as many bytes as that announces.
"""

import faulthandler
import json
import os
import signal
import sys
from collections.abc import Callable
from typing import Any, Literal

from rameau_skos._support.errors import RameauSkosError
from rameau_skos._support.language import set_language, tr

Refusal = Literal["wrong", "unacceptable", "too large", "too long", "unavailable", "broken"]
Answer = tuple[str, bytes]  # the media type and the body


class JobError(RameauSkosError):
    def __init__(self, refusal: Refusal, message: str) -> None:
        super().__init__(message)
        self.refusal = refusal


def give_way_to_the_server() -> None:
    # Ctrl-C reaches the whole process group, and is the server's to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(10)  # pages come first


def answer_jobs(answer: Callable[[dict[str, Any]], Answer]) -> None:
    """Answer each job that comes on standard input, until the pool closes it."""
    print(flush=True)  # This tells the pool that the process is ready.
    for line in sys.stdin.buffer:
        job = json.loads(line)
        set_language(job["language"])
        # This ends the process in case the server has been killed. Windows has no alarm signal,
        # and this timer needs nothing of a busy interpreter either.
        faulthandler.dump_traceback_later(job["seconds"] + 2, exit=True)
        refusal, media_type = None, ""
        try:
            media_type, body = answer(job)
        except MemoryError:
            raise  # The pool takes the end of the process for a lack of memory.
        except RameauSkosError as error:
            refusal = error.refusal if isinstance(error, JobError) else "wrong"
            body = str(error).encode(errors="replace")
        except Exception as error:
            refusal, body = "broken", tr("Internal error: {error}", error=repr(error)).encode()
        faulthandler.cancel_dump_traceback_later()
        head = json.dumps([refusal, media_type, len(body)]).encode()
        sys.stdout.buffer.writelines([head, b"\n", body])
        sys.stdout.buffer.flush()
