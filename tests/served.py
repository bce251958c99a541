"""A vocabulary for the server's tests: the sample, homonyms, a cycle, a hub and hostile text."""

from catalogues import AUTHORITIES
from helpers import link, place, uri
from rameau_skos import SAMPLE

HOSTILE = "</script><img src=x onerror=alert(1)>&amp {{ 7*7 }}"
RECORDS = (
    SAMPLE.read_text("utf-8")
    + "\n\n"
    + AUTHORITIES.replace("Sarre", "Sure").replace("Saartal", "Sauertal")
    + place(31, "Anneau A", link("502", 32, "Anneau B"))
    + place(32, "Anneau B", link("502", 31, "Anneau A"))
    + place(
        33,
        f"Piège {HOSTILE}",
        f"467 $a Variante {HOSTILE}",
        f"600 $a {HOSTILE}",
        "610 $a Source $u javascript:alert(1) $a Autre $u ftp://example.org/a",
        "611 $a SECRET",
        link("502", 31, "Anneau A"),
    )
    + place(
        34,
        "Aix $g Nord",
        "042 $d E0031700 $e E0031700 $f N0503000 $g N0503000",
        "467 $a Service des eaux",
        link("502", 35, "Zone"),
    )
    + place(35, "Zone", link("502", 1, "France"))
    + place(36, "France $z +* 1789......- 1799......+:1789-1799: $g Révolution")
    + "".join(place(1000 + n, f"Zut {n}", link("502", 35, "Zone")) for n in range(310))
)


def name(n):
    return uri(n).rpartition("/")[2]
