"""A query that takes only MIN stops at the least value, and must answer as if it had not."""

import io
import random

import pytest

import rameau_skos

PREFIXES = """
@prefix : <http://www.w3.org/2004/02/skos/core#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
"""


@pytest.mark.parametrize("seed", range(4))
def test_each_of_many_namesakes_names_the_least_other_one_that_counts(seed):
    chance, uris = random.Random(seed), [f"urn:c:{n:03}" for n in range(120)]
    # The first ones are mostly withdrawn, so that the least that counts comes late.
    withdrawn = {uri for n, uri in enumerate(uris) if chance.random() < (0.97 if n < 70 else 0.1)}
    schemes = {uri: chance.choice(["urn:s:a", "urn:s:a", "urn:s:b"]) for uri in uris}
    chance.shuffle(uris)
    text = PREFIXES + "".join(
        f'<{uri}> a :Concept ; :prefLabel "Bourg"@fr ; :inScheme <{schemes[uri]}> '
        f"{'; owl:deprecated true' if uri in withdrawn else ''} .\n"
        for uri in uris
    )
    live = set(uris) - withdrawn
    report = rameau_skos.validate(io.StringIO(text), select="pref-label-shared")
    assert {finding.focus: finding.value for finding in report.findings} == {
        uri: min(other for other in live - {uri} if schemes[other] == schemes[uri]) for uri in live
    }
