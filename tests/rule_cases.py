"""For each rule: inputs on which it fires, and near misses on which it must not.

A finding's focus is record 1, or :a in Turtle, unless FOCUS says otherwise.
"""

from helpers import W, link, number, place, unimarc, uri
from rameau_skos._model.identifiers import ark

PREFIXES = """
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rs: <https://w3id.org/rameau-skos/def#> .
@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
A = "http://example.org/a"
Z = "$z +* 1870......- 1871......+:1870-1871:"
LC = "$v LCSH (en ligne), 2011-06-27"
SCHWEIZ = f"$3{number(2)}$8gerger$aSchweiz"
REFERENCE = "830131110627"


def ttl(text):
    return PREFIXES + text


def one(heading, *fields, codes="200", **options):
    options.setdefault("fixed", f"830131110627 {codes}")
    return place(1, heading, *fields, **options)


def having(*fields):
    return one("Nom", *fields)


def variants(*names, tag="467"):
    return [f"{tag} {W}$a {name}" for name in names]


def domains(*codes):
    return [f"624 $a {code}" for code in codes]


def groupings(*headings):
    return having(*(link("502", n, heading) for n, heading in enumerate(headings, 2)))


TWINS = ':a skos:prefLabel "A"@fr ; skos:inScheme :s . :b skos:prefLabel "A"@fr ; skos:inScheme '
CASES = {
    "pref-label-missing": (
        [ttl(':a a skos:Concept ; skos:altLabel "A"@fr .')],
        [ttl(':a a skos:Concept ; skos:prefLabel "A"@fr .')],
    ),
    "pref-label-repeated": (
        [ttl(':a skos:prefLabel "A"@fr, "B"@FR .'), ttl(':a skos:prefLabel "A", "B" .')],
        [ttl(':a skos:prefLabel "A"@fr, "B"@en, "C" .')],
    ),
    "pref-label-shared": (
        [ttl(TWINS + ":s ."), ttl(TWINS + ":other . :s skos:hasTopConcept :b .")],
        [
            ttl(TWINS + ":other ."),
            ttl(TWINS + ":s ; rs:stub true ."),
            ttl(TWINS + ":s ; a skos:Collection ."),
            ttl(TWINS + ":s ; a skos:OrderedCollection ; skos:memberList ( :a ) ."),
            ttl(TWINS + ":s ; owl:deprecated true ."),
            ttl(TWINS + ":s ; skos:exactMatch :a ."),
            ttl(TWINS + ":s ; skos:exactMatch :c . :a skos:exactMatch :c ."),
        ],
    ),
    "label-overlap": (
        [
            ttl(':a skos:prefLabel "A"@fr ; skos:altLabel "A"@fr .'),
            ttl(':a skos:altLabel "A"@fr ; skos:hiddenLabel "A"@fr .'),
        ],
        [ttl(':a skos:prefLabel "A"@fr ; skos:altLabel "A"@es, "a"@fr .')],
    ),
    "label-malformed": (
        [
            ttl(f":a skos:altLabel {text} .")
            for text in ('""', '" A"', r'"A\n"', r'"A\u0085B"', ":b")
        ],
        [ttl(':a skos:altLabel "Łódź à 長崎 𠀀"@fr .')],
    ),
    "language-tag-missing": (
        [
            ttl(':a a skos:Concept ; skos:scopeNote "A" .'),
            ttl(':a skos:prefLabel "A"^^rdf:langString .'),
        ],
        [
            ttl(':a skos:prefLabel "A"@ru-Latn ; skos:note :n ; skos:notation "1" .'),
            ttl(':a a skos:Concept ; skos:changeNote "2020-01-31"^^xsd:date ; skos:note 1 .'),
        ],
    ),
    "self-link": (
        [ttl(":a skos:related :a ."), having(link("502", 1, "Nom"))],
        [ttl(":a skos:related :b ; skos:exactMatch :a .")],
    ),
    "hierarchy-cycle": (
        [ttl(":a skos:broader :b . :a skos:narrower :b . :c skos:broader :a .")],
        [ttl(":a skos:broader :a, :b, :c . :b skos:broader :d . :d skos:narrower :c .")],
    ),
    "related-in-hierarchy": (
        [ttl(":a skos:broader :b . :c skos:narrower :b ; skos:related :a .")],
        [ttl(":a skos:broader :c ; skos:related :b . :b skos:broader :c .")],
    ),
    "broader-redundant": (
        [ttl(":a skos:broader :b, :d . :c skos:narrower :b ; skos:broader :d .")],
        [ttl(":a skos:broader :b, :c . :b skos:broader :d . :c skos:broader :d .")],
    ),
    "inverse-missing": (
        [
            ttl(f":a skos:{name} :b . :b a skos:Concept .")
            for name in ("broader", "narrower", "related")
        ],
        [
            ttl(
                ":a skos:broader :b ; skos:related :c . :b skos:narrower :a . :c skos:related :a ."
            ),
            ttl(":a skos:broader :absent ."),
        ],
    ),
    "link-target-not-concept": (
        [ttl(':a skos:broader "B" .'), ttl(":a skos:related :b . :b a skos:Collection .")],
        [ttl(":a skos:broader :untyped .")],
    ),
    "link-to-deprecated": (
        [
            ttl(":a skos:broader :b . :b owl:deprecated true ."),
            having(link("502", 2, "B")) + place(2, "B", "000 d0 am22 2"),
        ],
        [ttl(":a skos:broader :b ; owl:deprecated true . :b owl:deprecated true .")],
    ),
    "mapping-clash": (
        [
            ttl(":a skos:exactMatch :b ; skos:relatedMatch :b ."),
            ttl(":a skos:exactMatch :b . :b skos:broadMatch :a ."),
        ],
        [ttl(":a skos:exactMatch :b ; skos:closeMatch :b ; skos:broadMatch :c .")],
    ),
    "top-concept-with-broader": (
        [ttl(":s skos:hasTopConcept :a . :b skos:narrower :a .")],
        [ttl(":a skos:topConceptOf :s ; skos:narrower :b .")],
    ),
    "scheme-missing": (
        [ttl(":a a skos:Concept .")],
        [ttl(":a a skos:Concept . :s skos:hasTopConcept :a .")],
    ),
    "text-garbled": (
        [
            ttl(':a skos:prefLabel "Orl\ufffdans"@fr .'),
            ttl(':a skos:prefLabel "A"@fr ; skos:note "OrlÃ©ans"@fr .'),
        ],
        [ttl(':a skos:prefLabel "SÃO PAULO"@pt ; skos:note "Château"@fr, :b .')],
    ),
    "skos-term-undefined": (
        [
            ttl(':a a skos:Concept ; skos:preflabel "A" .'),
            ttl(":a a skos:concept ; skos:inScheme :s . :b a skos:Concept ."),
        ],
        [ttl(':a a skos:Concept ; skos:historyNote "A" ; :preflabel "A" .')],
    ),
    "record-number-invalid": (
        [
            having().replace("FRBNF900000016", "FRBNF900000017"),
            having("003 FRBNF900000023"),
            having(f"003 http://catalogue.bnf.fr/{ark(number(2))}"),
        ],
        [having(f"003 https://catalogue.bnf.fr/{ark(number(1))}").replace("FRBNF", "FRBNF ")],
    ),
    "leader-code-invalid": (
        [having(f"000 {leader}") for leader in ("c4 am22 2", "c02am22 2", "c0 am22 1")],
        [*(having(f"000 c{status} am22 2") for status in "1269"), having()],
    ),
    "local-status-with-period": (
        [one(f"Nom {Z}", "000 c1 am22 2")],
        [one(f"Nom {Z}", "000 c0 am22 2"), having("000 c1 am22 2")],
    ),
    "fixed-field-invalid": (
        [
            *(one("Nom", codes=codes) for codes in ("100", "230", "202", "2001")),
            one("Nom", fixed="830229110627 200"),
            one("Nom", fixed="830131111327 200"),
            having().replace("008", "009"),
        ],
        [one("Nom", fixed="840229 223"), one("Nom", "200 $r Voir B", fixed=REFERENCE)],
    ),
    "head-use-mismatch": (
        [
            one(f"Nom {Z}"),
            one("Dune $g lieu imaginaire"),
            one("Paris $g France $x Tour Eiffel"),
            one("Nom $x Divisions politiques et administratives"),
            one("Suisse $x Cantons", codes="210"),
            one("Nom", codes="220"),
        ],
        [
            one(f"France $x Colonies {Z}", codes="210"),
            one("France $x Colonies $y Afrique"),
            one("France $x Colonies $x Histoire", codes="210"),
            one("À l'étranger", codes="220"),
        ],
    ),
    "geographic-subdivision-mismatch": (
        [one("Nom", codes="201"), one("Nom $x Histoire", codes="213")],
        [one("Nom $x Forces armées", codes="211"), one("Nom", codes="203")],
    ),
    "sudoc-number-invalid": (
        [having(f"017 $a {ppn} $o Sudoc") for ppn in ("102483532", "10248353")],
        [having("017 $a 102483531 $o Sudoc", "017 $a 02724623X $o Sudoc", "017 $a 1 $o Autre")],
    ),
    "general-reference-invalid": (
        [
            one("Nom", "000 c01am22 2", fixed=REFERENCE),
            one("Nom", "000 c0 am22 2", "200 $r Voir B", fixed=REFERENCE),
            one("Nom", "000 c01am22 2", "200 $r Voir B"),
            one("Nom", "000 c11am22 2", "200 $r Voir B", fixed=REFERENCE),
            one("Nom", "000 c01am22 2", "200 $r Employer B", fixed=REFERENCE),
        ],
        [
            one("Nom", "000 c01am22 2", "200 $r Voir B", fixed=REFERENCE),
            one("Nom", "200 $r Voir B", fixed=REFERENCE),
            having("000 c0 am22 2"),
        ],
    ),
    "empty-subfield": ([having("610 $a $a B")], [having("610 $a A $a B")]),
    "heading-repeated": ([having(f"167 {W}$a Autre")], [having(*variants("Autre"))]),
    "entry-element-invalid": (
        [one("Ébihens $o Île des $a Côtes-d'Armor"), having(f"466 {W}$x Histoire")],
        [one("Ébihens $o Île des $g Côtes-d'Armor")],
    ),
    "subfield-unknown": (
        [one("Nom $c France"), having(*variants("Autre $e famille"))],
        [one("Nom $g Israël $s dans la Bible", *variants("Autre $e famille", tag="466"))],
    ),
    "coded-form-invalid": (
        [having(f"467 {text}") for text in ("$a B", f"$a B {W}", "$w...b.....$a B", f"{W}.$a B")],
        [having(f"467 {W} $a B", f"502 $3 {number(2)} $w..2..b.....$a C")],
    ),
    "heading-language-coded": (
        [having().replace(W, "$w....b.fre.")],
        [having("467 $w....b.fre.$a Autre").replace(W, "$w....ba....")],
    ),
    "variant-language-unknown": (
        [having("467 $w....b.qqq.$a B")],
        [having("467 $w....b.grm.$a B", "467 $w....b.und.$a C", *variants("D"))],
    ),
    "laval-origin-on-simple-heading": (
        [having().replace(W, "$w..2.b....."), having("467 $w..2.b.....$a B")],
        [having("467 $w..2.b.....$a B $x Histoire", "466 $w..2.b.....$a C")],
    ),
    "non-latin-script": (
        [one("Moсква"), having(*variants("長崎")), having(*variants("Αθήνα"))],
        [one("Qumrān Łódź Việt Oʻahu Kalmykiâ n° 7 Ṣanʿāʾ")],
    ),
    "inversion-repeated": (
        [one("Égée $o Mer $o Îles de la")],
        [one("Égée $o Mer $x Nord $o Côte du")],
    ),
    "qualifier-forbidden": (
        [one("Loire $g France $g fleuve")],
        [one("Auray $o Rivière d' $g Morbihan", *variants("Loire $g fleuve"))],
    ),
    "qualifier-case": (
        [
            one("Naples $g royaume"),
            one("Liège $g principauté"),
            one("Liège $g Belgique $g Province"),
        ],
        [one("Naples $g Royaume", *variants("Québec $g Province"))],
    ),
    "watercourse-region": (
        [one("Adour $g France $g cours d'eau $g région")],
        [one("Annecy $g lac $g région")],
    ),
    "location-form": (
        [
            one(f"Nom $g {name}")
            for name in ("Grande-Bretagne", "Corée du Sud", "Essex, Californie")
        ],
        [
            one(f"Nom $g {name}")
            for name in ("GB", "Géorgie", "Ohio", "Porto Rico", "New York, N.Y.")
        ],
    ),
    "location-double": (
        [one("Rhône $g Suisse et France"), having(*variants("Pont $g Eure et Seine-Maritime"))],
        [one("Nom $g Eure-et-Loir"), one("Nom $g Trinité et Tobago"), one("Suisse et France")],
    ),
    "location-country-redundant": (
        [one("Clisson $g Loire-Atlantique, France"), one("Essex $g Mass. $g États-Unis")],
        [one("Ain $g France"), one("Nom $g Jura, Suisse"), one("Nom $g France $g nord")],
    ),
    "state-located": (
        [one("Guadeloupe $g France", codes="203"), one("Pise $g Toscane $g Duché")],
        [
            one("Corée $g République", codes="203"),
            one("Naples $g Italie"),
            unimarc(1, "Naples (Royaume ; Joachim Murat)$z1808-1815"),
        ],
    ),
    "imaginary-place-located": (
        [one("Nom $g Bretagne $g lieu imaginaire")],
        [one("Nom $g lieu imaginaire"), one("Nom $g France")],
    ),
    "period-invalid": (
        [
            one("Nom $z +* 1871......- 1870......+:1871-1870:"),
            one("Nom $z +* 18xx......- 1870......+:1870:"),
            having(*variants("B $z +* 1789/13/04- 1789/13/04+:1789:")),
            one("Nom $z +*-0330......--0550......+:Antiquité:"),
        ],
        [one("Nom $z 19e siècle"), one("Nom $z +*-0550......--0330......+:Antiquité:")],
    ),
    "period-key-mismatch": (
        [
            one("Nom $z +* 1870......- 1871......+:1870-1872:"),
            one("Nom $z +* 0550......- 0600......+:550-600 av. J.-C.:"),
            one("Nom $z +* 1989......- 2000......+:1989-....:"),
        ],
        [
            one("Nom $z +*-0550......--0330......+:550-330 av. J.-C.:"),
            one("Nom $z +* 1989......- 9900......+:1989-....:"),
            one("Nom $z +* 1800......- 1899......+:19e siècle:"),
        ],
    ),
    "inverted-variant-missing": (
        [one("Le Croisic"), one("L'Arcouest", *variants("Arcouest"))],
        [
            one("Le Croisic", *variants("Croisic $o Le")),
            one("Le Croisic $g Loire-Atlantique $g région"),
            one("La Roche-Courbon $o Château de"),
            one("Le Croisic $x Histoire"),
            one("Leipzig"),
        ],
    ),
    "natural-order-variant-missing": (
        [one("Garabit $o Viaduc de $g Cantal", *variants("Viaduc"), codes="210")],
        [
            one("La Roche $o Château de", *variants("Château de la Roche $g Ain"), codes="210"),
            one("Loire $o Vallée de la"),
            one("Brocéliande $o Forêt de", link("502", 2, "Mythes géographiques"), codes="210"),
        ],
    ),
    "variant-duplicate": (
        [having(*variants("B", "C", "B"))],
        [having(*variants("B"), "467 $w....b.ger.$a B")],
    ),
    "variant-equals-heading": (
        [having(*variants("Nom")), having("467 $w....b.fre.$a Nom")],
        [having("467 $w....b.spa.$a Nom")],
    ),
    "variant-repeated-from-base": (
        [
            one(f"Bénin {Z}", *variants(f"Dahomey {Z}")) + place(2, "Bénin", *variants("Dahomey")),
            one("Douro $o Vallée du $g Espagne", *variants("Duero $o Vallée du $g Espagne"))
            + place(2, "Douro $g cours d'eau", *variants("Duero $g cours d'eau")),
        ],
        [
            one(f"Bénin {Z}", *variants(f"Dahomey {Z}", "Dahomey français"))
            + place(2, "Bénin", *variants("Danxomè"))
        ],
    ),
    "variant-order": (
        [having(*variants("Saar", "Élbe")), having(*variants("Saintes", "Saint-Leu", tag="466"))],
        [
            having(
                *variants("Z", tag="466"), *variants("Élbe", "Latour $g Puy", "Latour d'A", "Lav")
            )
        ],
    ),
    "link-unidentified": (
        [having(f"502 $3 123 {W}$a B")],
        [having(f"502 {W}$a B", link("301", 3, "C")) + place(2, "B")],
    ),
    "link-not-reciprocal": (
        [
            having() + place(2, "B", link("502", 1, "Nom")),
            place(1, "Nom", tag="166") + place(2, "B", link("301", 1, "Nom")),
            having() + place(2, "B", link("302", 1, "Nom"), tag="166"),
        ],
        [
            having(link("502", 2, "B")) + place(2, "B", link("302", 1, "Nom")),
            having(link("502", 2, "B")) + place(2, "B", link("302", 1, "Nom"), tag="166"),
            having(link("502", 2, "B")),
        ],
    ),
    "link-duplicate": (
        [having(link("502", 2, "B"), link("502", 2, "C"))],
        [having(link("502", 2, "B"), link("301", 2, "B"))],
    ),
    "link-heading-stale": (
        [having(link("502", 2, "B")) + place(2, "B $g France", tag=tag) for tag in ("166", "167")],
        [
            having(link("502", 2, "B"), link("502", 3, "C"))
            + place(2, "B").replace(W, "$w..2.b.....")
        ],
    ),
    "link-heading-conflict": (
        [having(link("502", 9, "C")) + place(2, "Autre", link("301", 9, "B"))],
        [
            having(link("502", 9, "B")) + place(2, "Autre", link("301", 9, "B")),
            having(link("502", 9, "B"), link("301", 9, "C")) + place(9, "B"),
        ],
    ),
    "link-target-absent": (
        [having(link("502", 2, "B"))],
        [having(link("502", 2, "B")) + place(2, "B", tag="166")],
    ),
    "external-link-untyped": (
        [having(link("320", 2, "B"))],
        [having(f"320 $3 {number(2)} $9 110 $a B", link("301", 3, "C"))],
    ),
    "grouping-links-too-many": (
        [
            groupings(*(f"Cours d'eau $y {name}" for name in "ABCD")),
            groupings(*(f"{name} $x Antiquités" for name in "ABCD")),
            groupings(*(f"{name} $x Colonies $y Afrique" for name in "ABCD")),
        ],
        [groupings(*(f"Cours d'eau $y {name}" for name in "ABC"), "Lacs $y D", "E", "F")],
    ),
    "grouping-link-missing": (
        [one("Troie $g ville ancienne", link("301", 2, "B"))],
        [
            one("Troie $g ville ancienne", link("502", 2, "B")),
            one("Troie $g ville ancienne $x Porte"),
        ],
    ),
    "subdivided-hierarchy": (
        [one("Bavière $x Histoire", link("502", 2, "Allemagne $x Histoire"))],
        [
            one(
                f"Nom $x Histoire {Z}",
                link("502", 2, "Nom $x Histoire"),
                link("301", 3, "B $x Histoire"),
            )
        ],
    ),
    "period-outside-broader": (
        [
            one("Nom $z 1900-1950", link("502", 2, "Nom $z 1910-1999")),
            one(f"Nom {Z}", link("502", 2, "Nom $z +* 1871......- 1940......+:1871-1940:")),
            one(f"Nom {Z}")
            + place(2, "Nom $z +* 1852......- 1870......+:x:", link("302", 1, "Nom")),
        ],
        [one(f"Nom {Z}", link("502", 2, "Nom $z +* 1870......- 9900......+:1870-....:"))],
    ),
    "see-also-wording": ([having("300 $r Voir B")], [having("300 $r Voir aussi B")]),
    "indirect-use-note-missing": (
        [
            one("Troie $g ville ancienne", "202 $a Autre note"),
            one("Troie $g ville ancienne", fixed="830131200930 200"),
        ],
        [
            one("Troie $g ville ancienne", "202 $a Emploi indirect en subdivision"),
            one("Troie $g ville ancienne", fixed="830131201001 200"),
        ],
    ),
    "note-final-stop": (
        [having("600 $a Ville du Nord."), having("300 $r Voir aussi Charles V.")],
        [
            having(
                "600 $a Vers 9600 av. J.-C.",
                "600 $a Ponts, etc.",
                "600 $a Fin...",
                "600 $a Dans le Mass.",
                "202 $a Oui.",
            )
        ],
    ),
    "source-missing": (
        [having("612 $a B"), one("Ardèche $o Gorges de l'"), one("Lille $g Nord")],
        [
            having("610 $a B"),
            *map(
                one,
                ("Doubs $o Haute vallée du", "France $g nord-est", "B $g région", "B $x Histoire"),
            ),
            one("Nom", "200 $r Voir B", fixed=REFERENCE),
        ],
    ),
    "sources-too-many": ([having(*["610 $a B"] * 5)], [having(*["610 $a B $a C"] * 4)]),
    "source-url-invalid": (
        [having("610 $a B $u www.example.org"), having("612 $a B $u http://example.org (art. B)")],
        [having("610 $a B $u https://example.org/é?a=1#b")],
    ),
    "source-url-undated": (
        [having("610 $a B $u http://example.org $a C $d 2011-01-01")],
        [having("610 $a B $u http://example.org $d 2011-01-01 $a C")],
    ),
    "source-date-invalid": (
        [having(f"610 $a B $d {date}") for date in ("2011-02-30", "27/06/2011")],
        [having("610 $a B $d 2012-02-29 $a C $d 2005-01 $a D $d 1994")],
    ),
    "sources-order": (
        [having("610 $a BnF Service grec", "610 $a B")],
        [having("610 $a B", "610 $a BnF Service grec")],
    ),
    "laval-note-misplaced": (
        [
            one("Nom $x Histoire", "610 $a Laval RVM, 1995-02"),
            one(f"Nom {Z}", "612 $a B $a Laval, 1995"),
        ],
        [
            having("610 $a Laval RVM, 1995-02"),
            one("Rome $g Italie $x Palazzo Rospigliosi", "612 $a Laval RVM, 2001-07"),
            one(f"Laval $g Mayenne {Z}", "610 $a Histoire de Laval, 1990", "611 $a Laval RVM"),
        ],
    ),
    "divergence-note-order": (
        [having("611 $a FNPR 1", "611 $a Autre", "611 $a Laval RVM")],
        [having("611 $a Laval RVM", "611 $a FNPR 1")],
    ),
    "lc-cited-as-source": (
        [
            having(f"610 $a {name}, 2011")
            for name in ("LCSH", "LC Authorities", "LC online cat.", "LC catalogue")
        ],
        [having("610 $a ALCS, 2011", "612 $a LCSH, 1994-06")],
    ),
    "lc-equivalent-missing": (
        [having(), having("622 12 $a B $v RVMLaval")],
        [
            having(f"620 #1 $a Pas d'équivalent {LC}"),
            having("622 12 $a B $v RVMLaval", "622 11 $v LCSH"),
            one("Nom", "200 $r Voir B", fixed=REFERENCE),
        ],
    ),
    "lc-equivalents-order": (
        [
            having(f"620 $a B {LC}", f"620 $a A {LC}"),
            having(f"620 $a B, 1700 {LC}", f"620 $a A, 950 {LC}"),
        ],
        [
            having(f"620 $a A, 1700 {LC}", f"620 $a B, 1600 {LC}"),
            having(f"620 $a B, 950 {LC}", f"620 $a A, 1700 {LC}"),
            having(f"620 $a B, 550 B.C. {LC}", f"620 $a A, 330 B.C. {LC}"),
            having(f"620 $a B {LC} (tête de vedette)", f"620 $a A {LC} (subdivision)"),
        ],
    ),
    "lc-equivalent-malformed": (
        [
            having(f"620 {text}")
            for text in (
                "$a B $v GND, 2011-06-27",
                "$a B $v LCSH",
                f"#1 $a B {LC}",
                f"$a Pas d'équivalent {LC}",
                f"$a Sweden--History {LC}",
                f"$a B (May Subd Geog) {LC}",
            )
        ],
        [having("620 $a Sweden -- History $v LCSH, 2001-06", f"620 1 $a Pas d'équivalent {LC}")],
    ),
    "subdivision-categories-misplaced": (
        [having("621 $a Az"), one("À l'étranger", "621 $a Az", "621 $a Sgr")],
        [one("À l'étranger", "621 $a Az $a Sgr")],
    ),
    "validation-note-invalid": ([having("909 $a revu")], [having("909 $a rev")]),
    "domain-missing": ([having()], [having(*domains(912))]),
    "domain-too-many": (
        [having(*domains(200, 720, 912, 914, 930)), having("624 $a 912 $a 914")],
        [having(*domains(200, 720, 914, 930))],
    ),
    "domain-unknown": ([having(*domains(913))], [having(*domains("000", 912))]),
    "domain-order": (
        [having(*domains(912, 720)), having(*domains(912, 912))],
        [having(*domains("020", 720, 912))],
    ),
    "domain-geographic-missing": (
        [having(*domains(930))],
        [having(*domains(910, 930)), one("Nom $x Histoire", *domains(930))],
    ),
    "domain-france-mismatch": (
        [one("Nancy $g Meurthe-et-Moselle", *domains(914))],
        [
            one("Nancy $g Meurthe-et-Moselle", *domains(912, 914)),
            one("Delémont $g Jura, Suisse", *domains(914)),
            one("Pointe-Noire $g Guadeloupe", *domains(915)),
        ],
    ),
    "domain-history-missing": (
        [one(f"Nom {Z}", *domains(320))],
        [one(f"Nom {Z}", *domains(320, 944)), having(*domains(320))],
    ),
}
CASES |= {
    "parallel-form-invalid": (
        [
            unimarc(1, "Suisse", f"715 {text}")
            for text in ("$8gerger", "$aA$aB", "$8gerger$8itaita$aSchweiz", "1# $aSchweiz")
        ],
        [unimarc(1, "Suisse", f"715 ## $2gnd{SCHWEIZ}$xA$xB")],
    ),
    "parallel-not-reciprocal": (
        [
            unimarc(1, "Suisse")
            + unimarc(2, "Schweiz", f"715 $3{number(1)}$aSuisse", language="ger")
        ],
        [
            unimarc(1, "Suisse", f"715 {SCHWEIZ}"),
            unimarc(1, "Suisse", f"715 {SCHWEIZ}")
            + unimarc(2, "Schweiz", f"715 $3{number(1)}$8frefre$aSuisse", language="ger"),
        ],
    ),
    "head-use-kind-mismatch": (
        [
            one("Bourne $g France $g cours d'eau", codes="210"),
            one("Virieu $o Château de $g Isère"),
            one("Suez $o Canal de $g Égypte", codes="210"),
        ],
        [
            one("Suez $o Canal de $g Égypte"),
            one("Virieu $o Château de $g Isère", codes="210"),
            one("Etna $g Italie $g volcan $x Éruptions", codes="210"),
            one("Vizille $g Isère", codes="210"),
        ],
    ),
    "former-state-subdivided": (
        [one("Naples $g Royaume", codes="203"), one("Troie $g ville ancienne", codes="203")],
        [one("Naples $g Royaume"), one("Corée $g République", codes="203")],
    ),
    "tag-unknown": (
        [having(f"476 {W}$a Autre"), having("642 $a 912"), unimarc(1, "Nom", "451 ## $aAutre")],
        [
            having("917 $a local", "040 $a fr", "605 $a x"),
            unimarc(1, "Nom", "898 ## $ax", "676 ## $a1"),
        ],
    ),
    "subfield-order": (
        [one("Chambord $g Loir-et-Cher $o Château de"), having(f"467 {W}$o Le $a Croisic")],
        [
            one("Paris $g France $x Cité $o Île de la"),
            one("Chambord $o Château de $g Loir-et-Cher"),
        ],
    ),
    "display-punctuation": (
        [
            *(
                one(text)
                for text in (
                    "Oisans (Isère)",
                    "Paris -- Histoire",
                    "Lascaux, Grotte de",
                    "Vif $g (Isère)",
                    "Sassenage(Isère)",
                    "Vif $g Isère -- Musée",
                    "Drac $g France ; cours d'eau",
                )
            ),
            unimarc(1, "Grenoble (Isère) -- Tour Perret"),
            unimarc(1, "Chambord (Loir-et-Cher), Château de"),
        ],
        [
            one("Bors $g Baignes, Charente"),
            one("Villes disparues, en ruine, etc."),
            unimarc(1, "Oisans (Isère)"),
        ],
    ),
    "qualifier-order": (
        [one("Drac $g cours d'eau $g France"), unimarc(1, "Drac (cours d'eau ; France)")],
        [one("Drac $g France $g cours d'eau"), one(f"Metz $g Moselle {Z} $g siège $g France")],
    ),
    "location-misspelt": (
        [
            *(
                one(f"Nom $g {name}")
                for name in (
                    "Isere",
                    "isère",
                    "Iserre",
                    "38",
                    "2A",
                    "6",
                    "974",
                    "Egypte",
                    "Perou",
                    "Pays Bas",
                )
            ),
            one("Nom $g Meaux, Seine et Marne"),
            having(*variants("Autre $g Isere")),
            unimarc(1, "Nom (Isere)"),
        ],
        [
            *(one(f"Nom $g {name}") for name in ("Isère", "Marche", "canal", "1870", "Nigéria")),
            one("France $g nord"),
            one("Delle $g Territoire-de-Belfort"),
            having(*variants("Bataille $g 52", tag="466")),
        ],
    ),
    "location-missing": (
        [one("Bourne $g cours d'eau", *domains(912))],
        [
            one("Rhône $g cours d'eau", *domains(912, 914)),
            one("Bourne $g France $g cours d'eau", *domains(912)),
            one("Narbonnaise", *domains(912)),
        ],
    ),
    "town-variant-missing": (
        [
            one("Reims $g Marne $x Cathédrale Notre-Dame"),
            one("Paris $g France $x Panthéon", *domains(720, 912)),
            one("Reims $g Marne $x Porte Mars", *variants("Mars $o Porte $g Reims, Marne")),
        ],
        [
            one("Reims $g Marne $x Porte Mars", *variants("Porte Mars $g Reims, Marne")),
            one("Reims $g Marne $x Histoire"),
        ],
    ),
    "variant-location-differs": (
        [
            one("Szczecin $g Pologne", *variants("Stettin $g Allemagne")),
            one("Lviv $g Ukraine", *variants("Lvov $g URSS")),
        ],
        [
            one(
                "Szczecin $g Pologne",
                *variants("Stettin $g Pologne", "Stettin $g Duché", "Stettin"),
            ),
            one("Tancarville $o Pont de $g France", *variants("Quillebeuf $g Eure $x Pont")),
            one("Paris $g France $x Tour Eiffel", *variants("Tour Eiffel $g Paris, France")),
            one("Rhin $g cours d'eau", *variants("Rhein $g Allemagne")),
        ],
    ),
    "heading-is-variant": (
        [
            one("Gerona $g Espagne")
            + place(2, "Gérone $g Espagne", *variants("Gérona $g Espagne")),
            one("Grotte de Lascaux") + place(2, "Lascaux $o Grotte de"),
        ],
        [
            one("Gérone", *variants("Gerone")),
            one("Gerona $g Italie") + place(2, "Gérone $g Espagne", *variants("Gerona $g Espagne")),
        ],
    ),
    "variant-is-heading": (
        [one("Gérone", *variants("Gerona")) + place(2, "Gerona")],
        [one("Gérone", *variants("Gerone")) + place(2, "Gerona")],
    ),
    "heading-nearly-shared": (
        [one("Gerone") + place(2, "Gérone"), one("Saint Malo") + place(2, "Saint-Malo")],
        [one("Gérone") + place(2, "Gérone"), one("France $z 1958") + place(2, "France $z 1958-")],
    ),
    "heading-same-place": (
        [
            one("Brinville $g 60") + place(2, "Brinville $g Oise"),
            one("St-Brin $g Oise, France") + place(2, "Saint-Brin $g Oise"),
            one("Brin $g Oise $g rivière") + place(2, "Brin $g Oise $g cours d'eau"),
        ],
        [
            one("Brinville $g Ain") + place(2, "Brinville $g Oise"),
            one("Brinville") + place(2, "Brinville $g Oise"),
        ],
    ),
    "heading-has-namesake": (
        [one("Dombes") + place(2, "Dombes $g Ain")],
        [
            one("Dombes $g Oise") + place(2, "Dombes $g Ain"),
            one("Dombes $g 01") + place(2, "Dombes $g Ain"),
        ],
    ),
    "link-number-missing": (
        [having(f"502 {W}$a B") + place(2, "B")],
        [having(link("502", 2, "B")) + place(2, "B"), having(f"502 {W}$a B")],
    ),
    "link-number-wrong": (
        [having(link("502", 9, "B")) + place(2, "B")],
        [
            having(link("502", 9, "C")) + place(2, "B"),
            having(link("320", 9, "B")) + place(2, "B"),
            having(link("502", 3, "B")) + place(2, "B") + place(3, "B"),
        ],
    ),
    "domain-country-mismatch": (
        [
            one("Turin $g Italie", *domains(912)),
            one("Boston $g Mass.", *domains(914)),
            one("Turin $g Italie $x Palazzo Madama", *domains(720, 915)),
        ],
        [
            one("Turin $g Italie", *domains(914)),
            one("Omsk $g Russie", *domains(915)),
            one("Delémont $g Jura, Suisse", *domains(914)),
            one("Turin $g Italie", *domains(720)),
        ],
    ),
    "domain-superfluous": (
        [one("Etna $g Italie $g volcan", *domains(550, 914))],
        [one("Etna $g Italie $g volcan $x Éruptions", *domains(550))],
    ),
    "parallel-form-stale": (
        [unimarc(1, "Suisse", f"715 {SCHWEIZ}") + unimarc(2, "Helvetien", language="ger")],
        [unimarc(1, "Suisse", f"715 {SCHWEIZ}") + unimarc(2, "Schweiz", language="ger")],
    ),
}

SCHEME = ":a a skos:ConceptScheme . "
CONCEPT = ":a a skos:Concept . "
PAIR = ":a skos:inScheme :s . :b skos:inScheme :s . :c skos:inScheme :other . "
FRENCH = ':b a skos:Concept ; skos:inScheme :a ; skos:prefLabel "B"@fr . '
CHAIN = ":a skos:broader :b . :c skos:narrower :b . "
CASES |= {
    "transitive-link-unsupported": (
        [
            ttl(CHAIN + ":a skos:broaderTransitive :d ."),
            ttl(CHAIN + ":a skos:narrowerTransitive :c ."),
        ],
        [ttl(CHAIN + ":a skos:broaderTransitive :b, :c . :c skos:narrowerTransitive :a .")],
    ),
    "top-concept-missing": (
        [ttl(SCHEME + FRENCH)],
        [
            ttl(SCHEME + ":b skos:topConceptOf :a ."),
            ttl(SCHEME + FRENCH + ":a skos:hasTopConcept :b ."),
        ],
    ),
    "scheme-label-missing": (
        [ttl(SCHEME + FRENCH)],
        [ttl(SCHEME + FRENCH + ':a <http://purl.org/dc/elements/1.1/title> "A" .')],
    ),
    "common-language-missing": (
        [ttl(SCHEME + FRENCH + ':c skos:topConceptOf :a ; skos:prefLabel "C"@en, "C"@de .')],
        [
            ttl(
                SCHEME
                + FRENCH
                + ':c skos:inScheme :a ; skos:prefLabel "C"@en, "C"@fr . :d skos:inScheme :a .'
            )
        ],
    ),
    "mapping-within-scheme": (
        [ttl(PAIR + ":a skos:broadMatch :b .")],
        [ttl(PAIR + ":a skos:exactMatch :c, :d ; skos:broader :b .")],
    ),
    "notation-repeated": (
        [ttl(PAIR + ':a skos:notation "1", "2" . :b skos:notation "1" .')],
        [ttl(PAIR + ':a skos:notation "1" . :b skos:notation "1"^^:code . :c skos:notation "1" .')],
    ),
    "uri-not-http": (
        [ttl("<urn:a> a skos:Concept .")],
        [ttl(CONCEPT + "<https://example.org/b> a skos:Concept . [] a skos:Concept .")],
    ),
    "concept-orphan": (
        [ttl(CONCEPT + ":a skos:exactMatch :b .")],
        [ttl(CONCEPT + ":b skos:related :a ."), ttl(CONCEPT + ":a owl:deprecated true .")],
    ),
    "cluster-disconnected": (
        [ttl(":0 skos:related :1 . " + CHAIN)],
        [ttl(":0 skos:related :c . " + CHAIN + ":z a skos:Concept .")],
    ),
    "related-siblings": (
        [ttl(CHAIN + ":a skos:related :d . :b skos:narrower :d .")],
        [ttl(CHAIN + ":a skos:related :d . :c skos:narrower :d .")],
    ),
    "concept-undocumented": (
        [ttl(CONCEPT)],
        [ttl(CONCEPT + ':a skos:example "A" .'), ttl(CONCEPT + ":a rs:stub true .")],
    ),
    "language-coverage-incomplete": (
        [
            ttl(
                CONCEPT
                + ':a skos:prefLabel "A"@fr . :b a skos:Concept ; skos:prefLabel "B"@fr, "B"@en .'
            )
        ],
        [ttl(CONCEPT + FRENCH + ':a skos:prefLabel "A"@fr, "A" ; skos:altLabel "A"@en .')],
    ),
    "label-shared": (
        [ttl(CONCEPT + FRENCH + ':a skos:hiddenLabel "B"@fr .')],
        [
            ttl(CONCEPT + FRENCH + ':a skos:altLabel "B"@en .'),
            ttl(CONCEPT + FRENCH + ':a skos:altLabel "B"@fr ; owl:deprecated true .'),
        ],
    ),
    "title-language-missing": (
        [ttl(CONCEPT + ':a rdfs:label "A" .')],
        [ttl(CONCEPT + ':a rdfs:label "A"@fr, "http://example.org/a" . :b rdfs:label "B" .')],
    ),
    "scheme-undeclared": (
        [ttl(":b a skos:Concept ; skos:inScheme :a .")],
        [ttl(":b a skos:Concept ; skos:inScheme :a . :a a skos:ConceptScheme .")],
    ),
    "top-concept-one-way": (
        [ttl(CONCEPT + ":s skos:hasTopConcept :a ."), ttl(":a skos:topConceptOf :s .")],
        [ttl(":s skos:hasTopConcept :a . :a skos:topConceptOf :s ; skos:inScheme :s .")],
    ),
    "top-concept-unlisted": (
        [ttl(CONCEPT + ":a skos:inScheme :s . :s a skos:ConceptScheme .")],
        [ttl(CONCEPT + ":a skos:inScheme :s . :s a skos:ConceptScheme ; skos:hasTopConcept :a .")],
    ),
    "outward-link-missing": (
        [ttl(CONCEPT + ":a skos:related :b .")],
        [ttl(CONCEPT + ":a skos:closeMatch <http://elsewhere.example/a> .")],
    ),
}

# These need an authority file beside the records, and have their cases in test_drafts.py.
NEED_AUTHORITIES = {"heading-replaces-another", "link-back-unchecked"}
FOCUS = {
    "notation-repeated": {A, "http://example.org/b"},
    "label-shared": {A, "http://example.org/b"},
    "uri-not-http": {"urn:a"},
    "pref-label-shared": {A, "http://example.org/b"},
    "hierarchy-cycle": {A, "http://example.org/b"},
    "heading-nearly-shared": {str(uri(1)), str(uri(2))},
    "heading-same-place": {str(uri(1)), str(uri(2))},
    "heading-has-namesake": {str(uri(1)), str(uri(2))},
}
