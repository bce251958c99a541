"""Files on which a careless program takes quadratic time, as real ones have them in small.

python benchmarks/hard_files.py NAME COUNT FILE
"""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from generate import FIRST_NUMBER, Field, Subfields, W, as_xml
from rameau_skos._model.identifiers import frbnf

HUB = [("a", "Centre"), ("g", "France")]


def record(rank: int, heading: Subfields, fields: Iterable[Field] = ()) -> str:
    controls = {"001": frbnf(str(FIRST_NUMBER + rank)), "008": f"{'830131110627':61}200 "}
    usual = [("610", [("a", "Atlas universel, 2000")]), ("624", [("a", "912")])]
    return as_xml("00000c0 am22000002  45  ", controls, [("167", [W, *heading]), *fields, *usual])


def link(tag: str, rank: int, heading: Subfields) -> Field:
    return tag, [("3", str(FIRST_NUMBER + rank)), W, *heading]


def town(rank: int, name: str = "Bourg") -> Subfields:
    letters = "".join(chr(ord("a") + int(digit)) for digit in f"{rank:06}")
    return [("a", name + letters), ("g", "Cher")]


def hub(count: int, links: Iterable[Field]) -> Iterator[str]:
    yield record(0, HUB, links)
    for rank in range(1, count):
        yield record(rank, town(rank), [link("502", 0, HUB)])


def hub_with_stale_headings(count: int) -> Iterator[str]:
    return hub(count, (link("302", rank, town(rank, "Vieux")) for rank in range(1, count)))


def hub_with_no_numbers(count: int) -> Iterator[str]:
    return hub(count, (("302", [W, *town(rank)]) for rank in range(1, count)))


def hub_with_no_links_back(count: int) -> Iterator[str]:
    return hub(count, ())


def hub_with_no_links_up(count: int) -> Iterator[str]:
    yield record(0, HUB, (link("302", rank, town(rank)) for rank in range(1, count)))
    yield from (record(rank, town(rank)) for rank in range(1, count))


def one_heading(count: int) -> Iterator[str]:
    return (record(rank, town(0)) for rank in range(count))


def namesakes(count: int) -> Iterator[str]:
    """Half are villages of one name, and half are castles that may each be named after one."""
    for rank in range(count):
        (_, region), _ = town(rank, "Pays")
        term = [("o", "Château de")] if rank % 2 else []
        variant = [W, ("a", town(rank, "Autre")[0][1]), ("g", region)]
        yield record(rank, [("a", "Beaumont"), *term, ("g", region)], [("467", variant)])


def long_cycle(count: int) -> Iterator[str]:
    for rank in range(count):
        above, below = (rank + 1) % count, (rank - 1) % count
        links = [link("302", below, town(below)), link("502", above, town(above))]
        yield record(rank, town(rank), links)


def long_cycle_in_skos(count: int) -> Iterator[str]:
    yield "@prefix : <http://www.w3.org/2004/02/skos/core#> .\n"
    for rank in range(count):
        above = (rank + 1) % count
        yield f'<urn:c:{rank}> a :Concept ; :prefLabel "C{rank}"@fr ; :broader <urn:c:{above}> .\n'


FILES = {
    each.__name__: each
    for each in (
        hub_with_stale_headings,
        hub_with_no_numbers,
        hub_with_no_links_back,
        hub_with_no_links_up,
        one_heading,
        namesakes,
        long_cycle,
        long_cycle_in_skos,
    )
}


def write(name: str, count: int, path: Path) -> Path:
    text = "".join(FILES[name](count))
    if text.startswith("<record>"):
        text = f'<collection xmlns="info:lc/xmlns/marcxchange-v2">\n{text}</collection>\n'
    path.write_text(text, "utf-8")
    return path


if __name__ == "__main__":
    write(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
