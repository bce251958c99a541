"""Our speed against peers and at larger sizes, as whole processes on generated records (Linux).

python benchmarks/speed.py                      all of them
python benchmarks/speed.py mc2skos lxml help    some of them

mc2skos is installed on first use, in an environment of its own under .venv.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import venv
from functools import cache, partial
from pathlib import Path

from pyoxigraph import parse

import engines
import generate
import rameau_skos
from processes import OURS, Run, measure
from rameau_skos._support.resources import code_list

HERE = Path(__file__).resolve().parent
FOLDER = tempfile.TemporaryDirectory()
OUT = Path(FOLDER.name)
BARE_LOOP = """
import sys
from lxml import etree
for _, record in etree.iterparse(sys.argv[1], tag="{*}record"):
    for field in record:
        field.get("tag")
        for subfield in field:
            subfield.get("code"), subfield.text
    record.clear()
    while record.getprevious() is not None:
        del record.getparent()[0]
"""
SKOS = "http://www.w3.org/2004/02/skos/core#"
# mc2skos needs a package whose build fails with today's setuptools.
PEER = [
    ["setuptools==57.5.0", "wheel"],
    ["--no-build-isolation", "rdflib-jsonld==0.5.0"],
    ["mc2skos==0.12.0"],
]


@cache
def records(count: int, dialect: str = "intermarc") -> Path:
    path = OUT / f"{dialect}-{count}.xml"
    measure(sys.executable, HERE / "generate.py", count, path, dialect)
    return path


def side_by_side(ours: list, theirs: list, rounds: int) -> tuple[Run, Run]:
    """Median times and highest memory. They take turns, since a machine's speed drifts."""
    pairs = [[measure(*command) for command in (ours, theirs)] for _ in range(rounds)]
    return tuple(
        Run(statistics.median(r.seconds for r in runs), max(r.megabytes for r in runs), 0)
        for runs in zip(*pairs, strict=True)
    )


def convert(count: int) -> list:
    return [*OURS, "convert", records(count), "--quiet", "-o", OUT / "places.nt"]


def validate(count: int) -> list:
    quiet = ["--fail-on", "never", "--quiet"]
    return [*OURS, "validate", records(count), *quiet, "-o", OUT / "report.json"]


def against_mc2skos() -> str:
    environment = HERE.parent / ".venv/mc2skos"
    if not (environment / "bin/mc2skos").exists():
        venv.create(environment, with_pip=True)
        for packages in PEER:
            subprocess.run([environment / "bin/pip", "install", "--quiet", *packages], check=True)
    source, dumps = records(10_000, "marc21"), (OUT / "ours.ttl", OUT / "theirs.ttl")
    ours, theirs = side_by_side(
        [*OURS, "convert", source, "--profile", "skos", "--quiet", "-o", dumps[0]],
        [environment / "bin/mc2skos", "--altlabels", source, dumps[1]],
        rounds=5,
    )
    for name in ("prefLabel", "altLabel", "broader"):
        counts = [sum(q.predicate.value == SKOS + name for q in parse(path=d)) for d in dumps]
        if min(counts) < 0.99 * max(counts):
            sys.exit(f"The two did not do the same work: {counts} triples of {name}")
    return f"10,000 records: {ours}. mc2skos: {theirs}. {theirs / ours:.1f} times as fast"


def against_lxml() -> str:
    bare = [sys.executable, "-c", BARE_LOOP, records(65_000)]
    ours, theirs = side_by_side(convert(65_000), bare, rounds=5)
    return f"65,000 records: {ours}. Bare loop: {theirs}. {ours / theirs:.1f} times its time"


def ten_times(command, count: int, rounds: int) -> str:
    large, small = side_by_side(command(count * 10), command(count), rounds)
    return (
        f"{count * 10:,} records: {large}. {count:,}: {small}. {large / small:.1f} times its time"
    )


def hub(size: int) -> list:
    """`validate`, which converts too, on one concept with that many narrower terms."""

    def record(rank: int, tag: str, others: range) -> str:
        links = "".join(f"{tag} $3 {90_000_000 + n} $a Lieu {n}\n" for n in others)
        return f"001 {90_000_000 + rank}\n167 $w....b.....$a Lieu {rank}\n{links}\n"

    narrower = range(1, size + 1)
    path = OUT / f"hub-{size}.txt"
    path.write_text(
        record(0, "302", narrower) + "".join(record(n, "502", range(1)) for n in narrower)
    )
    return [*OURS, "validate", path, "--fail-on", "never", "--quiet", "-o", OUT / "report.json"]


def second_query() -> str:
    os.environ["RAMEAU_SKOS_CACHE"] = str(OUT / "cache")
    asked = ["--named", "ancestors", "--set", "place=90050000"]
    first, second = (measure(*OURS, "query", records(65_000), *asked) for _ in range(2))
    return f"65,000 records. First: {first}. Second: {second}"


def drafts() -> str:
    """Each is under a département, which is among the concepts with the most links."""
    os.environ["RAMEAU_SKOS_CACHE"] = str(OUT / "cache")
    measure(*OURS, "publish", records(65_000), "--fail-on", "never", "-o", OUT / "release")
    path = OUT / "drafts.txt"
    with path.open("w", encoding="utf-8") as file:
        for rank, row in enumerate(code_list("departements")[:10]):
            file.write(f"008 261224261224 200\n167 $w....b.....$a Lieu {rank} $g {row['name']}\n")
            file.write(f"502 $3 {90_000_000 + rank} $w....b.....$a {row['name']} $g France\n\n")
    check, report = [*OURS, "validate", path, "--fail-on", "never", "--quiet"], OUT / "drafts.json"
    against, alone = side_by_side(
        [*check, "--authorities", OUT / "release", "-o", report],
        [*check, "-o", OUT / "alone.json"],
        7,
    )
    if report.read_text("utf-8").count('"rule": "link-not-reciprocal"') != 10:
        sys.exit("The drafts were not checked against the release.")
    return f"Against 65,000: {against}. Alone: {alone}. {against / alone:.1f} times its time"


def whole_rameau(command: str) -> str:
    """Compare the time for each record of a whole RAMEAU with that of its places alone."""
    counts = generate.WHOLE_SIZE, generate.REAL_SIZE
    lenient = ["--fail-on", "never"]
    options = {"convert": [], "validate": lenient, "publish": lenient}[command]
    ending = {"convert": ".nt", "validate": ".json", "publish": ""}[command]
    run = [*OURS, command, *options, "--quiet", "-o"]
    whole, places = side_by_side(
        [*run, OUT / f"whole{ending}", records(counts[0], "whole"), "--topics"],
        [*run, OUT / f"places{ending}", records(counts[1])],
        rounds=1,
    )
    return (
        f"{counts[0]:,} records: {whole}. {counts[1]:,} places: {places}. "
        f"{whole / places * counts[1] / counts[0]:.2f} times their time for each record"
    )


def start_up() -> str:
    ours, theirs = side_by_side([*OURS, "--help"], [sys.executable, "-c", "import rdflib"], 21)
    return f"{ours}. import rdflib: {theirs}. {ours / theirs:.2f} times its time"


TARGETS = {
    "help": start_up,
    "mc2skos": against_mc2skos,
    "lxml": against_lxml,
    "convert-650000": lambda: ten_times(convert, 65_000, rounds=1),
    "validate-65000": lambda: ten_times(validate, 6_500, rounds=1),
    "hub": lambda: ten_times(hub, 5000, rounds=1),
    "query": second_query,
    "drafts": drafts,
    "validate-650000": lambda: ten_times(validate, 65_000, rounds=1),
    **{f"whole-{name}": partial(whole_rameau, name) for name in ("convert", "validate", "publish")},
    "pyshacl": engines.beside_pyshacl,
    "pyshifty": engines.beside_pyshifty,
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(TARGETS):
        sys.exit(f"The targets are: {', '.join(TARGETS)}")
    # As pip does for the peers, and leaves undone in an editable install.
    compileall.compile_dir(Path(rameau_skos.__file__).parent, quiet=1)
    with FOLDER:
        for name in sys.argv[1:] or TARGETS:
            print(f"{name}: {TARGETS[name]()}", flush=True)
