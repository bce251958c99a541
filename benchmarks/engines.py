"""SHACL engines on the same audit dump, in seconds of CPU. Reading the dump counts."""

import io
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pyshacl
import rdflib
import shifty
from rdflib import SH

import rameau_skos


class Timed(NamedTuple):
    seconds: float
    found: set[tuple[str, str]]  # each rule and focus node


def dump_of(records: Path, profile: str) -> bytes:
    stream = io.BytesIO()
    rameau_skos.convert(records, profile=profile).write(stream, syntax="nt")
    return stream.getvalue()


def ours(dump: bytes) -> Timed:
    start = time.process_time()
    report = rameau_skos.validate(io.BytesIO(dump))
    return Timed(time.process_time() - start, {(f.rule, f.focus) for f in report.findings})


def in_pyshacl(dump: bytes, shapes: str) -> Timed:
    def run() -> rdflib.Graph:
        data = rdflib.Graph().parse(data=dump, format="nt")
        return pyshacl.validate(data, shacl_graph=rdflib.Graph().parse(data=shapes))[1]

    return _timed(run)


def in_pyshifty(dump: bytes, shapes: str) -> Timed:
    return _timed(lambda: shifty.validate(dump, shapes.encode(), graph_mode="data", infer=False)[1])


def _timed(run: Callable[[], rdflib.Graph]) -> Timed:
    start = time.process_time()
    report = run()
    found = {
        (report.value(result, SH.sourceShape).fragment, str(report.value(result, SH.focusNode)))
        for result in report.objects(None, SH.result)
    }
    return Timed(time.process_time() - start, found)


def beside(engine: Callable[[bytes, str], Timed], records: Path) -> tuple[float, float]:
    """Return our time and the other engine's, once both have given the same findings."""
    dump = dump_of(records, "audit")
    shapes = io.BytesIO()
    rameau_skos.rules(export=shapes)
    own, theirs = ours(dump), engine(dump, shapes.getvalue().decode())
    if own.found != theirs.found:
        sys.exit(f"The engines disagree, for instance on {min(own.found ^ theirs.found)}")
    return own.seconds, theirs.seconds
