"""Records, and what each named query finds in them."""

from rdflib import DCTERMS

from helpers import link, place, uri

HOSTILE = '=A" } \\u0022 . ?s ?p ?o #'
RECORDS = (
    place(1, "France", "620 $a France $v LC Authorities, 2011-01", "624 $a 912", "611 $a SECRET")
    + place(
        2, "Ain $g France", link("502", 1, "France"), "467 $a Département de l'Ain", "467 $a Double"
    )
    + place(
        3, "Dombes $g Ain", link("502", 2, "Ain $g France"), "620 1 $a Pas d'équivalent $v LCSH"
    )
    + place(4, "France $z +* 1789......- 1799......+:1789-1799:")
    + place(5, "France $z +* 1958......- 9900......+:1958-....:", "467 $a Double")
    + place(6, "Troie $g ville ancienne", f"467 $a {HOSTILE}")
)
# As link writes them. Documents 11 and 12 are about Dombes, 13 about a period, 14 about Troy.
LINKS = "".join(
    f"<{uri(document)}> a <{DCTERMS.BibliographicResource}> ; <{DCTERMS.subject}> <{uri(n)}> .\n"
    for document, n in ((11, 3), (12, 3), (13, 4), (14, 6))
)
# The records that each named query finds.
ANSWERS = [
    ("by-label", "label=DÉPARTEMENT de", [2]),
    ("by-label", f"label={HOSTILE}", [6]),
    ("ancestors", "place=Dombes (Ain)", [1, 2]),
    ("descendants", "place=90000001", [2, 3]),
    ("places-within", "place=France", [2, 3]),
    ("by-country", "country=FR", [1, 2, 3, 4, 5]),
    ("periods", "place=FRBNF900000016", [4, 5]),
    ("periods-in-year", "year=1799", [4]),
    ("periods-in-year", "year=2020", [5]),
    ("by-domain", "domain=912", [1]),
    ("by-kind", "kind=ancient-city", [6]),
    ("without-lc-equivalent", None, [2, 3, 4, 5, 6]),
    ("documents-about", "place=France", [11, 12, 13]),
    ("documents-about", "place=Dombes (Ain)", [11, 12]),
    ("most-used-places", None, [3, 4, 6]),
]
