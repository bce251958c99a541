"""Measures every row of docs/performance.md in one sitting, and prints its tables (Linux).

python benchmarks/run.py [TABLE...]
"""

import compileall
import csv
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import requests
from pyoxigraph import parse

import catalogue
import engines
import generate
import geonames
import hard_files
import peers
import rameau_skos
from near_matches import made_up_headings, mistyped
from processes import OURS, Run, in_turns, measure, megabytes_of
from rameau_skos._rdf.terms import SKOS
from rameau_skos._support.resources import code_list

Table = Iterator[tuple[str, ...]]  # its header, then its rows

PLACES, WHOLE = generate.REAL_SIZE, generate.WHOLE_SIZE
UNJUDGED = ["--fail-on", "never"]
# What follows each command's input.
OPTIONS = {
    "convert": ["-o", "out.nt"],
    "validate": [*UNJUDGED, "-o", "out.json"],
    "publish": [*UNJUDGED, "--force", "-o", "out"],
    "fix": [*UNJUDGED, "--unsafe", "-o", "fixed"],
}
QUERIES = {
    "by-label": ["label=Creuse (France)"],
    "by-identifier": ["id=90050000"],
    "ancestors": ["place=90050000"],
    "descendants": ["place=90001000"],
    "places-within": ["place=Creuse (France)"],
    "by-country": ["country=ES"],
    "periods": ["place=Creuse (France)"],
    "periods-in-year": ["year=1010"],
    "by-domain": ["domain=944"],
    "by-kind": ["kind=street"],
    "without-lc-equivalent": [],
    "statistics": [],
}
QUERIES_ON_LINKS = {
    "documents-about": ["place=Creuse (France)"],
    "documents-covering": ["place=Creuse (France)", "year=1010"],
    "most-used-places": [],
}


def command(name: str, source: object, *more: object, program: list = OURS) -> list:
    return [*program, name, source, *OPTIONS[name], *more]


def times(ratio: float, of: str) -> str:
    return f"{ratio:.1f} times {of}"


@cache
def records(count: int, **variety: bool) -> Path:
    return generate.write(count, Path("-".join([str(count), *variety]) + ".xml"), **variety)


@cache
def release(source: Path) -> str:
    measure(*OURS, "publish", source, *UNJUDGED, "-o", f"release-{source.stem}")
    return f"release-{source.stem}"


def main_commands() -> Table:
    source, old = records(PLACES), [peers.last_release()]
    commands = {"lxml": [*peers.LXML_LOOP, source]}
    for name in ("convert", "validate", "publish"):
        commands[name] = command(name, source)
        commands[f"old {name}"] = command(name, source, program=old)
    commands["ttl.gz"] = command("publish", source, "--formats", "ttl.gz")
    commands["fix"] = [*OURS, "fix", source, *UNJUDGED, "-o", "fixed.xml"]
    runs = in_turns(commands, rounds=3)
    if Path("fixed.xml").read_bytes() == source.read_bytes():
        sys.exit("Nothing was fixed.")

    def row(title: str, name: str, other: str, other_title: str) -> tuple[str, ...]:
        earlier = runs.get(f"old {name}")
        faster = f"{earlier / runs[name]:.2f} times as fast" if earlier else ""
        return title, str(runs[name]), times(runs[name] / runs[other], other_title), faster

    yield "65,000 places", "Takes", "Which is", "Beside 0.2.0"
    yield row("`convert`, XML to N-Triples", "convert", "lxml", "a bare lxml loop")
    yield row("`validate`", "validate", "convert", "`convert`")
    yield row("`fix`", "fix", "validate", "`validate`")
    yield row("`publish`", "publish", "validate", "`validate`")
    yield row("`publish --formats ttl.gz`", "ttl.gz", "validate", "`validate`")


def whole_rameau() -> Table:
    yield "250,000 records, with `--topics`", "Takes", "For each record"
    for name in ("convert", "validate", "publish"):
        # The places go before and after, since one run of the whole is long.
        before = measure(*command(name, records(PLACES)))
        whole = measure(*command(name, records(WHOLE, whole=True), "--topics"))
        after = measure(*command(name, records(PLACES)))
        ratio = 2 * whole.seconds / WHOLE / ((before.seconds + after.seconds) / PLACES)
        yield f"`{name}`", str(whole), f"{ratio:.2f} times a place"


def other_tools() -> Table:
    yield "Work", "Peer", "We are"
    source = records(10_000, marc21=True)
    ours = [*OURS, "convert", source, "--profile", "skos", "-o", "ours.ttl"]
    theirs = [peers.mc2skos(), "--altlabels", source, "theirs.ttl"]
    runs = in_turns({"ours": ours, "theirs": theirs}, rounds=5)
    for name in ("prefLabel", "altLabel", "broader"):
        dumps = (parse(path=path) for path in ("ours.ttl", "theirs.ttl"))
        counts = [sum(quad.predicate.value == SKOS + name for quad in dump) for dump in dumps]
        if min(counts) < 0.99 * max(counts):
            sys.exit(f"The two did not do the same work: {counts} triples of {name}")
    faster = times(runs["theirs"] / runs["ours"], "as fast")
    yield "`convert`, 10,000 records of MARC 21", "mc2skos 0.12", faster

    one_way = Path("one-way.nt")
    lines = engines.dump_of(records(2000), "skos").splitlines(keepends=True)
    one_way.write_bytes(b"".join(line for line in lines if b"#narrower>" not in line))
    ours = [*OURS, "fix", one_way, *UNJUDGED, "-o", "ours.ttl"]
    theirs = [peers.skosify(), one_way, "-o", "theirs.ttl"]
    runs = in_turns({"ours": ours, "theirs": theirs}, rounds=3)
    left = [len(rameau_skos.validate(path).findings) for path in ("ours.ttl", "theirs.ttl")]
    if left[0] > left[1]:
        sys.exit("We leave more findings than Skosify.")
    faster = times(runs["theirs"] / runs["ours"], "as fast")
    yield "`fix`, 2,000 concepts with one-way links", "Skosify 2.3", faster

    own, other = engines.beside(engines.in_pyshifty, records(1000))
    yield "All the shapes, 1,000 records", "pyshifty", times(other / own, "as fast")
    own, other = engines.beside(engines.in_pyshacl, rameau_skos.SAMPLE)
    yield "All the shapes, the sample", "pySHACL", times(other / own, "as fast")


def with_a_release() -> Table:
    places = release(records(PLACES))
    yield "With a release of 65,000 places", "Takes"
    yield "`serve`, until its first search is answered", str(_first_search(places))
    earlier = release(_month_before(records(PLACES)))
    yield "`diff` with last month's", str(measure(*OURS, "diff", earlier, places))
    drafts = command("validate", _drafts(), "--authorities", places)
    yield "`validate` of ten drafts", str(measure(*drafts))
    if Path("out.json").read_text("utf-8").count('"rule": "link-not-reciprocal"') != 10:
        sys.exit("The drafts were not checked against the release.")

    books = catalogue.write(100_000, Path("books.mrc"))
    link = [*OURS, "link", books, "--authorities", places, *UNJUDGED, "-o", "links.nt"]
    runs = in_turns({"link": link, "loop": [*peers.PYMARC_LOOP, books]}, rounds=1)
    loop = times(runs["link"] / runs["loop"], "a bare pymarc loop")
    yield "`link` of 100,000 books", f"{runs['link']}, {loop}"
    table = [_table_of_slips(10_000), "--column", "name", "--authorities", places]
    yield "`reconcile` of 10,000 cells, each with a slip", str(measure(*OURS, "reconcile", *table))
    dump = geonames.write(geonames.rows(PLACES), Path("geonames.txt"))
    align = measure(*OURS, "align", records(PLACES), "--with", dump, "-o", "out.sssom.tsv")
    yield "`align` of its records with a million rows of GeoNames", str(align)


def queries() -> Table:
    places, books = release(records(PLACES)), catalogue.write(20_000, Path("books.mrc"))
    yield "Query", "Rows", "Takes"
    yield from _queries([places], QUERIES, "The first, which builds the store")
    measure(*OURS, "link", books, "--authorities", places, *UNJUDGED, "-o", "links.nt")
    first = "The first with the links of 20,000 books, which builds an index too"
    yield from _queries([places, "links.nt"], QUERIES_ON_LINKS, first)


def _queries(sources: list[str], named: dict[str, list[str]], first: str) -> Table:
    query = [*OURS, "query", *sources, "--format", "tsv"]
    simple = [*query, "-q", "SELECT * { ?concept skos:prefLabel 'Creuse (France)'@fr }"]
    yield first, "", str(measure(*simple))
    commands = {"simple": simple}
    for name, values in named.items():
        settings = [f"--set={value}" for value in values]
        commands[name] = [*query, "--named", name, *settings, "-o", f"{name}.tsv"]
    runs = in_turns(commands, rounds=3)
    yield "A simple one", "1", str(runs["simple"])
    for name in named:
        rows = Path(f"{name}.tsv").read_bytes().count(b"\n") - 1
        yield f"`{name}`", f"{rows:,}", times(runs[name] / runs["simple"], "that")


def growth() -> Table:
    """Time 10,000 records against 1,000, in files that a careless program takes 100 times on."""
    names = ("validate", "fix", "publish")
    yield "Ten times the records", *(f"`{name}`" for name in names), "`align`"
    for shape in hard_files.FILES:
        ending = "ttl" if shape.endswith("skos") else "xml"
        files = [hard_files.write(shape, n, Path(f"hard-{n}.{ending}")) for n in (1000, 10_000)]
        works = [[command(name, file) for file in files] for name in names]
        if shape == "one_heading":
            rows = (geonames.rows_of_one_name(count) for count in (1000, 10_000))
            dumps = map(geonames.write, rows, (Path("few.txt"), Path("many.txt")))
            pairs = zip(files, dumps, strict=True)
            works.append([[*OURS, "align", file, "--with", dump] for file, dump in pairs])
        runs = [in_turns({"small": small, "large": large}, rounds=1) for small, large in works]
        ratios = [f"{run['large'] / run['small']:.1f}" for run in runs]
        yield f"`{shape}`", *[*ratios, ""][:4]


def _first_search(places: str) -> Run:
    start = time.perf_counter()
    serve = [*OURS, "serve", places, "--port", "0"]
    with subprocess.Popen(serve, stderr=subprocess.PIPE, text=True) as server:
        try:
            said = (re.search(r"http://127\.0\.0\.1:\d+/", line) for line in server.stderr)
            answer = requests.get(next(filter(None, said))[0] + "search?q=sa", timeout=600)
            if not answer.json()["results"]:
                sys.exit("The search found nothing.")
            return Run(time.perf_counter() - start, megabytes_of(server.pid), 0)
        finally:
            server.terminate()


def _month_before(now: Path) -> Path:
    """Write the records of a month ago: one heading in 100 differs, and one in 200 is missing."""
    head, *texts = now.read_text("utf-8").split("<record>")
    for rank in range(10, len(texts), 100):
        texts[rank] = re.sub('(?s)(tag="167".*?code="a">)', r"\1Ancien ", texts[rank], count=1)
    del texts[20:-1:200]
    Path("earlier.xml").write_text("<record>".join([head, *texts]), "utf-8")
    return Path("earlier.xml")


def _drafts() -> Path:
    """Write ten drafts, each under a département, which has a great many links."""
    with Path("drafts.txt").open("w", encoding="utf-8") as file:
        for rank, row in enumerate(code_list("departements")[:10]):
            file.write(f"008 261224261224 200\n167 $w....b.....$a Lieu {rank} $g {row['name']}\n")
            file.write(f"502 $3 {90_000_000 + rank} $w....b.....$a {row['name']} $g France\n\n")
    return Path("drafts.txt")


def _table_of_slips(count: int) -> Path:
    chance = random.Random(1)
    cells = [mistyped(text, chance) for text in chance.sample(made_up_headings(PLACES), count)]
    with Path("table.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("rank", "name"), *enumerate(cells)])
    return Path("table.csv")


TABLES = {
    table.__name__: table
    for table in (main_commands, whole_rameau, other_tools, with_a_release, queries, growth)
}


def main(*names: str) -> None:
    if not set(names) <= set(TABLES):
        sys.exit(f"The tables are: {', '.join(TABLES)}")
    # As pip does for the peers, and leaves undone in an editable install.
    compileall.compile_dir(Path(rameau_skos.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ |= {"RAMEAU_SKOS_CACHE": str(Path(folder, "cache")), "no_proxy": "127.0.0.1"}
        for name in names or TABLES:
            for rank, row in enumerate(TABLES[name]()):
                print(f"| {' | '.join(row)} |", flush=True)
                if rank == 0:
                    print("|---" * len(row) + "|")
            print()


if __name__ == "__main__":
    main(*sys.argv[1:])
