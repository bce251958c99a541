"""Made-up INTERMARC places, seeded, with the fields and links of real ones.

python benchmarks/generate.py COUNT FILE.xml
"""

import random
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import escape

from rameau_skos._model.identifiers import frbnf
from rameau_skos._resources import code_list

Subfields = list[tuple[str, str]]
Field = tuple[str, Subfields]

FIRST_NUMBER = 90_000_000  # far above the BnF's own
FIRST_TOPIC = 80_000_000
W = ("w", "....b.....")
SYLLABLES = [
    "ba",
    "vé",
    "ri",
    "lou",
    "san",
    "tè",
    "mor",
    "cha",
    "gny",
    "pel",
    "dô",
    "ur",
    "zin",
    "ka",
]
GENERIC = ["Vallée de", "Château de", "Lac de", "Forêt de", "Grotte de"]
SPOTS = ["Église", "Place", "Hôtel", "Pont", "Quartier"]
SOURCES = ["Grand Larousse universel", "Atlas universel, 2000", "Dict. des communes, 1992"]


class Generator:
    def __init__(self, count: int, seed: int = 1) -> None:
        self.random = random.Random(seed)
        self.headings: list[Subfields] = []
        self.links: dict[int, list[tuple[str, int]]] = defaultdict(list)
        self.topics = max(count // 8, 1)
        locations = [row["name"] for row in code_list("departements")] + ["Italie", "Espagne"]
        for rank in range(count):
            if rank < min(96, count // 10):
                self.headings.append([("a", locations[rank]), ("g", "France")])
                continue
            self.headings.append(self._heading(rank, self.random.choice(locations)))
            if rank and self.random.random() < 0.45:
                # The power sends most links to a few early records, which become hubs.
                self._link("502", rank, "302", int(rank * self.random.random() ** 8))
            if rank and self.random.random() < 0.06:
                self._link("301", rank, "301", self.random.randrange(rank))

    def _link(self, tag: str, source: int, inverse: str, target: int) -> None:
        self.links[source].append((tag, target))
        if self.random.random() > 0.002:
            self.links[target].append((inverse, source))

    def _name(self) -> str:
        return "".join(self.random.choices(SYLLABLES, k=self.random.randint(3, 5))).capitalize()

    def _heading(self, rank: int, location: str) -> Subfields:
        roll = self.random.random()
        base = self.headings[self.random.randrange(rank)] if rank else []
        if roll < 0.12 and len(base) == 2:
            start = self.random.randint(1000, 1950)
            end = start + self.random.randint(1, 60)
            return [*base, ("z", f"+* {start}......- {end}......+:{start}-{end}:")]
        if roll < 0.35 and len(base) == 2:
            return [*base, ("x", f"{self.random.choice(SPOTS)} {self._name()}")]
        inversion = [("o", self.random.choice(GENERIC))] if roll > 0.75 else []
        return [("a", self._name()), *inversion, ("g", location)]

    def fields(self, rank: int) -> Iterator[Field]:
        chance, heading = self.random, self.headings[rank]
        yield "167", [W, *heading]
        for tag, target in sorted(self.links[rank]):
            yield tag, [("3", str(FIRST_NUMBER + target)), W, *self.headings[target]]
        for name in sorted(self._name() for _ in range(chance.choice([0, 0, 1, 2, 3, 5]))):
            language = chance.choice(["...", "...", "ger", "lat", "rus"])
            yield "467", [("w", f"....b.{language}."), ("a", name), heading[1]]
        for topic in chance.sample(
            range(self.topics), min(self.topics, chance.choice([0, 1, 1, 2]))
        ):
            yield (
                "502",
                [("3", str(FIRST_TOPIC + topic)), W, ("a", f"Sujet {topic}"), ("y", "France")],
            )
        if chance.random() < 0.8:
            yield "600", [("a", f"Commune située près de {self._name()}, fondée au 12e siècle")]
        yield "610", [("a", source) for source in chance.sample(SOURCES, chance.randint(1, 3))]
        if chance.random() < 0.6:
            yield "610", [("a", "Wikipédia"), ("u", "http://fr.wikipedia.org"), ("d", "2011-07-04")]
        if chance.random() < 0.2:
            yield "611", [("a", f"Laval RVM (en ligne), 2011-06-27 : {self._name()}")]
        if chance.random() < 0.99:
            yield "620", [("a", f"{heading[0][1]} (France)"), ("v", "LCSH (en ligne), 2011-06-27")]
        yield "624", [("a", "944" if heading[-1][0] == "z" else "912")]

    def record(self, rank: int) -> str:
        use = "210" if self.headings[rank][-1][0] in "xz" else "200"
        fields = "".join(
            f'<datafield tag="{tag}" ind1=" " ind2=" ">'
            + "".join(
                f'<subfield code="{code}">{escape(text)}</subfield>' for code, text in subfields
            )
            + "</datafield>\n"
            for tag, subfields in self.fields(rank)
        )
        return (
            "<record><leader>00000c0 am22000002  45  </leader>\n"
            f'<controlfield tag="001">{frbnf(str(FIRST_NUMBER + rank))}</controlfield>\n'
            f'<controlfield tag="008">{"830131110627":61}{use} </controlfield>\n{fields}</record>\n'
        )


def write(count: int, path: Path) -> Path:
    generator = Generator(count)
    with path.open("w", encoding="utf-8") as file:
        file.write('<collection xmlns="info:lc/xmlns/marcxchange-v2">\n')
        file.writelines(map(generator.record, range(count)))
        file.write("</collection>\n")
    return path


if __name__ == "__main__":
    write(int(sys.argv[1]), Path(sys.argv[2]))
