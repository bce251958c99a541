"""Made-up authorities and bibliographic records, and a way to link the two."""

import json
import tempfile
from pathlib import Path
from typing import NamedTuple

import rdflib
from click.testing import CliRunner, Result
from rdflib import DCTERMS

from helpers import MADS, RS, marc21, number, place
from rameau_skos._cli.commands import cli

BOOK = rdflib.URIRef("https://example.org/book/1")
ANYWHERE, HEAD_ONLY = "830131110627 200", "830131110627 210"
PERIOD = "$z +* 1808......- 1815......+:1808-1815:"
AUTHORITIES = "".join(
    [
        place(1, "France", "017 $a 02726470X $o Sudoc", fixed="830131110627 203"),
        place(2, "Vienne $g Autriche", "467 $w....b.ger.$a Wien $g Autriche", "467 $a Vienne"),
        place(3, "Vienne $g Isère"),
        place(4, "Vienne $g France"),
        place(5, "Vienne $g France $g cours d'eau"),
        place(6, "Québec $g Canada"),
        place(7, "Québec $g Canada $g province"),
        place(8, "Paris $g France", "467 $a Lutèce", "996 $a 90000099"),
        place(
            9,
            "Paris $g France $x Tour Eiffel",
            "467 $a Eiffel $o Tour $g Paris, France",
            fixed=HEAD_ONLY,
        ),
        place(10, "Histoire", tag="166", fixed="830131110627 220"),
        place(11, "+* 1700......- 1799......+:18e siècle:", tag="168"),
        place(12, "Relations extérieures", tag="166", fixed="830131110627 221"),
        place(13, "À l'étranger", fixed="830131110627 220"),
        place(14, "Lieux-dits", "200 $a Voir aux noms des lieux"),
        place(15, f"Naples $g Royaume {PERIOD} $g Joachim Murat", f"467 $a Naples {PERIOD}"),
        place(16, "Ancien", "000 00000d0 am22000002  45  "),
        place(17, "Sarre $o Vallée de la", "467 $a Saartal", "502 $3 90000098 $a Vallées"),
        place(18, "France $z +* 1958......- 9900......+:1958-....:"),
        place(19, "Loiré $g Maine-et-Loire"),
        place(20, "Loire $g Maine-et-Loire"),
        place(21, "Paris $g Tex."),
        place(22, "Whitefish $g Mont."),
        place(23, "Exmouth $g GB"),
        place(24, "Grande-Bretagne", "467 $a United Kingdom", "467 $a Great Britain"),
        place(25, "Rome"),
        place(26, "Europe"),
        place(27, "Makalu $g mont"),
    ]
)
LC_PLACES = "".join(
    marc21(f"n790000{n:02}", *fields)
    for n, *fields in [
        (1, "Pennsylvania", "781 #0 $zPennsylvania"),
        (2, "Lebanon", "781 #0 $zLebanon"),
        (3, "Lebanon (Pa.)", "451 ## $aSteitztown (Pa.)", "781 #0 $zPennsylvania$zLebanon"),
        (4, "Lancaster (Pa.)", "781 #0 $zPennsylvania$zLancaster"),
        (5, "Washington (State)", "781 #0 $zWashington (State)"),
        (6, "Spokane (Wash.)", "781 #0 $zWashington (State)$zSpokane"),
        (7, "Sri Lanka", "451 ## $aSerendib", "451 ## $aTaprobane (Island)", "451 ## $aCeyl."),
        (8, "Colombo (Sri Lanka)", "781 #0 $zSri Lanka$zColombo"),
        (9, "Georgia (Republic)", "451 ## $aGeorgia", "781 #0 $zGeorgia (Republic)"),
        (10, "Atlanta (Ga.)", "781 #0 $zGeorgia$zAtlanta"),
        (
            11,
            "Silver Lake (Barron County, Wis.)",
            "781 #0 $zWisconsin$zSilver Lake (Barron County)",
        ),
        (12, "Tacoma (Wash.)", "451 ## $aCommencement City (Wash.)"),
        (13, "Burma$xHistory$y1988-", "451 ## $aMyanmar$xHistory$yJunta"),
        (14, "Lebanon$xHistory", "451 ## $aLiban$xHistory"),
        (15, "Halifax Co.", "451 ## $aOld Halifax"),
        (16, "Area A"),
    ]
)


def book(*fields, n=1):
    """In UNIMARC."""
    lines = ["LDR 00000cam  2200000   450 ", f"001 {n}", f"200 1# $aTitre {n}", *fields]
    return "\n".join(lines) + "\n\n"


def bnf_book(*fields, kind="a"):
    """In INTERMARC."""
    lines = [f"LDR 00000c0 m 2200000   45{kind} ", "001 1", "245 1# $aLe |titre", *fields]
    return "\n".join(lines) + "\n\n"


def marc21_book(*fields):
    lines = ["LDR 00000nam a2200000 i 4500", "001 1", "245 10 $aLe titre /$cmoi.", *fields]
    return "\n".join(lines) + "\n\n"


def by(n):
    return f"$3{number(n)}"


class Outcome(NamedTuple):
    result: Result
    dump: bytes
    report: dict
    marc: bytes
    changes: str

    @property
    def graph(self):
        return rdflib.Graph().parse(data=self.dump, format="nt")

    @property
    def subjects(self):
        return set(self.graph.objects(None, DCTERMS.subject))

    @property
    def subdivision_places(self):
        return set(self.graph.objects(None, RS.subdivisionPlace))

    @property
    def rules(self):
        return sorted(finding["rule"] for finding in self.report["findings"])

    def parts(self, *verbs):
        """Those of each heading in order, each with these properties."""
        g = self.graph
        verbs = verbs or (MADS.authoritativeLabel, RS.authority, RS.linkedBy)
        headings = [
            sorted(g.objects(node, RS.component), key=lambda part: g.value(part, RS.rank))
            for node in sorted(
                set(g.objects(None, RS.placeSubject)),
                key=lambda node: g.value(node, MADS.authoritativeLabel),
            )
        ]
        return [
            tuple(_plain(g.value(part, verb)) for verb in verbs) for h in headings for part in h
        ]


def _plain(term):
    if isinstance(term, rdflib.URIRef):
        return term.fragment or term
    return term and str(term)


def linked(catalogue, *flags, authorities=AUTHORITIES):
    """Each of the two is text, bytes or a path."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = []
        for stem, source in (("books", catalogue), ("places", authorities)):
            paths.append(source if isinstance(source, Path) else folder / stem)
            if not isinstance(source, Path):
                paths[-1].write_bytes(source.encode() if isinstance(source, str) else source)
        outputs = [folder / stem for stem in ("out.nt", "report.json", "back", "back.changes.csv")]
        arguments = [
            *("link", paths[0], "--authorities", paths[1]),
            *("-o", outputs[0], "--report", outputs[1], "--write-marc", outputs[2]),
            *("--uri-template", "https://example.org/book/{id}", *flags),
        ]
        result = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
        dump, report, marc, changes = (p.read_bytes() if p.exists() else b"" for p in outputs)
        return Outcome(result, dump, json.loads(report or "{}"), marc, changes.decode("utf-8-sig"))
