"""A made-up UNIMARC catalogue, whose subjects cite the made-up places."""

import random
from pathlib import Path

import generate
from rameau_skos._marc.dialects.intermarc.headings import read_heading
from rameau_skos._model.heading import spell

PLACES = 65_000
# The BnF's 258 real UNIMARC records have on average 27 fields, 1.6 kB and half a 607.
FILLER = [
    ("010", "a2-07-036002-4|bbr.|d12 EUR"),
    ("020", "aFR|b00412345"),
    ("100", "a20040102d2003    m  y0frey50      ba"),
    ("101", "afre"),
    ("102", "aFR"),
    ("105", "aa   z   000y0"),
    ("106", "ar"),
    ("205", "aNouvelle édition revue et augmentée"),
    ("210", "aParis|cÉditions du Quai|d2003|e53-Mayenne|gImprimerie du Centre"),
    ("215", "a1 vol. (312 p.)|cill. en coul., cartes|d24 cm"),
    ("225", "aMémoire des villes et des campagnes|x1234-5678|v42"),
    ("300", "aTextes issus d'un colloque, réunis et présentés à l'occasion d'une exposition"),
    ("320", "aBibliogr. p. 301-308. Index des noms de lieux et de personnes"),
    ("410", "034229875|tMémoire des villes et des campagnes|x1234-5678|v42"),
    ("606", "311932496|aArchitecture|311934444|xHistoire|311975999|z19e siècle|2rameau"),
    ("676", "a944.081|v22"),
    ("700", "312345678|aAuteur|bPrénom|f1950-....|4070"),
    ("702", "312345679|aPréfacier|bPrénom|f1940-2010|4080"),
    ("801", "aFR|bBNF|c20040102|gAFNOR|2intermrc"),
    ("995", "kFR-751131010:2004-12345|a2004-12345|bTolbiac, magasin"),
]


def subject(places: generate.Generator, chance: random.Random) -> str:
    # A few places have most of the documents, and the tail is long.
    rank = int(PLACES * chance.random() ** 4)
    components = read_heading("167", places.headings[rank]).components()
    codes = ["a", *("z" if parts[0].kind == "period" else "x" for parts in components[1:])]
    subfields = [code + spell(parts) for code, parts in zip(codes, components, strict=True)]
    has_numbers = chance.random() < 0.5
    subfields[:0] = [f"3{generate.FIRST_NUMBER + rank}"] * has_numbers
    for _ in range(chance.choice([0, 0, 1, 1, 2])):
        topic = int(2000 * chance.random() ** 4)
        subfields += [*[f"3{generate.FIRST_TOPIC + topic}"] * has_numbers, f"xSujet {topic}"]
    return "|".join(subfields + ["2rameau"] * (chance.random() < 0.8))


def record(rank: int, subjects: list[str]) -> bytes:
    fields = [*FILLER, ("200", f"aHistoire n° {rank}|bTexte imprimé|fpar un auteur")]
    fields += [("607", text) for text in subjects]
    data = [("001", str(rank))]
    data += [(tag, "  " + f"|{text}".replace("|", "\x1f")) for tag, text in sorted(fields)]
    directory = body = b""
    for tag, text in data:
        content = text.encode() + b"\x1e"
        directory += b"%s%04d%05d" % (tag.encode(), len(content), len(body))
        body += content
    base = 25 + len(directory)
    return b"%05dcam  22%05d   450 %s\x1e%s\x1d" % (base + len(body) + 1, base, directory, body)


def write(count: int, path: Path) -> Path:
    places, chance = generate.Generator(PLACES), random.Random(1)
    with path.open("wb") as file:
        for rank in range(count):
            subjects = [subject(places, chance) for _ in range(chance.choice([0, 0, 0, 1, 1, 2]))]
            file.write(record(rank, subjects))
    return path
