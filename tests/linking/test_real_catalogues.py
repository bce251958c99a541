import pytest
from rdflib import DCTERMS

import matching
from catalogues import linked
from helpers import uri


@pytest.mark.parametrize(
    ("name", "records", "fates"),
    list(
        zip(matching.CATALOGUES, (568, 258, 22), ((21, 0, 0), (21, 0, 117), (7, 0, 7)), strict=True)
    ),
)
def test_every_607_is_accounted_for(corpus, name, records, fates):
    outcome = linked(corpus / name, authorities=corpus / matching.IDREF)
    checked = outcome.report["checked"]
    assert (checked["linked"], checked["unlinked"], checked["other_vocabulary"]) == fates
    assert (checked["records"], outcome.rules) == (records, [])
    assert len(set(outcome.graph.subjects(DCTERMS.identifier))) == records
    assert outcome.marc == (corpus / name).read_bytes()


def test_an_analytic_sub_record_is_part_of_its_parent(corpus):
    g = linked(corpus / matching.CATALOGUES[0]).graph
    assert g.value(None, DCTERMS.isPartOf, uri(37656197)).endswith("FRBNF376561970010001")
    assert g.value(uri(37656197), DCTERMS.subject) == uri(12323548)


def test_matching_by_text_makes_no_wrong_link(corpus):
    for name, counts in matching.scores(corpus).items():
        assert counts["wrong"] == 0, name
        assert counts["right"] > 0.9 * counts.total(), name
    assert set(matching.score(matching.without_their_record(corpus))) == {"missed"}
