"""Runs a command as a whole process, for its time and the memory of all its processes (Linux)."""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

OURS = [sys.executable, "-m", "rameau_skos"]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    status: int

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def megabytes_of(process: int) -> float:
    """Resident memory, added up over a process and all that it started."""
    total = 0.0
    with suppress(OSError):
        total += int(Path(f"/proc/{process}/statm").read_text().split()[1]) * 4096 / 1e6
        for task in Path(f"/proc/{process}/task").iterdir():
            total += sum(map(megabytes_of, map(int, (task / "children").read_text().split())))
    return total


def watch(process: subprocess.Popen) -> Run:
    start, peak = time.perf_counter(), 0.0
    while True:
        peak = max(peak, megabytes_of(process.pid))
        with suppress(subprocess.TimeoutExpired):
            status = process.wait(0.05)
            return Run(time.perf_counter() - start, peak, status)


def measure(*command: object, allowed: tuple[int, ...] = (0,)) -> Run:
    run = watch(subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL))
    if run.status not in allowed:
        sys.exit(f"{command} ended with status {run.status}")
    return run
