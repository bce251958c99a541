"""Runs a command as a whole process, for its time and the memory of all its processes (Linux)."""

import os
import select
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

OURS = [sys.executable, "-m", "rameau_skos"]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    status: int

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"

    def __truediv__(self, other: "Run") -> float:
        return self.seconds / other.seconds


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
    # It turns readable the moment that the process ends, which polling would miss.
    with os.fdopen(os.pidfd_open(process.pid)) as end:
        while not select.select([end], [], [], 0.05)[0]:
            peak = max(peak, megabytes_of(process.pid))
    return Run(time.perf_counter() - start, peak, process.wait())


def measure(*command: object, allowed: tuple[int, ...] = (0,)) -> Run:
    with tempfile.TemporaryFile() as said:
        run = watch(subprocess.Popen(list(map(str, command)), stdout=said, stderr=said))
        if run.status not in allowed:
            said.seek(0)
            sys.exit(f"{command} ended with status {run.status}: {said.read()[-2000:].decode()}")
    return run


def in_turns(commands: dict[str, list], rounds: int) -> dict[str, Run]:
    """Return median times and highest memory. They take turns, since a machine's speed drifts."""
    runs = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            runs[name].append(measure(*command))
    return {
        name: Run(median(run.seconds for run in own), max(run.megabytes for run in own), 0)
        for name, own in runs.items()
    }
