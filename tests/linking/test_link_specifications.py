"""The examples of UNIMARC/B 607 and 617. INTERMARC/B 607 has a table and no example."""

import pytest
from rdflib import RDF

from catalogues import book, linked
from helpers import MADS, RS, texts, uri


@pytest.mark.parametrize(
    "field",
    [
        "$aEurope$xHistory$z476-1492",
        "$aEurope, Western$xHistory",
        "$aGreat Britain$xPolitics and government$z1660-1714",
        "$aExmouth, Eng.$xSocial life and customs",
        "$aRome$xPolitics and government$z-510-30 B.C.",
        "$aUnited States$xBoundaries$yCanada$jPeriodicals",
        "$aEurope$jRoad maps",
    ],
)
def test_607_examples_1_to_6_stay_text(field):
    outcome = linked(book(f"607 ## {field}$2lc"))
    assert outcome.parts() == [(part[1:], None, None) for part in field.split("$")[1:]]
    assert (texts(outcome.graph, None, RS.subjectSystem), outcome.rules) == (["lc"], [])


@pytest.mark.parametrize(
    ("field", "numbers", "rules"),
    [
        (
            "## $311946313$aHaute-Savoie (France)$311932512$xMoeurs et coutumes$311976062\n"
            "$z1870-1914$311975813$xOuvrages illustrés",
            [11946313, 11932512, 11976062, 11975813],
            [],
        ),
        (
            "## $312006142$aCajarc (Lot)$311976062$z1870-1914$311949215$xCartes postales",
            [12006142, 11976062, 11949215],
            [],
        ),
        (
            "## $314402706$aFlandre$z1191-1278 (Maison de Hainaut)$311938837$xCatalogues\n"
            "d'exposition",
            [14402706, 14402706, 11938837],
            [],
        ),
        (
            "1# $311980431$aFlandre maritime (Nord)$311964915$xDescriptions et voyages\n"
            "$311975999$z19e siècle",
            [11980431, 11964915, 11975999],
            ["subject-indicator-invalid"],
        ),
    ],
)
def test_607_examples_7_to_10_link_each_part(field, numbers, rules):
    outcome = linked(f"200 1# $a≠NSB≠L'≠NSE≠Album d'un vicaire savoyard\n607 {field}$2rameau\n")
    assert outcome.parts(RS.authority) == [(uri(number),) for number in numbers]
    assert (outcome.subjects, outcome.rules) == ({uri(numbers[0])}, rules)
    assert b"\"L'Album d'un vicaire savoyard\"" in outcome.dump


def test_the_older_form_of_example_7_has_numbers_that_name_no_record():
    outcome = linked(
        "607## $3frBN001714126$aHaute-Savoie$yFrance$3frBN0015344243$xmoeurs et coutumes$3\n"
        "frBN002124673$z1870-1914$2rameau.\n"
    )
    assert outcome.rules == ["subject-number-invalid"] * 3 + ["subject-unlinked"]
    assert outcome.parts(RS.authority) == [(None,), (uri(1),), (None,), (None,)]


@pytest.mark.parametrize(
    ("field", "types", "expected"),
    [
        ("$oEurope", "Continent", 26),
        ("$oEurope$oWestern Europe", "Continent Continent", None),
        ("$aGreat Britain", "Country", 24),
        ("$aUnited Kingdom$bEngland$cDevon$dExmouth", "Country State County City", 23),
        ("$dRome (Ancient)", "City", None),
        ("$aUnited States", "Country", None),
        ("$aCanada", "Country", None),
        ("$dBaghdad", "City", None),
        (
            "$oAsia$mHimalaya$mCentral Nepal Himalaya$mKhumbu Range$mMakalu\n$2pemracs",
            "Continent Area Area Area Area",
            None,
        ),
        (
            "$bNorth Carolina$cSwain$mGreat Smoky Mountains National Park$2gnis",
            "State County Area",
            None,
        ),
    ],
)
def test_617_examples(field, types, expected):
    outcome = linked(book(f"617 ## {field}"))
    assert " ".join(kind for (kind,) in outcome.parts(RDF.type)) == types
    assert (None, RDF.type, MADS.HierarchicalGeographic) in outcome.graph
    assert outcome.subjects == ({uri(expected)} if expected else set())
    assert outcome.rules == ([] if expected or "$2" in field else ["subject-unlinked"])
