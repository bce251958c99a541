"""SHACL engines on the same audit dump, in CPU seconds.

    python benchmarks/engines.py [EARLIER_SHAPES.ttl [RECORDS]]

The shapes are what `rules --export` of an earlier release wrote. pySHACL is timed on the sample,
unless other records are named.
"""

import io
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pyshacl
import rdflib
import shifty
from rdflib import SH

import generate
import rameau_skos
from rameau_skos._validation.export import exported


class Timed(NamedTuple):
    seconds: float
    found: set[tuple[str, str]]  # each rule and focus node


def audit_dump(records: Path) -> bytes:
    stream = io.BytesIO()
    rameau_skos.convert(records, profile="audit").write(stream, syntax="nt")
    return stream.getvalue()


def ours(source: Path | bytes) -> Timed:
    start = time.process_time()
    report = rameau_skos.validate(
        io.BytesIO(source) if isinstance(source, bytes) else source, jobs=1
    )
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


def _check_agreement(first: Timed, second: Timed) -> None:
    if first.found != second.found:
        sys.exit(f"The engines disagree, for instance on {min(first.found ^ second.found)}")


def beside_pyshacl(records: Path = rameau_skos.SAMPLE, earlier_shapes: Path | None = None) -> str:
    """Stock pySHACL with today's export, and with an earlier one. Reading the dump counts."""
    dump = audit_dump(records)
    own, today = ours(dump), in_pyshacl(dump, exported())
    _check_agreement(own, today)
    text = f"Ours: {own.seconds:.2f} s. pySHACL: {today.seconds:.1f} s"
    if earlier_shapes:
        before = in_pyshacl(dump, earlier_shapes.read_text("utf-8"))
        ratio = before.seconds / today.seconds
        text += f", and {before.seconds:.1f} s with the earlier shapes: {ratio:.1f} times that"
    return text


def beside_pyshifty(count: int = 1000) -> str:
    """On generated records. Reading the records or the dump counts."""
    with tempfile.TemporaryDirectory() as folder:
        records = generate.write(count, Path(folder) / "places.xml")
        dump, from_records = audit_dump(records), ours(records)
    from_dump, theirs = ours(dump), in_pyshifty(dump, exported())
    _check_agreement(from_records, theirs)
    _check_agreement(from_dump, theirs)
    return (
        f"Ours: {from_records.seconds:.1f} s from {count:,} records, "
        f"{from_dump.seconds:.1f} s from their dump. "
        f"pyshifty: {theirs.seconds:.1f} s, with the same {len(theirs.found):,} findings"
    )


if __name__ == "__main__":
    paths = [Path(argument) for argument in sys.argv[1:]]
    print(beside_pyshifty())
    print(
        beside_pyshacl(paths[1] if paths[1:] else rameau_skos.SAMPLE, paths[0] if paths else None)
    )
