"""A made-up GeoNames dump, for the made-up places.

The dump has a million rows for 65,000 places. As in the real one, about 40% are populated places,
and most rows have no other name while a few have dozens, in several scripts.
"""

import random
from collections.abc import Iterator
from pathlib import Path

import generate
from rameau_skos._support.resources import code_list

ROWS_FOR_A_PLACE = 1_000_000 / 65_000
FEATURES = {"P PPL": 40, "H STM": 12, "H LK": 6, "T MT": 8, "T VAL": 3, "S FRM": 10, "S CSTL": 1}
FEATURES |= {"S HTL": 10, "A ADM4": 4, "L LCTY": 6}
CODES = {"Vallée de": "T VAL", "Château de": "S CSTL", "Lac de": "H LK", "Grotte de": "S CAVE"}
COUNTRIES = {"Italie": "IT", "Espagne": "ES", "France": "FR"}
CYRILLIC = str.maketrans("abeiklmnoprstuvz", "абеиклмнопрстувз")


def rows(places: int) -> Iterator[str]:
    generator, chance = generate.Generator(places), random.Random(2)
    departements = {row["name"]: row["code"] for row in code_list("departements")}
    codes = list(departements.values())

    def name() -> str:
        return "".join(chance.choices(generate.SYLLABLES, k=chance.randint(3, 5))).capitalize()

    def row(own: str, feature: str, country: str, departement: str, population: int) -> str:
        count = chance.choices([0, 1, 3, 8, 40], [50, 25, 17, 7, 1])[0]
        others = [name().translate(CYRILLIC) if n % 3 == 2 else name() for n in range(count)]
        position = (f"{chance.uniform(42, 51):.5f}", f"{chance.uniform(-4, 8):.5f}")
        divisions = (
            "11",
            departement,
            f"{departement}1",
            f"{departement}{chance.randint(100, 999)}",
        )
        cells = (own, own, ",".join(others), *position, *feature.split(), country, "", *divisions)
        return "\t".join([*cells, str(population), "", "100", "Europe/Paris", "2020-01-01"])

    known = [dict(heading) for heading in generator.headings if heading[-1][0] == "g"]
    for parts in known:
        feature = CODES.get(parts["o"], "V FRST") if "o" in parts else "P PPL"
        own = f"{parts.get('o', '')} {parts['a']}".strip()
        country, code = COUNTRIES.get(parts["g"], "FR"), departements.get(parts["g"], "")
        yield row(own, feature, country, code, chance.randint(100, 9000))
    for _ in range(round(places * ROWS_FOR_A_PLACE) - len(known)):
        [feature] = chance.choices(list(FEATURES), list(FEATURES.values()))
        country = chance.choice(["FR", "FR", "IT", "ES", "DE", "US"])
        yield row(name(), feature, country, chance.choice(codes), 0)


def rows_of_one_name(count: int) -> Iterator[str]:
    """Yield hamlets, villages and communes of the name that `hard_files.one_heading` has."""
    for rank in range(count):
        feature = "A\tADM4" if rank > count * 0.9 else "P\tPPL"
        place = f"Bourgaaaaaa\tBourgaaaaaa\t\t{40 + rank % 97 / 10}\t{rank % 89 / 10}\t{feature}"
        commune = f"{rank % (count // 3):05}"
        yield f"{place}\tFR\t\t24\t18\t181\t{commune}\t0\t\t100\tEurope/Paris\t2020-01-01"


def write(rows: Iterator[str], path: Path) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{number}\t{row}\n" for number, row in enumerate(rows, 1))
    return path
