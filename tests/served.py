"""A vocabulary for the server's tests: the sample, homonyms, a cycle, a hub and hostile text."""

from catalogues import AUTHORITIES
from helpers import link, place, unimarc, uri
from rameau_skos import SAMPLE

HOSTILE = "</script><img src=x onerror=alert(1)>&amp {{ 7*7 }}"
TOWNS = (
    *("Saint-Omer $g Pas-de-Calais", "Sainte-Foy $g Landes", "Mont-Dore $g Puy-de-Dôme"),
    *("Crest $g Drôme", "Reims $g Marne", "Bourg-la-Reine $g Hauts-de-Seine"),
)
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
    + place(37, "Givet $g Ardennes", link("502", 31, "Anneau A"))
    + place(38, "Givet $g Ardennes")
    + "".join(place(n, heading) for n, heading in enumerate(TOWNS, 60))
    + "".join(place(1000 + n, f"Zut {n}", link("502", 35, "Zone")) for n in range(310))
)
# The first has numbers of the BnF that make no match. The second's PPN is also Lascaux's number.
IDREF_RECORDS = unimarc(
    "027244520", "Lutetia", "035 ## $aFRBNF152821565", "035 ## $zFRBNF11932931"
) + unimarc("119342677", "Sosie")
LASCAUX, MISTYPED = ["Lascaux, Grotte de (Dordogne)"], "mistyped"
# What is typed, and the headings that the server and the static site must both give for it.
# Those that are only close have a "~".
SEARCHES = [
    ("QUEB", ["Québec (Canada)", "Québec (Canada ; province)"]),
    ("dordo lasc", LASCAUX),
    ("girona", ["Gérone (Espagne)"]),
    ("cudsko", ["Peïpous, Lac"]),
    ("givet", ["Givet (Ardennes)"] * 2),
    ("  ", []),
    ("zzzz", []),
    ("11934267", LASCAUX),
    ("frbnf 119342677", LASCAUX),
    ("(FrPBN)FRBNF119342677", LASCAUX),
    ("119342678", LASCAUX),
    ("bnf:cb119342678", LASCAUX),
    ("ark:/12148/cb119342678", LASCAUX),
    ("<http://data.bnf.fr/ark:/12148/cb119342678>", LASCAUX),
    ("https://data.bnf.fr/fr/11934267/lascaux__grotte_de__dordogne_/", LASCAUX),
    ("119521541", ["Sarre (cours d'eau)"]),
    ("119342677", ["Sosie", *LASCAUX]),
    ("cb13561393k", ["Brabant flamand (Belgique)"]),
    ("90000016", ["Ancien"]),
    ("90000099", ["Paris (France)"]),
    ("PPN 02726470x", ["France"]),
    ("27244520", ["Lutetia"]),
    ("https://www.idref.fr/027244520", ["Lutetia"]),
    ("FRBNF119329313", ["Lutetia"]),
    ("15282156", ["Lutetia"]),
    ("80000001", []),
    ("ark:/12148/cb11934267", LASCAUX),
    ("https://catalogue.bnf.fr/ark:%2F12148%2Fcb119342678", LASCAUX),
    ("FRBNF 119 342\u00a0677", LASCAUX),
    ("« 11934267 ».", LASCAUX),
    ("https://www.idref.fr/027244520.rdf", ["Lutetia"]),
    ("027 244 520.", ["Lutetia"]),
    ("http://127.0.0.1:8000/fr/concept/cb119342678", LASCAUX),
    ("file:///C:/site/en/concept/027244520.html#content", ["Lutetia"]),
    ("Reims, France", ["Reims (Marne)"]),
    ("aix france", ["Aix (Nord)"]),
    ("Aix, Espagne", []),
    ("St Omer", ["Saint-Omer (Pas-de-Calais)"]),
    ("omer st", ["Saint-Omer (Pas-de-Calais)"]),
    ("St-Omer, France", ["Saint-Omer (Pas-de-Calais)"]),
    ("Mt Dore", ["Mont-Dore (Puy-de-Dôme)"]),
    ("montdore", ["Mont-Dore (Puy-de-Dôme)"]),
    ("Ste Foy", ["Sainte-Foy (Landes)"]),
    ("Brest", ["~Crest (Drôme)"]),
    ("Rein", ["Bourg-la-Reine (Hauts-de-Seine)", "~Reims (Marne)"]),
    ("027 244 521", MISTYPED),
    ("cb13561395k", MISTYPED),
    ("FRBNF119342676", MISTYPED),
    ("027244521", MISTYPED),
    ("https://www.idref.fr/027244521", MISTYPED),
]


def shown(answer):
    """Put an answer of /search as SEARCHES has it."""
    labels = ["~" * found["near"] + found["label"] for found in answer["results"]]
    return MISTYPED if answer["mistyped"] else labels


def name(n):
    return uri(n).rpartition("/")[2]
