import doctest

import pytest

from rameau_skos._marc.dialects.brackets import parts_in_label
from rameau_skos._model import name_keys
from rameau_skos._model.heading import spell

KEYS = ("spelling", "lc_heading", "clash", "match", "bare_name", "alignment")


def test_the_examples_are_true():
    failed, attempted = doctest.testmod(name_keys)
    assert attempted
    assert not failed


@pytest.mark.parametrize(
    ("one", "other", "same_under"),
    [
        ("L'Aigle (Orne)", "L’Aigle (Orne)", "spelling lc_heading clash match bare_name alignment"),
        ("Nîmes (Gard)", "NÎMES (GARD)", "lc_heading clash match bare_name alignment"),
        ("Nîmes (Gard)", "Nimes (Gard)", "clash match bare_name alignment"),
        ("Saint-Malo", "Saint Malo", "clash match bare_name alignment"),
        ("Lyon -- Histoire", "Lyon--Histoire", "spelling lc_heading match bare_name alignment"),
        ("Vienne (Isère)", "Vienne (Autriche)", "bare_name"),
        ("Whitefish (Mont.)", "Whitefish, Mont", "alignment"),
        ("France -- 1958-....", "France -- 1958", "bare_name alignment"),
        ("St-Malo", "Saint-Malo", "alignment"),
        ("La Fayette", "Lafayette", "alignment"),
    ],
)
def test_each_key_answers_its_own_question(one, other, same_under):
    keys = {name: getattr(name_keys, f"{name}_key") for name in KEYS}
    assert [name for name, key in keys.items() if key(one) == key(other)] == same_under.split()


def test_lists_are_in_the_order_of_a_french_catalogue():
    labels = [
        *("Cote", "Côte", "Coté", "Côté"),
        *("France", "France -- 987", "France -- 1789", "France (nord)", "France d'outre-mer"),
        "Franceville",
    ]
    parts = sorted(
        map(parts_in_label, reversed(labels)), key=lambda p: name_keys.browsing_key(p, spell(p))
    )
    assert list(map(spell, parts)) == labels
