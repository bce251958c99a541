import io

import pytest

import rameau_skos
from helpers import place, unimarc

OTHER = """
@prefix : <https://example.org/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
:de a skos:Concept ; skos:prefLabel "Germany"@en .
:no a skos:Concept ; skos:prefLabel "Norway"@en .
:cologne a skos:Concept ; skos:prefLabel "Köln"@de ; skos:broader :de .
:village a skos:Concept ; skos:prefLabel "Altenburg"@de ; skos:broader :cologne .
:bergen-de a skos:Concept ; skos:prefLabel "Bergen"@de ; skos:broader :de .
:bergen-no a skos:Concept ; skos:prefLabel "Bergen"@no ; skos:broader :no .
:river a skos:Concept ; skos:prefLabel "Mayenne (France ; rivière)"@fr .
:town a skos:Concept ; skos:prefLabel "Mayenne (Mayenne)"@fr .
:siege a skos:Concept ; skos:prefLabel "Metz (Moselle) -- Histoire"@fr .
:cave a skos:Concept ; skos:prefLabel "Lascaux Cave (France)"@en .
:valence a skos:Concept ; skos:prefLabel "Valence"@fr .
:x a skos:Concept ; skos:prefLabel "X"@fr ; skos:exactMatch <https://www.wikidata.org/wiki/Q90> .
"""


def matches(records):
    found = rameau_skos.align(io.StringIO(records), with_=io.StringIO(OTHER)).matches
    return [(match.kind, match.other_uri.rpartition("/")[2]) for match in found]


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (place(1, "Cologne $g Allemagne", "467 $a Köln $g Allemagne"), ("exact", "cologne")),
        (place(1, "Bergen $g Norvège"), ("exact", "bergen-no")),
        (place(1, "Bergen $g Pays-Bas"), None),
        (place(1, "Altenburg $g Thuringe, Allemagne"), None),
        (place(1, "Mayenne $g Mayenne"), ("exact", "town")),
        (place(1, "Mayenne $g France $g cours d'eau"), ("exact", "river")),
        (place(1, "Mayenne $g France"), None),
        (place(1, "Metz $g Moselle $x Histoire"), ("exact", "siege")),
        (place(1, "Grotte", "620 $a Lascaux Cave (France) $v LCSH"), ("close", "cave")),
        (place(1, "Valence $g Drôme"), ("close", "valence")),
        (place(1, "Valence $g Drôme") + place(2, "Valence $g Espagne"), None),
        (unimarc(1, "Paris (France)", "035 ## $aQ90$2WIKIDATA"), ("exact", "x")),
    ],
    ids=lambda value: value.split("$a")[-1][:24].strip() if isinstance(value, str) else "",
)
def test_a_place_and_the_concept_that_it_is(record, expected):
    assert matches(record) == ([expected] if expected else [])


def test_a_real_regional_vocabulary_gives_its_city_and_none_of_its_villages(corpus):
    places, region = corpus / "unimarc/idref-places.xml", corpus / "skos/nwbib-spatial.ttl"
    found = rameau_skos.align(places, with_=region).matches
    assert [(match.label, match.other_label) for match in found] == [
        ("Cologne (Allemagne)", "Köln")
    ]
