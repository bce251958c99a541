"""The accuracy of near matches among many places.

python benchmarks/near_matches.py CORPUS [PLACES]
"""

import csv
import gzip
import io
import random
import string
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

import generate
import rameau_skos
from matching import IDREF
from rameau_skos._marc.dialects.intermarc.headings import read_heading
from rameau_skos._model.identifiers import frbnf
from rameau_skos._model.name_keys import fold
from rameau_skos._support.resources import code_list

TOWNS = "geonames/cities1000-extract.txt.gz"


def mistyped(text: str, chance: random.Random) -> str:
    """With one character left out, added, replaced or swapped, so that its words differ."""
    while True:
        at, letter = chance.randrange(len(text)), chance.choice(string.ascii_lowercase)
        before, this, following, after = text[:at], text[at], text[at + 1 : at + 2], text[at + 2 :]
        middle = chance.choice(
            [following, letter + this + following, letter + following, following + this]
        )
        if fold(typed := before + middle + after) != fold(text):
            return typed.strip()


def made_up_headings(count: int) -> list[str]:
    return [read_heading("167", each).label for each in generate.Generator(count).headings]


def towns(corpus: Path) -> Iterator[str]:
    """Real names resemble each other more than made-up ones."""
    countries = {row["code"]: row["name"] for row in code_list("countries")}
    with gzip.open(corpus / TOWNS, "rt", encoding="utf-8") as file:
        for cells in (line.split("\t") for line in file):
            yield f"{cells[1]} ({countries[cells[8]]})"


def accuracy(corpus: Path, size: int, rounds: int = 5) -> dict[str, Counter[str]]:
    """The others are real towns and then made-up places, none with the name of one of IdRef's."""
    with rameau_skos.load(corpus / IDREF, cache=False) as idref:
        headings = {place.uri: place.label for place in idref}
    names = {fold(label.partition("(")[0]) for label in headings.values()}
    others = chain(towns(corpus), made_up_headings(size))
    others = (label for label in others if fold(label.partition("(")[0]) not in names)
    records = "".join(
        f"001 {frbnf(str(generate.FIRST_NUMBER + rank))}\n215 ## $a{label}\n\n"
        for rank, label in enumerate(islice(others, size - len(headings)))
    )
    chance, scores = random.Random(1), {}
    with rameau_skos.load([corpus / IDREF, io.StringIO(records)], cache=False) as places:
        for kind, cut in (("headings", "\0"), ("names without their qualifier", " (")):
            cases = [
                (uri, mistyped(label.partition(cut)[0], chance))
                for uri, label in [*headings.items()] * rounds
            ]
            scores[kind] = _score(cases, headings, places)
    return scores


def _score(cases: list, headings: dict[str, str], places: rameau_skos.Vocabulary) -> Counter[str]:
    table = io.StringIO()
    csv.writer(table).writerows([("truth", "name"), *cases])
    table.seek(0)
    counts = Counter(cases=len(cases), places=len(places))
    for row in rameau_skos.reconcile(table, column="name", authorities=places).rows:
        # IdRef has a few headings twice, and no text can tell those records apart.
        is_right = row["heading"] == headings[row["truth"]]
        counts["right heading first"] += is_right
        counts["right record first"] += row["uri"] == row["truth"]
        counts["wrong matches"] += row["match"] and not is_right
    books = "".join(f"001 {n}\n200 $aT\n607 $a{text}\n\n" for n, (_, text) in enumerate(cases))
    links = io.BytesIO()
    rameau_skos.link(
        io.StringIO(books), authorities=places, output=links, to="nt", uri_template="urn:book:{id}"
    )
    for book, predicate, place, *_ in map(str.split, links.getvalue().decode().splitlines()):
        if predicate.endswith("terms/subject>"):
            truth, _ = cases[int(book.strip("<>").rpartition(":")[2])]
            counts["wrong links"] += places[place.strip("<>")].label != headings[truth]
    counts["wrong links"] += 0
    return counts


if __name__ == "__main__":
    count = int(sys.argv[2]) if sys.argv[2:] else generate.REAL_SIZE
    for title, found in accuracy(Path(sys.argv[1]), count).items():
        print(f"{title}: " + ", ".join(f"{value:,} {key}" for key, value in found.items()))
