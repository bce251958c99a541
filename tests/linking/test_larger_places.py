"""`reconcile --within` is never certain against the evidence."""

import pytest

from helpers import link, place, vocabulary
from rameau_skos._vocabulary.matching.candidates import candidates

HEADINGS = [
    "Soudan $g Loire-Atlantique",
    "Valence $g Drôme",
    "Valence $g Tarn-et-Garonne",
    "Valence $g Espagne",
    "Paris $g France",
    "Paris $g Tex.",
    "Ajaccio $g Corse-du-Sud",
    "Belley $g Ain",
    "Saint-Paul $g Réunion",
    "Poitiers $g Vienne",
    "Vienne $g Autriche",
    "Weimar $g Allemagne",
    "Luxembourg",
    "Luxembourg $g Luxembourg",
    "Canada",
    "Bretagne $g France",
]
RECORDS = (
    "".join(place(n, heading) for n, heading in enumerate(HEADINGS, 10))
    + place(1, "Occitanie $g France", link("302", 2, "Tarn-et-Garonne $g France"))
    + place(3, "Big Sur $g États-Unis", link("502", 4, "Californie $g États-Unis"))
)


@pytest.fixture(scope="module")
def places():
    return vocabulary(RECORDS)


@pytest.mark.parametrize(
    ("name", "larger", "certain"),
    [
        ("Soudan", ["79", "France"], None),
        ("Soudan", ["Deux-Sèvres", "France"], None),
        ("Soudan", ["44", "Espagne"], None),
        ("Soudan", ["44", "Nulle part"], None),
        ("Soudan", ["99", "France"], None),
        ("Soudan", ["Bretagne", "France"], None),
        ("Soudan (Loire-Atlantique)", ["79"], None),
        ("Soudan", ["44", "France"], "Soudan (Loire-Atlantique)"),
        ("Valence", ["82"], "Valence (Tarn-et-Garonne)"),
        ("Valence", ["FR-26"], "Valence (Drôme)"),
        ("Valence", ["Drôme, France"], "Valence (Drôme)"),
        ("Valence", ["Occitanie"], "Valence (Tarn-et-Garonne)"),
        ("Valence", ["ES"], "Valence (Espagne)"),
        ("Valence", ["ESP"], "Valence (Espagne)"),
        ("Valence", ["Spain"], "Valence (Espagne)"),
        ("Valence", ["FR"], None),
        ("Paris", ["75", "France"], "Paris (France)"),
        ("Paris", ["69", "France"], None),
        ("Paris", ["TX", "USA"], "Paris (Tex.)"),
        ("Big Sur", ["Calif."], "Big Sur (États-Unis)"),
        ("Big Sur", ["TX", "USA"], None),
        ("Ajaccio", ["2a"], "Ajaccio (Corse-du-Sud)"),
        ("Ajaccio", ["2B", "FR"], None),
        ("Belley", ["1"], "Belley (Ain)"),
        ("Saint-Paul", ["974", "France"], "Saint-Paul (Réunion)"),
        ("Saint-Paul", ["971", "France"], None),
        ("Saint-Paul", ["60", "France"], None),
        ("Belley", ["974", "France"], None),
        ("Poitiers", ["Vienne (Autriche)"], None),
        ("Weimar", ["Thuringe", "DE"], "Weimar (Allemagne)"),
        ("Luxembourg", ["LU"], "Luxembourg (Luxembourg)"),
        ("Canada", ["Amérique du Nord"], "Canada"),
        ("Valence", ["26", "Europe"], "Valence (Drôme)"),
        ("Valence", ["26", "Asie"], None),
        ("Canada", ["Espagne"], None),
        ("Canada", ["Nulle part"], None),
    ],
)
def test_a_match_is_certain_only_if_every_larger_place_allows_it(places, name, larger, certain):
    found = candidates(places._stored.lexicon, name, larger, lambda concept: True)
    assert found
    assert [each.concept.label for each in found if each.is_certain] == [certain] * bool(certain)
