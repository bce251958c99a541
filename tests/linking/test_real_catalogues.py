import io
from collections import Counter

import pymarc
import pytest
from rdflib import DCTERMS

import matching
import rameau_skos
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


def counted_by_pymarc(corpus, name):
    """In these files every RAMEAU place has its $3, or follows the one that covers it."""
    known = set()
    for record in pymarc.parse_xml_to_array(str(corpus / matching.IDREF)):
        bnf = {
            a[5:13]
            for f in record.get_fields("035")
            for a in f.get_subfields("a")
            if a[:5] == "FRBNF"
        }
        # Of two numbers of the BnF, nothing says which is this record's.
        known |= {record["001"].data, *(bnf if len(bnf) == 1 else ())}
    if name.endswith(".xml"):
        records = pymarc.parse_xml_to_array(str(corpus / name))
    else:
        records = pymarc.MARCReader((corpus / name).read_bytes(), file_encoding="latin-1")
    counts = Counter()
    for field in (f for record in records for f in record.fields if f.tag.startswith("6")):
        is_rameau = field.tag != "619" if "intermarc" in name else field.get("2") == "rameau"
        counts["other_subjects"] += field.tag != "607" and "y" in field
        number = None
        for code, text in field.subfields:
            number = text if code == "3" else number
            fate = "matched" if number in known else "unchecked"
            fate = fate if is_rameau else "other_vocabulary"
            if code == "y":
                counts.update(["subdivisions", f"subdivisions_{fate}"])
            elif code == "a" and field.tag == "607":
                counts.update(["subjects", fate])
    return +counts


@pytest.mark.parametrize("name", matching.CATALOGUES)
def test_the_counts_equal_an_independent_one(corpus, name):
    report = rameau_skos.link(
        corpus / name, authorities=corpus / matching.IDREF, list_unchecked=True
    ).report
    counts = Counter(report.checked)
    for other in ("concepts", "records", "rules", "linked"):
        del counts[other]
    assert +counts == counted_by_pymarc(corpus, name)
    listed = [finding for finding in report.findings if finding.rule == "subject-unchecked"]
    assert len(listed) == counts["unchecked"] + counts["subdivisions_unchecked"]


def test_the_documents_about_a_place_include_those_that_have_it_as_a_subdivision(corpus):
    links, places = io.BytesIO(), corpus / matching.IDREF
    rameau_skos.link(corpus / matching.CATALOGUES[2], authorities=places, output=links)
    links.seek(0)
    [row] = rameau_skos.query([places, links], named="documents-about", values={"place": "Italie"})
    assert row["heading"] == "Italie"


def test_names_as_people_type_them_find_their_place(corpus):
    expected = {
        "Leipsig": "Leipzig (Allemagne)",
        "Ziguinchore": "Ziguinchor (Sénégal)",
        "Ste-Victoire": "Sainte-Victoire, Montagne (Bouches-du-Rhône)",
        "st germain": "Saint-Germain-en-Laye (Yvelines)",
        "cote dor": "Côte-d'Or (France ; département)",
        "Venice": "Venise (Italie)",
        "Liège, Belgique": "Liège (Belgique)",
        "Liege": "Liège (Belgique)",
    }
    with rameau_skos.load(corpus / matching.IDREF) as places:
        assert {name: places.search(name)[0].label for name in expected} == expected
        table = io.StringIO("\n".join(["name", *expected]))
        rows = rameau_skos.reconcile(table, column="name", authorities=places).rows
    assert {row["name"]: row["heading"] for row in rows} == expected
    assert not any(row["match"] for row in rows)
    assert rows[-2]["score"] > rows[-1]["score"]
