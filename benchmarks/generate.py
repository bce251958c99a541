"""Made-up places, or a whole RAMEAU, seeded, with the fields and links of real ones.

python benchmarks/generate.py COUNT FILE.xml [marc21|whole]

The BnF's 38 example records have on average 10.8 fields, 31 subfields and 620 characters, and
LCSH's places 7.5 fields, 14 subfields and 420 characters. The odds here aim at those figures.
"""

import random
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from xml.sax.saxutils import escape

from rameau_skos._marc.dialects.intermarc.headings import read_heading
from rameau_skos._model.heading import spell
from rameau_skos._model.identifiers import ark, frbnf
from rameau_skos._support.resources import code_list

Subfields = list[tuple[str, str]]
Field = tuple[str, Subfields]

FIRST_NUMBER = 90_000_000  # far above the BnF's own
FIRST_TOPIC = 80_000_000
REAL_SIZE = 65_000  # the places of RAMEAU
WHOLE_SIZE = 250_000  # all its records
LEVELS = 16  # of the hierarchy of topics
W = ("w", "....b.....")
SYLLABLES = "ba vé ri lou san tè mor cha gny pel dô ur zin ka".split()  # noqa: SIM905
GENERIC = ["Vallée de", "Château de", "Lac de", "Forêt de", "Grotte de"]
SPOTS = ["Église", "Place", "Hôtel", "Pont", "Quartier"]
SOURCES = ["Grand Larousse universel", "Atlas universel, 2000", "Dict. des communes, 1992"]
LCSH = "http://id.loc.gov/authorities/subjects/"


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
            if rank and self.random.random() < 0.75:
                # The power sends many links to a few early records, which become hubs.
                hub = self.random.randrange(count // 10_000 + 1)
                self._link("502", rank, "302", max(hub, int(rank * self.random.random() ** 8)))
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

    def _topics(self) -> list[int]:
        count = min(self.topics, self.random.choice([0, 0, 1, 1]))
        return self.random.sample(range(self.topics), count)

    def _book(self) -> str:
        year = self.random.randint(1950, 2020)
        return f"Histoire de {self._name()} et de ses environs / {self._name()}, {year}"

    def _note(self) -> str:
        return (
            f"Commune située à {self.random.randint(2, 90)} km au nord de {self._name()}, sur la "
            f"rive gauche de la {self._name()}. Fondée au 12e siècle, elle dépendit de l'abbaye de "
            f"{self._name()} jusqu'à la Révolution, puis fut réunie au canton voisin"
        )

    def _link_fields(self, rank: int) -> Iterator[Field]:
        for tag, target in sorted(self.links[rank]):
            yield tag, [("3", str(FIRST_NUMBER + target)), W, *self.headings[target]]

    def fields(self, rank: int) -> Iterator[Field]:
        chance, heading = self.random, self.headings[rank]
        if chance.random() < 0.1:
            west, north = (f"{chance.randint(1, 50):03}{chance.randint(10, 59)}00" for _ in "EN")
            yield "042", list(zip("defg", [f"E{west}"] * 2 + [f"N{north}"] * 2, strict=True))
        yield "167", [W, *heading]
        if chance.random() < 0.16:
            yield "202", [("a", f"Sous cette vedette, on trouve les documents sur {self._name()}")]
        yield from self._link_fields(rank)
        for name in sorted(self._name() for _ in range(chance.choice([0, 0, 1, 2, 3, 5]))):
            language = chance.choice(["...", "...", "ger", "lat", "rus"])
            yield "467", [("w", f"....b.{language}."), ("a", name), heading[1]]
        for topic in self._topics():
            named = [("a", f"Sujet {topic}"), ("y", "France")]
            yield "502", [("3", str(FIRST_TOPIC + topic)), W, *named]
        if chance.random() < 0.84:
            yield "600", [("a", self._note())]
        sources = [*chance.sample(SOURCES, chance.randint(1, 3)), self._book()]
        yield "610", [("a", source) for source in sources]
        if chance.random() < 0.8:
            day = f"{chance.randint(2005, 2024)}-0{chance.randint(1, 9)}-{chance.randint(10, 28)}"
            yield "610", [("a", "Wikipédia"), ("u", "http://fr.wikipedia.org"), ("d", day)]
        if chance.random() < 0.24:
            yield "611", [("a", f"Laval RVM (en ligne), 2011-06-27 : {self._name()}")]
        if chance.random() < 0.99:
            yield "620", [("a", f"{heading[0][1]} (France)"), ("v", "LCSH (en ligne), 2011-06-27")]
        yield "624", [("a", "944" if heading[-1][0] == "z" else "912")]
        if chance.random() < 0.58:
            yield "624", [("a", "914")]

    def record(self, rank: int) -> str:
        number = str(FIRST_NUMBER + rank)
        use = "210" if self.headings[rank][-1][0] in "xz" else "200"
        controls = {
            "001": frbnf(number),
            "003": f"http://catalogue.bnf.fr/{ark(number)}",
            "008": f"{'830131110627':61}{use} ",
        }
        return as_xml("00000c0 am22000002  45  ", controls, self.fields(rank))

    def _marc21_heading(self, rank: int) -> Subfields:
        head, *rest = read_heading("167", self.headings[rank]).components()
        return [("a", spell(head)), *(("xy"[c[0].kind == "period"], spell(c)) for c in rest)]

    def _marc21_fields(self, rank: int) -> Iterator[Field]:
        yield "010", [("a", f"sh{FIRST_NUMBER + rank}")]
        yield "040", [("a", "DLC"), ("b", "eng"), ("c", "DLC")]
        yield "151", self._marc21_heading(rank)
        for _ in range(self.random.choice([0, 0, 1, 2])):
            yield "451", [("a", f"{self._name()} (France)")]
        # Both ends of each link are stated, with a full URI, so that mc2skos keeps them all.
        for tag, target in sorted(self.links[rank]):
            kind = [("w", "g" if tag == "502" else "h")] if tag != "301" else []
            uri = f"{LCSH}sh{FIRST_NUMBER + target}"
            yield "551", [*kind, *self._marc21_heading(target), ("0", uri)]
        yield "670", [("a", f"Work cat.: {self._book()}"), ("b", f"p. 3 ({self._note()[:90]})")]
        if self.random.random() < 0.9:
            yield "670", [("a", self.random.choice(SOURCES)), ("b", f"({self._name()})")]

    def marc21_record(self, rank: int) -> str:
        controls = {
            "001": f"sh{FIRST_NUMBER + rank}",
            "003": "DLC",
            "005": "20110627120000.0",
            "008": "860211|| anannbabn          |a ana      ",
        }
        return as_xml("00000cz  a2200000n  4500", controls, self._marc21_fields(rank))


class WholeGenerator(Generator):
    """Places, then about three times as many topics in a deep hierarchy with several parents."""

    def __init__(self, count: int, seed: int = 1) -> None:
        self.places = count * REAL_SIZE // WHOLE_SIZE
        super().__init__(self.places, seed)
        self.topics = 0  # no stubs: the topics above the places have records
        chance, topics = self.random, range(self.places, count)
        # Each level is wider than the one above it.
        ends = [round(len(topics) * (level / LEVELS) ** 3) + level for level in range(LEVELS + 1)]
        levels = [topics[start:end] for start, end in pairwise(ends)]
        for above, level in pairwise([range(0), *levels]):
            for rank in level:
                self.headings.append(self._topic())
                for parent in self._parents(above, (rank - level.start) / len(level)):
                    self._link("502", rank, "302", parent)
                if above and chance.random() < 0.3:
                    self._link("301", rank, "301", chance.randrange(self.places, rank))
        for rank in range(self.places):
            if chance.random() < 0.5:
                self._link("502", rank, "302", chance.choice(topics))
        # A few cycles, each through a topic and one of its parents.
        for rank in levels[LEVELS // 2][::2000]:
            parent = next(target for tag, target in self.links[rank] if tag == "502")
            self._link("502", parent, "302", rank)

    def _topic(self) -> Subfields:
        roll, name = self.random.random(), f"{self._name()} {self._name().lower()}"
        if roll < 0.3:
            return [("a", name), ("x", "Histoire") if roll < 0.15 else ("y", "France")]
        return [("a", name), *[("g", "art")] * (roll > 0.85)]

    def _parents(self, above: range, position: float) -> set[int]:
        """Choose up to three, most of them near one another, and some in a far branch."""
        chance = self.random
        count = chance.choice([1, 1, 1, 2, 2, 3]) if above else 0
        spots = [position, *(chance.gauss(position, chance.choice([0.002, 0.3])) for _ in "ab")]
        return {above[int(spot % 1 * len(above))] for spot in spots[:count]}

    def fields(self, rank: int) -> Iterator[Field]:
        return super().fields(rank) if rank < self.places else self._topic_fields(rank)

    def _topic_fields(self, rank: int) -> Iterator[Field]:
        chance, heading = self.random, self.headings[rank]
        yield "166", [W, *heading]
        if chance.random() < 0.2:
            yield "202", [("a", f"Sous cette vedette, on trouve les documents sur {self._name()}")]
        yield from self._link_fields(rank)
        for name in sorted(self._name() for _ in range(chance.choice([0, 1, 1, 2, 3, 5]))):
            yield "466", [W, ("a", f"{name} {heading[0][1].lower()}")]
        if chance.random() < 0.75:
            yield "610", [("a", chance.choice(SOURCES)), ("a", self._book())]
        uri = f"{LCSH}sh{FIRST_NUMBER + rank}"
        yield "622", [("a", heading[0][1]), ("v", "LCSH"), ("u", uri), ("d", "2021-06-27")]
        yield "624", [("a", chance.choice(["300", "570", "700", "800"]))]


def as_xml(leader: str, controls: dict[str, str], fields: Iterable[Field]) -> str:
    lines = ["<record>", f"  <leader>{leader}</leader>"]
    lines += [
        f'  <controlfield tag="{tag}">{text}</controlfield>' for tag, text in controls.items()
    ]
    for tag, subfields in fields:
        lines.append(f'  <datafield tag="{tag}" ind1=" " ind2=" ">')
        lines += [f'    <subfield code="{c}">{escape(text)}</subfield>' for c, text in subfields]
        lines.append("  </datafield>")
    return "\n".join([*lines, "</record>\n"])


def write(count: int, path: Path, *, marc21: bool = False, whole: bool = False) -> Path:
    generator = (WholeGenerator if whole else Generator)(count)
    namespace = "http://www.loc.gov/MARC21/slim" if marc21 else "info:lc/xmlns/marcxchange-v2"
    with path.open("w", encoding="utf-8") as file:
        file.write(f'<collection xmlns="{namespace}">\n')
        file.writelines(map(generator.marc21_record if marc21 else generator.record, range(count)))
        file.write("</collection>\n")
    return path


if __name__ == "__main__":
    variety = sys.argv[3:]
    write(int(sys.argv[1]), Path(sys.argv[2]), marc21="marc21" in variety, whole="whole" in variety)
