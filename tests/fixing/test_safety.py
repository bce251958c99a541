"""A safe fix is certain: nothing that could be right is changed without --unsafe."""

import csv
import gzip
import io

import pytest
import rdflib
from rdflib import RDF, RDFS, SKOS
from rdflib.namespace import DCTERMS

import rameau_skos
from helpers import check, link, number, place, unimarc
from rameau_skos._support.resources import VOCAB
from rule_cases import having, one, ttl, variants

EX = rdflib.Namespace("http://example.org/")
Q90 = "<http://www.wikidata.org/entity/Q90>"
SCHEME = ':s a skos:ConceptScheme ; skos:prefLabel "S"@fr . '
OWN = (
    SCHEME
    + ":s skos:hasTopConcept :a . :a a skos:Concept ; skos:topConceptOf :s ; skos:inScheme :s . "
)


def fixed(text, **options):
    output = io.BytesIO()
    return rameau_skos.fix(io.BytesIO(text.encode()), output=output, **options), output.getvalue()


def graph_of(data):
    return rdflib.Graph().parse(data=data, format="turtle")


def safeties(text, rule):
    return [finding.fix for finding in check(text, select=rule).findings]


def table(*rows):
    """List each text with the safety that heads its row."""
    return [(text, safety) for safety, *texts in rows for text in texts]


@pytest.mark.parametrize(
    ("heading", "safety"),
    table(
        ("safe", "Austin $g Texas", "Austin $g Texas $g États-Unis", "Lac $g Wyoming, Michigan"),
        ("safe", "York $g Grande-Bretagne", "Essex $g Massachusetts $g comté"),
        ("unsafe", "Harper $g Maryland $g Liberia", "Harper $g Maryland", "Lom $g Montana"),
        (
            "unsafe",
            "Parc $g Nevada $g Mo.",
            "Mine $g Colorado $g Brésil",
            "Pays-Bas $g Royaume uni",
        ),
        ("unsafe", "Parc $g Brésil $g Colorado", "Parc $g Californie $g Cannes"),
    ),
)
def test_a_location_can_be_a_namesake(heading, safety):
    assert safeties(one(heading), "location-form") == [safety]


@pytest.mark.parametrize(
    "field", ["624 $a 914", link("502", 2, "Brésil"), *variants("B $g Brésil")]
)
def test_another_field_can_place_the_record_elsewhere(field):
    assert safeties(one("Mine $g Colorado", field), "location-form") == ["unsafe"]


@pytest.mark.parametrize(
    ("heading", "safety"),
    table(
        ("safe", "Naples $g royaume", "Genève $g Suisse $g Canton", "Rhin $g Cours d'eau"),
        ("safe", "Liège $g Belgique $g Province"),
        ("unsafe", "Shamian $g Canton", "Shamian $g Canton $g Chine", "Shamian $g Chine $g Canton"),
        ("unsafe", "Bol $g Lac", "Columbia $g District", "Asturies $g Espagne $g principauté"),
    ),
)
def test_a_qualifier_can_be_a_name(heading, safety):
    assert safeties(one(heading), "qualifier-case") == [safety]


def test_variants_that_are_right_are_left_as_they_are():
    text = one("Québec $g Canada $g Province", *variants("Québec $g Province"))
    assert fixed(text)[1].decode() == text.replace("Canada $g Province", "Canada $g province")
    text = one("York $g Grande-Bretagne", *variants("Siège $g Grande-Bretagne", tag="466"))
    assert fixed(text)[1].decode() == text.replace("York $g Grande-Bretagne", "York $g GB")


@pytest.mark.parametrize(
    ("note", "safety"),
    table(
        ("safe", "Ville.", "Chef-lieu d'arrondissement.", "Fondée en 1258.", "Port (rive droite)."),
        ("safe", "Commune du Cantal.", "Au bord du lac.", "Sous Louis XIV.", "Près de Nom."),
        ("unsafe", "Chef-lieu d'arrond.", "Chef-lieu de cant.", "Div. admin.", "Bibliogr."),
        ("unsafe", "Ville des Pyr.-Atl.", "Calgary, Alta.", "Butte, Mont.", "Dans l'agglo."),
        ("unsafe", "Ville de l'Okla.", "Erie, Penna."),
        ("safe", "Ville du Canada."),
        ("unsafe", "Ancienne cap.", "Environ 300 pers.", "Ponts, etc..", "Sous Charles V."),
    ),
)
def test_a_final_stop_can_be_that_of_an_abbreviation(note, safety):
    assert safeties(having(f"600 $a {note}"), "note-final-stop") == [safety]


@pytest.mark.parametrize(
    ("heading", "safety"),
    table(
        ("safe", "Garabit $o Viaduc de $g Cantal", "Neuschwanstein $o Schloss $g Allemagne"),
        ("unsafe", "Seine $o Vallée de la $g France", "Babel $o Tour de $s dans la Bible"),
        ("unsafe", "Windsor $o Castle $g GB", "Le Plessis $o Château de $g Oise"),
    ),
)
def test_only_a_construction_takes_its_name_in_reading_order(heading, safety):
    assert safeties(one(heading, codes="210"), "natural-order-variant-missing") == [safety]


@pytest.mark.parametrize(
    ("heading", "safety"),
    table(
        ("safe", "Le Croisic $g Loire-Atlantique", "La Haye $g Pays-Bas", "L'Aquila $g Italie"),
        ("unsafe", "La Salle $g Ill.", "Le Caire dans la littérature", "La Réunion $g nord"),
        ("unsafe", "Le Mans (Sarthe)"),
    ),
)
def test_only_a_plain_name_is_inverted(heading, safety):
    assert safeties(one(heading), "inverted-variant-missing") == [safety]


@pytest.mark.parametrize(
    ("copied", "heading"),
    [
        ("Sienne $g Italie $g province", "Sienne $g Italie"),
        ("Vosges $g France", "Vosges $g France $g massif"),
        ("Rome", "Rome $g Italie"),
        ("France $x Relations $y Italie", "Italie $x Relations $y France"),
    ],
)
def test_a_link_to_a_namesake_is_not_rewritten(copied, heading):
    text = having(link("301", 2, copied)) + place(2, heading)
    assert safeties(text, "link-heading-stale,link-not-reciprocal") == ["unsafe"] * 2


@pytest.mark.parametrize(
    "text",
    [
        unimarc(1, "Champagne", "550 ## $5z$aChampagne"),
        unimarc(1, "Champagne") + unimarc(2, "Épernay", "550 ## $5z$aChampagne"),
        unimarc(1, "Nom", "106 ## $a1$b $c0"),
        unimarc(1, "Nom", "942 ## $a$2ddc"),
        unimarc(1, "Nom", "515 ## $9501$a"),
        one("France $x $g Révolution"),
        having(*variants("Autre", tag="466"), *variants("Autre")),
        having("610 $a Larousse $a BnF Service grec", "610 $a Guide bleu"),
    ],
)
def test_what_can_hold_a_meaning_is_changed_only_on_request(text):
    assert fixed(text)[1].decode() == text
    assert fixed(text, unsafe=True)[0].changes


SHARING = (link("502", 2, "Berry"), link("502", 2, "Cantal"))


@pytest.mark.parametrize(
    "text",
    [
        having(*SHARING) + place(2, "Auvergne"),
        having(*SHARING) + place(2, "Berry", link("302", 1, "Nom")),
        having(*SHARING) + place(2, "Auvergne", *variants("Berry", "Cantal")),
        having(*SHARING, link("502", 3, "Cher"))
        + place(2, "Berry", link("302", 3, "Cher"))
        + place(3, "Cher", link("302", 1, "Nom"), link("502", 2, "Berry")),
        unimarc(1, "Nom", *(f"515 ## $3{number(2)}$5g$a{name}" for name in ("Berry", "Cantal")))
        + unimarc(2, "Berry", "000 00000dx  c2200000   450 ", f"835 ## $9{number(3)}")
        + unimarc(3, "Cher"),
    ],
)
def test_two_links_that_share_a_number_stay_two(text):
    assert fixed(text, unsafe=True)[1].decode().startswith(text[: text.index("\n\n") + 2])


def test_no_real_town_is_mistaken_for_a_state_or_a_qualifier(corpus):
    with (VOCAB / "us-states.csv").open(encoding="utf-8") as file:
        states = {row["code"]: row for row in csv.DictReader(file)}
    with gzip.open(corpus / "geonames/cities1000-extract.txt.gz", "rt", encoding="utf-8") as file:
        rows = [line.split("\t") for line in file]
    names = {"Canton", *(state["name"] for state in states.values())}
    towns = {
        (row[1], states[row[10]]["abbreviation"])
        for row in rows
        if row[1] in names and row[8] == "US"
    }
    forms = ("{} $g {}", "Parc $g {}, {}", "Pont $g {} $g {}")
    headings = [form.format(*town) for town in sorted(towns) for form in forms]
    text = "".join(place(n, heading, "624 $a 915") for n, heading in enumerate(headings, 1))
    result = fixed(text)[0]
    assert result.changes == ()
    assert sum(each.fix == "unsafe" for each in result.report.findings) > 40


@pytest.mark.parametrize("unsafe", [False, True])
@pytest.mark.parametrize("match", [f":a skos:exactMatch {Q90} .", f"{Q90} skos:closeMatch :a ."])
@pytest.mark.parametrize("own", [OWN, SCHEME + ":a a skos:Concept . "])
def test_a_concept_of_another_vocabulary_joins_no_scheme(own, match, unsafe):
    text = ttl(f"{own} {match} {Q90} a skos:Concept .")
    result, output = fixed(text, unsafe=unsafe)
    assert set(graph_of(output).subjects(SKOS.inScheme, EX.s)) == {EX.a}
    assert set(graph_of(output).objects(EX.s, SKOS.hasTopConcept)) == {EX.a}
    [withheld] = result.withheld
    assert (withheld.finding.focus, "another vocabulary" in withheld.reason) == (Q90[1:-1], True)


@pytest.mark.parametrize(
    "statements",
    [
        OWN + f"{Q90} a skos:Concept .",
        ":a a skos:Concept . :b a skos:Concept .",
        ":a a skos:Concept ; skos:inScheme :s .",
        OWN + ":b a skos:Concept ; skos:inScheme :s ; skos:broaderTransitive :a .",
        OWN
        + f":a skos:exactMatch {Q90} . {Q90} a skos:Concept ; skos:inScheme :w . "
        + ":w a skos:ConceptScheme .",
        OWN + ':a skos:prefLabel "Allemagne", "Deutschland" .',
    ],
)
def test_a_guess_about_a_vocabulary_is_unsafe_and_is_told(statements):
    result = fixed(ttl(statements), default_language="fr")[0]
    assert result.changes == ()
    assert result.withheld
    assert all("unsafe" in each.reason for each in result.withheld)
    assert fixed(ttl(statements), default_language="fr", unsafe=True)[0].changes[0].fix == "unsafe"


def test_a_concept_under_a_member_joins_the_scheme_whatever_its_folder():
    text = ttl(OWN + "<http://example.org/a/1> a skos:Concept ; skos:broader :a .")
    assert (EX["a/1"], SKOS.inScheme, EX.s) in graph_of(fixed(text)[1])


def test_a_scheme_of_data_bnf_fr_is_declared_with_its_concepts_and_its_top():
    scheme = rdflib.URIRef("http://data.bnf.fr/vocabulary/scheme/r166")
    part = f"a skos:Concept ; <{DCTERMS.isPartOf}> <{scheme}>"
    graph = graph_of(fixed(ttl(f":a {part} . :b {part} ; skos:broader :a ."), unsafe=True)[1])
    assert set(graph.subjects(RDF.type, SKOS.ConceptScheme)) == {scheme}
    assert set(graph.subjects(SKOS.inScheme, scheme)) == {EX.a, EX.b}
    assert set(graph.objects(scheme, SKOS.hasTopConcept)) == {EX.a}


def test_titles_get_the_language_and_a_date_does_not():
    titles = f':s <{DCTERMS.title}> "Massifs" . :a rdfs:label "Alpes" ; skos:prefLabel "Alpes" . '
    text = ttl(OWN + titles + ':a skos:changeNote "2020-01-31"^^xsd:date .')
    result, output = fixed(text, default_language="fr")
    graph = graph_of(output)
    assert graph.value(EX.s, DCTERMS.title) == rdflib.Literal("Massifs", "fr")
    assert graph.value(EX.a, RDFS.label) == rdflib.Literal("Alpes", "fr")
    assert (len(result.changes), result.report.findings, result.notes) == (3, (), ())


def test_a_misread_character_at_the_end_of_a_label_is_no_blank():
    # U+0085 is the ellipsis of Windows-1252, read as Latin-1.
    assert fixed(ttl(OWN + ':a skos:prefLabel "Il était une fois\\u0085"@fr .'))[0].changes == ()
